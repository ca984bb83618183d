"""The words that a tree has to say: one slot for each node and one for each folded word."""

from dataclasses import dataclass, field
from functools import cache
from typing import Final

from treegraft.folded import FOLDED_RELATIONS, layer_of
from treegraft.trees import Node
from treegraft_grammar.model import AID, CLASS
from treegraft_grammar.partial_order import PartialOrder

NAME: Final = "PROPN"
OPEN_CLASSES: Final = ("NOUN", "VERB", "ADJ", "ADV", NAME)
REACH: Final = 8
"""Cues come from so many dependents of a word, so that a long list costs linear time."""
LAYERED: Final = tuple(f"{name}[{verb}]" for name in ("Tense", "Mood") for verb in ("aux", "cop"))

_NOT_INFLECTION: Final = {CLASS, AID, "Typo", "ExtPos", *FOLDED_RELATIONS}


@dataclass(slots=True, eq=False)
class Slot:
    """One word of the output, while its position and form are being decided."""

    node: Node
    attribute: str | None
    """The attribute that held a folded word; None for the node's own word."""
    lexeme: str
    word_class: str
    relation: str
    """A folded word's relation is the name of its attribute."""
    features: dict[str, str]
    marker: str = ""
    """What marks the phrase: its adposition, subordinator or case. Of a folded word, itself."""
    head: Slot | None = None
    dependents: list[Slot] = field(default_factory=list)
    follows: Slot | None = None
    """The word before this one in its attribute. Their order is not open to choice."""
    order: PartialOrder[Slot] | None = None
    """What rules settled of the order among this word and its dependents."""
    given_form: str | None = None
    """The written form, if a rule gave it."""
    binding: dict[str, str] = field(default_factory=dict)
    """The features that a hand-written rule set, which no habit of the treebank overrules."""
    size: int = 1
    """The number of words in the phrase that this one heads."""
    origin: int | None = None
    """The source node of this word, or failing that of a word in its phrase."""
    wh: str = ""
    """The relation under which the phrase holds a question word or a relative pronoun."""
    position: int = -1
    form: str = ""
    is_verbatim: bool = False
    """The form is the linguist's or the source's, and its neighbours do not change it."""

    @property
    def label(self) -> str:
        """The relation with what marks it: `nmod from`, `det the`, `punct , 1/2`."""
        return f"{self.relation} {self.marker}" if self.marker else self.relation

    @property
    def is_untranslated(self) -> bool:
        node = self.node
        return (self.attribute, self.lexeme) in node.copied if self.attribute else node.untranslated

    @property
    def is_subject(self) -> bool:
        # `I` is the first actant of a DSyntS.
        return "subj" in self.relation or self.relation in ("i", "I")

    @property
    def is_ordered(self) -> bool:
        """Whether a rule has a say in where this phrase stands under its head."""
        return bool(self.head and self.head.order and self in self.head.order)

    @property
    def side(self) -> str:
        """Where the word stands to its head, once both have a position."""
        return "before" if self.head and self.position < self.head.position else "after"


@cache
def _is_inflection(attribute: str) -> bool:
    return attribute not in _NOT_INFLECTION and layer_of(attribute)[1] not in FOLDED_RELATIONS


def inflectional(attributes: dict[str, str]) -> dict[str, str]:
    """The attributes that describe the word itself."""
    return {name: value for name, value in attributes.items() if _is_inflection(name)}


def numbered(words: list[Slot]) -> list[Slot]:
    """The same words, each told its position."""
    for position, slot in enumerate(words):
        slot.position = position
    return words


def in_order(root: Slot, orders: dict[Slot, tuple[Slot, ...]]) -> list[Slot]:
    """The sentence that follows from the order of each head among its dependents."""
    sentence: list[Slot] = []
    pending = [(root, False)]
    while pending:
        slot, placed = pending.pop()
        if placed or not slot.dependents:
            slot.position = len(sentence)
            sentence.append(slot)
        else:
            pending += [(part, part is slot) for part in reversed(orders[slot])]
    return sentence
