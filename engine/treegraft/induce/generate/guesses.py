"""A rule must be a good guess where it matches, and not right only once other rules undo it."""

from collections.abc import Sequence
from typing import Final

import numpy as np
from numpy.typing import NDArray

from treegraft.arrays import Numbers, ranges, runs
from treegraft.induce.generate.conditions import Level
from treegraft.induce.generate.outcomes import TargetPattern
from treegraft.induce.objective import extra_cost, missing_cost
from treegraft.induce.table import NONE, Table

_CLEAR_MAJORITY: Final = 0.8


class Guesses:
    """The values that one decision may take, and what each would save where another is right."""

    def __init__(self, outcomes: Sequence[TargetPattern], target: Table):
        features = [dict(outcome.features) for outcome in outcomes]
        columns = sorted({column for each in features for column in each})
        codes = np.array([[target.codes[each.get(c)] for c in columns] for each in features])
        missing = np.array([missing_cost(column.name) for column in columns])
        extra = np.array([extra_cost(column.name) for column in columns])
        ours, theirs = codes[:, None], codes[None, :]
        self._costs = (codes != NONE) @ extra
        """Of each value, on a word that should have none."""
        spared = (ours != NONE) * (missing * (ours == theirs) + extra * (theirs != NONE))
        self._spared = spared.sum(axis=2)
        self.sizes: Numbers = np.maximum((codes != NONE).sum(axis=1), 1)
        """How many features each has."""

    def best(self, level: Level) -> NDArray[np.bool]:
        """For each count, whether no other value would save more error points under its set."""
        sizes = level.sizes[level.sets]
        is_best = level.seen > _CLEAR_MAJORITY * sizes
        is_open = ~np.isin(level.sets, level.sets[is_best])
        if is_open.any():
            outcomes, seen = level.outcomes[is_open], level.seen[is_open]
            starts = runs(level.sets[is_open])
            lengths = np.diff(starts, append=len(seen))
            # Each value of a set against each, itself included.
            ours = np.arange(len(seen)).repeat(lengths.repeat(lengths))
            theirs = ranges(starts.repeat(lengths), lengths.repeat(lengths))
            saved = np.bincount(ours, self._spared[outcomes[ours], outcomes[theirs]] * seen[theirs])
            saved -= self._costs[outcomes] * sizes[is_open]
            is_best[is_open] = saved == np.maximum.reduceat(saved, starts).repeat(lengths)
        return is_best


def commonest_of_any(level: Level) -> Numbers:
    """For the commonest outcome of each set, the times that any was seen; for the others, zero."""
    starts = runs(level.sets)
    lengths = np.diff(starts, append=len(level.seen))
    most = np.maximum.reduceat(level.seen, starts).repeat(lengths)
    totals: Numbers = np.add.reduceat(level.seen, starts).repeat(lengths) * (level.seen == most)
    return totals
