"""Sorting and grouping arrays of whole numbers, in the ways that counting needs."""

from collections.abc import Sequence
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

type Numbers = NDArray[np.signedinteger[Any]]

_DENSE: Final = 4
"""With at most so many possible keys to a row, a table of them all is quicker than a sort."""
_LARGEST: Final = 1 << 62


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


def tallied(keys: Numbers, times: Numbers, bound: int) -> tuple[Numbers, Numbers]:
    """The distinct keys in order, with the sums of their times. Keys are below `bound`."""
    if bound <= _DENSE * len(keys):
        totals = np.bincount(keys, times)
        found = totals.nonzero()[0]
        return found, totals[found].astype(np.int64)
    return summed(*sorted_by(keys, times))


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
    width = int(keys.max(initial=0)).bit_length() + bits
    if width > 63:
        order = np.lexsort((rows, keys))
        return keys[order], rows[order]
    packed: Numbers = keys.astype(np.int64 if width > 31 else np.int32)
    packed <<= bits
    packed |= rows
    packed.sort()
    rows = (packed & (1 << bits) - 1).astype(rows.dtype, copy=False)
    return np.right_shift(packed, bits, dtype=np.int64), rows


def grouped(columns: Sequence[Numbers], size: int) -> Numbers:
    """A number for each row, the same for rows that agree in all these columns."""
    groups: Numbers = np.zeros(size, dtype=np.int64)
    bound = 1
    for column in columns:
        if (span := int(column.max(initial=0)) + 1) > 1:
            if bound * span * size >= _LARGEST:
                groups = _ranks(groups)
                bound = int(groups.max()) + 1
            groups, bound = groups * span + column, bound * span
    return _ranks(groups) if bound > 1 else groups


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
