"""The form of a word in a cell where the treebank lacks it.

Its lemma and each of its seen forms are a base for analogy: Finnish `kaupungin` shows the stem of
`kaupungissa` better than `kaupunki` does. The guesses are pooled, and the spelling of the
treebank's words has a say among them.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from math import log, sqrt
from typing import NamedTuple

from treegraft.realise.analogy import Analogy, Guess
from treegraft.realise.counts import MANY, MOSTLY, RIVALS, Counts, commonest
from treegraft.realise.events import FormSource
from treegraft.realise.letter_model import EDGE, SPELLING, LetterModel
from treegraft.realise.notation import Notation
from treegraft.realise.sounds import Sounds, letters_of, lower, shared_start, small, word_of

type Paradigm = dict[str, Counts]
"""A word's forms, by cell."""
type _Cell = tuple[str, str]
"""A class, and one of its cells."""


class Form(NamedTuple):
    """A form of a word in one cell, and where it came from."""

    form: str
    probability: float
    source: FormSource
    detail: str


class UnseenForms:
    """Analogies between the cells of the treebank, each made when first needed."""

    def __init__(self, forms: dict[str, dict[str, Paradigm]], notation: Notation, sounds: Sounds):
        self._forms, self._notation, self._sounds = forms, notation, sounds
        self._words: dict[_Cell, dict[str, str]] = {}
        for word_class, paradigms in forms.items():
            for lexeme, paradigm in paradigms.items():
                for cell, seen in paradigm.items():
                    self._words.setdefault((word_class, cell), {})[lexeme] = commonest(seen)
        self._analogies: dict[tuple[str | None, _Cell], Analogy] = {}
        self._twins: dict[_Cell, _Cell | None] = {}

    def best(self, word_class: str, lexeme: str, paradigm: Paradigm, cell: str) -> Form | None:
        """None if no seen word is changed in a way that fits this one."""
        # A compound inflects as its last part does, alone or in another compound.
        start, part = self._notation.divided(lexeme)
        seen = self._last_parts.get((word_class, part), {}) | {
            other: commonest(forms)[len(start) :]
            for other, forms in paradigm.items()
            if other != cell and commonest(forms).startswith(start)
        }
        if cell in seen and start:
            return Form(start + seen[cell], 1.0, FormSource.SUFFIX_RULE, f"as {part}")
        bases = {None: part} | {other: form for other, form in seen.items() if other != cell}
        votes: dict[str, float] = {}
        reasons: dict[str, tuple[float, str | None, Guess]] = {}
        weights = 0.0
        for base, analogy in self._analogies_for(bases, (word_class, cell)):
            weights += (weight := analogy.size / (analogy.size + MANY / 2))
            guesses = analogy.guesses(letters_of(bases[base]))[:RIVALS]
            if base is not None and analogy.unchanged >= MOSTLY * (analogy.size + 1 / 2):
                # Irregular words keep to a syncretism too, unless those that end alike do not.
                for guess in guesses[:1]:
                    if word_of(guess.letters) == bases[base] and guess.probability > 1 / 2:
                        detail = f"as for {base or 'no features'}"
                        likely = analogy.unchanged / analogy.size
                        return Form(start + bases[base], likely, FormSource.SYNCRETISM, detail)
            for guess in guesses:
                # Squared, so that one base that is sure outweighs several that are not.
                key, vote = lower(guess.letters), weight * guess.probability**2
                votes[key] = votes.get(key, 0.0) + vote
                if key not in reasons or vote > reasons[key][0]:
                    reasons[key] = vote, base, guess
        if not votes:
            return None
        chosen = self._best_spelled(votes)
        _, base, guess = reasons[chosen]
        form, probability = start + word_of(guess.letters), sqrt(votes[chosen] / weights)
        if base is None:
            return Form(form, probability, FormSource.SUFFIX_RULE, guess.changes)
        if form == start + bases[base]:
            return Form(form, probability, FormSource.SYNCRETISM, f"as for {base or 'no features'}")
        detail = f"from {start}{bases[base]}, {guess.changes}"
        return Form(form, probability, FormSource.SUFFIX_RULE, detail)

    def _analogies_for(
        self, bases: Iterable[str | None], cell: _Cell
    ) -> Iterator[tuple[str | None, Analogy]]:
        """From the lemma, which is the base None, and from the other bases with most to teach."""
        for target in filter(None, (cell, self._twin(cell))):
            words = self._words[target].keys()
            shared = {
                base: len(words & self._words.get((target[0], base), {}).keys())
                for base in bases
                if base is not None
            }
            teaching = sorted(filter(shared.get, shared), key=lambda base: (-shared[base], base))
            for base in (None, *teaching[:RIVALS]):
                yield base, self._analogy(base, target)

    @cached_property
    def _last_parts(self) -> dict[tuple[str, str], dict[str, str]]:
        """By class and part, its form in each cell."""
        parts: dict[tuple[str, str], dict[str, str]] = {}
        for (word_class, cell), words in self._words.items() if self._notation.dividers else ():
            for lexeme, form in words.items():
                start, part = self._notation.divided(lexeme)
                if form.startswith(start):
                    parts.setdefault((word_class, part), {})[cell] = form[len(start) :]
        return parts

    def _analogy(self, base: str | None, cell: _Cell) -> Analogy:
        if (base, cell) not in self._analogies:
            words = self._words[cell]
            if base is None:
                bases = {lexeme: self._notation.plain(lexeme) for lexeme in words}
            else:
                bases = self._words[cell[0], base]
            pairs = [(small(bases[each]), small(words[each])) for each in words if each in bases]
            self._analogies[base, cell] = Analogy(pairs, self._sounds)
        return self._analogies[base, cell]

    def _twin(self, cell: _Cell) -> _Cell | None:
        """A larger cell, of any class, whose analogy gives most of this one's forms."""
        if cell not in self._twins:
            words, features = self._words[cell], set(cell[1].split("|"))
            larger = [
                other
                for other, theirs in (self._words.items() if len(words) < 2 * MANY else ())
                if len(theirs) > 2 * len(words)
            ]

            def distance(other: _Cell) -> tuple[int, int, _Cell]:
                differing = features.symmetric_difference(other[1].split("|"))
                names = {each.partition("=")[0] for each in differing}
                return len(names) + (other[0] != cell[0]), -len(self._words[other]), other

            def hits(other: _Cell) -> int:
                analogy = self._analogy(None, other)
                return sum(
                    any(each.letters == small(form) for each in guesses[:1])
                    for lexeme, form in words.items()
                    for guesses in [analogy.guesses(small(self._notation.plain(lexeme)))]
                )

            scores = {other: hits(other) for other in sorted(larger, key=distance)[:RIVALS]}
            best = max(scores, key=scores.__getitem__, default=None)
            self._twins[cell] = best if best and 2 * scores[best] > len(words) else None
        return self._twins[cell]

    def _best_spelled(self, votes: dict[str, float]) -> str:
        rivals = sorted(votes, key=lambda form: (-votes[form], form))[:RIVALS]
        if len(rivals) == 1:
            return rivals[0]
        same = min(shared_start(rivals[0], form) for form in rivals)

        def score(form: str) -> float:
            spelling = self._letters.score(form[:same], form[same:] + EDGE)
            return log(votes[form]) + SPELLING * spelling

        return max(rivals, key=score)

    @cached_property
    def _letters(self) -> LetterModel:
        return LetterModel({small(form) for each in self._words.values() for form in each.values()})
