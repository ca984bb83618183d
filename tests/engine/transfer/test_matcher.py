"""Where a pattern fits a tree, and what the matcher says when it does not."""

import pytest

from shorthand import rule, translate, tree
from treegraft.transfer.matcher import Matcher
from treegraft_grammar.model import MatchMode
from treegraft_grammar.parser import parse_pattern

OPEN, EXACT, ORDERED = MatchMode


def matches(pattern, source, mode=OPEN):
    return [match.nodes for match in Matcher(parse_pattern(pattern), mode).within(tree(source))]


@pytest.mark.parametrize(
    ("source", "modes"),
    [
        ("ver ( subj yo obj mar )", {OPEN, EXACT, ORDERED}),
        ("ver [Tense=Past] ( subj yo obj mar )", {OPEN, EXACT, ORDERED}),
        ("ver ( subj yo obj mar ( amod azul ) )", {OPEN, EXACT, ORDERED}),
        ("ver ( obj mar subj yo )", {OPEN, EXACT}),
        ("ver ( subj yo obj mar conj oir )", {OPEN, EXACT}),
        ("ver ( subj yo obj mar conj:and oir )", {OPEN, EXACT}),
        ("ver ( subj yo obj mar advmod hoy )", {OPEN}),
        ("ver ( subj yo ( amod solo ) obj mar )", {OPEN}),
        ("ver ( subj yo )", set()),
        ("ver ( subj yo obl mar )", set()),
    ],
)
def test_match_modes(source, modes):
    assert {mode for mode in MatchMode if matches("ver ( subj yo obj $X )", source, mode)} == modes


def test_each_notation_has_its_default_mode():
    assert rule("a => x").match is OPEN
    assert rule("< root : a > -> < root : x >").match is EXACT


def test_an_exact_rule_leaves_further_conjuncts_to_other_rules():
    found = translate(
        "libro ( de trabajo conj hoja )",
        "< root : libro, de : trabajo > -> < root : workbook >",
        "< root : hoja > -> < root : sheet >",
    )
    assert found == "workbook ( conj sheet )"


def test_two_pattern_nodes_never_share_a_word():
    assert matches("$H ( r $A r $B )", "a ( r b )") == []
    assert matches("$H ( r $A r $B )", "a ( r b r c )") == [(0, 1, 2), (0, 2, 1)]


@pytest.mark.parametrize(
    ("pattern", "fits", "does_not"),
    [
        ("$X [lexeme=a]", "a", "b"),
        ("a [det=_]", "a [Case=Nom]", "a [det=the]"),
        ("a [det={_}]", "a [det={_}]", "a"),
        ("a [Number=$n]", "a [Number=Sing]", "a"),
        ("a ( obj _ )", "a ( subj b )", "a ( obj b )"),
        ("a ( obj $X obj _ )", "a ( obj b )", "a ( obj b obj c )"),
        ("a ( $R _ )", "a", "a ( subj b )"),
        ("a [N=$n] ( r $X [N=$n] )", "a [N=1] ( r b [N=1] )", "a [N=1] ( r b [N=2] )"),
        ("a ( $R b $R c )", "a ( r b r c )", "a ( r b s c )"),
        ("a [aid=1]", "a", "b"),
    ],
)
def test_conditions(pattern, fits, does_not):
    assert matches(pattern, fits)
    assert not matches(pattern, does_not)
    assert Matcher(parse_pattern(pattern)).failure(tree(fits).root) is None


def test_rules_match_the_source_and_never_each_others_output():
    found = translate("a", "a => b [Case=Abl]", "b => c", "$X [Case=Abl] => $X [adp=from]")
    assert found == "b [Case=Abl]"


@pytest.mark.parametrize(
    ("pattern", "source", "message"),
    [
        ("ver", "oir", "the word is oir, not ver"),
        ("$X [Case=Abl]", "ev [Case=Dat]", "ev has Case=Dat, not Abl"),
        ("$X [Case=Abl]", "ev", "ev has no Case"),
        ("$X [Case=$c]", "ev", "ev has no Case"),
        ("$X [det=_]", "mar [det=el]", "mar has det=el, which must be absent"),
        ("ver ( obj $X )", "ver ( subj yo )", "ver has no obj child that fits"),
        ("ver ( $R $X $S $Y )", "ver ( subj yo )", "ver has no further child that fits"),
        (
            "ver ( obj _ )",
            "ver ( obj mar )",
            "ver has a child in the relation obj, which must be absent",
        ),
        ("a [N=$n] ( r $X [N=$n] )", "a [N=1] ( r b [N=2] )", "$n would have two values"),
        ("a ( r b [N=1] )", "a ( r c r b [N=2] r d )", "b has N=2, not 1"),
        ("a ( r b s c )", "a ( r d r b )", "a has no s child that fits"),
    ],
)
def test_a_failure_names_the_condition_that_stopped_the_best_attempt(pattern, source, message):
    assert str(Matcher(parse_pattern(pattern)).failure(tree(source).root)) == message


def test_an_exact_pattern_fails_on_an_unnamed_child():
    failure = Matcher(parse_pattern("ver"), EXACT).failure(tree("ver ( obj mar )").root)
    assert str(failure) == "ver has a child that this exact pattern does not name"


def test_a_failure_points_at_its_place_in_the_pattern():
    text = "ver ( obj $X [Case=Acc] )"
    failure = Matcher(parse_pattern(text)).failure(tree("ver ( obj mar [Case=Dat] )").root)
    assert text[failure.condition.span.column : failure.condition.span.end_column] == "Acc"
    assert failure.node.lexeme == "mar"
