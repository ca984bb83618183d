"""Generating rule candidates (Lavoie et al. 2001, section 4.2).

A candidate is a subtree pair with some of its features. The paper lists them all; we count them
in arrays first, and write out only those worth trying. Two kinds are merely counted: those too
rare (seen too few times, or borne out at too few of their matches), and those with a condition
that rules out none of the matches of the same rule without it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from treegraft.corpus import AlignedCorpus
from treegraft.induce.candidates import Candidate, Numbers, Side, Sites, spread
from treegraft.induce.counts import Counts
from treegraft.induce.features import Column, Naming
from treegraft.induce.subtrees import Features, SubtreePairs, Template
from treegraft.induce.table import NONE, Table
from treegraft.transfer.effects import RELATION, Effects, effects_of
from treegraft.transfer.matcher import Matcher
from treegraft_grammar import constraints
from treegraft_grammar.model import LEXEME, Pattern, Rule


@dataclass(slots=True)
class Tally:
    subtree_pairs: int = 0
    too_rare: int = 0
    """A lower bound: a rule too rare to try is not narrowed further."""
    redundant: int = 0


class Generator:
    def __init__(self, corpus: AlignedCorpus, min_count: int, min_confidence: float):
        self.corpus = corpus
        self.min_count = min_count
        self.min_confidence = min_confidence
        self.tally = Tally()
        self.subtrees = SubtreePairs(corpus)
        self.source = Table(corpus.source)
        self.target = Table(corpus.target)
        self._target_sides: dict[Pattern, Side] = {}

    def candidates(self, template: Template) -> Iterator[Candidate]:
        selection = self.subtrees.select(template)
        self.tally.subtree_pairs += len(selection[1])
        for literals in template.lexicalisations():
            yield from _Search(self, template, literals, *selection).candidates()

    def target_side(self, pattern: Pattern) -> Side:
        if pattern not in self._target_sides:
            pairs = len(self.corpus.target.trees_with(Matcher(pattern)))
            self._target_sides[pattern] = Side(pattern, pairs)
        return self._target_sides[pattern]


@dataclass(slots=True)
class _Outcome:
    """A target pattern, and the source sites at which it is the aligned one."""

    features: Features
    naming: Naming
    sites: Numbers


class _Search:
    """The candidates of one template with one choice of literals."""

    def __init__(
        self,
        generator: Generator,
        template: Template,
        literals: frozenset[int],
        sites: Sites,
        rows: Numbers,
        target_sites: Sites,
        target_rows: Numbers,
    ):
        self.generator = generator
        self.template = template
        self.literals = literals
        self.sites = sites
        self.outcomes = _outcomes(generator, template, literals, rows, target_sites, target_rows)
        self.columns = {
            column: generator.source.columns[name][sites.nodes[place]]
            for place in range(len(template.source_places))
            for name in generator.source.names
            if template.is_open(constraints.Side.SOURCE, column := Column(place, name))
            and (template.source.allows(column) or self._is_literal(column))
        }
        self.required = [
            column
            for column in self.columns
            if self._is_literal(column) or template.source.requires(column)
        ]
        self.optional = [column for column in self.columns if column not in self.required]
        self.chosen_literals = tuple(
            Column(source, LEXEME)
            for source, target in template.links.items()
            if source in literals
            and not template.source.requires(Column(source, LEXEME))
            and not template.target.requires(Column(target, LEXEME))
        )
        self._sizes: dict[frozenset[tuple[Column, str | None]], int] = {}
        self._found: list[tuple[Features, Numbers, int, list[int]]] = []
        self._sides: dict[int, Side] = {}
        self._effects: dict[tuple[int, Features], Effects] = {}

    def _is_literal(self, column: Column) -> bool:
        return column.name == LEXEME and column.place in self.literals

    def candidates(self) -> Iterator[Candidate]:
        if not self.outcomes or self.template.source.too_many(self.chosen_literals):
            return
        groups = np.zeros(len(self.sites), dtype=np.int64)
        for column in self.required:
            groups = _renumber(groups * len(self.generator.source.values) + self.columns[column])
        sites = np.concatenate([outcome.sites for outcome in self.outcomes])
        outcomes = np.repeat(np.arange(len(self.outcomes)), [len(o.sites) for o in self.outcomes])
        self._narrow((), np.arange(len(self.sites)), groups, sites, outcomes)
        for features, rows, optional, borne_out in self._found:
            if self._is_redundant(features, len(rows), optional):
                self.generator.tally.redundant += len(borne_out)
            else:
                yield from self._written(features, rows, borne_out)

    def _narrow(
        self,
        chosen: tuple[Column, ...],
        rows: Numbers,
        groups: Numbers,
        sites: Numbers,
        outcomes: Numbers,
    ) -> None:
        """Count the outcomes under each set of values of the chosen columns, then add a column.

        `groups` numbers those sets for each of the `rows`. `sites` and `outcomes` list what was
        observed, as positions in `rows`.
        """
        generator, independent = self.generator, self.template.source
        keys = groups[sites] * len(self.outcomes) + outcomes
        kinds, kind_of, seen = np.unique(keys, return_inverse=True, return_counts=True)
        group_of, outcome_of = np.divmod(kinds, len(self.outcomes))
        sizes = np.bincount(groups)
        frequent = seen >= generator.min_count
        optional = (*self.chosen_literals, *chosen)
        if not independent.too_few(optional) and not self.template.idle_context(
            (*self.required, *chosen)
        ):
            worth = frequent & (seen >= generator.min_confidence * sizes[group_of])
            generator.tally.too_rare += int((~worth).sum())
            self._collect(chosen, rows, groups, group_of[worth], outcome_of[worth])
        sites, outcomes = sites[frequent[kind_of]], outcomes[frequent[kind_of]]
        alive = np.zeros(len(sizes), dtype=bool)
        alive[group_of[frequent]] = True
        start = self.optional.index(chosen[-1]) + 1 if chosen else 0
        for column in self.optional[start:]:
            if independent.too_many((*optional, column)):
                continue
            values = self.columns[column][rows]
            kept = alive[groups]
            if not independent.allows_absent(column):
                kept &= values != NONE
            observed = kept[sites]
            if observed.any():
                self._narrow(
                    (*chosen, column),
                    rows[kept],
                    _renumber(groups[kept] * len(generator.source.values) + values[kept]),
                    (np.cumsum(kept) - 1)[sites[observed]],
                    outcomes[observed],
                )

    def _collect(
        self,
        chosen: tuple[Column, ...],
        rows: Numbers,
        groups: Numbers,
        found_groups: Numbers,
        found_outcomes: Numbers,
    ) -> None:
        order = np.argsort(groups, kind="stable")
        starts = np.searchsorted(groups[order], found_groups).tolist()
        ends = np.searchsorted(groups[order], found_groups, side="right").tolist()
        by_group: dict[tuple[int, int], list[int]] = {}
        for start, end, outcome in zip(starts, ends, found_outcomes.tolist(), strict=True):
            by_group.setdefault((start, end), []).append(outcome)
        values = self.generator.source.values
        for (start, end), outcomes in by_group.items():
            members = rows[order[start:end]]
            first = members[0]
            codes = [(c, self.columns[c][first]) for c in (*self.required, *chosen)]
            # A node that lacks a required attribute does not name it, so its rule matches more.
            named = [(c, code) for c, code in codes if code != NONE or c in chosen]
            if len(named) < len(codes):
                members = _having(self.columns, named, len(self.sites))
            features = tuple((column, values[code]) for column, code in named)
            self._sizes[frozenset(features)] = len(members)
            self._found.append((features, members, len(chosen), outcomes))

    def _is_redundant(self, features: Features, size: int, optional: int) -> bool:
        whole = frozenset(features)
        return any(
            self._sizes.get(whole - {feature}) == size
            for feature in features[len(features) - optional :]
        )

    def _written(
        self, features: Features, rows: Numbers, outcomes: Sequence[int]
    ) -> Iterator[Candidate]:
        generator, template, trees = self.generator, self.template, self.sites.trees
        optional = sum(column not in self.required for column, _ in features)
        naming = Naming(frozenset(c for c, _ in features), optional + len(self.chosen_literals))
        source = Side(template.source_pattern(self.literals, features), _distinct(trees[rows]))
        for number in outcomes:
            outcome = self.outcomes[number]
            if template.concurrent.broken(naming, outcome.naming):
                continue
            if number not in self._sides:
                pattern = template.target_pattern(self.literals, outcome.features)
                self._sides[number] = generator.target_side(pattern)
            target = self._sides[number]
            # A relation that both sides name is no decision, which changes the rule's effects.
            labels = {value for column, value in outcome.features if column.name == RELATION}
            key = number, tuple(f for f in features if f[0].name == RELATION and f[1] in labels)
            if key not in self._effects:
                self._effects[key] = effects_of(Rule(source.pattern, target.pattern))
            effects = self._effects[key]
            if not (effects.settings or effects.reshapes):
                continue
            at = np.minimum(np.searchsorted(outcome.sites, rows), len(outcome.sites) - 1)
            agreeing = rows[outcome.sites[at] == rows]
            c12 = _distinct(trees[agreeing])
            if c12 < generator.min_count:
                generator.tally.too_rare += 1
                continue
            counts = Counts(
                source.pairs, target.pairs, c12, len(generator.corpus), len(rows), len(agreeing)
            )
            yield Candidate(
                source,
                target,
                effects,
                self.sites,
                rows,
                spread(agreeing),
                counts,
                counts.confidence,
                template.name,
            )


def _outcomes(
    generator: Generator,
    template: Template,
    literals: frozenset[int],
    rows: Numbers,
    target_sites: Sites,
    target_rows: Numbers,
) -> list[_Outcome]:
    """The target patterns that the constraints allow and the corpus shows often enough."""
    table, independent = generator.target, template.target
    words = template.inserted | {template.links[s] for s in literals if s in template.links}
    columns: dict[Column, Numbers] = {}
    required: list[Column] = []
    for place in range(len(template.target_places)):
        for name in table.names:
            column = Column(place, name)
            if not template.is_open(constraints.Side.TARGET, column):
                continue
            # A target's arcs and literals cannot be written without their names.
            needed = name == RELATION or (name == LEXEME and place in words)
            if needed or (name != LEXEME and independent.allows(column)):
                columns[column] = table.columns[name][target_sites.nodes[place, target_rows]]
                if needed or independent.requires(column):
                    required.append(column)
    chosen_words = tuple(
        column
        for column in required
        if column.name == LEXEME
        and column.place not in template.inserted
        and not independent.requires(column)
    )
    optional = [column for column in columns if column not in required]
    offered = {column: columns[column] != NONE for column in optional}
    for column in optional:
        if independent.allows_absent(column):
            nodes = target_sites.nodes[column.place, target_rows]
            offered[column] |= table.usual(column.name)[nodes]
    found: list[_Outcome] = []
    for size in range(independent.most + 1):
        for chosen in combinations(optional, size):
            counted = (*chosen_words, *chosen)
            if independent.too_many(counted) or independent.too_few(counted):
                continue
            present = np.ones(len(rows), dtype=bool)
            for column in chosen:
                present &= offered[column]
            names = (*required, *chosen)
            if not names:
                kinds, seen = np.zeros((1, 0), dtype=np.int64), np.array([len(rows)])
            else:
                shown = np.column_stack([columns[column][present] for column in names])
                kinds, seen = np.unique(shown, axis=0, return_counts=True)
            for codes in kinds[seen >= generator.min_count].tolist():
                named = [
                    (column, code)
                    for column, code in zip(names, codes, strict=True)
                    if code != NONE or column in chosen
                ]
                features = tuple((column, table.values[code]) for column, code in named)
                naming = Naming(frozenset(column for column, _ in named), len(counted))
                sites = np.unique(rows[_having(columns, named, len(rows))])
                found.append(_Outcome(features, naming, sites))
    return found


def _having(
    columns: dict[Column, Numbers], named: Sequence[tuple[Column, int]], size: int
) -> Numbers:
    if not named:
        return np.arange(size)
    (first, code), *others = sorted(named, key=lambda item: item[0].name != LEXEME)
    rows = np.flatnonzero(columns[first] == code)
    for column, code in others:
        rows = rows[columns[column][rows] == code]
    return rows


def _renumber(keys: Numbers) -> Numbers:
    return np.unique(keys, return_inverse=True)[1]


def _distinct(ascending: Numbers) -> int:
    return int(np.count_nonzero(ascending[1:] != ascending[:-1])) + bool(len(ascending))
