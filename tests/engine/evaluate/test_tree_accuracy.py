from hypothesis import given
from hypothesis import strategies as st

from treegraft.evaluate.tree_accuracy import Accuracy, total, tree_accuracy, tree_differences
from treegraft.trees import Node, Tree


def tree(*rows):
    """Each row is a lexeme, its governor's index, its relation, and perhaps attributes."""
    nodes = [Node(row[0], dict(*row[3:]), row[2]) for row in rows]
    return Tree.join(nodes, [row[1] for row in rows])


@st.composite
def trees(draw):
    letters = st.sampled_from("ab")
    rows = [
        (
            draw(letters),
            draw(st.integers(0, index - 1)) if index else None,
            draw(letters) if index else "root",
            draw(st.dictionaries(letters, letters)),
        )
        for index in range(draw(st.integers(1, 8)))
    ]
    return tree(*rows)


D2 = tree(
    ("look", None, "root", {"class": "verb", "mood": "imp"}),
    ("at", 0, "attr", {"class": "preposition"}),
    ("map", 1, "ii", {"class": "common_noun", "article": "def"}),
    ("again", 0, "attr", {"class": "adverb"}),
)


def test_a_word_for_word_translation_of_lavoies_figure_1():
    output = tree(
        ("see", None, "root", {"class": "verb"}),
        ("map", 0, "ii", {"class": "common_noun"}),
        ("again", 0, "s1", {"class": "adverb"}),
    )
    accuracy = tree_accuracy(output, D2)
    assert accuracy == Accuracy(right=5, produced=8, wanted=13)
    assert (accuracy.precision, round(accuracy.recall, 1)) == (62.5, 38.5)
    assert (round(accuracy.f, 1), accuracy.errors) == (47.6, 11)
    assert [str(difference) for difference in tree_differences(output, D2)] == [
        "word “see” should be “look”",
        "see: missing mood “imp”",
        "map: missing article “def”",
        "map: relation “ii of see” should be “ii of at”",
        "again: relation “s1” should be “attr”",
        "missing word “at”",
        "at: missing class “preposition”",
        "at: missing relation “attr of look”",
    ]


def test_a_repeated_word_is_told_apart_by_its_place():
    rows = [("and", None, "root"), ("x", 0, "a"), ("y", 0, "a")]
    output = tree(*rows, ("big", 1, "m"), ("big", 2, "m"), ("more", 0, "b"))
    reference = tree(*rows, ("big", 2, "m"), ("big", 1, "m"))
    assert {d.output_node for d in tree_differences(output, reference)} == {5}


def test_totals_weigh_features_not_trees():
    assert total([Accuracy(1, 1, 1), Accuracy(0, 9, 3)]) == Accuracy(1, 10, 4)
    assert total([]).f == 0


@given(trees(), st.randoms())
def test_word_order_does_not_count(original, random):
    nodes = random.sample(original.nodes, len(original))
    shuffled = tree(
        *[
            (n.lexeme, nodes.index(n.governor) if n.governor else None, n.relation, n.attributes)
            for n in nodes
        ]
    )
    assert tree_accuracy(shuffled, original).f == 100


@given(trees(), trees())
def test_the_differences_are_the_errors(output, reference):
    differences = tree_differences(output, reference)
    accuracy = tree_accuracy(output, reference)
    assert sum(d.produced is not None for d in differences) == accuracy.produced - accuracy.right
    assert sum(d.wanted is not None for d in differences) == accuracy.wanted - accuracy.right
    assert all(d.produced != d.wanted for d in differences)


def test_a_chain_of_two_thousand_words():
    rows = [("w", None, "root"), *[(f"w{i % 7}", i, "dep") for i in range(1999)]]
    changed = [*rows[:1000], ("other", 999, "dep"), *rows[1001:]]
    assert tree_accuracy(tree(*changed), tree(*rows)).errors == 2
