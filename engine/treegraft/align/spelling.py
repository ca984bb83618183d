"""How alike two words are written: cognates, loans, names and numbers, across scripts."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Final
from unicodedata import east_asian_width

import numpy as np
from anyascii import anyascii
from rapidfuzz.distance import Indel, Prefix
from rapidfuzz.process import cpdist

from treegraft.align.grid import Floats, Ints

# Borrowing keeps a consonant's place of articulation far better than its voicing or its letter.
_SOUNDS: Final = str.maketrans("bfvdgcqzjlyw", "ppptkkkssriu", "h")
_SIBILANT: Final = re.compile("c(?=[eiyh])|t(?=io)")
_DIGRAPH: Final = re.compile("eu|e(?=o)")
_VOWEL: Final = re.compile("[aeiou]")
_DOUBLED: Final = re.compile(r"(\D)\1+")
_NO_DIGIT: Final = re.compile("[^0-9]")
_SYLLABLE: Final = 4
"""A character of a syllabic or logographic script tells about as much as this many letters."""


@lru_cache(maxsize=1 << 16)
def romanised(word: str) -> str:
    return (anyascii(word) or word).lower()


def digits(word: str) -> str:
    """The number in a word, however it is grouped or padded: `1,500` and `1.500` agree."""
    found = _NO_DIGIT.sub("", romanised(word))
    return found.lstrip("0") or found[:1]


def sounds(word: str) -> str:
    """A rough pronunciation, in which letters that borrowing confuses are one."""
    spelled = _SIBILANT.sub("s", romanised(word)).replace("x", "ks")
    return _DOUBLED.sub(r"\1", _DIGRAPH.sub("", spelled).translate(_SOUNDS))


def consonants(word: str) -> str:
    return _DOUBLED.sub(r"\1", _VOWEL.sub("", sounds(word)))


@lru_cache(maxsize=1 << 16)
def stem(word: str, letters: int) -> str:
    """The start of a word, which its relatives are likely to share. A number has no relatives."""
    if any(map(str.isdigit, word)):
        return word
    for end, character in enumerate(word, 1):
        letters -= _SYLLABLE if east_asian_width(character) == "W" else 1
        if letters <= 0:
            return word[:end]
    return word


def likenesses(
    source: list[str], target: list[str], ours: Ints, theirs: Ints
) -> Iterator[tuple[str, Floats]]:
    """Two measures from 0 to 1 for each couple of words: all the sounds, and the first consonants.

    Short words count for less, as they are often alike by chance. Two numbers are equal or not.
    """

    def spelled(spell: Callable[[str], str]) -> tuple[list[str], list[str], Ints]:
        a, b = (np.array([*map(spell, words)], dtype=object) for words in (source, target))
        lengths = [np.array([*map(len, words)], dtype=np.intp) for words in (a, b)]
        shorter = np.minimum(lengths[0][ours], lengths[1][theirs])
        return a[ours].tolist(), b[theirs].tolist(), shorter

    a, b, shorter = spelled(digits)
    numbers, equal = shorter > 0, cpdist(a, b, scorer=Indel.distance) == 0
    a, b, shorter = spelled(sounds)
    similarity = cpdist(a, b, scorer=Indel.normalized_similarity, dtype=np.float64)
    alike = np.maximum(2 * similarity - 1, 0) * np.minimum(shorter / 6, 1)
    yield "sounds", np.where(numbers, equal, alike)
    a, b, _ = spelled(consonants)
    onset = np.minimum(cpdist(a, b, scorer=Prefix.similarity) / 4, 1)
    yield "onset", np.where(numbers, equal, onset)
