"""Refining rules: each effect is a decision, which one rule wins."""

import pytest

from shorthand import run, starred, translate
from treegraft.transfer.decisions import Kind, Outcome

WON, OUTSCORED, CYCLE, LAPSED = Outcome
WORDS = ["a => x", "b => y", "c => z"]


def claims(result, kind, node):
    """The rule's number, its value and the outcome, for each claim."""
    (decision,) = [d for d in result.target.decisions() if (d.kind, d.node) == (kind, node)]
    return [(c.application.rule.order, c.value, c.outcome) for c in decision.claims]


def test_rules_that_make_different_decisions_all_apply():
    found = translate(
        "a ( r b [Case=Abl] s c )",
        "$X [Case=Abl] => $X [adp=from]",
        "$X [Case=Abl] => $X [det=the]",
        "$H ( r $X ) => $H ( obl $X )",
        "$X [lexeme=a] => $X ( nsubj it )",
        "$H ( r $X s $Y ) => $H ( r $X ( nmod $Y ) )",
        *WORDS,
    )
    assert found == "x ( nsubj it obl y [adp=from det=the] ( nmod z ) )"


@pytest.mark.parametrize(
    ("by_hand", "induced"),
    [
        pytest.param(["$X => $X [N=won] @WEIGHT: 0.1"], ["a => x [N=lost]"], id="hand-written"),
        pytest.param(["$X => $X [N=lost]", "a => x [N=won] @WEIGHT: 0.1"], [], id="covering"),
        pytest.param(["$X [C=1] => $X [N=lost] @WEIGHT: 0.9", "$X => $X [N=won]"], [], id="weight"),
        pytest.param(["$X => $X [N=lost]", "$X [C=1] => $X [N=won]"], [], id="specific"),
        pytest.param(["$X => $X [N=won]", "$X => $X [N=lost]"], [], id="earlier"),
    ],
)
def test_precedence_and_the_loser_in_the_trace(by_hand, induced):
    events = []
    result = run("a [C=1]", *by_hand, induced=induced, watch=events.append)
    assert result.tree.root.attributes == {"N": "won"}
    (decision,) = [e for e in events if e.event == "decision" and e.name == "N"]
    winner, loser = decision.claims
    assert (winner.value, winner.outcome) == ("won", WON)
    assert (loser.value, loser.outcome, loser.beaten_by) == ("lost", OUTSCORED, winner.application)


def test_a_covering_rule_that_was_not_chosen_decides_nothing():
    assert translate("a", "a => x", "a => y [N=1] @WEIGHT: 0.5") == "x"


def test_an_absent_attribute_overrules_only_a_weaker_rule():
    add = "$X => $X [det=the] @WEIGHT: 0.5"
    assert translate("a", add, "$X => $X [det=_] @WEIGHT: 0.6", *WORDS) == "x"
    assert translate("a", add, "$X => $X [det=_] @WEIGHT: 0.4", *WORDS) == "x [det=the]"


def test_an_absent_child_overrules_only_a_weaker_insertion():
    add = "$X => $X ( nsubj it ) @WEIGHT: 0.5"
    assert translate("a", add, "$X => $X ( nsubj _ ) @WEIGHT: 0.6", *WORDS) == "x"
    assert translate("a", add, "$X => $X ( nsubj _ ) @WEIGHT: 0.4", *WORDS) == "x ( nsubj it )"


def test_one_insertion_wins_for_each_governor_and_relation():
    rules = "$X => $X ( nsubj it )", "$X => $X ( nsubj he )", "$X => $X ( obj it )"
    assert translate("a", *rules, *WORDS) == "x ( nsubj it obj it )"
    result = run("a", *rules[:2])
    assert claims(result, Kind.INSERTION, 0) == [(0, "it", WON), (1, "he", OUTSCORED)]


def test_a_rule_that_matches_twice_inserts_once():
    found = translate("a ( r b r b )", "$X ( r $C ) => $X ( nsubj it )", *WORDS)
    assert found == "x ( nsubj it r y r y )"


def test_interposed_words_share_a_relation_but_honour_its_absence():
    source, rule = "a ( r b r c )", "$H ( r $X ) => $H ( prep at ( obj $X ) ) @WEIGHT: 0.5"
    assert translate(source, rule, *WORDS) == "x ( prep at ( obj y ) prep at ( obj z ) )"
    assert translate(source, rule, "$H => $H ( prep _ )", *WORDS) == "x ( r y r z )"


def test_an_arc_repeated_unchanged_decides_nothing():
    strong = "a ( r $X ) => x ( r $X )"
    assert translate("a ( r b )", strong, induced=["$H ( r $X ) => $H ( s $X )"]) == "x ( s b* )"
    moved = translate("a ( r b s c )", strong, induced=["$H ( r $X s $Y ) => $Y ( t $X )"])
    assert moved == "x ( s c* ( t b* ) )"


def test_a_move_that_would_make_a_cycle_loses_visibly():
    rules = "$H ( r $X s $Y ) => $X ( t $Y )", "$H ( r $X s $Y ) => $Y ( u $X )"
    result = run("a ( r b s c )", *rules, *WORDS)
    assert starred(result.tree) == "x ( r y ( t z ) )"
    assert claims(result, Kind.GOVERNOR, 1) == [(1, "under z", CYCLE)]


def test_a_rules_moves_happen_together_or_not_at_all():
    source, switch = "a ( r b s c )", "$H ( r $X s $Y ) => $X ( t $H u $Y ) @WEIGHT: 0.5"
    assert translate(source, switch, *WORDS) == "y ( t x u z )"
    rival = "$H ( s $Y ) => $H ( prep at ( obj $Y ) )"
    assert translate(source, switch, rival, *WORDS) == "x ( prep at ( obj z ) r y )"


def test_the_relation_of_a_moved_arc_falls_with_the_move():
    move = "$H ( r $X s $Y ) => $Y ( lost $X ) @WEIGHT: 0.5"
    cycle = "$H ( r $X s $Y ) => $X ( t $Y )"
    assert translate("a ( r b s c )", move, cycle, *WORDS) == "x ( r y ( t z ) )"


def test_a_stronger_renaming_beats_the_relation_of_a_move():
    move, rename = "$H ( r $X s $Y ) => $Y ( t $X )", "$H ( r $X ) => $H ( u $X )"
    assert translate("a ( r b s c )", move, induced=[rename, *WORDS]) == "x ( s z ( t y ) )"
    assert translate("a ( r b s c )", rename, induced=[move, *WORDS]) == "x ( s z ( u y ) )"


def test_a_word_can_get_a_new_head_while_another_rule_moves_the_phrase():
    rules = "b [aid=1] => top ( t y [aid=1] )", "$H ( r $X s $Y [N=1] ) => $Y ( u $X )"
    result = run("a ( r b s c [N=1] )", *rules)
    assert starred(result.tree) == "a* ( s c* ( u top ( t y ) ) )"
    assert [outcome for _, _, outcome in claims(result, Kind.GOVERNOR, 1)] == [WON, WON]
    assert result.target.unread() == []


def test_decisions_about_a_deleted_word_lapse():
    result = run(
        "a ( r b [N=1] )",
        "$X [N=1] => $X [N=2] ( det the )",
        "$H ( r $X ) => $H ( s $X )",
        "a ( r b ) => x",
    )
    assert starred(result.tree) == "x"
    assert claims(result, Kind.ATTRIBUTE, 1) == [(0, "2", LAPSED)]
    assert claims(result, Kind.INSERTION, 1) == [(0, "the", LAPSED)]
    assert claims(result, Kind.RELATION, 1) == [(1, "s", LAPSED)]


def test_the_trace_lists_the_attributes_that_no_applied_rule_read():
    events = []
    run(
        "a [Case=Abl Number=Plur det=el class=N]",
        "a [class=N] => x",
        "$X [Case=Abl] => $X [adp=from]",
        "$X [Number=Plur] => $X [adp=of]",
        watch=events.append,
    )
    unread = [(event.node, event.attributes) for event in events if event.event == "unread"]
    assert unread == [(0, {"Number": "Plur", "det": "el"})]


@pytest.mark.parametrize("weight", [0.4, 0.6])
def test_a_word_that_is_both_inserted_and_interposed_appears_once(weight):
    interpose = "$H ( r $X ) => $H ( prep at ( obj $X ) ) @WEIGHT: 0.5"
    same, other = (f"$H [lexeme=a] => $H ( prep {w} ) @WEIGHT: {weight}" for w in ("at", "up"))
    result = run("a ( r b )", interpose, same, *WORDS)
    assert starred(result.tree) == "x ( prep at ( obj y ) )"
    assert claims(result, Kind.INSERTION, 0) == [(1, "at", OUTSCORED)]
    assert len(run("a ( r b )", interpose, other, *WORDS).tree) == 4
