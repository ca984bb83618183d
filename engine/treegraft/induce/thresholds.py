"""The settings of induction."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Thresholds:
    min_count: int = 2
    """The pairs that must bear a candidate out before it is tried."""
    min_confidence: float = 0.3
    """The share of its matches that must bear it out."""
    min_gain: int = 2
    """The errors that it must mend to be accepted. The paper's is 1."""
