"""Error-driven filtering (Lavoie et al. 2001, section 4.4).

One pass over the ordered candidates: each is accepted if it lowers the errors of the training
set under the rules accepted before it. The paper translates the whole corpus for each candidate;
we keep every translation and redo only what the candidate would win, with the same result.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Final

import numpy as np

from treegraft.corpus import AlignedCorpus
from treegraft.induce.board import Board
from treegraft.induce.candidates import Candidate, Numbers
from treegraft.induce.drafts import Draft
from treegraft.induce.objective import Reference
from treegraft.transfer.rulebook import Application, Rulebook
from treegraft.transfer.strength import NOTHING, order_of, probability_of, strength
from treegraft_grammar.model import LEXEME, Variable

_STEP: Final = 0.0001
"""The least difference between two weights as a rule file has them."""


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
        self._offsets = np.array(corpus.source.offsets, dtype=np.int64)
        self._board = Board(corpus)
        self._drafts = [
            Draft(pair.source, Reference(pair.target, links), baseline.applications(pair.source))
            for pair, links in zip(corpus.pairs, corpus.links, strict=True)
        ]
        for number, draft in enumerate(self._drafts):
            self._board.post_words(number, draft, range(len(draft.source)))
            self._board.post_options(number, draft, range(len(draft.source)))
            self._board.post_shape(number, draft)
        self.errors = sum(draft.errors for draft in self._drafts)

    def trial(self, candidate: Candidate, order: int) -> Trial:
        power = _strength(candidate, order)
        if setting := _one_setting(candidate):
            return _summed(self._setting_gains(*setting, power))
        rows = self._contenders(candidate, power)
        gains = {
            number: self._drafts[number].gain(applications)
            for number, applications in _applications(candidate, rows.tolist(), power)
        }
        return _summed(gains)

    def best_weight(self, candidate: Candidate, order: int, margin: int) -> float:
        """Its own weight, unless another would gain more than `margin` over that.

        An exception that holds seven times in ten should beat a general rule that holds nine times
        in ten. So a rule that sets one feature may go just above or below one that it contradicts.
        """
        setting = _one_setting(candidate)
        if setting is None:
            return candidate.weight
        bars, gains = self._board.gains_by_holder(*setting)
        beaten = int(np.searchsorted(bars, _strength(candidate, order)))
        best, best_gain = candidate.weight, (int(gains[beaten - 1]) if beaten else 0) + margin
        weights = [0.0 if bar == NOTHING else probability_of(bar) for bar in bars.tolist()]
        for at, (below, above) in enumerate(pairwise([*weights, 1.0])):
            if gains[at] > best_gain and above - below > 1.5 * _STEP:
                best_gain = int(gains[at])
                best = round(below + _STEP if at >= beaten else above - _STEP, 4)
        return best

    def _contenders(self, candidate: Candidate, power: int) -> Numbers:
        rows = candidate.rows
        found = self._board.contenders(candidate.effects, candidate.sites.nodes[:, rows], power)
        return rows if found is None else rows[found]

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
        power, board = _strength(candidate, order), self._board
        if setting := _one_setting(candidate):
            self._accept_setting(*setting, Application(candidate.effects, (), power))
            return
        rows = self._contenders(candidate, power)
        contested = set(candidate.sites.trees[rows].tolist())
        # A weaker rule for the same word can never win. A move can, if the stronger one lapses.
        covering = bool(candidate.effects.consumed)
        rows = rows if covering else candidate.rows
        for number, applications in _applications(candidate, rows.tolist(), power):
            draft = self._drafts[number]
            if number not in contested:
                draft.accept_losers(applications)
                continue
            self.errors -= draft.errors
            board.post_words(number, draft, draft.accept(applications))
            board.post_shape(number, draft)
            if covering:
                board.post_options(number, draft, [found.anchor for found in applications])
            self.errors += draft.errors

    def _accept_setting(
        self, nodes: Numbers, name: str, value: str | None, application: Application
    ) -> None:
        """One application stands for all the matches: only its strength is ever asked."""
        nodes, gains = self._board.post_setting(nodes, name, value, application.strength)
        trees, choice = self._tree_of[nodes], (application, value)
        places = nodes - self._offsets[trees]
        for number, node, gain in zip(trees.tolist(), places.tolist(), gains.tolist(), strict=True):
            self._drafts[number].accept_setting(node, name, choice, gain)
        self.errors -= int(gains.sum())

    def doing_the_work_of(self, candidate: Candidate) -> list[int]:
        """The orders of the rules that have the candidate's effects at its examples."""
        orders = Counter(
            order_of(other.strength)
            for number, applications in _applications(candidate, candidate.examples, 0)
            for application in applications
            for other in self._drafts[number].doing_the_work_of(application)
        )
        return [order for order, _ in orders.most_common()]

    def near_twins(self, candidate: Candidate) -> list[int]:
        """The orders of the rules that have its main effect at half of its matches, or more."""
        effects = candidate.effects
        main = replace(effects, settings=() if effects.reshapes else effects.settings[:1])
        rows = candidate.rows.tolist()
        orders = Counter(
            order
            for number, applications in _applications(replace(candidate, effects=main), rows, 0)
            for application in applications
            for order in {
                order_of(other.strength)
                for other in self._drafts[number].doing_the_work_of(application)
            }
        )
        return [order for order, times in orders.most_common() if 2 * times >= len(rows)]


def _one_setting(candidate: Candidate) -> tuple[Numbers, str, str | None] | None:
    """The nodes, name and value, for a candidate that sets one feature and does nothing else."""
    effects = candidate.effects
    if effects.only_sets_one:
        place, name, value = effects.settings[0]
        if name != LEXEME and not isinstance(value, Variable):
            return candidate.sites.nodes[place][candidate.rows], name, value
    return None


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
