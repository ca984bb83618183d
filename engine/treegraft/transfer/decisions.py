"""Decisions: the effects of rules, each of which one rule wins."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Final, NamedTuple

from treegraft.events import Event
from treegraft.transfer.rulebook import Application, precedence

KEPT: Final = "kept"
"""Begins the value of a claim on a governor that leaves the word where it is."""

type Choice = tuple[Application, str | None]
"""The rule that won a lexeme, a relation or an attribute, and the value that it gave."""


class Kind(StrEnum):
    """What a decision is about."""

    LEXEME = "lexeme"
    ATTRIBUTE = "attribute"
    RELATION = "relation"
    BUNDLE = "bundle"
    """All that one rule won of a bundle. `name` lists those features, and a value those present."""
    GOVERNOR = "governor"
    INSERTION = "insertion"
    ORDER = "order"


class Outcome(StrEnum):
    """What became of a claim."""

    WON = "won"
    OUTSCORED = "outscored"
    CYCLE = "would make a cycle"
    LAPSED = "lapsed"
    """The word or the arc that it was about is not in the target."""


class Claim(NamedTuple):
    """One rule's bid in a decision, and how it fared."""

    application: Application
    value: str | None
    """The value, the relation, the inserted words, the governor or the order.

    None removes or forbids.
    """
    outcome: Outcome
    beaten_by: Application | None = None


@dataclass(frozen=True, slots=True)
class Decision(Event):
    """All the claims on one key, the strongest first.

    Two claims on a governor can both win: one puts a new head over the word, and the other moves
    the phrase that the two make up. So can two on an order, if the weaker only adds `directly`.
    """

    event = "decision"
    kind: Kind
    node: int
    """The source node; for an insertion, the governor; for an order, a dependent."""
    name: str | None
    """The attribute, the relation of an insertion, or the two words of an order."""
    claims: tuple[Claim, ...]

    @property
    def winner(self) -> Claim | None:
        return next((claim for claim in self.claims if claim.outcome is Outcome.WON), None)


def settings_of(application: Application) -> Iterable[tuple[int, str, str | None]]:
    """The node, name and value of each setting."""
    nodes = application.nodes
    for place, name, value in application.effects.settings:
        yield nodes[place], name, None if value is None else application.resolve(value)


def resolve(applications: Iterable[Application]) -> dict[int, dict[str, Choice]]:
    """The winning claim on each lexeme, relation and attribute, by source node and name.

    Claims on the shape of the tree are settled by `Arrangement`, in the same order.
    """
    choices: dict[int, dict[str, Choice]] = {}
    for application in sorted(applications, key=precedence):
        nodes = application.nodes
        for place, name, value in application.effects.settings:
            if (decided := choices.get(nodes[place])) is None:
                decided = choices[nodes[place]] = {}
            if name not in decided:
                decided[name] = application, None if value is None else application.resolve(value)
    return choices
