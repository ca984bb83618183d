"""`meyers` from a project's files."""

from copy import deepcopy

import pytest

from treegraft import Project
from treegraft.project.check import check
from treegraft.project.portable import PortableTranslator
from treegraft.project.standalone import read_rule_files, standalone


def conllu(*sentences):
    """Each word as `form/CLASS/head/relation`."""
    rows = [
        [
            "{}\t{}\t{}\t{}\t_\t_\t{}\t{}\t_\t_\n".format(at, form, form, *rest)
            for at, (form, *rest) in enumerate((word.split("/") for word in sentence.split()), 1)
        ]
        for sentence in sentences
    ]
    return "".join("".join(sentence) + "\n" for sentence in rows)


def project_of(folder, source, target, listed=None):
    (folder / "es.conllu").write_text(conllu(*source), encoding="utf-8")
    (folder / "en.conllu").write_text(conllu(*target), encoding="utf-8")
    if listed:
        (folder / "words.tsv").write_text(listed, encoding="utf-8")
    project = Project.init(
        folder,
        folder / "es.conllu",
        folder / "en.conllu",
        method="meyers",
        dictionary=folder / "words.tsv" if listed else None,
    )
    project.induce()
    return project


SOURCE = "Ana/PROPN/2/nsubj duerme/VERB/0/root en/ADP/4/case Lima/PROPN/2/obl"
WITH_AT = "Ana/PROPN/2/nsubj sleeps/VERB/0/root at/ADP/4/case Lima/PROPN/2/obl"
WITH_NONE = "Ana/PROPN/2/nsubj sleeps/VERB/0/root Lima/PROPN/2/obl"


@pytest.mark.parametrize("target", [WITH_AT, WITH_NONE])
def test_a_preposition_is_said_though_the_target_treebank_lacks_it(tmp_path, target):
    project = project_of(tmp_path, [SOURCE] * 2, [target] * 2)
    project.rules_path.write_text(
        "< root : duerme, nsubj : x1, en : x2 >"
        " -> < root : sleeps, nsubj : Tr(x1), near : Tr(x2) >",
        encoding="utf-8",
    )
    assert project.translate(tmp_path / "es.conllu")[0].text == "Ana sleeps near Lima"


def test_an_entry_that_serves_only_as_a_fallback_is_not_said_to_never_match(tmp_path):
    project = project_of(tmp_path, [SOURCE] * 2, [WITH_AT] * 2)
    assert "< root : duerme > ->" in project.induced_path.read_text(encoding="utf-8")
    found = check([project.induced_path], project)[project.induced_path]
    assert "never-matches" not in {each.code for each in found}


def induced_findings(project):
    return check([project.induced_path], project)[project.induced_path]


@pytest.mark.parametrize(
    ("entry", "sentence", "words"),
    [
        (
            "casa en venta\tlisting\tNOUN",
            "casa/NOUN/0/root en/ADP/3/case venta/NOUN/1/nmod",
            {"listing"},
        ),
        pytest.param(
            "casa en venta\tlisting\tNOUN",
            "casa/NOUN/0/root Ana/PROPN/1/appos en/ADP/4/case venta/NOUN/1/nmod",
            {"listing", "ana"},
            id="with a further child",
        ),
        pytest.param(
            "en paz\tpeacefully\tADV",
            "Ana/PROPN/2/nsubj duerme/VERB/0/root en/ADP/4/case paz/NOUN/2/obl Lima/PROPN/2/obj",
            {"ana", "sleeps", "peacefully", "lima"},
            id="opened by the preposition",
        ),
    ],
)
def test_an_entry_of_several_words_has_its_preposition_on_an_arc(tmp_path, entry, sentence, words):
    project = project_of(tmp_path, [SOURCE] * 2, [WITH_AT] * 2, entry)
    (tmp_path / "new.conllu").write_text(conllu(sentence), encoding="utf-8")
    assert set(project.translate(tmp_path / "new.conllu")[0].text.lower().split()) == words
    found = induced_findings(project)
    assert not [each for each in found if "`adp`" in each.message or each.severity != "hint"]


def test_a_fixed_expression_that_was_chopped_is_not_also_an_entry(tmp_path):
    source = "Ana/PROPN/2/nsubj duerme/VERB/0/root en/ADP/2/advmod general/NOUN/3/fixed"
    target = "Ana/PROPN/2/nsubj sleeps/VERB/0/root overall/ADV/2/advmod"
    listed = "en general\toverall\tADV\nen absoluto\tnever\tADV\n"
    project = project_of(tmp_path, [source] * 2, [target] * 2, listed)
    assert not {"duplicate", "never-matches"} & {each.code for each in induced_findings(project)}


@pytest.mark.parametrize(
    ("relation", "label", "text"),
    [
        ("obj", "from", "Ana leaves from Lima"),
        ("obj", "obl:tmod", "Ana leaves Lima"),
        ("obj", "II", "Ana leaves Lima"),
        pytest.param("own", "own", "Ana leaves Lima", id="the source's own relation"),
        pytest.param("de", "de", "Ana leaves de Lima", id="the source's preposition"),
    ],
)
def test_a_label_is_said_with_no_project(tmp_path, relation, label, text):
    rest = "de/ADP/4/case Lima/PROPN/2/obl" if relation == "de" else f"Lima/PROPN/2/{relation}"
    source, path = tmp_path / "es.conllu", tmp_path / "a.xfer"
    source.write_text(conllu(f"Ana/PROPN/2/nsubj sale/VERB/0/root {rest}"), encoding="utf-8")
    path.write_text(
        f"< root : sale, nsubj : x1, {relation} : x2 >"
        f" -> < root : leaves, nsubj : Tr(x1), {label} : Tr(x2) > @FREQUENCY: 1",
        encoding="utf-8",
    )
    rules = read_rule_files([path]).rules
    project = standalone(rules)
    (tree,) = project.read(source)
    # As a worker receives it.
    portable = deepcopy(PortableTranslator(project.settings, rules, project.realiser))
    assert portable.translator.translate(tree).text == text


@pytest.mark.parametrize(
    ("target", "arcs", "is_said"),
    [
        (WITH_AT, ("nsubj", "beneath"), True),
        (WITH_NONE, ("en", "beneath"), True),
        (WITH_NONE, ("nsubj", "beneath"), False),
        (WITH_AT, ("en", "iobj"), False),
        (WITH_AT, ("bajo", "at"), False),
    ],
)
def test_check_tells_which_unknown_label_will_be_said(tmp_path, target, arcs, is_said):
    project = project_of(tmp_path, [SOURCE] * 2, [target] * 2)
    rule = "< root : duerme, {} : x1 > -> < root : sleeps, {} : Tr(x1) >".format(*arcs)
    project.rules_path.write_text(rule, encoding="utf-8")
    found = check([project.rules_path], project)[project.rules_path]
    (message,) = [each.message for each in found if each.code == "unknown-relation"]
    assert ("will be said as a preposition" in message) == is_said


def marked(project, sentence):
    path = project.rules_path.with_name("new.conllu")
    path.write_text(conllu(sentence), encoding="utf-8")
    return project.translate(path)[0].marked_text


def test_a_preposition_that_no_rule_translates_is_copied_and_marked(tmp_path):
    project = project_of(tmp_path, [SOURCE] * 2, [WITH_AT] * 2)
    said = marked(project, SOURCE.replace(" en/", " sin/"))
    assert said == "Ana sleeps *sin Lima"
    (translation,) = project.translate(tmp_path / "new.conllu")
    fates = {word.value: word.fate for word in translation.transfer.target.folded_words}
    assert fates["sin"] == "copied"


@pytest.mark.parametrize(
    ("target", "text"),
    [
        (WITH_AT, "*canta at Lima"),
        (WITH_NONE, "*canta Lima"),
        pytest.param(WITH_AT.replace(" at/", " en/"), "*canta en Lima", id="the same word"),
    ],
)
def test_a_preposition_has_an_entry_for_where_no_piece_fits(tmp_path, target, text):
    project = project_of(tmp_path, [SOURCE] * 2, [target] * 2)
    assert marked(project, SOURCE.replace("duerme", "canta")) == f"Ana {text}"
    assert {each.code for each in induced_findings(project)} <= {"idle"}


def test_a_piece_that_keeps_a_preposition_has_translated_it(tmp_path):
    project = project_of(tmp_path, [SOURCE] * 2, [WITH_AT.replace(" at/", " en/")] * 2)
    assert marked(project, SOURCE) == "Ana sleeps en Lima"


def test_a_listed_preposition_has_an_entry(tmp_path):
    project = project_of(tmp_path, [SOURCE] * 2, [WITH_AT] * 2, "sin\twithout\tADP\n")
    said = marked(project, SOURCE.replace(" en/", " sin/"))
    assert said == "Ana sleeps without Lima"


def test_one_pair_with_no_word_for_a_preposition_does_not_drop_it(tmp_path):
    project = project_of(tmp_path, [SOURCE], [WITH_NONE])
    assert "*en" in marked(project, SOURCE.replace("duerme", "canta"))


def test_a_preposition_that_becomes_a_case_has_it_in_its_entry(tmp_path):
    project = project_of(tmp_path, [SOURCE] * 2, [WITH_NONE] * 2)
    target = tmp_path / "en.conllu"
    text = target.read_text(encoding="utf-8")
    target.write_text(text.replace("_\t2\tobl", "Case=Loc\t2\tobl"), encoding="utf-8")
    Project.open(tmp_path).induce()
    assert "$G ( obl $X [Case=Loc] )" in project.induced_path.read_text(encoding="utf-8")


def test_a_listed_expression_that_the_corpus_lacks_draws_no_finding(tmp_path):
    project = project_of(tmp_path, [SOURCE] * 2, [WITH_AT] * 2, "Ana Lima\tMiss Lima\tPROPN\n")
    assert "Miss Lima" in project.induced_path.read_text(encoding="utf-8")
    assert {each.code for each in induced_findings(project)} <= {"idle"}
