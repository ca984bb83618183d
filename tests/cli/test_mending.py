import json
import shutil
import subprocess
from pathlib import Path

import pytest
from sacrebleu.metrics.bleu import BLEU
from sacrebleu.significance import PairedTest

from commands import append, done, edit, read, refusal, sentence, treegraft, write
from treegraft import Project
from treegraft.formats.forms import FormRow

TOM = "@ES: gato\n@EN: tom [class=NOUN]\n"


def translations():
    return done("translate es-test.conllu").splitlines()


def line_of(word, path="induced.xfer"):
    lines = enumerate(read(path).splitlines(), 1)
    return next(f"{path}:{number}" for number, line in lines if line.startswith(word))


def compared(*arguments):
    return json.loads(done("compare --json", *arguments))


def git(*arguments):
    who = ["-c", "user.name=A", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false"]
    subprocess.run(["git", *who, *arguments], check=True, capture_output=True)


def test_explain_gives_the_text_before_the_trees(induced):
    write("rules.xfer", TOM)
    out = done("explain rules.xfer:1")
    assert "0 sentences better, 8 worse" in out
    assert out.count("  Before") == 8
    assert "test-1 (test): worse, chrF 100.0 → " in out
    assert "  Before    the «cat» follows the child\n  After     the «tom» follows" in out
    assert out.index("train-1 (training)") < out.index("Tree F      100.00 → ")
    assert "in 2 of the 8 that may change" in done("explain rules.xfer:1 --limit 2")
    assert done("explain rules.xfer:1 --sentence test-1").count("  Before") == 1
    assert Project.open().verdict("rules.xfer", 2).counts == (0, 8, 0)


def test_compare_is_a_diff_of_translate_with_sacrebleus_p(induced):
    before = translations()
    write("rules.xfer", TOM)
    after, found = translations(), compared()
    rows = enumerate(zip(before, after, strict=True), 1)
    assert found["changed"] == [
        {"id": f"test-{n}", "before": old, "after": new} for n, (old, new) in rows if old != new
    ]
    assert found["after"] == json.loads(done("evaluate --json"))["bleu"] < found["before"] == 100
    systems = [("before", before), ("after", after)]
    theirs = PairedTest(systems, {"": BLEU()}, [before], test_type="bs")()[1]["BLEU"][1]
    assert found["p"] == round(theirs.p_value, 4)
    assert len(compared("--training")["changed"]) == 8
    assert "(may be chance)" in done("compare")


def test_no_change_is_not_significant(induced):
    assert compared() == {"changed": [], "before": 100, "after": 100, "p": 1}


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_compare_with_a_revision(induced):
    assert "not in a git repository" in refusal("compare HEAD")
    git("init", "..")
    write("rules.xfer", TOM)
    git("add", "rules.xfer", "treegraft.toml")
    git("commit", "-m", "One")
    assert "the present one is used" in treegraft("compare HEAD").err
    assert compared("HEAD")["changed"] == []
    git("add", "induced.xfer")
    git("commit", "-m", "Two")
    write("rules.xfer", "")
    assert {"tom" in each["before"] for each in compared("HEAD")["changed"]} == {True}
    assert "neither a folder nor a git revision" in refusal("compare HEAD~7")
    edit("treegraft.toml", '"lavoie"', '"meyers"')
    assert "another method" in refusal("compare HEAD")


@pytest.mark.parametrize("method", ["lavoie", "meyers"])
def test_compare_with_another_project(induced, method):
    shutil.copytree(induced, "../other")
    edit("../other/treegraft.toml", '"lavoie"', f'"{method}"')
    write("../other/rules.xfer", TOM)
    theirs = done("translate es-test.conllu --project ../other").splitlines()
    changed = [old for old, new in zip(theirs, translations(), strict=True) if old != new]
    assert [each["before"] for each in compared("../other")["changed"]] == changed != []
    assert "no project" in refusal("compare ..")
    trees = done("compare ../other").splitlines()[-1]
    assert trees.startswith("Tree F")
    assert ("→" in trees, "not comparable" in trees) == (method == "lavoie", method != "lavoie")


def test_another_project_has_its_own_table_of_forms(induced):
    write("rules.xfer", "@ES: gato\n@EN: ox [class=NOUN Number=Plur]\n")
    shutil.copytree(induced, "../other")
    write("../other/forms.tsv", "ox\toxen\tNumber=Plur\n")
    edit("../other/treegraft.toml", "[corpus]\n", '[corpus]\nforms = "forms.tsv"\n')
    assert {"oxen" in each["before"] for each in compared("../other")["changed"]} == {True}


def test_check_verifies_the_accepted_outputs(induced):
    done("accept test-1 train-3")
    assert done("check") == ""
    append("accepted.txt", "# My note.\n")
    write("rules.xfer", TOM)
    ran = treegraft("check accepted.txt")
    assert ran.code == 1
    assert ran.out.startswith("accepted.txt:2:1: error: The output of test-1 is now “the tom")
    assert treegraft("check").code == 1
    done("accept test-1")
    lines = read("accepted.txt").splitlines()[1:]
    assert (len(lines), lines[0]) == (3, "test-1\tthe tom follows the child")
    assert treegraft("check").code == 0


def test_bad_ids_and_lines(induced):
    assert "'test-99'" in refusal("accept test-1 test-99")
    assert not Path("accepted.txt").exists()
    assert "name the sentences" in refusal("accept")
    assert "'x'" in refusal("show x")
    write("accepted.txt", "test-1 no tab\ngone\tthe cat\n")
    found = json.loads(treegraft("check --json accepted.txt").out)
    assert [(each["line"], each["code"]) for each in found] == [
        (1, "syntax"),
        (2, "output-changed"),
    ]


def test_show_writes_trees_that_can_be_read_again(induced):
    write("rules.xfer", TOM)
    out = done("show test-1")
    assert "\n    nsubj gato [class=NOUN det=el]\n" in out
    assert "Output      the tom follows the child\nReference   the cat follows" in out
    write("copy.trees", out.partition("Source tree\n")[2].partition("\n\n")[0])
    assert done("translate copy.trees") == "the tom follows the child\n"


def test_pin_and_ban(induced):
    rule, start, plain = line_of("@ES: gato"), read("rules.xfer"), translations()
    assert "0 sentences better, 8 worse" in done("ban", rule)
    assert "*gato" in done("translate es-test.conllu --mark")
    assert "banned already" in treegraft("ban", rule).err
    assert "no pin" in treegraft("pin --lift", rule).err
    done("ban --lift", rule)
    assert read("rules.xfer").strip() == start.strip()
    assert "no sentence changes" in done("pin", rule)
    assert "@STATUS: pinned" in read("rules.xfer")
    assert translations() == plain
    assert "no rule on this line" in refusal("pin induced.xfer:1")


def test_mark(induced):
    write("new.conllu", sentence("n", ("zorro", "ve", "gato")))
    assert done("translate new.conllu --mark") == "the *zorro sees the cat\n"
    assert "--mark is for text" in refusal("translate new.conllu --mark --format tree")


def test_a_word_rule_that_mends_the_text_is_not_harmful(induced):
    """It gives a class that the reference lacks, which the trees hold against it."""
    write("rules.xfer", "@ES: gato\n@EN: cat [class=NOUN Number=Sing]\n")
    assert "harmful" not in done("check")
    write("rules.xfer", TOM)
    assert "0 sentences better, 8 worse. [harmful]" in done("check")


@pytest.mark.parametrize("source", ["zorro", "zorro [det=un]", "$X [det=un Tr.class=NOUN]"])
def test_a_rule_that_matches_only_in_the_test_set_is_no_mistake(induced, source):
    target = "$X [det=the]" if source.startswith("$") else "fox [class=NOUN]"
    write("rules.xfer", f"@ES: {source}\n@EN: {target}\n")
    assert "warning" in done("check")
    append("es-test.conllu", sentence("n", ("zorro", "ve", "gato"), "un"))
    append("en-test.conllu", sentence("n", ("fox", "sees", "cat"), "the"))
    assert done("check") == ""


def test_compare_counts_the_table_of_forms(induced):
    git("init")
    git("add", "treegraft.toml", "rules.xfer", "induced.xfer")
    git("commit", "-m", "no forms")
    Project.open().add_form(FormRow("cat", "kat", "_"))
    changed = compared()["changed"]
    assert changed and all("kat" in each["after"] and "cat" in each["before"] for each in changed)
    assert compared("HEAD")["changed"] == changed
    git("add", "treegraft.toml", "forms.tsv")
    git("commit", "-m", "forms")
    assert compared("HEAD")["changed"] == []
    write("forms.tsv", "")
    assert [each["before"] for each in compared("HEAD")["changed"]] == [c["after"] for c in changed]
