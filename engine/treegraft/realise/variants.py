"""Forms that differ by their neighbours and not by their features: `a` and `an`, `“` and `”`."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log
from typing import Final, Self

from treegraft.realise.counts import Counts, tally
from treegraft.realise.examples import TrainingSentence
from treegraft.realise.inflection import Inflection
from treegraft.realise.slots import OPEN_CLASSES, Slot
from treegraft.realise.sounds import Sounds, small

_ANYWHERE: Final = "anywhere"


@dataclass(slots=True)
class Variants:
    """Counts of a lexeme's variant forms by their surroundings."""

    forms: dict[str, dict[str, Counts]]
    """By lexeme and surroundings, in lower case."""

    @classmethod
    def learn(cls, examples: Sequence[TrainingSentence], inflection: Inflection) -> Self:
        varying = {
            lexeme
            for paradigms in inflection.forms.values()
            for lexeme, paradigm in paradigms.items()
            if any(len({form.lower() for form in forms}) > 1 for forms in paradigm.values())
        }
        forms: dict[str, dict[str, Counts]] = {}
        for example in examples:
            for slot in example.words:
                if slot.lexeme in varying:
                    table = forms.setdefault(slot.lexeme, {})
                    for cue in (_ANYWHERE, *_surroundings(slot, example.words, inflection.sounds)):
                        tally(table, cue, slot.form.lower())
        return cls(forms)

    def affinity(self, slot: Slot, form: str, words: list[Slot], sounds: Sounds) -> float:
        """The log of how much likelier the form is here than it is anywhere."""
        table, form = self.forms.get(slot.lexeme), form.lower()
        if not table or form not in table[_ANYWHERE]:
            return 0.0
        share = table[_ANYWHERE][form] / sum(table[_ANYWHERE].values())
        score = 0.0
        for cue in _surroundings(slot, words, sounds):
            seen = table.get(cue, {})
            score += log((seen.get(form, 0) / share + 1) / (sum(seen.values()) + 1))
        return score


def _surroundings(slot: Slot, words: list[Slot], sounds: Sounds) -> list[str]:
    at, cues = slot.position, [f"{slot.relation} {slot.side} its head"]
    preceding = small(words[at - 1].form) if at else ""
    following = small(words[at + 1].form) if at + 1 < len(words) else ""
    letter = following[:1] if slot.side == "before" else preceding[-1:]
    cues.append(f"{slot.side} {letter}")
    if slot.word_class == "AUX" and (source := slot.node.source):
        # A treebank may give `ha` and `había` the same features.
        verbs = [word.form for name in ("aux", "cop") for word in source.folded.get(name, ())]
        cues.append(f"for {small(verbs[0]) if verbs else 'no auxiliary'}")
    if slot.lexeme.isalpha() and slot.word_class not in OPEN_CLASSES:
        cues.append(f"{slot.side} a sound {sounds.shape(letter)}")
        if sounds.harmony:
            cues.append(f"after the vowel {''.join(sounds.vowels_of(preceding)[-1:])}")
    return cues
