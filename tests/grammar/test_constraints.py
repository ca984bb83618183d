import pytest
from hypothesis import given

from grammar.strategies import junk
from treegraft_grammar.constraint_parser import parse_constraints
from treegraft_grammar.constraints import AttributeConstraint, Demand, Side
from treegraft_grammar.model import Variable

PAIR = "@KOREAN:\n$G ( $R $X [aid=$1] )\n@ENGLISH:\n$Y [aid=$1]\n"


def test_tags_below_a_constraint_are_its_own_and_those_apart_are_general():
    parsed = parse_constraints(
        f"@INDEPENDENT: never Number[psor], {{a b}} on target\n\n{PAIR}"
        "@NAME: in context\n@CONTEXT: $G\n@independent: AT MOST 2 on $G $X\n\n"
        "@CONCURRENT: together lexeme # why\n"
    )
    assert parsed.diagnostics == ()
    [constraint] = parsed.alignment_constraints
    assert (constraint.name, constraint.context) == ("in context", (Variable("G"),))
    assert constraint.target.aid == "1"
    assert constraint.attribute_constraints == (
        AttributeConstraint(False, Demand.AT_MOST, (), 2, (Variable("G"), Variable("X"))),
    )
    assert parsed.attribute_constraints == (
        AttributeConstraint(False, Demand.NEVER, ("Number[psor]", "a b"), 0, Side.TARGET),
        AttributeConstraint(True, Demand.TOGETHER, ("lexeme",)),
    )


@pytest.mark.parametrize(
    ("broken", "code", "said"),
    [
        (PAIR.replace(" )", ""), "syntax", "Expected `)`"),
        (PAIR.replace("$Y [aid=$1]", "$Y [aid=$2]"), "bad-link", "no partner"),
        (PAIR.replace(" [aid=$1]", ""), "bad-link", "at least one pair"),
        (PAIR + "@CONTEXT: $Y", "unbound-variable", "not a node of the source"),
        (PAIR + "@CONTXT: $G", "unknown-tag", "Did you mean `@CONTEXT`"),
        ("@KOREAN:\n$X [aid=$1]", "syntax", "a second language"),
        ("@INDEPENDENT: together lexeme", "syntax", "Expected `always`"),
        ("@INDEPENDENT: at most many", "syntax", "whole number"),
        ("@INDEPENDENT: only class on $G", "unbound-variable", "stands on its own"),
        ("@CONCURRENT: together class on source", "syntax", "takes no `on`"),
    ],
)
def test_one_broken_constraint_costs_one_error(broken, code, said):
    parsed = parse_constraints(f"{PAIR}\n{broken}\n\n{PAIR}")
    [error] = parsed.diagnostics
    assert error.code == code
    assert said in error.message
    assert 5 <= error.span.line <= 5 + broken.count("\n")
    assert len(parsed.alignment_constraints) == 2


@given(junk)
def test_junk_neither_raises_nor_harms_what_is_above(text):
    parsed = parse_constraints(f"{PAIR}\n@CONCURRENT: together lexeme\n\n{text}")
    assert parsed.alignment_constraints[0] == parse_constraints(PAIR).alignment_constraints[0]
