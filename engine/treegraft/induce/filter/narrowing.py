"""Doing better than a candidate that gains on the whole, but harms many pairs.

The filter takes candidates one at a time. A broad one would be accepted for its net gain, and leave
none to the narrower rules that say where it is right.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Final

import numpy as np

from treegraft.arrays import Numbers
from treegraft.corpus import Treebank
from treegraft.induce.candidates import Candidate
from treegraft.induce.filter.trials import BEYOND_DOUBT, Trial
from treegraft.induce.generate.subtrees import without_child
from treegraft_grammar.model import ABSENT, Pattern

_WORTH_NARROWING: Final = 0.1
"""The share of its gain that a candidate must lose at the matches that are to be left out."""
_MOST_PAIRS: Final = 2000
"""Of more, an even sample shows which child stands where a rule does harm."""
_MOST_NARROWER: Final = 3
"""More rules in the place of one would be harder to read, and gain no more."""
_MOSTLY_WITHIN: Final = 0.9
"""The share of a narrower candidate's words that the broad one matches too."""


def without_a_child_of(source: Pattern, other: Pattern) -> Iterator[Pattern]:
    """The pattern with each of the absent children that another asks for."""
    for place, node in enumerate(other.walk()):
        for arc in node.arcs:
            if arc.child is ABSENT and isinstance(arc.relation, str):
                yield without_child(source, place, arc.relation)


def without_harmful_child(candidate: Candidate, trial: Trial, treebank: Treebank) -> Pattern | None:
    """Its source pattern, less the words with the child beside which it loses most, if any."""
    step = len(trial.pairs) // _MOST_PAIRS + 1
    sample = trial.pairs[::step]
    sites, gains = candidate.sites, np.zeros(len(treebank.trees), dtype=np.int64)
    gains[sample] = trial.gains[::step]
    rows = candidate.rows[np.isin(sites.trees.take(candidate.rows), sample)]
    pairs: dict[tuple[int, str], set[int]] = defaultdict(set)
    for place, nodes in enumerate(sites.nodes.take(rows, 1).tolist()):
        for node in nodes:
            for child in treebank.nodes[node].children:
                pairs[place, child.relation].add(treebank.tree_of[node])
    beside, whole = {child: gains[[*each]] for child, each in pairs.items()}, int(gains.sum())
    harmful = [child for child in beside if _is_better_left_out(beside[child], whole)]
    if not harmful:
        return None
    return without_child(candidate.source.pattern, *min(harmful, key=lambda c: beside[c].sum()))


def _is_better_left_out(gains: Numbers, whole: int) -> bool:
    """From a candidate's gains at some of its matches, and its gain at all of them."""
    chance = BEYOND_DOUBT * float(np.linalg.norm(gains))
    return -int(gains.sum()) > max(_WORTH_NARROWING * whole, chance)


class LaterCandidates:
    """Those of a round that set features of one word, by what they set."""

    def __init__(self, ranked: Iterable[tuple[int, Candidate]] = ()):
        self._alike: dict[Hashable, list[tuple[int, Candidate]]] = defaultdict(list)
        for rank, candidate in ranked:
            if candidate.effects.only_sets_one_word and candidate.examples:
                self._alike[_settings(candidate)].append((rank, candidate))

    def do_better_than(self, broad: Candidate, rank: int, gains: Numbers, least: int) -> bool:
        """Whether a few that come after it would, each by a gain on at least so many words.

        `gains` has what the broad one would gain at each word of the corpus.
        """
        is_matched = np.zeros(len(gains), dtype=bool)
        is_matched[_words(broad, broad.rows)] = True
        narrower = []
        for its_rank, other in self._alike[_settings(broad)]:
            if its_rank > rank and len(other.rows) < _MOSTLY_WITHIN * len(broad.rows):
                # A few of its examples rule out most, which spares going through all its words.
                if is_matched.take(_words(other, other.examples)).mean() < _MOSTLY_WITHIN / 2:
                    continue
                words = _words(other, other.rows)
                if is_matched.take(words).mean() > _MOSTLY_WITHIN:
                    narrower.append(np.unique(words[gains.take(words) != 0]))
        left = gains.copy()
        for _ in range(_MOST_NARROWER if narrower else 0):
            best = max(narrower, key=lambda words: left.take(words).sum())
            if left[best].sum() <= 0 or np.count_nonzero(left[best] > 0) < least:
                break
            left[best] = 0
        return _is_better_left_out(left, int(gains.sum()))


def _settings(candidate: Candidate) -> Hashable:
    return frozenset((name, value) for _, name, value in candidate.effects.settings)


def _words(candidate: Candidate, rows: Numbers | Sequence[int]) -> Numbers:
    """Those whose features it sets, at these of its sites."""
    words: Numbers = candidate.sites.nodes[candidate.effects.settings[0].place].take(rows)
    return words
