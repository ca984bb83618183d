"""A project's background work, as a progress bar in the editor."""

from concurrent.futures import Future
from functools import partial
from itertools import count
from time import monotonic
from typing import Any, Final

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from treegraft.events import Progress

_TOKENS: Final = count(1)
_QUIET: Final = 1.0
"""Seconds. The work after an edit shows no bar unless it takes longer."""
_STEP: Final = 0.2


class Bar:
    """A progress bar, from a job's first event to its end. Use it on the event loop alone."""

    def __init__(self, server: LanguageServer, title: str):
        self._server, self._title = server, title
        self._token = f"treegraft-{next(_TOKENS)}"
        self._started = self._reported = monotonic()
        self._latest = Progress("", 0, 0)
        self._asked = self._shown = self._ended = False

    def update(self, progress: Progress, at_once: bool) -> None:
        self._latest, now = progress, monotonic()
        if not self._asked and (at_once or now - self._started > _QUIET):
            self._asked = True
            params = lsp.WorkDoneProgressCreateParams(self._token)
            asked = self._server.window_work_done_progress_create(params)
            asked.add_done_callback(partial(self._begin, self._state()))
        elif self._shown and now - self._reported > _STEP:
            self._reported = now
            self._send(lsp.WorkDoneProgressReport(**self._state()))

    def end(self) -> None:
        self._ended = True
        if self._shown:
            self._send(lsp.WorkDoneProgressEnd())

    def _begin(self, first: dict[str, Any], answer: Future[None]) -> None:
        """The work may have moved on by the time the editor answers."""
        if answer.cancelled() or answer.exception():
            return
        self._shown = True
        self._send(lsp.WorkDoneProgressBegin(self._title, **first))
        if self._ended:
            self.end()
        elif self._state() != first:
            self._send(lsp.WorkDoneProgressReport(**self._state()))

    def _state(self) -> dict[str, Any]:
        latest = self._latest
        share = min(100, 100 * latest.done // latest.total) if latest.total else 0
        return {"message": latest.stage, "percentage": share}

    def _send(self, value: object) -> None:
        self._server.progress(lsp.ProgressParams(self._token, value))
