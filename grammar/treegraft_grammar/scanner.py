"""The text of one pattern, cut into the terminals of the lark grammars. Scanning never fails."""

import re
from collections.abc import Iterator
from typing import Final, NamedTuple

from treegraft_grammar.model import Notation, Span
from treegraft_grammar.spelling import (
    ARC_VARIABLE,
    ARC_WORD,
    ATTRIBUTE,
    BARE,
    BRACED,
    BRACKET_WORD,
    LABEL,
    VALUE,
)

# The names that lark gives to these characters.
_PUNCTUATION: Final = {
    "(": "LPAR",
    ")": "RPAR",
    "[": "LSQB",
    "]": "RSQB",
    "<": "LESSTHAN",
    ">": "MORETHAN",
    "=": "EQUAL",
    ",": "COMMA",
    ":": "COLON",
}


class Terminal(NamedTuple):
    type: str
    """WORD, VARIABLE, ABSENT, _ROOT, a punctuation mark, or UNCLOSED or STRAY for a fault.

    The bracket notation also has LABEL, RELATION, LINK and _BAR.
    """
    text: str
    span: Span


def _mode(word: str, first: str = "") -> re.Pattern[str]:
    return re.compile(
        rf"\s*+(?:{first}(?P<WORD>{word}|{BRACED})|(?P<MARK>[()\[\]<>=,:])|(?P<VARIABLE>\$\w+)"
        r"|(?P<UNCLOSED>\{[^\s()\[\]<>,]*)|(?P<STRAY>.))"
    )


_DSYNTS: Final = _mode(BARE)
_ATTRIBUTE: Final = _mode(ATTRIBUTE)
_VALUE: Final = _mode(VALUE)
# The last colon of `obl:tmod:x1` is the one that separates.
_RELATION: Final = rf"{ARC_WORD}(?=\s*:)|{ARC_WORD}"
_ARC_ROOT: Final = _mode(_RELATION, r"(?P<_ROOT>(?i:root)\b)|")
_ARC_RELATION: Final = _mode(_RELATION)
_ARC_NODE: Final = _mode(ARC_WORD, rf"(?P<TR>(?i:tr)\s*\(\s*(?:{ARC_VARIABLE}|\$\w+)\s*\))|")
_BRACKET: Final = _mode(
    # A word is all that its brackets hold.
    rf"(?<=\[){BRACKET_WORD}(?=\s*+\])",
    rf"(?P<LINK>\^\w+)|(?P<_BAR>\|)|(?P<RELATION>(?:{BRACKET_WORD}|{BRACED})(?=\|))|"
    rf"(?P<LABEL>(?!(?<=\[)(?:{BRACKET_WORD}|{BRACED})\s*+\])(?:{LABEL}|{BRACED}))|",
)
_IS_ARC_VARIABLE: Final = re.compile(ARC_VARIABLE).fullmatch
_VARIABLE_NAME: Final = re.compile(r"(\w+)[\s)]*\Z")


def scan(text: str, notation: Notation, line: int = 0, column: int = 0) -> Iterator[Terminal]:
    """Scan text without comments that starts at this line and column."""
    arc, bracket = notation is Notation.ARC, notation is Notation.BRACKET
    outside = mode = _ARC_RELATION if arc else _BRACKET if bracket else _DSYNTS
    opens_attributes = "(" if bracket else "["
    in_attributes = False
    for row in text.split("\n"):
        end = 0
        while found := mode.match(row, end):
            kind = found.lastgroup or ""
            start, end = found.span(kind)
            written = row[start:end]
            if kind == "MARK":
                kind = _PUNCTUATION[written]
                if written not in "=,:":
                    in_attributes = written == opens_attributes
            elif written == "_":
                kind = "ABSENT"
            elif mode is _ARC_NODE and (kind == "TR" or _IS_ARC_VARIABLE(written)):
                kind = "VARIABLE"
            yield Terminal(kind, written, Span(line, column + start, line, column + end))
            if in_attributes:
                mode = _VALUE if kind == "EQUAL" else _ATTRIBUTE
            elif arc and kind == "COLON":
                mode = _ARC_NODE
            elif arc and kind == "LESSTHAN":
                mode = _ARC_ROOT
            else:
                mode = outside
        line, column = line + 1, 0


def variable_name(written: str) -> tuple[str, int]:
    """The name in `$X`, `^1`, `x1` or `Tr(x1)`, and where it starts."""
    if written[0] in "$^":
        return written[1:], 1
    found = _VARIABLE_NAME.search(written)
    assert found
    return found[1], found.start()
