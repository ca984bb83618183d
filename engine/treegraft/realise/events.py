"""The realiser's decisions, as a watcher gets them. `node` is an index into the realised tree."""

from dataclasses import dataclass
from enum import StrEnum

from treegraft.events import Event


class FormSource(StrEnum):
    """Where a word's form came from."""

    TABLE = "table"
    """A row of the project's table of forms."""
    TREEBANK = "treebank"
    """The treebank has this lexeme with these features."""
    SYNCRETISM = "syncretism"
    """It has the lexeme with other features, which other words do not tell apart from these."""
    SUFFIX_RULE = "suffix rule"
    LEXEME = "lexeme"
    """Nothing is known that would change the lexeme."""
    COPIED = "copied"
    """The word is untranslated."""
    RULE = "rule"
    """A rule gave it, with `[form=…]`."""


@dataclass(frozen=True, slots=True)
class Ordering:
    """One order of a head and its dependents, with its scores."""

    words: tuple[str, ...]
    """The lexemes of the head and its dependents."""
    precedence: float
    """0 where every dependent is in its likeliest place; else the log odds given up."""
    fluency: float
    """The language model's score for the boundaries between the phrases."""


@dataclass(frozen=True, slots=True)
class OrderEvidence:
    """Why one word of an ordering stands before another."""

    first: str
    second: str
    log_odds: float
    cues: tuple[tuple[str, float], ...]
    """The weightiest cues. A negative one spoke for the other order."""


@dataclass(frozen=True, slots=True)
class LabelGuessed(Event):
    """A node's `class`, `relation`, `governor`, `punct` or `det` was missing, or strange.

    For a `lexeme`, a repeated word was left unsaid. For a feature, the context selected a form
    without the value that a rule gave.
    """

    event = "label"
    node: int
    lexeme: str
    label: str
    given: str | None
    guessed: str


@dataclass(frozen=True, slots=True)
class OrderChosen(Event):
    """The order of a head and its dependents was settled."""

    event = "order"
    node: int
    lexeme: str
    chosen: Ordering
    runners_up: tuple[Ordering, ...]
    evidence: tuple[OrderEvidence, ...]


@dataclass(frozen=True, slots=True)
class FormChosen(Event):
    """The form of a word was settled."""

    event = "form"
    node: int
    attribute: str | None
    position: int
    lexeme: str
    form: str
    source: FormSource
    detail: str
    """How often the form was seen, or the suffix rule that made it."""
    features: str
    supplied: tuple[tuple[str, str], ...]
    """Each feature that the tree did not give, with the weightiest cue for it."""
    runners_up: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Unheeded(Event):
    """A hand-written rule set a feature that the word's form does not show."""

    event = "unheeded"
    node: int
    lexeme: str
    attribute: str
    value: str
    reason: str

    def __str__(self) -> str:
        return f"“{self.lexeme}” cannot show {self.attribute}={self.value}: {self.reason}"


@dataclass(frozen=True, slots=True)
class Joined(Event):
    """Words written with no space between them, or as a contraction."""

    event = "join"
    position: int
    words: tuple[str, ...]
    written: str
