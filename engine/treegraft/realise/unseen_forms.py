"""The form of a word in a cell where the treebank lacks it.

Its lemma and each of its seen forms are a base for analogy: Finnish `kaupungin` shows the stem of
`kaupungissa` better than `kaupunki` does. The guesses are pooled, and the spelling of the
treebank's words has a say among them.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from math import comb, log, sqrt
from typing import Final, NamedTuple

from treegraft.realise.analogy import Analogy, Guess
from treegraft.realise.counts import MANY, MOSTLY, RIVALS, Counts, commonest
from treegraft.realise.events import FormSource
from treegraft.realise.letter_model import EDGE, LetterModel
from treegraft.realise.notation import Notation
from treegraft.realise.sounds import Sounds, letters_of, lower, shared_start, small, word_of

_SPELLING: Final = 0.4
"""The weight of a guess's spelling beside its own probability, which has seen the same letters."""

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
        self._principal: dict[_Cell, tuple[str, Analogy] | None] = {}
        self._suggested: dict[tuple[str, _Cell], str] = {}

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
        teaching = self._analogies_for(seen.keys() - {cell}, (word_class, cell))
        sources = [(base, analogy, 1.0) for base, analogy in teaching]
        if principal := self._principal_part((word_class, cell)):
            other, analogy = principal
            if other in seen:
                sources.append((other, analogy, 1.0))
            elif guesses := self._analogy(None, (word_class, other)).guesses(letters_of(part)):
                bases[other] = word_of(guesses[0].letters)
                sources.append((other, analogy, guesses[0].probability))
        for base, analogy, certainty in sources:
            weights += (weight := analogy.size / (analogy.size + MANY / 2))
            guesses = analogy.guesses(letters_of(bases[base]))[:RIVALS]
            if base in seen and analogy.unchanged >= MOSTLY * (analogy.size + 1 / 2):
                # Irregular words keep to a syncretism too, unless those that end alike do not.
                for guess in guesses[:1]:
                    if word_of(guess.letters) == bases[base] and guess.probability > 1 / 2:
                        detail = f"as for {base or 'no features'}"
                        likely = analogy.unchanged / analogy.size
                        return Form(start + bases[base], likely, FormSource.SYNCRETISM, detail)
            for guess in guesses:
                # Squared, so that one base that is sure outweighs several that are not.
                key, vote = lower(guess.letters), weight * (certainty * guess.probability) ** 2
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
        self, bases: Iterable[str], cell: _Cell
    ) -> Iterator[tuple[str | None, Analogy]]:
        """From the lemma, which is the base None, and from the seen forms with most to teach."""
        words = self._words[cell].keys()
        shared = {base: len(words & self._words.get((cell[0], base), {}).keys()) for base in bases}
        teaching = sorted(filter(shared.get, shared), key=lambda base: (-shared[base], base))
        for base in (None, *teaching[:RIVALS]):
            yield base, self._analogy(base, cell)

    def _principal_part(self, cell: _Cell) -> tuple[str, Analogy] | None:
        """A larger cell from whose forms this one's follow more regularly than from the lemmas.

        Few words are seen in both, so the larger cell's own analogy supplies the rest.
        """
        if cell not in self._principal:
            forms = {lexeme: small(form) for lexeme, form in self._words[cell].items()}
            larger = [
                other
                for other, theirs in self._words.items()
                if other[0] == cell[0] and len(theirs) > max(len(forms), MANY)
            ]
            larger.sort(key=lambda other: (-len(self._words[other]), other))
            pairs: dict[str | None, list[tuple[str, str]]] = {
                None: [(small(self._notation.plain(each)), form) for each, form in forms.items()]
            }
            for other in larger[:RIVALS]:
                pairs[other[1]] = [(self._likeliest(each, other), forms[each]) for each in forms]
            best = max(pairs, key=lambda base: _regularity(pairs[base]))
            self._principal[cell] = (
                None if best is None else (best, Analogy(pairs[best], self._sounds))
            )
        return self._principal[cell]

    def _likeliest(self, lexeme: str, cell: _Cell) -> str:
        """In small letters: the seen form, or the one that the lemma alone suggests."""
        if lexeme in self._words[cell]:
            return small(self._words[cell][lexeme])
        if (lexeme, cell) not in self._suggested:
            lemma = small(self._notation.plain(lexeme))
            guesses = self._analogy(None, cell).guesses(lemma)
            self._suggested[lexeme, cell] = guesses[0].letters if guesses else lemma
        return self._suggested[lexeme, cell]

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

    def _best_spelled(self, votes: dict[str, float]) -> str:
        rivals = sorted(votes, key=lambda form: (-votes[form], form))[:RIVALS]
        if len(rivals) == 1:
            return rivals[0]
        same = min(shared_start(rivals[0], form) for form in rivals)

        def score(form: str) -> float:
            spelling = self._letters.score(form[:same], form[same:] + EDGE)
            # What its letters usually cost is given back, or short words would always win.
            spelling += self._letters.usual * len(form)
            return log(votes[form]) + _SPELLING * spelling

        return max(rivals, key=score)

    @cached_property
    def _letters(self) -> LetterModel:
        return LetterModel({small(form) for each in self._words.values() for form in each.values()})


def _regularity(pairs: Iterable[tuple[str, str]]) -> int:
    """How many of the words, two by two, change their ending in the same way."""
    changes = Counter(
        (base[stem:], form[stem:]) for base, form in pairs for stem in [shared_start(base, form)]
    )
    return sum(comb(count, 2) for count in changes.values())
