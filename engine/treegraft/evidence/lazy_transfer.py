"""A treebank under the rules in force, where a search is too slow to run on every sentence."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Final

from treegraft.corpus import Treebank
from treegraft.events import Watch, watched
from treegraft.evidence.corpus_transfer import CorpusTransfer
from treegraft.evidence.covers import Decoder
from treegraft.evidence.sentence_transfer import SentenceTransfer
from treegraft.induce.objective import Reference
from treegraft.transfer.matcher import Matcher
from treegraft.transfer.rulebook import FiledRule, Rulebook, tests_translation

SAMPLE: Final = 200
"""A rule that matches more sentences than this is measured on so many, evenly spread."""


@dataclass(slots=True)
class _Known:
    """A sentence's transfer, once it is known. Versions that cannot differ there share it."""

    transfer: SentenceTransfer | None = None


@dataclass(frozen=True, slots=True)
class LazyTransfer:
    """As `CorpusTransfer`, but a sentence is transferred only when it is asked for."""

    treebank: Treebank
    references: Sequence[Reference | None]
    rulebook: Rulebook
    decoder: Decoder
    known: list[_Known]
    _reached: dict[FiledRule, list[int]] = field(default_factory=dict)

    @classmethod
    def build(
        cls,
        treebank: Treebank,
        references: Sequence[Reference | None],
        rulebook: Rulebook,
        decoder: Decoder,
    ) -> LazyTransfer:
        unknown = [_Known() for _ in references]
        return cls(treebank, references, rulebook, decoder, unknown)

    def at(self, number: int) -> SentenceTransfer:
        known, tree, rulebook = self.known[number], self.treebank.trees[number], self.rulebook
        if known.transfer is None:
            reference = self.references[number]
            known.transfer = SentenceTransfer.of(tree, rulebook, reference, self.decoder)
        return known.transfer

    def shares(self, number: int, other: object) -> bool:
        return isinstance(other, LazyTransfer) and self.known[number] is other.known[number]

    def matched_by(self, rule: FiledRule) -> list[int]:
        """For a rule that tests `Tr.class`, also the sentences that it only might match."""
        if rule not in self._reached:
            source, treebank = rule.rule.source, self.treebank
            # An exact rule of one node also serves as a fallback, whatever children the node has.
            matcher = rule.matcher if source.arcs else Matcher(source, when=rule.rule.when)
            search = treebank.trees_open_to if tests_translation(rule.rule) else treebank.trees_with
            self._reached[rule] = search(matcher)
        return self._reached[rule]

    def examined_for(self, rule: FiledRule) -> list[int]:
        numbers = self.matched_by(rule)
        size = min(len(numbers), SAMPLE)
        return [numbers[nth * len(numbers) // size] for nth in range(size)]

    def with_rulebook(
        self, rulebook: Rulebook, changed: Sequence[FiledRule], watch: Watch
    ) -> LazyTransfer:
        known = self.known.copy()
        for rule in watched(changed, "matching the rules", watch):
            for number in self.matched_by(rule):
                known[number] = _Known()
        return replace(self, rulebook=rulebook, known=known, _reached={})


type Transfers = CorpusTransfer | LazyTransfer
