"""The filter's verdicts and their reasons, and the errors that it counts."""

from dataclasses import replace

import pytest

from figures import FIGURE_2, FIGURE_3, FIGURE_8
from judging import LENIENT, judge
from shorthand import corpus, filed, rule
from treegraft.induce.candidates import Candidate
from treegraft.induce.filter.trials import Trials
from treegraft.induce.induction import induce
from treegraft.induce.judgements import Reason, Verdict
from treegraft.induce.objective import Reference
from treegraft.induce.order import in_order
from treegraft.transfer.rulebook import Rulebook
from treegraft.transfer.transfer import transfer


def judged(pairs, rules, mine=(), min_gain=1):
    candidates = [Candidate.of(rule(text), pairs) for text in rules]
    return judge(pairs, in_order(candidates), filed(*mine), replace(LENIENT, min_gain=min_gain))


def test_lavoie_figure_8_is_rejected_because_figures_2_and_3_do_its_work():
    def look(ending, mood):
        return (
            f"po [aid=1 class=vbma ente={ending}] ( s1 ci-to [aid=2 ppca=reul] )",
            f"look [aid=1 class=verb {mood}] ( attr at [class=preposition] ( ii map [aid=2] ) )",
        )

    def go(ending, mood):
        return f"ka [aid=1 class=vbma ente={ending}]", f"go [aid=1 class=verb {mood}]"

    order, statement = ("ra", "mood=imp"), ("ta", "")
    pairs = corpus(
        *[look(*order)] * 2, *[look(*statement)] * 2, *[go(*order)] * 5, *[go(*statement)] * 5
    )
    words = ["ka => go [class=verb]", "ci-to => map"]
    induction = judged(pairs, [FIGURE_8, FIGURE_2, FIGURE_3], words)
    assert [(r.source, r.target) for r in induction.rules.values()] == [
        (rule(text).source, rule(text).target) for text in (FIGURE_3, FIGURE_2)
    ]
    eight = induction.judgements[2]
    assert (eight.verdict, eight.reason, eight.gain) == (Verdict.REJECTED, Reason.NO_GAIN, 0)
    assert sorted(eight.done_by) == [1, 2]
    assert eight.explanation == "no gain: its work is done by #2, #1"
    assert induction.errors == 0


PLURALS = corpus(
    ("a [aid=1 N=2]", "x [aid=1 Number=Plur]"),
    ("a [aid=1]", "x [aid=1]"),
    ("a [aid=1]", "x [aid=1]"),
)
PLURAL = "$X [N=2] => $X [Number=Plur]"


def test_a_harmful_candidate_is_rejected_with_the_pairs_that_it_harms():
    (judgement,) = judged(PLURALS, ["$X => $X [Number=Plur]"]).judgements
    assert (judgement.reason, judgement.gain) == (Reason.HARMFUL, -1)
    assert (judgement.better, judgement.worse) == (("1",), ("2", "3"))


@pytest.mark.parametrize(("min_gain", "reason"), [(3, Reason.GAIN), (4, Reason.NO_GAIN)])
def test_the_least_gain_is_a_setting(min_gain, reason):
    assert judged(PLURALS, [PLURAL], min_gain=min_gain).judgements[0].reason is reason


def test_a_users_rule_is_named_where_it_does_the_work():
    (judgement,) = judged(PLURALS, [PLURAL], ["a => x", PLURAL]).judgements
    assert (judgement.reason, judgement.done_by) == (Reason.NO_GAIN, ("rule 2",))


def test_a_banned_candidate_is_rejected_and_a_pinned_one_kept_whatever_their_gain():
    harmful = "$X => $X [Number=Plur]"
    mine = [f"{PLURAL.replace('$X', '$N')} @STATUS: banned", f"{harmful} @STATUS: pinned"]
    induction = judged(PLURALS, [PLURAL, harmful], mine)
    assert [j.reason for j in induction.judgements] == [Reason.BANNED, Reason.PINNED]
    assert list(induction.rules) == [2]


def test_every_judgement_is_an_event():
    events = []
    induction = induce(PLURALS, watch=events.append)
    assert [event for event in events if event.event == "judgement"] == induction.judgements


def test_induction_from_no_pairs_gives_no_rules():
    assert induce(corpus()).rules == {}


@pytest.mark.parametrize(
    ("rules", "errors"),
    [
        pytest.param(["a => x [N=1] ( s it )", "b => y"], 0, id="right"),
        pytest.param(["a => x ( s it )", "b => y"], 3, id="missing attribute"),
        pytest.param(["a => x [N=1 M=1] ( s it )", "b => y"], 2, id="extra attribute"),
        pytest.param(["a => x [N=2] ( s it )", "b => y"], 3, id="wrong attribute"),
        pytest.param(["a => x [N=1] ( s it )"], 3, id="untranslated"),
        pytest.param(["a ( r $X ) => x [N=1] ( s it t $X )", "b => y"], 3, id="wrong relation"),
        pytest.param(["a ( r $X ) => x [N=1] ( s it ( r $X ) )", "b => y"], 3, id="wrong governor"),
        pytest.param(["a => x [N=1] ( s he )", "b => y"], 3, id="wrong new word"),
        pytest.param(["a => x [N=1]", "b => y"], 9, id="missing word"),
        pytest.param(["a => x [N=1] ( s it t it )", "b => y"], 3, id="extra word"),
        pytest.param(["a => x [N=1] ( s it t it [class=PRON] )", "b => y"], 8, id="extra pronoun"),
    ],
)
def test_errors_are_wrong_and_missing_features(rules, errors):
    pairs = corpus(("a [aid=1] ( r b [aid=2] )", "x [aid=1 N=1] ( r y [aid=2] s it )"))
    (pair,), (links,) = pairs.pairs, pairs.links
    target = transfer(pair.source, Rulebook(filed(*rules))).target
    assert Reference(pair.target, links).errors(target) == errors


def test_the_same_move_gains_more_when_it_is_strong_enough_to_name_its_relation():
    pairs = corpus(
        ("a [aid=1] ( r b [aid=2] s c [aid=3] )", "a [aid=1] ( s c [aid=3] ( t b [aid=2] ) )")
    )
    sieve = Trials(pairs, Rulebook.of(induced=[rule("$H ( r $X ) => $H ( u $X ) @WEIGHT: 0.5")]))
    move = Candidate.of(rule("$H ( r $X s $Y ) => $Y ( t $X )"), pairs)
    gains = [sieve.trial(replace(move, weight=weight), 1).gain for weight in (0.4, 0.6)]
    assert gains == [3, 6]


@pytest.mark.parametrize(
    ("source", "price"), [("casa [aid=1 adp=de]", 4), ("ev [aid=1 Case=Gen]", 3)]
)
def test_an_adposition_too_many_costs_more_where_the_source_has_one(source, price):
    pairs = corpus((source, "house [aid=1]"))
    pair, features = pairs.pairs[0], {"lexeme": "house", "adp": "of"}
    reference = Reference(pair.target, pairs.links[0])
    assert reference.word_errors(0, features, source=pair.source) == price
    assert reference.word_errors(0, features) == 3
