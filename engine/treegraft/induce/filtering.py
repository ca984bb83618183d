"""Error-driven filtering (Lavoie et al. 2001, section 4.4).

One pass over the ordered candidates: each is accepted if it lowers the errors of the training
set under the rules accepted before it. The paper translates the whole corpus for each candidate;
we keep every translation and redo only what the candidate would win, with the same result.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Final, NamedTuple

import numpy as np

from treegraft.corpus import AlignedCorpus
from treegraft.induce.candidates import Candidate, Numbers, runs
from treegraft.induce.record import Past, Step
from treegraft.induce.training_set import TrainingSet
from treegraft.transfer.rulebook import Application, Rulebook
from treegraft.transfer.strength import COVERING, NOTHING, order_of, probability_of, strength
from treegraft_grammar.model import LEXEME, Variable

_STEP: Final = 0.0001
"""The least difference between two weights as a rule file has them."""


@dataclass(slots=True)
class Trial:
    """What a candidate would do to the training set. Pairs are given by their number."""

    gain: int
    better: Numbers
    """The pairs that it improves, the most improved first."""
    worse: Numbers


class _Setting(NamedTuple):
    nodes: Numbers
    name: str
    value: str | None


class _Contest(NamedTuple):
    """The nodes whose value a setting could change, its gain at each, and the holder's strength."""

    setting: _Setting
    nodes: Numbers
    gains: Numbers
    holders: Numbers


class Filter:
    """The training set under the rules accepted so far.

    A candidate's `order` is its place among all rules, which settles ties as a file would. Each
    has a `trial`, and then `accept` or `reject`.
    """

    def __init__(self, corpus: AlignedCorpus, baseline: Rulebook, past: Past | None = None):
        self.pairs = TrainingSet(corpus, baseline, past)
        self._board = self.pairs.board
        self._offsets = np.array(corpus.source.offsets, dtype=np.int64)
        self._steps = self.pairs.record.steps
        self._earlier = past.record.steps if past else {}
        self._orders = past.orders if past else {}
        self._latest: tuple[Candidate, _Contest | None] | None = None
        self.errors = int(self.pairs.record.errors.sum())

    def _contest(self, candidate: Candidate) -> _Contest | None:
        """Worked out once for a candidate's turn."""
        if self._latest is None or self._latest[0] is not candidate:
            self._latest = candidate, None
            if setting := _one_setting(candidate):
                nodes, gains = self._board.setting_gains(*setting, COVERING)
                holders = self._board.holders(nodes, setting.name)
                self._latest = candidate, _Contest(setting, nodes, gains, holders)
        return self._latest[1]

    def trial(self, candidate: Candidate, order: int) -> Trial:
        power, pairs = _strength(candidate, order), self.pairs
        step = self._steps[order] = Step()
        if contest := self._contest(candidate):
            won = (contest.holders < power).nonzero()[0]
            trees = pairs.tree_of[contest.nodes[won]]
            if not len(won):
                return Trial(0, trees, trees)
            starts = runs(trees)
            return _summed(trees[starts], np.add.reduceat(contest.gains[won], starts))
        rows, earlier = self._contenders(candidate, power), self._earlier.get(order)
        if earlier is None:
            pairs.wake(candidate.sites.trees[rows])
        gains = [
            (number, gain)
            for number, applications in _applications(
                candidate, pairs.awake(candidate, rows), power
            )
            if (gain := pairs.drafts[number].gain(applications))
        ]
        found = np.array(gains, dtype=np.int32).reshape(-1, 2).T
        if earlier is not None and earlier.gains is not None:
            found = np.hstack([found, earlier.gains[:, ~pairs.is_awake[earlier.gains[0]]]])
            found = found[:, np.argsort(found[0])]
        step.gains = found
        return _summed(found[0], found[1])

    def best_weight(self, candidate: Candidate, order: int, margin: int) -> float:
        """Its own weight, unless another would gain more than `margin` over that.

        An exception that holds seven times in ten should beat a general rule that holds nine times
        in ten. So a rule that sets one feature may go just above or below one that it contradicts.
        """
        contest = self._contest(candidate)
        if contest is None or not len(contest.nodes):
            return candidate.weight
        best, gained, holders = candidate.weight, contest.gains, contest.holders
        best_gain = int(gained[holders < _strength(candidate, order)].sum()) + margin
        if gained[gained > 0].sum() <= best_gain:
            return best
        # The strengths that it is up against, weakest first, and its gain just above each.
        by_strength = np.argsort(holders)
        starts = runs(holders[by_strength])
        bars = holders[by_strength[starts]]
        gains = np.cumsum(np.add.reduceat(gained[by_strength], starts)).tolist()
        if max(gains, default=best_gain) <= best_gain:
            return best
        beaten = int(np.searchsorted(bars, _strength(candidate, order)))
        weights = [0.0 if bar == NOTHING else probability_of(bar) for bar in bars.tolist()]
        for at, (below, above) in enumerate(pairwise([*weights, 1.0])):
            if gains[at] > best_gain and above - below > 1.5 * _STEP:
                best_gain = gains[at]
                best = round(below + _STEP if at >= beaten else above - _STEP, 4)
        return best

    def _contenders(self, candidate: Candidate, power: int) -> Numbers:
        rows = candidate.rows
        found = self._board.contenders(candidate.effects, candidate.sites.nodes[:, rows], power)
        return rows if found is None else rows[found]

    def _settle(self, candidate: Candidate, order: int, weight: float | None) -> Step:
        """Where the verdict is not the earlier run's, that run's record ends. Give its step."""
        earlier = self._earlier.get(order) or Step()
        self._steps[order].accepted_at = weight
        if earlier.accepted_at != weight and not self.pairs.all_awake:
            heavier = replace(candidate, weight=max(weight or 0, earlier.accepted_at or 0))
            power = _strength(heavier, order)
            if contest := self._contest(candidate):
                nodes = self._board.reach(contest.setting.nodes, contest.setting.name, power)
                self.pairs.wake(self.pairs.tree_of[nodes])
            else:
                covering = candidate.effects.consumed
                rows = self._contenders(candidate, power) if covering else candidate.rows
                self.pairs.wake(candidate.sites.trees[rows])
        return earlier

    def reject(self, candidate: Candidate, order: int) -> None:
        self._settle(candidate, order, None)

    def accept(self, candidate: Candidate, order: int, trial: Trial) -> None:
        earlier, power = (
            self._settle(candidate, order, candidate.weight),
            _strength(candidate, order),
        )
        self.errors -= trial.gain
        if contest := self._contest(candidate):
            self._accept_setting(*contest.setting, Application(candidate.effects, (), power))
        else:
            self._accept_in_drafts(candidate, power)
            self._steps[order].changes = self._board.commit() + self.pairs.replay(earlier.changes)
        self.pairs.add(candidate, order)
        self._latest = None

    def _accept_in_drafts(self, candidate: Candidate, power: int) -> None:
        board, rows = self._board, self._contenders(candidate, power)
        contested = set(candidate.sites.trees[rows].tolist())
        # A weaker rule for the same word can never win. A move can, if the stronger one lapses.
        covering = bool(candidate.effects.consumed)
        rows = self.pairs.awake(candidate, rows if covering else candidate.rows)
        for number, applications in _applications(candidate, rows, power):
            draft = self.pairs.drafts[number]
            if number not in contested:
                draft.accept_losers(applications)
                continue
            arrangement = draft.arrangement
            board.post_words(number, draft, draft.accept(applications))
            if draft.arrangement is not arrangement:
                board.post_shape(number, draft)
            if covering:
                board.post_options(number, draft, [found.anchor for found in applications])

    def _accept_setting(
        self, nodes: Numbers, name: str, value: str | None, application: Application
    ) -> None:
        """One application stands for all the matches: only its strength is ever asked."""
        nodes, gains = self._board.post_setting(nodes, name, value, application.strength)
        trees, choice, drafts = self.pairs.tree_of[nodes], (application, value), self.pairs.drafts
        found = np.array([trees, nodes - self._offsets[trees], gains])[
            :, self.pairs.is_awake[trees]
        ]
        for number, node, gain in zip(*found.tolist(), strict=True):
            drafts[number].accept_setting(node, name, choice, gain)

    def doing_the_work_of(self, candidate: Candidate, order: int) -> list[int]:
        """The orders of the rules that have the candidate's effects at its examples."""
        known = self._earlier[order].done_by if order in self._earlier else {}
        found, pairs = self._steps[order].done_by, self.pairs
        unknown = []
        for row in candidate.examples:
            number = candidate.sites.trees.item(row)
            if number in known and number not in pairs.drafts:
                found[number] = [self._orders[was] for was in known[number]]
            else:
                found[number] = []
                unknown.append(row)
        for number, applications in _applications(candidate, unknown, 0):
            draft = pairs.draft(number)
            found[number] = [
                order_of(other.strength)
                for application in applications
                for other in draft.doing_the_work_of(application)
            ]
        orders = Counter(other for others in found.values() for other in others)
        return [other for other, _ in orders.most_common()]

    def near_twins(self, candidate: Candidate) -> list[int]:
        """The orders of the rules that have its main effect at half of its matches, or more."""
        effects, rows = candidate.effects, candidate.rows
        main = replace(effects, settings=() if effects.reshapes else effects.settings[:1])
        orders = Counter(
            order
            for number, applications in _applications(replace(candidate, effects=main), rows, 0)
            for application in applications
            for order in {
                order_of(other.strength)
                for other in self.pairs.draft(number).doing_the_work_of(application)
            }
        )
        return [order for order, times in orders.most_common() if 2 * times >= len(rows)]


def _one_setting(candidate: Candidate) -> _Setting | None:
    """For a candidate that sets one feature and does nothing else."""
    effects = candidate.effects
    if effects.only_sets_one:
        place, name, value = effects.settings[0]
        if name != LEXEME and not isinstance(value, Variable):
            # A word is decided once, however many of its children the pattern can match.
            nodes = candidate.sites.nodes[place].take(candidate.rows)
            nodes = np.sort(nodes) if place else nodes
            return _Setting(nodes[runs(nodes)].astype(np.intp), name, value)
    return None


def _strength(candidate: Candidate, order: int) -> int:
    covering = bool(candidate.effects.consumed)
    return strength(False, covering, candidate.weight, candidate.specificity, order)


def _applications(
    candidate: Candidate, rows: Numbers | list[int], power: int
) -> Iterator[tuple[int, list[Application]]]:
    """The candidate's matches, pair by pair."""
    if not len(rows):
        return
    effects, current = candidate.effects, -1
    group: list[Application] = []
    for number, nodes, values in candidate.sites.matches(rows):
        if number != current:
            if group:
                yield current, group
            current, group = number, []
        group.append(Application(effects, nodes, power, len(group), None, values))
    if group:
        yield current, group


def _summed(pairs: Numbers, gains: Numbers) -> Trial:
    changed = gains.nonzero()[0]
    ranked = pairs[changed[gains[changed].argsort(kind="stable")]]
    harmed = np.count_nonzero(gains < 0)
    return Trial(int(gains.sum()), ranked[harmed:][::-1], ranked[:harmed])
