"""A rule file as classified stretches of text, for semantic highlighting."""

from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from typing import Final, NamedTuple

from treegraft_grammar.blocks import file_blocks
from treegraft_grammar.bundles import feature_words
from treegraft_grammar.constraints import Side
from treegraft_grammar.expectation import expectation_for
from treegraft_grammar.fields import ARROW, Field
from treegraft_grammar.layout import Kind, Layout, follow, layout, role, side_of
from treegraft_grammar.model import Span
from treegraft_grammar.spelling import comment_column, plain_lines
from treegraft_grammar.tags import TERM_TAGS, TOGETHER
from treegraft_grammar.terms import BEFORE, DIRECTLY_BEFORE, pieces

__all__ = ["Kind", "Token", "block_tokens", "tokens"]

_TERMS: Final = {"name": Kind.VARIABLE, "word": Kind.LEXEME}


class Token(NamedTuple):
    """It never spans lines or overlaps another. Columns count code points."""

    line: int
    column: int
    end_column: int
    kind: Kind
    side: Side | None = None

    @property
    def span(self) -> Span:
        return Span(self.line, self.column, self.line, self.end_column)


def tokens(text: str, lines: range | None = None) -> list[Token]:
    """The tokens of a file, or of some of its lines, in order. Punctuation has none."""
    found = file_blocks(text)
    top = found[0][0] if found else None
    preamble = "\n".join(plain_lines(text).split("\n", -1 if top is None else top)[:top])
    texts = [(0, preamble), *found]
    if lines is not None:
        starts = [line for line, _ in texts]
        first = max(bisect_right(starts, lines.start) - 1, 0)
        texts = texts[first : bisect_right(starts, lines.stop)]
    return [
        Token(start + line, column, end, kind, side)
        for start, block in texts
        for line, column, end, kind, side in _remembered_tokens(block)
        if lines is None or start + line in lines
    ]


@lru_cache(maxsize=1 << 16)
def _remembered_tokens(block: str) -> tuple[Token, ...]:
    """The server keeps a smaller form of its own, so `block_tokens` remembers nothing."""
    return block_tokens(block)


def block_tokens(block: str) -> tuple[Token, ...]:
    """The tokens of one of `blocks`, with lines counted from its top."""
    found = []

    def add(span: Span, kind: Kind, side: Side | None) -> None:
        if span.column < span.end_column:
            found.append(Token(span.line, span.column, span.end_column, kind, side))

    notation, parts = shape = layout(block)
    for field, side in parts:
        if side is None and field.name in (*TERM_TAGS, TOGETHER):
            add(field.heading, Kind.TAG, None)
            for span, named in _names(field, shape):
                add(span, named, side_of(field.name))
            continue
        if side is None:
            add(field.heading, Kind.TAG, None)
            start = field.heading.end_column
            for line, row in enumerate(field.text.split("\n"), field.heading.line):
                first, last = len(row) - len(row.lstrip()), len(row.rstrip())
                add(Span(line, start + first, line, start + last), Kind.TAG_VALUE, None)
                start = 0
            continue
        add(field.heading, Kind.KEYWORD if field.name == ARROW else Kind.LANGUAGE, side)
        expectation = expectation_for(notation)
        for terminal in follow(field, expectation, notation):
            if kind := role(terminal, expectation):
                add(terminal.span, kind, side)
    if "#" in block:
        for line, row in enumerate(block.split("\n")):
            if (column := comment_column(row)) is not None:
                add(Span(line, column, line, len(row)), Kind.COMMENT, None)
    return tuple(sorted(found, key=lambda token: token[:2]))


def _names(tag: Field, shape: Layout) -> Iterator[tuple[Span, Kind]]:
    if tag.name == TOGETHER:
        yield from ((span, Kind.ATTRIBUTE) for _, span in feature_words(tag))
        return
    for piece in pieces(tag, shape.notation, shape.words(side_of(tag.name))):
        if piece.text in (BEFORE, DIRECTLY_BEFORE):
            yield piece.span, Kind.KEYWORD
        elif piece.kind in _TERMS:
            yield piece.span, _TERMS[piece.kind]
        if piece.folded:
            yield piece.folded_span, Kind.ATTRIBUTE
