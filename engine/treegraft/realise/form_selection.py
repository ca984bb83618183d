"""Which of its forms a word takes beside its neighbours, once the words are in order.

A rule sees a few words of the source tree, and nothing of the target's order. So it cannot tell
*arasında*, "between", from *arasındaki*, the same word before a noun. Here each form that the
treebank has for the word is weighed by its context, and a far likelier one replaces the rules'.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from math import exp, log
from operator import sub
from typing import Final, Self

from treegraft.folded import ADP, negates
from treegraft.names import CASE, UNMARKED, last_word
from treegraft.realise.agreement import source_cues
from treegraft.realise.examples import TrainingSentence
from treegraft.realise.form_table import FormTable
from treegraft.realise.inflection import FormCandidate, Inflection
from treegraft.realise.logistic import Choice, Cues, Weights, total, weigh_choices
from treegraft.realise.slots import Slot
from treegraft.realise.sounds import shared_start
from treegraft.trees import GOVERNOR
from treegraft_grammar.model import CLASS, LEXEME

_WEIGHT: Final = 2.0
"""Of this model's log probabilities, beside the fit to the rules' features."""
_OVERRULING: Final = 4.0
"""The log odds that a form loses for not being what the rules asked for."""
_LEAST_SHARE: Final = 0.05
"""A less likely form is no rival to the rules'."""
_UNATTESTED: Final = 1.0
"""The log odds that a guessed form loses against those that the treebank has."""
_FLOOR: Final = 1e-4
"""No form is less likely than this, so that the language model keeps a say."""
_MEANINGFUL: Final = {"Degree": "Pos", "NumType": "Card"}
"""Each with its unmarked value. "Earliest" and "sixth" are never "early" and "six"."""
_MOST_WORDS: Final = 60_000
"""Of a larger treebank an even sample is learned from, since each word needs kilobytes."""


@dataclass(slots=True)
class FormSelection:
    """A log-linear model of a word's form, given the words beside it and its source."""

    weights: dict[str, Weights] = field(default_factory=dict)
    """By a trait of a form, such as `Case=Acc` or the ending `-daki`, the weight of each cue."""

    @classmethod
    def learn(cls, examples: Sequence[TrainingSentence], inflection: Inflection) -> Self:
        choices = Counter[Choice]()
        step = sum(len(example.words) for example in examples) // _MOST_WORDS + 1
        known: dict[str, tuple[tuple[Cues, ...], list[str]]] = {}
        for example in examples[::step]:
            for slot in example.words:
                if slot.lexeme not in known:
                    forms = inflection.attested(slot.lexeme)
                    traits = tuple([_traits(slot, each) for each in forms])
                    known[slot.lexeme] = traits, [*map(_spelling, forms)]
                traits, spellings = known[slot.lexeme]
                are_right = tuple(map(slot.form.lower().__eq__, spellings))
                if any(are_right) and not all(are_right):
                    choices[Choice(_cues(slot, example.words), traits, are_right)] += 1
        return cls(weigh_choices(choices))

    def candidates(
        self,
        slot: Slot,
        words: list[Slot],
        asked: list[FormCandidate],
        inflection: Inflection,
        table: FormTable,
    ) -> list[FormCandidate]:
        """Those that the rules `asked` for, weighed anew, and then their rivals."""
        attested = inflection.attested(slot.lexeme)
        if len(set(map(_spelling, attested))) < 2 or _is_settled(slot, attested, table):
            return asked
        cues = _cues(slot, words)
        attested, shares = self._weighed(slot, cues, attested, asked)
        found = list(asked)
        is_open = slot.node.by_hand <= {LEXEME, GOVERNOR}
        for rival in attested if is_open else ():
            spelling = _spelling(rival)
            is_likely = shares[spelling] > _LEAST_SHARE and spelling not in map(_spelling, found)
            if is_likely and _means_the_same(slot, rival.features, asked[0].features):
                cue = self._reason(slot, cues, rival, asked[0])
                detail = f"{rival.detail}; by its context: {cue}"
                found.append(rival._replace(score=asked[0].score - _OVERRULING, detail=detail))
        return [
            each._replace(score=each.score + _WEIGHT * log(shares[_spelling(each)] + _FLOOR))
            for each in found
        ]

    def _weighed(
        self, slot: Slot, cues: Cues, attested: list[FormCandidate], asked: list[FormCandidate]
    ) -> tuple[list[FormCandidate], dict[str, float]]:
        """The attested forms, the likeliest first; and the probability of every spelling."""
        known = set(map(_spelling, attested))
        forms = [*attested, *(each for each in asked if _spelling(each) not in known)]
        odds = self._odds(slot, cues, forms)
        odds[len(attested) :] = [each - _UNATTESTED for each in odds[len(attested) :]]
        most, shares = max(odds), defaultdict[str, float](float)
        for form, each in zip(forms, odds, strict=True):
            shares[_spelling(form)] += exp(each - most)
        whole, ranked = sum(shares.values()), sorted(range(len(attested)), key=lambda at: -odds[at])
        return [attested[at] for at in ranked], {form: n / whole for form, n in shares.items()}

    def _odds(self, slot: Slot, cues: Cues, forms: Sequence[FormCandidate]) -> list[float]:
        traits = [_traits(slot, each) for each in forms]
        distinct = self.weights.keys() & {trait for each in traits for trait in each}
        worth = {trait: total(self.weights[trait], cues) for trait in distinct}
        return [total(worth, each) for each in traits]

    def _reason(self, slot: Slot, cues: Cues, rival: FormCandidate, asked: FormCandidate) -> str:
        """The cue that speaks most for one form against another."""
        return max(cues, key=lambda cue: sub(*self._odds(slot, (cue,), (rival, asked))))


def _spelling(candidate: FormCandidate) -> str:
    return candidate.form.lower()


def _is_settled(slot: Slot, attested: list[FormCandidate], table: FormTable) -> bool:
    """By a rule that gives the form, by the table of forms, or for want of a translation."""
    classes = {each.word_class or slot.word_class for each in attested} | {slot.word_class}
    is_listed = any(table.rows_of(slot.lexeme, each) for each in classes)
    return is_listed or slot.is_untranslated or slot.given_form is not None


def _means_the_same(slot: Slot, rival: Mapping[str, str], asked: Mapping[str, str]) -> bool:
    """A rival has the same negation, degree and kind of numeral, and any case for an adposition.

    Nor does it contradict a feature that the source word has too.
    """
    kept = [name for name, unmarked in _MEANINGFUL.items() if asked.get(name, unmarked) != unmarked]
    if asked.get(CASE, UNMARKED) != UNMARKED and _translates_an_adposition(slot):
        kept.append(CASE)
    if negates(rival) != negates(asked) or any(rival.get(name) != asked[name] for name in kept):
        return False
    said = slot.node.source.attributes if slot.node.source and not slot.attribute else {}
    return all(rival.get(name, v) == v for name, v in asked.items() if said.get(name) == v)


def _translates_an_adposition(slot: Slot) -> bool:
    """The last word of a name may show the case of the whole."""
    nodes = [slot.node]
    if slot.head and last_word(slot.head.node) is slot.node:
        nodes.append(slot.head.node)
    return any(node.source and ADP in node.source.attributes for node in nodes)


def _traits(slot: Slot, candidate: FormCandidate) -> Cues:
    word_class = candidate.word_class or slot.word_class
    return _of_form(slot.lexeme, candidate.form, word_class, *candidate.features.items())


@lru_cache(maxsize=1 << 14)
def _of_form(lexeme: str, form: str, word_class: str, *features: tuple[str, str]) -> Cues:
    ending = form.lower()[shared_start(lexeme.lower(), form.lower()) :]
    return f"{CLASS}={word_class}", *map("=".join, features), f"-{ending}"


def _cues(slot: Slot, words: list[Slot]) -> Cues:
    """They leave out the target's relations and features, which are the rules' own guesses."""
    at, head, source = slot.position, slot.head, slot.node.source
    cues = ["anywhere", f"as '{slot.lexeme.lower()}'"]
    for side, place in ("after", at - 1), ("before", at + 1):
        if 0 <= place < len(words):
            other = words[place]
            kin = "head" if other is head else "dependent" if other.head is slot else "word"
            cues += f"{side} '{other.lexeme.lower()}'", f"{side} a {kin} {other.word_class}"
            if its := other.node.source:
                cues.append(f"{side} what was {its.relation} {its.attributes.get(ADP, 'unmarked')}")
        else:
            cues.append(f"{side} nothing")
    if slot.attribute is None:
        cues.append(f"under '{head.lexeme.lower()}'" if head else "at the root")
        if source:
            marker = source.attributes.get(ADP) or source.attributes.get("mark") or "unmarked"
            above = source.governor.lexeme if source.governor else "nothing"
            cues += f"for '{source.form.lower()}'", f"{marker} under '{above}' in the source"
    return (*cues, *source_cues(slot))
