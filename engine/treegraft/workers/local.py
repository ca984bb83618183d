"""Workers on this machine's cores.

The shards are dealt out beforehand, and each process answers through a pipe of its own. The pools
of the standard library share one pipe, and hang for ever if a process is killed while it writes.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from copy import copy
from functools import partial
from multiprocessing.connection import Connection, wait
from typing import Any, Final

from treegraft.events import Notice, Watch
from treegraft.workers.base import ALONE, Workers
from treegraft.workers.memory import give_back_free_memory
from treegraft.workers.pickling import packed, unpacked

START: Final = "fork" if sys.platform == "linux" else "spawn"
"""A forked process has the corpus already. Only on Linux is it safe to fork."""
WORTH_WORKERS: Final = 500 if START == "fork" else 20_000
"""With fewer sentences than this, workers cost more than they save."""
MOST_JOBS: Final = 61 if sys.platform == "win32" else sys.maxsize
"""Windows can wait on no more pipes at once."""
_NICENESS: Final = 10
"""A process then has a tenth of another's share, so it still gets on where the machine is busy."""
_FAILED: Final = b""


class Threads(Workers):
    """A thread for each job. Nothing is copied, but only numpy's work runs side by side."""

    def __init__(self, jobs: int):
        self.jobs = jobs

    @contextmanager
    def over[C, S, R](
        self, work: Callable[[C, S], R], common: C, shards: Sequence[S]
    ) -> Iterator[Iterator[R]]:
        from concurrent.futures import ThreadPoolExecutor

        pool = ThreadPoolExecutor(self.jobs)
        try:
            yield pool.map(partial(work, common), shards)
        finally:
            pool.shutdown(cancel_futures=True)


class Processes(Workers):
    """A process for each job, started anew for each piece of work."""

    def __init__(self, jobs: int, least: int = 0, watch: Watch = None, start: str = START):
        self.jobs = min(jobs, MOST_JOBS)
        self.least = least
        self._watch = watch
        self._start = start
        self._niceness = 0

    def for_arrays(self) -> Workers:
        return Threads(self.jobs)

    def in_background(self) -> Workers:
        yielding = copy(self)
        yielding._niceness = _NICENESS
        return yielding

    def single(self) -> Workers:
        one = copy(self)
        one.jobs = 1
        return one

    def sharing_memory(self) -> Workers:
        return self if self._start == "fork" else ALONE

    @contextmanager
    def over[C, S, R](
        self, work: Callable[[C, S], R], common: C, shards: Sequence[S]
    ) -> Iterator[Iterator[R]]:
        context: Any = multiprocessing.get_context(self._start)
        is_packed, jobs = self._start != "fork", min(self.jobs, len(shards))
        given = packed(common) if is_packed else common
        if not is_packed:
            give_back_free_memory()  # Else each worker would copy it to use it.
        pending: dict[Connection, list[int]] = {}
        with ExitStack() as stopping:
            # With no room for another process, its shards are done here.
            with suppress(OSError):
                for job in range(jobs):
                    ours, theirs = context.Pipe(duplex=False)
                    stopping.enter_context(ours)
                    arguments = theirs, work, given, is_packed, shards[job::jobs], self._niceness
                    process = context.Process(target=_serve, args=arguments, daemon=True)
                    with theirs:
                        process.start()
                    stopping.callback(process.join)
                    stopping.callback(process.kill)
                    pending[ours] = list(range(job, len(shards), jobs))
            yield (
                unpacked(pickled) if pickled else work(common, shard)
                for shard, pickled in zip(shards, self._gathered(pending, len(shards)), strict=True)
            )

    def _gathered(self, pending: dict[Connection, list[int]], size: int) -> Iterator[bytes]:
        arrived: dict[int, bytes] = {}
        for number in range(size):
            while any(numbers[0] == number for numbers in pending.values()):
                ready = wait(list(pending))
                for pipe in [each for each in pending if each in ready]:
                    try:
                        pickled = pipe.recv_bytes()
                        arrived[pending[pipe].pop(0)] = pickled
                    except EOFError, OSError:
                        pending[pipe].clear()
                        if self._watch:
                            self._watch(Notice("a worker was lost: its work is done here instead"))
                    if not pending[pipe]:
                        del pending[pipe]
            yield arrived.pop(number, _FAILED)


def _serve(
    pipe: Connection,
    work: Callable[[Any, Any], Any],
    common: Any,
    is_packed: bool,
    shards: Sequence[Any],
    niceness: int,
) -> None:
    if sys.platform != "win32":
        with suppress(OSError):
            os.nice(niceness)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent hears it too, and stops us.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    # A collection would write to every inherited object, and so copy its page.
    gc.freeze()
    gc.set_threshold(200_000, 50, 100)
    common = unpacked(common) if is_packed else common
    with suppress(OSError):
        for shard in shards:
            try:
                pickled = packed(work(common, shard))
            except Exception:  # The parent does this shard again, and raises in earnest.
                pickled = _FAILED
            pipe.send_bytes(pickled)
    # What the parent had in its buffers is not ours to flush.
    os._exit(0)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
