"""Logistic regression over cues, which are short readable strings.

A cue about a word, one about its class and one about its relation add up. The penalty on weights
keeps those of rare cues small, so the general ones decide where the specific are unseen or rare:
that is the realiser's back-off.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, count, repeat
from typing import TYPE_CHECKING, Final, NamedTuple

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from scipy.sparse import csr_array

type Cues = tuple[str, ...]
type Weights = dict[str, float]

_STEPS: Final = 40
"""The weights have settled to their two stored decimals by then, or nearly."""
_RATE: Final = 0.3
"""With the momentum, as fast as the descent goes without overshooting."""
_MOMENTUM: Final = 0.7
"""The share of each step that is carried into the next."""
_PENALTY: Final = 1.0
"""A normal prior on each weight, with a variance of 1."""
_LEAST_WEIGHT: Final = 0.03
"""Smaller weights decide nothing, and would swell the cache."""


class Proposition(NamedTuple):
    """Something that may be so, such as that one word comes before another."""

    pro: Cues
    contra: Cues = ()
    prior: float = 0.0
    """Its log odds before anything is learned."""

    def negated(self) -> Proposition:
        return Proposition(self.contra, self.pro, -self.prior)

    def log_odds(self, weights: Weights) -> float:
        return self.prior + total(weights, self.pro) - total(weights, self.contra)


def total(weights: Weights, cues: Iterable[str]) -> float:
    return sum(map(weights.get, cues, repeat(0.0)))


def weigh(truths: Counter[Proposition]) -> Weights:
    """The weights under which these propositions are likeliest."""
    if not truths:
        return {}
    import numpy as np

    cues, matrix = _matrix([proposition.pro + proposition.contra for proposition in truths])
    lengths = [
        len(side) for proposition in truths for side in (proposition.pro, proposition.contra)
    ]
    matrix.data *= np.repeat(np.tile(np.array([1, -1], np.float32), len(truths)), lengths)
    priors = np.array([[proposition.prior] for proposition in truths], np.float32)
    weights = _descend(matrix, np.ones_like(priors), list(truths.values()), priors)
    return {cue: weight for cue, weight in zip(cues, weights[:, 0].tolist(), strict=True) if weight}


def weigh_outcomes(cases: Counter[tuple[Cues, Cues]]) -> dict[str, Weights]:
    """For cases of cues and the outcomes that came with them, each cue's weight on each outcome."""
    import numpy as np

    cues, matrix = _matrix([cues for cues, _ in cases])
    outcomes, happened = _matrix([outcomes for _, outcomes in cases])
    truth = happened.toarray()
    weights = _descend(matrix, truth, list(cases.values()), np.zeros_like(truth))
    table: dict[str, Weights] = {}
    rows, columns = np.nonzero(weights)
    for row, column, weight in zip(
        rows.tolist(), columns.tolist(), weights[rows, columns].tolist(), strict=True
    ):
        table.setdefault(cues[row], {})[outcomes[column]] = weight
    return table


def _matrix(rows: Sequence[Cues]) -> tuple[list[str], csr_array[np.float32]]:
    import numpy as np
    from scipy.sparse import csr_array

    columns: dict[str, int] = defaultdict(count().__next__)
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    indexes = np.fromiter(map(columns.__getitem__, chain.from_iterable(rows)), np.int32, starts[-1])
    ones = np.ones(len(indexes), np.float32)
    return list(columns), csr_array((ones, indexes, starts), shape=(len(rows), len(columns)))


def _descend(
    matrix: csr_array[np.float32],
    truth: NDArray[np.float32],
    counts: list[int],
    priors: NDArray[np.float32],
) -> NDArray[np.float64]:
    """AdaGrad with momentum. SciPy's L-BFGS is no more accurate here, and several times slower."""
    import numpy as np

    times = np.array(counts, np.float32)[:, None]
    weights = np.zeros((matrix.shape[1], truth.shape[1]), np.float32)
    velocity, squares = np.zeros_like(weights), np.ones_like(weights)
    transposed = matrix.T
    for _ in range(_STEPS):
        belief = 0.5 + 0.5 * np.tanh(0.5 * (matrix @ weights + priors))
        slope = transposed @ (times * (truth - belief)) - _PENALTY * weights
        squares += slope * slope
        velocity = _MOMENTUM * velocity + _RATE * slope / np.sqrt(squares)
        weights += velocity
    return np.where(abs(weights) < _LEAST_WEIGHT, 0.0, weights.astype(np.float64).round(2))
