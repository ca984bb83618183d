"""One pattern, from text to model. The model is built during the LALR parse, with no tree."""

from __future__ import annotations

from functools import cache
from itertools import takewhile
from typing import TYPE_CHECKING, Any, Final, cast

from treegraft_grammar.brackets import Bracket
from treegraft_grammar.errors import ParseError, refusal
from treegraft_grammar.expectation import expectation_for
from treegraft_grammar.model import (
    ABSENT,
    Absent,
    Arc,
    Attribute,
    Notation,
    Pattern,
    Span,
    Variable,
)
from treegraft_grammar.scanner import Terminal, scan, variable_name
from treegraft_grammar.spelling import unquote

if TYPE_CHECKING:
    from lark import Lark, Token

_NESTING: Final = {"LPAR": 1, "LESSTHAN": 1, "RPAR": -1, "MORETHAN": -1}
_BRACKET_NESTING: Final = {"LSQB": 1, "RSQB": -1}


def read_pattern(text: str, notation: Notation, line: int, column: int, max_depth: int) -> Pattern:
    """Parse text without comments that starts at this line and column."""
    pattern: Pattern = _read(text, notation, line, column, max_depth)
    return pattern


def read_brackets(text: str, line: int, column: int, max_depth: int) -> Bracket:
    """Likewise. `brackets.patterns` makes patterns of a rule's two sides."""
    written: Bracket = _read(text, Notation.BRACKET, line, column, max_depth)
    return written


def _read(text: str, notation: Notation, line: int, column: int, max_depth: int) -> Any:
    nesting = _BRACKET_NESTING if notation is Notation.BRACKET else _NESTING
    parser = _grammar(notation).parse_interactive()
    feed = parser.feed_token
    terminal = None
    depth = 0
    try:
        for terminal in scan(text, notation, line, column):
            # The parser reads nothing but a token's type, and ours are cheaper to make.
            feed(cast("Token", terminal))
            if terminal.type in nesting:
                depth += nesting[terminal.type]
                if depth > max_depth:
                    message = f"This is nested more than {max_depth:,} deep, which is the limit."
                    raise refusal(message, terminal.span, "too-large")
        terminal = None
        return feed(cast("Token", _END))
    except _unexpected_token():
        raise _explain(text, notation, line, column, terminal) from None


_END: Final = Terminal("$END", "", Span())


def _explain(
    text: str, notation: Notation, line: int, column: int, found: Terminal | None
) -> ParseError:
    expectation = expectation_for(notation)
    for terminal in takewhile(lambda seen: seen != found, scan(text, notation, line, column)):
        expectation.advance(terminal)
    return expectation.refuse(found, Span(line, max(column - 1, 0), line, column))


class _Builder:
    """One method for each rule of the grammars."""

    def node(self, parts: list[Any]) -> Pattern:
        head = parts[0]
        if len(parts) == 1:
            return Pattern(_name(head), (), (), head.span)
        attributes = tuple([part for part in parts if type(part) is Attribute])
        return Pattern(_name(head), attributes, tuple(parts[1 + len(attributes) :]), head.span)

    leaf = node

    def arc(self, parts: list[Any]) -> Arc:
        relation, child = parts
        return Arc(_name(relation), child if type(child) is Pattern else ABSENT, relation.span)

    def attribute(self, parts: list[Terminal]) -> Attribute:
        name, written = parts
        value: str | Variable | Absent = ABSENT if written.type == "ABSENT" else _name(written)
        return Attribute(unquote(name.text), value, name.span, written.span)


class _BracketBuilder:
    def node(self, parts: list[Any]) -> Bracket:
        relation = parts.pop(0) if parts[0].type in ("RELATION", "VARIABLE") else None
        link, attributes, children = None, (), None
        for part in parts[1:]:
            if type(part) is Terminal:
                link = part
            elif type(part) is list:
                attributes = tuple(part)
            else:
                children = part
        return Bracket(relation, parts[0], link, attributes, children)

    def attributes(self, parts: list[Attribute]) -> list[Attribute]:
        return parts

    def children(self, parts: list[Bracket]) -> tuple[Bracket, ...]:
        return tuple(parts)

    attribute = _Builder.attribute


def _name(terminal: Terminal) -> str | Variable:
    if terminal.type == "WORD":
        return unquote(terminal.text)
    return Variable(variable_name(terminal.text)[0])


# Importing lark and building a table take a tenth of a second, so both wait until needed.
@cache
def _grammar(notation: Notation) -> Lark:
    from lark import Lark

    return Lark.open(
        f"{notation}.lark",
        rel_to=__file__,
        start="node",
        parser="lalr",
        lexer="basic",
        transformer=_BracketBuilder() if notation is Notation.BRACKET else _Builder(),
        maybe_placeholders=False,
    )


def _unexpected_token() -> type[Exception]:
    from lark import UnexpectedToken

    return UnexpectedToken
