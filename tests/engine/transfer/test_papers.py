"""The worked examples of Lavoie et al. (2001) and Meyers et al. (2000)."""

import pytest

from figures import D1, D2, EXCEL_ENGLISH, EXCEL_RULES, EXCEL_SPANISH, FIGURE_2, FIGURE_3, WORDS
from shorthand import run, tree, unordered
from treegraft.transfer.derivations import Normalisation


def test_lavoie_figures_2_and_3_turn_d1_into_d2():
    result = run(D1, FIGURE_2, FIGURE_3, *WORDS)
    assert unordered(result.tree.root) == unordered(tree(D2).root)
    assert not any(node.untranslated for node in result.tree.nodes)


def test_lavoie_figures_2_and_3_both_act_on_po():
    result = run(D1, FIGURE_2, FIGURE_3, *WORDS)
    makers = result.target.makers(result.tree.root.index)
    assert [found.rule.order for found in makers] == [0, 1]


@pytest.mark.parametrize("normalisation", Normalisation)
def test_meyers_four_rules_translate_the_excel_tree_in_seven_edges(normalisation):
    events = []
    result = run(EXCEL_SPANISH, *EXCEL_RULES, normalisation=normalisation, watch=events.append)
    assert unordered(result.tree.root) == unordered(tree(EXCEL_ENGLISH).root)
    assert result.derivation.edges == result.derivation.minimum_edges == 7
    edges = [event.edge for event in events if event.event == "edge"]
    assert [edge.parts is None for edge in edges] == [True] * 4 + [False] * 3
    assert [len(edge.open_arcs) for edge in edges[4:]] == [2, 1, 0]
    assert edges[-1].coverage() == set(range(6))
