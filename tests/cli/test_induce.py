import json
import re
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from commands import (
    CROSSED,
    INIT,
    TEST,
    WORDS,
    append,
    done,
    edit,
    finished,
    posix,
    read,
    refusal,
    snapshot,
    spawn,
    treegraft,
    with_cycle,
    write,
)
from treegraft import Project
from treegraft_cli.induce import report

TRANSLATE = "translate es-test.conllu"


def test_progress_is_kept_from_the_result(corpus):
    done(INIT)
    ran = treegraft("induce")
    assert ran.out.startswith("Wrote induced.xfer: ") and "16 pairs" in ran.out
    assert "100%" in ran.err and "%" not in ran.out
    verdicts = [row["verdict"] for row in json.loads(done("audit --format json"))]
    assert f": {verdicts.count('accepted')} rules" in ran.out
    assert verdicts.count("accepted") == read("induced.xfer").count("@ES:")


@pytest.mark.parametrize(("count", "verb"), [(0, "were"), (1, "was"), (2, "were")])
def test_the_summarys_verbs_agree_with_its_counts(induced, capsys, count, verb):
    project = Project.open()
    with closing(project.ledger()) as ledger:
        summary = replace(ledger.summary, too_rare=count, dictionary_entries=count)
    report(project, replace(summary, candidates=9, rules=9 - count))
    said = capsys.readouterr().out
    assert ("1 of them a dictionary entry" in said) == (count == 1)
    assert f"{count} {verb} rejected. At least {count} more {verb} too rare" in said


def test_meyers(corpus):
    done(INIT, "--method", "meyers", "--links", "train.align")
    done("induce")
    assert re.search(r"< root : gato.*-> < root : cat.*@FREQUENCY", read("induced.xfer"), re.S)
    for line, clause in zip(done(TRANSLATE).lower().splitlines(), TEST, strict=True):
        assert [word for word in line.split() if word != "the"] == list(map(WORDS.get, clause))
    assert done("check") == ""
    assert "cat" in done(TRANSLATE, "--rules", "induced.xfer")


@pytest.mark.parametrize("method", ["dot", "paco"])
def test_a_phrase_methods_rules_serve_without_their_project(corpus, method):
    done(INIT, "--method", method, "--links", "train.align", "--project", "p")
    done("induce --project p")
    for where in "--project p", "--rules p/induced.xfer":
        for line, clause in zip(done(f"{TRANSLATE} {where}").splitlines(), TEST, strict=True):
            assert set(line.lower().split()) == {"the", *map(WORDS.get, clause)}


def test_a_bad_pair_is_skipped_or_with_strict_stops_the_run(induced):
    write("es-train.conllu", with_cycle(read("es-train.conllu")))
    before = snapshot()
    assert refusal("induce --strict").startswith("es-train.conllu:4: the heads form a cycle")
    assert snapshot() == before
    ran = treegraft("induce")
    assert (ran.code, "from 15 pairs" in ran.out) == (0, True)
    assert "warning: es-train.conllu:4: " in ran.err and "skipped 1 of 16 pairs" in ran.err


@pytest.mark.parametrize("name", ["rules.xfer", "constraints.xfer"])
def test_a_broken_rule_or_constraint_stops_the_run(induced, name):
    write(name, "\n@SOURCE: a (\n@TARGET: b\n")
    before = snapshot()
    assert refusal("induce").startswith(f"{name}:2: ")
    assert snapshot() == before


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("cat", "tomcat").encode(),
        lambda text: (text + "# A note.\n").replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("cat", "chat").encode("cp1252", "replace"),
        lambda _: b"@ES: gato\n@EN: cat\n",
    ],
)
def test_an_edited_induced_file_is_kept_as_it_is(induced, saved):
    original = read("induced.xfer")
    write("induced.edited-1.xfer", "# An earlier one.\n")
    Path("induced.xfer").write_bytes(saved(original))
    assert "induced.edited-2.xfer" in treegraft("induce").err
    assert Path("induced.edited-2.xfer").read_bytes() == saved(original)
    assert read("induced.edited-1.xfer") == "# An earlier one.\n"
    assert read("induced.xfer") == original


def test_other_line_ends_are_no_edit(induced):
    write("induced.xfer", read("induced.xfer").replace("\n", " \r\n"), "utf-8-sig")
    assert "edited" not in treegraft("induce").err
    assert not list(Path().glob("*edited*"))


@pytest.mark.parametrize("command", ["induce", TRANSLATE, "evaluate", "fmt induced.xfer"])
def test_rules_of_a_newer_format_are_refused(induced, command):
    edit("induced.xfer", "format 2", "format 3")
    before = read("induced.xfer")
    assert re.match("induced.xfer:2: .*upgrade", refusal(command))
    assert read("induced.xfer") == before


def _each_cached(spoil):
    def spoil_all():
        for path in Path(".treegraft").glob("[!.]*"):
            if path.is_file():
                path.write_bytes(spoil(path.read_bytes()))

    return spoil_all


def _newer_ledger():
    with closing(sqlite3.connect(".treegraft/ledger.sqlite")) as ledger:
        ledger.execute("PRAGMA user_version = 9999")


@pytest.mark.parametrize(
    "spoil",
    [
        lambda: shutil.rmtree(".treegraft"),
        _each_cached(lambda data: b""),
        _each_cached(lambda data: data[:50]),
        _each_cached(lambda data: data.replace(b"1", b"2")),
        _each_cached(lambda data: bytes(reversed(data))),
        _newer_ledger,
    ],
    ids=["deleted", "empty", "cut", "altered", "noise", "newer"],
)
def test_the_cache_is_never_trusted(induced, spoil):
    before = [done(command) for command in (TRANSLATE, "align", "audit")]
    spoil()
    assert [done(TRANSLATE), done("align")] == before[:2]
    assert "treegraft induce" in refusal("audit")
    done("induce")
    assert done("audit") == before[2]


def test_a_stale_cache_is_rebuilt(induced):
    write("train.align", CROSSED)
    assert done("align") == CROSSED
    write("en-train.conllu", read("en-train.conllu").replace("\tcat\tcat", "\tkat\tcat"))
    assert "kat" in done(TRANSLATE)


def test_translation_needs_no_room_for_a_cache(induced):
    before = done(TRANSLATE)
    shutil.rmtree(".treegraft")
    write(".treegraft", "A file is in the way.")
    assert done(TRANSLATE) == before
    assert refusal("induce").startswith(".treegraft: ")


@posix
def test_a_link_in_someone_elses_cache_is_not_written_through(induced):
    write("../mine.txt", "Mine.")
    for path in list(Path(".treegraft").iterdir()):
        if path.is_file():
            path.unlink()
            path.symlink_to(induced.parent / "mine.txt")
    done("induce")
    assert read("../mine.txt") == "Mine."


def test_inductions_at_once_write_the_same_bytes_whatever_the_hash_seed(induced):
    edit("treegraft.toml", 'links = "train.align"', "")
    done("induce")
    rules, ledger, output = read("induced.xfer"), done("audit --format csv"), done(TRANSLATE)
    shutil.rmtree(".treegraft")
    running = [spawn("induce", {"PYTHONHASHSEED": seed}) for seed in "12"]
    append("rules.xfer", "# Written meanwhile.\n")
    assert done(TRANSLATE) == output
    assert [finished(process).code for process in running] == [0, 0]
    assert (read("induced.xfer"), done("audit --format csv")) == (rules, ledger)
    assert read("rules.xfer").endswith("# Written meanwhile.\n")
    assert not [*Path().rglob("*.tmp"), *Path().glob("*edited*")]


@pytest.mark.parametrize(
    ("errors", "said"), [(1, "fell from 3 to 1."), (3, "stayed at 3."), (30, "rose from 3 to 30.")]
)
def test_the_summary_says_which_way_the_errors_went(induced, monkeypatch, errors, said):
    with closing(Project.open().ledger()) as ledger:
        summary = replace(ledger.summary, baseline_errors=3, errors=errors)
    monkeypatch.setattr(Project, "induce", lambda *_, **__: summary)
    assert done("induce").endswith(f"Error points in training {said}\n")
