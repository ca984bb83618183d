"""An induction that reuses an earlier one's work gives just what a cold one gives."""

from dataclasses import replace
from importlib.resources import files

import pytest
from hypothesis import given, settings

from format_two import folded_corpus, random_conventions, varied
from judging import LENIENT, judge_in_rounds
from strategies import chances, random_rule, random_rules
from treegraft import Project
from treegraft.corpus import AlignedCorpus
from treegraft.events import Progress
from treegraft.induce.candidates import Candidate
from treegraft.induce.filter.trials import Trials
from treegraft.induce.generate.constraints import default_constraints
from treegraft.induce.induction import induce
from treegraft.induce.judgements import Reason
from treegraft.induce.thresholds import Thresholds
from treegraft.project.cache import Cache
from treegraft.transfer.effects import effects_of
from treegraft.transfer.rulebook import FiledRule, Rulebook
from treegraft_grammar.model import MatchMode, Status


class Shelf(dict):
    def read(self, name, inputs):
        return self.get((name, inputs))

    def write(self, name, inputs, *parts):
        self[name, inputs] = b"".join(parts)


def candidate_rule(random):
    return varied(random, random_rule(random, [MatchMode.OPEN]))


def told(run, **options):
    events = []
    induction = run(watch=events.append, **options)
    said = [event for event in events if not isinstance(event, Progress)]
    return replace(induction, redone=0), said, induction.redone


@settings(max_examples=40)
@given(chances)
def test_any_run_of_changes_gives_the_cold_result(random):
    corpus, shelf = folded_corpus(random, 8), Shelf()
    rules = list({candidate_rule(random): None for _ in range(40)})
    mine = [FiledRule(varied(random, rule)) for rule in random_rules(random, 2)]
    bundles, min_gain = random_conventions(random).bundles, 1

    def run(**options):
        thresholds = replace(LENIENT, min_gain=min_gain, reweigh=True)
        return judge_in_rounds(corpus, rules, mine, thresholds, bundles, **options)

    for _ in range(5):
        cold = told(run)
        assert told(run, store=shelf)[:2] == cold[:2]
        chosen = random.choice([*cold[0].rules.values(), random.choice(rules)])
        match random.randrange(7):
            case 0 | 1:
                mine.append(FiledRule(replace(chosen, status=Status.BANNED)))
            case 2:
                mine.insert(0, FiledRule(replace(chosen, status=Status.PINNED)))
            case 3:
                mine = mine[1:]
            case 4:
                mine.reverse()
            case 5:
                rules = [*rules[1:], candidate_rule(random)]
            case 6:
                min_gain = random.choice([1, 2, 4])


@settings(max_examples=40)
@given(chances)
def test_the_memo_holds_whichever_rules_are_accepted_and_removed(random):
    """The filter would let few of these in. Here they crowd one another."""
    corpus, bundles = folded_corpus(random, 6), random_conventions(random).bundles
    rules = list({candidate_rule(random): None for _ in range(20)})

    def run(accepted, removed, earlier):
        trials, seen = Trials(corpus, Rulebook(), earlier=earlier), []
        for covering in True, False:
            described = corpus.with_translation_classes(trials.translation_classes())
            turn = {
                order: Candidate.of(rule, described, bundles=bundles)
                for order, rule in enumerate(rules)
                if rule.is_covering == covering
            }
            for order, candidate in turn.items():
                trial = trials.trial(candidate, order)
                if order in accepted:
                    trials.accept(candidate, order, trial)
                seen.append((trial.gain, trial.better.tolist(), trials.errors))
            for order in sorted(accepted & turn.keys()):
                retrial = trials.retrial(turn[order], order)
                if order in removed:
                    trials.remove(turn[order], order, retrial)
                seen.append((retrial.gain, retrial.better.tolist(), trials.errors))
        return seen, b"".join(trials.memo())

    accepted, removed, memo = set(range(len(rules))), set(range(0, len(rules), 3)), None
    for _ in range(4):
        again, memo = run(accepted, removed, memo)
        assert again == run(accepted, removed, None)[0]
        accepted ^= {random.randrange(len(rules))}
        removed ^= {random.randrange(len(rules))}


@settings(max_examples=5)
@given(chances)
def test_pins_and_bans_of_what_was_induced_give_the_cold_result(random):
    corpus, shelf, mine = folded_corpus(random, 12), Shelf(), []

    def run(**options):
        return induce(corpus, user_rules=mine, thresholds=Thresholds(min_gain=1), **options)

    for _ in range(3):
        cold = told(run)
        assert told(run, store=shelf)[:2] == cold[:2]
        accepted = [each for each in cold[0].judgements if each.rank in cold[0].rules]
        for reason in Reason.GAIN, Reason.DICTIONARY:
            rules = [each.rule() for each in accepted if each.reason is reason]
            for rule in random.sample(rules, min(len(rules), 2)):
                status = random.choice([Status.BANNED, Status.PINNED])
                mine.append(FiledRule(replace(rule, status=status)))


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    demo = files("treegraft_cli") / "demo_data" / "ko-en"
    sides = demo / "ko-train.conllu", demo / "en-train.conllu"
    whole = Project.init(tmp_path_factory.mktemp("again"), *sides).corpus
    return AlignedCorpus(whole.pairs[:50], whole.links[:50])


def test_a_ban_or_a_pin_redoes_only_the_sentences_that_it_reshapes(corpus, tmp_path):
    cache, mine = Cache(tmp_path), []

    def run(**options):
        return induce(corpus, user_rules=mine, **options)

    def redone_after(judgement, status):
        mine.append(FiledRule(replace(judgement.rule(), status=status)))
        *again, redone = told(run, store=cache)
        assert tuple(again) == told(run)[:2]
        assert again[0].rules != first.rules
        return redone

    def judged(reason, reshapes):
        found = (each for each in first.judgements if each.reason is reason)
        found = (each for each in found if effects_of(each.rule()).reshapes == reshapes)
        return sorted(found, key=lambda each: each.counts.c1)

    first, _, redone = told(run, store=cache)
    assert redone == len(corpus)
    assert told(run, store=cache)[::2] == (first, 0)
    move, widest = judged(Reason.GAIN, True)[0], judged(Reason.GAIN, False)[-1]
    assert move.counts.c1 <= redone_after(move, Status.BANNED) < len(corpus) / 4
    assert widest.counts.c1 > len(corpus) / 2
    assert redone_after(widest, Status.BANNED) < len(corpus) / 4
    assert redone_after(judged(Reason.DICTIONARY, False)[0], Status.BANNED) < 5
    assert redone_after(judged(Reason.HARMFUL, False)[0], Status.PINNED) < 5


def test_changed_constraints_and_thresholds_are_obeyed(corpus):
    shelf, usual = Shelf(), default_constraints()
    fewer = replace(usual, alignment_constraints=usual.alignment_constraints[:5])
    seen = [induce(corpus, store=shelf).judgements]
    for options in {"constraints": fewer}, {"constraints": fewer, "thresholds": Thresholds(4)}:
        again = induce(corpus, store=shelf, **options).judgements
        assert again == induce(corpus, **options).judgements
        assert again not in seen
        seen.append(again)
