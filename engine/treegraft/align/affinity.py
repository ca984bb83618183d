"""What a corpus teaches about links: which words, classes or relations go together."""

import numpy as np

from treegraft.align.grid import Floats, Grid, Indexes, Ints, Side, ranks, totals


class Affinity:
    """How much more often than by chance the nodes with two keys are linked.

    A cell never vouches for itself: its own pair is left out of the counts. Otherwise a rare word
    would collect whatever stands opposite it, as it does in IBM model 1.
    """

    def __init__(self, grid: Grid, source: Ints, target: Ints, smoothing: float) -> None:
        """`source` and `target` hold each node's key. `smoothing` is a number of links."""
        self._grid = grid
        self._smoothing = smoothing
        self._couples = ranks(source[grid.rows] * (target.max() + 1) + target[grid.columns])
        self._couples_in_pair = _by_pair(grid.source.pair[grid.rows], self._couples)
        self._source_counts = _count_elsewhere(grid.source, source)
        self._target_counts = _count_elsewhere(grid.target, target)

    def log_ratio(self, links: Floats) -> Floats:
        """The mean of log P(t | s) / P(t) and log P(s | t) / P(s), given the probable links."""
        grid, prior = self._grid, self._smoothing
        ours, theirs = self._source_counts, self._target_counts
        # By chance, two keys are linked in proportion to the product of their counts.
        seen = self._seen(links) * (len(grid.source) * len(grid.target) / (links.sum() + 1))
        forward = (seen / (theirs + 1)[grid.columns] + prior) / (ours + prior)[grid.rows]
        backward = (seen / (ours + 1)[grid.rows] + prior) / (theirs + prior)[grid.columns]
        return np.asarray(np.log(forward * backward) / 2)

    def overlap(self, links: Floats) -> Floats:
        """The share of the two keys' nodes that are linked to each other (Dice), from 0 to 1."""
        counts = self._source_counts[self._grid.rows] + self._target_counts[self._grid.columns]
        return np.asarray(np.minimum(2 * self._seen(links) / (counts + 2 * self._smoothing), 1))

    def _seen(self, links: Floats) -> Floats:
        everywhere = totals(self._couples, links).take(self._couples)
        here = totals(self._couples_in_pair, links).take(self._couples_in_pair)
        return np.maximum(everywhere - here, 0)


def _by_pair(pairs: Ints, keys: Ints | Indexes) -> Indexes:
    """Number the keys afresh, so that no two pairs share one."""
    return ranks(pairs * (int(keys.max()) + 1) + keys)


def _count_elsewhere(side: Side, keys: Ints) -> Floats:
    """For each node, how many nodes of other pairs have its key."""
    local = _by_pair(side.pair, keys)
    return (np.bincount(keys)[keys] - np.bincount(local)[local]).astype(np.float64)
