"""One version of a file's text, and the columns in which an editor counts it.

pygls's own documents end a line at every character that `str.splitlines` does, such as U+2028,
and so lose step with the editor. They also copy the file line by line at each keystroke.
"""

import re
from enum import StrEnum
from pathlib import Path
from threading import Lock
from typing import Final

from treegraft.entry.evidence import is_rule_file
from treegraft_grammar.document import RuleFile
from treegraft_grammar.model import Span
from treegraft_grammar.parser import parse_rules
from treegraft_server.reparsing import EarlierParse

_LARGE: Final = 50_000
"""Characters: some 500 rules."""
_ROW: Final = re.compile(r"[^\r\n]*+(?:\r\n?|\n)")


class Encoding(StrEnum):
    """What a column counts."""

    UTF8 = "utf-8"
    UTF16 = "utf-16"
    UTF32 = "utf-32"

    def units(self, text: str) -> int:
        if self is Encoding.UTF32 or text.isascii():
            return len(text)
        if self is Encoding.UTF8:
            return len(text.encode("utf-8", "surrogatepass"))
        return len(text.encode("utf-16-le", "surrogatepass")) // 2

    def column(self, line: str, units: int) -> int:
        """The code point at which so many units end, or the end of the line."""
        if self is Encoding.UTF32 or line.isascii():
            return min(units, len(line))
        for column, character in enumerate(line):
            units -= self.units(character)
            if units < 0:
                return column
        return len(line)


def _rows(text: str) -> list[str]:
    """The lines with their ends. The last has none, and may be empty."""
    end = max(text.rfind("\n"), text.rfind("\r")) + 1
    return [*_ROW.findall(text, 0, end), text[end:]]


class Document:
    """One version of a file. It never changes, so any thread may read it.

    A file on disk has no version number.
    """

    def __init__(
        self,
        uri: str,
        path: Path | None,
        text: str,
        version: int | None = None,
        rows: list[str] | None = None,
    ):
        self.uri, self.path, self.text, self.version = uri, path, text, version
        self.holds_rules = path is None or is_rule_file(path)
        """Else constraints or trees. A buffer that has no name yet is taken for rules."""
        self.rows = _rows(text) if rows is None else rows
        self.edited_at = 0
        """The line of the edit that made this version."""
        self._earlier: EarlierParse | None = None
        self._rules: RuleFile | None = None
        self._parsing = Lock()

    @property
    def name(self) -> str:
        return self.path.name if self.path else self.uri

    @property
    def is_large(self) -> bool:
        """Too much to go through whole at every keystroke."""
        return len(self.text) > _LARGE

    @property
    def rules(self) -> RuleFile:
        with self._parsing:
            if self._rules is None:
                self._rules = self._parse() if self.holds_rules else RuleFile()
            return self._rules

    def _parse(self) -> RuleFile:
        return self._earlier.reparsed(self.rows) if self._earlier else parse_rules(self.text)

    def line(self, number: int) -> str:
        return self.rows[number].rstrip("\r\n") if 0 <= number < len(self.rows) else ""

    @property
    def whole(self) -> Span:
        return Span(0, 0, len(self.rows) - 1, len(self.rows[-1]))

    def edited(self, span: Span, text: str, version: int | None) -> Document:
        """The span must lie within the document."""
        rows = self.rows
        # The line above is split again too: its CR may now be followed by an LF.
        first = max(span.line - 1, 0)
        before = "".join(rows[first : span.line]) + rows[span.line][: span.column]
        middle = _rows(before + text + rows[span.end_line][span.end_column :])
        if span.end_line + 1 < len(rows):
            middle.pop()
        size, tail = len(rows), len(rows) - span.end_line - 1
        rows = [*rows[:first], *middle, *rows[span.end_line + 1 :]]
        new = Document(self.uri, self.path, "".join(rows), version, rows)
        new.edited_at = span.line
        if self._rules is not None:
            new._earlier = EarlierParse(self._rules, size, first, tail)
        elif was := self._earlier:
            new._earlier = was._replace(head=min(was.head, first), tail=min(was.tail, tail))
        return new
