"""Which covering rules translate a sentence, and how the search finds them."""

from math import log2

import pytest

from shorthand import run, starred, translate
from treegraft.transfer.derivations import Normalisation
from treegraft.transfer.rulebook import Fallback
from treegraft.transfer.strength import probability_of

WORD, NODE, OFF = Normalisation


def probabilities(source, *rules):
    found = run(source, *rules).applications.covering
    return {a.rule.order: pytest.approx(probability_of(a.strength)) for a in found if a.rule}


def edges(source, *rules, **options):
    events = []
    run(source, *rules, watch=events.append, **options)
    return [event.edge for event in events if event.event == "edge"]


def test_a_literal_is_consumed_once_and_a_variable_is_only_context():
    rules = "$P [lexeme=a] ( r b ) => $P ( r y )", "$P [lexeme=a] ( s c ) => $P ( s z )", "a => x"
    result = run("a ( r b s c )", *rules)
    assert starred(result.tree) == "x ( r y s z )"
    assert sorted(found.consumed for found in result.derivation.cover) == [[0], [1], [2]]


def test_a_rule_is_anchored_at_its_topmost_literal():
    (edge, *_) = edges("a ( r b ( s c ) )", "$P ( r b ( s c ) ) => $P ( r y )")
    assert (edge.node, edge.coverage()) == (1, {1, 2})


def test_probability_is_the_weight_else_the_share_of_frequency_else_one():
    rules = "a => w @WEIGHT: 0.2", "a => x @FREQUENCY: 3", "a => y @FREQUENCY: 1", "a => z"
    assert probabilities("a", *rules) == {0: 0.2, 1: 0.75, 2: 0.25, 3: 1}


def test_only_the_rules_that_match_share_the_frequency_and_each_counts_once():
    rules = "a => x @FREQUENCY: 1", "a ( r $X ) => y ( r $X ) @FREQUENCY: 3"
    assert probabilities("a", *rules) == {0: 1}
    assert probabilities("a ( r b r b )", *rules) == {0: 0.25, 1: 0.75}


def test_an_exception_beats_the_general_rule_only_where_it_matches():
    rules = "a => x @WEIGHT: 0.6", "a [Case=Abl] => y @WEIGHT: 0.8"
    assert translate("a ( r a [Case=Abl] )", induced=rules) == "x ( r y )"


@pytest.mark.parametrize("normalisation", [WORD, OFF])
@pytest.mark.parametrize(
    ("by_hand", "induced", "expected"),
    [
        pytest.param(["a => x @WEIGHT: 0.1"], ["a ( r b ) => w"], "x ( r b* )", id="hand-written"),
        pytest.param([], ["a => x", "a ( r b ) => w @WEIGHT: 0"], "w", id="untranslated"),
        pytest.param(
            ["a ( r b ) => w @WEIGHT: 0.6", "a => x @WEIGHT: 0.8", "b => y @WEIGHT: 0.8"],
            [],
            "x ( r y )",
            id="probability",
        ),
        pytest.param(["a [N=1] => x", "b => y [N=1]", "a ( r b ) => w"], [], "w", id="fewer rules"),
        pytest.param(["a => x", "a [N=1] => w", "b => y"], [], "w ( r y )", id="specific"),
        pytest.param(["b => z", "a => x", "a => w", "b => y"], [], "x ( r z )", id="earlier"),
    ],
)
def test_the_order_of_derivations(by_hand, induced, expected, normalisation):
    found = translate("a [N=1] ( r b )", *by_hand, induced=induced, normalisation=normalisation)
    assert found == expected


@pytest.mark.parametrize("normalisation", Normalisation)
def test_of_equal_derivations_the_earlier_rule_at_the_top_wins(normalisation):
    short, long, rest = "a => x", "a ( r b ) => w", ["b ( r c ) => y", "c => z"]
    source = "a ( r b ( r c ) )"
    assert translate(source, short, long, *rest, normalisation=normalisation) == "x ( r y )"
    assert translate(source, long, short, *rest, normalisation=normalisation) == "w ( r z )"


@pytest.mark.parametrize(
    ("normalisation", "expected"), [(WORD, "w"), (OFF, "w"), (NODE, "x ( r y )")]
)
def test_an_idiom_loses_to_its_parts_only_under_node_normalisation(normalisation, expected):
    rules = "a ( r b ) => w @WEIGHT: 0.4", "a => x @WEIGHT: 0.5", "b => y @WEIGHT: 0.5"
    assert translate("a ( r b )", *rules, normalisation=normalisation) == expected


@pytest.mark.parametrize(("normalisation", "scores"), [(NODE, [0, -1]), (OFF, [-1, -2])])
def test_node_normalisation_subtracts_the_best_score_at_the_anchor(normalisation, scores):
    found = edges("a", "a => x @WEIGHT: 0.5", "a => y @WEIGHT: 0.25", normalisation=normalisation)
    assert [edge.score for edge in found] == [-1, -2]
    assert [edge.normalised_score for edge in found] == scores


def test_the_score_of_a_combined_edge_is_the_sum_of_its_parts():
    finished = edges("a ( r b )", "a => x @WEIGHT: 0.5", "b => y @WEIGHT: 0.3")[-1]
    assert finished.score == pytest.approx(log2(0.5 * 0.3))


def test_word_normalisation_saves_edges():
    source = "a ( r a ( r a r a ) r a ( r a r a ) )"
    rules = [f"a => x{tenths} @WEIGHT: 0.{tenths}" for tenths in (3, 4, 5)]
    assert len(edges(source, *rules)) < len(edges(source, *rules, normalisation=OFF))


def test_a_one_word_exact_rule_is_loosened_before_a_word_is_left_untranslated():
    result = run("a ( r b )", "< root : a > -> < root : x >")
    assert starred(result.tree) == "x ( r b* )"
    assert [a.fallback for a in result.derivation.cover] == [
        Fallback.LOOSENED,
        Fallback.UNTRANSLATED,
    ]


def test_a_longer_exact_rule_is_never_loosened():
    found = translate("a ( r b s c )", "< root : a, r : b > -> < root : x >")
    assert found == "a* ( r b* s c* )"


def test_a_loosened_rule_does_not_count_as_hand_written():
    found = translate("a ( r b )", "< root : a > -> < root : x >", induced=["a => y @WEIGHT: 0.1"])
    assert found == "y ( r b* )"


def test_fallback_edges_are_made_only_when_the_search_needs_them():
    rules = "< root : a > -> < root : w >", "a => x", "b => y"
    assert {e.application.fallback for e in edges("a ( r b )", *rules)} == {Fallback.NONE}


def test_past_the_edge_limit_the_result_is_marked_and_still_covers_every_word():
    source, rules = "a ( r b ( r c ) s b )", ("a => x", "b => y", "b ( r c ) => w")
    whole = run(source, *rules)
    assert not whole.derivation.over_edge_limit
    assert not run(source, *rules, edge_limit=whole.derivation.edges).derivation.over_edge_limit
    for limit in range(whole.derivation.edges):
        events = []
        partial = run(source, *rules, edge_limit=limit, watch=events.append)
        assert partial.derivation.over_edge_limit
        assert partial.derivation.edges == limit
        assert starred(partial.tree) == "x ( r w s y )"
        assert [e.finished for e in events if e.event == "search-ended"] == [None]
