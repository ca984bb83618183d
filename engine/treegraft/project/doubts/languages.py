"""Sides that are not in the language that they are given as."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Final

from treegraft.formats.languages import NAMES
from treegraft.formats.pairing import language_of
from treegraft.project.doubts.sides import files, sampled, words
from treegraft.trees import Tree

# How a word of the language begins, or some of its commonest words. Model-written.
_SIGNS: Final = {
    "ar": "[\u0621-\u064a].*",
    "ca": "i|els|amb|és|les|per|una|que",
    "cs": "se|je|že|na|ve|jsou|byl|ale",
    "de": "der|die|und|das|ist|nicht|ein|mit|den|ich",
    "el": "[\u0370-\u03ff\u1f00-\u1fff].*",
    "en": "the|and|of|is|to|that|with|from|what|you",
    "es": "el|los|las|y|que|una|por|con|es",
    "fi": "ja|on|ei|että|oli|hän|ovat|mutta",
    "fr": "le|les|et|est|une|des|dans|pas|je",
    "he": "[\u05d0-\u05ea].*",
    "hi": "[\u0900-\u097f].*",
    "id": "yang|dan|ini|itu|dengan|untuk|tidak",
    "it": "il|di|che|è|per|non|una|gli",
    "ja": "[\u3041-\u30ff].*",
    "ko": "[\uac00-\ud7a3].*",
    "nl": "het|een|van|dat|niet|zijn|ik|voor",
    "pl": "się|nie|w|z|że|jest|na",
    "pt": "o|os|não|uma|em|com|é|que",
    "ru": "[\u0430-\u044f].*",
    "sv": "och|att|är|som|på|inte|det|jag",
    "th": "[\u0e01-\u0e5b].*",
    "tr": "bir|ve|bu|için|ile|olan|çok|ne",
    "zh": "[\u4e00-\u9fff].*",
}
_TELLING: Final = 0.04
"""The least share of a text's words that are signs of its language."""
_FEWEST_WORDS: Final = 30


def language_doubts(
    source: Sequence[Tree], target: Sequence[Tree], languages: tuple[str, str]
) -> Iterator[str]:
    """The words decide. Where they cannot, the names of the files do."""
    ours, theirs = (NAMES.get(name.lower(), name.lower()) for name in languages)
    if ours == theirs:
        return
    first, second = (Counter(words(sampled(side))) for side in (source, target))
    leanings = {_leaning(ours, first, second), _leaning(theirs, second, first)} - {0}
    named = [language_of(side[0].path or "") for side in (source, target)]
    if leanings == {-1} or (not leanings and named == [theirs, ours]):
        yield (
            f"the languages are given as {languages[0]} to {languages[1]}, but by their "
            f"{'words' if leanings else 'names'} the source ({files(source)}) and the target "
            f"({files(target)}) seem to be the other way round. In treegraft.toml, swap either "
            "`languages`, or `source` and `target`"
        )


def _leaning(language: str, expected: Counter[str], other: Counter[str]) -> int:
    """1 if the signs of a language are clearly on the expected side, -1 if on the other, else 0."""
    if language not in _SIGNS or min(expected.total(), other.total()) < _FEWEST_WORDS:
        return 0
    is_sign = re.compile(_SIGNS[language]).fullmatch
    here, there = (
        sum(count for word, count in side.items() if is_sign(word)) / side.total()
        for side in (expected, other)
    )
    return (here > max(_TELLING, 4 * there)) - (there > max(_TELLING, 4 * here))


class SideWords:
    """The words of one side of the training corpus."""

    def __init__(self, trees: Sequence[Tree]):
        self.trees = trees
        self._counts = Counter(words(sampled(trees)))

    def share_of(self, trees: Sequence[Tree]) -> float:
        """How many of their running words it has."""
        running = words(sampled(trees))
        return sum(word in self._counts for word in running) / max(len(running), 1)

    def is_foreign(self, trees: Sequence[Tree]) -> bool:
        """Whether it has far fewer of their words than it would of more text of its own kind."""
        total, once = self._counts.total(), sum(count == 1 for count in self._counts.values())
        if min(total, len(words(sampled(trees)))) < 3 * _FEWEST_WORDS:
            return False
        return self.share_of(trees) < (1 - once / total) / 4  # Good and Turing's estimate.

    def fits_worse(self, trees: Sequence[Tree], other: SideWords) -> bool:
        """Whether they are rather in the language of the other side."""
        return other.share_of(trees) > 2 * self.share_of(trees) + 0.1


def side_doubts(
    trees: Sequence[Tree], role: str, own: SideWords, other: SideWords
) -> Iterator[str]:
    """Of sentences that should be in the language of `own`. `role` is what they are given as."""
    if own.fits_worse(trees, other):
        yield (
            f"{files(trees)} is given as {role}, but is in the language of {files(other.trees)}. "
            f"Name a file in the language of {files(own.trees)}"
        )
    elif own.is_foreign(trees):
        yield (
            f"{files(trees)} is given as {role}, but only {own.share_of(trees):.0%} of its words "
            f"are in {files(own.trees)}. Check that it has the same language and spelling"
        )
