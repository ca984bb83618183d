from dataclasses import replace

import pytest
from hypothesis import given, settings

from grammar.strategies import rules
from treegraft_grammar.identity import identity
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import ABSENT, MatchMode
from treegraft_grammar.parser import parse_rule


def rule(text):
    return parse_rule(text if text[0] == "<" else "@A: " + text.replace("=>", "@B:"))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("a ( r $X ) => b ( s $X )", "< root : a, r : x1 > -> < root : b, s : Tr(x1) >"),
        ("a ( r $X ) => b ( s $X )", "{a} ( r $Y ) => b ( s $Y ) @WEIGHT: 0.1 @STATUS: banned"),
        ("a [m=1 n=$n] => b [n=$n]", "a [n=$v m=1] => b [n=$v]"),
        ("a ( r $X r $Y ) => b ( s $X t $Y )", "a ( r $X r $Y ) => b ( t $X s $Y )"),
        ("a ( r c ) => b ( s d )", "a [aid=7] ( r c [aid=$2] ) => b [aid=7] ( s d [aid=2] )"),
    ],
)
def test_how_a_rule_is_written_is_no_part_of_its_identity(one, other):
    assert identity(rule(one)) == identity(rule(other))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("a ( r $X s $Y ) => b ( r $X s $Y )", "a ( r $X s $Y ) => b ( r $Y s $X )"),
        ("a [m=_] => b", "a [m={_}] => b"),
        ("a [m=$v n=$v] => b", "a [m=$v n=$w] => b"),
        ("a ( r _ ) => b", "a => b"),
        ("a => b", "b => a"),
        ("a ( r c ) => b ( s d )", "a [aid=1] ( r c [aid=2] ) => b [aid=2] ( s d [aid=1] )"),
        ("a ( r c s d ) => b @MATCH: ordered", "a ( s d r c ) => b @MATCH: ordered"),
    ],
)
def test_what_a_rule_does_is(one, other):
    assert identity(rule(one)) != identity(rule(other))


def mirrored(node):
    arcs = [
        arc if arc.child is ABSENT else replace(arc, child=mirrored(arc.child)) for arc in node.arcs
    ]
    return replace(node, attributes=node.attributes[::-1], arcs=tuple(arcs[::-1]))


@settings(max_examples=60)
@given(rules())
def test_the_order_of_siblings_and_attributes_does_not_count(one):
    one = replace(one, match=MatchMode.OPEN)
    other = replace(one, source=mirrored(one.source), target=mirrored(one.target))
    assert identity(one) == identity(other)


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("a ( r $X ) => b ( s c ( t $X ) )", {0: 0, 1: 2}),
        ("a ( r c ) => b ( s d )", {0: 0, 1: 1}),
        ("a ( r c s e ) => b ( s d )", {0: 0}),
        ("a ( r c [aid=1] ) => b [aid=1] ( s d )", {1: 0}),
        ("$G ( r a ) => b", {1: 0}),
    ],
)
def test_counterparts(text, links):
    assert counterparts(rule(text)) == links
