import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from treegraft.deepen import deepen
from treegraft.errors import InputError
from treegraft.formats.conllu import read_conllu
from treegraft.formats.errors import SentenceError
from treegraft.formats.pairing import language_of, pair_trees
from treegraft.sentences import Sentence, Word


def tree(sent_id, parallel_id=None):
    return deepen(Sentence([Word(0, "a")], sent_id=sent_id, parallel_id=parallel_id))


def side(ids):
    return [tree(id_) for id_ in ids]


def paired(source, target):
    return [(pair.source.sent_id, pair.target.sent_id) for pair in pair_trees(source, target).pairs]


def test_by_sent_id_in_the_order_of_the_source():
    assert paired(side("abc"), side("cab")) == [("a", "a"), ("b", "b"), ("c", "c")]


def test_parallel_id_comes_first():
    source, target = [tree("1", "x"), tree("2", "y")], [tree("1", "y"), tree("2", "x")]
    assert paired(source, target) == [("1", "2"), ("2", "1")]


def test_sentences_left_over_are_named():
    pairing = pair_trees(side("abcdex"), side("yabcde"))
    assert [pair.id for pair in pairing.pairs] == list("abcde")
    assert pairing.positions[0] == (0, 1)
    assert pairing.warnings == [
        "left out 1 sentence of the source with no counterpart: x",
        "left out 1 sentence of the target with no counterpart: y",
    ]


def test_a_small_corpus_may_lack_one_sentence():
    assert paired(side("abc"), side("ac")) == [("a", "a"), ("c", "c")]


@pytest.mark.parametrize(
    ("source", "target"),
    [
        (["s5", "s6", "s9", "s10"], ["s6", "s9", "s11", "s12"]),
        ([str(n) for n in range(20)], [str(n + 1) for n in range(20)]),
        ([None, None], ["a", "b"]),
    ],
)
def test_sides_numbered_on_their_own_pair_by_position(source, target):
    assert paired(side(source), side(target)) == list(zip(source, target, strict=True))


def test_ids_that_only_count_cannot_tell_which_sentence_is_missing():
    assert "without a gap" in pair_trees(side("12345"), side("1234")).warnings[0]


def test_sides_of_different_length_are_never_paired_by_position():
    with pytest.raises(InputError, match="has 3 sentences and the target has 2"):
        pair_trees(side([None] * 3), side([None] * 2))


@pytest.mark.parametrize("ids", ["abc", [None] * 3])
def test_a_bad_sentence_costs_its_own_pair(ids):
    target = side(ids)
    target[1] = error = SentenceError.of(InputError("a cycle", Path("en.conllu"), 7), ids[1])
    pairing = pair_trees(side(ids), target)
    assert (pairing.positions, pairing.skipped, pairing.warnings) == ([(0, 0), (2, 2)], [error], [])


def test_pair_ids():
    trees = side(["7", "7", None, "7-2", None, "5"])
    ids = [pair.id for pair in pair_trees(trees, trees).pairs]
    assert ids == ["7", "7-3", "3", "7-2", "5-2", "5"]


@given(st.lists(st.sampled_from([None, "1", "2", "1-2", "2-2"])))
def test_pair_ids_are_unique(ids):
    pairs = pair_trees(side(ids), side([None] * len(ids))).pairs
    assert len({pair.id for pair in pairs}) == len(ids)


@pytest.mark.parametrize(
    ("source", "target", "count"),
    [
        ("atis/tr-dev", "atis/en-dev", 572),
        ("pud/es-test", "pud/en-test", 200),
        ("pud/ko-test", "pud/en-test", 200),
        ("aligned-pud/ko-en/ko", "aligned-pud/fr-en/en", 883),
    ],
)
def test_real_treebanks_pair_in_any_order(data, source, target, count):
    ours, theirs = ([*map(deepen, read_conllu(data / f"{n}.conllu"))] for n in (source, target))
    pairs = paired(ours, theirs[::-1])
    assert len(pairs) == count
    assert all(one == other for one, other in pairs)


def test_the_europarl_sample_pairs_by_position(data):
    dutch, english = (
        re.findall(
            r'<s id="(\w+)"', next(data.glob(f"europarl/*.{code}.tiger")).read_text("latin-1")
        )
        for code in ("nl", "en")
    )
    assert paired(side(dutch), side(english)) == list(zip(dutch, english, strict=True))


@pytest.mark.parametrize(
    ("name", "language"),
    [
        ("tr-train.conllu", "tr"),
        ("ep-00-12-15.125.nl.tiger", "nl"),
        ("en_atis-ud-dev.conllu", "en"),
        ("grc_perseus-ud-test.conllu", "grc"),
        ("es/ko.conllu.gz", "ko"),
        ("corpus.de-en.de.conllu", "de"),
        ("my_corpus_EN.conllu", "en"),
        ("pt-BR.conllu", "pt"),
        ("Korean.trees", "ko"),
        ("ko-en.conllu", None),
        ("src-ud-dev.conllu.xz", None),
        ("my-corpus.conllu", None),
    ],
)
def test_language_of(name, language):
    assert language_of(Path(name)) == language
