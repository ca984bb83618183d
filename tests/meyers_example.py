"""Figure 1 of Meyers et al. (1998), and random pairs of trees, for the tests of their method."""

from hypothesis import strategies as st

from shorthand import tree
from treegraft.trees import Node, Pair, Tree

DICTIONARY = [("Excel", "Excel"), ("valores", "values"), ("libro", "workbook")]


def pair_of(source, target, name="1"):
    return Pair(name, tree(source), tree(target))


def figure_1():
    return pair_of(
        "volver ( subj Excel a calcular ( obj valores en libro ( de trabajo ) ) )",
        "recalculate ( subj Excel obj values in workbook )",
    )


def linked_words(pair, links):
    return {pair.source.nodes[i].lexeme: pair.target.nodes[j].lexeme for i, j in links.items()}


def tree_of(prefix, governors, relations=None):
    relations = relations or ["dep"] * len(governors)
    return Tree.join([Node(f"{prefix}{at}", {}, r) for at, r in enumerate(relations)], governors)


@st.composite
def random_trees(draw, prefix):
    """Its words all differ, and any of them may be the root."""
    order = draw(st.permutations(range(draw(st.integers(1, 8)))))
    governors = [None] * len(order)
    for at in range(1, len(order)):
        governors[order[at]] = order[draw(st.integers(0, at - 1))]
    labels = st.sampled_from(["subj", "obj", "de", "conj"])
    return tree_of(prefix, governors, ["root" if g is None else draw(labels) for g in governors])


@st.composite
def linked_pairs(draw):
    """A pair with any one-to-one links."""
    pair = Pair("1", draw(random_trees("s")), draw(random_trees("t")))
    ours, theirs = (draw(st.permutations(range(len(t)))) for t in (pair.source, pair.target))
    links = list(zip(ours, theirs, strict=False))
    return pair, dict(links[draw(st.integers(0, len(links))) :])


@st.composite
def scored_pairs(draw):
    """A pair with lexical scores, several of which may go to one word."""
    pair, links = draw(linked_pairs())
    places = st.tuples(st.integers(0, len(pair.source) - 1), st.integers(0, len(pair.target) - 1))
    scores = draw(st.dictionaries(places, st.sampled_from([10, 60, 100]), max_size=8))
    return pair, dict.fromkeys(links.items(), 100) | scores
