"""Every link that some pairs could hold, as one vector so that numpy can weigh them all."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import count
from typing import Final

import numpy as np
from numpy.typing import NDArray

from treegraft.trees import Tree

type Floats = NDArray[np.float64]
type Ints = NDArray[np.intp]
type Indexes = NDArray[np.int32]
"""Half the size of `Ints`, for what is kept for every cell."""

REACH: Final = 120
"""A source node meets at most this many target nodes, those nearest the diagonal. Only a very
long sentence has more, and the bound keeps memory linear in its length."""

_PASSES: Final = 5
_SUREST: Final = 20.0
"""Greater log odds would lose a cell's rivals to rounding."""


def numbered(keys: Iterable[Hashable]) -> Ints:
    """Number equal keys alike, in order of first appearance."""
    numbers: dict[Hashable, int] = defaultdict(count().__next__)
    return np.fromiter(map(numbers.__getitem__, keys), np.intp)


def totals(groups: Ints | Indexes, values: Floats, size: int = 0) -> Floats:
    """The sum of the values in each group."""
    return np.asarray(np.bincount(groups, values, size), dtype=np.float64)


class NodeArrays:
    """The nodes of one language, numbered through some trees. A missing neighbour is -1."""

    def __init__(self, lengths: Ints, governors: Ints) -> None:
        """Each tree's length, and the index in its tree of each node's governor."""
        self.lengths = lengths
        self.starts = np.cumsum(lengths) - lengths
        self.pair = np.repeat(np.arange(len(lengths)), lengths)
        start, length = self.starts[self.pair], lengths[self.pair]
        number = np.arange(len(governors))
        self.index = number - start
        self.place = (self.index + 0.5) / length
        self.governor = np.where(governors < 0, -1, start + governors)
        self.following = np.where(self.index < length - 1, number + 1, -1)
        self.previous = np.where(self.index > 0, number - 1, -1)
        self._governors = governors

    @classmethod
    def of(cls, trees: Sequence[Tree]) -> NodeArrays:
        governors = [n.governor.index if n.governor else -1 for tree in trees for n in tree.nodes]
        return cls(np.array([*map(len, trees)], np.intp), np.array(governors, np.intp))

    def __len__(self) -> int:
        return len(self.pair)

    def nodes(self, trees: range) -> slice:
        return slice(self.starts[trees[0]], self.starts[trees[-1]] + self.lengths[trees[-1]])

    def part(self, trees: range) -> NodeArrays:
        return NodeArrays(
            self.lengths[trees.start : trees.stop], self._governors[self.nodes(trees)]
        )


class Step:
    """A move from each cell to a neighbouring one, such as that of the source node's governor."""

    def __init__(self, destinations: Ints) -> None:
        self.exists = destinations >= 0
        self._destinations = np.maximum(destinations, 0).astype(np.int32)

    def forth(self, values: Floats) -> Floats:
        """For each cell, the value where the step leads."""
        return values.take(self._destinations) * self.exists

    def back(self, values: Floats) -> Floats:
        """For each cell, the sum over the cells whose step leads to it."""
        return totals(self._destinations, values * self.exists, len(values))


class Grid:
    """A cell is a source node (its row) and a target node (its column) of the same pair."""

    def __init__(self, source: NodeArrays, target: NodeArrays) -> None:
        self.source, self.target = source, target
        length = self.target.lengths[self.source.pair]
        self._widths = np.minimum(length, REACH)
        left = (self.source.place * length).astype(np.intp) - REACH // 2
        self._first_columns = self.target.starts[self.source.pair] + np.clip(
            left, 0, length - self._widths
        )
        self._first_cells = np.concatenate([[0], np.cumsum(self._widths)])
        self.rows = np.repeat(np.arange(len(self.source)), self._widths)
        self.columns = (
            np.arange(len(self.rows)) + (self._first_columns - self._first_cells[:-1])[self.rows]
        )

    def __len__(self) -> int:
        return len(self.rows)

    def cells(self, pair: int) -> slice:
        """The cells of the pair with this number."""
        first = self.source.starts[pair]
        return slice(self._first_cells[first], self._first_cells[first + self.source.lengths[pair]])

    def links(self, cells: Ints) -> Iterator[tuple[int, int]]:
        """For each cell, the indexes of its two nodes in their trees."""
        ours, theirs = self.source.index[self.rows[cells]], self.target.index[self.columns[cells]]
        return zip(ours.tolist(), theirs.tolist(), strict=True)

    def step(self, rows: Ints, columns: Ints) -> Step:
        """The move from each cell to the given row and column."""
        offsets = columns - self._first_columns[rows]
        exists = (rows >= 0) & (offsets >= 0) & (offsets < self._widths[rows])
        return Step(np.where(exists, self._first_cells[rows] + offsets, -1))

    def by_row(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self._first_cells[:-1])

    def by_column(self, values: Floats) -> Floats:
        return totals(self.columns, values, len(self.target))

    def posteriors(self, scores: Floats) -> Floats:
        """The probability of each link, given its log odds and that a node has one link at most.

        This is belief propagation over matchings. Each cell asks how free its row and its column
        would be without it, so the two directions agree by construction.
        """
        odds = np.exp(np.minimum(scores, _SUREST))
        claim = odds
        for _ in range(_PASSES):
            offer = odds / ((1 + self.by_row(claim)).take(self.rows) - claim)
            column_free = 1 / ((1 + self.by_column(offer)).take(self.columns) - offer)
            claim = odds * column_free
        belief: Floats = offer * column_free
        return belief / (1 + belief)
