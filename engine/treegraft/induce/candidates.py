"""Candidate rules, with where they match, and their order (Lavoie et al. 2001, section 4.3)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from treegraft.corpus import AlignedCorpus, Treebank
from treegraft.induce.counts import Counts, count, occurrences
from treegraft.transfer.effects import Effects, effects_of
from treegraft.transfer.matcher import Match
from treegraft_grammar.model import MatchMode, Pattern, Rule
from treegraft_grammar.printer import print_pattern

Numbers: TypeAlias = NDArray[np.int64]

EXAMPLES: Final = 4


class Sites:
    """Matches of a pattern in a treebank, in corpus order."""

    def __init__(self, treebank: Treebank, found: Iterable[tuple[int, Match]], places: int):
        self.found = list(found)
        self.trees: Numbers = np.array([tree for tree, _ in self.found], dtype=np.int64)
        nodes = np.array([match.nodes for _, match in self.found], dtype=np.int64)
        offsets = np.array([treebank.offsets[tree] for tree, _ in self.found], dtype=np.int64)
        self.nodes: Numbers = (nodes.reshape(-1, places) + offsets[:, None]).T.copy()
        """For each place, the treebank's number of the node there."""

    def __len__(self) -> int:
        return len(self.found)


@dataclass(slots=True, eq=False)
class Side:
    """A source or target pattern, which many candidates share."""

    pattern: Pattern
    pairs: int
    """C1 or C2."""
    specificity: int = field(init=False)
    text: str = field(init=False)

    def __post_init__(self) -> None:
        self.specificity = self.pattern.specificity
        self.text = print_pattern(self.pattern)


@dataclass(slots=True, eq=False)
class Candidate:
    source: Side
    target: Side
    effects: Effects
    sites: Sites
    rows: Numbers
    """The sites at which it matches."""
    examples: Sequence[int]
    """A few of those at which the target bears it out."""
    counts: Counts
    weight: float
    constraint: str
    """The name of the alignment constraint that selected it."""
    match: MatchMode = MatchMode.OPEN
    log_likelihood: float = field(init=False)

    def __post_init__(self) -> None:
        # As printed, so that the order of a rule file can be read off it.
        self.log_likelihood = round(self.counts.log_likelihood, 2)

    @property
    def specificity(self) -> int:
        return self.source.specificity + self.target.specificity

    def rule(self, languages: tuple[str, str] = ("SOURCE", "TARGET")) -> Rule:
        return Rule(
            self.source.pattern,
            self.target.pattern,
            self.match,
            weight=self.weight,
            log_likelihood=self.log_likelihood,
            languages=languages,
        )

    @classmethod
    def of(cls, rule: Rule, corpus: AlignedCorpus, constraint: str = "given") -> Candidate:
        """Any rule as a candidate. Without a weight of its own it gets its confidence."""
        found = list(occurrences(rule, corpus))
        counts = count(rule, corpus, found)
        places = len(rule.source.places())
        return cls(
            Side(rule.source, counts.c1),
            Side(rule.target, counts.c2),
            effects_of(rule),
            Sites(corpus.source, ((pair, match) for pair, match, _ in found), places),
            np.arange(len(found)),
            spread([row for row, occurrence in enumerate(found) if occurrence.target]),
            counts,
            counts.confidence if rule.weight is None else rule.weight,
            constraint,
            rule.match,
        )


def spread(rows: Sequence[int] | Numbers) -> list[int]:
    return [int(row) for row in rows[:: -(-len(rows) // EXAMPLES) or 1]]


def in_order(candidates: Iterable[Candidate]) -> list[Candidate]:
    """By -2 log λ, and then the more general first. The text makes the order total."""
    return sorted(
        candidates, key=lambda c: (-c.log_likelihood, c.specificity, c.source.text, c.target.text)
    )
