"""The training set or the test set under the rules in force, sentence by sentence."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Final

from treegraft.collector import take_apart
from treegraft.corpus import Treebank
from treegraft.events import Watch, watched
from treegraft.evidence.class_changes import ClassTests
from treegraft.evidence.corpus_matches import MATCHING, CorpusMatcher
from treegraft.evidence.covers import Cover, Decoder, cover_of
from treegraft.evidence.sentence_matches import ByRule, by_rule
from treegraft.evidence.sentence_transfer import SentenceTransfer
from treegraft.induce.objective import Reference
from treegraft.transfer.rulebook import (
    Application,
    FiledRule,
    Rulebook,
    is_weighed_alone,
    tests_translation,
)
from treegraft.transfer.translation_class import Made, translation_classes, with_translation_classes

_PREPARING: Final = "preparing the sentences"
_APPLYING: Final = "applying the rules"


@dataclass(frozen=True, slots=True)
class CorpusTransfer:
    """The transfer of each sentence of a treebank, with an index from rules to sentences."""

    matcher: CorpusMatcher
    transfers: list[SentenceTransfer]
    sentences: dict[FiledRule, Sequence[int]]
    """Where each rule matches."""
    class_tests: ClassTests

    @classmethod
    def build(
        cls,
        treebank: Treebank,
        references: Sequence[Reference | None],
        rules: Sequence[FiledRule],
        decoder: Decoder | None,
        watch: Watch,
    ) -> CorpusTransfer:
        """Rule by rule where possible: the treebank's index is sharper than a rulebook's."""
        late = ClassTests([rule for rule in rules if tests_translation(rule.rule)])
        early = [rule for rule in rules if not tests_translation(rule.rule)]
        matcher, found = CorpusMatcher(treebank), _Matches(len(treebank.trees))
        found.add(matcher, early, watch)
        covers = [
            cover_of(tree, found.covering[number], decoder)
            for number, tree in enumerate(watched(treebank.trees, _PREPARING, watch))
        ]
        if late.rules:
            described = _described(covers, watch)
            found.add(CorpusMatcher(described), late.rules, watch, is_after_cover=True)
            take_apart(described.trees)
        copies = copies_unread(rules)
        transfers = [
            SentenceTransfer(cover, found.by_rule[number], references[number], late, copies)
            for number, cover in enumerate(watched(covers, _APPLYING, watch))
        ]
        return cls(matcher, transfers, found.sentences, late)

    @property
    def treebank(self) -> Treebank:
        return self.matcher.treebank

    def at(self, number: int) -> SentenceTransfer:
        return self.transfers[number]

    def shares(self, number: int, other: object) -> bool:
        """Whether another version has the very same transfer of a sentence."""
        return isinstance(other, CorpusTransfer) and self.at(number) is other.at(number)

    def matched_by(self, rule: FiledRule) -> Sequence[int]:
        return self.sentences.get(rule, ())

    def examined_for(self, rule: FiledRule) -> Sequence[int]:
        """The sentences on which a rule is measured: all that it matches."""
        return self.matched_by(rule)

    def rebuilt(
        self, rules: Sequence[FiledRule], decoder: Decoder | None, watch: Watch
    ) -> CorpusTransfer:
        references = [transfer.reference for transfer in self.transfers]
        return self.build(self.treebank, references, rules, decoder, watch)

    def edited(
        self, removed: Sequence[FiledRule], added: Sequence[FiledRule], watch: Watch
    ) -> CorpusTransfer:
        """Only the sentences that these rules match are redone."""
        late = self.class_tests
        if changing := [rule for rule in (*removed, *added) if tests_translation(rule.rule)]:
            late = ClassTests(set(late.rules).symmetric_difference(changing))
        new = CorpusTransfer(self.matcher, self.transfers.copy(), self.sentences.copy(), late)
        leaving: dict[int, list[FiledRule]] = {}
        arriving: dict[int, list[FiledRule]] = {}
        matches: dict[int, list[Application]] = {}
        rematched: set[int] = set()
        for rule in removed:
            numbers = new.sentences.pop(rule, [])
            for number in numbers:
                leaving.setdefault(number, []).append(rule)
            if rule.rule.frequency is not None:
                rematched.update(numbers)
            if tests_translation(rule.rule):
                # Where it would match under another cover, it bears on other rules' effects.
                for number in self.matcher.trees_open_to(rule):
                    leaving.setdefault(number, [])
        for rule in watched(added, MATCHING, watch):
            if is_weighed_alone(rule.rule) and not tests_translation(rule.rule):
                for _, alike, _ in self.matcher.applications([rule], watch):
                    for applications, numbers in alike:
                        for number in numbers:
                            matches.setdefault(number, []).extend(applications)
                            arriving.setdefault(number, []).append(rule)
            elif is_weighed_alone(rule.rule):
                for number, found in self._after_cover(rule, watch).items():
                    matches.setdefault(number, []).extend(found)
                    arriving.setdefault(number, []).append(rule)
            else:
                for number in self.treebank.trees_open_to(rule.matcher):
                    arriving.setdefault(number, []).append(rule)
                    rematched.add(number)
        reached: dict[FiledRule, list[int]] = {}
        for number in watched(sorted({*leaving, *arriving}), _APPLYING, watch):
            old, gone, come = (
                self.transfers[number],
                leaving.get(number, ()),
                arriving.get(number, ()),
            )
            if number in rematched:
                transfer = old.reweighed(gone, come, late)
            else:
                transfer = old.edited(gone, matches.get(number, ()), late)
            new.transfers[number] = transfer
            for rule in come:
                if transfer.matches.of(rule):
                    reached.setdefault(rule, []).append(number)
            if late.rules and transfer.classes != old.classes:
                differing = {*old.matches.rules()} ^ {*transfer.matches.rules()}
                new._follow_cover(number, differing - {*gone, *come})
        new.sentences.update(reached)
        return new

    def _after_cover(self, rule: FiledRule, watch: Watch) -> dict[int, list[Application]]:
        """The matches of a rule that tests `Tr.class`, in each sentence that is open to it."""
        found = self.matcher.applications_under(rule, lambda at: self.at(at).classes, watch)
        if found is not None:
            return found
        alone = Rulebook([rule], is_after_cover=True)
        numbers = watched(self.matcher.trees_open_to(rule), MATCHING, watch)
        return {number: self.at(number).matches_after_cover(alone) for number in numbers}

    def _follow_cover(self, number: int, rules: Iterable[FiledRule]) -> None:
        """These have begun or ceased to match. Their lists may be shared with an older version."""
        for rule in rules:
            self.sentences[rule] = sorted(
                {number}.symmetric_difference(self.sentences.get(rule, ()))
            )


def copies_unread(rules: Iterable[FiledRule]) -> bool:
    return any(rule.conventions.copies_unread for rule in rules)


def _described(covers: Sequence[Cover], watch: Watch) -> Treebank:
    """The sentences with `Tr.class`, as these covers give it."""
    made: Made = {}
    trees = [
        with_translation_classes(each.source, translation_classes(each.source, each.chosen), made)
        for each in watched(covers, _PREPARING, watch)
    ]
    return Treebank(trees)


class _Matches:
    """Those of many rules in a treebank, gathered for each sentence."""

    def __init__(self, size: int):
        self.covering: list[list[Application]] = [[] for _ in range(size)]
        self.sentences: dict[FiledRule, Sequence[int]] = {}
        self.by_rule: list[ByRule] = [{} for _ in range(size)]

    def add(
        self,
        matcher: CorpusMatcher,
        rules: Collection[FiledRule],
        watch: Watch,
        is_after_cover: bool = False,
    ) -> None:
        shared = (rule for rule in rules if not is_weighed_alone(rule.rule))
        rulebook = Rulebook(shared, is_after_cover=is_after_cover)
        reached: dict[FiledRule, list[int]] = {}
        for number, tree in enumerate(watched(matcher.treebank.trees, _PREPARING, watch)):
            found = rulebook.applications(tree)
            if not is_after_cover:
                self.covering[number] += found.covering
            for rule, applications in by_rule(found.covering + found.refining).items():
                self.by_rule[number][rule] = applications
                reached.setdefault(rule, []).append(number)
        self.sentences |= reached
        alone = (rule for rule in rules if is_weighed_alone(rule.rule))
        for rule, alike, sentences in matcher.applications(alone, watch):
            self.sentences[rule], is_covering = sentences, rule.effects.consumed
            for applications, numbers in alike:
                for number in numbers:
                    self.by_rule[number][rule] = applications
                for number in numbers if is_covering else ():
                    self.covering[number] += applications
