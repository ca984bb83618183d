"""Candidate rules, with their counts and where they match."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import repeat
from typing import Final

import numpy as np

from treegraft.arrays import Numbers, distinct_numbers
from treegraft.corpus import AlignedCorpus, Treebank
from treegraft.induce.counts import Counts, count, occurrences
from treegraft.transfer.bundles import Bundles, bundled_effects, completed_target
from treegraft.transfer.effects import Effects
from treegraft.transfer.matcher import Match
from treegraft.transfer.rulebook import Application
from treegraft_grammar.model import MatchMode, Pattern, Rule
from treegraft_grammar.printer import print_pattern

EXAMPLES: Final = 4


@dataclass(slots=True, eq=False)
class Sites:
    """Matches of a pattern in a treebank, in corpus order."""

    trees: Numbers
    nodes: Numbers
    """For each place, the treebank's number of the node there."""
    firsts: Numbers
    """The number of the first node of each match's tree."""
    values: dict[str, list[str]]
    """What some relation and value variables stand for."""

    @classmethod
    def of(
        cls,
        treebank: Treebank,
        found: Iterable[tuple[int, Match]],
        places: int,
        variables: Iterable[str],
    ) -> Sites:
        trees, nodes = array("i"), array("i")
        values: dict[str, list[str]] = {name: [] for name in variables}
        for tree, match in found:
            trees.append(tree)
            nodes.extend(match.nodes)
            for name, column in values.items():
                column.append(match.values[name])
        if not trees and not values:
            return _nowhere(places)
        firsts = np.array([treebank.offsets[tree] for tree in trees], dtype=np.int32)
        placed = np.array(nodes).reshape(-1, places).T + firsts
        return cls(np.array(trees), np.ascontiguousarray(placed), firsts, values)

    def __len__(self) -> int:
        return len(self.trees)

    def matches(
        self, rows: Numbers
    ) -> Iterator[tuple[int, tuple[int, ...], dict[str, str] | None]]:
        """The tree of each, its nodes' indexes in that tree, and its values."""
        nodes = zip(*(self.nodes.take(rows, 1) - self.firsts.take(rows)).tolist(), strict=True)
        values: Iterable[dict[str, str] | None] = repeat(None)
        if self.values:
            values = ({name: each[row] for name, each in self.values.items()} for row in rows)
        return zip(self.trees.take(rows).tolist(), nodes, values, strict=False)


@cache
def _nowhere(places: int) -> Sites:
    """Most entries of a large dictionary match nothing, and they can share this."""
    nodes = np.zeros((places, 0), dtype=np.int32)
    return Sites(nodes[0], nodes, nodes[0], {})


@dataclass(slots=True, eq=False)
class Side:
    """A source or target pattern, which many candidates share."""

    pattern: Pattern
    pairs: int
    """C1 or C2."""
    specificity: int
    text: str

    @classmethod
    def of(cls, pattern: Pattern, pairs: int) -> Side:
        return cls(pattern, pairs, pattern.specificity, print_pattern(pattern))


@dataclass(slots=True, eq=False)
class Candidate:
    """A rule to be tried, with its matches in the corpus and its counts."""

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
    given: Rule | None = field(default=None, kw_only=True)
    """The rule that it was made from, if that has a `@WHEN`, `@ORDER` or `@KEEP`."""
    match: MatchMode = MatchMode.OPEN
    log_likelihood: float = field(init=False)

    def __post_init__(self) -> None:
        # As printed, so that the order of a rule file can be read off it.
        self.log_likelihood = round(self.counts.log_likelihood, 2)

    @property
    def specificity(self) -> int:
        if self.given:
            return self.given.specificity
        return self.source.specificity + self.target.specificity

    def rule(self, languages: tuple[str, str] = ("SOURCE", "TARGET")) -> Rule:
        plain = Rule(
            self.source.pattern,
            self.target.pattern,
            self.match,
            weight=self.weight,
            log_likelihood=self.log_likelihood,
            languages=languages,
        )
        if given := self.given:
            return replace(plain, when=given.when, order=given.order, keep=given.keep)
        return plain

    def applications(self, rows: Numbers, strength: int) -> Iterator[tuple[int, list[Application]]]:
        """Some of its matches, pair by pair."""
        effects, current = self.effects, -1
        group: list[Application] = []
        for number, nodes, values in self.sites.matches(rows):
            if number != current:
                if group:
                    yield current, group
                current, group = number, []
            group.append(Application(effects, nodes, strength, len(group), None, values))
        if group:
            yield current, group

    def narrowed(self, source: Pattern, corpus: AlignedCorpus, bundles: Bundles) -> Candidate:
        """The same candidate, under more conditions."""
        rule = Rule(source, self.target.pattern, self.match)
        roots = distinct_numbers([self.sites.nodes[0].take(self.rows)]).tolist()
        return Candidate.of(
            rule, corpus, self.constraint, bundles, c2=self.target.pairs, roots=roots
        )

    @classmethod
    def of(
        cls,
        rule: Rule,
        corpus: AlignedCorpus,
        constraint: str = "given",
        bundles: Bundles = (),
        *,
        c2: int | None = None,
        roots: Sequence[int] | None = None,
    ) -> Candidate:
        """Any rule as a candidate. Without a weight of its own it gets its confidence.

        Pass its C2, and the only nodes at which it may match, where they are at hand.
        """
        effects = bundled_effects(rule, bundles)
        is_whole = all(value is not None for _, _, value in effects.settings)
        whole = rule if is_whole else replace(rule, target=completed_target(rule, bundles))
        found = list(occurrences(whole, corpus, roots))
        counts = count(whole, corpus, found, c2)
        places = len(rule.source.places())
        variables = found[0].source.values if found else ()
        sites = Sites.of(corpus.source, (each[:2] for each in found), places, variables)
        return cls(
            Side.of(rule.source, counts.c1),
            Side.of(rule.target, counts.c2),
            effects,
            sites,
            np.arange(len(found)) if found else sites.trees,  # Empty, and stored only once.
            spread([row for row, occurrence in enumerate(found) if occurrence.target]),
            counts,
            counts.confidence if rule.weight is None else rule.weight,
            constraint,
            rule.match,
            given=rule if rule.when or rule.order or rule.keep else None,
        )


def spread(rows: Sequence[int] | Numbers) -> list[int]:
    return [int(row) for row in rows[:: -(-len(rows) // EXAMPLES) or 1]]
