"""Choosing the source features that bear on a decision, before any are combined."""

from collections.abc import Container, Iterable, Mapping
from typing import Final

import numpy as np

from treegraft.arrays import Numbers, grouped, tallied
from treegraft.folded import DET
from treegraft.induce.generate.feature_system import ROLE, VERB_FORM
from treegraft.induce.generate.features import Column
from treegraft.names import CASE
from treegraft.transfer.effects import RELATION
from treegraft_grammar.model import LEXEME, PHRASE_CASE, TRANSLATION_CLASS

_ALWAYS: Final = (LEXEME, RELATION, TRANSLATION_CLASS)
MOST: Final = 5
"""Besides those and the features being decided. The rest would give accidents, and slowly."""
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
    kept = {column for column in features if column.name in _ALWAYS or column in decided}
    if len(features) - len(kept) <= 1:
        return list(features)
    classes = [values for column, values in features.items() if column.name == TRANSLATION_CLASS]
    known = grouped([groups, *classes[-1:]], len(groups))
    alike = _Alike(known, outcomes)
    savings = {c: alike.saving(values) for c, values in features.items() if c not in kept}
    telling = sorted((c for c in savings if savings[c] > 0), key=savings.__getitem__, reverse=True)
    return [column for column in features if column in kept or column in telling[:MOST]]


class _Alike:
    """The sites, in sets that have one group and one outcome."""

    def __init__(self, groups: Numbers, outcomes: Numbers):
        self._sets = grouped([groups, outcomes], len(groups))
        sizes = np.bincount(self._sets)
        self._groups = np.zeros_like(sizes)
        self._groups[self._sets] = groups
        self._shares = sizes / np.bincount(groups).take(self._groups)
        """Of each set in its group."""

    def saving(self, feature: Numbers) -> float:
        """The -2 log λ of those values of a feature that pay for their parameters.

        A rule asks for one value, so one may be worth asking for where forty others say nothing.
        """
        span = len(self._groups)
        keys = feature * np.int64(span) + self._sets
        bound = (int(feature.max()) + 1) * span
        found, seen = tallied(keys, np.ones(len(keys), dtype=np.int32), bound)
        values, sets = np.divmod(found, span)
        parts = grouped([values, self._groups.take(sets)], len(seen))
        shares = seen / np.bincount(parts, seen).take(parts)
        saved = 2 * seen * np.log(shares / self._shares.take(sets)) - _PER_PARAMETER
        return float(np.bincount(values, saved).clip(min=0).sum())
