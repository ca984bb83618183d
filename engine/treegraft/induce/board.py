"""Who holds each decision in the whole corpus, in arrays.

Most candidates set one attribute, and their gain is read off here without a visit to any
sentence. For the others, the board rules out the matches that cannot win.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Final, NamedTuple

import numpy as np

from treegraft.corpus import AlignedCorpus
from treegraft.induce.candidates import Numbers
from treegraft.induce.drafts import Draft
from treegraft.induce.objective import EXTRA, MISSING
from treegraft.induce.table import NONE, Table
from treegraft.transfer.arrangement import TOP
from treegraft.transfer.effects import RELATION, Effects, Part
from treegraft.transfer.rulebook import Fallback
from treegraft.transfer.strength import COVERING, INVINCIBLE, NOTHING
from treegraft.transfer.target import relation_choice, relation_of


class Plane(NamedTuple):
    """One array, with a cell for each source node."""

    holds_strengths: bool
    """Those that a rule must exceed to take a decision. Other planes hold codes."""
    kind: str
    name: str = ""


class Change(NamedTuple):
    plane: Plane
    nodes: Numbers
    values: Numbers


_ONE_WORD: Final = Plane(True, "covering")
_GOVERNOR: Final = Plane(True, "governor")
_GONE: Final = Plane(False, "deleted")
_WANTED_RELATION: Final = Plane(False, "wanted", RELATION)


@cache
def _bar(name: str) -> Plane:
    return Plane(True, "feature", name)


@cache
def _value(name: str) -> Plane:
    return Plane(False, "feature", name)


@cache
def _insertion(relation: str) -> Plane:
    return Plane(True, "insertion", relation)


class Board:
    """What is posted from drafts takes effect at `commit`."""

    def __init__(self, corpus: AlignedCorpus, values: Sequence[str | None] = ()):
        """`values` are those of an earlier board, whose changes this one is to understand."""
        self._offsets = corpus.source.offsets
        self._size = len(corpus.source.nodes)
        self._table = Table(corpus.target)
        for value in values:
            self._table.code(value)
        self.values = self._table.values
        self._partner = np.array(corpus.counterparts, dtype=np.int64)
        self._planes: dict[Plane, Numbers] = {}
        self._wanted: dict[str, Numbers] = {RELATION: self._cells(_WANTED_RELATION)}
        self._pending: dict[Plane, dict[int, int]] = defaultdict(dict)
        self._covered: dict[int, tuple[str, ...]] = {}
        """By node, the features that its cover decides, which go when the cover changes."""
        self._posted: dict[int, list[tuple[Plane, int]]] = {}

    def _cells(self, plane: Plane) -> Numbers:
        if plane not in self._planes:
            empty, kind = (NOTHING, np.int64) if plane.holds_strengths else (NONE, np.int32)
            self._planes[plane] = np.full(self._size, empty, dtype=kind)
        return self._planes[plane]

    def _reference(self, name: str) -> Numbers:
        if name not in self._wanted:
            linked = self._partner >= 0
            self._wanted[name] = np.where(linked, self._table.column(name)[self._partner], NONE)
        return self._wanted[name]

    def commit(self) -> list[Change]:
        changes = []
        for plane, posted in self._pending.items():
            cells = self._cells(plane)
            nodes = np.fromiter(posted, np.int32, len(posted))
            values = np.fromiter(posted.values(), cells.dtype, len(posted))
            if (differs := cells[nodes] != values).any():
                changes.append(self.replay(Change(plane, nodes[differs], values[differs])))
        self.discard()
        return changes

    def discard(self) -> None:
        self._pending.clear()

    def replay(self, change: Change) -> Change:
        self._cells(change.plane)[change.nodes] = change.values
        return change

    def post(self, number: int, draft: Draft) -> None:
        self.post_words(number, draft, range(len(draft.source)))
        self.post_options(number, draft, range(len(draft.source)))
        self.post_shape(number, draft)

    def post_words(self, number: int, draft: Draft, nodes: Iterable[int]) -> None:
        """Bring the features of some words of a sentence up to date."""
        pending, code = self._pending, self._table.code
        for node in nodes:
            at, covered = self._offsets[number] + node, []
            pending[_GONE][at] = node in draft.arrangement.deleted
            for name in self._covered.pop(at, ()):
                pending[_bar(name)][at], pending[_value(name)][at] = NOTHING, NONE
            for name, (application, value) in draft.choices(node).items():
                if name != RELATION:
                    pending[_bar(name)][at] = application.strength
                    pending[_value(name)][at] = code(value)
                    if application.effects.consumed:
                        covered.append(name)
            if covered:
                self._covered[at] = tuple(covered)

    def post_options(self, number: int, draft: Draft, nodes: Iterable[int]) -> None:
        for node in nodes:
            best = draft.best_for_word(node)
            if best.fallback is Fallback.NONE:
                self._pending[_ONE_WORD][self._offsets[number] + node] = best.strength

    def post_shape(self, number: int, draft: Draft) -> None:
        start, end = self._offsets[number : number + 2]
        arrangement, size, code = draft.arrangement, end - start, self._table.code
        bars, values, wanted = [INVINCIBLE] * size, [NONE] * size, [NONE] * size
        placements, pending = arrangement.placements(), self._pending
        partners = draft.reference.partners(arrangement, placements)
        for placement in placements:
            word, governor, label = placement
            if size <= label < 2 * size and governor != TOP and word in partners:
                choice = relation_choice(arrangement, draft.relations, label)
                relation = relation_of(draft.source, arrangement, draft.relations, placement)
                bars[label - size] = choice[0].strength if choice else NOTHING
                values[label - size] = code(relation)
                wanted[label - size] = code(draft.reference.tree.nodes[partners[word]].relation)
        planes = _bar(RELATION), _value(RELATION), _WANTED_RELATION
        for plane, cells in zip(planes, (bars, values, wanted), strict=True):
            pending[plane].update(enumerate(cells, start))
        for plane, node in self._posted.get(number, ()):
            pending[plane][node] = NOTHING
        posted = self._posted[number] = []
        for held, application in arrangement.holders.items():
            if isinstance(held, tuple):
                plane, node = _insertion(held[1]), start + held[0]
            elif held >= size:
                plane, node = _GOVERNOR, start + held - size
            else:
                continue
            posted.append((plane, node))
            pending[plane][node] = application.strength

    # A setting is given with its nodes, distinct and in order.

    def reach(self, nodes: Numbers, name: str, strength: int) -> Numbers:
        """The nodes where a setting wins or may yet."""
        bars = self._cells(_bar(name))[nodes]
        # A cover can change, and so can the move that names a relation. Other holders stay.
        return nodes if name == RELATION else nodes[(bars < strength) | (bars >= COVERING)]

    def post_setting(
        self, nodes: Numbers, name: str, value: str | None, strength: int
    ) -> tuple[Numbers, Numbers]:
        """Take a setting in at once. Give its `reach`, and its gains there."""
        nodes, bar = self.reach(nodes, name, strength), self._cells(_bar(name))
        gains = np.zeros(len(nodes), dtype=np.int64)
        changed, gained = self.setting_gains(nodes, name, value, strength)
        gains[np.searchsorted(nodes, changed)] = gained
        won = nodes[bar[nodes] < strength]
        bar[won] = strength
        self._cells(_value(name))[won] = self._table.code(value)
        return nodes, gains

    def setting_gains(
        self, nodes: Numbers, name: str, value: str | None, strength: int
    ) -> tuple[Numbers, Numbers]:
        """The nodes at which a setting would change the value, and the gain at each."""
        code, values = self._table.code(value), self._cells(_value(name))
        nodes = nodes[values[nodes] != code]
        changes = self._cells(_bar(name))[nodes] < strength
        if name != RELATION:
            changes &= self._cells(_GONE)[nodes] == 0
        nodes = nodes[changes]
        wanted = self._reference(name)[nodes]
        mended = (values[nodes] != wanted).astype(np.int64) - (code != wanted)
        return nodes, np.where(wanted == NONE, EXTRA, MISSING) * mended

    def holders(self, nodes: Numbers, name: str) -> Numbers:
        """The strength that a setting is up against at each node."""
        return self._cells(_bar(name))[nodes]

    def contenders(self, effects: Effects, nodes: Numbers, strength: int) -> Numbers | None:
        """Which matches, given as a row of nodes for each place, could win; None for all."""
        if len(effects.consumed) == 1:
            return np.flatnonzero(self._cells(_ONE_WORD)[nodes[effects.anchor]] < strength)
        if effects.consumed or effects.settings or len(effects.grafts) != 1:
            return None
        graft = effects.grafts[0]
        keys = [(_GOVERNOR, place) for part, place in graft.moved if part is Part.ARC]
        if graft.insertion and isinstance(graft.insertion[1], str):
            keys.append((_insertion(graft.insertion[1]), graft.insertion[0]))
        unbeaten = np.ones(nodes.shape[1], dtype=bool)
        for plane, place in keys:
            unbeaten &= self._cells(plane)[nodes[place]] < strength
        return np.flatnonzero(unbeaten)
