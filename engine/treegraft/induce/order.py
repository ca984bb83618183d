"""Ordering the candidates (Lavoie et al. 2001, section 4.3)."""

from collections.abc import Iterable

from treegraft.induce.candidates import Candidate
from treegraft.induce.judgements import COPY, DICTIONARY


def in_order(candidates: Iterable[Candidate]) -> list[Candidate]:
    """By -2 log λ, and then the more general first. The text makes the order total.

    The ratio cannot see a rule whose target pattern is in every pair: one that copies an attribute,
    or that drops a word which is never translated. Those come first, the commonest foremost, or
    narrower rules would have taken their work.

    A rule that only says what a word lacks comes last. It has nothing to undo before the general
    rule is in force, and so it would be rejected.
    """
    return sorted(candidates, key=_place)


def _place(candidate: Candidate) -> tuple[bool, int, float, int, str, str]:
    counts = candidate.counts
    always_drops = (
        bool(candidate.effects.deleted) and counts.c2 == counts.n and counts.c12 == counts.c1
    )
    unseen = counts.c12 if candidate.constraint == COPY or always_drops else 0
    texts = candidate.source.text, candidate.target.text
    return (
        _only_undoes(candidate),
        -unseen,
        -candidate.log_likelihood,
        candidate.specificity,
        *texts,
    )


def _only_undoes(candidate: Candidate) -> bool:
    effects = candidate.effects
    is_exception = effects.only_sets and candidate.constraint != DICTIONARY
    return is_exception and all(value is None for _, _, value in effects.settings)
