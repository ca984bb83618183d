"""Choosing the source features that bear on a decision, before any are combined."""

from collections.abc import Container, Iterable, Mapping
from typing import Final

import numpy as np

from treegraft.folded import DET
from treegraft.induce.arrays import Numbers, grouped
from treegraft.induce.generate.feature_system import ROLE, VERB_FORM
from treegraft.induce.generate.features import Column
from treegraft.names import CASE
from treegraft_grammar.model import LEXEME, PHRASE_CASE, TRANSLATION_CLASS

MOST: Final = 5
"""Besides lexemes, the class of a translation, and the features being decided.
 The rest would give accidents, and slowly."""
_PER_PARAMETER: Final = 4.0
"""The -2 log λ that each further value of a feature must bring: twice Akaike's price."""


def kindred(decided: Iterable[Column], origins: Mapping[int, int]) -> set[Column]:
    """The source's counterparts of the target's features. `origins` gives each word's place."""
    found = {Column(origins[at], name) for at, name in decided if at in origins}
    verbs = {at for at, name in found if name in VERB_FORM}
    found |= {Column(at, DET) for at, name in found if name in ROLE}
    found |= {Column(at, PHRASE_CASE) for at, name in found if name == CASE}
    return found | {Column(at, name) for at in verbs for name in VERB_FORM}


def relevant(
    features: Mapping[Column, Numbers],
    groups: Numbers,
    outcomes: Numbers,
    decided: Container[Column],
) -> list[Column]:
    """Those that tell most about the outcome at each site, beyond its group and its class."""
    kept = {
        column
        for column in features
        if column.name in (LEXEME, TRANSLATION_CLASS) or column in decided
    }
    if len(features) - len(kept) <= 1:
        return list(features)
    classes = [values for column, values in features.items() if column.name == TRANSLATION_CLASS]
    known = grouped([groups, *classes[-1:]], len(groups))
    before = _cost(known, outcomes)
    savings = {
        column: before - _cost(grouped([known, values], len(groups)), outcomes)
        for column, values in features.items()
        if column not in kept
    }
    telling = sorted((c for c in savings if savings[c] > 0), key=savings.__getitem__, reverse=True)
    return [column for column in features if column in kept or column in telling[:MOST]]


def _cost(groups: Numbers, outcomes: Numbers) -> float:
    """-2 log L of the outcomes, with a distribution to a group and a price on each parameter."""
    cells, sizes = np.bincount(grouped([groups, outcomes], len(groups))), np.bincount(groups)
    log_l = cells @ np.log(np.maximum(cells, 1)) - sizes @ np.log(np.maximum(sizes, 1))
    return float(-2 * log_l + _PER_PARAMETER * np.count_nonzero(cells))
