import re
from pathlib import Path

import pytest

import treegraft_grammar
from treegraft import Project, evidence
from treegraft.evidence.diagnostics import holds_words
from treegraft.project.check import check, project_files
from treegraft.project.induced_file import induced_text
from treegraft_grammar.document import Severity
from treegraft_grammar.parser import parse_rule

SOURCE = """\
ver [class=VERB] ( obj gato [class=NOUN Number=Plur] )

ver [class=VERB] ( obj perro [class=NOUN Number=Plur] )

ver [class=VERB] ( obj gato [class=NOUN Number=Sing] )

dormir [class=VERB] ( nsubj perro [class=NOUN Number=Sing] )
"""
TARGET = SOURCE
for ours, theirs in {"ver": "see", "gato": "cat", "perro": "dog", "dormir": "sleep"}.items():
    TARGET = TARGET.replace(ours, theirs)


@pytest.fixture
def project(tmp_path):
    files = {
        "es.trees": SOURCE,
        "en.trees": TARGET,
        "links": "0-0 1-1\n" * 4,
        "es-test.trees": "# sent_id = t\ngato [class=NOUN]\n",
        "en-test.trees": "# sent_id = t\ncat [class=NOUN]\n",
        "words.tsv": "pez\tfish\ngato\tcat\tANIMAL\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    source, target, links, *test, words = (tmp_path / name for name in files)
    return Project.init(tmp_path, source, target, test=tuple(test), links=links, dictionary=words)


def findings(project, *rules, path=None):
    """Each rule is `source => target @TAG: value`, or arc-value text."""
    path = path or project.rules_path
    blocks = [f"@ES: {r}".replace("=>", "@EN:") if "=>" in r else r for r in rules]
    path.write_text("# A comment.\n\n" + "\n\n".join(blocks).replace(" @", "\n@") + "\n")
    return check([path], project)[path]


def covered(path, span):
    assert span.line == span.end_line
    return path.read_text().split("\n")[span.line][span.column : span.end_column]


def mend(path, fix):
    lines, (line, start, _, end) = path.read_text().split("\n"), fix.span
    lines[line] = lines[line][:start] + fix.text + lines[line][end:]
    path.write_text("\n".join(lines))


@pytest.mark.parametrize(
    ("rule", "code", "marked"),
    [
        ("$X [Nubmer=Plur] => $X [Number=Plur]", "unknown-attribute", "Nubmer"),
        ("$X [Number=Plur] => $X [Number=Plural]", "unknown-value", "Plural"),
        ("ver ( ojb $X ) => see ( obj $X )", "unknown-relation", "ojb"),
        ("< root : ver, ojb : x1 > -> < root : see, obj : Tr(x1) >", "unknown-relation", "ojb"),
        ("gatto => cat", "never-matches", "gatto"),
        ("$X [lexeme=gatto] => $X [class=NOUN]", "never-matches", "lexeme=gatto"),
        ("gato => cat @-2xLOG_LIKELIHOOD: 12.77", "stale-statistic", "@-2xLOG_LIKELIHOOD: 12.77"),
        ("gato => cat @FREQUENCY: 7", "stale-statistic", "@FREQUENCY: 7"),
    ],
)
def test_the_first_fix_mends_the_finding(project, rule, code, marked):
    found = [each for each in findings(project, rule) if each.code != "harmful"]
    assert [(each.code, covered(project.rules_path, each.span)) for each in found] == [
        (code, marked)
    ]
    mend(project.rules_path, found[0].fixes[0])
    assert check([project.rules_path], project) == {project.rules_path: []}


@pytest.mark.parametrize(("target", "warnings"), [("$V ( ojb $X )", 1), ("$X ( ojb $V )", 2)])
def test_an_arc_that_the_target_repeats_need_not_be_the_targets(project, target, warnings):
    codes = [each.code for each in findings(project, f"$V ( ojb $X ) => {target}")]
    assert codes.count("unknown-relation") == warnings


@pytest.mark.parametrize(
    ("source", "marked", "said"),
    [
        ("dormir ( nsubj $X [Number=Plur] )", "Number=Plur", "hold in 1 pair"),
        ("dormir ( obj $X )", "obj", "`( obj … )` rules it out"),
        ("ver ( obj _ )", "obj", "hold in 3 pairs"),
        ("dormir ( nsubj gato )", "gato", "`gato` rules it out"),
        ("$X [class=$c Number=$c]", "Number=$c", "hold in 5 pairs"),
    ],
)
def test_never_matches_names_the_condition(project, source, marked, said):
    (found,) = findings(project, f"{source} => sleep")
    assert (found.code, covered(project.rules_path, found.span)) == ("never-matches", marked)
    assert said in found.message


def test_a_folded_word_written_as_a_node_is_not_taken_for_a_misspelling(tmp_path):
    for name in ("es.trees", "en.trees"):
        (tmp_path / name).write_text("ver ( nsubj él obj gato [det=el] )\n", encoding="utf-8")
    project = Project.init(tmp_path, tmp_path / "es.trees", tmp_path / "en.trees")
    (found,) = findings(project, "el => the")
    assert found.message.endswith("It is a folded word there: test its head for `[det=el]`.")
    assert found.fixes == ()


def test_a_statistic_agrees_to_the_decimals_written(project):
    assert not findings(project, "gato => cat @-2xLOG_LIKELIHOOD: 5.5")
    assert findings(project, "gato => cat @-2xLOG_LIKELIHOOD: 5.51")
    assert not findings(project, "gato => cat @FREQUENCY: 1 @-2xLOG_LIKELIHOOD: 5.55")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("gato => cat", "gato => tom"),
        ("$X [class=NOUN] => $X [Number=Plur]", "$X [Number=Sing] => $X [Number=Sing]"),
        ("$X [lexeme=gato] => $X ( obj a )", "$X [Number=Sing] => $X ( obj b )"),
    ],
)
def test_a_conflict_points_to_the_winner_and_a_sentence(project, first, second):
    (found,) = [each for each in findings(project, first, second) if each.code == "conflict"]
    winner, sentence = found.related
    assert (found.severity, found.span.line, winner.span.line) == (Severity.WARNING, 5, 2)
    assert "gato" in Path(sentence.file).read_text().split("\n")[sentence.span.line]
    weighted = findings(project, first, second + " @WEIGHT: 0.5")
    assert "conflict" not in [each.code for each in weighted]


def test_rules_that_agree_are_no_conflict(project):
    rules = "$X [lexeme=gato] => $X [class=NOUN]", "$X [Number=Sing] => $X [class=NOUN]"
    assert findings(project, *rules) == []


def test_harmful_is_a_warning_by_hand_and_a_hint_when_induced(project):
    rule = "$X [class=VERB] => $X [Number=Plur]"
    (found,) = findings(project, rule, path=project.induced_path)
    assert (found.code, found.severity) == ("harmful", Severity.HINT)
    project.induced_path.unlink()
    (found,) = (each for each in findings(project, rule) if each.code != "unheeded")
    assert (found.code, found.severity, len(found.related)) == ("harmful", Severity.WARNING, 3)
    assert "harms 4 pairs and improves 0" in found.message
    assert findings(project, rule + " @STATUS: banned") == []


def test_an_idle_rule_names_its_rival(project):
    rules = "$X [lexeme=gato] => $X [class=NOUN] @WEIGHT: 0.5", "$X [class=$c] => $X [class=$c]"
    (found,) = findings(project, *rules, path=project.induced_path)
    assert (found.code, found.severity) == ("idle", Severity.HINT)
    assert "induced.xfer:7" in found.message


@pytest.mark.parametrize(
    ("test", "said"),
    [('1 "cat"', None), ('t "cat"', None), ('2 "cat"', "lacks “cat”"), ('9 "cat"', "Neither")],
)
def test_tests_run_on_either_set(project, test, said):
    found = findings(project, f"gato => cat @TEST: {test}")
    assert [(each.code, said in each.message) for each in found] == [("test-failed", True)] * bool(
        said
    )


@pytest.mark.parametrize(
    ("text", "words", "holds"),
    [
        ("The cat sleeps.", "the  CAT", True),
        ("The cat sleeps.", "sleeps .", True),
        ("The cats sleep.", "cat", False),
        ("The cat sleeps.", "the sleeps", False),
        ("我喜欢猫。", "喜欢", True),
        ("고양이를 본다", "고양이", False),
        ("किताबें", "किताब", False),
    ],
)
def test_a_test_s_words_stand_whole_and_in_a_row(text, words, holds):
    assert holds_words(text, words) is holds


def test_a_freshly_induced_file_has_only_hints(project):
    project.induce()
    assert "pez" in project.induced_path.read_text()
    found = [each for file in check(project_files(project), project).values() for each in file]
    assert {each.severity for each in found} <= {Severity.HINT}
    assert not [each for each in found if "pez" in each.message]


def test_a_pattern_with_too_many_matches_costs_one_error(tmp_path):
    for name in ("a.trees", "b.trees"):
        (tmp_path / name).write_text("w ( " + "r c " * 12 + ")\n")
    project = Project.init(tmp_path, tmp_path / "a.trees", tmp_path / "b.trees")
    greedy = "$X ( " + " ".join(f"r $Y{n}" for n in range(8)) + " ) => $X"
    assert [each.code for each in findings(project, greedy, "q => w")] == [
        "too-large",
        "never-matches",
    ]


def test_files_of_every_kind_without_a_project(tmp_path):
    texts = {
        "a.xfer": "@ES: gato\n@EN: cat\n\n@ES: ver (\n@EN: see\n",
        "b.xfer": "< root : gato > -> < root : cat >\n",
        "constraints.xfer": "@INDEPENDENT: sometimes lexeme\n",
        "c.trees": "gato\n\nver ( obj $X )\n",
        "d.conllu": "# sent_id = 1\n1\tgato\tgato\tNOUN\t_\t_\t7\troot\t_\t_\n",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    found = check([tmp_path / name for name in texts])
    assert [[(each.code, each.span.line) for each in file] for file in found.values()] == [
        [("syntax", 3)],
        [("duplicate", 0)],
        [("syntax", 0)],
        [("syntax", 2)],
        [("syntax", 1)],
    ]
    assert found[tmp_path / "b.xfer"][0].related[0].file == str(tmp_path / "a.xfer")


def test_every_code_has_a_heading_in_the_docs():
    page = (Path(__file__).parents[3] / "docs" / "diagnostics.md").read_text(encoding="utf-8")
    folders = [Path(package.__file__).parent for package in (treegraft_grammar, evidence)]
    code = "".join(path.read_text(encoding="utf-8") for f in folders for path in f.glob("*.py"))
    codes = {*re.findall(r'Diagnostic\(\s*"([a-z-]+)"', code), "duplicate", "shadowed"}
    codes |= {*re.findall(r'[sS]pan,\s+"([a-z]+(?:-[a-z]+)+)"', code), "unknown-tag"}
    codes |= {f"unknown-{kind}" for kind in ("attribute", "value", "relation")}
    assert len(codes) > 15
    assert codes <= set(re.findall(r"^## (.+)$", page, re.MULTILINE))


def test_a_feature_that_the_text_cannot_show(project):
    rule = "ver => see [class=VERB Person[aux]=3]"
    (found,) = (each for each in findings(project, rule) if each.code != "harmful")
    assert (found.code, covered(project.rules_path, found.span)) == ("unheeded", "Person[aux]")
    assert "the word has no `aux`" in found.message


def test_an_induced_entry_that_still_adds_a_word_for_a_folded_one(tmp_path):
    files = {"en.trees": "live ( obl money [adp=without] )\n", "ko.trees": "sal ( obl don )\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    project = Project.init(tmp_path, *(tmp_path / name for name in files))
    entry = parse_rule("@EN: $X [adp=without] @KO: $X ( advmod eopsi )")
    project.induced_path.write_text(induced_text([entry], ("EN", "KO"), ()))

    def unheeded(target):
        project.rules_path.write_text(f"@EN: $X [adp=without] @KO: $X {target}\n")
        found = check([project.rules_path], project)[project.rules_path]
        return [each.message for each in found if each.code == "unheeded"]

    assert "still adds `eopsi`" in unheeded("[adp=_]")[0]
    assert not unheeded("[adp=_] ( advmod _ )")


@pytest.mark.parametrize("source", ["ver ( obj pez )", "pez ( obj gato )"])
def test_an_entry_may_have_any_word_that_the_corpus_lacks(project, source):
    assert findings(project, f"{source} => fish @STATUS: pinned") == []
    assert [each.code for each in findings(project, f"{source} => fish")] == ["never-matches"]


@pytest.mark.parametrize(("word", "is_reported"), [("", False), ("cat", True)])
def test_the_class_of_a_word_left_unsaid_need_not_be_the_targets(project, word, is_reported):
    project.rules_path.write_text(f"NOUN:[gato] <=> nombre:[{word}]\n")
    found = check([project.rules_path], project)[project.rules_path]
    assert ("unknown-value" in {each.code for each in found}) == is_reported
