"""The training set or the test set under the rules in force, sentence by sentence."""

from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Final

from treegraft.collector import take_apart
from treegraft.corpus import Treebank
from treegraft.events import Watch, watched
from treegraft.evidence.class_changes import ClassTests
from treegraft.evidence.corpus_matches import MATCHING, CorpusMatcher
from treegraft.evidence.covers import Cover, Decoder, cover_of
from treegraft.evidence.sentence_matches import by_rule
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
    """Where each rule matches, in order."""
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
            SentenceTransfer(cover, found.take(number), references[number], late, copies)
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
        changes = defaultdict[int, dict[FiledRule, Sequence[Application]]](dict)
        rematched: set[int] = set()
        for rule in watched(removed, MATCHING, watch):
            numbers = new.sentences.pop(rule, ())
            if rule.rule.frequency is not None:
                rematched.update(numbers)
            if tests_translation(rule.rule):
                # Where it would match under another cover, it bears on other rules' effects.
                numbers = self.matcher.trees_open_to(rule)
            for number in numbers:
                changes[number][rule] = ()
        for rule in watched(added, MATCHING, watch):
            if is_weighed_alone(rule.rule):
                found = self._matches_of(rule, watch)
            else:
                found = dict.fromkeys(self.treebank.trees_open_to(rule.matcher), ())
                rematched.update(found)
            for number, applications in found.items():
                changes[number][rule] = applications
        arriving, turned = set(added), defaultdict[FiledRule, list[int]](list)
        for number in watched(sorted(changes), _APPLYING, watch):
            old, its_changes = self.transfers[number], changes.pop(number)
            if number in rematched:
                come = [rule for rule in its_changes if rule in arriving]
                transfer = old.reweighed(its_changes.keys() - come, come, late)
            else:
                transfer = old.edited(its_changes, late)
            new.transfers[number] = transfer
            if transfer.matches is old.matches:
                continue
            for rule in its_changes:
                if transfer.matches.of(rule):
                    turned[rule].append(number)
            if late.rules and transfer.cover is not old.cover and transfer.classes != old.classes:
                for rule in transfer.matches.differing(old.matches):
                    if rule not in its_changes:
                        turned[rule].append(number)
        # In these a rule has begun or ceased to match.
        for rule, numbers in turned.items():
            new.sentences[rule] = array("i", sorted({*numbers} ^ {*self.matched_by(rule)}))
        return new

    def _matches_of(self, rule: FiledRule, watch: Watch) -> Mapping[int, Sequence[Application]]:
        """By sentence. For a rule that tests `Tr.class`, each that is open to it is there."""
        if not tests_translation(rule.rule):
            return {
                number: applications
                for each in self.matcher.applications([rule], watch)
                for applications, numbers in each.alike
                for number in numbers
            }
        found = self.matcher.applications_under(rule, lambda at: self.at(at).classes, watch)
        if found is not None:
            return found
        alone = Rulebook([rule], is_after_cover=True)
        numbers = watched(self.matcher.trees_open_to(rule), MATCHING, watch)
        return {number: self.at(number).matches_after_cover(alone) for number in numbers}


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
        self._all: dict[int, list[Application]] = {number: [] for number in range(size)}

    def take(self, number: int) -> list[Application]:
        """All of one sentence. They are forgotten here, so that their memory is used again."""
        return self._all.pop(number)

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
                self._all[number] += applications
                reached.setdefault(rule, []).append(number)
        self.sentences |= reached
        alone = (rule for rule in rules if is_weighed_alone(rule.rule))
        for rule, alike, sentences in matcher.applications(alone, watch):
            self.sentences[rule], is_covering = sentences, rule.effects.consumed
            for applications, numbers in alike:
                for number in numbers:
                    self._all[number] += applications
                for number in numbers if is_covering else ():
                    self.covering[number] += applications
