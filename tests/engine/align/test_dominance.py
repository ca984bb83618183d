import json
from dataclasses import asdict, replace
from itertools import combinations, product

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from aligning import align_by_dominance
from meyers_example import DICTIONARY, figure_1, linked_words, pair_of, scored_pairs, tree_of
from treegraft.align.dominance import LexNode, align_pair
from treegraft.align.dominance_events import EntryFilled, MatrixOpened, PairRecovered, PairScored
from treegraft.align.dominance_pairings import Entry, exhaustive, greedy, total
from treegraft.align.dominance_settings import DominanceSettings
from treegraft.errors import InputError
from treegraft.trees import Pair

PAPER = DominanceSettings(dictionary_score=100, same_arc_score=0, penalty=1)
D, A, E, B, C, F = range(6)
D_, A_, B_, C_ = range(4)

any_settings = st.builds(
    DominanceSettings,
    search=st.sampled_from(["exhaustive", "greedy"]),
    same_arc_score=st.sampled_from([0, 2]),
    penalty=st.sampled_from([0, 1, 20]),
)


def steps(pair=None, dictionary=DICTIONARY, settings=PAPER, lca=False):
    pair, events = pair or figure_1(), []
    scores = LexNode(dictionary, settings).scores(pair, {})
    return align_pair(pair, scores, settings, lca=lca, watch=events.append), events


def score_matrix(events):
    return {(e.source, e.target): e for e in events if isinstance(e, PairScored)}


def child_matrix(events, *nodes):
    entries = (e for e in events if isinstance(e, EntryFilled) and (e.source, e.target) == nodes)
    return {(e.row, e.column): e for e in entries}


@pytest.mark.parametrize("search", ["exhaustive", "greedy"])
def test_the_papers_example(search):
    alignment, events = steps(settings=replace(PAPER, search=search))
    s = score_matrix(events)
    assert (alignment.score, s[D, D_].score, s[E, D_].score) == (299, 299, 200)
    assert set(s[D, D_].pairing) == {(A, A_), (E, None)}
    assert set(s[E, D_].pairing) == {(B, B_), (C, C_)}
    assert alignment.links == {D: D_, A: A_, B: B_, C: C_}
    assert [e for e in events if isinstance(e, PairRecovered) and not e.linked] == [
        PairRecovered(E, D_, False)
    ]


def test_the_child_matrix_of_the_roots():
    m = child_matrix(steps()[1], D, D_)
    assert [[m[row, column].score for column in (A_, B_, C_, None)] for row in (A, E, None)] == [
        [100, 0, 0, 98],
        [0, 99, 99, 199],
        [98, 97, 97, None],
    ]
    assert (m[E, None].penalty, m[E, None].blocks_columns) == (1, (B_, C_))
    assert m[None, B_].blocks_rows == (E,)


def test_every_cell_of_both_matrices_is_reported_as_json():
    events = steps()[1]
    opened = [event for event in events if isinstance(event, MatrixOpened)]
    assert sorted((e.source, e.target) for e in opened) == list(product(range(6), range(4)))
    assert len(score_matrix(events)) == 24
    for e in opened:
        cells = set(product((*e.rows, None), (*e.columns, None)))
        assert set(child_matrix(events, e.source, e.target)) == cells
    json.dumps([asdict(event) for event in events], allow_nan=False)


def test_preserving_lcas_loses_the_subject():
    alignment, events = steps(lca=True)
    assert alignment == (200, {E: D_, B: B_, C: C_})
    assert score_matrix(events)[D, D_].score == 199


def test_a_child_matched_under_a_collapsed_arc_is_not_matched_again():
    pair = pair_of("r ( x a y m ( x a y b ) )", "R ( x A y B )")
    alignment, _ = steps(pair, [("a", "A"), ("b", "B")])
    assert alignment.score == 199  # With both of the a's it would be 299.
    assert linked_words(pair, alignment.links) == {"r": "R", "a": "A", "b": "B"}


def test_the_star_column_may_be_used_twice():
    pair = pair_of("r ( x m ( x a y b ) y n ( x c y d ) )", "R ( w A x B y C z D )")
    alignment, events = steps(pair, [(word, word.upper()) for word in "abcd"])
    assert alignment.score == 398
    assert set(score_matrix(events)[0, 0].pairing) == {(1, None), (4, None)}


def test_penalties_and_arc_scores_go_by_label():
    assert steps(settings=replace(PAPER, penalties={"a": 30}))[0].score == 270
    assert steps(settings=replace(PAPER, same_arc_score=2))[0].score == 303
    assert steps(settings=replace(PAPER, arc_scores={"en": {"in": 7}}))[0].score == 306


def test_an_arc_score_links_words_that_no_dictionary_has():
    pair = pair_of("r ( subj a obj b )", "R ( obj B subj A )")
    alignment, _ = steps(pair, [], replace(PAPER, same_arc_score=1))
    assert linked_words(pair, alignment.links) == {"r": "R", "a": "A", "b": "B"}


def test_a_run_of_collapsed_arcs_is_linked_at_its_translated_word():
    pair = pair_of("want ( obj flight ( amod cheap ) )", "vuelo ( amod barato )")
    alignment, _ = steps(pair, [("flight", "vuelo"), ("cheap", "barato")])
    assert linked_words(pair, alignment.links) == {"flight": "vuelo", "cheap": "barato"}


def test_the_dictionary_and_the_statistical_links_both_score():
    found = align_by_dominance([figure_1()], [{B: B_, C: C_}], iter([("excel", "EXCEL")]), PAPER)
    assert found == [{D: D_, A: A_, B: B_, C: C_}]


def test_greedy_can_fall_short():
    pair = pair_of("r ( x a x b )", "R ( x A x B )")
    scores = {(1, 1): 100, (1, 2): 90, (2, 1): 90}
    found = [
        align_pair(pair, scores, replace(PAPER, search=search, penalty=100))
        for search in ("greedy", "exhaustive")
    ]
    assert found == [(100, {0: 0, 1: 1}), (180, {0: 0, 1: 2, 2: 1})]


def ancestors(node):
    return [node.index, *ancestors(node.governor)] if node else []


@given(scored_pairs(), any_settings, st.booleans())
def test_links_preserve_dominance(scored, settings, lca):
    pair, scores = scored
    links = align_pair(pair, scores, settings, lca=lca).links
    assert len(set(links.values())) == len(links) > 0
    for a, b in product(links, repeat=2):
        ours, theirs = ancestors(pair.source.nodes[b]), ancestors(pair.target.nodes[links[b]])
        assert (a in ours) == (links[a] in theirs)


@given(scored_pairs(), any_settings)
def test_the_lca_variant_preserves_lcas(scored, settings):
    def lca(tree, a, b):
        return next(n for n in ancestors(tree.nodes[a]) if n in ancestors(tree.nodes[b]))

    pair, scores = scored
    links = align_pair(pair, scores, settings, lca=True).links
    for a, b in combinations(links, 2):
        assert links[lca(pair.source, a, b)] == lca(pair.target, links[a], links[b])


@st.composite
def matrices(draw):
    bits, score = st.integers(0, 7), st.integers(-1, 9)
    return [
        *(Entry(i, j, draw(score), 1 << i, 1 << j) for i in range(3) for j in range(3)),
        *(Entry(i, None, draw(score), 1 << i, draw(bits)) for i in range(3)),
        *(Entry(None, j, draw(score), draw(bits), 1 << j) for j in range(3)),
    ]


def is_legitimate(pairing):
    return not any(a.rows & b.rows or a.columns & b.columns for a, b in combinations(pairing, 2))


@given(matrices())
def test_exhaustive_finds_the_best_pairing_and_greedy_never_beats_it(matrix):
    every = [()]
    for entry in matrix:
        every += [(*pairing, entry) for pairing in every if is_legitimate((*pairing, entry))]
    best, complete = exhaustive(matrix)
    assert complete and is_legitimate(best) and is_legitimate(greedy(matrix))
    assert total(greedy(matrix)) <= total(best) == max(map(total, every))


# Cell by cell, the exhaustive search comes to 299 here and the greedy one to 394.
GREEDY_IS_LUCKY = (
    Pair("1", tree_of("s", [None, 0, 1, 0, 1, 1, 2]), tree_of("t", [None, 0, 0, 1, 1])),
    dict.fromkeys([(1, 1), (6, 4), (6, 3), (4, 2), (4, 4)], 100),
)


@example(GREEDY_IS_LUCKY, PAPER, False)
@given(scored_pairs(), any_settings, st.booleans())
def test_greedy_never_beats_exhaustive_on_whole_trees(scored, settings, lca):
    quick, thorough = (
        align_pair(*scored, replace(settings, search=search), lca=lca).score
        for search in ("greedy", "exhaustive")
    )
    assert quick <= thorough


def test_a_head_with_200_children():
    pair = Pair("1", tree_of("s", [None] + [0] * 200), tree_of("t", [None] + [0] * 200))
    scores = {(i, j): 1 + i * j % 7 for i in range(1, 201) for j in range(1, 201) if (i + j) % 3}
    scores |= {(i, 201 - i): 100 for i in range(1, 101)}
    links = align_pair(pair, scores, replace(PAPER, penalty=200)).links
    assert all(links[i] == 201 - i for i in range(1, 101))


def test_a_search_that_is_cut_short_says_so_and_is_no_worse_than_greedy():
    matrix = [
        Entry(i, j, (i + 1) * (41 - j) + j % 3 * 50, 1 << i, 1 << j)
        for i, j in product(range(40), repeat=2)
    ]
    best, complete = exhaustive(matrix)
    assert not complete and is_legitimate(best) and total(best) >= total(greedy(matrix))


def chain(prefix, length):
    return tree_of(prefix, [None, *range(length - 1)])


def test_a_deep_tree():
    pair = Pair("1", chain("s", 3000), chain("t", 2))
    assert align_pair(pair, {(0, 0): 100, (2999, 1): 5000}, PAPER).links == {0: 0, 2999: 1}


def test_two_huge_trees_keep_the_matches_that_preserve_dominance():
    pair = Pair("1", chain("s", 3000), chain("t", 3000))
    scores = {(5, 5): 100, (9, 2): 50, (2000, 2100): 100}
    assert align_pair(pair, scores, PAPER) == (200, {5: 5, 2000: 2100})


@pytest.mark.parametrize(
    ("given_settings", "message"),
    [
        ({"search": "beam"}, "search must be"),
        ({"penalty": -1}, "penalty must be a number"),
        ({"link_score": float("nan")}, "link_score must be a number"),
        ({"penalties": {"de": "high"}}, "penalties.de must be a number"),
        ({"arc_scores": {"de": 3}}, "arc_scores.de must be a table"),
    ],
)
def test_bad_settings(given_settings, message):
    with pytest.raises(InputError, match=message):
        DominanceSettings(**given_settings)
