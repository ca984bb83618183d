from itertools import product
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aligning import align_phrases
from brackets import pair
from treegraft.align.pharaoh import word_links as linked_words
from treegraft.align.phrase.aligner import PhraseAligner
from treegraft.align.phrase.events import Linked, Refused
from treegraft.align.phrase.settings import PhraseSettings
from treegraft.deepen import deepen
from treegraft.errors import InputError
from treegraft.events import Notice
from treegraft.formats.pairing import pair_trees
from treegraft.formats.pharaoh import read_pharaoh
from treegraft.formats.sta import write_sta
from treegraft.formats.treebank import read_treebank
from treegraft.phrases import BEGIN


def name(node):
    return (
        node.form
        if node.word
        else f"{node.lexeme}:" + "+".join(n.form for n in node.walk() if n.word)
    )


def made_by(method, source, target, word_links, **settings):
    """The links of one method, inside sentences whose roots it cannot reach."""
    one = pair(f"(A {source} (B (C p)))", f"(D {target} (E q) (E r) (E u))")
    aligner = PhraseAligner([one], [word_links], (), PhraseSettings((method,), **settings))
    found = aligner.align(0)
    return {
        f"{name(one.source.nodes[i])}={name(one.target.nodes[j])}"
        for i, j in found.links.items()
        if found.methods[i] == method
    }


def test_verb_object_align():
    click = "(VP (VB click) (NP (NN Save)))"
    assert made_by("verb-object", click, "(VP (VERB cliquez) (NP (NOUN ok)))", [(0, 0)]) == {
        "VP:click+Save=VP:cliquez+ok",
        "NP:Save=NP:ok",
    }
    final = "(VP (NP (NOUN ok)) (VERB bas))"
    assert "NP:Save=NP:ok" in made_by("verb-object", click, final, [(0, 1)])
    assert not made_by("verb-object", click, "(VP (VERB va) (PP (ADP y)))", [(0, 0)])


def test_parent_align_takes_one_unlinked_sister_but_not_two():
    source, target = "(NP (JJ color) (NN ink))", "(NP (NOUN encre) (ADJ couleur))"
    assert made_by("parent", source, target, [(0, 1)]) == {
        "NP:color+ink=NP:encre+couleur",
        "ink=encre",
    }
    assert not made_by("parent", "(NP (DT a) (JJ b) (NN c))", "(NP (DT x) (JJ y) (NN z))", [(2, 2)])


def test_np_vp_align_takes_the_topmost_phrases_and_their_leftmost_leaves():
    source, target = "(NP (DT the) (NP (JJ new) (NN ink)))", "(NP (DET la) (NOUN encre))"
    assert made_by("np-vp", source, target, [(2, 1)]) == {"NP:the+new+ink=NP:la+encre", "the=la"}
    assert made_by("np-vp", "(VP (MD can) (VP (VB go)))", "(VP (NN x) (VERB va))", [(1, 1)]) == {
        "VP:can+go=VP:x+va"
    }


def test_child_and_subtree_align_work_down_from_the_roots():
    source = "(S (NP (NN a)) (VP (VB b)))"

    def links(method, target):
        return align_phrases([pair(source, target)], None, (), PhraseSettings((method,)))[0]

    same, turned = "(S (NP (NOUN x)) (VP (VERB y)))", "(S (VP (VERB y)) (NP (NOUN x)))"
    assert links("subtree", same) == links("child", same) == {i: i for i in range(5)}
    assert links("child", turned) == {0: 0, 1: 3, 2: 4, 3: 1, 4: 2}
    assert links("subtree", turned) == {0: 0}


def test_yield_align_and_crossing():
    source, target = "(PP (IN a) (NN b) (NN c))", "(PP (NN y) (NN z)) (IN x)"
    assert "PP:a+b+c=PP:y+z" in made_by("yield", source, target, [(1, 0), (2, 1)])
    crossed = [(0, 2), (1, 0), (2, 1)]
    assert "PP:a+b+c=PP:y+z" not in made_by("yield", source, target, crossed)
    assert "PP:a+b+c=PP:y+z" in made_by("yield", source, target, crossed, crossing=True)


def test_gap_align_links_a_word_between_linked_neighbours():
    source, target = "(X (NN a) (CC and) (NN b))", "(X (NN x) (vg en) (NN y))"
    assert made_by("gap", source, target, [(0, 0), (2, 2)]) == {"and=en"}


def test_lexical_links_from_cooccurrence_cognates_and_the_dictionary():
    words = {"dog": "chien", "cat": "minou", "egg": "oeuf", "sky": "ciel", "sea": "mer"}
    pairs = [
        pair(f"(S (DT the) (NN {a}) (NN {b}))", f"(S (DT le) (NN {words[b]}) (NN {words[a]}))")
        for a, b in product(words, words)
        if a != b
    ]
    pairs.append(
        pair("(S (IN in) (NN parliament) (NN ink))", "(S (NN encre) (NN parlement) (IN in))")
    )
    links = align_phrases(pairs, None, [("Ink", "encre")], PhraseSettings(methods=()))
    assert [linked_words(*each) for each in zip(pairs, links, strict=True)] == [
        *[[(1, 2), (2, 1)]] * 20,
        [(1, 1), (2, 0)],
    ]


def test_similar_labels_are_learned_or_set():
    pairs = [pair(f"(P (Q a{n}) (R b{n}))", f"(U (V x{n}) (W y{n}))") for n in range(4)]
    word_links = [[(0, 0), (1, 1)]] * 3 + [[(0, 0)]]

    def last(**settings):
        return align_phrases(pairs, word_links, (), PhraseSettings(("parent",), **settings))[3]

    assert 2 in last()
    assert 2 not in last(learn_similar=False)
    assert 2 in last(learn_similar=False, similar=[["R", "W"]])


def test_events_replay_a_pair():
    one = pair("(S (NP (NN a)) (VP (VB b)))", "(S (NP (NN x)) (VP (VB y)))")
    events = []
    aligner = PhraseAligner([one], [[(0, 1)]])
    found = aligner.align(0, events.append)
    linked = [event for event in events if isinstance(event, Linked)]
    assert {e.source: e.target for e in linked} == found.links == aligner.align(0).links
    assert {e.source: e.method for e in linked} == found.methods
    assert linked[1] == Linked("1", 1, 3, "parent", cause=(2, 4))


def test_a_crossing_proposal_is_refused_visibly():
    one = pair("(S (NP (NN a)) (VP (VB b)))", "(S (NP (NN x)) (VP (VB y)))")
    events = []
    PhraseAligner([one], [[(0, 1)]], (), PhraseSettings(("child",))).align(0, events.append)
    assert Refused("1", 1, 1, "child", (0, 0)) in events


def test_word_links_that_do_not_fit():
    pairs = [pair("(S (N a) (V b))", "(S (N x) (V y))", str(n)) for n in range(4)]
    events, bare = [], PhraseSettings(methods=())
    links = align_phrases(pairs, [[(0, 0)]] * 3 + [[(0, 0), (2, 1)]], (), bare, events.append)
    assert links[2:] == [{0: 0, 1: 1}, {0: 0}]
    assert isinstance(events[0], Notice) and "2-1 in pair 3" in events[0].message
    with pytest.raises(InputError, match="0-based, source first"):
        align_phrases(pairs, [[(2, 2)]] * 4)
    with pytest.raises(InputError, match="for 4 sentence pairs, found 1"):
        align_phrases(pairs, [[]])


def test_word_links_over_tokens_that_the_parser_joined():
    one = pair("(S (N a) (V b))", "(S (N x) (V y))")
    one.source.sentence.words[1].misc[BEGIN] = "2"
    aligner = PhraseAligner([one], [[(1, 0), (2, 1)]], (), PhraseSettings(methods=()))
    assert linked_words(one, aligner.align(0).links) == [(1, 1)]
    assert "`begin`" in aligner.warnings[0]


@pytest.mark.parametrize(
    "bad", [{"methods": ["uncle"]}, {"nouns": "NN"}, {"similar": ["NP", "np"]}, {"crossing": 1}]
)
def test_bad_settings(bad):
    with pytest.raises(InputError, match=r"must be|no method"):
        PhraseSettings(**bad)


TREES = st.recursive(
    st.sampled_from(["(NN a)", "(VB b)", "(DT c)"]),
    lambda parts: st.builds(
        "({} {})".format, st.sampled_from(["NP", "VP"]), st.lists(parts, min_size=1).map(" ".join)
    ),
    max_leaves=8,
)


@given(TREES, TREES, st.data())
def test_links_are_one_to_one_and_keep_dominance(source, target, data):
    one = pair(source, target)
    ends = [st.integers(0, len(tree.sentence.words) - 1) for tree in (one.source, one.target)]
    (links,) = align_phrases([one], [data.draw(st.lists(st.tuples(*ends), max_size=6))])
    assert len(set(links.values())) == len(links) and links[0] == 0
    ours, theirs = one.source.nodes, one.target.nodes
    for (i, j), (k, m) in product(links.items(), repeat=2):
        assert (ours[k] in ours[i].walk()) == (theirs[m] in theirs[j].walk())
        assert bool(ours[i].word) == bool(theirs[j].word)


def test_a_chain_deeper_than_the_stack():
    chain = "(X " * 1200 + "(NN a)" + ")" * 1200
    (links,) = align_phrases([pair(chain, chain)])
    assert links == {i: i for i in range(1201)}


def test_europarl_reaches_f_67(data):
    folder = data / "europarl"
    sides = (read_treebank([folder / f"ep-00-12-15.125.{x}.tiger"], deepen) for x in ("nl", "en"))
    pairs = pair_trees(*sides).pairs
    ours = write_sta(
        pairs, align_phrases(pairs, read_pharaoh(folder / "words.align")), ("nl", "en")
    )
    found, gold = (
        {frozenset(tuple(node.attrib.values()) for node in link) for link in root.iter("align")}
        for root in (ElementTree.fromstring(ours), ElementTree.parse(folder / "nl-en_125.xml"))
    )
    assert 200 * len(found & gold) / (len(found) + len(gold)) >= 67
