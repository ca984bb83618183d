"""Which side of its head a dependent takes, and which of two on one side comes first."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import Final, Self

from treegraft.folded import ADP, DET, PUNCT
from treegraft.realise.defaults import HABIT_ODDS, usual_place
from treegraft.realise.examples import TrainingSentence
from treegraft.realise.logistic import Proposition, Weights, weigh
from treegraft.realise.slots import REACH, Slot
from treegraft.trees import Node

BEFORE: Final = "before"
AFTER: Final = "after"

_LEFT_AS_IT_WAS: Final = 0.5
"""Of the relations that differ from the source's, about the share that transfer fails to change."""
_SOURCE_ODDS: Final = 1.0
"""The log odds of the source's order, before anything is learned."""
_MARKS: Final = (ADP, "mark", "cc")
_KINDS: Final = {
    name: kind for kind in ((ADP, "mark"), ("aux", "cop"), (DET,), ("cc",)) for name in kind
}
_LENGTHS: Final = ("0", "1", "2", "3", "4-5", "4-5", *["6-9"] * 4, *["10-15"] * 6, "16+")


@dataclass(slots=True)
class Precedence:
    """A logistic model of linear precedence among a head and its dependents."""

    weights: Weights

    @classmethod
    def learn(cls, examples: Sequence[TrainingSentence]) -> Self:
        truths: list[Proposition] = []
        chance = Random(0)
        for example in examples:
            for head in example.words:
                if head.dependents:
                    truths += _observed(Phrase(head, _mislabelled(head, chance)))
        return cls(weigh(Counter(truths)))


class Phrase:
    """A head and its dependents, described as cues."""

    def __init__(self, head: Slot, relations: Mapping[Slot, str]):
        self.head = head
        self._marks = head.node.attributes.get(PUNCT, "")
        self._clause = (
            head.relation + " ?" * ("?" in self._marks) + f" wh={head.wh}" * bool(head.wh)
        )
        self._dependents = {
            slot: _Dependent(slot, relations.get(slot, slot.relation)) for slot in head.dependents
        }
        self._beside = [(slot, slot.label) for slot in head.dependents[:REACH]]

    def precedes_head(self, slot: Slot) -> Proposition:
        head, dependent = self.head, self._dependents[slot]
        role, label, word = dependent.role, dependent.label, dependent.word
        lexeme = head.lexeme.lower()
        if _in_one_name(slot, head):
            return _name_order(slot, head)
        cues = [
            *dependent.traits,
            f"{role} of {head.word_class}",
            f"{dependent.kind} of {head.word_class}",
            f"{role} of '{lexeme}'",
            f"{word} of '{lexeme}'",
            f"{label} in {self._clause}",
        ]
        if slot.attribute is None or slot.attribute in (PUNCT, "cop", "aux"):
            cues.append(f"{word} of {head.word_class}")
            if verb_form := head.features.get("VerbForm"):
                # A clitic goes before a finite verb and after an infinitive or an imperative.
                verb_form += " imperative" * (head.features.get("Mood") == "Imp")
                cues += f"{dependent.kind} of {verb_form}", f"{word} of {verb_form}"
            cues += [f"{role} beside {each}" for other, each in self._beside if other is not slot]
        if slot.attribute == PUNCT and head.head:
            cues.append(f"{label} in {head.label} of {head.head.word_class}")
            if head.origin is not None and head.head.origin is not None:
                cues.append(f"{label} in a phrase {_side(head.origin, head.head.origin)} its head")
        prior = -HABIT_ODDS * _sign(dependent.place)
        origin = head.node.origin
        if slot.origin is not None and origin is not None and slot.origin != origin:
            source = f"{_side(slot.origin, origin)} in the source"
            cues += source, f"{role} {source}", f"{dependent.kind} of {head.word_class} {source}"
            prior = _SOURCE_ODDS * _sign(origin - slot.origin)
            if slot.node.source and not slot.attribute:
                was = f"{slot.node.source.relation} {source}"
                cues += f"{label} from {was}", f"{label} {source}"
                cues.append(f"{role} {source} in {head.relation}")
        return Proposition(tuple(cues), (), prior)

    def precedes(self, first: Slot, second: Slot, side: str) -> Proposition:
        one, other = self._dependents[first], self._dependents[second]
        pro = [f"{side}: early {trait}" for trait in one.traits]
        contra = [f"{side}: early {trait}" for trait in other.traits]
        for left, right, where in (
            (one.role, other.role, ""),
            (one.role, other.role, f" in {self._clause}"),
            (one.kind, other.kind, f" of {self.head.word_class}"),
            (one.label, other.label, ""),
            (one.label, other.label, f" of '{self.head.lexeme.lower()}'"),
            (one.word, other.label, ""),
            (one.label, other.word, ""),
        ):
            if left < right:
                pro.append(f"{side}: {left} < {right}{where}")
            elif right < left:
                contra.append(f"{side}: {right} < {left}{where}")

        unplaced = -1 if side == BEFORE else 1
        prior = HABIT_ODDS * _sign((other.place or unplaced) - (one.place or unplaced))
        if first.origin is not None and second.origin is not None and first.origin != second.origin:
            roles = " and ".join(sorted((one.role, other.role)))
            kept = ["source order", f"{side}: source order", f"{side}: source order of {roles}"]
            if one.label == other.label:
                kept.append(f"{side}: source order of like phrases")
            early, late = (one, other) if first.origin < second.origin else (other, one)
            cue = f"{side}: source order"
            kept += f"{cue} from {early.label}", f"{cue} to {late.label}"
            kept.append(f"{cue} of {early.role}, then {late.role}")
            if (at := self.head.node.origin) is not None:
                sides = " and ".join(sorted([_side(first.origin, at), _side(second.origin, at)]))
                kept += f"{cue} from {sides}", f"{cue} of {roles} from {sides}"
            kept.append(f"{cue} of what was {early.was}, then {late.was}")
            (pro if first.origin < second.origin else contra).extend(kept)
            prior = _SOURCE_ODDS * _sign(second.origin - first.origin)
        elif one.position is not None and other.position not in (None, one.position):
            early, late = (one, other) if one.position < other.position else (other, one)
            cue = f"{side}: source order with a folded word"
            kept = [cue, f"{cue}: {early.role}, then {late.role}"]
            kept += f"{cue} from {early.role}", f"{cue} to {late.role}"
            (pro if early is one else contra).extend(kept)
        return Proposition(tuple(pro), tuple(contra), prior)


class _Dependent:
    """A dependent, described at each level of the back-off."""

    __slots__ = ("kind", "label", "place", "position", "role", "traits", "was", "word")

    def __init__(self, slot: Slot, relation: str):
        self.place, self.position = usual_place(slot), _source_position(slot)
        self.label = f"{relation} {slot.marker}" if slot.marker else relation
        self.was = slot.attribute or (slot.node.source.relation if slot.node.source else "nothing")
        if slot.attribute:
            self.role = slot.label if slot.attribute == PUNCT else slot.relation
            self.kind = self.word = self.label
            self.traits = [slot.relation, slot.label]
            if slot.attribute == PUNCT:
                self.traits.append(f"{slot.label} among {slot.node.attributes[PUNCT]}")
            return

        attributes = slot.node.attributes
        self.role = role = relation
        self.kind = f"{role} {slot.word_class}"
        self.word = f"{role} '{slot.lexeme.lower()}'"
        length = f"of length {_LENGTHS[min(slot.size, len(_LENGTHS) - 1)]}"
        self.traits = [role, self.kind, self.word, f"'{slot.lexeme.lower()}'", slot.word_class]
        self.traits += length, f"{role} {length}"
        # What is left to go by when the relation is wrong.
        self.traits.append(f"{slot.word_class} with {slot.marker or 'no marker'}")
        self.traits += [f"with {name}" for name in _MARKS if name in attributes]
        if slot.marker:
            self.traits.append(self.label)
        if (source := slot.node.source) and slot.head:
            self.traits += _in_the_source(source, slot.head.node.source)
        if slot.wh:
            self.traits += "wh", f"{role} wh"
        if slot.lexeme[:1].isdigit():
            self.traits.append(f"{role} of {len(slot.lexeme)} digits")
        for name in ("VerbForm", "NumType", "PronType"):
            if name in attributes:
                self.traits.append(f"{role} {name}={attributes[name]}")
        self.traits += [
            f"{role} with {part.label if part.attribute in (DET, PUNCT) else part.relation}"
            for part in slot.dependents[:REACH]
        ]


def _source_position(slot: Slot) -> int | None:
    """Where the source has the word. For a folded one, that is the first of its kind."""
    source = slot.node.source
    if source is None or source.word is None:
        return None
    if slot.attribute is None:
        return source.word.position
    kinds = _KINDS.get(slot.attribute, ())
    return next((word.position for name in kinds for word in source.folded.get(name, ())), None)


def _in_the_source(word: Node, head: Node | None) -> list[str]:
    """What the dependent was in the source, and how near to the head: neighbours stay together."""
    traits = [f"from {word.relation} {word.attributes.get(ADP, 'unmarked')}"]
    if head:
        side = _side(word.index, head.index)
        kin = (
            "under" if word.governor is head else "over" if head.governor is word else "apart from"
        )
        traits.append(f"from {word.relation} {kin} and {side} the head")
        if abs(word.index - head.index) == 1:
            traits += (
                f"from just {side} the head",
                f"from a {word.word_class} just {side} a {head.word_class}",
            )
    return traits


def _in_one_name(slot: Slot, head: Slot) -> bool:
    origin, other = slot.node.origin, head.node.origin
    if slot.attribute or origin is None or other is None or abs(origin - other) > 1:
        return False
    is_bare = not any(name in slot.node.attributes for name in _MARKS)
    return is_bare and slot.word_class == head.word_class == "PROPN"


def _name_order(slot: Slot, head: Slot) -> Proposition:
    """Treebanks differ on which word heads a name, so its relations say nothing of its order."""
    in_order = (slot.node.origin or 0) < (head.node.origin or 0)
    first, second = (f"'{s.lexeme.lower()}'" for s in ((slot, head) if in_order else (head, slot)))
    kept = Proposition(
        ("a name in source order", f"{first} early in a name", f"{first} < {second}"),
        (f"{second} early in a name", f"{second} < {first}"),
        HABIT_ODDS,
    )
    return kept if in_order else kept.negated()


def _mislabelled(head: Slot, chance: Random) -> dict[Slot, str]:
    """The source's relations for some dependents, as transfer will leave them.

    Trained on the treebank's relations alone, the model would trust nothing else.
    """
    return {
        slot: source.relation
        for slot in head.dependents
        if slot.attribute is None
        and (source := slot.node.source)
        and chance.random() < _LEFT_AS_IT_WAS
    }


def _observed(phrase: Phrase) -> list[Proposition]:
    head = phrase.head
    dependents = sorted((slot for slot in head.dependents if slot.position >= 0), key=_position)
    truths = []
    for index, slot in enumerate(dependents):
        proposition = phrase.precedes_head(slot)
        side = slot.side
        truths.append(proposition if side == BEFORE else proposition.negated())
        for later in dependents[index + 1 : index + REACH]:
            if later.side == side and later.follows is not slot:
                truths.append(phrase.precedes(slot, later, side))
    return truths


def _position(slot: Slot) -> int:
    return slot.position


def _side(position: int, other: int) -> str:
    return BEFORE if position < other else AFTER


def _sign(number: float) -> int:
    return (number > 0) - (number < 0)
