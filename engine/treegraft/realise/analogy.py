"""An unseen form, by analogy with the seen words that are most like its word.

The start of a word and the rest are predicted apart, each by the words that share ever more of its
letters at that end, or the classes of those letters.
"""

from collections import Counter
from collections.abc import Iterable
from typing import Final, NamedTuple

from treegraft.realise.counts import MANY, believed
from treegraft.realise.edits import Change, Ending, difference
from treegraft.realise.sounds import Sounds, lower

_FAMILY: Final = 4
"""Words that end in the same so many letters are one family, as `child` and `grandchild` are.

No analogy looks further into a word.
"""


class Guess(NamedTuple):
    """A form, how likely it is, and the changes that made it."""

    letters: str
    probability: float
    start: Change
    ending: Ending

    @property
    def changes(self) -> str:
        prefix = f"{self.start.old}- → {self.start.new}-, " if any(self.start) else ""
        return f"{prefix}{self.ending}"


class Analogy:
    """How words turn from one form into another, such as from the lemma into the plural."""

    def __init__(self, pairs: Iterable[tuple[str, str]], sounds: Sounds):
        """The pairs are in small letters."""
        self._sounds = sounds
        found = [(base, difference(base, form, sounds)) for base, form in pairs]
        self.size = len(found)
        self.unchanged = sum(
            each is not None and each == (Change(), Ending(Change())) for _, each in found
        )
        self._endings: dict[str, dict[Ending | None, int]] = {}
        self._starts: dict[str, dict[Change | None, int]] = {}
        families = Counter(e for _, e in {(base[-_FAMILY:], d[1]) for base, d in found if d})
        starts = Counter(d[0] for _, d in found if d)
        has_prefixes = any(map(any, starts))
        # Among few words, what one family does may well be the rule.
        are_many = 2 * len(found) > MANY
        for base, changes in found:
            start, ending = changes or (None, None)
            # What one family does is an exception: `child` teaches `grandchild`, not `field`.
            is_lone = ending and families[ending] == 1 and (are_many or ending.inner)
            for context in self._contexts(base[::-1]):
                is_far = len(context) < min(len(base), _FAMILY) or not base.endswith(context[::-1])
                _count(self._endings, context, None if is_lone and is_far else ending)
            if start is not None and has_prefixes and (starts[start] > 1 or not are_many):
                for context in self._contexts(base):
                    _count(self._starts, context, start)

    def guesses(self, letters: str) -> list[Guess]:
        """The likeliest first. What the probabilities lack of 1 is for a form of no seen kind."""
        small = lower(letters)
        made: dict[Ending | None, str | None] = {None: None}
        tables = []
        for context in self._contexts(small[::-1]):
            counts: dict[str | None, int] = {}
            for ending, count in self._endings.get(context, {}).items():
                if ending is not None and ending not in made:
                    made[ending] = ending.apply(letters, self._sounds)
                counts[made[ending]] = counts.get(made[ending], 0) + count
            tables.append(counts)
        start = self._start(small)
        rules = {form: ending for ending, form in reversed(made.items()) if ending}
        found = [
            Guess(start.new + form[len(start.old) :], probability, start, rules[form])
            for form, probability in believed(tables).items()
            if form is not None
        ]
        return sorted(found, key=lambda guess: (-guess.probability, guess.letters))

    def _start(self, small: str) -> Change:
        tables = (
            {
                start: count
                for start, count in self._starts.get(context, {}).items()
                if start and small.startswith(start.old) and len(start.old) < len(small)
            }
            for context in (self._contexts(small) if self._starts else ())
        )
        belief = believed(tables)
        return max(sorted(belief), key=belief.__getitem__, default=Change())

    def _contexts(self, letters: str) -> list[str]:
        """Ever more of the first letters; the next one by its class first, and then as it is."""
        letters = letters[:_FAMILY]
        shape, contexts = self._sounds.shape(letters), [""]
        for size in range(len(letters)):
            contexts += letters[:size] + shape[size], letters[: size + 1]
        return contexts


def _count[T](tables: dict[str, dict[T, int]], context: str, outcome: T) -> None:
    seen = tables.setdefault(context, {})
    seen[outcome] = seen.get(outcome, 0) + 1
