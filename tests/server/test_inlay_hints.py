import re

from lsprotocol import types as lsp

from lsp_editor import SINGULAR_SUBJECT, rule


async def hints(buffer):
    whole = lsp.Range(buffer.position(0), buffer.position(len(buffer.text)))
    found = await buffer.client.text_document_inlay_hint_async(
        lsp.InlayHintParams(buffer.id, whole)
    )
    return [(hint.position.line, hint.label) for hint in found]


async def test_each_rule_shows_its_counts_and_the_gain_that_its_hover_has(rules):
    buffer = await rules(
        SINGULAR_SUBJECT, rule("개 [Case=Acc]", "dog"), rule("보다", "see", "@STATUS: banned")
    )
    (gain,) = re.findall(r"gain \+\d+", await buffer.hover("@KO:"))
    assert await hints(buffer) == [
        (0, f"matched 6 · used 6 · {gain}"),
        (6, "never matched"),
        (11, "banned"),
    ]


async def test_an_edit_to_one_rule_renews_the_figures_of_another(editor, rules):
    buffer = await rules(SINGULAR_SUBJECT)
    before = editor.hint_refreshes
    await buffer.replace("", rule("$X [class=PROPN]", "$X [Number=_]"))
    assert editor.hint_refreshes > before
    assert dict(await hints(buffer))[5].startswith("matched 6 · used 5 · gain +")
