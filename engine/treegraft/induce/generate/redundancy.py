"""Leaving out candidates that predict nothing which wider ones with the same effect do not."""

from collections.abc import Hashable, Sequence
from math import log
from typing import Protocol

import numpy as np

from treegraft.arrays import Numbers
from treegraft.induce.counts import confidence


class Prediction(Protocol):
    """A candidate, as far as its redundancy goes."""

    @property
    def effect(self) -> Hashable:
        """Equal for candidates that do the same thing."""

    @property
    def agreeing(self) -> int: ...

    @property
    def conditions(self) -> int: ...

    def places(self) -> Numbers:
        """Where it matches, in numbers that all with its effect share."""


def informative[P: Prediction](candidates: Sequence[P], min_evidence: float) -> list[P]:
    rivals: dict[Hashable, list[P]] = {}
    for candidate in candidates:
        rivals.setdefault(candidate.effect, []).append(candidate)
    kept = set()
    for group in rivals.values():
        placed = [(candidate, candidate.places()) for candidate in group]
        placed.sort(key=lambda each: (each[0].conditions, -each[0].agreeing, len(each[1])))
        predicted = np.zeros(max(int(at.max()) for _, at in placed) + 1)
        for candidate, at in placed:
            before = predicted.take(at)
            if _surprise(candidate.agreeing, len(at), before.sum()) >= min_evidence:
                predicted[at] = np.maximum(before, confidence(candidate.agreeing, len(at)))
                kept.add(candidate)
    return [candidate for candidate in candidates if candidate in kept]


def _surprise(seen: int, matches: int, expected: float) -> float:
    """-2 log λ for the times that a candidate is borne out, against the number expected."""
    if seen <= expected:
        return 0.0
    if not expected:
        return float("inf")
    others = matches - seen
    failing = others * log(others / (matches - expected)) if others else 0.0
    return 2 * (seen * log(seen / expected) + failing)
