"""Cutting every pair of a corpus, with the workers' help."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from treegraft.events import Progress, Watch
from treegraft.methods.phrasal.pieces import Describer
from treegraft.trees import Links, Pair
from treegraft.workers import ALONE, Workers

type _Cut[Place, Pieces: Hashable] = Callable[
    [Pair, Links, Describer], Iterable[tuple[Place, Pieces]]
]


class Cutting(NamedTuple):
    """The pairs to cut, and how."""

    pairs: Sequence[Pair]
    links: Sequence[Links]
    describer: Describer
    workers: Workers = ALONE
    watch: Watch = None

    def by_pair[Place, Pieces: Hashable](
        self, cut: _Cut[Place, Pieces], stage: str
    ) -> Iterator[tuple[int, list[tuple[Place, Pieces]]]]:
        """Each pair's number, and what `cut` finds there: where, and which pieces."""
        shards = self.workers.shards(len(self.pairs), 256)
        with self.workers.over(_shard, (cut, *self[:3]), shards) as results:
            for shard, found in zip(shards, results, strict=True):
                yield from zip(shard, found, strict=True)
                if self.watch:
                    self.watch(Progress(stage, shard.stop, len(self.pairs)))


def _shard(
    common: tuple[_Cut[Any, Any], Sequence[Pair], Sequence[Links], Describer], numbers: range
) -> list[list[tuple[Any, Any]]]:
    """Equal pieces are made one object, so that they travel once."""
    cut, pairs, links, describer = common
    known: dict[Hashable, Hashable] = {}
    return [
        [
            (at, known.setdefault(pieces, pieces))
            for at, pieces in cut(pairs[n], links[n], describer)
        ]
        for n in numbers
    ]
