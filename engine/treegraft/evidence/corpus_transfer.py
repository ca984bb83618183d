"""The training set or the test set under the rules in force, sentence by sentence."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Final

from treegraft.collector import take_apart
from treegraft.corpus import Treebank
from treegraft.events import Watch, watched
from treegraft.evidence.class_changes import ClassTests
from treegraft.evidence.corpus_matches import MATCHING, ByRule, CorpusMatcher
from treegraft.evidence.covers import Cover, Decoder, cover_of
from treegraft.evidence.sentence_transfer import SentenceTransfer, by_rule
from treegraft.induce.objective import Reference
from treegraft.transfer.rulebook import (
    Application,
    FiledRule,
    Rulebook,
    is_weighed_alone,
    tests_translation,
)
from treegraft.transfer.translation_class import Made, translation_classes, with_translation_classes
from treegraft_grammar.model import TRANSLATION_CLASS

_PREPARING: Final = "preparing the sentences"


@dataclass(frozen=True, slots=True)
class CorpusTransfer:
    """The transfer of each sentence of a treebank, with an index from rules to sentences."""

    matcher: CorpusMatcher
    transfers: list[SentenceTransfer]
    sentences: dict[FiledRule, list[int]]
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
        corpus = cls(CorpusMatcher(treebank), [], {}, late)
        alone, others = _by_weighing(early, is_after_cover=False)
        matches: list[ByRule] = []
        covering: list[list[Application]] = []
        for tree in watched(treebank.trees, _PREPARING, watch):
            found = others.applications(tree)
            matches.append(by_rule(found.covering + found.refining))
            covering.append(found.covering)
        for rule, applications, numbers in corpus.matcher.applications(alone, watch):
            for number in numbers:
                matches[number][rule] = applications
            for number in numbers if rule.effects.consumed else ():
                covering[number] += applications
        covers = [
            cover_of(tree, covering[number], decoder)
            for number, tree in enumerate(watched(treebank.trees, _PREPARING, watch))
        ]
        if late.rules:
            _match_after_cover(late.rules, covers, matches, watch)
        copies = copies_unread(rules)
        for number, cover in enumerate(watched(covers, "applying the rules", watch)):
            corpus.transfers.append(
                SentenceTransfer(cover, matches[number], references[number], late, copies)
            )
            for rule in matches[number]:
                corpus.sentences.setdefault(rule, []).append(number)
        return corpus

    @property
    def treebank(self) -> Treebank:
        return self.matcher.treebank

    def at(self, number: int) -> SentenceTransfer:
        return self.transfers[number]

    def shares(self, number: int, other: object) -> bool:
        """Whether another version has the very same transfer of a sentence."""
        return isinstance(other, CorpusTransfer) and self.at(number) is other.at(number)

    def matched_by(self, rule: FiledRule) -> list[int]:
        return self.sentences.get(rule, [])

    def examined_for(self, rule: FiledRule) -> list[int]:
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
                for _, applications, alike in self.matcher.applications([rule], watch):
                    for number in alike:
                        matches.setdefault(number, []).extend(applications)
                        arriving.setdefault(number, []).append(rule)
            elif is_weighed_alone(rule.rule):
                alone = Rulebook([rule], is_after_cover=True)
                classes = {v for _, name, v in rule.matcher.features() if name == TRANSLATION_CLASS}
                for number in watched(self.matcher.trees_open_to(rule), MATCHING, watch):
                    transfer = self.transfers[number]
                    may_match = classes.issubset(transfer.classes)
                    found = transfer.matches_after_cover(alone) if may_match else []
                    matches.setdefault(number, []).extend(found)
                    arriving.setdefault(number, []).append(rule)
            else:
                for number in self.treebank.trees_open_to(rule.matcher):
                    arriving.setdefault(number, []).append(rule)
                    rematched.add(number)
        for number in watched(sorted({*leaving, *arriving}), "applying the rules", watch):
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
                if rule in transfer.matches:
                    new.sentences.setdefault(rule, []).append(number)
            if late.rules and transfer.classes != old.classes:
                new._follow_cover(number, (old.matches.keys() ^ transfer.matches) - {*gone, *come})
        return new

    def _follow_cover(self, number: int, rules: Iterable[FiledRule]) -> None:
        """These have begun or ceased to match. Their lists may be shared with an older version."""
        for rule in rules:
            self.sentences[rule] = sorted(
                {number}.symmetric_difference(self.sentences.get(rule, ()))
            )


def copies_unread(rules: Iterable[FiledRule]) -> bool:
    return any(rule.conventions.copies_unread for rule in rules)


def _by_weighing(
    rules: Collection[FiledRule], is_after_cover: bool
) -> tuple[list[FiledRule], Rulebook]:
    """Those that are weighed alone, and the others."""
    others = (rule for rule in rules if not is_weighed_alone(rule.rule))
    alone = [rule for rule in rules if is_weighed_alone(rule.rule)]
    return alone, Rulebook(others, is_after_cover=is_after_cover)


def _match_after_cover(
    rules: Collection[FiledRule], covers: Sequence[Cover], matches: Sequence[ByRule], watch: Watch
) -> None:
    """Add the matches of the rules that test `Tr.class` to each sentence's `matches`."""
    alone, others = _by_weighing(rules, is_after_cover=True)
    made: Made = {}
    trees = [
        with_translation_classes(each.source, translation_classes(each.source, each.chosen), made)
        for each in watched(covers, _PREPARING, watch)
    ]
    for rule, applications, numbers in CorpusMatcher(Treebank(trees)).applications(alone, watch):
        for number in numbers:
            matches[number][rule] = applications
    for number, tree in enumerate(watched(trees if others else [], _PREPARING, watch)):
        matches[number].update(by_rule(others.applications(tree).refining))
    take_apart(trees)
