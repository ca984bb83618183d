"""From a word's letters to those of its like in another language, learned from pairs of words.

Each letter is written as the pairs write it among the same neighbours. An n-gram model of letters
with their spellings keeps the choices consistent: what one letter has written, the next leaves out.
"""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from heapq import nlargest
from itertools import takewhile
from math import exp, log
from typing import Final, NamedTuple

from treegraft.realise.counts import RIVALS, Counts, believed
from treegraft.realise.letter_model import LetterModel
from treegraft.realise.sounds import Sounds, is_writable, romanised

_WINDOWS: Final = ((0, 1), (1, 1), (1, 2), (1, 3), (2, 4))
"""The letters before and after that count, from few to many. Endings make the right side matter."""
_UNLIKELY: Final = 0.04
"""A way of writing a letter that has less probability is not tried."""
_UNSEEN: Final = "!"
"""The symbol of a letter and a piece that no pair has together. The others come after it."""
_SOUNDS: Final = Sounds()


class _Start(NamedTuple):
    """The spelling of a word's first letters."""

    score: float
    by_neighbours: float
    """The part of the score that the source's letters alone account for."""
    symbols: str


class Spelling(NamedTuple):
    """A guess, and the probability that it has if the word is of the pairs' kind."""

    letters: str
    probability: float
    surprise: float
    """How unlike the pairs it is, in nats a letter."""
    is_known: bool


def likeness(source: str, target: str) -> float:
    """Of their sounds, from 0 to 1."""
    from rapidfuzz.distance import Indel

    return Indel.normalized_similarity(_sounds(source), _sounds(target))


def aligned(source: str, target: str) -> list[str]:
    """The target's letters, as a piece for each of the source's and one for its end."""
    from rapidfuzz.distance import Levenshtein

    ours, theirs = (
        [(at, sound) for at, letter in enumerate(word) for sound in _sounds(letter) or "?"]
        for word in (source, target)
    )
    owners: dict[int, int] = {}
    for block in Levenshtein.opcodes([s for _, s in ours], [s for _, s in theirs]):
        for step, at in enumerate(range(block.dest_start, block.dest_end)):
            if block.tag != "insert":
                owner = ours[block.src_start + step][0]
            elif block.src_start == len(ours):
                owner = len(source)
            else:
                owner = ours[max(block.src_start - 1, 0)][0]
            owners.setdefault(theirs[at][0], owner)
    pieces = [""] * (len(source) + 1)
    for at, owner in owners.items():
        pieces[owner] += target[at]
    # Where one letter stands for a doubled one, it is always the second that is dropped.
    for at in range(len(source) - 1):
        if source[at] == source[at + 1] and not pieces[at]:
            pieces[at], pieces[at + 1] = pieces[at + 1], ""
    return pieces


class Transliteration:
    """Words are in small letters. A word's kind, such as its class, counts as its last letter."""

    def __init__(self, pairs: Sequence[tuple[str, str, Sequence[str]]], words: set[str]):
        """Each pair is a word, its kind and its pieces. `words` are the target's."""
        self._words = words
        self._alphabet = set("".join(words))
        self._pieces: dict[str, Counts] = {}
        self._options: dict[str, list[tuple[str, float]]] = {}
        seen = Counter(
            (context, piece)
            for word, kind, pieces in pairs
            for contexts, piece in zip(_contexts(word, kind), pieces, strict=True)
            for context in contexts
        )
        for (context, piece), count in seen.items():
            self._pieces.setdefault(context, {})[piece] = count
        # A letter with its piece is one symbol to the n-gram model.
        self._symbols: dict[tuple[str, str], str] = {}
        self._sequences = LetterModel(
            "".join(map(self._symbol, [*word, kind], pieces, strict=True))
            for word, kind, pieces in pairs
        )

    def _symbol(self, letter: str, piece: str) -> str:
        return self._symbols.setdefault((letter, piece), chr(ord(_UNSEEN) + 1 + len(self._symbols)))

    def spell(self, word: str, kind: str) -> Spelling | None:
        """None if the pairs never had one of its letters."""
        beam = {"": _Start(0.0, 0.0, "")}
        for letter, contexts in zip([*word, kind], _contexts(word, kind), strict=True):
            grown: dict[str, _Start] = {}
            for piece, odds in self._ways(contexts):
                symbol = self._symbols.get((letter, piece), _UNSEEN)
                for start, (score, own, symbols) in beam.items():
                    if is_writable(letters := start + piece, is_whole=False):
                        score += odds + self._sequences.score(symbols, symbol)
                        found = _Start(score, own + odds, symbols + symbol)
                        grown[letters] = max(found, grown.get(letters, found))
            beam = {each: grown[each] for each in nlargest(RIVALS, grown, grown.__getitem__)}
        best = next((letters for letters in beam if letters and is_writable(letters)), None)
        if best is None:
            return None
        score, own, symbols = beam[best]
        return Spelling(best, exp(own), (own - score) / len(symbols), best in self._words)

    def _ways(self, contexts: Sequence[str]) -> list[tuple[str, float]]:
        """The likely pieces for a letter, each with its log probability."""
        known = list(takewhile(self._pieces.__contains__, contexts))
        key = known[-1] if known else contexts[0]
        if key not in self._options:
            # In one alphabet, a letter stays as it is until the pairs show otherwise.
            same = {contexts[0]: 1} if contexts[0] in self._alphabet else {}
            belief = believed([same, *(self._pieces[context] for context in known)])
            self._options[key] = [(each, log(p)) for each, p in belief.items() if p > _UNLIKELY]
        return self._options[key]


@lru_cache(maxsize=1 << 12)
def _contexts(word: str, kind: str) -> list[list[str]]:
    """For each letter and for the end, ever more of what surrounds it."""
    text, shape = f"^^{word}$", f"^^{_SOUNDS.shape(word)}$$"
    return [
        [text[at], f"{text[at]} {shape[at + 1]}"]
        + [
            f"{n}{m}{text[at - n : at + 1 + m]}{kind if at + 1 + m >= len(text) else ''}"
            for n, m in _WINDOWS
        ]
        for at in range(2, len(text))
    ]


def _sounds(word: str) -> str:
    return "".join(map(romanised, word))
