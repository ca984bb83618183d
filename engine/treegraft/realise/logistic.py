"""Logistic regression over cues, which are short readable strings.

A cue about a word, one about its class and one about its relation add up. The penalty on weights
keeps those of rare cues small, so the general ones decide where the specific are unseen or rare:
that is the realiser's back-off.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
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
_RATE_OF_CHOICES: Final = 0.1
"""Slower, since several traits of an option move its odds at once."""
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


class Choice(NamedTuple):
    """One of several things was to be taken, such as a form of a word."""

    cues: Cues
    options: tuple[Cues, ...]
    """The traits of each."""
    are_right: tuple[bool, ...]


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
    weights = _regress(matrix, np.ones_like(priors), list(truths.values()), priors)
    return {cue: weight for cue, weight in zip(cues, weights[:, 0].tolist(), strict=True) if weight}


def weigh_outcomes(cases: Counter[tuple[Cues, Cues]]) -> dict[str, Weights]:
    """For cases of cues and the outcomes that came with them, each cue's weight on each outcome."""
    import numpy as np

    cues, matrix = _matrix([cues for cues, _ in cases])
    outcomes, happened = _matrix([outcomes for _, outcomes in cases])
    truth = happened.toarray()
    weights = _regress(matrix, truth, list(cases.values()), np.zeros_like(truth))
    table: dict[str, Weights] = {}
    rows, columns = np.nonzero(weights)
    for row, column, weight in zip(
        rows.tolist(), columns.tolist(), weights[rows, columns].tolist(), strict=True
    ):
        table.setdefault(cues[row], {})[outcomes[column]] = weight
    return table


def weigh_choices(choices: Counter[Choice]) -> dict[str, Weights]:
    """By trait, the weights of the cues under which the right options are likeliest."""
    if not choices:
        return {}
    import numpy as np
    from scipy.sparse import csr_array

    from treegraft.arrays import grouped

    cues, has_cue = _matrix([choice.cues for choice in choices])
    # A trait that all the options share decides nothing.
    telling = {options: _telling(options) for options in {choice.options for choice in choices}}
    traits, has_trait = _matrix([each for choice in choices for each in telling[choice.options]])
    sizes = np.array([len(choice.options) for choice in choices])
    starts, choice_of = sizes.cumsum() - sizes, np.arange(len(sizes)).repeat(sizes)

    # Each trait's worth in a choice is summed once, for all the options that have it.
    owners = choice_of.repeat(np.diff(has_trait.indptr))
    worth_of = grouped([owners, has_trait.indices], len(owners))
    owner, trait = np.zeros((2, worth_of.max(initial=-1) + 1), dtype=np.int32)
    owner[worth_of], trait[worth_of] = owners, has_trait.indices
    has_worth = csr_array(
        (has_trait.data, worth_of, has_trait.indptr), (len(choice_of), len(owner))
    )
    met = has_cue[owner]
    keys = trait.repeat(np.diff(met.indptr)), met.indices
    weight_of = grouped(keys, met.nnz).astype(np.int32)
    named = np.zeros((2, weight_of.max(initial=-1) + 1), dtype=np.int32)
    named[:, weight_of] = keys
    has_weight = csr_array((met.data, weight_of, met.indptr), (len(owner), named.shape[1]))

    is_right = np.fromiter(chain.from_iterable(choice.are_right for choice in choices), bool)
    times = np.array([*choices.values()], np.float32).take(choice_of)

    def shares(odds: NDArray[np.float32]) -> NDArray[np.float32]:
        odds = np.exp(odds - np.maximum.reduceat(odds, starts).take(choice_of))
        found: NDArray[np.float32] = odds / np.add.reduceat(odds, starts).take(choice_of)
        return found

    def slope(weights: NDArray[np.float32]) -> NDArray[np.float32]:
        odds = has_worth @ (has_weight @ weights)
        wanted = shares(np.where(is_right, odds, -np.inf)) - shares(odds)
        found: NDArray[np.float32] = has_weight.T @ (has_worth.T @ (times * wanted))
        return found

    weights = _descend(slope, (named.shape[1],), _RATE_OF_CHOICES)
    kept = weights.nonzero()[0]
    table: dict[str, Weights] = {}
    for row, column, weight in zip(*named[:, kept].tolist(), weights[kept].tolist(), strict=True):
        table.setdefault(traits[row], {})[cues[column]] = weight
    return table


def _telling(options: tuple[Cues, ...]) -> list[Cues]:
    shared = set(options[0]).intersection(*options)
    return [tuple([trait for trait in each if trait not in shared]) for each in options]


def _matrix(rows: Sequence[Cues]) -> tuple[list[str], csr_array[np.float32]]:
    import numpy as np
    from scipy.sparse import csr_array

    columns: dict[str, int] = defaultdict(count().__next__)
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    indexes = np.fromiter(map(columns.__getitem__, chain.from_iterable(rows)), np.int32, starts[-1])
    ones = np.ones(len(indexes), np.float32)
    return list(columns), csr_array((ones, indexes, starts), shape=(len(rows), len(columns)))


def _regress(
    matrix: csr_array[np.float32],
    truth: NDArray[np.float32],
    counts: list[int],
    priors: NDArray[np.float32],
) -> NDArray[np.float64]:
    import numpy as np

    times, transposed = np.array(counts, np.float32)[:, None], matrix.T

    def slope(weights: NDArray[np.float32]) -> NDArray[np.float32]:
        belief = 0.5 + 0.5 * np.tanh(0.5 * (matrix @ weights + priors))
        found: NDArray[np.float32] = transposed @ (times * (truth - belief))
        return found

    return _descend(slope, (matrix.shape[1], truth.shape[1]), _RATE)


def _descend(
    slope_at: Callable[[NDArray[np.float32]], NDArray[np.float32]],
    shape: tuple[int, ...],
    rate: float,
) -> NDArray[np.float64]:
    """AdaGrad with momentum. SciPy's L-BFGS is no more accurate here, and several times slower."""
    import numpy as np

    weights = np.zeros(shape, np.float32)
    velocity, squares = np.zeros_like(weights), np.ones_like(weights)
    for _ in range(_STEPS):
        slope = slope_at(weights) - _PENALTY * weights
        squares += slope * slope
        velocity = _MOMENTUM * velocity + rate * slope / np.sqrt(squares)
        weights += velocity
    return np.where(abs(weights) < _LEAST_WEIGHT, 0.0, weights.astype(np.float64).round(2))
