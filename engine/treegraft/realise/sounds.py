"""Letters as sounds: which are vowels, and how the vowels of a suffix follow those of its stem."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Final, Self
from unicodedata import normalize

from treegraft.realise.counts import FEW, MOSTLY, Counts, commonest, is_avoided, tally

VOWEL: Final = "V"
CONSONANT: Final = "C"
OTHER: Final = "-"

_HANGUL: Final = re.compile("[\uac00-\ud7a3]+")
_SEMIVOWELS: Final = ("y", "w", "")
"""As romanised. Finnish `y` is a vowel and Turkish `y` is not; Arabic `ا` has no one reading."""


def letters_of(word: str) -> str:
    """The word with each Hangul syllable in its parts. `word_of` is the inverse."""
    return word if word.isascii() else _HANGUL.sub(lambda run: normalize("NFD", run[0]), word)


def word_of(letters: str) -> str:
    return normalize("NFC", letters)


def is_writable(letters: str, is_whole: bool = True) -> bool:
    """Whether its parts of Hangul syllables make syllables, or may yet if it is not whole."""
    if letters.isascii():
        return True
    word = word_of(letters)
    return not re.search(
        "[\u1100-\u11ff]", word if is_whole else re.sub("[\u1100-\u115f]$", "", word)
    )


def lower(letters: str) -> str:
    """Letter for letter: `str.lower` makes two of `İ`."""
    return letters.replace("İ", "i").lower()


def small(word: str) -> str:
    return lower(letters_of(word))


def shared_start(one: str, other: str) -> int:
    """How many letters two words begin with in common."""
    if other.startswith(one):
        return len(one)
    differences = (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differences, len(other))


@cache
def romanised(letter: str) -> str:
    """Roughly how it sounds, in small Latin letters."""
    if letter.isascii():
        return letter.lower()
    from anyascii import anyascii

    return "".join(filter(str.isalnum, anyascii(letter))).lower()


class _Classes(dict[int, str]):
    """A table for `str.translate`, filled as letters come."""

    def __init__(self, vowels: str):
        self._vowels = vowels

    def __missing__(self, code: int) -> str:
        letter = chr(code)
        is_vowel = letter in self._vowels or _is_plain_vowel(letter)
        self[code] = VOWEL if is_vowel else CONSONANT if letter.isalpha() else OTHER
        return self[code]


def _is_plain_vowel(letter: str) -> bool:
    """A Korean `ya` is one letter, and a vowel."""
    return re.fullmatch("[yw]?[aeiou]+i?", romanised(letter)) is not None


@dataclass
class Sounds:
    """What the treebank's words show of the sounds behind their letters."""

    vowels: str = ""
    """The semivowels that mostly stand between consonants."""
    harmony: dict[str, dict[str, str]] = field(default_factory=dict)
    """After each vowel, what a suffix has in place of the vowels that cannot follow it.

    A vowel with no entry is neutral, and the entry "" is for a stem that has no other.
    """

    @classmethod
    def learn(cls, cells: Sequence[Sequence[tuple[str, str]]]) -> Self:
        """From the lemmas and forms of each cell, as small letters."""
        forms = " ".join({form for pairs in cells for _, form in pairs})
        shape = cls().shape(forms)
        beside: dict[str, Counts] = {}
        for letter in set(forms):
            if letter.isalpha() and romanised(letter) in _SEMIVOWELS:
                for found in re.finditer(letter, forms):
                    for sound in shape[found.start() - 1], shape[found.end() : found.end() + 1]:
                        tally(beside, letter, sound)
        vowels = (c for c, n in beside.items() if n.get(CONSONANT, 0) > 2 * n.get(VOWEL, 0))
        sounds = cls("".join(sorted(vowels)))
        sounds.harmony = sounds._harmony(cells)
        return sounds

    def shape(self, letters: str) -> str:
        """The class of each small letter."""
        return letters.translate(self._classes)

    def vowels_of(self, letters: str) -> list[str]:
        return [c for c, sound in zip(letters, self.shape(letters), strict=True) if sound == VOWEL]

    def harmonised(self, stem: str, suffix: str) -> str:
        """The suffix with the vowels that the stem calls for."""
        if not self.harmony:
            return suffix
        trigger = next((letter for letter in reversed(stem) if letter in self.harmony), "")
        letters = []
        for letter in suffix:
            letters.append(self.harmony.get(trigger, {}).get(letter, letter))
            trigger = letters[-1] if letters[-1] in self.harmony else trigger
        return "".join(letters)

    def _harmony(self, cells: Sequence[Sequence[tuple[str, str]]]) -> dict[str, dict[str, str]]:
        """Suffixes that differ only in their vowels are one, if the stem decides between them."""
        families: dict[tuple[int, str], list[tuple[list[str], list[str]]]] = {}
        for number, pairs in enumerate(cells):
            for lemma, form in pairs:
                stem = shared_start(lemma, form)
                ours, theirs = self.vowels_of(form[:stem]), self.vowels_of(form[stem:])
                if ours and theirs:
                    frame = "".join("_" if c in theirs else c for c in form[stem:])
                    # A suffix that is only a vowel may be the stem's own, as in `niño`, `niña`.
                    if frame.strip("_"):
                        families.setdefault((number, frame), []).append((ours, theirs))
        found = _replacements(families.values(), None)
        return found and _replacements(families.values(), set(found))

    @cached_property
    def _classes(self) -> _Classes:
        return _Classes(self.vowels)


def _replacements(
    families: Iterable[list[tuple[list[str], list[str]]]], triggers: set[str] | None
) -> dict[str, dict[str, str]]:
    """A family holds the vowels of each stem and its suffix. Those not in `triggers` are unseen."""
    # By a vowel and a trigger: what stands in the places where that vowel may.
    seen: dict[str, dict[str, Counts]] = {}
    for family in families:
        places: dict[int, list[tuple[str, str]]] = {}
        for stem, suffix in family:
            trigger = next((v for v in reversed(stem) if triggers is None or v in triggers), "")
            for place, vowel in enumerate(suffix):
                places.setdefault(place, []).append((trigger, vowel))
                trigger = vowel if triggers is None or vowel in triggers else trigger
        for cases in places.values():
            for possible, count in Counter(vowel for _, vowel in cases).items():
                # One stray word does not make a place one for its vowel.
                for trigger, vowel in () if is_avoided(count, len(cases) / 2) else cases:
                    tally(seen.setdefault(possible, {}), trigger, vowel)

    def is_usual(vowel: str, counts: Counts) -> bool:
        total = sum(counts.values())
        return total > 1 and counts.get(vowel, 0) >= MOSTLY * total

    def replaces(other: str, vowel: str, counts: Counts) -> bool:
        if triggers is None:
            return is_usual(other, counts)
        # Once there is harmony, third vowels in the same place are other suffixes, not exceptions.
        rivals = {each: counts.get(each, 0) for each in (vowel, other)}
        return 2 * counts[other] > sum(counts.values()) and is_usual(other, rivals)

    replacements: dict[str, dict[str, str]] = {}
    for vowel, by_trigger in sorted(seen.items()):
        for trigger, counts in sorted(by_trigger.items()):
            other = commonest(counts)
            reverse = seen.get(other, {}).values()
            if (
                other != vowel
                and replaces(other, vowel, counts)
                and any(is_usual(vowel, each) and sum(each.values()) >= FEW for each in reverse)
            ):
                replacements.setdefault(trigger, {})[vowel] = other
    return replacements
