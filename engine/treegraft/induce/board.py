"""Who holds each decision in the whole corpus, in arrays.

Most candidates set one attribute, and their gain is read off here without a visit to any
sentence. For the others, the board rules out the matches that cannot win.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Final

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

_ONE_WORD: Final = ("covering",)
_GOVERNOR: Final = ("governor",)


class Board:
    def __init__(self, corpus: AlignedCorpus):
        self._offsets = corpus.source.offsets
        self._size = len(corpus.source.nodes)
        self._table = Table(corpus.target)
        self._partner = np.array(corpus.counterparts, dtype=np.int64)
        self._gone = np.zeros(self._size, dtype=bool)
        self._bars: dict[Hashable, Numbers] = {}
        self._values: dict[str, Numbers] = {}
        self._wanted: dict[str, Numbers] = {RELATION: np.zeros(self._size, dtype=np.int64)}
        self._covered: dict[int, list[str]] = {}
        """By node, the features that its cover decides, which go when the cover changes."""
        self._posted: dict[int, list[tuple[Hashable, int]]] = {}

    def _bar(self, key: Hashable) -> Numbers:
        """For each source node, the strength that a rule must exceed to take this decision."""
        if key not in self._bars:
            self._bars[key] = np.full(self._size, NOTHING)
        return self._bars[key]

    def _value(self, name: str) -> Numbers:
        if name not in self._values:
            self._values[name] = np.zeros(self._size, dtype=np.int64)
        return self._values[name]

    def _reference(self, name: str) -> Numbers:
        if name not in self._wanted:
            linked = self._partner >= 0
            self._wanted[name] = np.where(linked, self._table.column(name)[self._partner], NONE)
        return self._wanted[name]

    def post_words(self, number: int, draft: Draft, nodes: Iterable[int]) -> None:
        """Bring the features of some words of a sentence up to date."""
        for node in nodes:
            at, choices = self._offsets[number] + node, draft.choices(node)
            self._gone[at] = node in draft.arrangement.deleted
            for name in self._covered.pop(at, ()):
                self._bars[name][at], self._values[name][at] = NOTHING, NONE
            for name, (application, value) in choices.items():
                if name != RELATION:
                    self._bar(name)[at] = application.strength
                    self._value(name)[at] = self._table.code(value)
                    if application.effects.consumed:
                        self._covered.setdefault(at, []).append(name)

    def post_options(self, number: int, draft: Draft, nodes: Iterable[int]) -> None:
        bar = self._bar(_ONE_WORD)
        for node in nodes:
            best = draft.best_for_word(node)
            if best.fallback is Fallback.NONE:
                bar[self._offsets[number] + node] = best.strength

    def post_setting(
        self, nodes: Numbers, name: str, value: str | None, strength: int
    ) -> tuple[Numbers, Numbers]:
        """Take a setting in. Give the distinct nodes where it wins or may yet, and its gains."""
        nodes, bar = np.unique(nodes), self._bar(name)
        gains = np.zeros(len(nodes), dtype=np.int64)
        changed, gained = self.setting_gains(nodes, name, value, strength)
        gains[np.searchsorted(nodes, changed)] = gained
        wins = bar[nodes] < strength
        # A cover can change, and so can the move that names a relation. Other holders stay.
        kept = wins | (bar[nodes] >= COVERING) | (name == RELATION)
        bar[nodes[wins]] = strength
        self._value(name)[nodes[wins]] = self._table.code(value)
        return nodes[kept], gains[kept]

    def post_shape(self, number: int, draft: Draft) -> None:
        start, end = self._offsets[number : number + 2]
        arrangement, size, code = draft.arrangement, end - start, self._table.code
        bars, values, wanted = [INVINCIBLE] * size, [NONE] * size, [NONE] * size
        partners = draft.reference.partners(arrangement, draft.placements)
        for placement in draft.placements:
            word, governor, label = placement
            if size <= label < 2 * size and governor != TOP and word in partners:
                choice = relation_choice(arrangement, draft.relations, label)
                relation = relation_of(draft.source, arrangement, draft.relations, placement)
                bars[label - size] = choice[0].strength if choice else NOTHING
                values[label - size] = code(relation)
                wanted[label - size] = code(draft.reference.tree.nodes[partners[word]].relation)
        self._bar(RELATION)[start:end] = bars
        self._value(RELATION)[start:end] = values
        self._wanted[RELATION][start:end] = wanted
        for key, node in self._posted.get(number, ()):
            self._bars[key][node] = NOTHING
        posted = self._posted[number] = []
        for held, application in arrangement.holders.items():
            if isinstance(held, tuple):
                posted.append((("insertion", held[1]), start + held[0]))
            elif held >= size:
                posted.append((_GOVERNOR, start + held - size))
            else:
                continue
            self._bar(posted[-1][0])[posted[-1][1]] = application.strength

    def setting_gains(
        self, nodes: Numbers, name: str, value: str | None, strength: int
    ) -> tuple[Numbers, Numbers]:
        """The nodes at which a setting would change the value, and the gain at each."""
        code = self._table.code(value)
        held = self._value(name)[nodes]
        changes = (held != code) & (self._bar(name)[nodes] < strength)
        if name != RELATION:
            changes &= ~self._gone[nodes]
        nodes, held = nodes[changes], held[changes]
        wanted = self._reference(name)[nodes]
        mended = (held != wanted).astype(np.int64) - (code != wanted)
        return nodes, np.where(wanted == NONE, EXTRA, MISSING) * mended

    def gains_by_holder(
        self, nodes: Numbers, name: str, value: str | None
    ) -> tuple[Numbers, Numbers]:
        """The strengths that a setting is up against, weakest first, and its gain above each."""
        nodes, gains = self.setting_gains(np.unique(nodes), name, value, COVERING)
        bars, holder = np.unique(self._bar(name)[nodes], return_inverse=True)
        return bars, np.cumsum(np.bincount(holder, gains).astype(np.int64))

    def contenders(self, effects: Effects, nodes: Numbers, strength: int) -> Numbers | None:
        """Which matches, given as a row of nodes for each place, could win; None for all."""
        if len(effects.consumed) == 1:
            return np.flatnonzero(self._bar(_ONE_WORD)[nodes[effects.anchor]] < strength)
        if effects.consumed or effects.settings or len(effects.grafts) != 1:
            return None
        graft = effects.grafts[0]
        keys: list[tuple[Hashable, int]] = [
            (_GOVERNOR, place) for part, place in graft.moved if part is Part.ARC
        ]
        if graft.insertion:
            keys.append((("insertion", graft.insertion[1]), graft.insertion[0]))
        unbeaten = np.ones(nodes.shape[1], dtype=bool)
        for key, place in keys:
            unbeaten &= self._bar(key)[nodes[place]] < strength
        return np.flatnonzero(unbeaten)
