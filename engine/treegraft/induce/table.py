"""A treebank as columns of numbers, one for each feature, so that counting is array work."""

from collections.abc import Sequence
from typing import Final

import numpy as np
from numpy.typing import NDArray

from treegraft.arrays import Numbers
from treegraft.corpus import Treebank
from treegraft.names import CASE, UNMARKED
from treegraft.transfer.effects import RELATION
from treegraft_grammar.model import CLASS, PHRASE_CASE

NONE: Final = 0
"""The code of an absent attribute."""

_USUAL: Final = 0.05
_EVERYWHERE: Final = 0.4
_ON_LAST_WORDS: Final = 0.01
"""Of the marked cases, the share that must be on the last words of names for that to matter."""


class Table:
    """A column for each feature, with a code for the value at each node."""

    def __init__(self, treebank: Treebank, is_source: bool = False):
        self.values: list[str | None] = [None]
        self.codes: dict[str | None, int] = {None: NONE}
        self._size = len(treebank.nodes)
        self.columns: dict[str, Numbers] = {}
        # One of the two is enough, and each rule would come twice with both.
        left_out = CASE if is_source and _inflects_last_words(treebank) else PHRASE_CASE
        for (name, value), nodes in treebank.postings.items():
            if name != left_out:
                self.column(name or RELATION)[nodes] = self.code(value)
        self.columns = {name: _narrowed(column) for name, column in self.columns.items()}
        self._shares: dict[str, NDArray[np.float64]] = {}
        self.names = sorted(self.columns)

    def add(self, name: str, values: Sequence[str | None]) -> None:
        """One more feature, with its value at each node."""
        if any(values):
            self.columns[name] = _narrowed(np.fromiter(map(self.code, values), np.int32))
            self.names = sorted(self.columns)

    def code(self, value: str | None) -> int:
        if value not in self.codes:
            self.codes[value] = len(self.values)
            self.values.append(value)
        return self.codes[value]

    def column(self, name: str) -> Numbers:
        if name not in self.columns:
            self.columns[name] = np.zeros(self._size, dtype=np.int32)
        return self.columns[name]

    def share(self, name: str, nodes: Numbers) -> float:
        """Of the words of the same classes as these, the share that have this attribute."""
        shares = self._class_shares(name).take(self.column(CLASS).take(nodes))
        return float(shares.sum()) / len(nodes)

    def _class_shares(self, name: str) -> NDArray[np.float64]:
        if name not in self._shares:
            classes = self.column(CLASS)
            totals = np.bincount(classes)
            holders = np.bincount(classes[self.columns[name] != NONE], minlength=len(totals))
            self._shares[name] = holders / np.maximum(totals, 1)
        return self._shares[name]

    def usual(self, name: str) -> NDArray[np.bool]:
        """The nodes at which this attribute's absence is news: those whose class often has it.

        One that very many words have may be given to all, so then any word can be the exception.
        """
        if np.count_nonzero(self.columns[name]) >= _EVERYWHERE * self._size:
            return np.ones(self._size, dtype=bool)
        classes = self.column(CLASS)
        totals = np.bincount(classes)
        holders = np.bincount(classes[self.columns[name] != NONE], minlength=len(totals))
        return (holders >= _USUAL * totals).take(classes)


def _narrowed(column: Numbers) -> Numbers:
    return column.astype(np.int16) if column.max() <= np.iinfo(np.int16).max else column


def _inflects_last_words(treebank: Treebank) -> bool:
    """Whether names have their case at the end, as in Turkish and Finnish."""
    marked: dict[str | None, set[int]] = {CASE: set(), PHRASE_CASE: set()}
    for (name, value), nodes in treebank.postings.items():
        if name in marked and value != UNMARKED:
            marked[name].update(nodes)
    return len(marked[PHRASE_CASE] - marked[CASE]) > _ON_LAST_WORDS * len(marked[CASE])
