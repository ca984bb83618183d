"""The commas that the chosen order calls for.

A rule cannot know whether its phrase will open the sentence or close it, and a comma depends on
that. Commas are only added: one that a rule asks for stays.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import log
from typing import Final, Self

from treegraft.folded import PUNCT
from treegraft.realise.counts import MANY
from treegraft.realise.examples import TrainingSentence
from treegraft.realise.logistic import Proposition, Weights, weigh
from treegraft.realise.punctuation import marks_of_source
from treegraft.realise.slots import Slot

COMMA: Final = ","

_DEEPEST: Final = 30
"""Heads above this are not looked at, so that a deep tree costs linear time."""


@dataclass(slots=True)
class Commas:
    """A logistic model of whether a comma stands between two words."""

    weights: Weights

    @classmethod
    def learn(cls, examples: Sequence[TrainingSentence]) -> Self:
        commas = sum(slot.form == COMMA for example in examples for slot in example.words)
        if commas < MANY:
            return cls({})
        truths: Counter[Proposition] = Counter()
        for example in examples:
            for left, right, _, proposition in _word_boundaries(example.words):
                between = example.words[left.position + 1 : right.position]
                truths[
                    proposition if any(s.form == COMMA for s in between) else proposition.negated()
                ] += 1
        return cls(weigh(truths))

    def add(self, words: list[Slot]) -> list[Slot]:
        """The words, which have their positions, with a comma where one is likelier than none."""
        due = {
            left: Slot(host.node, PUNCT, COMMA, "PUNCT", PUNCT, {}, head=host, form=COMMA)
            for left, right, host, proposition in (_word_boundaries(words) if self.weights else ())
            if right.position == left.position + 1 and proposition.log_odds(self.weights) > 0
        }
        return [slot for word in words for slot in (word, due.get(word)) if slot]


def _word_boundaries(words: list[Slot]) -> Iterator[tuple[Slot, Slot, Slot, Proposition]]:
    """Each two words with no other between, the phrase that a comma there would set off, and the
    proposition that there is one. Folded words belong to their phrase, and are never set off."""
    # A comma at one joint in twenty, until the weights say otherwise.
    prior = -log(MANY)
    said = [slot for slot in words if slot.word_class != "PUNCT"]
    commas = {mark.position for mark in marks_of_source(words) if mark.form == COMMA}
    for left, right in pairwise(said):
        ending, opening = _above(left), _above(right)
        while ending and opening and ending[-1] is opening[-1]:
            ending.pop()
            opening.pop()
        if ending and ending[-1].attribute:
            continue
        cues = ["any joint", f"after '{left.lexeme.lower()}'", f"before '{right.lexeme.lower()}'"]
        sides = [
            edge
            for edge, slot, step in (("after", left, 1), ("before", right, -1))
            if _position_in_source(slot, step) in commas
        ]
        cues.append(f"a source comma {' and '.join(sides) or 'on neither side'}")
        roles = []
        for edge, phrases in ("end", ending), ("start", opening):
            role = f"{edge} of {phrases[-1].relation} {phrases[-1].side}" if phrases else "the head"
            roles.append(role)
            cues.append(role)
            if phrases:
                top = phrases[-1]
                cues += f"{role} of length 2^{top.size.bit_length()}", f"{role} {top.word_class}"
                cues += (f"{edge} of inner {phrase.relation}" for phrase in phrases[-4:-1])
                if top.node.source:
                    marks = top.node.source.attributes.get(PUNCT, "").split()
                    had = f"with {min(marks.count(COMMA), 2)} commas in the source"
                    cues += f"{edge} {had}", f"{role} {had}"
        cues += " and ".join(roles), f"{roles[1]} with '{right.lexeme.lower()}'"
        sets_off_left = ending and (not opening or ending[-1].side == "before")
        host = ending[-1] if sets_off_left else opening[-1]
        yield (
            left,
            right,
            host.head if host.attribute and host.head else host,
            Proposition(tuple(cues), (), prior),
        )


def _position_in_source(slot: Slot, step: int) -> int | None:
    """The position just after the source word, or just before it and its folded words."""
    source = slot.node.source
    if source is None or source.word is None:
        return None
    folded = [w for name, words in source.folded.items() if name != PUNCT for w in words]
    positions = [word.position for word in (source.word, *folded)]
    return (max(positions) if step > 0 else min(positions)) + step


def _above(slot: Slot) -> list[Slot]:
    chain = [slot]
    while chain[-1].head and len(chain) < _DEEPEST:
        chain.append(chain[-1].head)
    return chain
