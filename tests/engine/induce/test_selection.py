"""Choosing pairs by size and punctuation (Lavoie et al. 2001, section 3.1)."""

import pytest

from shorthand import tree
from treegraft.induce.selection import is_selected
from treegraft.trees import Pair

SHORT, LONG = tree("a"), tree("a ( r b r c )")


def both_ways(one, other):
    return Pair("1", one, other), Pair("2", other, one)


@pytest.mark.parametrize(("max_nodes", "selected"), [(None, True), (3, True), (2, False)])
def test_either_side_can_be_too_long(max_nodes, selected):
    for pair in both_ways(SHORT, LONG):
        assert is_selected(pair, max_nodes, False) is selected


@pytest.mark.parametrize(
    ("text", "selected"),
    [
        ("Look at the map.", True),
        ("Really?!", True),
        ("Don't re-enter it .", True),
        ("지도를 보라。", True),
        ("Well, look.", False),
        ("Stop. Look.", False),
        ("¿Qué ves?", False),
    ],
)
def test_only_punctuation_before_the_end_rules_a_pair_out(text, selected):
    for pair in both_ways(SHORT, tree(f"# text = {text}\na")):
        assert is_selected(pair, None, True) is selected
        assert is_selected(pair, None, False)


def test_without_a_text_the_nodes_are_looked_at():
    assert is_selected(Pair("1", SHORT, tree("a ( r b punct {.} )")), None, True)
    assert not is_selected(Pair("1", SHORT, tree("a ( punct {,} r b )")), None, True)
