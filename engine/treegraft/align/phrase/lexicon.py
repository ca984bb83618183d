"""Lexical correspondences (Groves et al. 2004, section 4), after K-vec (Fung and Church 1994).

The paper names the ingredients: cognates, mutual information and "probabilistic measures". Here
the segments of K-vec are the sentence pairs. Two words are associated if their mutual information
is positive and their t-score significant, and then score their Dice coefficient, because mutual
information itself ranks the rarest words first.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from math import log2, sqrt
from typing import Final

from rapidfuzz.distance import LCSseq

from treegraft.align.phrase.labels import label
from treegraft.align.spelling import romanised
from treegraft.trees import Node, Pair, Tree

_LEAST_T_SCORE: Final = 1.2
_LEAST_LIKENESS: Final = 0.58
_SHORTEST_COGNATE: Final = 4
_LEAST_SCORE: Final = 0.2
_DISTORTION: Final = 0.1
_WINDOW: Final = 150


def leaves(tree: Tree) -> list[Node]:
    """In sentence order."""
    return [node for node in tree.nodes if not node.children]


def nearby[T](ours: Sequence[T], theirs: Sequence[T]) -> Iterator[tuple[T, T]]:
    """Every pair. Only in a sentence of hundreds of words are those far apart left out."""
    for place, one in enumerate(ours):
        middle = place * len(theirs) // len(ours)
        for other in theirs[max(middle - _WINDOW, 0) : middle + _WINDOW]:
            yield one, other


class WordAssociations:
    """Scores two words as translations, by dictionary, co-occurrence and spelling."""

    def __init__(self, pairs: Sequence[Pair], dictionary: Iterable[tuple[str, str]]) -> None:
        self._dictionary = {(s.casefold(), t.casefold()) for s, t in dictionary}
        self._size = len(pairs)
        self._source: Counter[str] = Counter()
        self._target: Counter[str] = Counter()
        self._both: Counter[tuple[str, str]] = Counter()
        for pair in pairs:
            ours, theirs = (
                list(dict.fromkeys(map(_key, leaves(tree)))) for tree in (pair.source, pair.target)
            )
            self._source.update(ours)
            self._target.update(theirs)
            self._both.update(nearby(ours, theirs))

    def score(self, s: Node, t: Node) -> float:
        """From 0 to 3: one each for the dictionary, for co-occurrence and for being cognates."""
        a, b = _key(s), _key(t)
        listed = bool(self._dictionary) and (
            (a, b) in self._dictionary or (s.form.casefold(), t.form.casefold()) in self._dictionary
        )
        return listed + self._association(a, b) + _cognate(romanised(a), romanised(b))

    def correspondences(
        self, pair: Pair, function_words: Iterable[str]
    ) -> list[tuple[float, Node, Node]]:
        """Scored candidates among content words. Of twins, the nearer in position wins."""
        excluded = set(function_words)
        ours, theirs = (
            [(n, place / len(words)) for place, n in enumerate(words) if label(n) not in excluded]
            for words in (leaves(pair.source), leaves(pair.target))
        )
        return [
            (score - _DISTORTION * abs(here - there), s, t)
            for (s, here), (t, there) in nearby(ours, theirs)
            if (score := self.score(s, t)) >= _LEAST_SCORE
        ]

    def _association(self, a: str, b: str) -> float:
        both = self._both.get((a, b), 0)
        if both < 2:
            return 0.0
        expected = self._source[a] * self._target[b] / self._size
        mutual_information = log2(both / expected)
        t_score = (both - expected) / sqrt(both)
        if mutual_information <= 0 or t_score < _LEAST_T_SCORE:
            return 0.0
        return 2 * both / (self._source[a] + self._target[b])


def _key(node: Node) -> str:
    return node.lexeme.casefold()


def _cognate(a: str, b: str) -> float:
    """The longest common subsequence ratio. Short words and numbers must be equal."""
    if a == b:
        return 1.0
    if min(len(a), len(b)) < _SHORTEST_COGNATE or a[0].isdigit():
        return 0.0
    return LCSseq.normalized_similarity(a, b, score_cutoff=_LEAST_LIKENESS)
