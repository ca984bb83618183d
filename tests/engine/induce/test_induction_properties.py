"""The fast paths of induction, held to slow ones that are plainly right."""

import os
import subprocess
import sys
from dataclasses import replace
from functools import partial
from math import hypot
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings

import strategies
from format_two import folded_corpus, random_conventions, varied
from judging import LENIENT, judge, judge_in_rounds
from shorthand import rule
from strategies import chances, random_rule, random_rules
from treegraft.induce.candidates import Candidate
from treegraft.induce.counts import count
from treegraft.induce.filter.trials import Trials
from treegraft.induce.generate.constraints import templates
from treegraft.induce.generate.generation import Generator
from treegraft.induce.induction import induce
from treegraft.induce.judgements import Judgement, Pruning, Reason, Verdict
from treegraft.induce.objective import Reference
from treegraft.induce.order import in_order
from treegraft.induce.thresholds import Thresholds
from treegraft.transfer import rulebook as rulebooks
from treegraft.transfer.bundles import Conventions, bundled_effects, completed_target
from treegraft.transfer.rulebook import FiledRule, Rulebook
from treegraft.transfer.status import in_force
from treegraft.transfer.transfer import transfer
from treegraft.transfer.translation_class import translation_classes
from treegraft_grammar.identity import identity
from treegraft_grammar.model import MatchMode, Status
from treegraft_grammar.parser import parse_rule
from treegraft_grammar.printer import print_rule


def rulebook_of(user_rules, induced, bundles):
    """As loaded from the two files."""
    conventions = Conventions(bundles, copies_unread=True)
    mine = [FiledRule(each.rule, each.hand_written, conventions=conventions) for each in user_rules]
    learned = [FiledRule(each, False, conventions=conventions) for each in induced]
    return Rulebook(in_force([*mine, *learned]))


def errors_afresh(corpus, user_rules, induced, bundles=()):
    """Each pair's errors, by the chart."""
    rulebook = rulebook_of(user_rules, induced, bundles)
    return [
        Reference(pair.target, links).errors(transfer(pair.source, rulebook).target)
        for pair, links in zip(corpus.pairs, corpus.links, strict=True)
    ]


def gains_between(before, after):
    return [old - new for old, new in zip(before, after, strict=True)]


def effect_of(gains):
    return sum(gains), sum(gain > 0 for gain in gains), sum(gain < 0 for gain in gains)


def reason_for(gains, thresholds):
    gain, improved, _ = effect_of(gains)
    if gain < thresholds.min_gain:
        return Reason.HARMFUL if gain < 0 else Reason.NO_GAIN
    is_chance = gain < hypot(*gains) or improved < thresholds.least_pairs(len(gains))
    return Reason.CHANCE if is_chance else Reason.GAIN


PRUNED = {
    Reason.NO_GAIN: Reason.LEFT_IDLE,
    Reason.HARMFUL: Reason.LEFT_HARMFUL,
    Reason.CHANCE: Reason.LEFT_TO_CHANCE,
}


def assert_filter_is_naive(corpus, user_rules, thresholds, run):
    """Follow its events, and translate the whole corpus again for each."""
    events = []
    induction = run(watch=events.append)
    steps = [event for event in events if isinstance(event, Judgement | Pruning)]
    accepted = {
        each.rank: each.rule() for each in induction.judgements if each.reason is Reason.DICTIONARY
    }
    # Those that test `Tr.class` come into force with the second round.
    mine = [each for each in user_rules if not rulebooks.tests_translation(each.rule)]

    def errors(rules):
        return errors_afresh(corpus, mine, map(rules.get, sorted(rules)), induction.bundles)

    before = errors(accepted)
    assert induction.baseline_errors == sum(before)
    for step in steps:
        if step.rank == induction.rounds[0] + 1 and isinstance(step, Judgement):
            mine = user_rules
            before = errors(accepted)
        if isinstance(step, Pruning):
            text = print_rule(accepted.pop(step.rank))
            after = errors(accepted)
            gains, before = gains_between(after, before), after
            assert (step.gain, step.improved, step.harmed) == effect_of(gains), text
            assert step.reason is PRUNED[reason_for(gains, thresholds)], text
        elif step.reason is Reason.PINNED:
            accepted[step.rank] = step.rule()
        elif step.reason not in (Reason.DICTIONARY, Reason.BANNED):
            text, after = print_rule(step.rule()), errors(accepted | {step.rank: step.rule()})
            gains = gains_between(before, after)
            assert (step.gain, step.improved, step.harmed) == effect_of(gains), text
            alone = Reason.GAIN if step.reason is Reason.TOO_BROAD else step.reason
            assert alone is reason_for(gains, thresholds), text
            if step.verdict is Verdict.ACCEPTED:
                accepted[step.rank], before = step.rule(), after
        assert step.errors == sum(before)
    assert induction.rules == accepted
    return induction


def assert_trials_are_naive(random, corpus, rules, user_rules=(), bundles=()):
    """Accept every rule, harmful or not, so that they crowd one another. Then remove some."""
    mine = rulebook_of(user_rules, [], bundles)
    trials, accepted = Trials(corpus, mine), {}
    before = errors_afresh(corpus, user_rules, [], bundles)

    def check(trial, gains, candidate):
        found = trial.gain, len(trial.better), len(trial.worse)
        assert found == effect_of(gains), print_rule(candidate.rule())
        assert trial.spread == pytest.approx(hypot(*gains))

    def errors(candidates):
        return errors_afresh(corpus, user_rules, [c.rule() for c in candidates.values()], bundles)

    described = corpus
    for covering in True, False:
        first = len(mine) + len(rules) * (not covering)
        turn = [rule for rule in rules if rule.is_covering == covering]
        for order, each in enumerate(turn, first):
            accepted[order] = candidate = Candidate.of(each, described, bundles=bundles)
            trial, after = trials.trial(candidate, order), errors(accepted)
            check(trial, gains_between(before, after), candidate)
            trials.accept(candidate, order, trial)
            before = after
            assert trials.errors == sum(before)
        for order in random.sample(range(first, first + len(turn)), len(turn)):
            others = {at: each for at, each in accepted.items() if at != order}
            retrial, after = trials.retrial(accepted[order], order), errors(others)
            check(retrial, gains_between(after, before), accepted[order])
            if random.random() < 0.4:
                trials.remove(accepted[order], order, retrial)
                accepted, before = others, after
            assert trials.errors == sum(before)
        rulebook = rulebook_of(user_rules, [c.rule() for c in accepted.values()], bundles)
        covers = [(p.source, transfer(p.source, rulebook).derivation.cover) for p in corpus.pairs]
        classes = [each for cover in covers for each in translation_classes(*cover)]
        given = zip(trials.translation_classes(), corpus.source.nodes, strict=True)
        assert [word_class or node.word_class for word_class, node in given] == classes
        described = corpus.with_translation_classes(classes)


def random_user_rules(random):
    rules = [varied(random, rule) for rule in random_rules(random, 5)]
    return [FiledRule(rule, random.random() < 0.5) for rule in rules]


def candidate_rules(random, count):
    return [varied(random, random_rule(random, [MatchMode.OPEN])) for _ in range(count)]


@settings(max_examples=40)
@given(chances)
def test_the_filter_equals_a_naive_one_on_any_rules(random):
    corpus, bundles = folded_corpus(random, 4), random_conventions(random).bundles
    rules, mine = candidate_rules(random, 40), random_user_rules(random)
    thresholds = replace(LENIENT, min_gain=random.choice([1, 2]), reweigh=random.random() < 0.7)
    run = partial(judge_in_rounds, corpus, rules, mine, thresholds, bundles)
    assert_filter_is_naive(corpus, mine, thresholds, run)


@settings(max_examples=40)
@given(chances)
def test_trials_and_retrials_equal_naive_ones_on_any_rules(random):
    corpus, bundles = folded_corpus(random, 4), random_conventions(random).bundles
    mine = [r for r in random_user_rules(random) if not rulebooks.tests_translation(r.rule)]
    assert_trials_are_naive(random, corpus, candidate_rules(random, 25), mine, bundles)


MOVES = (
    "$G ( $R $P ( r $X ) ) => $G ( s $X )",
    "$G ( s $P ( s $X ) ) => $G ( r $X )",
    "$G ( $R $P ( $S $X [Case=1] ) ) => $G ( $S $X )",
    "$G ( r $P ( $S $Q ( $U $X ) ) ) => $G ( r $X )",
    "$G ( r $X [class=N] ) => $X ( s $G )",
    "$P ( r $W s $X ) => $W ( r $X )",
    "$G ( $R $X [Case=2] ) => $G ( s $X )",
    "a ( r $X ) => $X",
    "$X ( s b ) => $X",
    "a [Case=1] => x",
    "b => y",
)


@settings(max_examples=40)
@given(chances)
def test_trials_and_retrials_equal_naive_ones_on_promotions_among_other_moves(random):
    corpus, bundles = folded_corpus(random, 8), random_conventions(random).bundles
    rules = [replace(rule(text), weight=random.randint(1, 9) / 10) for text in MOVES]
    random.shuffle(rules)
    assert_trials_are_naive(random, corpus, rules, bundles=bundles)


@settings(max_examples=6)
@given(chances)
def test_the_filter_equals_a_naive_one_on_generated_candidates(random):
    corpus = folded_corpus(random, 6)
    generator = Generator(corpus, Thresholds(1, 0.0, 0.0))
    candidates = []
    for template in templates():
        found = list(generator.candidates(template))
        start = random.randrange(len(found) or 1)
        candidates += found[start : start + 5]
    assert len(candidates) > 20
    mine = [r for r in random_user_rules(random) if not rulebooks.tests_translation(r.rule)]
    bundles = generator.system.bundles
    run = partial(judge, corpus, in_order(candidates), mine, bundles=bundles)
    assert_filter_is_naive(corpus, mine, LENIENT, run)


@settings(max_examples=4)
@given(chances)
def test_a_whole_induction_equals_a_naive_one(random):
    corpus, mine = folded_corpus(random, 8), random_user_rules(random)
    thresholds = Thresholds(min_gain=1)
    run = partial(induce, corpus, user_rules=mine, thresholds=thresholds)
    induction = assert_filter_is_naive(corpus, mine, thresholds, run)
    assert induction.bundles
    assert 0 < induction.rounds[0] < induction.rounds[1]


@settings(max_examples=4)
@given(chances)
def test_generation_counts_as_the_matcher_does(random):
    generator = Generator(folded_corpus(random, 14), Thresholds(2, 0.2, 0.0))
    listed = [list(generator.candidates(template)) for template in templates()]
    generator.know_translation_classes([random.choice("NV") for _ in generator.corpus.source.nodes])
    refining = generator.all(templates(), covering=False)
    listed.append([each for each in refining if "Tr.class" in each.source.text])
    assert listed[-1]
    corpus, bundles = generator.described, generator.system.bundles
    checked = 0
    for found in listed:
        for candidate in random.sample(found, min(len(found), 30)):
            text = print_rule(candidate.rule())
            rule = parse_rule(text)
            whole = replace(rule, target=completed_target(rule, bundles))
            assert candidate.counts == count(whole, corpus), text
            ours, theirs = candidate.effects, bundled_effects(rule, bundles)
            assert (ours.settings, ours.grafts) == (theirs.settings, theirs.grafts), text
            assert (ours.consumed, ours.deleted) == (theirs.consumed, theirs.deleted), text
            checked += 1
    assert checked > 50


def assert_errors_are_those_of_the_written_rules(corpus, user_rules, induction):
    written = [parse_rule(print_rule(rule)) for rule in induction.rules.values()]
    assert induction.errors == sum(errors_afresh(corpus, user_rules, written, induction.bundles))


@settings(max_examples=12)
@given(chances)
def test_the_errors_after_induction_are_those_of_the_written_rules(random):
    corpus, mine = folded_corpus(random, 12), random_user_rules(random)
    thresholds = Thresholds(min_gain=1)
    first = induce(corpus, user_rules=mine, thresholds=thresholds)
    assert_errors_are_those_of_the_written_rules(corpus, mine, first)
    entries = {j.rank for j in first.judgements if j.reason is Reason.DICTIONARY}
    folded = [first.rules[rank] for rank in sorted(entries) if not first.rules[rank].is_covering]
    others = [rule for rule in first.rules.values() if rule not in folded]
    bans, pins = [], []
    for rules in folded, others:
        banned, pinned, bare_pin = random.sample(rules, 3)
        bans.append(replace(banned, status=Status.BANNED))
        pins.append(replace(pinned, status=Status.PINNED))
        pins.append(replace(bare_pin, status=Status.PINNED, weight=None))
    mine += map(FiledRule, bans + pins)
    second = induce(corpus, user_rules=mine, thresholds=thresholds)
    assert_errors_are_those_of_the_written_rules(corpus, mine, second)
    assert {identity(rule) for rule in second.rules.values()}.isdisjoint(map(identity, bans))


def fingerprint():
    induction = induce(folded_corpus(Random(7), 15), thresholds=Thresholds(min_gain=1))
    assert len(induction.rules) > 10
    return "\n".join([*map(print_rule, induction.rules.values()), *map(repr, induction.judgements)])


@pytest.mark.parametrize("seed", ["1", "2"])
def test_induction_is_the_same_under_any_hash_seed(seed):
    folders = [str(Path(file).parent) for file in (__file__, strategies.__file__)]
    script = f"from {Path(__file__).stem} import fingerprint; print(fingerprint(), end='')"
    environment = os.environ | {
        "PYTHONHASHSEED": seed,
        "PYTHONPATH": os.pathsep.join([*folders, *sys.path]),
    }
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert printed == fingerprint()
