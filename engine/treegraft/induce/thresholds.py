"""The settings of induction."""

from dataclasses import dataclass, field
from math import sqrt
from typing import Final

_ROOTS_A_PAIR: Final = 14
"""So 4,300 pairs ask for five examples of a refining rule, and 300,000 for forty."""
_IN_CONTEXT: Final = 2
_FOR_STRUCTURE: Final = 1.5


@dataclass(frozen=True, slots=True)
class Thresholds:
    """The [induce] table of the settings."""

    min_count: int | None = field(default=None, metadata={"least": 1})
    """The pairs that must bear a candidate out, and that it must improve. See `least_pairs`."""
    min_confidence: float = field(default=0.3, metadata={"least": 0, "most": 1})
    """The share of its matches that must bear it out."""
    min_evidence: float = field(default=3.84, metadata={"least": 0})
    """The -2 log λ that each of its optional conditions must have against wider rules."""
    min_gain: int = field(default=4, metadata={"least": 1})
    """The error points that it must save to be accepted. The paper takes any gain."""
    reweigh: bool = True
    """Whether the filter may move a weight so that an exception can win, and narrow a rule."""

    def least_pairs(
        self,
        corpus_size: int,
        is_refining: bool = False,
        has_context: bool = False,
        *,
        restructures: bool = False,
    ) -> int:
        """By default it grows with the corpus, as does the chance that pairs agree by accident.

        It grows faster for refining rules, of which far more are tried. Those with a `@CONTEXT`
        are likelier accidents, since any neighbour may stand in for the true cause. So are those
        that move or delete a word: a few loose translations are enough to suggest one.
        """
        least = 2 + sum(corpus_size >= size for size in (200, 10_000))
        times = (
            _FOR_STRUCTURE if restructures else is_refining * (_IN_CONTEXT if has_context else 1)
        )
        return self.min_count or max(least, round(sqrt(corpus_size) / _ROOTS_A_PAIR * times))
