"""Capital letters: at the start of a sentence, and in words that the treebank lacks."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final, Self

from treegraft.realise.counts import Counts, commonest, tally
from treegraft.realise.examples import TrainingSentence
from treegraft.realise.slots import Slot

_FIRST: Final = "first word"
_ANY: Final = "any class"


@dataclass(slots=True)
class Capitals:
    """The treebank's use of capital letters."""

    habits: dict[str, Counts]
    """By class and the case of the lexeme, the case of the form."""
    letters: dict[str, Counts]
    """The capital of each letter: that of `i` depends on the language."""

    @classmethod
    def learn(cls, examples: Sequence[TrainingSentence]) -> Self:
        capitals = cls({}, {})
        words = Counter(
            (slot.word_class, slot.lexeme, slot.form, slot is first)
            for example in examples
            for first in [first_word(example.words)]
            for slot in example.words
        )
        for (word_class, lexeme, form, is_first), times in words.items():
            given, written = _case(lexeme), _case(form)
            if not (given and written):
                continue
            if not is_first:
                tally(capitals.habits, f"{word_class} {given}", written, times)
                tally(capitals.habits, f"{_ANY} {given}", written, times)
            elif given == "lower":
                tally(capitals.habits, _FIRST, written, times)
            if given != written and form[0].lower()[0] == lexeme[0]:
                tally(capitals.letters, lexeme[0], form[0], times)
        return capitals

    def within_sentence(self, slot: Slot) -> str:
        """The form without a capital that it owes to a title or to the start of the sentence."""
        if _case(slot.form) != "upper" or slot.form[1:2].isupper():
            return slot.form
        if _case(self.of_unseen(slot.lexeme, slot.word_class)) != "lower":
            return slot.form
        return slot.form[0].lower()[0] + slot.form[1:]

    def of_unseen(self, form: str, word_class: str) -> str:
        given = _case(form)
        seen = self.habits.get(f"{word_class} {given}") or self.habits.get(f"{_ANY} {given}")
        if not seen or commonest(seen) == given:
            return form
        return form.lower() if given == "upper" else self._capitalised(form)

    def of_copied(self, form: str) -> str:
        """A copied word keeps its case, unless the treebank does without capitals."""
        seen = self.habits.get(f"{_ANY} upper")
        return form.lower() if seen and "upper" not in seen else form

    def opening(self, form: str) -> str:
        """The form as the first word of a sentence."""
        seen = self.habits.get(_FIRST)
        return self._capitalised(form) if seen and commonest(seen) == "upper" else form

    def _capitalised(self, form: str) -> str:
        seen = self.letters.get(form[:1])
        return (commonest(seen) if seen else form[:1].title()) + form[1:]


def first_word(words: list[Slot]) -> Slot | None:
    """The first that is not punctuation."""
    return next((slot for slot in words if slot.form[:1].isalnum()), None)


def _case(word: str) -> str:
    return "upper" if word[:1].isupper() else "lower" if word[:1].islower() else ""
