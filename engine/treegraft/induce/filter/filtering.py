"""Error-driven filtering (Lavoie et al. 2001, section 4.4), and pruning.

One pass over the ordered candidates: each is accepted if it lowers the errors of the training
set under the rules accepted before it. Then each accepted rule is tried again, against all the
others, and pruned if it no longer earns its place.
"""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from typing import Any, Final

from treegraft.corpus import AlignedCorpus
from treegraft.events import AGAIN, Notice, Progress, Watch
from treegraft.induce.candidates import Candidate
from treegraft.induce.filter.exceptions import Weights, by_gain, with_conditions_of
from treegraft.induce.filter.narrowing import (
    LaterCandidates,
    without_a_child_of,
    without_harmful_child,
)
from treegraft.induce.filter.trials import Contradiction, Trial, Trials
from treegraft.induce.judgements import (
    CHOPPED,
    DICTIONARY,
    KEPT,
    Induction,
    Judgement,
    Pruning,
    Reason,
    Verdict,
)
from treegraft.induce.store import Store
from treegraft.induce.thresholds import Thresholds
from treegraft.transfer.bundles import Bundles, Conventions
from treegraft.transfer.rulebook import FiledRule, Rulebook, is_weighed_alone, tests_translation
from treegraft.transfer.status import in_force, with_status
from treegraft_grammar.model import Content, Rule, Status
from treegraft_grammar.printer import print_rule

_MEMO: Final = "filter.bin"
_MOST_OF: Final = 0.9
_MANY_HARMED: Final = 0.25
"""For each pair that it improves. A candidate that harms fewer has little to gain by narrowing."""


class Filter:
    """Judges ordered candidates in rounds, on top of the user's rules and the dictionary."""

    def __init__(
        self,
        corpus: AlignedCorpus,
        first_round: Sequence[Candidate],
        user_rules: Sequence[FiledRule],
        thresholds: Thresholds,
        bundles: Bundles = (),
        watch: Watch = None,
        held_out: Container[Candidate] = (),
        store: Store | None = None,
    ):
        """The dictionary is among `first_round`, and is in force from the start.

        Errors are counted without the `held_out` candidates, which must be ones that need no trial.
        """
        self._corpus, self._thresholds, self._bundles = corpus, thresholds, bundles
        self._watch, self._store = watch, store
        conventions = Conventions(bundles, copies_unread=True)
        self._user_rules = [
            replace(each, conventions=conventions, _compiled=None) for each in user_rules
        ]
        self._banned = with_status(user_rules, Status.BANNED)
        self._pinned = with_status(user_rules, Status.PINNED)
        self._weights = Weights()
        self._candidates: list[Candidate] = []
        self._later = LaterCandidates()
        self._unmet_pins = self._pins_unmet_by(first_round)
        """Those whose twin is no candidate of this round, though a narrowed one may be."""
        self._bare_pins: dict[Rule, tuple[Candidate, int]] = {}
        """The refining pins without a weight, with their orders. Each takes its twin's."""
        first_round = [*map(self._as_pinned, first_round)]
        given = {
            rank: FiledRule(candidate.rule(), False, conventions=conventions)
            for rank, candidate in enumerate(first_round, 1)
            if (candidate.constraint in (DICTIONARY, CHOPPED) or self._is_covering_twin(candidate))
            and candidate not in held_out
            and self._settled(candidate) is not Reason.BANNED
        }
        ranks = {id(written.rule): rank for rank, written in given.items()}
        baseline: list[FiledRule] = []
        entries: list[tuple[Candidate, int]] = []
        for written in in_force([*self._user_rules, *given.values()]):
            if not (rank := ranks.get(id(written.rule), 0)):
                baseline.append(written)
            elif is_weighed_alone(written.rule):
                entries.append((first_round[rank - 1], self._order(rank)))  # Its matches are known.
                self._weights.add(first_round[rank - 1])
            else:
                baseline.append(replace(written, order=self._order(rank)))
        self._in_force = {order: entry for entry, order in entries}
        """The induced rules, by their order."""
        self._addresses = {r.order: r.address for r in baseline if r.order < len(user_rules)}
        self._imposed = [each for each in baseline if _is_imposed(each)]
        imposed = {each.order for each in self._imposed}
        rulebook = Rulebook(each for each in baseline if each.order not in imposed)
        self._stage = "filtering"
        self._report(0, len(first_round))
        self._trials = Trials(corpus, rulebook, entries, store.read(_MEMO, "") if store else None)
        self._impose(after_cover=False)
        self._induction = Induction(
            {}, [], self._trials.errors, self._trials.errors, bundles=bundles
        )

    def _pins_unmet_by(self, candidates: Sequence[Candidate]) -> list[Rule]:
        if not self._pinned:
            return []
        met = {self._pinned.of(each.rule(), each.specificity) for each in candidates}
        pins = (each.rule for each in self._user_rules if each.rule.status is Status.PINNED)
        return [pin for pin in dict.fromkeys(pins) if pin not in met]

    def _is_covering_twin(self, candidate: Candidate) -> bool:
        return bool(candidate.effects.consumed) and self._settled(candidate) is Reason.PINNED

    def _impose(self, after_cover: bool) -> None:
        for written in self._imposed:
            if tests_translation(written.rule) == after_cover:
                rule = Candidate.of(written.rule, self._corpus, bundles=written.bundles)
                rule.weight = 1 if written.rule.weight is None else written.rule.weight
                self._trials.impose(rule, written.order, written.hand_written)
                if _is_bare_pin(written.rule):
                    self._bare_pins[written.rule] = rule, written.order

    def _order(self, rank: int) -> int:
        """Orders follow the files: the user's rules, then the induced ones."""
        return len(self._user_rules) + rank

    def translation_classes(self) -> list[str | None]:
        """`Tr.class` for each source word, under the covering rules accepted so far."""
        given = zip(self._trials.translation_classes(), self._corpus.source.nodes, strict=True)
        return [word_class or node.word_class for word_class, node in given]

    def fix_cover(self, described: AlignedCorpus) -> None:
        """Put in force the user's rules that test `Tr.class`, which this corpus's words have."""
        self._corpus = described
        self._impose(after_cover=True)

    def judge(self, ordered: Sequence[Candidate]) -> None:
        """One round: try each candidate in turn, and then prune."""
        induction, first = self._induction, len(self._candidates) + 1
        self._candidates += ordered
        self._unmet_pins = self._pins_unmet_by(ordered)
        unsettled = (each for each in enumerate(ordered, first) if not self._settled(each[1]))
        self._later = LaterCandidates(unsettled)
        if induction.rounds:
            self._stage = f"filtering{AGAIN}"
            self._report(0, len(ordered))
        for rank, candidate in enumerate(ordered, first):
            judgement = self._judged(rank, candidate)
            induction.judgements.append(judgement)
            if judgement.verdict is Verdict.ACCEPTED:
                induction.rules[rank] = self._candidates[rank - 1].rule()
            if self._watch:
                self._watch(judgement)
            self._report(rank - first + 1, len(ordered))
        self._prune(
            [each.rank for each in induction.judgements[first - 1 :] if each.reason is Reason.GAIN]
        )
        induction.rounds.append(len(self._candidates))

    def _judged(self, rank: int, candidate: Candidate) -> Judgement:
        trials, order = self._trials, self._order(rank)
        candidate = self._candidates[rank - 1] = self._as_pinned(candidate)
        if reason := self._settled(candidate):
            if reason is Reason.PINNED and not candidate.effects.consumed:
                self._meet_pin(candidate)
            rule = candidate.rule()
            manner = {"match": rule.match, "frequency": rule.frequency, "notation": rule.notation}
            return _judgement(rank, candidate, reason, trials.errors, **manner)
        if self._thresholds.reweigh:
            candidate = self._candidates[rank - 1] = self._as_exception(candidate, order)
            if reason := self._settled(candidate):
                return _judgement(rank, candidate, reason, trials.errors)
        candidate.weight = self._weights.untied(candidate)
        trial = trials.trial(candidate, order)
        reason, done_by = self._reason(candidate, trial), []
        if reason is Reason.GAIN and self._thresholds.reweigh:
            if self._is_too_broad(candidate, trial, rank):
                reason = Reason.TOO_BROAD
            elif narrowed := self._without_harm(candidate, trial, order):
                candidate, trial = narrowed
                self._candidates[rank - 1] = candidate
                if settled := self._settled(candidate):
                    return _judgement(rank, candidate, settled, trials.errors)
        if reason is Reason.GAIN:
            trials.accept(candidate, order, trial)
            self._weights.add(candidate)
            self._in_force[order] = candidate
        elif reason is Reason.NO_GAIN:
            done_by = trials.doing_the_work_of(candidate)[:KEPT]
        doers = tuple([self._addresses.get(each) or each - self._order(0) for each in done_by])
        return _judgement(rank, candidate, reason, trials.errors, *self._effect(trial), doers)

    def _as_pinned(self, candidate: Candidate) -> Candidate:
        """A pinned rule does the work of the candidate that it was narrowed from."""
        own, target = candidate.source.pattern, candidate.target.pattern
        pins = [pin for pin in self._unmet_pins if pin.target == target]
        if pins and not self._settled(candidate):
            sources = [each for pin in pins for each in without_a_child_of(own, pin.source)]
            generals = [] if candidate.effects.consumed else self._weights.rivals(candidate)
            for source in (*sources, *(with_conditions_of(candidate, each) for each in generals)):
                if source and (pin := self._pinned.of(Rule(source, target))) and pin in pins:
                    self._unmet_pins.remove(pin)
                    return candidate.narrowed(source, self._corpus, self._bundles)
        return candidate

    def _is_too_broad(self, candidate: Candidate, trial: Trial, rank: int) -> bool:
        """Whether it sets features, and a few later candidates would do that better."""
        harms_many = len(trial.worse) >= _MANY_HARMED * len(trial.better)
        if not (candidate.effects.only_sets_one_word and harms_many):
            return False
        gains = self._trials.gains_by_word(candidate, self._order(rank))
        least = self._thresholds.least_pairs(len(self._corpus), True, has_context=True)
        return self._later.do_better_than(candidate, rank, gains, least)

    def _without_harm(
        self, candidate: Candidate, trial: Trial, order: int
    ) -> tuple[Candidate, Trial] | None:
        """One that reshapes may ask that a word lack the child beside which it is wrong."""
        if not (candidate.effects.reshapes and len(trial.worse)):
            return None
        if (source := without_harmful_child(candidate, trial, self._corpus.source)) is None:
            return None
        narrowed = candidate.narrowed(source, self._corpus, self._bundles)
        self._weigh(narrowed)
        narrowed.weight = self._weights.untied(narrowed)
        its_trial = self._trials.trial(narrowed, order)
        is_sound = self._reason(narrowed, its_trial) is Reason.GAIN
        return (narrowed, its_trial) if is_sound and its_trial.gain > trial.gain else None

    def _meet_pin(self, twin: Candidate) -> None:
        """A pin without a weight takes its twin's, which is weighed as if there were no pin."""
        pin = self._pinned.of(twin.rule())
        if pin in self._bare_pins:
            rule, order = self._bare_pins[pin]
            self._trials.remove(rule, order, self._trials.retrial(rule, order))
            if self._thresholds.reweigh:
                self._weigh(twin)
            rule.weight = twin.weight = self._weights.untied(twin)
            self._trials.impose(rule, order)
            self._weights.add(twin)

    def _as_exception(self, candidate: Candidate, order: int) -> Candidate:
        """Weigh it. If it is to overrule a rule whose conditions it lacks, it takes them on."""
        overruled = self._weigh(candidate)
        general = self._in_force.get(overruled.order) if overruled else None
        if general is None:
            return candidate
        trial = self._trials.trial(candidate, order)
        if self._reason(candidate, trial) is not Reason.GAIN:
            return candidate
        source = with_conditions_of(candidate, general)
        if source is None or source == candidate.source.pattern:
            return candidate
        narrowed = candidate.narrowed(source, self._corpus, self._bundles)
        if narrowed.counts.confidence < _MOST_OF * candidate.counts.confidence:
            return candidate  # It would gain by overruling that rule, and not by being right.
        self._weigh(narrowed)
        # Most of its work may lie where that rule does not match, and would be lost.
        keeps_its_gain = self._trials.trial(narrowed, order).gain >= _MOST_OF * trial.gain
        return narrowed if keeps_its_gain else candidate

    def _weigh(self, candidate: Candidate) -> Contradiction | None:
        contradictions, margin = self._trials.contradictions(candidate), self._thresholds.min_gain
        weight = self._weights.by_generality(candidate)
        candidate.weight, overruled = by_gain(weight, contradictions, margin)
        return overruled

    def _settled(self, candidate: Candidate) -> Reason | None:
        """The verdict that needs no trial."""
        for twins, reason in (self._banned, Reason.BANNED), (self._pinned, Reason.PINNED):
            if twins and twins.of(candidate.rule(), candidate.specificity):
                return reason
        return {DICTIONARY: Reason.DICTIONARY, CHOPPED: Reason.CHOPPED}.get(candidate.constraint)

    def _reason(self, candidate: Candidate, trial: Trial) -> Reason:
        if trial.gain < self._thresholds.min_gain:
            return Reason.HARMFUL if trial.gain < 0 else Reason.NO_GAIN
        effects = candidate.effects
        least = self._thresholds.least_pairs(
            len(self._corpus), not effects.consumed, restructures=effects.restructures
        )
        # Were each pair as likely to lose as to gain, the sum would be about `spread` either way.
        if trial.gain < trial.spread or len(trial.better) < least:
            return Reason.CHANCE
        return Reason.GAIN

    def _effect(self, trial: Trial) -> tuple[int, int, int, tuple[str, ...], tuple[str, ...]]:
        pairs = self._corpus.pairs
        better = tuple([pairs[number].id for number in trial.better[:KEPT].tolist()])
        worse = tuple([pairs[number].id for number in trial.worse[:KEPT].tolist()])
        return trial.gain, len(trial.better), len(trial.worse), better, worse

    def _prune(self, ranks: Sequence[int]) -> None:
        """The least reliable go first, so that of two rules for one job the truer is kept."""
        induction, trials = self._induction, self._trials
        for rank in sorted(ranks, key=lambda rank: self._candidates[rank - 1].counts.confidence):
            rule, order = self._candidates[rank - 1], self._order(rank)
            if trials.is_clearly_needed(rule, order):
                continue
            retrial = trials.retrial(rule, order)
            if (reason := self._reason(rule, retrial)) is Reason.GAIN:
                continue
            trials.remove(rule, order, retrial)
            self._weights.remove(rule)
            del induction.rules[rank]
            step, after = len(induction.prunings) + 1, len(self._candidates)
            pruning = Pruning(
                rank, step, after, _PRUNED[reason], trials.errors, *self._effect(retrial)
            )
            induction.prunings.append(pruning)
            accepted = induction.judgements[rank - 1]
            induction.judgements[rank - 1] = replace(
                accepted, reason=pruning.reason, pruning=pruning
            )
            if self._watch:
                self._watch(pruning)

    def _report(self, done: int, total: int) -> None:
        if self._watch and (done % 256 == 0 or done == total):
            self._watch(Progress(self._stage, done, total))

    def finish(self) -> Induction:
        induction, trials = self._induction, self._trials
        induction.errors, induction.redone = trials.errors, trials.redone
        induction.accepted = {rank: self._candidates[rank - 1] for rank in induction.rules}
        induction.corpus = self._corpus
        if self._store:
            self._store.write(_MEMO, "", *trials.memo())
        if self._watch:
            judged = zip(self._candidates, induction.judgements, strict=True)
            banned = [each for each, judgement in judged if judgement.reason is Reason.BANNED]
            for notice in _near_twins(
                trials, self._corpus, self._user_rules, induction.rules, banned
            ):
                self._watch(notice)
        return induction


_PRUNED: Final = {
    Reason.NO_GAIN: Reason.LEFT_IDLE,
    Reason.HARMFUL: Reason.LEFT_HARMFUL,
    Reason.CHANCE: Reason.LEFT_TO_CHANCE,
}


def _is_bare_pin(rule: Rule) -> bool:
    is_bare = rule.weight is None and rule.frequency is None
    return rule.status is Status.PINNED and is_bare and not rule.is_covering


def _is_imposed(written: FiledRule) -> bool:
    """Whether its matches or its weight are settled later than the baseline."""
    return tests_translation(written.rule) or _is_bare_pin(written.rule)


def _near_twins(
    trials: Trials,
    corpus: AlignedCorpus,
    user_rules: Sequence[FiledRule],
    rules: dict[int, Rule],
    banned: Sequence[Candidate],
) -> Iterator[Notice]:
    """A ban names one rule, and another may do the same thing in its place."""
    matched = {Content(c.source.pattern, c.target.pattern, c.match): c for c in banned}
    for written in user_rules:
        if (rule := written.rule).status is Status.BANNED:
            known = matched.get(rule.content)
            for order in trials.near_twins(known or Candidate.of(rule, corpus)):
                if twin := rules.get(order - len(user_rules)):
                    text = print_rule(twin, tags=False, one_line=True)
                    yield Notice(
                        f"{written.address} is banned, but this rule does the same: {text}"
                    )


def _judgement(rank: int, candidate: Candidate, *outcome: Any, **manner: Any) -> Judgement:
    return Judgement(
        rank,
        candidate.source.text,
        candidate.target.text,
        candidate.constraint,
        candidate.counts,
        candidate.log_likelihood,
        candidate.specificity,
        candidate.weight,
        *outcome,
        **manner,
    )
