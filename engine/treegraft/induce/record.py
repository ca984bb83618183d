"""What one run of the filter found, sentence by sentence, for the next run to reuse.

A candidate's gain in a sentence depends on that sentence and on the rules in force there. So
after a pin or a ban, the record stays true of every sentence that no changed rule has reached.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from treegraft.corpus import Treebank
from treegraft.errors import InputError
from treegraft.induce.board import Change, Plane
from treegraft.induce.candidates import Numbers
from treegraft.induce.store import Arrays, opened
from treegraft.transfer.matcher import Matcher
from treegraft.transfer.strength import INVINCIBLE, NOTHING, ORDER_MASK
from treegraft_grammar.parser import parse_pattern


class Key(NamedTuple):
    """All that a rule's effects depend on, apart from its order."""

    source: str
    target: str
    manner: str
    is_given: bool
    """In force from the start, with no trial."""


@dataclass(slots=True)
class Step:
    """One candidate's turn."""

    gains: Numbers | None = None
    """Two rows: the pairs that it changes, and its gains. None where the board gives them."""
    accepted_at: float | None = None
    """Its weight, if it was accepted."""
    changes: Sequence[Change] = ()
    done_by: dict[int, list[int]] = field(default_factory=dict)
    """By the pair of an example, the orders of the rules that do its work there."""


@dataclass(slots=True)
class Record:
    errors: Numbers
    """Those of each pair, before any candidate."""
    opening: list[Change] = field(default_factory=list)
    steps: dict[int, Step] = field(default_factory=dict)
    """By order."""
    values: Sequence[str | None] = ()
    """What the board's codes stand for."""

    def stored(self, keys: Mapping[int, Key]) -> bytes:
        arrays = Arrays()

        def listed(changes: Sequence[Change]) -> list[Any]:
            return [(*plane, arrays.number(at), arrays.number(to)) for plane, at, to in changes]

        steps = [
            (
                order,
                None if step.gains is None else arrays.number(step.gains),
                step.accepted_at,
                listed(step.changes),
                list(step.done_by.items()),
            )
            for order, step in self.steps.items()
        ]
        opening = arrays.number(self.errors), listed(self.opening)
        return arrays.with_document([list(keys.items()), *opening, steps, self.values])


class Past:
    """An earlier run's record, with its rules numbered as they are now."""

    def __init__(self, data: bytes, keys: Mapping[int, Key]):
        (then, errors, opening, steps, values), arrays = opened(data)

        def changes(listed: list[Any]) -> list[Change]:
            return [Change(Plane(*plane), arrays[at], arrays[to]) for *plane, at, to in listed]

        old = {order: Key(*key) for order, key in then}
        now = {key: order for order, key in keys.items()}
        self.orders = {order: now[key] for order, key in old.items() if key in now}
        self._shifts = np.zeros(max(old, default=0) + 1, dtype=np.int64)
        self._shifts[list(self.orders)] = [was - order for was, order in self.orders.items()]
        self.record = Record(arrays[errors], changes(opening), values=values)
        known = set(old.values())
        self._changed = [key for key in now if key.is_given and key not in known]
        self._changed += [key for key in known if key.is_given and key not in now]
        for order, gains, weight, changed, done_by in steps:
            if order in self.orders:
                gained = None if gains is None else arrays[gains]
                step = Step(gained, weight, changes(changed), dict(done_by))
                self.record.steps[self.orders[order]] = step
            elif weight is not None:
                self._changed.append(old[order])
        in_turn = [self.orders[order] for order in sorted(self.orders)]
        self.is_usable = len(now) == len(keys) and all(a < b for a, b in pairwise(in_turn))
        """Order settles ties, so rules that are repeated or have changed places spoil it all."""

    def reached(self, treebank: Treebank) -> Iterator[int]:
        """The sentences in which a rule that has come or gone may match."""
        for source in {key.source for key in self._changed}:
            try:
                yield from treebank.trees_with(Matcher(parse_pattern(source)))
            except (InputError, ValueError):
                yield from range(len(treebank.trees))

    def renumbered(self, change: Change, kept: np.ndarray[Any, Any]) -> Change:
        plane, nodes, values = change.plane, change.nodes[kept], change.values[kept]
        if plane.holds_strengths:
            ruled = np.flatnonzero((values != NOTHING) & (values != INVINCIBLE))
            values[ruled] += self._shifts[ORDER_MASK - (values[ruled] & ORDER_MASK)]
        return Change(plane, nodes, values)
