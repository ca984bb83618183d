import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from lsp_editor import rule

SEE = rule("보다 ( obj $X nsubj $Y )", "see ( nsubj $Y obj $X )")


async def renamed(buffer, marked, name):
    params = lsp.RenameParams(buffer.id, buffer.at(marked), name)
    edit = await buffer.client.text_document_rename_async(params)
    return buffer.after(edit.document_changes[0].edits)


async def test_rename_stays_within_the_rule(rules):
    other = rule("$X [Tense=Past]", "$X [Tense=Past]")
    buffer = await rules(other, SEE)
    assert await renamed(buffer, "obj $‸X )", "Thing") == other + SEE.replace("$X", "$Thing")


async def test_rename_in_the_arc_notation(rules):
    text = "< root : 보다, obj : x1 > -> < root : see, obj : Tr(x1) >\n"
    assert await renamed(await rules(text), "Tr(x‸1)", "x7") == text.replace("x1", "x7")


async def test_a_name_in_use_is_refused_with_the_reason(rules):
    with pytest.raises(JsonRpcException, match="already has a variable `Y`"):
        await renamed(await rules(SEE), "$‸X", "Y")


async def test_only_a_variable_can_be_renamed(rules):
    buffer = await rules(SEE)
    prepare = buffer.client.text_document_prepare_rename_async
    assert (await prepare(lsp.PrepareRenameParams(buffer.id, buffer.at("$‸Y")))).placeholder == "Y"
    assert await prepare(lsp.PrepareRenameParams(buffer.id, buffer.at("s‸ee"))) is None


async def test_the_definition_is_where_the_source_binds_it(rules):
    buffer = await rules(SEE)
    params = lsp.DefinitionParams(buffer.id, buffer.at("obj $‸X )"))
    found = await buffer.client.text_document_definition_async(params)
    assert (found.uri, found.range.start) == (buffer.uri, buffer.at("$X nsubj"))


async def test_every_use_is_highlighted(rules):
    buffer = await rules(SEE)
    params = lsp.DocumentHighlightParams(buffer.id, buffer.at("$‸Y"))
    found = await buffer.client.text_document_document_highlight_async(params)
    assert [each.range.start for each in found] == [buffer.at("$Y )"), buffer.at("$Y obj")]
