"""Which of two decisions wins, as one integer that fits in 64 bits.

Hand-written beats induced; then covering beats refining; then the greater probability, the more
specific rule, the earlier rule.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Final

if TYPE_CHECKING:
    from numpy.typing import NDArray


ORDER_BITS: Final = 27
ORDER_MASK: Final = (1 << ORDER_BITS) - 1
_SPECIFICITY_MASK: Final = (1 << 9) - 1
_PROBABILITY_MASK: Final = (1 << 24) - 1
_CERTAINTY: Final = 10_000_000

NOTHING: Final = -1
"""Weaker than any rule."""
COVERING: Final = 1 << 60
"""No induced refining rule is as strong."""


def strength(
    hand_written: bool, covering: bool, probability: float, specificity: int, order: int
) -> int:
    return (
        hand_written << 61
        | covering << 60
        | round(probability * _CERTAINTY) << 36
        | min(specificity, _SPECIFICITY_MASK) << ORDER_BITS
        | ORDER_MASK - order
    )


def is_hand_written(strength: int) -> bool:
    return strength >> 61 == 1


def probability_of(strength: int) -> float:
    """Never quite zero, so that it has a logarithm."""
    return (strength >> 36 & _PROBABILITY_MASK or 0.5) / _CERTAINTY


def specificity_of(strength: int) -> int:
    return strength >> ORDER_BITS & _SPECIFICITY_MASK


def order_of[N: (int, "NDArray[Any]")](strength: N) -> N:
    order: N = ORDER_MASK - (strength & ORDER_MASK)
    return order
