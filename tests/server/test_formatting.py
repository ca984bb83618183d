import pytest
from lsprotocol import types as lsp

from lsp_editor import rule


async def edits_for(buffer):
    params = lsp.DocumentFormattingParams(buffer.id, lsp.FormattingOptions(4, True))
    return await buffer.client.text_document_formatting_async(params)


@pytest.mark.parametrize("end", ["\n", "\r\n"])
async def test_it_keeps_comments_and_broken_rules_and_is_idempotent(rules, end):
    messy = "# 𠮷\n@KO:   개[Case=Nom] # a pet\n@EN: dog\n\n\n\n@KO:  고양이 (\n@EN: cat"
    tidy = "# 𠮷\n@KO:\n개 [Case=Nom]  # a pet\n@EN:\ndog\n\n@KO:  고양이 (\n@EN: cat\n"
    buffer = await rules(messy.replace("\n", end))
    await buffer.replace(buffer.text, buffer.after(await edits_for(buffer)))
    assert buffer.text == tidy.replace("\n", end)
    assert not await edits_for(buffer)


async def test_only_the_untidy_lines_are_touched(rules):
    buffer = await rules(rule("개[Case=Nom]", "dog"), rule("보다", "see   "))
    touched = [buffer.within(edit.range).strip() for edit in await edits_for(buffer)]
    assert touched == ["개[Case=Nom]", "see"]


async def test_a_treebank_is_left_alone(editor, project):
    assert not await edits_for(await editor.open(project / "a.trees", "a(b c)\n\n\n\nd\n"))
