"""The claims that accepted rules make on words, kept so that a rule can be taken out again."""

from typing import NamedTuple

import numpy as np

from treegraft.arrays import Numbers, ranges, runs


class WordClaims(NamedTuple):
    """Distinct words in order, the strength of the claim on each, and its codes by feature."""

    nodes: Numbers
    strengths: Numbers
    codes: dict[str, Numbers]


class ClaimList:
    """All the claims on one feature, or on the translation of single words."""

    def __init__(self, first: WordClaims):
        """`first` has the words that hold anything before any rule that may be taken out."""
        self._parts = [_compact(first)]
        self._removed: list[int] = []

    def add(self, claims: WordClaims) -> None:
        self._parts.append(_compact(claims))

    def remove(self, strength: int) -> None:
        self._removed.append(strength)

    def runners_up(self, nodes: Numbers, strength: int) -> WordClaims:
        """The strongest claims on these words, but for those of the rule with this strength.

        A word that is left with none has zeros.
        """
        claims, sought = self._sorted(), nodes.astype(np.int32)
        starts = claims.nodes.searchsorted(sought)
        rows = ranges(starts, claims.nodes.searchsorted(sought, "right") - starts)
        gone, strengths = np.sort([strength, *self._removed]), claims.strengths.take(rows)
        rows = rows[gone.take(gone.searchsorted(strengths), mode="clip") != strengths]
        rows = rows.take(runs(claims.nodes.take(rows)))
        at = sought.searchsorted(claims.nodes.take(rows))

        def by_word(column: Numbers) -> Numbers:
            found = np.zeros(len(nodes), dtype=column.dtype)
            found[at] = column.take(rows)
            return found

        codes = {name: by_word(each) for name, each in claims.codes.items()}
        return WordClaims(nodes, by_word(claims.strengths), codes)

    def _sorted(self) -> WordClaims:
        """Word by word, the strongest first."""
        if len(parts := self._parts) > 1:
            nodes = np.concatenate([part.nodes for part in parts])
            strengths = np.concatenate([part.strengths for part in parts])
            order = np.lexsort((-strengths, nodes))
            codes = {
                name: np.concatenate(
                    [part.codes.get(name, np.zeros_like(part.nodes)) for part in parts]
                )[order]
                for name in dict.fromkeys(name for part in parts for name in part.codes)
            }
            self._parts = [WordClaims(nodes[order], strengths[order], codes)]
        return self._parts[0]


def _compact(claims: WordClaims) -> WordClaims:
    return claims._replace(nodes=claims.nodes.astype(np.int32))
