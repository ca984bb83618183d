"""What comes next in a pattern, however unfinished. It words syntax errors and guides editors."""

from enum import Enum, auto
from typing import Final

from treegraft_grammar.document import Related
from treegraft_grammar.errors import ParseError, refusal
from treegraft_grammar.model import CLASS, Notation, Span
from treegraft_grammar.scanner import Terminal
from treegraft_grammar.spelling import enclose, shown, unquote

_CLOSERS: Final = {"(": ")", "[": "]", "<": ">"}
_OPENERS: Final = {closer: opener for opener, closer in _CLOSERS.items()}
NAMES: Final = frozenset(
    {"WORD", "VARIABLE", "ABSENT", "UNCLOSED", "_ROOT", "LABEL", "RELATION", "LINK"}
)
"""The terminals that are not punctuation."""


class Next(Enum):
    NODE = auto()
    RELATION = auto()
    ATTRIBUTE = auto()
    EQUALS = auto()
    VALUE = auto()
    STRUCTURE = auto()
    ROOT = auto()
    COLON = auto()
    END = auto()
    LABEL = auto()
    """In the bracket notation: a node, or a part of the last one, or a closing bracket."""
    CHILDREN = auto()


class Expectation:
    """Follows a pattern terminal by terminal, and accepts anything."""

    def __init__(self, notation: Notation) -> None:
        self._arc = notation is Notation.ARC
        self._dsynts = notation is Notation.DSYNTS
        self._open: list[Terminal] = []
        self._last: Terminal | None = None
        self._name = ""
        self.next = Next.STRUCTURE if self._arc else Next.NODE
        self.attribute: str | None = None
        """The attribute whose value comes next."""

    def advance(self, terminal: Terminal) -> None:
        self._last = terminal
        mark = terminal.text
        if terminal.type in NAMES:
            self._name = mark
            self._after_name()
        elif mark in _CLOSERS:
            self._leave_attributes()
            self._open.append(terminal)
            self.next = {"(": Next.RELATION, "[": Next.ATTRIBUTE, "<": Next.ROOT}[mark]
        elif mark in _OPENERS:
            self._leave_attributes()
            if self._open and self._open[-1].text == _OPENERS[mark]:
                self._open.pop()
            self._after_node()
        elif mark == "=" and self.next is Next.EQUALS:
            self.next, self.attribute = Next.VALUE, unquote(self._name)
        elif mark == ":" and self.next is Next.COLON:
            self.next = Next.NODE
        if self.next is not Next.VALUE:
            self.attribute = None

    def refuse(self, found: Terminal | None, start: Span) -> ParseError:
        """The error for a terminal that cannot come next, or for an end that comes too soon."""
        opener = self._open[-1] if self._open else None
        if found is None:
            if opener and self.next in (Next.RELATION, Next.ATTRIBUTE, Next.LABEL):
                closer = _CLOSERS[opener.text]
                return refusal(f"Expected `{closer}` to close this `{opener.text}`.", opener.span)
            return refusal(f"Expected {self._wanted()}.", self._last.span if self._last else start)
        if found.type == "UNCLOSED":
            return refusal("Expected `}` on the same line, to close this `{`.", found.span)
        message = f"Expected {self._wanted()}, but found {shown(found.text)}."
        if found.type == "STRAY" or found.text in ("_", ","):
            message += f" As a word or part of one, it needs braces: {enclose(found.text)}."
        elif self.next is Next.END and found.type == "WORD" and self._dsynts:
            message += " Children go in parentheses, and a lexeme with spaces in braces."
        related = Related(f"This `{opener.text}` is still open.", opener.span) if opener else None
        return refusal(message, found.span, related=related)

    def _after_name(self) -> None:
        match self.next:
            case Next.NODE | Next.COLON:
                self._after_node()
            case Next.ROOT:
                self.next = Next.COLON
            case Next.RELATION:
                self.next = Next.COLON if self._arc else Next.NODE
            case Next.ATTRIBUTE:
                self.next = Next.EQUALS
            case Next.VALUE:
                self.next = Next.ATTRIBUTE

    def _after_node(self) -> None:
        self.next = Next.RELATION if self._open else Next.END

    def _leave_attributes(self) -> None:
        if self._open and self._open[-1].text == "[":
            self._open.pop()

    def _wanted(self) -> str:
        name = shown(self._name)
        match self.next:
            case Next.NODE if self._name:
                return f"a word or a variable after {name}"
            case Next.NODE:
                return "a word or a variable"
            case Next.RELATION:
                return f"a relation or `{'>' if self._arc else ')'}`"
            case Next.ATTRIBUTE:
                return "an attribute or `]`"
            case Next.EQUALS:
                return f"`=` and a value after the attribute {name}"
            case Next.VALUE:
                return f"a value for the attribute {name}"
            case Next.STRUCTURE:
                return "a pattern, such as `< root : word >`"
            case Next.ROOT:
                return "`root` after `<`"
            case Next.COLON:
                return f"`:` after {name}"
            case Next.END:
                return "the end of the pattern"
            case Next.LABEL:
                return "a label or `]`" if self._open else "a label, such as `NP`"
            case Next.CHILDREN:
                return "`[` after `:`"


class BracketExpectation(Expectation):
    """In the bracket notation, parentheses hold attributes and square brackets children."""

    def __init__(self) -> None:
        super().__init__(Notation.BRACKET)
        self.next, self.attribute = Next.LABEL, CLASS

    def advance(self, terminal: Terminal) -> None:
        self._last, mark = terminal, terminal.text
        in_attributes = bool(self._open) and self._open[-1].text == "("
        if in_attributes and terminal.type in NAMES:
            self._name = mark
            self._after_name()
        elif in_attributes and mark in ("=", ","):
            self.next = Next.VALUE if mark == "=" else Next.ATTRIBUTE
        else:
            if in_attributes:
                self._open.pop()
            if mark in ("(", "["):
                self._open.append(terminal)
            elif mark == "]" and self._open:
                self._open.pop()
            after = Next.LABEL if self._open or mark == "|" else Next.END
            self.next = {"(": Next.ATTRIBUTE, ":": Next.CHILDREN}.get(mark, after)
        names = {Next.VALUE: unquote(self._name), Next.LABEL: CLASS}
        self.attribute = names.get(self.next)

    def _wanted(self) -> str:
        return "an attribute or `)`" if self.next is Next.ATTRIBUTE else super()._wanted()


def expectation_for(notation: Notation) -> Expectation:
    return BracketExpectation() if notation is Notation.BRACKET else Expectation(notation)
