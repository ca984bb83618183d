import re
from unicodedata import normalize

import pytest
import pytest_lsp
from hypothesis import given
from hypothesis import strategies as st
from lsprotocol import types as lsp

from lsp_editor import Editor, decoded_tokens, rule
from treegraft_grammar.model import Span
from treegraft_server.documents import Document


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
async def test_columns_are_counted_as_the_editor_asks(project, encoding):
    editor = await Editor.start(encoding, pytest_lsp.client_capabilities("neovim@0.11"))
    try:
        assert editor.server.position_encoding == encoding
        sleep = normalize("NFD", "자다")
        text = "# not\u2028a line\x0cend\n" + rule(f"{sleep} ( nsubj 𠮷 [clas=PROPN] )", "sleep")
        buffer = await editor.open(project / "rules.xfer", text.replace("\n", "\r\n"))
        assert buffer.within(buffer.only("unknown-attribute").range) == "clas"
        assert "**Value** `PROPN`" in await buffer.hover("=P‸ROPN")
        params = lsp.SemanticTokensParams(buffer.id)
        tokens = await editor.client.text_document_semantic_tokens_full_async(params)
        words = [word for word, _ in decoded_tokens(buffer, tokens)]
        assert words[2:7] == [sleep, "nsubj", "𠮷", "clas", "PROPN"]
        await buffer.replace("clas=", "class=")
        assert "C1 1 " in await buffer.hover("@KO:")
    finally:
        await editor.stop()


async def test_changes_apply_in_order_and_may_replace_the_whole_text(editor, rules):
    buffer = await rules("nonsense")
    beyond = lsp.Range(lsp.Position(1, 99), lsp.Position(1, 99))
    buffer.send(
        lsp.TextDocumentContentChangeWholeDocument(rule("고양이", "cat")),
        lsp.TextDocumentContentChangePartial(beyond, " [Cse=Nom]"),
    )
    await editor.settle()
    assert [(each.code, str(each.range)) for each in buffer.diagnostics] == [
        ("unknown-attribute", "1:5-1:8")
    ]


TEXTS = st.text("a𠮷\r\n\u2028", max_size=8)


@given(TEXTS, TEXTS, st.data())
def test_an_edited_document_is_the_one_that_its_text_would_give(text, new, data):
    document = Document("untitled:1", None, text)
    lines = re.split(r"\r\n|\r|\n", text)
    places = [(line, at) for line, row in enumerate(lines) for at in range(len(row) + 1)]
    start, end = sorted(data.draw(st.sampled_from(places)) for _ in "12")
    first, last = (len("".join(document.rows[:line])) + at for line, at in (start, end))
    edited = document.edited(Span(*start, *end), new, 2)
    assert edited.rows == Document("untitled:1", None, text[:first] + new + text[last:]).rows
