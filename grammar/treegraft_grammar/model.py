"""The one rule model that every notation parses into.

Spans never take part in equality, so a rule equals itself wherever it stands.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, StrEnum
from typing import Final, NamedTuple

# Attribute names with a meaning of their own.
LEXEME: Final = "lexeme"
CLASS: Final = "class"
AID: Final = "aid"
FORM: Final = "form"
"""The written form, unless the corpus has an attribute of its own with this name."""
TRANSLATION_CLASS: Final = "Tr.class"
"""In the source of a refining rule: the class of the word's translation."""
PHRASE_CASE: Final = "Phrase.Case"
"""In a source: the case of the word, or of the last word of the name that it opens."""


class Span(NamedTuple):
    """A stretch of text: 0-based, in code points, the end excluded.

    Inside a rule, lines count from the rule's first line, so that a parsed rule can be reused
    when the text above it changes.
    """

    line: int = 0
    column: int = 0
    end_line: int = 0
    end_column: int = 0

    def below(self, lines: int) -> Span:
        return Span(self.line + lines, self.column, self.end_line + lines, self.end_column)

    def holds(self, line: int, column: int) -> bool:
        return (self.line, self.column) <= (line, column) <= (self.end_line, self.end_column)


NOWHERE: Final = Span()


class Absent(Enum):
    """A bare `_`: no such attribute, or no such child."""

    ABSENT = "_"


ABSENT: Final = Absent.ABSENT


class Notation(StrEnum):
    DSYNTS = "dsynts"
    ARC = "arc"
    BRACKET = "bracket"


class MatchMode(StrEnum):
    OPEN = "open"
    EXACT = "exact"
    ORDERED = "ordered"


class Status(StrEnum):
    PINNED = "pinned"
    BANNED = "banned"


@dataclass(frozen=True, slots=True)
class Variable:
    """Stands for a node, a relation or a value. The name has no `$`."""

    name: str


@dataclass(frozen=True, slots=True)
class Attribute:
    name: str
    value: str | Variable | Absent
    name_span: Span = field(default=NOWHERE, compare=False, repr=False)
    value_span: Span = field(default=NOWHERE, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Arc:
    relation: str | Variable
    child: Pattern | Absent
    span: Span = field(default=NOWHERE, compare=False, repr=False)
    """The span of the relation."""


@dataclass(frozen=True, slots=True)
class Pattern:
    """A node of a pattern with all that hangs below it. Its head is a lexeme or a variable."""

    head: str | Variable
    attributes: tuple[Attribute, ...] = ()
    arcs: tuple[Arc, ...] = ()
    span: Span = field(default=NOWHERE, compare=False, repr=False)
    """The span of the head."""

    @property
    def is_literal(self) -> bool:
        return isinstance(self.head, str)

    @property
    def aid(self) -> str | None:
        """The alignment id. `aid=$1` and `aid=1` are the same."""
        for attribute in self.attributes:
            if attribute.name == AID and attribute.value is not ABSENT:
                value = attribute.value
                return value.name if isinstance(value, Variable) else value
        return None

    def places(self) -> list[Place]:
        """The nodes in preorder. Everywhere, a pattern node is known by its index in this list."""
        found: list[Place] = []
        pending = [Place(self, None, None)]
        while pending:
            place = pending.pop()
            for arc in reversed(place.node.arcs):
                if arc.child is not ABSENT:
                    pending.append(Place(arc.child, len(found), arc.relation))
            found.append(place)
        return found

    def walk(self) -> Iterator[Pattern]:
        """The nodes of `places`."""
        pending = [self]
        while pending:
            yield (node := pending.pop())
            for arc in reversed(node.arcs):
                if arc.child is not ABSENT:
                    pending.append(arc.child)

    @property
    def specificity(self) -> int:
        """Attributes, lexemes and named relations (Lavoie et al. 2001, section 4.3.2)."""
        return sum(
            node.is_literal
            + sum(attribute.name != AID for attribute in node.attributes)
            + sum(isinstance(arc.relation, str) for arc in node.arcs)
            for node in self.walk()
        )


class Place(NamedTuple):
    """A pattern node, the index of its governor, and the relation between the two."""

    node: Pattern
    governor: int | None
    relation: str | Variable | None


@dataclass(frozen=True, slots=True)
class RuleTest:
    """`@TEST`: the translation of this sentence holds these words."""

    sentence: str
    words: str
    span: Span = field(default=NOWHERE, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Term:
    """What `@WHEN`, `@ORDER` or `@KEEP` names: a node of one pattern, or a word folded into it."""

    place: int
    folded: str | None = None
    """The attribute that holds the folded word."""
    span: Span = field(default=NOWHERE, compare=False, repr=False)
    """The span of the node's name."""

    @property
    def folded_span(self) -> Span:
        _, _, line, dot = self.span
        return Span(line, dot + 1, line, dot + 1 + len(self.folded or ""))


class Precedence(NamedTuple):
    """`first << second`, or `first < second` for directly before."""

    first: Term
    second: Term
    directly: bool = False


@dataclass(frozen=True, slots=True)
class Rule:
    source: Pattern
    target: Pattern
    match: MatchMode = MatchMode.OPEN
    """The mode in force: the `@MATCH` tag, else the default of the notation."""
    name: str | None = None
    weight: float | None = None
    frequency: int | None = None
    log_likelihood: float | None = None
    status: Status | None = None
    tests: tuple[RuleTest, ...] = ()
    notation: Notation = field(default=Notation.DSYNTS, compare=False)
    languages: tuple[str, str] = field(default=("SOURCE", "TARGET"), compare=False)
    span: Span = field(default=NOWHERE, compare=False, repr=False)
    """The whole rule with its tags."""
    tag_spans: tuple[tuple[str, Span], ...] = field(default=(), compare=False, repr=False)
    """Each tag's name, without `@`, and the span of the tag with its value."""
    when: tuple[Precedence, ...] = ()
    """`@WHEN`: the order that the source must have. Its terms are places of the source."""
    order: tuple[Precedence, ...] = ()
    """`@ORDER`: the order of the output. Its terms are places of the target."""
    keep: tuple[Term, ...] = ()
    """`@KEEP`: the places of the target whose arcs stay as they are written."""

    @property
    def content(self) -> Content:
        return Content(self.source, self.target, self.match, self.when, self.order, self.keep)

    @property
    def is_covering(self) -> bool:
        """A covering rule consumes source words; any other rule is refining."""
        return any(node.is_literal for node in self.source.walk())

    @property
    def specificity(self) -> int:
        conditions = len(set(self.when)) if self.when else 0
        return self.source.specificity + self.target.specificity + conditions


class Content(NamedTuple):
    """All that decides where a rule matches and what it does there."""

    source: Pattern
    target: Pattern
    match: MatchMode
    when: tuple[Precedence, ...] = ()
    order: tuple[Precedence, ...] = ()
    keep: tuple[Term, ...] = ()

    def rule(self) -> Rule:
        return Rule(**self._asdict())
