"""The features of every word in the corpus, in arrays: which rule decides each, and its errors.

Rules that only set features, and plain translations of single words, are entered straight from
their matches. What the other rules decide comes from `shapes.py`. The strongest rule wins.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import Final, NamedTuple

import numpy as np

from treegraft.arrays import Numbers, distinct_numbers
from treegraft.corpus import AlignedCorpus
from treegraft.folded import ADP
from treegraft.induce.objective import CALQUE, MISSING, extra_cost, left_to_realiser, missing_cost
from treegraft.induce.table import NONE, Table
from treegraft.transfer.effects import RELATION
from treegraft.transfer.strength import COVERING
from treegraft_grammar.model import LEXEME

UNHELD: Final = 0
"""In place of a strength, where no rule decides."""
_ANY: Final = -1
"""In place of the reference's value, where the realiser settles it."""
_FEW_CODES: Final = (1 << 15) - 1


class Layer(IntEnum):
    """A kind of column: the strengths of some rules, or the codes of the values that they gave."""

    DELETED = 0
    SETTER = 1
    SET = 2
    TRANSLATOR = 3
    """Negative for a rule that had to be loosened."""
    TRANSLATED = 4
    """One more than the code, since a translation need not mention a feature at all."""
    CLAIMANT = 5
    CLAIMED = 6
    MOVER = 7
    MOVED = 8
    TAKEN = 9
    """A shape's rule consumes the word, so its plain translation is not used."""
    WANTED = 10
    """The reference's value. Which relation an arc should have depends on the shape."""


STRENGTHS: Final = Layer.SETTER, Layer.TRANSLATOR, Layer.CLAIMANT, Layer.MOVER
"""The layers that hold strengths."""


class Update(NamedTuple):
    """New values for some cells of one plane, which is an array with a cell for each word."""

    layer: Layer
    name: str
    """The feature, or nothing."""
    nodes: Numbers
    values: Numbers


class Contest(NamedTuple):
    """The nodes whose value a setting could change, its gain at each, and the holder's strength."""

    nodes: Numbers
    gains: Numbers
    holders: Numbers


class WeighedUpdates(NamedTuple):
    """Changes that have been weighed, and not made yet."""

    changes: Sequence[Update]
    nodes: Numbers
    gains: Numbers
    word_errors: Numbers


class FeatureTable:
    """For each source word and feature: the value that it gets, and the one that it should."""

    def __init__(self, corpus: AlignedCorpus, values: Sequence[str | None] = ()):
        """`values` are those of an earlier table, whose codes this one is to keep."""
        self._target = table = Table(corpus.target)
        self.code, self.codes, self.values = table.code, table.codes, table.values
        for value in values:
            table.code(value)
        free: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for number, node in enumerate(corpus.target.nodes):
            free[left_to_realiser(node)].append(number)
        for names, numbers in free.items():
            for name in names:
                table.column(name)[numbers] = _ANY
        nodes = corpus.source.nodes
        self._size = len(nodes)
        self._partner = np.array(corpus.counterparts, dtype=np.intp)
        self._calques = CALQUE * np.array([ADP in node.attributes for node in nodes], dtype=np.int8)
        self._planes: dict[tuple[Layer, str], Numbers] = {}
        self._translated: dict[str, Numbers] = {}
        self._code_type: type[np.int16 | np.int32] = np.int16
        words = {LEXEME: [table.code(node.lexeme) for node in nodes]}
        words[RELATION] = [table.code(node.relation) for node in nodes]
        self._make_room()
        for name, codes in words.items():
            self.cells(Layer.SET, name)[:] = codes
        self.source_relations = np.array(words[RELATION], dtype=np.int32)
        linked = self._partner >= 0
        sizes = sum(
            (table.columns[name] > NONE) * missing_cost(name)
            for name in table.names
            if name != RELATION
        )
        self._errors_if_deleted = np.zeros(self._size, dtype=np.int64)
        self._errors_if_deleted[linked] = np.take(sizes, self._partner[linked])
        lexemes = self._feature_errors(LEXEME, np.arange(self._size))
        self._word_errors = self._errors_if_deleted - MISSING * linked + lexemes
        """In the lexeme and the attributes of each word, unless it is deleted."""

    def cells(self, layer: Layer, name: str = "") -> Numbers:
        if (plane := self._planes.get((layer, name))) is None:
            plane = np.zeros(self._size, dtype=np.int64 if layer in STRENGTHS else self._code_type)
            self._planes[layer, name] = plane
            if layer is Layer.TRANSLATED:
                self._translated[name] = plane
            elif layer is Layer.WANTED and name != RELATION:
                linked = self._partner >= 0
                plane[linked] = self._target.column(name)[self._partner[linked]]
        return plane

    def _make_room(self) -> None:
        """Codes take two bytes each, until there are too many of them for that."""
        if self._code_type is np.int16 and len(self.values) >= _FEW_CODES:
            self._code_type = np.int32
            for (layer, name), plane in self._planes.items():
                if layer not in STRENGTHS:
                    self._planes[layer, name] = plane.astype(np.int32)
            self._translated = {n: self._planes[Layer.TRANSLATED, n] for n in self._translated}

    def errors(self) -> int:
        """All but those that the shapes count: in governors, in new words and in missing ones."""
        everywhere = np.arange(self._size)
        return int(self._errors(everywhere, self._word_errors, relations=True).sum())

    def held(self, name: str, nodes: Numbers, *, moves: bool = True) -> tuple[Numbers, Numbers]:
        """The strength that decides a feature at each node, and the code of its value."""
        planes = self._planes
        holders = self.cells(Layer.SETTER, name).take(nodes)
        values = self.cells(Layer.SET, name).take(nodes)
        if name in self._translated and np.count_nonzero(
            given := self._translated[name].take(nodes)
        ):
            rivals = np.abs(self.cells(Layer.TRANSLATOR).take(nodes))
            stands = (rivals > holders) & (given > 0) & (self.cells(Layer.TAKEN).take(nodes) == 0)
            holders, values = np.where(stands, rivals, holders), np.where(stands, given - 1, values)
        for strengths, codes in _FROM_SHAPES if moves else _FROM_SHAPES[1:]:
            if (strengths, name) in planes:
                rivals = planes[strengths, name].take(nodes)
                if len(wins := (rivals > holders).nonzero()[0]):
                    values[wins] = self.cells(codes, name).take(nodes.take(wins))
                    holders[wins] = rivals.take(wins)
        return holders, values

    def translation(self, nodes: Numbers, given: dict[str, Numbers]) -> Iterable[Update]:
        """The changes that put these cells in place of an earlier translation's."""
        for name in dict.fromkeys((*self._translated, *given)):
            if name in given:
                yield Update(Layer.TRANSLATED, name, nodes, given[name])
            elif self._is_translated(name, nodes):
                yield Update(Layer.TRANSLATED, name, nodes, np.zeros(len(nodes), dtype=np.int32))

    def _is_translated(self, name: str, nodes: Numbers) -> bool:
        """Whether the plain translation of any of these words gives this feature."""
        return bool(np.count_nonzero(self._translated[name].take(nodes)))

    # One feature, at distinct nodes. Most candidates set a few, and do no more.

    def contest(self, nodes: Numbers, name: str, codes: Numbers) -> Contest:
        holders, values = self.held(name, nodes)
        at = ((values != codes) & (holders < COVERING)).nonzero()[0]
        if not len(at):
            return Contest(at, at, at)
        nodes, codes = nodes.take(at), codes.take(at)
        wanted = self.cells(Layer.WANTED, name).take(nodes)
        is_shown = wanted != NONE if name == RELATION else self.cells(Layer.DELETED)[nodes] == 0
        gains = self._gains(name, nodes, values.take(at), codes, wanted)
        return Contest(nodes, gains * is_shown, holders.take(at))

    def translations(self) -> dict[str, Numbers]:
        """By feature, the column of what the plain translations give."""
        return dict(self._translated)

    # Any changes.

    def weighed(self, changes: Sequence[Update]) -> WeighedUpdates:
        """What the changes would gain at each node. The table stays as it is."""
        self._make_room()
        nodes = distinct_numbers([change.nodes for change in changes])
        earlier = [self.cells(layer, name).take(at) for layer, name, at, _ in changes]
        names = {change.name for change in changes}
        if any(change.layer in _CHOOSE_TRANSLATION for change in changes):
            names.update(name for name in self._translated if self._is_translated(name, nodes))
        relations, word_errors = RELATION in names, self._word_errors.take(nodes)
        names -= {"", RELATION}
        before = self._errors(nodes, word_errors, relations)
        held = {name: self.held(name, nodes)[1] for name in names}
        self._make(changes)
        for name, values in held.items():
            wanted = self.cells(Layer.WANTED, name).take(nodes)
            codes = self.held(name, nodes)[1]
            word_errors = word_errors - self._gains(name, nodes, values, codes, wanted)
        after = self._errors(nodes, word_errors, relations)
        for (layer, name, at, _), values in zip(changes, earlier, strict=True):
            self._planes[layer, name][at] = values
        return WeighedUpdates(changes, nodes, before - after, word_errors)

    def post(self, posting: WeighedUpdates) -> None:
        self._make(posting.changes)
        self._word_errors[posting.nodes] = posting.word_errors

    def _make(self, changes: Sequence[Update]) -> None:
        for layer, name, nodes, values in changes:
            self._planes[layer, name][nodes] = values

    def _feature_errors(self, name: str, nodes: Numbers) -> Numbers:
        wanted = self.cells(Layer.WANTED, name).take(nodes)
        errors: Numbers = (self.held(name, nodes)[1] != wanted) * self._prices(name, nodes, wanted)
        return errors

    def _gains(
        self, name: str, nodes: Numbers, values: Numbers, codes: Numbers, wanted: Numbers
    ) -> Numbers:
        """No code is `_ANY`, so nothing is gained or lost where that is wanted."""
        mended = (wanted == codes).view(np.int8) - (wanted == values).view(np.int8)
        gains: Numbers = self._prices(name, nodes, wanted) * mended
        return gains

    def _prices(self, name: str, nodes: Numbers, wanted: Numbers) -> Numbers:
        """Of an error in this feature at each node."""
        extra = 0 if name == RELATION else extra_cost(name)
        if name == ADP:
            return np.where(wanted, np.int64(missing_cost(name)), extra + self._calques.take(nodes))
        return np.where(wanted, missing_cost(name), extra)

    def _errors(self, nodes: Numbers, word_errors: Numbers, relations: bool) -> Numbers:
        is_deleted = self.cells(Layer.DELETED).take(nodes)
        errors = np.where(is_deleted, self._errors_if_deleted.take(nodes), word_errors)
        return errors + self._feature_errors(RELATION, nodes) if relations else errors


_CHOOSE_TRANSLATION: Final = Layer.TRANSLATOR, Layer.TAKEN
# A shape posts a move's relation only where it beats the claim, so of equals the first holds.
_FROM_SHAPES: Final = (Layer.MOVER, Layer.MOVED), (Layer.CLAIMANT, Layer.CLAIMED)
