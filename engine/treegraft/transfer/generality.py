"""Which rules are exceptions to which: they decide the same thing, under more conditions."""

from collections.abc import Hashable

from treegraft.transfer.effects import RELATION, Effects, Part
from treegraft_grammar.model import ABSENT, AID, LEXEME, Pattern, Variable

type Conditions = frozenset[tuple[int, str, str | None]]
"""What a source pattern asks: of which word, which feature, and its value. A word is known by how
far below the decided one it stands. None asks for absence, and the empty value for any."""


def depths_from(source: Pattern, word: int) -> list[int]:
    """For each place, how far below the one at `word` it stands."""
    depths: list[int] = []
    for place in source.places():
        depths.append(0 if place.governor is None else depths[place.governor] + 1)
    return [depth - depths[word] for depth in depths]


def decision_of(source: Pattern, effects: Effects) -> tuple[Hashable, Conditions]:
    """What a rule decides, and its conditions. An exception has a superset of another's."""
    places = source.places()
    decided: Hashable
    if effects.consumed:
        word = effects.anchor
        decided = LEXEME, places[word].node.head
    elif effects.settings:
        word = effects.settings[0].place
        decided = frozenset(name for place, name, _ in effects.settings if place == word)
    elif effects.grafts and effects.grafts[0].insertion:
        word, decided = effects.grafts[0].insertion
    else:
        moved = (joint for graft in effects.grafts for joint in graft.moved)
        word, decided = next((at for part, at in moved if part is not Part.NEW), 0), None
    conditions: set[tuple[int, str, str | None]] = set()
    for (node, _, relation), at in zip(places, depths_from(source, word), strict=True):
        asked = [(attribute.name, attribute.value) for attribute in node.attributes]
        asked += [
            (f"{RELATION} {arc.relation}", ABSENT) for arc in node.arcs if arc.child is ABSENT
        ]
        asked += [(LEXEME, node.head)] if node.is_literal else []
        asked += [(RELATION, relation)] if isinstance(relation, str) else []
        for name, value in asked:
            if name != AID:
                conditions.add((at, name, None if value is ABSENT else ""))
                if not isinstance(value, Variable) and value is not ABSENT:
                    conditions.add((at, name, value))
    return decided, frozenset(conditions)
