"""The best legitimate pairing of a child-scoring matrix (Meyers et al. 1998, section 3).

Both conditions on a legitimate pairing say that no child is used twice. An entry uses its own row
and column, `*` aside (condition 1), and the children in the Children-Pairing that it stands for
(condition 2). So a pairing is legitimate when its entries use disjoint sets of children.

An entry that scores zero or less adds nothing and is never taken.
"""

from collections.abc import Iterable, Iterator
from typing import Final, NamedTuple

MAX_STEPS: Final = 20_000
"""Past this the exhaustive search settles for its best so far, which is at least the greedy one."""

_ROUNDING: Final = 1e-9


class Entry(NamedTuple):
    """An element of M. A row or a column is the position of a child; None is `*`."""

    row: int | None
    column: int | None
    score: float
    rows: int
    columns: int
    """The source and the target children that it uses, as bits."""


def total(pairing: Iterable[Entry]) -> float:
    return sum([entry.score for entry in pairing])


def greedy(matrix: Iterable[Entry]) -> list[Entry]:
    """Take the largest entry that keeps the pairing legitimate, until there is none."""
    pairing = []
    rows = columns = 0
    for entry in _best_first(matrix):
        if not (entry.rows & rows or entry.columns & columns):
            pairing.append(entry)
            rows |= entry.rows
            columns |= entry.columns
    return pairing


def exhaustive(matrix: Iterable[Entry]) -> tuple[list[Entry], bool]:
    """The best pairing, and whether the search ran to its end.

    The paper sums every pairing. We skip those that cannot beat the best so far: with each entry's
    score spread over the children that it uses, a child is worth at most its largest share.
    """
    entries = _best_first(matrix)
    best = greedy(entries)
    if len(best) == len(entries):
        return best, True
    height = max(entry.rows for entry in entries).bit_length()
    masks = [entry.rows | entry.columns << height for entry in entries]
    worth: dict[int, float] = {}
    for entry, mask in zip(entries, masks, strict=True):
        for child in _bits(mask):
            worth[child] = max(worth.get(child, 0), entry.score / mask.bit_count())
    starting_at: dict[int, list[tuple[Entry, int, float]]] = {child: [] for child in worth}
    for entry, mask in zip(reversed(entries), reversed(masks), strict=True):
        loss = sum([worth[child] for child in _bits(mask)]) - entry.score
        starting_at[mask & -mask].append((entry, mask, loss))

    best_score, steps = total(best), 0
    reached: dict[int, float] = {}
    # The children still to be settled, the most that the pairing can come to, and its entries.
    pending: list[tuple[int, float, tuple[Entry, ...]]] = [(sum(worth), sum(worth.values()), ())]
    while pending and steps < MAX_STEPS:
        free, bound, pairing = pending.pop()
        if bound <= max(best_score, reached.get(free, 0)) + _ROUNDING:
            continue
        reached[free] = bound
        if not free:
            best, best_score = list(pairing), bound
            continue
        child = free & -free
        pending.append((free ^ child, bound - worth[child], pairing))
        for entry, mask, loss in starting_at[child]:
            if mask & free == mask:
                pending.append((free ^ mask, bound - loss, (*pairing, entry)))
        steps += 1 + len(starting_at[child])
    return best, not pending


def _best_first(matrix: Iterable[Entry]) -> list[Entry]:
    """The sort is stable, so of equal entries the earlier in the matrix comes first."""
    return sorted([entry for entry in matrix if entry.score > 0], key=lambda entry: -entry.score)


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield mask & -mask
        mask &= mask - 1
