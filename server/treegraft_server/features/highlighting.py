"""Semantic tokens, in the relative form that the protocol wants."""

from array import array
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import Final

from treegraft_grammar.blocks import file_blocks
from treegraft_grammar.constraints import Side
from treegraft_grammar.tokens import Kind, block_tokens
from treegraft_server.documents import Document, Encoding

# Only the protocol's standard types, so that every colour scheme has a colour for them.
_TYPES: Final = {
    Kind.LEXEME: "string",
    Kind.ATTRIBUTE: "property",
    Kind.VALUE: "enumMember",
    Kind.RELATION: "function",
    Kind.VARIABLE: "variable",
    Kind.LANGUAGE: "namespace",
    Kind.TAG: "decorator",
    Kind.TAG_VALUE: "number",
    Kind.KEYWORD: "keyword",
    Kind.COMMENT: "comment",
}
TYPES: Final = list(_TYPES.values())
MODIFIERS: Final = ["declaration"]
"""A variable has it in the source pattern."""
_NUMBERS: Final = {kind: number for number, kind in enumerate(_TYPES)}


def semantic_tokens(
    document: Document, encoding: Encoding, lines: range | None = None
) -> Iterator[int]:
    """Five numbers a token. With `lines`, those of the rules that touch them."""

    def runs() -> Iterator[tuple[int, ...]]:
        previous = 0
        for top, end, block in _pieces(document):
            if lines is None or (top < lines.stop and lines.start < end):
                numbers, last = _encoded(block, encoding)
                if numbers:
                    yield top + numbers[0] - previous, *numbers[1:]
                    previous = top + last

    return chain.from_iterable(runs())


def _pieces(document: Document) -> Iterator[tuple[int, int, str]]:
    if not document.holds_rules:
        return
    blocks = file_blocks(document.text)
    tops = [*(top for top, _ in blocks), len(document.rows)]
    yield 0, tops[0], "\n".join(map(document.line, range(tops[0]))).replace("\ufeff", " ")
    for (top, block), end in zip(blocks, tops[1:], strict=True):
        # The parser reads a byte-order mark as a space, which has another width in UTF-8.
        has_mark = document.line(top).startswith("\ufeff")
        yield top, end, "\ufeff" + block[1:] if has_mark else block


@lru_cache(maxsize=1 << 16)
def _encoded(block: str, encoding: Encoding) -> tuple[Sequence[int], int]:
    """The numbers of one block, and the line of its last token."""
    rows = block.split("\n")
    numbers: list[int] = []
    line = start = 0
    for token in block_tokens(block.replace("\ufeff", " ")):
        row = rows[token.line]
        text = row[token.column : token.end_column]
        column = encoding.units(row[: token.column])
        kind = token.kind
        if kind is Kind.TAG_VALUE and text[0] not in "0123456789+-−.":
            kind = Kind.LEXEME
        numbers += (
            token.line - line,
            column - start if token.line == line else column,
            encoding.units(text),
            _NUMBERS[kind],
            int(kind is Kind.VARIABLE and token.side is Side.SOURCE),
        )
        line, start = token.line, column
    return array("I", numbers), line
