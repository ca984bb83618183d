"""Sorting and grouping arrays of whole numbers, in the ways that counting needs."""

from collections.abc import Sequence
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

type Numbers = NDArray[np.signedinteger[Any]]

_DENSE: Final = 4
"""With at most so many possible keys to a row, a table of them all is quicker than a sort."""


def runs(ascending: Numbers) -> Numbers:
    """Where each run of equal numbers starts."""
    is_first = np.empty(len(ascending), dtype=bool)
    is_first[:1] = True
    np.not_equal(ascending[1:], ascending[:-1], out=is_first[1:])
    return is_first.nonzero()[0]


def count_runs(ascending: Numbers) -> int:
    return int(np.count_nonzero(ascending[1:] != ascending[:-1])) + bool(len(ascending))


def summed(ascending: Numbers, values: Numbers) -> tuple[Numbers, Numbers]:
    """Each of the keys, and the sum of its values."""
    starts = runs(ascending)
    return ascending[starts], np.add.reduceat(values, starts)


def tallied(keys: Numbers, bound: int) -> tuple[Numbers, Numbers]:
    """The distinct keys in order, and how often each comes. All are from zero to below `bound`."""
    if bound <= _DENSE * len(keys):
        times = np.bincount(keys)
        found = times.nonzero()[0]
        return found, times[found]
    ascending = np.sort(keys.astype(np.int32) if bound < 1 << 31 else keys)
    starts = runs(ascending)
    return ascending[starts], np.diff(starts, append=len(keys))


def distinct_numbers(parts: Sequence[Numbers]) -> Numbers:
    """In order. For short arrays it is several times as quick as `np.unique`."""
    numbers = np.concatenate([*parts, ()], dtype=np.intp, casting="unsafe")
    numbers.sort()
    return numbers[runs(numbers)]


def ranges(starts: Numbers, sizes: Numbers) -> Numbers:
    """So many numbers from each start, end to end."""
    shifts: Numbers = (starts + sizes - sizes.cumsum()).repeat(sizes)
    return shifts + np.arange(len(shifts))


def sorted_by(keys: Numbers, rows: Numbers | None = None) -> tuple[Numbers, Numbers]:
    """The keys in order, and their rows, which ascend where keys are equal. No key is negative.

    Sorting the two as one number is several times as quick as a stable `argsort`.
    """
    rows = np.arange(len(keys)) if rows is None else rows
    bits = int(rows.max(initial=0)).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        order = np.lexsort((rows, keys))
        return keys[order], rows[order]
    packed = np.left_shift(keys, bits, dtype=np.int64)
    packed |= rows
    packed.sort()
    return packed >> bits, (packed & (1 << bits) - 1).astype(rows.dtype, copy=False)


def grouped(columns: Sequence[Numbers], size: int) -> Numbers:
    """A number for each row, the same for rows that agree in all these columns."""
    groups: Numbers = np.zeros(size, dtype=np.int64)
    for column in columns:
        if most := int(column.max(initial=0)):
            groups = _ranks(groups * (most + 1) + column)
    return groups


def _ranks(keys: Numbers) -> Numbers:
    """For each key, how many distinct ones are less."""
    if (most := int(keys.max())) <= _DENSE * len(keys):
        is_used = np.zeros(most + 1, dtype=bool)
        is_used[keys] = True
        used_up_to: Numbers = is_used.cumsum()
        return used_up_to.take(keys) - 1
    ascending, rows = sorted_by(keys)
    ranks = np.zeros_like(keys)
    ranks[rows[1:]] = (ascending[1:] != ascending[:-1]).cumsum()
    return ranks
