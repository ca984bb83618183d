"""Which letters follow which in the target's words: n-grams, with Witten-Bell smoothing."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from math import log
from statistics import fmean
from typing import Final

EDGE: Final = " "
ORDER: Final = 4
"""The letters in an n-gram: about a syllable and a half."""


class LetterModel:
    """It is made from the words when first needed, and never stored."""

    def __init__(self, words: Iterable[str]):
        text = "".join(EDGE * (ORDER - 1) + word for word in words) + EDGE
        self._counts: dict[str, dict[str, int]] = {}
        longest = Counter(text[at : at + ORDER] for at in range(len(text) - ORDER + 1))
        for ngram, count in longest.items():
            if not ngram.endswith(EDGE * 2):
                for start in range(ORDER):
                    seen = self._counts.setdefault(ngram[start:-1], {})
                    seen[ngram[-1]] = seen.get(ngram[-1], 0) + count
        self._totals = {history: sum(seen.values()) for history, seen in self._counts.items()}
        self._known: dict[str, float] = {}

    @cached_property
    def usual(self) -> float:
        """The nats that a letter of the words themselves costs, on average."""
        seen = {
            history + letter: count
            for history, counts in self._counts.items()
            if len(history) == ORDER - 1
            for letter, count in counts.items()
        }
        return -fmean(map(self._score, seen), seen.values()) if seen else 0.0

    def score(self, before: str, letters: str) -> float:
        """The log probability of these letters after those. `EDGE` ends a word."""
        text = (EDGE * ORDER + before)[1 - ORDER :] + letters
        return sum([self._score(text[at : at + ORDER]) for at in range(len(letters))])

    def _score(self, ngram: str) -> float:
        if ngram not in self._known:
            probability = 1 / (len(self._counts.get("", ())) + 1)
            for start in reversed(range(ORDER)):
                if seen := self._counts.get(history := ngram[start:-1]):
                    smoothed = seen.get(ngram[-1], 0) + len(seen) * probability
                    probability = smoothed / (self._totals[history] + len(seen))
            self._known[ngram] = log(probability)
        return self._known[ngram]
