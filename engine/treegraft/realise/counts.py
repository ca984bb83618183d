"""Frequency tables as plain dictionaries, which is how the cache holds them."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Final

type Counts = dict[str, int]

FEW: Final = 5
"""Fewer cases than this may agree by chance."""
MANY: Final = 20
"""Fewer cases than this cannot show that something is never done."""
MOSTLY: Final = 0.75
"""The share of a habit that loans, names and irregular words break."""
NEARLY_ALWAYS: Final = 0.9
"""The share of a rule that only slips of annotation break."""
RIVALS: Final = 4
"""How many guesses are kept at each step. More take time, and do not change the winner."""
TRUST: Final = 2.0
"""How many cases a wider context's verdict counts for, beside those of a narrower one."""

_AVOIDED: Final = 0.2
"""Of the expected count. Loans and slips keep it above nothing."""


def tally[T](table: dict[T, Counts], key: T, outcome: str, times: int = 1) -> None:
    if (counts := table.get(key)) is None:
        table[key] = {outcome: times}
    else:
        counts[outcome] = counts.get(outcome, 0) + times


def commonest(counts: Mapping[str, float]) -> str:
    """Ties go by the alphabet, so that the order of a cached table cannot matter."""
    return min(counts, key=lambda outcome: (-counts[outcome], outcome))


def is_avoided(observed: float, expected: float) -> bool:
    """Whether something is so much rarer than chance would make it that the language avoids it."""
    # With half a case added, a few cases prove nothing.
    return observed + 1 / 2 < _AVOIDED * expected


def believed[T](tables: Iterable[Mapping[T, int]]) -> dict[T, float]:
    """The probabilities that counts give, each table smoothed by those before it."""
    belief: dict[T, float] = {}
    rest = 1.0
    # The same cases in a narrower context are no new evidence.
    for counts in reversed([counts for counts, _ in groupby(tables) if counts]):
        rest /= sum(counts.values()) + TRUST
        for outcome, count in counts.items():
            belief[outcome] = belief.get(outcome, 0.0) + rest * count
        rest *= TRUST
    return belief
