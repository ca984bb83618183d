"""Where function words and punctuation go when no treebank says otherwise."""

from typing import Final
from unicodedata import category

from treegraft.folded import ADP, DET, ENDING, FIXED, PUNCT
from treegraft.realise.slots import Slot

HABIT_ODDS: Final = 2.0
"""The log odds of a default. A few sentences to the contrary outweigh it."""

# Places along a phrase, with the head at 0 and its other dependents next to it on either side.
_PLACES: Final = {"cc": -6, "mark": -5, ADP: -4, DET: -3, "aux": -0.6, "cop": -0.3, ENDING: 0.3}
_OPENING: Final = "¿¡"
_CLOSING: Final = ".,;:!?…%。、，；：！？"
_QUOTES: Final = "\"'"


def usual_place(slot: Slot) -> float:
    """Negative before the head, positive after it, and 0 for a word with no usual place."""
    if slot.attribute is None:
        return 0
    if slot.relation == FIXED:
        return 1
    if slot.attribute != PUNCT:
        return _PLACES[slot.attribute]
    first_of_two = slot.label.endswith(" 1/2")
    before_conjunct = slot.lexeme == "," and slot.node.relation in ("conj", "appos")
    return -7 if _opens(slot.lexeme) or first_of_two or before_conjunct else 7


def usually_glued(left: Slot, right: Slot) -> bool:
    return (
        _opens(left.form)
        or _closes(right.form)
        or right.attribute == ENDING
        or (left.form in _QUOTES and left.side == "before")
        or (right.form in _QUOTES and right.side == "after")
    )


def _opens(mark: str) -> bool:
    return len(mark) == 1 and (mark in _OPENING or category(mark) in ("Ps", "Pi"))


def _closes(mark: str) -> bool:
    return not mark.strip(_CLOSING) or (len(mark) == 1 and category(mark) in ("Pe", "Pf"))
