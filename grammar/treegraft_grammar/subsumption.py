"""Whether one source pattern matches wherever another does, judged without a corpus.

The answer errs on one side only: a placement that is found holds in every tree.
"""

from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple

from treegraft_grammar.model import (
    ABSENT,
    AID,
    LEXEME,
    Absent,
    MatchMode,
    Pattern,
    Place,
    Rule,
    Variable,
)
from treegraft_grammar.partial_order import PartialOrder

MAX_STEPS: Final = 2000
"""Many alike siblings can be laid over each other in too many ways to try them all."""

type Term = str | Variable | Absent | int
"""What the narrower pattern knows of a value. A number is the unnamed lexeme of that place."""


class Placement(NamedTuple):
    places: tuple[int, ...]
    """For each place of the wider pattern, a place of the narrower one."""
    values: dict[Variable, Term]


def placements(wide: Rule, narrow: Rule) -> Iterator[Placement]:
    """The ways in which any match of `narrow` holds a match of `wide`."""
    ours, theirs = wide.source.places(), narrow.source.places()
    pending = [Placement((), {})]
    for _ in range(MAX_STEPS):
        if not pending:
            return
        placement = pending.pop()
        placed = placement.places
        if len(placed) == len(ours):
            if _closed_alike(wide, narrow, ours, theirs, placement) and (
                not wide.when or _ordered_alike(wide, narrow, placed)
            ):
                yield placement
            continue
        place = ours[len(placed)]
        for at in reversed(range(len(theirs))):
            if place.governor is None or (
                theirs[at].governor == placed[place.governor] and at not in placed
            ):
                values = dict(placement.values)
                if _fits(place, theirs[at], at, values):
                    pending.append(Placement((*placed, at), values))


def _fits(ours: Place, theirs: Place, at: int, values: dict[Variable, Term]) -> bool:
    if ours.node.is_literal and ours.node.head != theirs.node.head:
        return False
    if ours.relation is not None and not _implied(ours.relation, theirs.relation, values):
        return False
    return all(
        attribute.name == AID
        or _implied(attribute.value, _known(theirs.node, at, attribute.name), values)
        for attribute in ours.node.attributes
    )


def _known(node: Pattern, at: int, name: str) -> Term | None:
    said = [each.value for each in node.attributes if each.name == name]
    if name == LEXEME:
        said = [node.head] if isinstance(node.head, str) else said
        if not said:
            return at
    return next((value for value in said if isinstance(value, str)), said[0] if said else None)


def _implied(
    asked: str | Variable | Absent, known: Term | None, values: dict[Variable, Term]
) -> bool:
    if not isinstance(asked, Variable):
        return asked == known
    return known is not None and known is not ABSENT and values.setdefault(asked, known) == known


def _closed_alike(
    wide: Rule, narrow: Rule, ours: Sequence[Place], theirs: Sequence[Place], placement: Placement
) -> bool:
    """Whether `narrow` rules out all the children, and all the orders, that `wide` does."""
    placed = placement.places
    ordered = wide.match is MatchMode.ORDERED
    # Both lists are in preorder, so siblings keep their order exactly if all places do.
    if ordered and (narrow.match is not MatchMode.ORDERED or list(placed) != sorted(placed)):
        return False
    for (node, _, _), at in zip(ours, placed, strict=True):
        other = theirs[at].node
        extra = [
            place.relation
            for index, place in enumerate(theirs)
            if place.governor == at and index not in placed
        ]
        if _is_closed(node, wide.match) and (extra or not _is_closed(other, narrow.match)):
            return False
        absent = [arc.relation for arc in other.arcs if arc.child is ABSENT]
        for arc in node.arcs:
            if arc.child is ABSENT:
                asked = arc.relation
                label = placement.values.get(asked) if isinstance(asked, Variable) else asked
                if label not in absent or not all(_differ(label, each) for each in extra):
                    return False
    return True


def _ordered_alike(wide: Rule, narrow: Rule, placed: Sequence[int]) -> bool:
    """Whether the `@WHEN` of `narrow` implies that of `wide`."""
    known = PartialOrder[tuple[int, str | None]]()
    neighbours = set()
    for first, second, directly in narrow.when:
        pair = (first.place, first.folded), (second.place, second.folded)
        known.add(*pair)
        if directly:
            neighbours.add(pair)
    for first, second, directly in wide.when:
        pair = (placed[first.place], first.folded), (placed[second.place], second.folded)
        if not (pair in neighbours if directly else known.precedes(*pair)):
            return False
    return True


def _is_closed(node: Pattern, mode: MatchMode) -> bool:
    if mode is MatchMode.ORDERED:
        return node.is_literal or bool(node.arcs)
    return mode is MatchMode.EXACT and node.is_literal


def _differ(one: Term | None, other: Term | None) -> bool:
    return isinstance(one, str) and isinstance(other, str) and one != other
