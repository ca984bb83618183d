"""Running one function over shards: in this process, on the local cores or on a Dask cluster.

A piece of work is a pure function of what all shards have in common, and of one shard. So it does
not matter where it runs, or how often: a shard that a worker loses is simply done here.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from itertools import pairwise
from typing import Final, TypeVar

from treegraft.errors import InputError
from treegraft.events import Watch

C = TypeVar("C")
S = TypeVar("S")
R = TypeVar("R")

_SHARDS_A_JOB: Final = 4


class Workers:
    """No workers: each shard is done in this process, when its result is asked for."""

    jobs = 1
    least = 0
    """The fewest sentences that are worth sharing out."""
    keep_what_is_common = True
    """Whether it costs little to give `over` the same large `common` again and again."""

    def over(
        self, work: Callable[[C, S], R], common: C, shards: Sequence[S]
    ) -> AbstractContextManager[Iterator[R]]:
        """Start on the shards, and give their results in order. Leaving the block stops the work.

        `work` must be a module's own function, so that another process can find it by name.
        A `common` that is given again must not have changed.
        """
        return _here(work, common, shards)

    def suited_to(self, sentences: int) -> Workers:
        return self if sentences >= self.least else ALONE

    def shards(self, size: int, longest: int | None = None) -> list[range]:
        """The numbers below `size`, in a few runs for each job, or more if they must be short."""
        parts = max(1, min(size, _SHARDS_A_JOB * self.jobs), -(-size // (longest or size or 1)))
        return [range(*ends) for ends in pairwise(size * n // parts for n in range(parts + 1))]

    def close(self) -> None:
        """Let go of a cluster."""


ALONE: Final = Workers()


@contextmanager
def _here(work: Callable[[C, S], R], common: C, shards: Sequence[S]) -> Iterator[Iterator[R]]:
    yield (work(common, shard) for shard in shards)


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def hired(
    jobs: int | None = None, scheduler: str | None = None, watch: Watch = None
) -> Iterator[Workers]:
    """The workers for `--jobs` and `--scheduler`. With neither, the cores, for large work only."""
    if jobs is not None and jobs < 1:
        raise InputError(f"--jobs must be at least 1, not {jobs}")
    if jobs is not None and scheduler is not None:
        raise InputError("give --jobs or --scheduler, not both: a cluster has its own workers")
    workers = ALONE
    if scheduler is not None:
        from treegraft.workers.cluster import Cluster

        workers = Cluster(scheduler, watch)
    elif (jobs or cores()) > 1:
        from treegraft.workers.local import WORTH_WORKERS, Processes

        workers = Processes(jobs or cores(), 0 if jobs else WORTH_WORKERS, watch)
    try:
        yield workers
    finally:
        workers.close()
