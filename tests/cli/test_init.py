import gzip
import shutil
import tomllib
from pathlib import Path
from unicodedata import normalize

import pytest

from commands import INIT, done, edit, read, refusal, snapshot, treegraft, write, write_corpus
from treegraft import Project


def test_the_files_that_it_writes(corpus):
    write("words.csv", "gato,cat\n")
    said = done(f"{INIT} --method meyers --dictionary words.csv --links train.align")
    assert "es to en, 16 pairs to learn from and 4 to test" in said
    assert tomllib.loads(read("treegraft.toml")) == {
        "format": 1,
        "method": "meyers",
        "languages": ["es", "en"],
        "corpus": {
            "source": "es-train.conllu",
            "target": "en-train.conllu",
            "dictionary": "words.csv",
            "links": "train.align",
        },
        "test": {"source": "es-test.conllu", "target": "en-test.conllu"},
    }
    assert done("check --json") == "[]\n"
    assert done("fmt --check") == ""


@pytest.mark.parametrize(
    ("more", "languages"),
    [("", ("SOURCE", "TARGET")), ("--languages Español name", ("Español", "name"))],
)
def test_languages(corpus, more, languages):
    Path("es-train.conllu").rename("a.conllu")
    Path("en-train.conllu").rename("b.conllu")
    done(f"init a.conllu b.conllu {more}")
    assert Project.open().settings.languages == languages
    done("induce")
    assert Project.open().written_rules().errors == []


def test_nothing_is_overwritten(corpus):
    write("rules.xfer", "# Weeks of work.\n")
    done(INIT)
    assert read("rules.xfer") == "# Weeks of work.\n"
    before = snapshot()
    assert "already" in refusal("init en-test.conllu es-test.conllu")
    assert snapshot() == before


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("init no.conllu en-train.conllu", "no.conllu: no such file"),
        ("init empty.conllu en-train.conllu", "empty.conllu: this treebank holds no sentence"),
        ("init es-train.conllu en-test.conllu", "16 sentences"),
        ("init prose.txt en-train.conllu", "prose.txt: this is plain text"),
        ("init . en-train.conllu", "several languages"),
        (f"{INIT} --links prose.txt", "prose.txt:1: expected a link"),
        (f"{INIT} --links far.align", "far.align:2: "),
        (f"{INIT} --dictionary prose.txt", "prose.txt:1: "),
        (f"{INIT} --encoding klingon", "klingon"),
        (f"{INIT} --project prose.txt", "prose.txt"),
    ],
)
def test_bad_input_leaves_no_project(corpus, command, said):
    write("empty.conllu", "")
    write("prose.txt", "El gato ve al perro.\n")
    write("far.align", "1-1\n1-99\n" + "\n" * 14)
    before = snapshot()
    assert said in refusal(command)
    assert snapshot() == before


def test_a_code_page_is_refused_with_the_option_that_reads_it(corpus):
    write("es-train.conllu", read("es-train.conllu"), "cp1252")
    message = refusal(INIT)
    assert message.startswith("es-train.conllu:2: ")
    assert "`init --encoding cp1252`" in message
    done(INIT, "--encoding", "cp1252")
    assert Project.open().pairs[0].source.nodes[0].lexeme == "niño"


def test_folders_of_compressed_parts(corpus):
    for language in "es", "en":
        Path(language).mkdir()
        for name, part in ("part2", "train"), ("part10", "test"):
            packed = gzip.compress(Path(f"{language}-{part}.conllu").read_bytes())
            Path(language, f"{name}.conllu.gz").write_bytes(packed)
    assert "es to en, 20 pairs" in done("init es en")
    assert Project.open().pairs[-1].id == "test-4"


def test_sentences_left_over_are_named(corpus):
    edit("en-train.conllu", "train-7\n", "other\n")
    ran = treegraft(INIT)
    assert (ran.code, "15 pairs" in ran.out) == (0, True)
    assert "train-7" in ran.err and "other" in ran.err


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_a_project_moves_with_its_corpus(here, form):
    name = normalize(form, "말뭉치 'año' [1]")
    write_corpus(Path("old", name))
    sides = (Path("old", name, f"{language}-train.conllu") for language in ("es", "en"))
    done("init --project old/project", *sides)
    done("induce --project old/project")
    before = done("translate --project old/project", Path("old", name, "es-test.conllu"))
    shutil.move("old", "new #1 100%")
    (new,) = Path().iterdir()
    assert done("translate", new / name / "es-test.conllu", "--project", new / "project") == before
    assert "accepted" in done("audit --project", new / "project")


def test_a_stray_byte_does_not_turn_utf8_into_a_code_page(corpus):
    Path("words.csv").write_bytes("niño,child\n".encode() + "león,lion\n".encode("cp1252"))
    message = refusal(INIT, "--dictionary", "words.csv", "--encoding", "cp1252")
    assert message.startswith("words.csv:2: ") and "mixes two encodings" in message


def test_a_dictionary_is_found_from_a_project_folder_that_is_new(corpus):
    write("words.csv", "oso,bear\n")
    treegraft(INIT, "--dictionary", "words.csv", "--project", "new")
    assert [entry.target for entry in Project.open("new").dictionary] == ["bear"]


def test_a_dictionarys_classes_are_read_as_the_corpus_spells_them(corpus):
    write("words.csv", "oso;bear;Noun.\nhoy;today;ａｄｖ\nva;goes;checked\n")
    ran = treegraft(INIT, "--dictionary", "words.csv")
    assert [entry.word_class for entry in Project.open().dictionary] == ["NOUN", "ADV", "checked"]
    assert ran.err == (
        "warning: words.csv: 1 entry has a class that the corpus does not use, such as: checked\n"
    )


def test_a_dictionary_the_wrong_way_round_is_noticed(corpus):
    write("words.csv", "cat,gato\nbear,oso\n")
    assert "wrong way round" in treegraft(INIT, "--dictionary", "words.csv").err
