"""Leaving out the candidates that only echo wider ones.

Counted once a pair, a rule that matches in nearly every sentence has a -2 log λ near zero and
comes last. By then the filter would have accepted hundreds of accidental narrower rules in its
place: "a word above `Boston` is singular" for "a proper noun is singular". So a candidate is tried
only if it is borne out more often than the wider candidates with the same effect would predict.
"""

from collections.abc import Hashable, Sequence
from math import log

import numpy as np

from treegraft.induce.candidates import Candidate, Numbers


def informative(candidates: Sequence[Candidate], min_evidence: float) -> list[Candidate]:
    kept = set()
    rivals: dict[Hashable, list[Candidate]] = {}
    for candidate in candidates:
        rivals.setdefault(_effect(candidate), []).append(candidate)
    for group in rivals.values():
        group.sort(key=lambda c: (-c.counts.agreeing, c.specificity, -c.weight, c.source.text))
        places = [_places(candidate) for candidate in group]
        predicted = np.zeros(max(int(at.max()) for at in places) + 1)
        for candidate, at in zip(group, places, strict=True):
            before = predicted[at]
            if _surprise(candidate, before.sum()) >= min_evidence:
                predicted[at] = np.maximum(before, candidate.weight)
                kept.add(candidate)
    return [candidate for candidate in candidates if candidate in kept]


def _sets_one_feature(candidate: Candidate) -> bool:
    effects = candidate.effects
    return len(effects.settings) == 1 and not effects.consumed and not effects.reshapes


def _effect(candidate: Candidate) -> Hashable:
    if _sets_one_feature(candidate):
        return candidate.effects.settings[0][1:]
    return candidate.sites, candidate.constraint, candidate.target, candidate.effects.consumed


def _places(candidate: Candidate) -> Numbers:
    """Where it has its effect, in numbers that its rivals share."""
    if _sets_one_feature(candidate):
        nodes: Numbers = candidate.sites.nodes[candidate.effects.settings[0].place]
        return nodes[candidate.rows]
    return candidate.rows


def _surprise(candidate: Candidate, expected: float) -> float:
    """-2 log λ for the times that it is borne out, against the number expected."""
    seen, matches = candidate.counts.agreeing, candidate.counts.matches
    if seen <= expected:
        return 0.0
    if not expected:
        return float("inf")
    others = matches - seen
    failing = others * log(others / (matches - expected)) if others else 0.0
    return 2 * (seen * log(seen / expected) + failing)
