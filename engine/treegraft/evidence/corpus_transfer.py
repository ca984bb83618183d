"""The training set or the test set under the rules in force, sentence by sentence."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Final

from treegraft.corpus import Treebank
from treegraft.events import Watch, watched
from treegraft.evidence.corpus_matches import MATCHING, ByRule, CorpusMatcher
from treegraft.evidence.sentence_transfer import Covered, Decoder, SentenceTransfer, by_rule
from treegraft.induce.objective import Reference
from treegraft.transfer.rulebook import (
    Application,
    FiledRule,
    Rulebook,
    is_weighed_alone,
    tests_translation,
)
from treegraft.transfer.translation_class import Made, with_translation_classes
from treegraft_grammar.model import TRANSLATION_CLASS

_PREPARING: Final = "preparing the sentences"


@dataclass(frozen=True, slots=True)
class CorpusTransfer:
    """The transfer of each sentence of a treebank, with an index from rules to sentences."""

    matcher: CorpusMatcher
    transfers: list[SentenceTransfer]
    sentences: dict[FiledRule, list[int]]
    """Where each rule matches."""
    after_cover: Rulebook
    """The rules that test `Tr.class`."""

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
        late = Rulebook((r for r in rules if tests_translation(r.rule)), is_after_cover=True)
        early = [rule for rule in rules if not tests_translation(rule.rule)]
        corpus = cls(CorpusMatcher(treebank), [], {}, late)
        alone, others = _by_weighing(early, is_after_cover=False)
        trees, covered = treebank.trees, []
        found = [others.applications(tree) for tree in watched(trees, _PREPARING, watch)]
        refining: list[ByRule] = [{} for _ in trees]
        for rule, applications, numbers in corpus.matcher.applications(alone, watch):
            if rule.effects.consumed:
                for number in numbers:
                    found[number].covering += applications
            else:
                for number in numbers:
                    refining[number][rule] = applications
        for tree, applications_here in zip(watched(trees, _PREPARING, watch), found, strict=True):
            covered.append(Covered(tree, applications_here, decoder))
        if late:
            _match_after_cover(late, covered, refining, watch)
        copies = copies_unread(rules)
        for number, each in enumerate(watched(covered, "applying the rules", watch)):
            each.matches = refining[number] | each.matches
            refining[number].clear()
            corpus.transfers.append(
                SentenceTransfer(each.source, references[number], each, decoder, late, copies)
            )
            for rule in each.matches:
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
        late, changing = (
            self.after_cover,
            [r for r in (*removed, *added) if tests_translation(r.rule)],
        )
        if changing:
            late = Rulebook(set(late).symmetric_difference(changing), is_after_cover=True)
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
            if late and transfer.classes != old.classes:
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
    rules: Sequence[FiledRule], is_after_cover: bool
) -> tuple[list[FiledRule], Rulebook]:
    """Those that are weighed alone, and the others."""
    others = (rule for rule in rules if not is_weighed_alone(rule.rule))
    alone = [rule for rule in rules if is_weighed_alone(rule.rule)]
    return alone, Rulebook(others, is_after_cover=is_after_cover)


def _match_after_cover(
    rules: Rulebook, covered: Sequence[Covered], refining: Sequence[ByRule], watch: Watch
) -> None:
    """Add the matches of the rules that test `Tr.class` to each sentence's `refining`."""
    alone, others = _by_weighing(rules.rules, is_after_cover=True)
    made: Made = {}
    trees = [
        with_translation_classes(each.source, each.classes, made)
        for each in watched(covered, _PREPARING, watch)
    ]
    for rule, applications, numbers in CorpusMatcher(Treebank(trees)).applications(alone, watch):
        for number in numbers:
            refining[number][rule] = applications
    for number, tree in enumerate(watched(trees if others else [], _PREPARING, watch)):
        refining[number].update(by_rule(others.applications(tree).refining))
    for tree in trees:
        for node in tree.nodes:
            node.governor = None  # Or only a full collection would free them.
