"""The features of the subtree pairs that one constraint selects, as arrays."""

from collections.abc import Sequence
from itertools import pairwise, starmap

import numpy as np

from treegraft.arrays import Numbers, runs, sorted_by
from treegraft.induce.generate.features import Column
from treegraft.induce.table import NONE, Table
from treegraft_grammar.model import LEXEME


class Columns(dict[Column, Numbers]):
    """The features of a pattern's matches, with an inverted index on each that is asked about."""

    def __init__(self, table: Table, nodes: Numbers):
        self._table, self._nodes = table, nodes
        self._indexes: dict[Column, tuple[dict[int, slice], Numbers]] = {}

    def __missing__(self, column: Column) -> Numbers:
        self[column] = self._table.columns[column.name].take(self._nodes[column.place])
        return self[column]

    def having(self, named: Sequence[tuple[Column, int]]) -> Numbers:
        """The rows that have these codes."""
        if not named:
            return np.arange(self._nodes.shape[1])
        (first, code), *others = sorted(
            named, key=lambda item: (item[1] == NONE, item[0].name != LEXEME)
        )
        if first not in self._indexes:
            codes, rows = sorted_by(self[first], np.arange(len(self[first]), dtype=np.int32))
            starts = runs(codes)
            spans = starmap(slice, pairwise([*starts.tolist(), len(codes)]))
            self._indexes[first] = dict(zip(codes[starts].tolist(), spans, strict=True)), rows
        places, rows = self._indexes[first]
        rows = rows[places.get(code, slice(0))]
        for column, code in others:
            rows = rows[self[column].take(rows) == code]
        return rows
