"""The outer layout of a rule or a constraint: `@HEADING: text`, and the arrow between patterns."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from functools import lru_cache
from typing import Final, NamedTuple

from treegraft_grammar.document import Fix
from treegraft_grammar.errors import ParseError, refusal
from treegraft_grammar.model import Notation, Span
from treegraft_grammar.spelling import BRACED, BRACKET_WORD, LABEL, STRING, shown

ARROW: Final = "->"
_HEADING: Final = re.compile(rf"{BRACED}|{STRING}|@([\w−–×-]++)[^\S\n]*+:|@(?<!\S@)([\w−–×-]*+)")
_ARROW: Final = re.compile(rf"{BRACED}|((?<![-–—−])[-–—−]++>|<?=>|[→⟶])")
_BRACKETS: Final = re.compile(
    rf"\s*+(?:(?:{BRACKET_WORD}|{BRACED})\|)?(?:{LABEL}|{BRACED})"
    rf"(?:\^|(?:\((?:{BRACED}|[^()\n])*+\))?\s*+(?::\s*+\[|<?=>))"
)


class Field(NamedTuple):
    """A heading, and the text from there to the next one."""

    name: str
    """In the form of `heading_name`. Empty before the first heading, and `ARROW` after an arrow."""
    heading: Span
    text: str
    has_colon: bool = True

    @property
    def span(self) -> Span:
        """The heading with its text, less the blank space at the end."""
        line, column, _, start = self.heading
        return Span(line, column, *_advance(line, start, self.text.rstrip()))

    @property
    def text_span(self) -> Span:
        """The text without the blank space around it. If there is none, the heading."""
        if not self.text.strip():
            return self.heading
        return self.locate(len(self.text) - len(self.text.lstrip()), len(self.text.rstrip()))

    def locate(self, start: int, end: int) -> Span:
        line, column = _advance(self.heading.line, self.heading.end_column, self.text[:start])
        return Span(line, column, *_advance(line, column, self.text[start:end]))

    def require_colon(self) -> None:
        if not self.name:
            message = "Expected a language or a tag after `@`. As a word, it needs braces: {@}."
            raise refusal(message, self.heading)
        if not self.has_colon:
            line, _, _, end = self.heading
            fix = Fix("Add the colon", Span(line, end, line, end), ":")
            raise refusal(f"Expected `:` after `@{self.name}`.", self.heading, fix=fix)


def fields(text: str) -> list[Field]:
    """Cut text without comments at its headings. The first field is what precedes them all."""
    found = []
    name, heading, has_colon = "", Span(), True
    line = start = 0
    for mark in _HEADING.finditer(text):
        if mark.lastindex:
            at, end = mark.span()
            body = text[start:at]
            found.append(Field(name, heading, body, has_colon))
            if "\n" in body:
                line += body.count("\n")
                column = len(body) - body.rfind("\n") - 1
            else:
                column = heading.end_column + len(body)
            name, has_colon = heading_name(mark[mark.lastindex]), mark.lastindex == 1
            heading = Span(line, column, line, column + end - at)
            start = end
    found.append(Field(name, heading, text[start:], has_colon))
    return found


def notation_of(lead: str) -> Notation | None:
    """The notation of a rule that starts with this text, and not with a language."""
    opening = lead.lstrip()
    if opening.startswith("<"):
        return None if opening.startswith("<=>") else Notation.ARC
    return Notation.BRACKET if _BRACKETS.match(opening) else None


def split_at_arrow(field: Field) -> tuple[Field, Field | None]:
    for mark in _ARROW.finditer(field.text):
        if mark.lastindex:
            after = Field(ARROW, field.locate(*mark.span()), field.text[mark.end() :])
            return field._replace(text=field.text[: mark.start()]), after
    return field, None


@lru_cache(maxsize=1024)
def heading_name(written: str) -> str:
    """Upper case, whatever a typesetter did to the name of the log likelihood."""
    name = written.upper()
    if re.fullmatch(r"[-−–]2[X×]LOG[_-]LIKELIHOOD", name):
        return "-2xLOG_LIKELIHOOD"
    return name


@lru_cache(maxsize=1024)
def closest(word: str, choices: tuple[str, ...]) -> str | None:
    """The choice that the word may be a misspelling of."""
    folded = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower(), folded, n=1, cutoff=0.7)
    return folded[close[0]] if close else None


def unknown_tag(field: Field, tags: tuple[str, ...]) -> ParseError:
    message = f"There is no tag {shown('@' + field.name)}."
    if meant := closest(field.name, tags):
        fix = Fix(f"Change to @{meant}", field.heading, f"@{meant}:")
        return refusal(f"{message} Did you mean `@{meant}`?", field.heading, "unknown-tag", fix=fix)
    message += f" Expected {either([f'@{tag}' for tag in tags])}, or a new line for a new rule."
    return refusal(message, field.heading, "unknown-tag")


def either(choices: Collection[str]) -> str:
    *others, last = (f"`{choice}`" for choice in choices)
    return f"{', '.join(others)} or {last}" if others else last


def _advance(line: int, column: int, text: str) -> tuple[int, int]:
    if "\n" not in text:
        return line, column + len(text)
    return line + text.count("\n"), len(text) - text.rfind("\n") - 1
