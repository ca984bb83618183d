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
    # The server is shared, and still has the projects of other tests.
    found = [each for each in found if each.location.uri.startswith(f"{induced_project.as_uri()}/")]
    assert [(each.name, each.location.uri) for each in found] == [
        ("man's best friend", mine.uri),
        ("개 → dog [class=NOUN]", (induced_project / "induced.xfer").as_uri()),
    ]


SECTIONS = """\
@KO: 물 @EN: water

# == Verbs ==
# A note.

# -- Past --

@KO: $X [Tense=Past]
# == Inside a rule ==
@EN: $X [Tense=Past]

# == Dictionary ==
@KO: 개 @EN: dog
@KO: 책 @EN: book
"""


async def test_rules_stand_under_their_sections_and_groups(rules):
    buffer = await rules(SECTIONS)
    params = lsp.DocumentSymbolParams(buffer.id)

    def shown(symbols):
        return [
            (each.name, each.detail, each.range.end.line, shown(each.children))
            if each.kind == lsp.SymbolKind.Namespace
            else each.name
            for each in symbols
        ]

    assert shown(await buffer.client.text_document_document_symbol_async(params)) == [
        "물 → water",
        ("Verbs", "1 rule", 9, [("Past", "1 rule", 9, ["$X [Tense=Past] → $X [Tense=Past]"])]),
        ("Dictionary", "2 rules", 13, ["개 → dog", "책 → book"]),
    ]


async def test_sections_and_groups_fold(rules):
    buffer = await rules(SECTIONS)
    found = await buffer.client.text_document_folding_range_async(lsp.FoldingRangeParams(buffer.id))
    assert [(each.start_line, each.end_line) for each in found] == [
        (2, 9),
        (5, 9),
        (7, 9),
        (11, 13),
    ]
