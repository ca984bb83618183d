"""The interface of all workers, and the case of having none."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from itertools import pairwise
from typing import Final

_SHARDS_A_JOB: Final = 4


class Workers:
    """No workers: each shard is done in this process, when its result is asked for."""

    jobs = 1
    least = 0
    """The fewest sentences that are worth sharing out."""

    def over[C, S, R](
        self, work: Callable[[C, S], R], common: C, shards: Sequence[S]
    ) -> AbstractContextManager[Iterator[R]]:
        """Start on the shards, and give their results in order. Leaving the block stops the work.

        `work` must be a module's own function, so that another process can find it by name.
        A `common` that is given again must not have changed.
        """
        return _here(work, common, shards)

    def suited_to(self, sentences: int) -> Workers:
        return self if sentences >= self.least else ALONE

    def for_arrays(self) -> Workers:
        """The workers for many short pieces of work that are all numpy's."""
        return self

    def in_background(self) -> Workers:
        """The workers for what is not needed soon. Other work has the cores first."""
        return self

    def single(self) -> Workers:
        """One of the workers, for shards of which each builds on the one before."""
        return ALONE

    def sharing_memory(self) -> Workers:
        """The workers for a short piece of work on a whole corpus: none, if it must be sent."""
        return ALONE

    def shards(self, size: int, longest: int | None = None) -> list[range]:
        """The numbers below `size`, in a few runs for each job, or more if they must be short."""
        parts = max(1, min(size, _SHARDS_A_JOB * self.jobs), -(-size // (longest or size or 1)))
        return [range(*ends) for ends in pairwise(size * n // parts for n in range(parts + 1))]

    def close(self) -> None:
        """Let go of a cluster."""


ALONE: Final = Workers()


@contextmanager
def _here[C, S, R](
    work: Callable[[C, S], R], common: C, shards: Sequence[S]
) -> Iterator[Iterator[R]]:
    yield (work(common, shard) for shard in shards)
