"""Frequency tables as plain dictionaries, which is how the cache holds them."""

from collections.abc import Mapping
from typing import TypeAlias

Counts: TypeAlias = dict[str, int]


def tally(table: dict[str, Counts], key: str, outcome: str, times: int = 1) -> None:
    counts = table.setdefault(key, {})
    counts[outcome] = counts.get(outcome, 0) + times


def commonest(counts: Mapping[str, float]) -> str:
    """Ties go by the alphabet, so that the order of a cached table cannot matter."""
    return min(counts, key=lambda outcome: (-counts[outcome], outcome))
