from pathlib import Path

import pytest

from shorthand import corpus, filed, rule, tree
from treegraft.evidence.evidence import Evidence
from treegraft.evidence.explanation import MatchOutcome, contributions, explain
from treegraft.evidence.numbered_rules import NumberedRules
from treegraft.transfer.rulebook import FiledRule, Rulebook
from treegraft.translator import Translator

PAIRS = corpus(
    ("ver [aid=1] ( obj gato [Num=Pl aid=2] )", "see [aid=1] ( obj cat [Num=Pl aid=2] )"),
    ("ver [aid=1] ( obj perro [Num=Pl aid=2] )", "see [aid=1] ( obj dog [Num=Pl aid=2] )"),
    ("ver [aid=1] ( obj gente [Num=Pl aid=2] )", "see [aid=1] ( obj people [aid=2] )"),
    ("dormir [aid=1]", "sleep [aid=1]"),
)
HELD_OUT = corpus(("gato [Num=Pl]", "cat [Num=Pl]"), ("dormir", "sleep")).pairs
PLURAL = "$X [Num=Pl] => $X [Num=Pl] @WEIGHT: 0.6"
EXCEPTION = "$X [lexeme=gente] => $X [Num=_] @WEIGHT: 0.9"


def in_file(*texts):
    return [FiledRule(rule(t), path=Path("r.xfer"), line=10 * n) for n, t in enumerate(texts, 1)]


def translator_of(rules):
    return Translator(Rulebook(), lambda: None).with_rules(rules)


def evidence_of(rules):
    return Evidence(PAIRS, translator_of(rules), HELD_OUT)


def ids(changes):
    return [change.sentence for change in changes]


def test_matched_used_and_outscored_are_kept_apart():
    rules = in_file(PLURAL, EXCEPTION, "ver ( obj perro ) => see")
    usage = evidence_of(rules).usage(rules[0])
    assert (usage.matched, usage.used, usage.outscored, usage.lapsed) == (3, 1, 1, 1)
    assert str(usage) == "matched 3 times in 3 pairs: used 1, outscored 1 (by r.xfer:20), lapsed 1"


def test_an_effect_is_against_the_other_rules():
    rules = in_file(PLURAL, EXCEPTION)
    alone = evidence_of(rules[:1]).effect(rules[0])
    assert (alone.gain, ids(alone.better), ids(alone.worse)) == (4, ["1", "2"], ["3"])
    assert str(alone) == "improves 2 pairs and harms 1: gain +4"
    together = evidence_of(rules).effect(rules[0])
    assert (together.gain, together.worse) == (6, ())


def test_a_ban_takes_effect_and_its_rule_can_still_be_weighed():
    rules = in_file(PLURAL + " @STATUS: banned", PLURAL)
    evidence = evidence_of(rules[1:]).with_rules(rules)
    assert not evidence.rules
    assert evidence.usage(rules[1]).matched == 0
    assert evidence.effect(rules[1]).gain == 4


def test_what_if_reaches_the_test_set():
    rules = in_file("gato => cat", "dormir => sleep")
    evidence = evidence_of(rules)
    accepted = evidence.accepting(rule(PLURAL)).since(evidence)
    assert (accepted.training.gain, ids(accepted.test.better)) == (4, ["1"])
    assert (accepted.test_before.f, accepted.test_after.f) == (80, 100)
    dropped = evidence.dropping(rules[1]).since(evidence)
    assert (ids(dropped.training.worse), ids(dropped.test.worse)) == (["4"], ["2"])


def test_a_change_that_is_no_better_is_listed_too():
    before = evidence_of(in_file("dormir => nap", "gato => cat"))
    changed = before.with_rules(in_file("gato => cat", "dormir => doze")).since(before).training
    assert (changed.better, changed.worse, ids(changed.altered)) == ((), (), ["4"])


def test_an_edit_redoes_only_the_sentences_that_it_touches():
    rules, events = in_file(PLURAL, "ver => see"), []
    moved = [FiledRule(each.rule, path=each.path, line=each.line + 5) for each in rules]
    evidence = evidence_of(rules).with_rules(in_file("dormir => sleep") + moved, events.append)
    assert max(event.total for event in events if event.stage == "applying the rules") == 1
    assert evidence.is_in_force(moved[1])
    assert not evidence.is_in_force(rules[1])


def test_a_cancelled_edit_loses_nothing():
    rules = in_file(PLURAL)
    evidence = evidence_of(rules)

    def cancel(event):
        if event.stage == "applying the rules" and event.done:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        evidence.with_rules(in_file(EXCEPTION), cancel)
    assert evidence.effect(rules[0]) == evidence_of(rules).effect(rules[0])


@pytest.mark.parametrize("where", [0, 1, -1, 1000])
def test_the_order_holds_when_a_gap_fills_up(where):
    rules = filed("a => x", "b => y")
    numbered = NumberedRules(rules)
    for number in range(80):
        rules = [*rules[:where], *filed(f"w{number} => z"), *rules[where:]]
        numbered = NumberedRules(rules, numbered)
        orders = [each.order for each in numbered.copies]
        assert orders == sorted(set(orders))
        assert 0 <= orders[0] <= orders[-1] < 1 << 27
        assert [each.rule for each in numbered.copies] == [each.rule for each in rules]


SENTENCE = "ver ( obj gente [Num=Pl] )"


@pytest.mark.parametrize(
    ("texts", "outcome", "said"),
    [
        (["comer => eat"], MatchOutcome.UNMATCHED, "the sentence has no word comer"),
        (["$X [Num=Sg] => $X"], MatchOutcome.UNMATCHED, "no word has Num=Sg"),
        (["ver ( obj $X [Num=Sg] ) => see"], MatchOutcome.UNMATCHED, "gente has Num=Pl, not Sg"),
        (["ver ( subj $X ) => see"], MatchOutcome.UNMATCHED, "ver has no subj child"),
        ([PLURAL], MatchOutcome.USED, "At gente: gives gente Num=Pl."),
        (
            [PLURAL, EXCEPTION],
            MatchOutcome.OUTSCORED,
            "outscored by r.xfer:20, which is more probable (0.9 against 0.6) and keeps Num off",
        ),
        (
            ["gente => folk", "ver ( obj gente ) => mingle"],
            MatchOutcome.CONSUMED,
            "consumed by r.xfer:20",
        ),
        ([PLURAL, "ver ( obj gente ) => mingle"], MatchOutcome.LAPSED, "lapses"),
        ([PLURAL + " @STATUS: banned"], MatchOutcome.NOT_IN_FORCE, "not in force"),
        (["$V ( obj $X ) => $X ( acl $V )"], MatchOutcome.USED, "moves ver under gente"),
    ],
)
def test_why_a_rule_did_or_did_not_apply(texts, outcome, said):
    rules = in_file(*texts)
    explanation = explain(rules[0], translator_of(rules).transfer(tree(SENTENCE)))
    assert explanation.outcome is outcome
    assert said in str(explanation)


def test_the_rules_that_made_each_word():
    rules = in_file(PLURAL, "gente => people", "$X [Num=Pl] => $X ( det some )")
    transfer = translator_of(rules).transfer(tree(SENTENCE))
    assert {
        n.lexeme: list(map(str, contributions(transfer, n.index))) for n in transfer.tree.nodes
    } == {
        "ver": ["no rule translates ver"],
        "people": ["r.xfer:20 translates gente as people", "r.xfer:10 gives gente Num=Pl"],
        "some": ["r.xfer:30 inserts some as det of gente"],
    }


def test_an_insertion_that_gave_way_to_a_move_still_bars_a_weaker_one():
    rules = in_file(
        "$V [lexeme=ver] => $V ( obl at ) @WEIGHT: 0.8",
        "$V [lexeme=ver] => $V ( obl by ) @WEIGHT: 0.5",
        "$V ( obj $X ) => $V ( obl at ( obj $X ) ) @WEIGHT: 0.8",
    )
    evidence = evidence_of(rules)
    assert (
        evidence.effect(rules[0]).gain == evidence.since(evidence_of(rules[1:])).training.gain > 0
    )
    assert evidence.conflicts() == []


def test_a_rule_is_weighed_though_another_has_taken_its_line():
    assert evidence_of(in_file("ver => see")).effect(in_file(PLURAL)[0]).gain == 4


def test_another_decoder_is_followed():
    class Timid(Translator):
        def transfer(self, source, watch=None):
            found = Translator.transfer(self, source, watch)
            found.derivation.cover[:] = [a for a in found.applications.covering if not a.rule]
            return found

    rules = in_file("ver => see")
    evidence = Evidence(PAIRS, Timid(Rulebook(), lambda: None)).with_rules(rules)
    assert (evidence.usage(rules[0]).matched, evidence.usage(rules[0]).used) == (3, 0)


@pytest.mark.parametrize(("wrong", "is_clear"), [(5, True), (35, True), (75, False), (95, False)])
def test_a_sample_clears_only_a_rule_that_gains(wrong, is_clear):
    right, false = (
        ("gato [Num=Pl aid=1]", "cat [Num=Pl aid=1]"),
        ("gente [Num=Pl aid=1]", "a [aid=1]"),
    )
    pairs, rules = corpus(*[right] * (100 - wrong), *[false] * wrong), in_file(PLURAL)
    assert Evidence(pairs, translator_of(rules)).may_harm(rules[0]) is not is_clear
