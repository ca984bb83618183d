"""The results of `shapes.py` in one run of the filter, for the next run to look up.

Each is filed under a 64-bit digest of the sentence, of every rule accepted in it, and of the
candidate. After a pin or a ban, only the sentences whose digest is new are translated again.
"""

from collections.abc import Buffer, Sequence
from hashlib import blake2b
from typing import Final, NamedTuple

import numpy as np

from treegraft.arrays import Numbers, ranges
from treegraft.induce.filter.feature_table import STRENGTHS, Layer
from treegraft.induce.filter.shapes import LAYER_BITS, NODE_BITS
from treegraft.induce.store import Arrays, opened
from treegraft.transfer.strength import ORDER_BITS, order_of

_HOLDS_STRENGTHS: Final = np.isin(list(Layer), STRENGTHS)


def digest_of(*parts: object) -> int:
    hashed = blake2b(repr(parts).encode(errors="backslashreplace"), digest_size=8).digest()
    return int.from_bytes(hashed, "little", signed=True)


def mixed(digests: Numbers) -> Numbers:
    """The last step of SplitMix64, after which digests can be added up without cancelling."""
    bits = digests.view(np.uint64)
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB
    return (bits ^ bits >> 31).view(np.int64)


class Answers(NamedTuple):
    """Revisions, as arrays."""

    digests: Numbers
    gains: Numbers
    sizes: Numbers
    """How many of the cells are each one's."""
    cells: Numbers
    """With the table's numbers of the nodes."""
    values: Numbers

    @classmethod
    def joined(cls, parts: Sequence[Answers]) -> Answers:
        nothing = [np.zeros(0, dtype=np.int64)] * len(cls._fields)
        return cls(*map(np.concatenate, zip(nothing, *parts, strict=True)))


class Memo:
    """An earlier run's results, and those of this run so far."""

    def __init__(self, earlier: bytes | None = None):
        self._written: list[Answers] = []
        self._orders: dict[int, int] = {}
        """By its digest, the order of each rule met so far."""
        self._digests = np.zeros(1, dtype=np.int64)
        self.values: Sequence[str | None] = ()
        """What the earlier table's codes stood for."""
        self._earlier = Answers.joined([])
        self._orders_then: dict[int, int] = {}
        if earlier:
            (self.values, orders), arrays = opened(earlier)
            self._earlier, self._orders_then = Answers(*arrays), dict(orders)
        self._by_digest = np.argsort(self._earlier.digests)
        self._sorted = self._earlier.digests[self._by_digest]
        self._starts = np.cumsum(self._earlier.sizes) - self._earlier.sizes
        self._shifts = np.zeros(max(self._orders_then.values(), default=0) + 1, dtype=np.int64)

    def meet(self, order: int, *description: object) -> None:
        """Note a rule. A pin or a ban shifts the orders, so it is known by what it says."""
        digest = digest_of(*description)
        while self._orders.setdefault(digest, order) != order:
            digest += 1  # It is written twice.
        if order >= len(self._digests):
            self._digests = np.pad(self._digests, (0, order + 1))
        self._digests[order] = digest
        if digest in self._orders_then:
            self._shifts[self._orders_then[digest]] = self._orders_then[digest] - order

    def digests_of(self, strengths: Numbers) -> Numbers:
        """For rules that have been met, at these strengths. Zero stands for no rule."""
        orders = order_of(np.abs(strengths)) * (strengths != 0)
        weights = (np.abs(strengths) >> ORDER_BITS) * np.sign(strengths)
        return mixed(self._digests.take(orders) * (strengths != 0) + weights)

    def recalled(self, digests: Numbers) -> tuple[Numbers, Answers]:
        """Which of the digests the earlier run had, and its answers."""
        if not len(self._sorted):
            return self._sorted, self._earlier
        at = self._sorted.searchsorted(digests)
        known = (self._sorted.take(at, mode="clip") == digests).nonzero()[0]
        earlier, at = self._earlier, self._by_digest[at[known]]
        rows = ranges(self._starts[at], earlier.sizes[at])
        cells, values = earlier.cells[rows], earlier.values[rows]
        ruled = _HOLDS_STRENGTHS.take(cells >> NODE_BITS & (1 << LAYER_BITS) - 1) & (values != 0)
        values[ruled] += self._shifts[order_of(values[ruled])]
        return known, Answers(digests[known], earlier.gains[at], earlier.sizes[at], cells, values)

    def write(self, answers: Answers) -> None:
        self._written.append(answers)

    def stored(self, values: Sequence[str | None]) -> list[Buffer]:
        """Each column is written piece by piece, as the whole may fill half a gigabyte."""
        arrays = Arrays()
        for column in zip(*self._written or [Answers.joined([])], strict=True):
            arrays.add_joined(column)
        return arrays.with_document([values, list(self._orders.items())])
