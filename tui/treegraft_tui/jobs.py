"""Slow work, off the UI thread."""

import asyncio
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import Future
from contextvars import ContextVar, copy_context
from dataclasses import dataclass
from threading import Thread
from typing import Any

from textual.app import App

from treegraft import InputError
from treegraft.events import Event, Notice, Progress
from treegraft_tui.text import safe


class _CancelledError(Exception):
    pass


@dataclass(eq=False)
class _Job:
    name: str
    status: str
    cancelled: bool = False


_JOB: ContextVar[_Job] = ContextVar("job")
_MUST_END = "edit", "induction"
"""One is writing a file, and the other has a process to stop."""
_CANCELLABLE = "what if", "folds", "induction"


async def _in_thread[Result](work: Callable[[], Result], must_end: bool) -> Result:
    """Unlike `asyncio.to_thread`, this does not keep the user waiting for a job at exit."""
    outcome: Future[Result] = Future()
    context = copy_context()

    def run() -> None:
        if outcome.set_running_or_notify_cancel():
            try:
                outcome.set_result(context.run(work))
            except Exception as error:
                outcome.set_exception(error)

    Thread(target=run, daemon=not must_end).start()
    return await asyncio.wrap_future(outcome)


class Jobs:
    """Runs work in threads. Jobs of one name run one at a time; a new one cancels the earlier."""

    def __init__(self, app: App[Any]):
        self._app = app
        self._jobs: list[_Job] = []
        self._turns: dict[str, asyncio.Lock] = defaultdict(asyncio.Lock)

    def start[Result](
        self,
        name: str,
        work: Callable[[], Result],
        then: Callable[[Result], object],
        *,
        failed: Callable[[InputError], object] | None = None,
        status: str = "",
        queue: bool = False,
    ) -> None:
        """`work` runs in a thread; `then` and `failed` on the UI's. `queue` cancels nothing."""
        if not queue:
            self.cancel(name)
        job = _Job(name, status)
        self._jobs.append(job)

        async def run() -> None:
            _JOB.set(job)
            try:
                async with self._turns[name]:
                    self.check()
                    result = await _in_thread(work, name in _MUST_END)
                    self.check()
                    then(result)
            except _CancelledError:
                pass
            except InputError as error:
                if not job.cancelled:
                    (failed or self.complain)(error)
            finally:
                job.cancelled = True
                self._jobs.remove(job)

        self._app.run_worker(run(), name=name)

    def complain(self, error: InputError) -> None:
        self._app.notify(safe(str(error)), severity="error", timeout=10, markup=False)

    def cancel(self, name: str | None = None) -> None:
        for job in self._jobs:
            job.cancelled |= name in (None, job.name)

    def is_running(self, name: str | None = None) -> bool:
        return any(name in (None, job.name) and not job.cancelled for job in self._jobs)

    def status(self) -> str:
        shown = [job for job in self._jobs if job.status and not job.cancelled]
        if not shown:
            return ""
        job = max(reversed(shown), key=lambda job: job.name in _CANCELLABLE)
        return f"{job.status} · Esc cancels" if job.name in _CANCELLABLE else job.status

    def cancellable(self) -> str | None:
        """The job that the user may cancel now."""
        return next(filter(self.is_running, _CANCELLABLE), None)

    def check(self) -> None:
        """End the calling job here if it has been cancelled."""
        if (job := _JOB.get(None)) and job.cancelled:
            raise _CancelledError

    def watch(self, event: Event) -> None:
        """The watcher to give the engine, from any job."""
        self.check()
        if isinstance(event, Progress) and (job := _JOB.get(None)):
            share = f" {100 * event.done // event.total}%" if event.total > 1 else "…"
            job.status = event.stage + share
        elif isinstance(event, Notice):
            self._app.notify(safe(event.message), severity="warning", timeout=10, markup=False)
