from lsprotocol import types as lsp

from lsp_editor import decoded_tokens, rule


async def test_every_name_has_its_kind(rules):
    buffer = await rules("# Note\n", rule("보다 [Tense=Past] ( obj $X )", "see", "@WEIGHT: 0.5"))
    params = lsp.SemanticTokensParams(buffer.id)
    found = await buffer.client.text_document_semantic_tokens_full_async(params)
    assert decoded_tokens(buffer, found) == [
        ("# Note", "comment"),
        ("@KO:", "namespace"),
        ("보다", "string"),
        ("Tense", "property"),
        ("Past", "enumMember"),
        ("obj", "function"),
        ("$X", "variable"),
        ("@EN:", "namespace"),
        ("see", "string"),
        ("@WEIGHT:", "decorator"),
        ("0.5", "number"),
    ]


async def test_a_range_gives_the_rules_in_it(rules):
    buffer = await rules(rule("개", "dog"), rule("보다", "see"), rule("자다", "sleep"))
    params = lsp.SemanticTokensRangeParams(buffer.id, lsp.Range(*map(buffer.at, ["보다", "see"])))
    found = await buffer.client.text_document_semantic_tokens_range_async(params)
    assert [text for text, _ in decoded_tokens(buffer, found)] == ["@KO:", "보다", "@EN:", "see"]
