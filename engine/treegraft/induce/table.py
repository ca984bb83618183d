"""A treebank as columns of numbers, one for each feature, so that counting is array work."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Final

import numpy as np

from treegraft.corpus import Treebank
from treegraft.induce.candidates import Numbers
from treegraft.induce.features import Column
from treegraft.transfer.effects import RELATION
from treegraft_grammar.model import CLASS, LEXEME

NONE: Final = 0
"""The code of an absent attribute."""

_USUAL: Final = 0.05
_EVERYWHERE: Final = 0.4


class Table:
    def __init__(self, treebank: Treebank):
        self.values: list[str | None] = [None]
        self.codes: dict[str | None, int] = {None: NONE}
        self._size = len(treebank.nodes)
        self.columns: dict[str, Numbers] = {}
        for (name, value), nodes in treebank.postings.items():
            self.column(name or RELATION)[nodes] = self.code(value)
        self.names = sorted(self.columns)

    def code(self, value: str | None) -> int:
        if value not in self.codes:
            self.codes[value] = len(self.values)
            self.values.append(value)
        return self.codes[value]

    def column(self, name: str) -> Numbers:
        if name not in self.columns:
            self.columns[name] = np.zeros(self._size, dtype=np.int64)
        return self.columns[name]

    def usual(self, name: str) -> np.ndarray[tuple[int], np.dtype[np.bool]]:
        """The nodes at which this attribute's absence is news: those whose class often has it.

        One that very many words have may be given to all, so then any word can be the exception.
        """
        if np.count_nonzero(self.columns[name]) >= _EVERYWHERE * self._size:
            return np.ones(self._size, dtype=bool)
        classes = self.column(CLASS)
        holders = Counter(classes[self.columns[name] != NONE].tolist())
        totals = Counter(classes.tolist())
        usual = [code for code, count in holders.items() if count >= _USUAL * totals[code]]
        return np.isin(classes, usual)


def grouped(columns: Sequence[Numbers], size: int) -> Numbers:
    """A number for each row, the same for rows that agree in all these columns."""
    groups = np.zeros(size, dtype=np.int64)
    for column in columns:
        if most := column.max(initial=NONE):
            groups = np.unique(groups * (most + 1) + column, return_inverse=True)[1]
    return groups


def having(
    columns: Mapping[Column, Numbers], named: Sequence[tuple[Column, int]], size: int
) -> Numbers:
    """The rows that have these codes."""
    if not named:
        return np.arange(size)
    (first, code), *others = sorted(named, key=lambda item: item[0].name != LEXEME)
    rows = np.flatnonzero(columns[first] == code)
    for column, code in others:
        rows = rows[columns[column][rows] == code]
    return rows
