"""The training set or the test set under the rules in force, sentence by sentence."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Final, TypeVar

from treegraft.corpus import Treebank
from treegraft.events import Progress, Watch
from treegraft.evidence.readings import Decoder, Reading, is_weighed_alone
from treegraft.induce.objective import Reference
from treegraft.transfer.rulebook import Application, FiledRule, Rulebook
from treegraft.transfer.strength import strength

_Item = TypeVar("_Item")
_STRIDE: Final = 32


def watched(items: Collection[_Item], stage: str, watch: Watch) -> Iterator[_Item]:
    """The items, with a Progress event now and then, at which the watcher may cancel."""
    for done, item in enumerate(items):
        if watch and done % _STRIDE == 0:
            watch(Progress(stage, done, len(items)))
        yield item
    if watch:
        watch(Progress(stage, len(items), len(items)))


@dataclass(frozen=True, slots=True)
class Section:
    treebank: Treebank
    readings: list[Reading]
    sentences: dict[FiledRule, list[int]]
    """Where each rule matches."""

    @classmethod
    def read(
        cls,
        treebank: Treebank,
        references: Sequence[Reference | None],
        rules: Rulebook,
        decoder: Decoder | None,
        watch: Watch,
    ) -> Section:
        section = cls(treebank, [], {})
        for number, tree in enumerate(watched(treebank.trees, "applying the rules", watch)):
            reading = Reading(tree, references[number], rules, decoder)
            section.readings.append(reading)
            for rule in reading.matches:
                section.sentences.setdefault(rule, []).append(number)
        return section

    def edited(
        self, removed: Iterable[FiledRule], added: Sequence[FiledRule], watch: Watch
    ) -> Section:
        """Only the sentences that these rules match are redone."""
        new = replace(self, readings=self.readings.copy(), sentences=self.sentences.copy())
        leaving: dict[int, list[FiledRule]] = {}
        arriving: dict[int, list[FiledRule]] = {}
        matches: dict[int, list[Application]] = {}
        entangled: set[int] = set()
        for rule in removed:
            numbers = new.sentences.pop(rule, [])
            for number in numbers:
                leaving.setdefault(number, []).append(rule)
            if rule.rule.frequency is not None:
                entangled.update(numbers)
        for rule in watched(added, "matching the new rules", watch):
            if is_weighed_alone(rule.rule):
                found = self._applications(rule)
                for number, applications in found.items():
                    matches.setdefault(number, []).extend(applications)
                    arriving.setdefault(number, []).append(rule)
            else:
                for number in {self.treebank.tree_of[n] for n in self.treebank.roots(rule.matcher)}:
                    arriving.setdefault(number, []).append(rule)
                    entangled.add(number)
        for number in watched(sorted({*leaving, *arriving}), "applying the rules", watch):
            old, gone, come = (
                self.readings[number],
                leaving.get(number, ()),
                arriving.get(number, ()),
            )
            if number in entangled:
                reading = old.reweighed(gone, come)
            else:
                reading = old.edited(gone, matches.get(number, ()))
            new.readings[number] = reading
            for rule in come:
                if rule in reading.matches:
                    new.sentences.setdefault(rule, []).append(number)
        return new

    def _applications(self, filed: FiledRule) -> dict[int, list[Application]]:
        """As `Rulebook.applications` would give them, but through the treebank's index."""
        matcher, effects, specificity = filed.compiled()
        weight = 1 if filed.rule.weight is None else filed.rule.weight
        power = strength(
            filed.hand_written, bool(effects.consumed), weight, specificity, filed.order
        )
        found: dict[int, list[Application]] = {}
        for root in self.treebank.roots(matcher):
            for nodes, values in filed.matches_at(self.treebank.nodes[root]):
                here = found.setdefault(self.treebank.tree_of[root], [])
                here.append(Application(effects, nodes, power, len(here), filed, values))
        return found
