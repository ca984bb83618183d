"""Whether two sentences look like translations of each other, with no aligner and no dictionary.

There are two clues. Translations are alike in length (Gale and Church 1993). And some words
regularly have a certain word opposite them: these anchors are learned from the pairs.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import log
from typing import Final

import numpy as np
from numpy.typing import NDArray

from treegraft.trees import Tree

type Places = Sequence[int] | NDArray[np.intp]
type _Floats = NDArray[np.float64]

_LENGTH_NOISE: Final = 0.2
"""How far the logarithm of a free translation's length strays."""
_SAMPLE: Final = 1_500
_WORDS: Final = 800
"""The commonest words of a side, among which anchors are sought."""
_SIGNIFICANT: Final = 3.3
"""The least z-score of an anchor, after Anscombe's transform of its count."""
_FEWEST_POSSIBLE: Final = 25
_KEPT: Final = 0.6
"""The share of translations in which an anchor is taken to find its partner."""
_MOST_FROM_ONE_PAIR: Final = 3.0
"""A pair's clues are not independent, and one free translation must not pass for a drift."""
_DRIFT_ODDS: Final = 7.0
_OFFSETS: Final = 30
_FOLLOWING: Final = 40


class Correspondence:
    """The log odds that sentences of two sides are translations. A missing sentence gives 0."""

    def __init__(
        self,
        source: Sequence[Tree | None],
        target: Sequence[Tree | None],
        pairings: Sequence[tuple[Places, Places]],
    ):
        """Anchors are sought in each of `pairings`. A wrong one gives none."""
        (ours, self._x), (theirs, self._y) = (_words_and_lengths(side) for side in (source, target))
        spread = min(float(self._x.std()), float(self._y.std()))
        self._correlation = min(0.85, max(0.0, 1 - (_LENGTH_NOISE / (spread or 1e-9)) ** 2) ** 0.5)
        self._x, self._y = (lengths / (lengths.std() or 1) for lengths in (self._x, self._y))
        here, there = _occurrences(ours), _occurrences(theirs)
        anchors = {a: b for each in pairings[::-1] for a, b in _anchors(here, there, *each).items()}
        possible = min(_possible_anchors(here), _possible_anchors(there))
        self.lacks_anchors = possible >= _FEWEST_POSSIBLE and len(anchors) <= possible / 10
        """Whether the sides have many frequent words, and next to none finds a partner."""
        self._here, self._there = here[:, list(anchors)], there[:, list(anchors.values())]
        chance = np.minimum(self._there.mean(axis=0), _KEPT)
        self._found, self._missed = np.log(_KEPT / chance), np.log((1 - _KEPT) / (1 - chance))
        self._sound = [np.array([tree is not None for tree in side]) for side in (source, target)]

    def log_odds(self, sources: Places, targets: Places) -> _Floats:
        i, j, r = np.asarray(sources, np.intp), np.asarray(targets, np.intp), self._correlation
        x, y = self._x[i], self._y[j]
        odds = -log(1 - r * r) / 2 - (r * r * (x * x + y * y) - 2 * r * x * y) / (2 * (1 - r * r))
        pairs, anchors = self._here[i].nonzero()
        met = np.where(self._there[j[pairs], anchors], self._found[anchors], self._missed[anchors])
        odds += np.bincount(pairs, met, len(i))
        odds *= self._sound[0][i] & self._sound[1][j]
        return np.asarray(odds.clip(-_MOST_FROM_ONE_PAIR, _MOST_FROM_ONE_PAIR))


def _words_and_lengths(side: Sequence[Tree | None]) -> tuple[list[set[str]], _Floats]:
    """The lengths are logarithms, counted from their mean."""
    words, lengths = [], []
    for tree in side:
        parts = () if tree is None else tree.sentence.words if tree.sentence else tree.nodes
        words.append({part.lexeme for part in parts})
        lengths.append(len("".join([part.form for part in parts])) + len(parts) + 1)
    logarithms, is_sound = np.log(lengths), np.array(lengths) > 1
    mean = logarithms[is_sound].mean() if is_sound.any() else 0
    return words, (logarithms - mean) * is_sound


def _occurrences(sentences: Sequence[set[str]]) -> NDArray[np.bool_]:
    """A row for each sentence, and a column for each of the commonest words."""
    counts = Counter(word for words in sentences for word in words)
    commonest = sorted(counts, key=lambda word: (-counts[word], word))[:_WORDS]
    column = {word: at for at, word in enumerate(commonest)}
    table = np.zeros((len(sentences), len(column)), np.bool_)
    for row, words in zip(table, sentences, strict=True):
        row[[column[word] for word in words if word in column]] = True
    return table


def _surprise(found: NDArray[np.floating], expected: NDArray[np.floating]) -> _Floats:
    return np.asarray(2 * (np.sqrt(found + 3 / 8) - np.sqrt(expected + 3 / 8)))


def _possible_anchors(table: NDArray[np.bool_]) -> int:
    """The words that would be anchors if they always had one translation."""
    sample = table[:: len(table) // _SAMPLE + 1]
    counts = sample.sum(axis=0, dtype=np.float64)
    return int((_surprise(counts, counts**2 / len(sample)) >= _SIGNIFICANT).sum())


def _anchors(
    here: NDArray[np.bool_], there: NDArray[np.bool_], sources: Places, targets: Places
) -> dict[int, int]:
    """The columns of words that are each other's best partners, and far from chance."""
    step = len(sources) // _SAMPLE + 1
    a, b = (
        table[np.asarray(places, np.intp)[::step]].astype(np.float32)
        for table, places in ((here, sources), (there, targets))
    )
    if not (a.size and b.size):
        return {}
    together, ours, theirs = a.T @ b, a.sum(axis=0)[:, None], b.sum(axis=0)
    surprise = _surprise(together, ours * theirs / len(a))
    best, back = surprise.argmax(axis=1).tolist(), surprise.argmax(axis=0).tolist()
    return {
        i: j
        for i, j in enumerate(best)
        if back[j] == i and surprise[i, j] >= _SIGNIFICANT and together[i, j] >= ours[i, 0] / 4
    }


@dataclass(frozen=True, slots=True)
class Drift:
    """A stretch of pairs that do not look like translations."""

    pairs: range
    offset: int | None
    """How many sentences later the target has the translations, if that could be found."""


def first_drift(source: Sequence[Tree | None], target: Sequence[Tree | None]) -> Drift | None:
    """The sides are paired by position."""
    count = len(source)
    if not count:
        return None
    places = np.arange(count)

    def moved(offset: int, within: range = range(count)) -> tuple[Places, Places]:
        kept = places[max(within.start, -offset) : max(0, min(within.stop, count - offset))]
        return kept, kept + offset

    clues = Correspondence(source, target, [moved(offset) for offset in (0, 1, -1, 2, -2)])
    unrelated = -clues.log_odds(places, places)

    def against(offset: int) -> _Floats:
        """For each pair, the log odds that the translation is that far away instead."""
        (sources, targets), odds = moved(offset), unrelated.copy()
        odds[sources] += clues.log_odds(sources, targets)
        return odds

    found = [_first_stretch(odds) for odds in (unrelated, against(1), against(-1))]
    stretch = min(filter(None, found), key=lambda each: each.start, default=None)
    if stretch is None:
        # Sentences that are all of a length show nothing else.
        is_vouched_for = -unrelated.sum() > _DRIFT_ODDS
        return Drift(range(count), None) if clues.lacks_anchors and not is_vouched_for else None
    following = stretch[:_FOLLOWING]
    odds = {
        offset: float(clues.log_odds(*moved(offset, following)).sum())
        for offset in range(-_OFFSETS, _OFFSETS + 1)
    }
    offset = max(odds, key=odds.__getitem__)
    if not offset or odds[offset] < _DRIFT_ODDS:
        return Drift(found[0] or stretch, None)
    start = best_stretch(against(offset)[: following.stop])[0].start
    return Drift(range(start, stretch.stop), offset)


def _first_stretch(odds: _Floats) -> range | None:
    """The earliest that is beyond chance, which need not be the clearest."""
    stretch, end = None, len(odds)
    while (earlier := best_stretch(odds[:end]))[1] > _DRIFT_ODDS + log(len(odds)):
        stretch, end = earlier[0], earlier[0].start
    return stretch


def best_stretch(gains: Sequence[float] | _Floats) -> tuple[range, float]:
    """The run of places with the largest sum, and that sum."""
    sums = np.concatenate([[0.0], np.cumsum(gains)])
    stop = int((sums - np.minimum.accumulate(sums)).argmax())
    start = int(sums[: stop + 1].argmin())
    return range(start, stop), float(sums[stop] - sums[start])
