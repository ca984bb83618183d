"""What an edit leaves of a long list."""

from collections.abc import Callable, Sequence
from itertools import compress, count
from operator import ne


def shared_ends[Item](
    old: Sequence[Item], new: Sequence[Item], differ: Callable[[Item, Item], bool] = ne
) -> tuple[int, int]:
    """How many items the two have in common at the start, and then at the end."""

    def shared(ours: Sequence[Item], theirs: Sequence[Item]) -> int:
        differences = map(differ, ours, theirs, strict=False)
        return next(compress(count(), differences), min(len(ours), len(theirs)))

    head = shared(old, new)
    return head, shared(old[head:][::-1], new[head:][::-1])
