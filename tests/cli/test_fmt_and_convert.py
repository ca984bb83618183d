from pathlib import Path

import pytest

from commands import RULES, done, edit, read, refusal, snapshot, treegraft, write

UNTIDY = "# Mío.\n@ES:   niño(amod $X)\n@EN: child( amod $X)\n"
TIDY = "# Mío.\n@ES:\nniño ( amod $X )\n@EN:\nchild ( amod $X )\n"


def test_check_reports_and_fmt_mends(here):
    write("a.xfer", UNTIDY)
    assert treegraft("fmt --check a.xfer") == (1, "a.xfer would be reformatted\n", "")
    assert read("a.xfer") == UNTIDY
    assert done("fmt a.xfer") == "Formatted a.xfer\n"
    assert read("a.xfer") == TIDY
    assert done("fmt --check a.xfer") == done("fmt a.xfer") == ""


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encoding_and_line_ends_stay(induced, encoding):
    edit("treegraft.toml", "format = 1\n", 'format = 1\nencoding = "cp1252"\n')
    write("rules.xfer", UNTIDY.replace("\n", "\r\n"), encoding)
    assert "niño" in done("convert rules.xfer --to arc")
    done("fmt")
    assert Path("rules.xfer").read_bytes() == TIDY.replace("\n", "\r\n").encode(encoding)


def test_a_broken_rule_or_a_missing_file_stops_no_other(here):
    write("a.xfer", UNTIDY + "\n@ES: a   (\n@EN: b\n")
    ran = treegraft("fmt no.xfer a.xfer")
    assert (ran.code, read("a.xfer")) == (2, TIDY + "\n@ES: a   (\n@EN: b\n")
    assert [line.split()[1] for line in ran.err.splitlines()] == ["no.xfer:", "a.xfer:5:"]


def test_what_is_not_a_rule_file_is_left_alone(induced):
    write("constraints.xfer", "@SOURCE:  $X [aid=$1]\n@TARGET: $Y [aid=$1]\n")
    write("notes.txt", "Some notes.  \n\n\n\nMore.")
    before = snapshot()
    assert done("fmt constraints.xfer es-train.conllu induced.xfer") == ""
    assert refusal("fmt notes.txt").startswith("notes.txt:1: ")
    assert snapshot() == before


def test_converted_rules_translate_alike(corpus):
    write("a.xfer", RULES + "@ES: ve ( nsubj $X obj $Y )\n@EN: spots ( nsubj $Y obj $X )\n")
    write("b.xfer", done("convert a.xfer --to arc"))
    write("c.xfer", done("convert b.xfer --to dsynts"))
    assert "< root : spots" in read("b.xfer") and "<" not in read("c.xfer")
    a, b, c = (done(f"translate es-test.conllu --format tree --rules {n}.xfer") for n in "abc")
    assert a == b == c and "spots" in a


def test_a_rule_with_no_such_form_is_kept_and_named(here):
    write("a.xfer", "@ES:\n$X ( $R $Y )\n@EN:\n$Y ( $R $X )\n")
    ran = treegraft("convert a.xfer --to bracket")
    assert (ran.code, ran.out) == (2, read("a.xfer"))
    assert ran.err.startswith("error: a.xfer:")
