"""The table of forms: its files, which row fits, and a word's paradigm."""

import json

import pytest

from commands import write_corpus
from shorthand import run
from treebanks import learned, tree
from treegraft import InputError, Project
from treegraft.formats.forms import FormRow, append_form, read_forms
from treegraft.realise.events import FormSource
from treegraft.realise.realiser import Realiser

PAST, PARTICIPLE = "Mood=Ind|Tense=Past|VerbForm=Fin", "Tense=Past|VerbForm=Part"
PASSIVE = f"{PARTICIPLE}|Voice=Pass"
GENITIVE = "Case=Gen|Number=Sing"


@pytest.fixture(scope="module")
def realiser():
    verbs = [
        f"{verb}ed/{verb}/VERB/0/root/{cell}"
        for verb in ("walk", "talk", "jump", "call")
        for cell in (PAST, PARTICIPLE, PASSIVE)
    ]
    nouns = [
        f"{noun}{ending}/{noun}/NOUN/0/root/{cell}"
        for noun in ("talo", "auto", "kello")
        for ending, cell in (("n", GENITIVE), ("ni", f"{GENITIVE}|Person[psor]=1"))
    ]
    imperfect = "era/ser/VERB/0/root/Mood=Ind|Tense=Imp|VerbForm=Fin"
    return learned(*verbs, *nouns, imperfect, f"given/give/VERB/0/root/{PARTICIPLE}")


def say(realiser, lexeme, cell, *rows, word_class="VERB"):
    mended = realiser.with_forms(FormRow(*row.split()) for row in rows)
    return mended.realise(tree(f"{lexeme} [class={word_class} {cell.replace('|', ' ')}]")).text


@pytest.mark.parametrize(
    "features", [PAST, "Tense=Past", "VERB|Tense=Past", "V;PST", "V;IND;PST;PFV;LGSPEC1"]
)
def test_a_row_mends_its_cell_and_no_other(realiser, features):
    assert say(realiser, "give", PAST) == "given"
    assert say(realiser, "give", PAST, f"give gave {features}") == "gave"
    assert say(realiser, "give", PARTICIPLE, f"give gave {features}") == "given"


def test_a_row_beats_the_treebank_and_a_later_row_an_earlier(realiser):
    assert say(realiser, "walk", PAST, "walk walkt V;PST") == "walkt"
    assert (
        say(realiser, "walk", PAST, "walk a Tense=Past", "walk b Tense=Past", "walk c V;PST") == "b"
    )
    assert say(realiser, "walk", PAST, "walk walkt class=NOUN|Tense=Past") == "walked"


def test_a_feature_that_a_row_leaves_out_must_make_no_difference(realiser):
    assert say(realiser, "take", PASSIVE, "take taken V;V.PTCP;PST") == "taken"
    row = "katto katon N;GEN(SG)"
    assert say(realiser, "katto", GENITIVE, row, word_class="NOUN") == "katon"
    possessed = f"{GENITIVE}|Person[psor]=1"
    assert say(realiser, "katto", possessed, row, word_class="NOUN") == "kattoni"


def test_unimorph_is_read_as_the_treebank_writes_it(realiser):
    rows = "ir fue V;IND;PST;PFV", "ir iba V;IND;PST;IPFV"
    assert say(realiser, "ir", PAST, *rows) == "fue"
    assert say(realiser, "ir", PAST.replace("Past", "Imp"), *rows) == "iba"


def test_a_row_may_have_a_cell_that_the_treebank_lacks(realiser):
    row = "kotitalo kotitalotta N;PRIV;SG"
    said = say(realiser, "{koti#talo}", "Case=Abe|Number=Sing", row, word_class="NOUN")
    assert said == "kotitalotta"


def test_a_rules_word_that_is_inflected_already_stays_so(realiser):
    target = run("ver", "ver => gave [class=VERB Mood=Ind Tense=Past VerbForm=Fin]").tree
    assert realiser.with_forms([FormRow("give", "gave", "V;PST")]).realise(target).text == "gave"


def test_a_paradigm_says_where_each_form_came_from(realiser):
    mended = realiser.with_forms([FormRow("give", "gave", "V;PST", 7)])
    mended = Realiser.from_json(json.loads(json.dumps(mended.to_json())))
    cells = {cell.features: cell[1:] for cell in mended.paradigm("give")}
    assert cells[PAST] == ("gave", FormSource.TABLE, "line 7")
    assert cells[PARTICIPLE] == ("given", FormSource.TREEBANK, "1 of 1")
    assert cells[PASSIVE][:2] == ("given", FormSource.SYNCRETISM)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "go\twent\tV;PST\tgo|ed",
        "# mine\nFeatures,Lemma,Form\nTense=Past,go,went\n",
        "go\tV;PST\twent\n",
        "go\twent\tVERB\tTense=Past\n",
    ],
)
def test_a_row_is_appended_in_the_files_own_columns(tmp_path, text):
    path = tmp_path / "forms.tsv"
    path.write_text(text, "utf-8")
    row = FormRow.of("give", "gave", "VERB", {"Tense": "Past"})
    append_form(path, row)
    *old, new = read_forms(path)
    assert new[:3] == row[:3]
    assert [each[:2] for each in old] == [("go", "went")] * bool(text)


@pytest.mark.parametrize("bad", ["give\tgave", "give\tgave\tpast tense"])
def test_a_bad_row_is_an_error_but_in_unimorph_a_warning(tmp_path, bad):
    path, warnings = tmp_path / "forms.tsv", []
    path.write_text(f"go\twent\tTense=Past\n{bad}\n", "utf-8")
    with pytest.raises(InputError, match=r"forms\.tsv:2"):
        read_forms(path)
    path.write_text(f"go\twent\tV;PST\n{bad}\n", "utf-8")
    assert len(read_forms(path, warn=warnings.append)) == len(warnings) == 1


def test_a_project_gets_a_table_with_its_first_row(tmp_path):
    write_corpus(tmp_path)
    project = Project.init(tmp_path, tmp_path / "es-train.conllu", tmp_path / "en-train.conllu")
    assert not project.realiser.table.rows
    assert project.add_form(FormRow("cat", "kine", "Number=Plurr")) == tmp_path / "forms.tsv"
    assert list(project.realiser.table.rows) == ["cat"]
    notices = []
    assert Project.open(tmp_path, notices.append).realiser.paradigm("cat")[-1].form == "kine"
    assert "forms.tsv:1: no word of the target treebank has Number=Plurr" in notices[-1].message


def test_a_misspelt_class_gets_a_warning(tmp_path):
    write_corpus(tmp_path)
    project = Project.init(tmp_path, tmp_path / "es-train.conllu", tmp_path / "en-train.conllu")
    project.add_form(FormRow("cat", "kine", "class=Noun"))
    notices = []
    assert Project.open(tmp_path, notices.append).realiser.table.rows
    assert "has class=Noun" in notices[-1].message
    assert notices[-1].message.endswith("Did you mean class=NOUN?")
