"""The realiser as a whole: the inverse of deepening, its cache, its events and its limits."""

import json
import subprocess
import sys

import pytest

from treebanks import english, flights, learned, sentence, tree
from treegraft.deepen import Shape, deepen
from treegraft.formats.conllu import read_conllu
from treegraft.realise.events import FormChosen, Joined, LabelGuessed, OrderChosen
from treegraft.realise.realiser import Realiser, WordSource
from treegraft.trees import Node, Tree

SEEN = "see ( obj owl [Number=Sing det=a] nsubj cat [Number=Plur det=the] ( amod old ) )"


@pytest.fixture(scope="module")
def realiser():
    return learned(*english())


def bare(found):
    """The tree without its words, and with its nodes backwards."""
    last = len(found) - 1
    nodes = [Node(n.lexeme, dict(n.attributes), n.relation) for n in reversed(found.nodes)]
    governors = [last - n.governor.index if n.governor else None for n in reversed(found.nodes)]
    return Tree.join(nodes, governors)


@pytest.mark.parametrize("shape", [Shape.FOLDED, Shape.ARCS, Shape.PARSED])
@pytest.mark.parametrize("corpus", [english, flights])
def test_it_undoes_deepening(corpus, shape):
    lines = sorted(set(corpus()))
    unseen = lines[::7]
    model = learned(*(line for line in lines if line not in unseen), shape=shape)
    for wanted in map(sentence, unseen):
        said = model.realise(bare(deepen(wanted, shape))).sentence
        assert said.text == wanted.text
        assert [(w.head, w.relation) for w in said.words] == [
            (w.head, w.relation) for w in wanted.words
        ]


def test_it_joins_korean_particles_again():
    line = (
        "나는/나/PRON/3/nsubj//MSeg=나-는 학교에/학교/NOUN/3/obl//MSeg=학교-에 간다/_/VERB/0/root"
    )
    assert learned(*[line] * 5).realise(bare(deepen(sentence(line)))).text == "나는 학교에 간다"


def test_it_learns_from_trees_that_have_only_a_text():
    text = "# text = the cats sleep\nsleep ( nsubj cat [Number=Plur det=the] )"
    model = Realiser.learn([tree(text) for _ in range(5)])
    assert model.realise(tree("sleep ( nsubj cat [Number=Plur det=the] )")).text == "the cats sleep"


def test_each_word_names_its_node(realiser):
    said = realiser.realise(tree("old [cop=be punct=.] ( nsubj cat [Number=Sing det=the] )"))
    assert said.text == "The cat is old."
    assert said.sources == [(1, "det"), WordSource(1, None), (0, "cop"), (0, None), (0, "punct")]


def test_json_gives_back_the_same_realiser(realiser):
    again = Realiser.from_json(json.loads(json.dumps(realiser.to_json(), sort_keys=True)))
    assert again.to_json() == realiser.to_json()
    assert again.realise(tree(SEEN)).text == "The old cats see an owl."


def test_translating_imports_no_numerical_library(realiser):
    script = (
        "import json, sys\n"
        "from treegraft.realise.realiser import Realiser\n"
        "from treegraft.trees import Node, Tree\n"
        "cat = Tree.join([Node('rat', {'class': 'NOUN', 'Number': 'Plur'})], [None])\n"
        "print(Realiser.from_json(json.load(sys.stdin)).realise(cat).text)\n"
        "print({'numpy', 'scipy', 'rapidfuzz'} & set(sys.modules))"
    )
    given = json.dumps(realiser.to_json())
    ran = subprocess.run(
        [sys.executable, "-c", script], input=given, capture_output=True, text=True, check=True
    )
    assert ran.stdout.split() == ["Rats.", "set()"]


def test_watching_changes_nothing_and_shows_every_decision(realiser):
    events = []
    said = realiser.realise(tree(SEEN), events.append)
    assert said.text == realiser.realise(tree(SEEN)).text
    assert {type(event) for event in events} == {LabelGuessed, OrderChosen, FormChosen, Joined}
    assert [e.form for e in events if isinstance(e, FormChosen)] == [
        word.form for word in said.sentence.words
    ]
    assert {e.lexeme for e in events if isinstance(e, OrderChosen)} == {"see", "owl", "cat"}


def test_the_tree_is_left_as_it_was(realiser):
    given = tree(SEEN)
    before = [(dict(n.attributes), n.relation, list(n.children)) for n in given.nodes]
    realiser.realise(given)
    assert [(n.attributes, n.relation, n.children) for n in given.nodes] == before


def test_without_a_treebank_it_keeps_the_written_order_and_the_lexemes():
    nodes = [
        Node("cat", {"det": "the", "Number": "Plur"}, "nsubj"),
        Node("sit", {"punct": "."}),
        Node("mat", {"adp": "on", "det": "a"}, "obl"),
    ]
    empty = Realiser.from_json(Realiser.learn([]).to_json())
    assert empty.realise(Tree.join(nodes, [1, None, 1])).text == "the cat sit on a mat."


@pytest.mark.parametrize("lexeme", ["", " ", ".", "\t", "a  b"])
def test_odd_lexemes_and_empty_attributes_are_said(realiser, lexeme):
    node = Node(lexeme, {"class": "NOUN", "det": "", "punct": "( ("})
    assert WordSource(0, None) in realiser.realise(Tree.join([node], [None]), print).sources


@pytest.mark.parametrize(
    "governors", [[None, *range(1999)], [None, *[0] * 200]], ids=["chain", "siblings"]
)
def test_a_huge_tree_is_said_whole(realiser, governors):
    nodes = [Node("cat", {"det": "the"}, "obj", origin=at) for at in range(len(governors))]
    events = []
    said = realiser.realise(Tree.join(nodes, governors), events.append)
    assert sorted(node for node, name in said.sources if not name) == list(range(len(nodes)))


def test_most_unseen_atis_sentences_come_back_word_for_word(data):
    trees = [deepen(each) for each in read_conllu(data / "atis" / "en-train.conllu")[::3]]
    model = Realiser.learn([each for at, each in enumerate(trees) if at % 10])
    same = [model.realise(bare(each)).text == each.text.strip() for each in trees[::10]]
    assert sum(same) > 0.6 * len(same)


def test_an_article_is_said_once_where_two_phrases_begin_with_it(realiser):
    target, events = tree("cat [Number=Plur det=the] ( amod old [class=ADJ det=the] )"), []
    assert realiser.realise(target, events.append).text.lower() == "the old cats."
    assert LabelGuessed(1, "old", "det", "the", "none") in events

    target.nodes[1].by_hand = frozenset(["det"])
    assert realiser.realise(target).text.lower() == "the the old cats."


def test_an_inserted_word_is_not_said_beside_the_same_word():
    line = "en//ADV/2/advmod {}//ADJ/3/amod uçuş//NOUN/0/root"
    model = learned(*[line.format(word) for word in ("ucuz", "erken", "geç")] * 5)
    target, events = tree("uçuş ( amod ucuz ( advmod en [class=ADV] ( advmod en ) ) )"), []
    assert model.realise(target).text == "en en ucuz uçuş"

    for node in target.nodes[:3]:
        node.source = Node("word")
    assert model.realise(target, events.append).text == "en ucuz uçuş"
    assert LabelGuessed(3, "en", "lexeme", "en", "none") in events

    target.nodes[3].by_hand = frozenset(["lexeme"])
    assert model.realise(target).text == "en en ucuz uçuş"


def translating(source_line, target_line):
    """Both trees have the same words, in the same order."""
    source, target = deepen(sentence(source_line)), deepen(sentence(target_line))
    for theirs, ours in zip(source.nodes, target.nodes, strict=True):
        ours.source, ours.origin = theirs, theirs.index
    return target


def test_forms_with_the_same_features_follow_the_sources_auxiliary():
    def perfect(ours, theirs, verb):
        source = f"{ours}/have/AUX/2/aux {verb}//VERB/0/root"
        return translating(source, f"{theirs}/haber/AUX/2/aux {verb}//VERB/0/root")

    forms = ("has", "ha"), ("had", "había")
    model = Realiser.learn([perfect(*each, verb) for each in forms for verb in "abcdefgh"])
    assert [model.realise(perfect(ours, "ha", "z")).text for ours, _ in forms] == [
        "ha z",
        "había z",
    ]


@pytest.mark.parametrize(
    "words", [("x//ADV/3/advmod", "y//AUX/3/aux"), ("y//AUX/3/aux", "x//ADV/3/advmod")]
)
def test_a_folded_word_keeps_its_place_among_its_siblings_where_the_corpus_does(words):
    def copy(first, second, verb):
        line = f"{first} {second} {verb}//VERB/0/root"
        return translating(line, line)

    model = Realiser.learn([copy(*words[::step], verb) for step in (1, -1) for verb in "abcdef"])
    assert model.realise(copy(*words, "z")).text == f"{words[0][0]} {words[1][0]} z"
