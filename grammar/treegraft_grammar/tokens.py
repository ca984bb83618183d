"""A rule file as classified stretches of text, for semantic highlighting."""

from bisect import bisect_right
from functools import lru_cache
from typing import NamedTuple

from treegraft_grammar.blocks import file_blocks
from treegraft_grammar.constraints import Side
from treegraft_grammar.expectation import expectation_for
from treegraft_grammar.fields import ARROW
from treegraft_grammar.layout import Kind, follow, layout, role
from treegraft_grammar.model import Span
from treegraft_grammar.spelling import comment_column, plain_lines

__all__ = ["Kind", "Token", "block_tokens", "tokens"]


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
    pieces = [(0, preamble), *found]
    if lines is not None:
        starts = [line for line, _ in pieces]
        first = max(bisect_right(starts, lines.start) - 1, 0)
        pieces = pieces[first : bisect_right(starts, lines.stop)]
    return [
        Token(start + line, column, end, kind, side)
        for start, block in pieces
        for line, column, end, kind, side in block_tokens(block)
        if lines is None or start + line in lines
    ]


@lru_cache(maxsize=1 << 16)
def block_tokens(block: str) -> tuple[Token, ...]:
    """The tokens of one of `blocks`, with lines counted from its top."""
    found = []

    def add(span: Span, kind: Kind, side: Side | None) -> None:
        if span.column < span.end_column:
            found.append(Token(span.line, span.column, span.end_column, kind, side))

    notation, parts = layout(block)
    for field, side in parts:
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
