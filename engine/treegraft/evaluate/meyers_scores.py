"""The error ratio of Meyers et al. (1998, section 6) and the Dice score of 2000 (section 7.1).

The papers speak of sets of words but divide by the lengths of the sentences. We count a word as
often as it occurs, so that an exact translation scores perfectly though it repeats a word.
"""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby


@dataclass(frozen=True, slots=True)
class Overlap:
    """The words that translations share with their references. `sum(many, Overlap())` adds up."""

    sentences: int = 0
    shared: int = 0
    output_words: int = 0
    reference_words: int = 0
    dice_sum: Fraction = Fraction(0)
    """Both papers average the scores of the sentences, which the counts of words cannot give."""

    @classmethod
    def of(cls, output: Iterable[str], reference: Iterable[str]) -> Overlap:
        """One sentence, from its words. `of_texts` takes running text."""
        ours, theirs = Counter(output), Counter(reference)
        shared, length = (ours & theirs).total(), ours.total() + theirs.total()
        dice = Fraction(2 * shared, length) if length else Fraction(1)
        return cls(1, shared, ours.total(), theirs.total(), dice)

    @classmethod
    def of_texts(cls, output: str, reference: str) -> Overlap:
        return cls.of(words_of(output), words_of(reference))

    def __add__(self, other: Overlap) -> Overlap:
        return Overlap(
            self.sentences + other.sentences,
            self.shared + other.shared,
            self.output_words + other.output_words,
            self.reference_words + other.reference_words,
            self.dice_sum + other.dice_sum,
        )

    @property
    def unshared(self) -> int:
        """The words that are in one of the two alone."""
        return self.output_words + self.reference_words - 2 * self.shared

    @property
    def dice(self) -> float:
        """From 0 to 1, the best: the shared words over the average length. 0 with no sentences."""
        return float(self.dice_sum / self.sentences) if self.sentences else 0.0

    @property
    def error_ratio(self) -> float:
        """From 0, the best, to 1: the unshared words over the combined length, or 1 - Dice."""
        return float(1 - self.dice_sum / self.sentences) if self.sentences else 0.0


def words_of(text: str) -> list[str]:
    """Without case and punctuation, which the scored examples of 2000 do not count."""
    text = unicodedata.normalize("NFC", text).casefold()
    # Not `\w`, which would cut a word at each combining vowel sign.
    runs = groupby(text, lambda char: char.isspace() or unicodedata.category(char)[0] == "P")
    return ["".join(run) for is_gap, run in runs if not is_gap]
