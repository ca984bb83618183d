from lsprotocol import types as lsp

from lsp_editor import rule

TEXT = (
    "# Animals\n# and pets\n\n"
    + rule("개", "dog", "@NAME: man's best friend")
    + rule("$X [Tense=Past]", "$X [Tense=Past]")
    + rule("고양이 (", "cat")
)


async def test_each_sound_rule_is_a_symbol(rules):
    buffer = await rules(TEXT)
    params = lsp.DocumentSymbolParams(buffer.id)
    found = await buffer.client.text_document_document_symbol_async(params)
    assert [(each.name, buffer.within(each.selection_range)) for each in found] == [
        ("man's best friend", "개"),
        ("$X [Tense=Past] → $X [Tense=Past]", "$X"),
    ]


async def test_rules_and_comments_fold(rules):
    buffer = await rules(TEXT)
    found = await buffer.client.text_document_folding_range_async(lsp.FoldingRangeParams(buffer.id))
    assert [(each.start_line, each.end_line, each.kind) for each in found] == [
        (0, 1, "comment"),
        (3, 7, "region"),
        (9, 12, "region"),
        (14, 17, "region"),
    ]


async def test_workspace_symbols_come_from_buffers_and_from_disk(editor, induced_project):
    mine = await editor.open(induced_project / "rules.xfer", TEXT)
    found = await editor.client.workspace_symbol_async(lsp.WorkspaceSymbolParams("DOG 개"))
    assert [(each.name, each.location.uri) for each in found] == [
        ("man's best friend", mine.uri),
        ("개 → dog [class=NOUN]", (induced_project / "induced.xfer").as_uri()),
    ]
