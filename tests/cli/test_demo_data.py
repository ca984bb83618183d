"""The demo treebanks are well formed, parallel, and as their README describes them."""

from pathlib import Path

import pytest

import treegraft_cli
from treegraft.formats.conllu import read_conllu

DEMO_DATA = Path(treegraft_cli.__file__).parent / "demo_data"
PARTS = ("train", "test")
UNSEEN = {"ko": {"약국", "놓치"}, "es": {"icono", "proteger"}}


def read(source, language, part):
    return list(read_conllu(DEMO_DATA / f"{source}-en" / f"{language}-{part}.conllu"))


def read_all(source, language):
    return [sentence for part in PARTS for sentence in read(source, language, part)]


each_corpus = pytest.mark.parametrize("source", ["ko", "es"])
each_side = pytest.mark.parametrize(
    ("source", "language"), [("ko", "ko"), ("ko", "en"), ("es", "es"), ("es", "en")]
)


@each_side
def test_each_sentence_has_one_root(source, language):
    for sentence in read_all(source, language):
        roots = [word.relation for word in sentence.words if word.head is None]
        assert roots == ["root"], sentence.sent_id


@each_side
def test_the_words_spell_the_text(source, language):
    for sentence in read_all(source, language):
        assert sentence.spelled() == sentence.text, sentence.sent_id


@each_side
def test_no_test_sentence_is_in_training(source, language):
    train, test = ({sentence.text for sentence in read(source, language, part)} for part in PARTS)
    assert not train & test


@each_corpus
def test_ids_match_and_are_unique(source):
    ids = []
    for part, size in zip(PARTS, (125, 25), strict=True):
        found = [sentence.sent_id for sentence in read(source, source, part)]
        assert found == [sentence.sent_id for sentence in read(source, "en", part)]
        assert len(found) == size
        ids += found
    assert all(ids)
    assert len(set(ids)) == len(ids)


@each_corpus
def test_the_test_part_has_two_unseen_words(source):
    train, test = (
        {word.lemma for sentence in read(source, source, part) for word in sentence.words}
        for part in PARTS
    )
    assert test - train == UNSEEN[source]


def test_an_inflected_korean_word_is_its_lemma_and_one_more_segment():
    for sentence in read_all("ko", "ko"):
        for word in sentence.words:
            if word.form != word.lemma:
                stem, rest = word.misc["MSeg"].split("-")
                assert stem == word.lemma and rest, sentence.sent_id


def test_the_readme_quotes_training_pairs():
    pairs = {
        (original.text, translation.text)
        for source in UNSEEN
        for original, translation in zip(
            read(source, source, "train"), read(source, "en", "train"), strict=True
        )
    }
    lines = (DEMO_DATA / "README.md").read_text(encoding="utf-8").splitlines()
    rows = [line.strip("| ").split(" | ") for line in lines if line.startswith("| ")]
    examples = {tuple(row[1:]) for row in rows if row[0] != "Divergence"}
    assert examples
    assert examples <= pairs
