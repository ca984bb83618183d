"""How one form of a word differs from another: at its start, inside and at its end."""

import re
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import pairwise
from typing import Final, NamedTuple

from treegraft.realise.sounds import CONSONANT, Sounds, lower, shared_start, word_of

_SHORTEST_STEM: Final = 2
"""Two words that share fewer letters are not forms of one stem: `go`, `went`."""
_LONGEST_INNER: Final = 2
"""An inner change is of one sound, which may be written with two letters."""
_DOUBLED: Final = "\0"
"""Stands for the letter before it, so that `stopped` teaches `grabbed`."""


class Change(NamedTuple):
    """Some letters in place of others."""

    old: str = ""
    new: str = ""

    def __str__(self) -> str:
        return word_of(f"{self.old or '∅'} → {self.new or '∅'}")


class Ending(NamedTuple):
    """A change at the end of a word, and any changes inside it."""

    last: Change
    inner: tuple[tuple[str, Change], ...] = ()
    """From right to left: the classes of the letters that stay, then the change before them."""

    def __str__(self) -> str:
        ending = word_of(f"-{self.last.old} → -{self.last.new.replace(_DOUBLED, '(doubled)')}")
        ending = ending if any(self.last) else "no ending"
        return ", ".join([*(f"{change} inside" for _, change in reversed(self.inner)), ending])

    def apply(self, letters: str, sounds: Sounds) -> str | None:
        """None if the word does not have what it changes."""
        small = lower(letters)
        end = len(letters) - len(self.last.old)
        if (
            end < min(_SHORTEST_STEM, len(letters) - 1)
            or not end
            or not small.endswith(self.last.old)
        ):
            return None
        stem = ""
        for kept, change in self.inner:
            found = _at_end(kept).search(sounds.shape(small[:end]))
            if not found or not small[: found.start()].endswith(change.old):
                return None
            stem = change.new + letters[found.start() : end] + stem
            end = found.start() - len(change.old)
            if end < 1:
                return None
        stem = letters[:end] + stem
        suffix = sounds.harmonised(lower(stem), self.last.new)
        return stem + suffix.replace(_DOUBLED, lower(stem[-1]))


@lru_cache(maxsize=1 << 10)
def _at_end(classes: str) -> re.Pattern[str]:
    return re.compile(f"{classes}$")


def difference(base: str, form: str, sounds: Sounds) -> tuple[Change, Ending] | None:
    """The change at the start, and the rest. None for a form of another stem. In small letters."""
    stem = shared_start(base, form)
    blocks = [(0, 0, stem)]
    if stem < len(base) - 1 or not stem:
        matcher = SequenceMatcher(None, base, form, autojunk=False)
        blocks = [(at, to, size) for at, to, size in matcher.get_matching_blocks() if size]
        # A letter that two suffixes or two prefixes share by chance is no part of the stem.
        while len(blocks) > 1 and _is_stray(blocks[-1], blocks[-2]):
            blocks.pop()
        while len(blocks) > 1 and blocks[0][2] == 1 and blocks[0][:2] != (0, 0):
            blocks.pop(0)
    shared = sum(size for _, _, size in blocks)
    if not blocks or shared < min(_SHORTEST_STEM, len(base)):
        return None
    if blocks[0][:2] != (0, 0) and 2 * shared <= len(base):
        return None
    inner = []
    for (at, to, size), (next_at, next_to, kept) in pairwise(blocks):
        shape = sounds.shape(base[next_at : next_at + kept])
        # Before a cluster as before one consonant: `cuenta` teaches `cuela`.
        is_vowel_change = bool(sounds.vowels_of(base[at + size : next_at]))
        if is_vowel_change:
            shape = re.sub(f"{CONSONANT}+", f"{CONSONANT}+", shape)
        inner.append((shape, Change(base[at + size : next_at], form[to + size : next_to])))
    at, to, size = blocks[-1]
    added = form[to + size :]
    if added[:1] == base[at + size - 1] and at + size == len(base):
        added = _DOUBLED + added[1:]
    start = Change(base[: blocks[0][0]], form[: blocks[0][1]])
    return start, Ending(Change(base[at + size :], added), tuple(reversed(inner)))


def _is_stray(block: tuple[int, int, int], before: tuple[int, int, int]) -> bool:
    gap = max(block[0] - before[0], block[1] - before[1]) - before[2]
    return gap > min(_LONGEST_INNER, block[2] + 1)
