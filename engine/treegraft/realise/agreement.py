"""The features that a word's surroundings call for.

A folded word has none of its own, and transfer leaves many out. They are predicted from the head,
the subject and the function words nearby: that is agreement, and government too.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Final, Self

from treegraft.folded import ADP, AGREEMENT, PUNCT
from treegraft.realise.examples import TrainingSentence
from treegraft.realise.logistic import Cues, Weights, weigh_outcomes
from treegraft.realise.slots import LAYERED, REACH, Slot

AGREEING: Final = ("Number", "Person", "Gender")
CONCORD: Final = (*AGREEING, "Case", "Definite")
_NEVER_AGREEING: Final = ("Mood", "PronType", "NumType", "NumForm", "Degree", "Polarity")


@dataclass(slots=True)
class Agreement:
    """A logistic model of a word's features, given its head, subject and function words."""

    weights: dict[str, dict[str, Weights]]
    """By class and cue, the weight on each feature, such as `Number=Plur`."""

    @classmethod
    def learn(cls, examples: Sequence[TrainingSentence], inflecting: set[str]) -> Self:
        cases: dict[str, Counter[tuple[Cues, Cues]]] = {
            name: Counter() for name in sorted(inflecting)
        }
        for example in examples:
            for slot in example.words:
                if slot.word_class in cases:
                    features = tuple([f"{name}={value}" for name, value in slot.features.items()])
                    cases[slot.word_class][_cues(slot), features] += 1
        return cls({name: weigh_outcomes(seen) for name, seen in cases.items()})

    def expect(self, slot: Slot) -> Weights:
        """The log odds of each feature."""
        odds: Weights = {}
        if table := self.weights.get(slot.word_class):
            for cue in _cues(slot):
                if cue in table:
                    for feature, weight in table[cue].items():
                        odds[feature] = odds.get(feature, 0.0) + weight
        return odds

    def reason(self, slot: Slot, feature: str) -> str:
        """The cue that speaks most for a feature."""
        table = self.weights.get(slot.word_class, {})
        return max(_cues(slot), key=lambda cue: table.get(cue, {}).get(feature, 0.0))


def agreeing_features(slot: Slot) -> tuple[str, ...]:
    """The features that a word has only by agreement with a subject or a noun."""
    if slot.attribute is None and slot.relation.startswith(("amod", "det")):
        return CONCORD
    # The source shows a subject that is unsaid, or that stands with another verb.
    if slot.word_class in ("VERB", "AUX") and slot.node.source:
        return AGREEING
    if slot.word_class in ("VERB", "AUX", "ADJ", "DET") and (
        slot.relation.startswith(("amod", "det")) or any(d.is_subject for d in slot.dependents)
    ):
        return AGREEING
    return AGREEING if _antecedent(slot) else ()


def _antecedent(slot: Slot) -> Slot | None:
    """The noun that a pronoun in a relative clause may stand for."""
    clause = slot.head
    is_relative = slot.word_class == "PRON" and slot.features.get("PronType") != "Prs"
    return clause.head if clause and is_relative and clause.relation.startswith("acl") else None


def controllers_first(slots: list[Slot]) -> list[Slot]:
    """Heads before their dependents, but a subject before the head that agrees with it."""
    ordered = []
    for slot in slots:
        ordered += [dependent for dependent in slot.dependents if dependent.is_subject]
        if not (slot.head and slot.is_subject):
            ordered.append(slot)
    return ordered


def _cues(slot: Slot) -> Cues:
    lexeme = slot.lexeme.lower()
    cues = ["the class", f"the lexeme '{lexeme}'", f"as {slot.label}"]
    head = slot.head
    if slot.word_class in ("VERB", "AUX"):
        cues += _source_agreement(slot)
    if slot.attribute is None:
        cues.append(f"the ending -{lexeme[-2:]}")
        cues += _clause_cues(slot)
        # An English verb shows its subject's number only when finite and in the present.
        if "VerbForm" in slot.features:
            own = " ".join([slot.features.get(name, "") for name in ("VerbForm", "Tense")])
            cues += [f"{own} with {cue}" for cue in cues if cue.startswith("the subject's")]
            cues.append(own)
        for dependent in slot.dependents[:REACH]:
            if dependent.relation.startswith("nummod"):
                cues.append(f"with the number '{dependent.lexeme.lower()}'")
        cues += source_cues(slot)
        if antecedent := _antecedent(slot):
            cues += _features(antecedent, "the antecedent's")
        if head:
            cues.append(f"as {slot.relation} of '{head.lexeme.lower()}'")
            if not slot.is_subject:
                cues += _features(head, f"as {slot.relation}, the head's")
    elif head:
        cues += _features(head, "the head's")
        if slot.word_class == "AUX":
            cues += _auxiliary_cues(slot, head)
        else:
            cues.append(f"the head '{head.lexeme.lower()}'")
    return tuple(cues)


def source_cues(slot: Slot) -> list[str]:
    """What the source word shows of a feature that no rule gave: its own, its role, its subject."""
    source = slot.node.source
    if source is None:
        return ["a word that the source lacks"]
    attributes = source.attributes
    marker = attributes.get(ADP) or attributes.get("mark") or "unmarked"
    cues = [*_described("the source's", *attributes.items(), without=(PUNCT,))]
    cues.append(f"{source.relation} {marker} in the source")
    for child in source.children[:REACH]:
        kind = child.lexeme if child.word_class == "PRON" else child.attributes.get(ADP, "unmarked")
        cues.append(f"with {child.relation} {kind} in the source")
    return cues


def _source_agreement(slot: Slot) -> list[str]:
    """The source's finite verb shows the person and number of a distant or unsaid subject."""
    clause = slot.head if slot.attribute and slot.head else slot
    for subject in (each for each in clause.dependents if each.is_subject):
        source = subject.node.source
        # A pronoun shows them itself, and the source's verb may agree with another word.
        if subject.word_class == "PRON" or (source and not source.is_subject):
            return []
    values = slot.node.source.attributes if slot.node.source else {}
    layer = next((each for each in ("[aux]", "[cop]", "") if f"Person{each}" in values), None)
    if layer is None:
        return []
    shown = " ".join([values.get(f"{name}{layer}", "") for name in AGREEMENT])
    return [f"{shown} in the source"]


def _auxiliary_cues(slot: Slot, host: Slot) -> list[str]:
    attributes = host.node.attributes
    place = (
        f"{slot.label} after {slot.follows.lexeme}" if slot.follows else f"first {slot.relation}"
    )
    cues = [place, f"in {host.relation}", *_clause_cues(host, slot)]
    layered = [f"{name}={attributes[name]}" for name in LAYERED if name in attributes]
    for feature in layered or ["no tense"]:
        cues += f"{slot.relation} with {feature}", f"{place} with {feature}"
    if host.head and host.relation.startswith(("acl", "conj")):
        cues += _features(host.head, f"in {host.relation}, the antecedent's")
    return cues


def _clause_cues(head: Slot, auxiliary: Slot | None = None) -> list[str]:
    cues = []
    for slot in head.dependents[:REACH]:
        if slot.is_subject:
            cues.append(f"the subject '{slot.lexeme.lower()}'")
            if any(part.relation == "conj" for part in slot.dependents):
                cues.append("a coordinated subject")
            else:
                cues += _features(slot, "the subject's")
        if slot.attribute == PUNCT or slot is auxiliary:
            continue
        cues.append(f"with {slot.label if slot.attribute else slot.relation}")
    return cues


def _features(slot: Slot, whose: str) -> Cues:
    return _described(whose, *slot.features.items(), without=_NEVER_AGREEING)


@lru_cache(maxsize=1 << 12)
def _described(whose: str, *features: tuple[str, str], without: tuple[str, ...]) -> Cues:
    return tuple(f"{whose} {name}={v}" for name, v in sorted(features) if name not in without)
