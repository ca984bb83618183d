import pytest
from lsprotocol import types as lsp

from lsp_editor import Buffer, rule


async def apply(buffer, action):
    (change,) = action.edit.document_changes
    assert change.text_document.uri == buffer.uri
    await buffer.replace(buffer.text, buffer.after(change.edits))


@pytest.mark.parametrize(
    ("wrong", "right"), [("Cse", "Case"), ("@WIEGHT", "@WEIGHT"), ("고양이가", "고양이")]
)
async def test_taking_the_suggestion(rules, wrong, right):
    sound = rule("고양이 [Case=Nom]", "cat", "@WEIGHT: 1")
    buffer = await rules(sound.replace(right, wrong))
    (action,) = [each for each in (await buffer.actions(wrong)).values() if each.is_preferred]
    assert list(action.diagnostics) == buffer.diagnostics
    await apply(buffer, action)
    assert (buffer.text, buffer.codes) == (sound, [])


async def test_refreshing_one_statistic_and_then_all(rules):
    stale = "@-2xLOG_LIKELIHOOD: 99"
    buffer = await rules(
        rule("개", "dog", "@FREQUENCY: 7"), rule("고양이", "cat", stale), rule("보다", "see", stale)
    )
    await apply(buffer, (await buffer.actions("@FREQUENCY"))["Refresh the statistic to 2"])
    await apply(buffer, (await buffer.actions(stale))["Refresh all 2 statistics in this file"])
    assert "@FREQUENCY: 2\n" in buffer.text
    assert "@-2xLOG_LIKELIHOOD: 3.82\n" in buffer.text
    assert buffer.codes == []


async def test_converting_takes_the_projects_languages_and_keeps_comments(rules):
    buffer = await rules("< root : 개 > # a pet\n  -> < root : dog >\n")
    await apply(buffer, (await buffer.actions("개"))["Convert to the dsynts notation"])
    assert buffer.text == "@KO:\n개  # a pet\n@EN:\ndog\n@MATCH: exact\n"
    await apply(buffer, (await buffer.actions("개"))["Convert to the arc notation"])
    assert buffer.text == "< root : 개 >  # a pet\n  -> < root : dog >\n"


@pytest.mark.parametrize(("verb", "status"), [("Pin", "pinned"), ("Ban", "banned")])
async def test_a_pin_or_a_ban_goes_into_the_open_rules_file_and_can_be_lifted(
    editor, induced_project, verb, status
):
    mine = await editor.open(induced_project / "rules.xfer", "# Unsaved\r\n")
    induced = await editor.open(induced_project / "induced.xfer")
    title = f"{verb} this rule in rules.xfer"
    await apply(mine, (await induced.actions("개"))[title])
    assert mine.text.startswith("# Unsaved\r\n\r\n@KO:\r\n개\r\n@EN:\r\ndog [class=NOUN]\r\n")
    assert f"@STATUS: {status}\r\n" in mine.text
    assert mine.codes == []
    offers = await induced.actions("개")
    assert title not in offers
    await apply(mine, offers[f"Lift the {verb.lower()}"])
    assert mine.text == "# Unsaved\r\n"


async def test_a_pin_goes_into_a_rules_file_that_is_not_open(editor, induced_project):
    induced = await editor.open(induced_project / "induced.xfer")
    (change,) = (await induced.actions("개"))["Pin this rule in rules.xfer"].edit.document_changes
    on_disk = Buffer(editor, induced_project / "rules.xfer", "# Mine.\n")
    assert (change.text_document.uri, change.text_document.version) == (on_disk.uri, None)
    assert on_disk.after(change.edits).startswith("# Mine.\n\n@KO:\n개\n")


async def test_a_missing_rules_file_is_made_first(editor, project):
    induced = await editor.open(project / "induced.xfer", rule("개", "dog"))
    made, _ = (await induced.actions("개"))["Ban this rule in rules.xfer"].edit.document_changes
    assert isinstance(made, lsp.CreateFile)
    assert made.uri == (project / "rules.xfer").as_uri()


async def test_a_hand_written_rule_is_not_offered_a_pin(rules):
    titles = await (await rules(rule("개", "dog"))).actions("개")
    assert [title for title in titles if not title.startswith("Convert")] == []
