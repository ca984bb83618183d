"""Priorities for jobs. Python runs one thread at a time, so a long job waits for urgent ones."""

from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from enum import IntEnum
from threading import Condition
from time import monotonic
from typing import Final

_LONGEST_WAIT: Final = 1.0
"""Seconds. A job that has waited this long takes a step, so that none is starved."""
_BRIEF_PAUSE: Final = 0.004
"""Seconds. Time enough to read a message or to send one, if no other thread runs."""


class Urgency(IntEnum):
    """A job's priority. The lowest number runs first."""

    TYPING = 0
    """The user is waiting: diagnostics of an edit, a hover, a completion."""
    SOON = 1
    """The figures of a rule that the user has edited or pointed at."""
    DISPLAY = 2
    """What an editor asks of the whole file after each edit: folds, symbols, colours."""
    CORPUS = 3
    IDLE = 4
    """The verdicts that are left when all the findings are there."""


class Superseded(Exception):
    """Raised inside a job whose result nobody wants any more."""


class Scheduler:
    """Runs jobs in threads, and has the less urgent wait for the more urgent."""

    def __init__(self) -> None:
        self._running = Counter[Urgency]()
        self._changed = Condition()
        self._paused_until = 0.0
        # A pool for each, so that slow jobs cannot take every thread from the urgent ones.
        sizes = {Urgency.TYPING: 16, Urgency.SOON: 4, Urgency.DISPLAY: 1, Urgency.IDLE: 4}
        self._pools = {
            urgency: ThreadPoolExecutor(size, f"treegraft-{urgency.name.lower()}")
            for urgency, size in sizes.items()
        }

    def submit[Result](self, urgency: Urgency, job: Callable[[], Result]) -> Future[Result]:
        """Less urgent jobs wait from now until this one ends or is cancelled."""

        def run() -> Result:
            self.yield_to_urgent(urgency)
            return job()

        def ended(_: object) -> None:
            if urgency is Urgency.TYPING:
                self.pause_briefly()
            self._count(urgency, -1)

        self._count(urgency, 1)
        future = self._pools[urgency].submit(run)
        future.add_done_callback(ended)
        return future

    def yield_to_urgent(self, urgency: Urgency, unless: Callable[[], bool] = lambda: False) -> None:
        """Wait while anything more urgent runs. A long job calls this every few milliseconds."""

        def is_free() -> bool:
            return unless() or not any(n for other, n in self._running.items() if other < urgency)

        due = monotonic() + _LONGEST_WAIT
        with self._changed:
            while self._changed.wait_for(is_free, due - monotonic()):
                left = min(self._paused_until, due) - monotonic()
                if urgency is Urgency.TYPING or left <= 0:
                    break
                self._changed.wait(left)

    def pause_briefly(self) -> None:
        """A message is on its way in or out. It passes between threads a dozen times, and would
        wait for a busy one at each, so all but the TYPING jobs wait for a moment."""
        self._paused_until = monotonic() + _BRIEF_PAUSE

    def resume(self) -> None:
        """An answer has gone out, so the brief pause is over."""
        self._paused_until = 0.0
        self.wake()

    def wake(self) -> None:
        """Have those that wait ask their `unless` again."""
        self._count(Urgency.TYPING, 0)

    @contextmanager
    def running(self, urgency: Urgency) -> Iterator[None]:
        """For a stretch of work in a thread that is not ours."""
        self._count(urgency, 1)
        try:
            yield
        finally:
            self._count(urgency, -1)

    @contextmanager
    def waiting(self) -> Iterator[None]:
        """Inside this, a TYPING job holds nobody up: it is waiting for one of the others."""
        self._count(Urgency.TYPING, -1)
        try:
            yield
        finally:
            self._count(Urgency.TYPING, 1)

    def close(self) -> None:
        for pool in self._pools.values():
            pool.shutdown(wait=False, cancel_futures=True)

    def _count(self, urgency: Urgency, change: int) -> None:
        with self._changed:
            self._running[urgency] += change
            self._changed.notify_all()
