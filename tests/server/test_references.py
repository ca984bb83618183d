from lsprotocol import types as lsp

from lsp_editor import Buffer, rule


async def references(buffer, marked):
    context = lsp.ReferenceContext(include_declaration=True)
    params = lsp.ReferenceParams(context, buffer.id, buffer.at(marked))
    return await buffer.client.text_document_references_async(params)


async def test_a_rule_leads_to_the_words_that_it_matches(editor, project, rules):
    found = await references(await rules(rule("고양이", "cat")), "고양이")
    corpus = Buffer(editor, project / "ko.conllu", (project / "ko.conllu").read_text("utf-8"))
    assert {each.uri for each in found} == {corpus.uri}
    assert [corpus.within(each.range) for each in found] == [*["고양이가"] * 3, "고양이를"]
    assert found[-1].range.start == corpus.at("고양이를")


async def test_a_variable_leads_to_its_uses(rules):
    buffer = await rules(rule("$X [Tense=Past]", "$X [Tense=Past]"))
    assert [each.range.start.line for each in await references(buffer, "$‸X")] == [1, 3]
