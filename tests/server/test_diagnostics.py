import json
import subprocess
import sys

import pytest
from lsprotocol import types as lsp

from lsp_editor import rule

ERROR, WARNING, HINT = (lsp.DiagnosticSeverity(number) for number in (1, 2, 4))
CAT = rule("고양이", "cat")


@pytest.mark.parametrize(
    ("text", "code", "marked", "severity"),
    [
        (rule("고양이 [Case=Nom )", "cat"), "syntax", ")", ERROR),
        (rule("자다", "sleep ( nsubj $Y )"), "unbound-variable", "$Y", ERROR),
        (rule("자다 ( nsubj $Y obj $Y )", "sleep"), "repeated-variable", "$Y", ERROR),
        ("< root : 자다, nsubj : x1 > -> < root : sleep >", "dropped-variable", "x1", WARNING),
        (rule("고양이", "cat", "@WIEGHT: 1"), "unknown-tag", "@WIEGHT", ERROR),
    ],
)
async def test_a_fault_needs_no_project(editor, tmp_path, text, code, marked, severity):
    buffer = await editor.open(tmp_path / "lone.xfer", text)
    found = buffer.only(code)
    assert (buffer.within(found.range).rstrip(":"), found.severity) == (marked, severity)
    assert found.code_description.href.endswith(f"diagnostics.md#{code}")


async def test_a_buffer_without_a_file_is_checked(editor):
    buffer = await editor.open("untitled:Untitled-1", CAT + CAT)
    assert buffer.codes == ["duplicate"]


async def test_a_duplicate_in_another_notation_points_to_the_first(rules):
    buffer = await rules(CAT, "< root : 고양이 > -> < root : cat >\n@MATCH: open\n")
    (first,) = buffer.only("duplicate").related_information
    assert buffer.within(first.location.range) == CAT.strip()


async def test_a_duplicate_across_files_follows_the_other_buffer(editor, project, rules):
    mine = await rules(CAT)
    induced = await editor.open(project / "induced.xfer", CAT)
    found = induced.only("duplicate")
    assert (found.severity, found.related_information[0].location.uri) == (HINT, mine.uri)
    await mine.replace(CAT, "")
    assert induced.codes == []


async def test_a_shadowed_rule(rules):
    buffer = await rules(CAT, rule("고양이 [Case=Nom]", "kitten", "@WEIGHT: 0.5"))
    assert buffer.codes == ["shadowed"]


@pytest.mark.parametrize(
    ("source", "code", "marked", "meant"),
    [
        ("$X [Cse=Nom]", "unknown-attribute", "Cse", "Case"),
        ("$X [Case=Non]", "unknown-value", "Non", "Nom"),
        ("$X ( nsubjj $Y )", "unknown-relation", "nsubjj", "nsubj"),
    ],
)
async def test_unknown_names_come_with_a_suggestion(rules, source, code, marked, meant):
    buffer = await rules(rule(source, "$X [Tense=Past]"))
    assert buffer.within(buffer.only(code).range) == marked
    assert f"Did you mean `{meant}`" in buffer.only(code).message


async def test_a_rule_that_never_matches_names_the_condition(rules):
    buffer = await rules(rule("개 [Case=Acc]", "dog"))
    assert buffer.within(buffer.only("never-matches").range) == "Case=Acc"


async def test_a_conflict_points_to_the_other_rule_and_to_a_sentence(rules, project):
    buffer = await rules(
        rule("$X [Tense=Past]", "$X [Tense=Past]"), rule("$X [class=VERB]", "$X [Tense=Pres]")
    )
    places = [each.location.uri for each in buffer.only("conflict").related_information]
    assert places == [buffer.uri, (project / "ko.conllu").as_uri()]


async def test_a_harmful_rule_is_cleared_by_the_edit_that_mends_it(rules):
    buffer = await rules(rule("$X [Tense=Past]", "$X [Number=Sing]"))
    assert "harms 4 pairs" in buffer.only("harmful").message
    await buffer.replace("Number=Sing", "Tense=Past")
    assert buffer.codes == []


async def test_a_stale_statistic(rules):
    buffer = await rules(rule("개", "dog", "@FREQUENCY: 7"))
    assert buffer.within(buffer.only("stale-statistic").range) == "@FREQUENCY: 7"


async def test_a_test_fails_until_another_rule_makes_it_pass(rules):
    buffer = await rules(rule("개", "dog", '@TEST: s1 "cat"'))
    assert buffer.within(buffer.only("test-failed").range) == '@TEST: s1 "cat"'
    await buffer.replace("", CAT)
    assert buffer.codes == []


async def test_findings_move_with_their_rule_before_the_corpus_is_asked_again(editor, rules):
    buffer = await rules(rule("$X [Cse=Nom]", "$X [Tense=Past]"))
    published = editor.client.protocol.wait_for_notification_async(
        lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS
    )
    buffer.type("", "# One\n# Two\n")
    (found,) = (await published).diagnostics
    assert buffer.within(found.range) == "Cse"


async def test_a_fresh_induction_has_at_most_hints(editor, induced_project):
    buffer = await editor.open(induced_project / "induced.xfer")
    assert "Rank" in await buffer.hover("@KO:")
    assert {each.severity for each in buffer.diagnostics} <= {HINT}


async def test_check_reports_the_same_for_another_file_of_a_project(editor, induced_project):
    path = induced_project / "draft.xfer"
    path.write_text(
        rule("$X [Cse=Nom]", "$X [Tense=Past]")
        + rule("고양이", "dog", "@FREQUENCY: 9", '@TEST: s1 "cat"')
        + rule("고양이 (", "cat"),
        "utf-8",
    )
    buffer = await editor.open(path)
    command = [sys.executable, "-m", "treegraft_cli", "check", "--json", path.name]
    ran = subprocess.run(command, cwd=induced_project, capture_output=True, check=False)
    path.unlink()
    theirs = [(each["line"], each["code"], each["message"]) for each in json.loads(ran.stdout)]
    ours = [(each.range.start.line + 1, each.code, each.message) for each in buffer.diagnostics]
    assert sorted(ours) == sorted(theirs)
    assert len(ours) == 5


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("constraints.xfer", "@CONCURRENT: together lexeme\n\n@INDEPENDENT: sometimes class\n", 2),
        ("corpus.trees", "sleep ( nsubj cat )\n\nsleep ( nsubj $X )\n", 2),
    ],
)
async def test_constraints_and_trees_get_syntax_errors(editor, project, name, text, line):
    buffer = await editor.open(project / name, text)
    assert [(each.range.start.line, each.severity) for each in buffer.diagnostics] == [
        (line, ERROR)
    ]


async def test_closing_a_file_clears_its_diagnostics(editor, rules):
    buffer = await rules("@KO: (")
    assert buffer.codes
    buffer.close()
    await editor.settle()
    assert buffer.codes == []
