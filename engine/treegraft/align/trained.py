"""What every aligner offers."""

from typing import NamedTuple, Protocol

from treegraft.trees import Links


class Cost(NamedTuple):
    """One reason against a link or, if negative, for it."""

    name: str
    value: float


type Costs = dict[int, list[Cost]]
"""The costs of each link of a pair, by the index of its source node."""


class TrainedAligner(Protocol):
    """An aligner that has read its corpus. A pair is known by its number there."""

    def align(self, number: int) -> Links: ...

    def costs(self, number: int, links: Links) -> Costs:
        """What these links cost, whoever chose them."""
