"""What a corpus teaches about links: which words, classes or relations go together."""

from typing import Final, NamedTuple

import numpy as np

from treegraft.align.grid import Floats, Grid, Indexes, Ints, NodeArrays, totals
from treegraft.arrays import grouped

COUPLE: Final = 1 << 32
"""A couple of keys is the source's number times this, plus the target's."""


class Keys(NamedTuple):
    """One feature of each node of a side, such as its lexeme or its relation, as numbers."""

    numbers: Ints
    elsewhere: Floats
    """How many nodes of other pairs have the same."""

    @classmethod
    def of(cls, side: NodeArrays, numbers: Ints) -> Keys:
        local = _numbered(side.pair, numbers)
        elsewhere = np.bincount(numbers)[numbers] - np.bincount(local)[local]
        return cls(numbers, elsewhere.astype(np.float64))

    def part(self, nodes: slice) -> Keys:
        return Keys(self.numbers[nodes], self.elsewhere[nodes])


class Affinity:
    """How much more often than by chance the nodes with two keys are linked.

    A cell never vouches for itself: its own pair is left out of the counts. Otherwise a rare word
    would collect whatever stands opposite it, as it does in IBM model 1.
    """

    def __init__(self, grid: Grid, source: Keys, target: Keys, smoothing: float) -> None:
        """`smoothing` is a number of links."""
        self._grid = grid
        self._smoothing = smoothing
        ours, theirs = source.numbers.take(grid.rows), target.numbers.take(grid.columns)
        self.couple = _numbered(ours, theirs)
        self.couples = np.zeros(self.couple.max() + 1, dtype=np.int64)
        """Those that meet in this grid. The expected counts have a figure for each."""
        self.couples[self.couple] = ours * COUPLE + theirs
        self._couple_in_pair = _numbered(grid.source.pair.take(grid.rows), self.couple)
        self._source_counts, self._target_counts = source.elsewhere, target.elsewhere

    def expected_counts(self, links: Floats) -> Floats:
        return totals(self.couple, links)

    def log_ratio(self, links: Floats, expected: Floats, rarity: float) -> Floats:
        """The mean of log P(t | s) / P(t) and log P(s | t) / P(s), given the probable links.

        `expected` is the whole corpus's, where one couple of nodes in `rarity` is linked.
        """
        rows, columns, prior = self._grid.rows, self._grid.columns, self._smoothing
        ours, theirs = self._source_counts, self._target_counts
        # By chance, two keys are linked in proportion to the product of their counts.
        seen = self._seen(links, expected) * rarity
        forward = (seen / (theirs + 1).take(columns) + prior) / (ours + prior).take(rows)
        backward = (seen / (ours + 1).take(rows) + prior) / (theirs + prior).take(columns)
        return np.asarray(np.log(forward * backward) / 2)

    def overlap(self, links: Floats, expected: Floats) -> Floats:
        """The share of the two keys' nodes that are linked to each other (Dice), from 0 to 1."""
        counts = self._source_counts[self._grid.rows] + self._target_counts[self._grid.columns]
        shared = 2 * self._seen(links, expected)
        return np.asarray(np.minimum(shared / (counts + 2 * self._smoothing), 1))

    def _seen(self, links: Floats, expected: Floats) -> Floats:
        here = totals(self._couple_in_pair, links).take(self._couple_in_pair)
        return np.maximum(expected.take(self.couple) - here, 0)


def _numbered(firsts: Ints, seconds: Ints | Indexes) -> Indexes:
    """A number for each distinct combination of the two, in their order and without gaps."""
    return grouped([firsts, seconds], len(firsts)).astype(np.int32)
