"""A trigram language model with interpolated Kneser-Ney smoothing.

A word seen once stands for its class, so that a small treebank still speaks of unseen words.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import log
from typing import Final, Self

from treegraft.realise.counts import Counts, is_avoided, tally
from treegraft.realise.examples import TrainingSentence

EDGE: Final = "<edge>"

_DISCOUNT: Final = 0.8
"""Ney's estimate translates no better, and in a repetitive treebank lets it overrule agreement."""
_NARROW: Final = 0.5
"""A treebank that has less of new text's trigrams finds too much unlikely that is right."""


@dataclass
class LanguageModel:
    """Trigram counts over the target treebank's forms."""

    trigrams: dict[str, Counts]
    """By the two tokens before, joined by a tab."""
    words: Counts
    """The forms, in lower case, that are tokens themselves."""

    @classmethod
    def learn(cls, examples: Sequence[TrainingSentence]) -> Self:
        seen = Counter(slot.form.lower() for example in examples for slot in example.words)
        model = cls({}, {form: n for form, n in seen.items() if n > 1})
        for example in examples:
            tokens = [model.token(slot.form, slot.word_class) for slot in example.words]
            first = second = EDGE
            for token in (*tokens, EDGE) if tokens else ():
                tally(model.trigrams, f"{first}\t{second}", token)
                first, second = second, token
        return model

    @cached_property
    def coverage(self) -> float:
        """The share of the trigrams of new text that the treebank has, by Good and Turing.

        It is also the weight of this model beside the others.
        """
        counts = [count for seen in self.trigrams.values() for count in seen.values()]
        return 1 - counts.count(1) / sum(counts) if counts else 0.0

    @property
    def is_of_narrow_domain(self) -> bool:
        """Whether the treebank knows new text well enough to overrule an induced rule."""
        return self.coverage >= _NARROW

    def token(self, form: str, word_class: str) -> str:
        form = form.lower()
        return form if form in self.words else f"<{word_class}>"

    def affinity(self, first: str | None, second: str, token: str) -> float:
        """The log of how much likelier the token is after the others than it is anywhere."""
        bigrams, unigrams, size = self._lower_orders
        probability = base = (unigrams.get(token, 0) + 1) / size
        for history, table in ((second, bigrams), (f"{first}\t{second}", self.trigrams)):
            if counts := table.get(history):
                kept = max(counts.get(token, 0) - _DISCOUNT, 0)
                freed = _DISCOUNT * len(counts)
                probability = (kept + freed * probability) / self._totals[history]
        return log(probability / base)

    def avoids_twice(self, form: str) -> bool:
        """Whether the word is so common that chance alone would have had it twice in a row."""
        token = form.lower()
        twice = sum(self.trigrams.get(f"{token}\t{token}", {}).values())
        return is_avoided(twice, self.words.get(token, 0) ** 2 / max(sum(self.words.values()), 1))

    @cached_property
    def _lower_orders(self) -> tuple[dict[str, Counts], Counts, int]:
        bigrams: dict[str, Counts] = {}
        for history, counts in self.trigrams.items():
            for token in counts:
                tally(bigrams, history.rpartition("\t")[2], token)
        unigrams = Counter(token for counts in bigrams.values() for token in counts)
        return bigrams, unigrams, unigrams.total() + len(unigrams) + 1

    @cached_property
    def _totals(self) -> Counts:
        tables = self.trigrams | self._lower_orders[0]
        return {history: sum(counts.values()) for history, counts in tables.items()}
