from lsprotocol import types as lsp

from lsp_editor import rule


async def hints(buffer):
    whole = lsp.Range(buffer.position(0), buffer.position(len(buffer.text)))
    found = await buffer.client.text_document_inlay_hint_async(
        lsp.InlayHintParams(buffer.id, whole)
    )
    return [(hint.position.line, hint.label) for hint in found]


async def test_each_rule_shows_its_counts_and_gain(rules):
    buffer = await rules(
        rule("$X [class=VERB]", "$X [Tense=Past]"),
        rule("개 [Case=Acc]", "dog"),
        rule("보다", "see", "@STATUS: banned"),
    )
    assert await hints(buffer) == [
        (0, "matched 6 · used 6 · gain +2"),
        (5, "never matched"),
        (10, "banned"),
    ]


async def test_an_edit_to_one_rule_renews_the_figures_of_another(editor, rules):
    buffer = await rules(rule("$X [class=VERB]", "$X [Tense=Past]", "@WEIGHT: 0.5"))
    before = editor.hint_refreshes
    await buffer.replace("", rule("$X [Tense=Pres]", "$X [Tense=Pres]"))
    assert editor.hint_refreshes > before
    assert (await hints(buffer))[1] == (5, "matched 6 · used 4 · gain +4")
