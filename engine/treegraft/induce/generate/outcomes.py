"""The target sides of a constraint's candidates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treegraft.arrays import Numbers, grouped, runs, sorted_by
from treegraft.induce.candidates import Sites
from treegraft.induce.generate.columns import Columns
from treegraft.induce.generate.feature_system import FeatureSystem
from treegraft.induce.generate.features import Column, Naming
from treegraft.induce.generate.subtrees import Features, Template
from treegraft.induce.table import NONE, Table
from treegraft.transfer.effects import RELATION
from treegraft_grammar.constraints import Side
from treegraft_grammar.model import CLASS, LEXEME

Bundle = tuple[Column, ...]
"""The attributes of one bundle, on one node. The relation is not among them."""


class TargetColumns(NamedTuple):
    """The features that some target patterns decide. Each pattern gives them its own values."""

    required: tuple[Column, ...]
    """A word that lacks one of these does not name it."""
    implied: tuple[Bundle, ...]
    """The rest of the bundles that those belong to."""
    chosen: tuple[Bundle, ...]
    optional: int
    """How many of its features count against an `at most`."""

    @property
    def bundles(self) -> tuple[Bundle, ...]:
        return self.implied + self.chosen

    @property
    def columns(self) -> tuple[Column, ...]:
        return (*self.required, *(column for bundle in self.bundles for column in bundle))


@dataclass(slots=True)
class TargetPattern:
    """A target pattern, and the source sites at which it is the aligned one."""

    features: Features
    """With None for each attribute that its bundles lack."""
    naming: Naming
    sites: Numbers
    written_sites: Numbers
    """For the counts: its own features narrow these, and an absence that is no news widens them."""
    own: Features
    """The class and the own features of its words. They are written, and not weighed."""


def target_columns(
    template: Template, literals: frozenset[int], table: Table, system: FeatureSystem
) -> Iterator[TargetColumns]:
    """Each choice of features that the constraints allow. A bundle counts as one feature."""
    independent, linked = template.target, set(template.links.values())
    required, optional = _columns(template, literals, table)

    def bundle(column: Column) -> Bundle:
        names = system.bundle_of(column.name) if column.place in linked else (column.name,)
        columns = (Column(column.place, name) for name in names if name != RELATION)
        return tuple(c for c in columns if c.name in table.columns and c not in required)

    decided = [c for c in (*required, *template.fixed_relations) if c.place in linked]
    implied = tuple(dict.fromkeys(filter(None, map(bundle, decided))))
    free = [c for c in optional if c.name not in system.lexical or c.place not in linked]
    bundles = [each for each in dict.fromkeys(map(bundle, free)) if each not in implied]
    chosen_words = tuple(
        column
        for column in required
        if column.name == LEXEME
        and column.place not in template.inserted
        and not independent.requires(column)
    )
    for size in range(independent.most + 1):
        for chosen in combinations(bundles, size):
            counted = (*chosen_words, *(each[0] for each in chosen))
            if not independent.too_many(counted) and not independent.too_few(counted):
                yield TargetColumns(tuple(required), implied, chosen, len(counted))


def outcomes(
    template: Template,
    decided: TargetColumns,
    table: Table,
    system: FeatureSystem,
    subtree_pairs: tuple[Numbers, Sites, Numbers],
    has_folded: NDArray[np.bool],
    min_count: int,
) -> Iterator[TargetPattern]:
    """The target patterns with these features that the corpus shows often enough.

    An absence is news on a word that usually has the feature, or whose source site `has_folded`.
    """
    rows, target_sites, target_rows = subtree_pairs
    nodes = target_sites.nodes[:, target_rows]
    columns = Columns(table, nodes)
    present = np.ones(len(rows), dtype=bool)
    for bundle in decided.chosen:
        offered = np.zeros(len(rows), dtype=bool)
        for column in filter(template.target.allows, bundle):
            offered |= columns[column] != NONE
            if template.target.allows_absent(column):
                offered |= table.usual(column.name)[nodes[column.place]] | has_folded.take(rows)
        present &= offered
    whole = [column for bundle in decided.bundles for column in bundle]
    names = (*decided.required, *whole)
    kinds = grouped([columns[column] for column in names], len(rows))
    for members in _frequent(kinds, np.flatnonzero(present), min_count):
        codes = [(column, columns[column][members[0]]) for column in names]
        named = [(column, code) for column, code in codes if code != NONE or column in whole]
        # A pattern that leaves a feature out fits more words.
        if len(named) < len(codes):
            members = columns.having(named)
        features = {column: table.values[code] for column, code in named}
        shown = {column for column, code in named if code != NONE}
        shown |= {bundle[0] for bundle in decided.chosen if shown.isdisjoint(bundle)}
        own = tuple(
            (Column(place, name), value)
            for place in template.links.values()
            if (lexeme := features.get(Column(place, LEXEME)))
            for name, value in system.described(lexeme, features.get(Column(place, CLASS)))
            if Column(place, name) not in features
        )
        sites = written = _distinct(rows[members])
        if own or any(all(features[c] is None for c in bundle) for bundle in decided.chosen):
            owned = [(column, table.codes[value]) for column, value in own]
            written = _distinct(rows[columns.having([*named, *owned])])
        naming = Naming(frozenset(shown), decided.optional)
        yield TargetPattern(tuple(features.items()), naming, sites, written, own)


def _distinct(ascending: Numbers) -> Numbers:
    return ascending[runs(ascending)].astype(np.int32)


def _columns(
    template: Template, literals: frozenset[int], table: Table
) -> tuple[list[Column], list[Column]]:
    """The features that a target pattern must name, and those that it may."""
    words = template.inserted | {template.links[s] for s in literals if s in template.links}
    required: list[Column] = []
    optional: list[Column] = []
    for place in range(len(template.target_places)):
        for name in table.names:
            column = Column(place, name)
            if not template.is_open(Side.TARGET, column):
                continue
            # A target's arcs and literals cannot be written without their names.
            if name == RELATION or (name == LEXEME and place in words):
                required.append(column)
            elif name != LEXEME and template.target.allows(column):
                (required if template.target.requires(column) else optional).append(column)
    return required, optional


def _frequent(kinds: Numbers, rows: Numbers, min_count: int) -> Sequence[Numbers]:
    """The rows of each kind that has enough of them."""
    rows = rows[np.bincount(kinds[rows])[kinds[rows]] >= min_count]
    kinds, rows = sorted_by(kinds[rows], rows)
    return np.split(rows, runs(kinds)[1:]) if len(rows) else ()
