"""Error-driven filtering (Lavoie et al. 2001, section 4.4).

One pass over the ordered candidates: each is accepted if it lowers the errors of the training
set under the rules accepted before it. The paper translates the whole corpus for each candidate;
we keep every translation and redo only what the candidate would win, with the same result.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from treegraft.corpus import AlignedCorpus
from treegraft.induce.board import Board
from treegraft.induce.candidates import Candidate, Numbers
from treegraft.induce.drafts import Draft
from treegraft.induce.objective import Reference
from treegraft.transfer.decisions import settings_of
from treegraft.transfer.rulebook import Application, Rulebook
from treegraft.transfer.strength import order_of, strength
from treegraft_grammar.model import LEXEME, Variable


@dataclass(slots=True)
class Trial:
    """What a candidate would do to the training set. Pairs are given by their number."""

    gain: int
    better: list[int]
    """The pairs that it improves, the most improved first."""
    worse: list[int]


class Filter:
    """The training set under the rules accepted so far.

    A candidate's `order` is its place among all rules, which settles ties as a file would.
    """

    def __init__(self, corpus: AlignedCorpus, baseline: Rulebook):
        self._tree_of = np.array(corpus.source.tree_of, dtype=np.int64)
        self._board = Board(corpus)
        self._drafts = [
            Draft(pair.source, Reference(pair.target, links), baseline.applications(pair.source))
            for pair, links in zip(corpus.pairs, corpus.links, strict=True)
        ]
        for number, draft in enumerate(self._drafts):
            self._board.post_words(number, draft)
            self._board.post_shape(number, draft)
        self.errors = sum(draft.errors for draft in self._drafts)

    def trial(self, candidate: Candidate, order: int) -> Trial:
        effects, power = candidate.effects, _strength(candidate, order)
        if len(effects.settings) == 1 and not effects.consumed and not effects.reshapes:
            place, name, value = effects.settings[0]
            if name != LEXEME and not isinstance(value, Variable):
                nodes = candidate.sites.nodes[place][candidate.rows]
                return _summed(self._setting_gains(nodes, name, value, power))
        rows = candidate.rows
        contenders = self._board.contenders(effects, candidate.sites.nodes[:, rows], power)
        rows = rows if contenders is None else rows[contenders]
        gains = {
            number: self._drafts[number].gain(applications)
            for number, applications in _applications(candidate, rows.tolist(), power)
        }
        return _summed(gains)

    def _setting_gains(
        self, nodes: Numbers, name: str, value: str | None, power: int
    ) -> dict[int, int]:
        nodes, gains = self._board.setting_gains(nodes, name, value, power)
        by_pair: dict[int, int] = {}
        if len(nodes):
            # A word is decided once, however many of its children the pattern can match.
            nodes, first = np.unique(nodes, return_index=True)
            trees = self._tree_of[nodes]
            starts = np.flatnonzero(np.diff(trees, prepend=-1))
            sums = np.add.reduceat(gains[first], starts)
            by_pair = dict(zip(trees[starts].tolist(), sums.tolist(), strict=True))
        return by_pair

    def accept(self, candidate: Candidate, order: int) -> None:
        power = _strength(candidate, order)
        for number, applications in _applications(candidate, candidate.rows.tolist(), power):
            draft = self._drafts[number]
            self.errors -= draft.errors
            if draft.accept(applications):
                self._board.post_shape(number, draft)
            if candidate.effects.consumed:
                self._board.post_words(number, draft)
            else:
                for node in {n for a in applications for n, _, _ in settings_of(a)}:
                    self._board.post_word(number, draft, node)
            self.errors += draft.errors

    def doing_the_work_of(self, candidate: Candidate) -> list[int]:
        """The orders of the rules that have the candidate's effects at its examples."""
        orders = Counter(
            order_of(other.strength)
            for number, applications in _applications(candidate, candidate.examples, 0)
            for application in applications
            for other in self._drafts[number].doing_the_work_of(application)
        )
        return [order for order, _ in orders.most_common()]


def _strength(candidate: Candidate, order: int) -> int:
    covering = bool(candidate.effects.consumed)
    return strength(False, covering, candidate.weight, candidate.specificity, order)


def _applications(
    candidate: Candidate, rows: Sequence[int], power: int
) -> Iterator[tuple[int, list[Application]]]:
    """The candidate's matches, pair by pair."""
    found, effects = candidate.sites.found, candidate.effects
    current = -1
    group: list[Application] = []
    for row in rows:
        number, (nodes, values) = found[row]
        if number != current:
            if group:
                yield current, group
            current, group = number, []
        group.append(Application(effects, nodes, power, len(group), None, values))
    if group:
        yield current, group


def _summed(gains: dict[int, int]) -> Trial:
    changed = sorted((number for number, gain in gains.items() if gain), key=gains.__getitem__)
    better = [number for number in reversed(changed) if gains[number] > 0]
    return Trial(sum(gains.values()), better, changed[: len(changed) - len(better)])
