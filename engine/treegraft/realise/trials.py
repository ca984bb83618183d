"""Which guesses to make: those that look as promising as trials of which most were right."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Final, Self

from treegraft.realise.counts import MANY
from treegraft.realise.logistic import Cues, Proposition, Weights, total, weigh

ALIKE: Final = 0.6
"""Two words with this much in common are recognisably one, or of one stem."""
_PARTS: Final = 5
"""With fewer, the weights that judge each part would be much weaker than those of the whole."""


@dataclass(slots=True)
class Trust:
    """A logistic model of whether a guess is right. Without weights it trusts none."""

    weights: Weights = field(default_factory=dict)
    least_odds: float = 0.0
    """Of the trials with these log odds or more, most were right."""

    @classmethod
    def learn(cls, trials: Sequence[tuple[Cues, bool]]) -> Self:
        """From the cues of each guess, and whether it was right."""
        # Each part is judged by the weights of the others, or rare cues would vouch for themselves.
        judged: list[tuple[float, bool]] = []
        for part in range(_PARTS):
            weights = _weights([each for at, each in enumerate(trials) if at % _PARTS != part])
            judged += [(total(weights, cues), held) for cues, held in trials[part::_PARTS]]
        right, least = 0, None
        for number, (odds, held) in enumerate(sorted(judged, key=lambda each: -each[0]), 1):
            right += held
            if held and 2 * right > max(number, MANY):
                least = odds
        return cls() if least is None else cls(_weights(trials), min(least, 0.0))

    def accepts(self, cues: Cues) -> bool:
        return bool(self.weights) and total(self.weights, cues) >= self.least_odds


def steps(name: str, value: int) -> list[str]:
    """A measure as a cue for each step that it passes, so that near values share their weights."""
    return [f"{name} over {step}" for step in range(min(value, MANY))]


def resemblance(one: str, other: str) -> float:
    """The share of their letters that two words have in common, in order."""
    from rapidfuzz.distance import Indel

    return Indel.normalized_similarity(one, other)


def _weights(trials: Sequence[tuple[Cues, bool]]) -> Weights:
    claims = ((Proposition(cues), held) for cues, held in trials)
    return weigh(Counter(claim if held else claim.negated() for claim, held in claims))
