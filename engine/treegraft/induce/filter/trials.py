"""The filter's one way to count errors.

The paper translates the whole corpus for each candidate. We keep every translation and redo only
what the candidate would win. Property tests hold the result to `Target` and `Reference.errors`.
"""

from collections import Counter
from collections.abc import Buffer, Sequence
from dataclasses import dataclass, replace
from math import sqrt
from typing import Final, NamedTuple

import numpy as np

from treegraft.arrays import Numbers, summed
from treegraft.corpus import AlignedCorpus
from treegraft.induce.candidates import Candidate
from treegraft.induce.filter.feature_table import UNHELD, Contest
from treegraft.induce.filter.memo import Memo
from treegraft.induce.filter.training_set import Proposal, TrainingSet
from treegraft.transfer.rulebook import Rulebook
from treegraft.transfer.strength import order_of, probability_of, strength

_SAMPLE: Final = 20
BEYOND_DOUBT: Final = 2.5
"""In standard deviations."""


@dataclass(slots=True)
class Trial:
    """What a candidate would do to the training set. Pairs are given by their number."""

    gain: int
    better: Numbers
    """The pairs that it improves, the most improved first."""
    worse: Numbers
    spread: float
    """The root of the summed squares of the pairs' gains: what chance alone would gain or lose."""
    proposal: Proposal | None
    pairs: Numbers
    gains: Numbers
    """Some pairs, and the gain in each. There is none in the others."""


class Contradiction(NamedTuple):
    """A rule in force, and what a candidate would gain by overruling it."""

    weight: float
    order: int
    gain: int


class Trials:
    """What each candidate would do to the training set, under the rules accepted so far.

    A candidate's `order` is its place among all rules, which settles ties as a file would. Each
    has a `trial`, and then perhaps `accept`; later a `retrial`, and then perhaps `remove`.
    """

    def __init__(
        self,
        corpus: AlignedCorpus,
        rulebook: Rulebook,
        entries: Sequence[tuple[Candidate, int]] = (),
        earlier: bytes | None = None,
    ):
        """`entries` are rules, with their orders, that are in force from the start
        like the `rulebook`. `earlier` is the `memo` of another run on this corpus."""
        self._memo = Memo(earlier)
        given = [(e, _strength(e, order)) for e, order in entries if e.effects.only_translates]
        self._pairs = TrainingSet(corpus, rulebook, given, self._memo)
        self._table = self._pairs.table
        self.errors = self._pairs.errors
        self._latest: tuple[Candidate, Contest] | None = None
        for entry, order in entries:
            if len(entry.rows) and not entry.effects.only_translates:
                self.impose(entry, order)

    @property
    def redone(self) -> int:
        """The pairs that were translated. For the others, the earlier memo held."""
        return sum(shape.was_translated for shape in self._pairs.shapes)

    def memo(self) -> list[Buffer]:
        return self._memo.stored(self._table.values)

    def translation_classes(self) -> list[str | None]:
        """For each source word, the class that the covering rules give it, if they give one."""
        return self._pairs.translation_classes()

    def _contest(self, candidate: Candidate) -> Contest | None:
        """For a candidate that only sets features. It is worked out once for its turn."""
        if not candidate.effects.only_sets or not candidate.effects.settings:
            return None
        if self._latest is None or self._latest[0] is not candidate:
            parts = [
                self._table.contest(nodes, name, codes[name])
                for name, (nodes, _, codes) in self._pairs.claims(candidate, 0).items()
            ]
            self._latest = candidate, Contest(*map(np.concatenate, zip(*parts, strict=True)))
        return self._latest[1]

    def trial(self, candidate: Candidate, order: int) -> Trial:
        power = _strength(candidate, order)
        if (contest := self._contest(candidate)) is None:
            proposal = self._pairs.proposal(candidate, power)
            return _trial(*self._pairs.gains(proposal), proposal)
        won = (contest.holders < power) & (contest.gains != 0)
        pairs = self._pairs.tree_of.take(contest.nodes[won])
        in_order = pairs.argsort(kind="stable")
        return _trial(*summed(pairs.take(in_order), contest.gains[won].take(in_order)), None)

    def gains_by_word(self, candidate: Candidate, order: int) -> Numbers:
        """For a candidate that only sets features, its gain at each word of the corpus."""
        gains = np.zeros(len(self._pairs.tree_of), dtype=np.int64)
        if contest := self._contest(candidate):
            won = contest.holders < _strength(candidate, order)
            np.add.at(gains, contest.nodes[won], contest.gains[won])
        return gains

    def contradictions(self, candidate: Candidate) -> list[Contradiction]:
        """For a candidate that only sets features, the rules that it contradicts, weakest first."""
        contest = self._contest(candidate)
        if contest is None or not len(contest.nodes):
            return []
        by_strength = contest.holders.argsort()
        rivals, gains = summed(contest.holders.take(by_strength), contest.gains.take(by_strength))
        return [
            Contradiction(probability_of(rival) if rival != UNHELD else 0, order_of(rival), gain)
            for rival, gain in zip(rivals.tolist(), gains.tolist(), strict=True)
        ]

    def accept(self, candidate: Candidate, order: int, trial: Trial) -> None:
        self._enforce(candidate, _strength(candidate, order), trial.proposal)

    def impose(self, candidate: Candidate, order: int, hand_written: bool = False) -> None:
        """Put a rule in force with no trial."""
        self._enforce(candidate, _strength(candidate, order, hand_written), None)

    def _enforce(self, candidate: Candidate, power: int, proposal: Proposal | None) -> None:
        proposal = proposal or self._pairs.proposal(candidate, power)
        self.errors -= int(self._pairs.gains(proposal)[1].sum())
        self._pairs.accept(candidate, power, proposal)
        self._latest = None

    def is_clearly_needed(self, rule: Candidate, order: int) -> bool:
        """Whether a sample of its pairs puts that beyond doubt, so that the rest are spared."""
        if rule.effects.only_sets or rule.effects.only_translates or rule.counts.c1 < 2 * _SAMPLE:
            return False
        trees = rule.sites.trees.take(rule.rows)
        sampled = np.isin(trees, trees[:: len(trees) // _SAMPLE])
        trial = self.retrial(replace(rule, rows=rule.rows[sampled]), order)
        return trial.gain > BEYOND_DOUBT * trial.spread

    def retrial(self, rule: Candidate, order: int) -> Trial:
        """What an accepted rule gains now, against all the others without it."""
        removal = self._pairs.removal(rule, _strength(rule, order))
        pairs, gains = self._pairs.gains(removal)
        return _trial(pairs, -gains, removal)

    def remove(self, rule: Candidate, order: int, retrial: Trial) -> None:
        assert retrial.proposal
        self.errors += retrial.gain
        self._pairs.remove(rule, _strength(rule, order), retrial.proposal)

    def doing_the_work_of(self, candidate: Candidate) -> list[int]:
        """The orders of the rules that have the candidate's effects at its examples."""
        examples = np.array(candidate.examples, dtype=np.intp)
        orders = Counter(order for doers in self._doers(candidate, examples) for order in doers)
        return [order for order, _ in orders.most_common()]

    def near_twins(self, candidate: Candidate) -> list[int]:
        """The orders of the rules that have its main effect at half of its matches, or more."""
        effects, rows = candidate.effects, candidate.rows
        main = replace(effects, settings=() if effects.reshapes else effects.settings[:1])
        doers = self._doers(replace(candidate, effects=main), rows)
        orders = Counter(order for each in doers for order in set(each))
        return [order for order, times in orders.most_common() if 2 * times >= len(rows)]

    def _doers(self, candidate: Candidate, rows: Numbers) -> list[list[int]]:
        """For each match, the order of a rule in force for each effect that the two share."""
        doers: list[list[int]] = [[] for _ in rows]
        settings = candidate.effects.settings
        for setting in [each for each in settings if each.value is not None] or settings[:1]:
            nodes = candidate.sites.nodes[setting.place].take(rows)
            holders, values = self._table.held(setting.name, nodes, moves=False)
            holders *= values == self._pairs.codes(candidate, rows, setting)
            for found, holder in zip(doers, holders.tolist(), strict=True):
                if holder != UNHELD:
                    found.append(order_of(holder))
        if candidate.effects.reshapes:
            others = (
                self._pairs.shapes[number].doing_the_work_of(application)
                for number, applications in candidate.applications(rows, 0)
                for application in applications
            )
            for found, each in zip(doers, others, strict=True):
                found += [order_of(other.strength) for other in each]
        return doers


def _trial(pairs: Numbers, gains: Numbers, proposal: Proposal | None) -> Trial:
    by_gain = gains.argsort(kind="stable")
    ranked, gains = pairs.take(by_gain), gains.take(by_gain)
    harmed, unchanged = gains.searchsorted((0, 1)).tolist()
    better, spread = ranked[unchanged:][::-1], sqrt(int(gains @ gains))
    return Trial(int(gains.sum()), better, ranked[:harmed], spread, proposal, ranked, gains)


def _strength(candidate: Candidate, order: int, hand_written: bool = False) -> int:
    covering = bool(candidate.effects.consumed)
    return strength(hand_written, covering, candidate.weight, candidate.specificity, order)
