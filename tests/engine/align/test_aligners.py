import os
import random
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from treegraft.align.aligners import Aligner, PairLinked, align, explain_links, word_links
from treegraft.deepen import deepen
from treegraft.events import Progress
from treegraft.formats.treebank import read_treebank
from treegraft.trees import Node, Pair, Tree

both = pytest.mark.parametrize("aligner", [Aligner.LEXICAL, Aligner.BEAM])
DEMO = Path(str(files("treegraft_cli") / "demo_data"))


def tree(*rows):
    """Each row is a lexeme, its governor's index, and perhaps a class and a relation."""
    nodes = [Node(row[0], {"class": row[2]} if row[2:] else {}, *row[3:]) for row in rows]
    return Tree.join(nodes, [row[1] for row in rows])


def flat(head, *words):
    return tree((head, None), *[(word, 0) for word in words])


def read(source, target):
    sides = [read_treebank([path], deepen) for path in (source, target)]
    return [Pair(str(n), *trees) for n, trees in enumerate(zip(*sides, strict=True))]


def lexemes(pair, links):
    return {pair.source.nodes[i].lexeme: pair.target.nodes[j].lexeme for i, j in links.items()}


@st.composite
def trees(draw):
    words = st.text(max_size=3) | st.sampled_from(["a", "b", "1", "0"])
    size = draw(st.integers(1, 6))
    return tree(*[(draw(words), draw(st.integers(0, i - 1)) if i else None) for i in range(size)])


@both
def test_lavoies_example_leaves_the_preposition_unlinked(aligner):
    korean = tree(("ci-to", 2, "nnin2"), ("ta-si", 2, "adco2"), ("po", None, "vbma"))
    english = tree(
        ("look", None, "verb"), ("at", 0, "preposition"), ("map", 1, "noun"), ("again", 0, "adverb")
    )
    dictionary = {"po": "look", "ci-to": "map", "ta-si": "again"}
    pair = Pair("1", korean, english)
    assert lexemes(pair, align([pair], aligner, dictionary.items())[0]) == dictionary


@both
def test_words_are_learned_where_only_co_occurrence_tells(aligner):
    chance = random.Random(1)
    words = ["".join(chance.choices("aeiou", k=7)) for _ in range(30)]
    secret = {word: "".join(chance.choices("klmnprst", k=7)) for word in words}
    pairs = []
    for number in range(100):
        head, *rest = chance.sample(words, 5)
        shuffled = [secret[word] for word in chance.sample(rest, 4)]
        pairs.append(Pair(str(number), flat(head, *rest), flat(secret[head], *shuffled)))
    for pair, links in zip(pairs, align(pairs, aligner), strict=True):
        assert lexemes(pair, links) == {n.lexeme: secret[n.lexeme] for n in pair.source.nodes}


@both
def test_names_and_numbers_are_linked_across_scripts(aligner):
    pair = Pair(
        "1",
        flat("x", "Лондон", "클린턴", "1.500", "١٥٠"),
        flat("y", "150", "1,500", "Clinton", "London"),
    )
    assert align([pair], aligner) == [{0: 0, 1: 4, 2: 3, 3: 2, 4: 1}]


@both
def test_a_repeated_word_follows_its_governor(aligner):
    source = tree(("ver", None), ("gato", 0), ("rojo", 1), ("perro", 0), ("rojo", 3))
    target = tree(("see", None), ("red", 2), ("dog", 0), ("red", 4), ("cat", 0))
    dictionary = [("ver", "see"), ("Gato", "Cat"), ("perro", "dog"), ("rojo", "red")]
    assert align([Pair("1", source, target)], aligner, dictionary) == [
        {0: 0, 1: 4, 2: 3, 3: 2, 4: 1}
    ]


@both
def test_a_head_switch_is_allowed(aligner):
    pair = Pair("1", flat("gern", "schwimmen"), flat("swim", "like"))
    assert align([pair], aligner, [("gern", "like"), ("schwimmen", "swim")]) == [{0: 1, 1: 0}]


@both
@settings(max_examples=25)
@given(st.lists(st.tuples(trees(), trees()), max_size=4))
def test_any_corpus_gets_one_to_one_links_with_costs(aligner, corpus):
    pairs = [Pair("same id", *trees) for trees in corpus]
    found = align(pairs, aligner)
    costs = explain_links(pairs, found, aligner)
    for number, (pair, links) in enumerate(zip(pairs, found, strict=True)):
        assert len(set(links.values())) == len(links)
        assert all(
            0 <= i < len(pair.source) and 0 <= j < len(pair.target) for i, j in links.items()
        )
        assert costs[number].keys() == links.keys()
        assert all(abs(cost.value) < 100 for link in costs[number].values() for cost in link)


@both
def test_a_chain_of_two_thousand_words(aligner):
    rows = [(f"w{i}", i - 1 if i else None) for i in range(2000)]
    assert align([Pair("1", tree(*rows), tree(*rows))], aligner) == [{i: i for i in range(2000)}]


@both
def test_each_linked_pair_is_reported(aligner):
    pairs = [Pair(name, flat("hotel", "Madrid"), flat("hotel", "Madrid")) for name in "ab"]
    events = []
    align(pairs, aligner, watch=events.append)
    assert [event for event in events if isinstance(event, PairLinked)] == [
        PairLinked(name, ((0, 0), (1, 1))) for name in "ab"
    ]
    assert events[-1] == Progress("linking nodes", 2, 2)


def test_the_costs_say_what_made_a_link():
    pairs = [Pair("1", flat("comer", "Barcelona"), flat("eat", "Barcelona"))]
    costs = explain_links(pairs, [{0: 0, 1: 1}], Aligner.LEXICAL, [("comer", "eat")])[0]
    verb, name = dict(costs[0]), dict(costs[1])
    assert verb["dictionary"] < 0 == name["dictionary"]
    assert name["spelling"] < 0 == verb["spelling"]


def test_the_beam_aligner_has_the_papers_four_costs():
    source = tree(("a", None, "V"), ("b", 0, "N"))
    target = tree(("x", None, "V"), ("at", 0, "P"), ("y", 1, "N"))
    pairs, dictionary = [Pair("1", source, target)], [("a", "x"), ("b", "y")]
    good = dict(explain_links(pairs, [{0: 0, 1: 2}], Aligner.BEAM, dictionary)[0][1])
    bad = dict(explain_links(pairs, [{0: 0, 1: 1}], Aligner.BEAM, dictionary)[0][1])
    assert list(good) == ["lexemes", "class", "deletion and insertion", "location"]
    assert good["lexemes"] == good["class"] == 0 < good["location"]
    assert bad["location"] == 0 < min(bad["lexemes"], bad["class"])


def test_links_do_not_depend_on_the_hash_seed_and_numpy_loads_late():
    script = """
import sys
from pathlib import Path
from treegraft.align.aligners import align
assert "numpy" not in sys.modules
from treegraft.deepen import deepen
from treegraft.formats.treebank import read_treebank
from treegraft.trees import Pair
sides = [read_treebank([Path(path)], deepen) for path in sys.argv[1:]]
pairs = [Pair("", *trees) for trees in zip(*sides)]
print(align(pairs, "lexical"), align(pairs, "beam"))
"""
    command = [sys.executable, "-c", script, *sorted(DEMO.glob("ko-en/*-train.conllu"))]
    first, second = (
        subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "12"
    )
    assert first == second
    assert first.count(b":") > 500


@pytest.mark.parametrize(
    ("language", "aligner", "least"),
    [("ko", "lexical", 71), ("fr", "beam", 86)],
)
def test_word_links_against_the_gold(data, language, aligner, least):
    folder = data / "aligned-pud" / f"{language}-en"
    pairs = read(folder / f"{language}.conllu", folder / "en.conllu")
    lines = [(folder / name).read_text().splitlines() for name in ("gold.align", "judged.txt")]
    right = counted = 0
    for pair, links, gold, judged in zip(pairs, align(pairs, aligner), *lines, strict=True):
        source, target = ({*map(int, side.split())} for side in judged.split("|"))
        found = {f"{i}-{j}" for i, j in word_links(pair, links) if i in source or j in target}
        right += len(found.intersection(gold.split()))
        counted += len(found) + len(gold.split())
    assert 200 * right / counted >= least


@pytest.mark.parametrize(("kind", "is_linked"), [("Prs", False), ("Dem", True)])
def test_a_personal_pronoun_is_not_linked_to_a_spare_content_word(kind, is_linked):
    pairs = []
    for n in range(12):
        source = tree((f"need{n}", None, "VERB"), ("var", 0, "ADJ"))
        target = tree((f"need{n}", None, "VERB"), ("I", 0, "PRON"))
        target.nodes[1].attributes["PronType"] = kind
        pairs.append(Pair(str(n), source, target))
    pairs += [Pair("x", tree((f"w{n}", None)), tree((f"w{n}", None))) for n in range(12)]
    assert ("var" in lexemes(pairs[0], align(pairs)[0])) is is_linked


@pytest.mark.parametrize(
    ("relation", "is_linked"), [("expl", False), ("nsubj", True), ("su", True)]
)
@pytest.mark.parametrize("is_reversed", [False, True])
def test_a_subject_pronoun_is_not_linked_to_a_clitic(relation, is_linked, is_reversed):
    def side(verb, word, label):
        found = tree((verb, None, "VERB"), (word, 0, "PRON", label))
        found.nodes[1].attributes["PronType"] = "Prs"
        return found

    def alone(verb):
        return tree((verb, None, "VERB"))

    sides = [(side(f"go{n}", "he", "nsubj"), alone(f"go{n}")) for n in range(12)]
    sides += [(alone(f"fall{n}"), side(f"fall{n}", "se", relation)) for n in range(12)]
    sides += [(side(f"wed{n}", "he", "nsubj"), side(f"wed{n}", "se", relation)) for n in range(4)]
    if relation != "su":  # That is the label of a treebank which does not say "subj".
        sides.insert(0, (side("rain", "it", "nsubj"), side("rain", "ello", "nsubj")))
    pairs = [Pair(str(n), *each[:: -1 if is_reversed else 1]) for n, each in enumerate(sides)]
    assert (1 in align(pairs)[-1]) is is_linked
