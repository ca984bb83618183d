"""Building the target tree."""

import pytest

from shorthand import run, starred, translate, tree
from treegraft.transfer.target import partial_target

WORDS = ["a => x", "b => y", "c => z", "d => w"]


def built(source, *rules):
    return translate(source, *rules, induced=WORDS)


def origins(source, rule):
    """For each target word, the source word that it translates."""
    result = run(source, rule)
    nodes = result.target.source.nodes
    return {
        n.lexeme: None if n.origin is None else nodes[n.origin].lexeme for n in result.tree.nodes
    }


@pytest.mark.parametrize(
    ("source", "rule", "expected"),
    [
        ("a ( r b )", "a ( r b ) => x ( s y )", {"x": "a", "y": "b"}),
        (
            "a ( r b )",
            "a [aid=1] ( r b [aid=2] ) => y [aid=2] ( s x [aid=1] )",
            {"x": "a", "y": "b"},
        ),
        ("a ( r b )", "$H ( r b ) => $H ( s y )", {"a": "a", "y": "b"}),
        ("a ( r b )", "a ( r b ) => x ( s y s z )", {"x": "a", "y": None, "z": None}),
        ("a ( r b r c )", "a ( r b r c ) => x ( s y )", {"x": "a", "y": None}),
    ],
)
def test_which_literals_are_counterparts(source, rule, expected):
    assert origins(source, rule) == expected


def test_a_variables_counterpart_is_its_own_translation():
    found = built("a ( r b ( s c ) )", "a ( r $X ) => v ( obj $X )", "b ( s c ) => idiom")
    assert found == "v ( obj idiom )"


def test_the_targets_root_takes_over_the_arc_above_the_sources_root():
    switch = "$H ( s $X ) => $X ( t $H )"
    assert built("a ( r b ( s c ) )", switch) == "x ( r z ( t y ) )"
    assert built("b ( s c )", switch) == "z ( t y )"
    renamed = built("a ( r b ( s c ) )", switch, "$H ( r $X ) => $H ( obj $X )")
    assert renamed == "x ( obj z ( t y ) )"


def test_a_governors_rule_places_whatever_heads_its_variables_translation():
    found = built("a ( r b ( s c ) )", "a ( r $X ) => x ( p at ( o $X ) )", "b ( s $X ) => $X")
    assert found == "x ( p at ( o z ) )"


def test_a_new_word_can_become_the_head():
    assert built("a ( r b )", "$X [lexeme=b] => top ( t $X )") == "x ( r top ( t y ) )"


def test_unnamed_children_follow_their_heads_counterpart():
    found = built("a ( r b ( s c ) s d )", "$H ( r $X ) => $X ( t $H )")
    assert found == "y ( t x ( s w ) s z )"


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("b ( r c ) => idiom", "x ( r idiom ( s w ) )"),
        ("a ( r b ( r c ) ) => idiom", "idiom ( s w )"),
        ("$H ( r c ) => $H", "x ( r y ( s w ) )"),
        ("b ( r $X ) => $X", "x ( r z ( s w ) )"),
    ],
)
def test_the_children_of_a_deleted_word_go_to_its_nearest_ancestor_in_the_pattern(rule, expected):
    assert built("a ( r b ( r c ( s d ) ) )", rule) == expected


def test_the_children_of_a_deleted_root_go_to_the_targets_root():
    assert built("a ( r b s c )", "a ( r $X ) => $X") == "y ( s z )"


def test_a_variable_that_the_target_omits_stays_where_it_is():
    assert built("a ( r b )", "a ( r $X ) => v") == "v ( r y )"


def test_an_omitted_root_variable_is_pure_context():
    assert built("a ( r b s c )", "$H ( r b ) => v") == "x ( r v s z )"
    assert built("a ( r b s c )", "$H ( r $X ) => $X [N=1]") == "x ( r y [N=1] s z )"


def test_a_rule_that_neither_consumes_nor_keeps_a_word_has_no_effect():
    assert built("a ( r b )", "$X => foo") == "x ( r y )"


def test_relations_are_kept_and_attributes_come_only_through_rules():
    source = "a [Tense=Past] ( obl:tmod b [Number=Plur] )"
    assert built(source) == "x ( obl:tmod y )"
    assert built(source, "$X [Number=$n] => $X [Num=$n]") == "x ( obl:tmod y [Num=Plur] )"


def test_a_relation_variable_carries_the_relation_along():
    found = built("a ( r b ( obj c ) )", "$G ( r $H ( $R $X ) ) => $G ( $R $X )")
    assert found == "x ( r y obj z )"


def test_an_untranslated_word_is_copied_and_marked_and_can_still_be_refined():
    assert translate("q [Case=Abl]", "$X [Case=Abl] => $X [adp=from]") == "q [adp=from]*"


def test_an_ordered_rule_keeps_the_order_of_its_targets_children():
    source, rule = "a ( r b s c )", "a ( r $X s $Y ) => x ( s $Y t new r $X )"
    assert built(source, rule) == "x ( t new r y s z )"
    assert built(source, f"{rule} @MATCH: ordered") == "x ( s z t new r y )"


def test_an_ordered_rule_orders_what_takes_its_childrens_places():
    rule = "a ( r $X s $Y ) => x ( s $Y r $X ) @MATCH: ordered"
    assert built("a ( r b ( t d ) s c )", rule, "b ( t $X ) => $X") == "x ( s z r w )"
    switch = "$H ( r $X s $Y ) => $X ( s $Y t $H ) @MATCH: ordered"
    assert built("a ( r b s c )", switch) == "y ( s z t x )"


def test_rules_that_delete_each_others_context_still_leave_a_tree():
    found = translate("a ( r b )", "a ( r $X ) => $X", "$H ( r b ) => $H")
    assert found == "a*"


def test_a_partial_target_leaves_the_other_words_untranslated():
    cover = run("a ( r b )", *WORDS).derivation.cover
    assert starred(partial_target(tree("a ( r b )"), cover[1:])) == "a* ( r y )"
