import io
import sys
from pathlib import Path

import pytest

from treegraft.deepen import deepen
from treegraft.errors import InputError
from treegraft.formats.text import write_text
from treegraft.formats.treebank import read_treebank


def conllu(word, head=0):
    return f"# sent_id = {word}\n1\t{word}\t_\tX\t_\t_\t{head}\troot\t_\t_\n\n"


def roots(*paths):
    return [tree.root.lexeme for tree in read_treebank(paths, deepen)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.conllu", conllu("25")),
        ("a.CONLL.xz", conllu("25")),
        ("a.txt", conllu("25")),
        ("a", conllu("25").replace("\t", " ")),
        ("a.trees.gz", "25 ( nmod May )"),
        ("a.txt", "25 [class=NUM] ( a b c 1 d e )"),
        ("a.txt", "< root : 25 >"),
    ],
)
def test_the_format_by_name_or_by_content(tmp_path, name, text):
    write_text(tmp_path / name, text)
    assert roots(tmp_path / name) == ["25"]


@pytest.mark.parametrize(
    "text", ["El niño ve el mar.\n", "(see above)\n", '<?xml version="1.0"?>\n<corpus/>']
)
def test_what_is_no_treebank_costs_one_message(tmp_path, text):
    write_text(tmp_path / "a.txt", text)
    with pytest.raises(InputError, match=r"a.txt:1: expected parsed sentences"):
        roots(tmp_path / "a.txt")


def test_files_and_folders_in_order(tmp_path):
    for name in ["part10.conllu", "part2.conllu.gz", "._part2.conllu", "README.md", "more.txt"]:
        write_text(tmp_path / name, conllu(name))
    assert roots(tmp_path / "more.txt", tmp_path) == [
        "more.txt",
        "part2.conllu.gz",
        "part10.conllu",
    ]


def test_a_folder_must_hold_one_language(tmp_path):
    with pytest.raises(InputError, match="holds no treebank"):
        roots(tmp_path)
    for name in ["en.conllu", "tr.conllu"]:
        write_text(tmp_path / name, conllu("a"))
    with pytest.raises(InputError, match=r"several languages \(en, tr\)"):
        roots(tmp_path)


def test_standard_input_with_a_bad_sentence(monkeypatch):
    text = conllu("a") + conllu("b", head=2) + conllu("c")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    first, error, last = read_treebank([Path("-")], deepen)
    assert (first.sent_id, error.sent_id, last.sent_id) == ("a", "b", "c")
    assert str(error).startswith("<stdin>:5: ")


def test_a_sentence_that_cannot_be_deepened_keeps_its_place(tmp_path):
    def refuse(sentence):
        raise InputError("too flat", sentence.path, sentence.line)

    write_text(tmp_path / "a.conllu", conllu("a") + conllu("b"))
    errors = read_treebank([tmp_path / "a.conllu"], refuse)
    assert [(error.sent_id, error.line) for error in errors] == [("a", 1), ("b", 4)]
