"""Keeping the editor's diagnostics up to date. Edits that come in a burst are checked once."""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Final

from treegraft_server.convert import Converter, Json
from treegraft_server.documents import Document
from treegraft_server.rule_sets import RuleSet
from treegraft_server.scheduler import Scheduler, Urgency
from treegraft_server.workspace import View, Workspace

_log = logging.getLogger(__name__)
_SLOW_TO_PARSE: Final = 100_000
"""Characters. A file's own errors do not wait for so long a neighbour to be parsed."""


class Publisher:
    def __init__(
        self,
        workspace: Workspace,
        scheduler: Scheduler,
        converter: Converter,
        send: Callable[[str, int | None, list[Json]], None],
    ):
        self._workspace, self._scheduler, self._to, self._send = (
            workspace,
            scheduler,
            converter,
            send,
        )
        self._seen: dict[str, RuleSet] = {}
        self._sent: dict[str, tuple[Document, list[Json]]] = {}
        self._jobs: dict[str, asyncio.Future[list[Json]]] = {}
        self._due: dict[str, Urgency] = {}

    @property
    def is_busy(self) -> bool:
        return bool(self._jobs)

    def refresh(self, project: Path | None = None) -> None:
        """Check the files whose rule set has changed, and all those of this project."""
        views = self._workspace.views()
        for uri in self._seen.keys() - {view.document.uri for view in views}:
            del self._seen[uri]
            self._sent.pop(uri, None)
            self._send(uri, None, [])
        for view in views:
            uri = view.document.uri
            edited = self._seen.get(uri) is not view.rule_set
            self._seen[uri] = view.rule_set
            if edited and view is views[0] and view.document.holds_rules:
                self._due[uri] = Urgency.TYPING
            elif edited or (view.session and view.session.folder == project):
                self._due.setdefault(uri, Urgency.SOON)
            self._start(uri)
        # Only now, so that the corpus finds the jobs above in its way, and lets them go first.
        self._workspace.consult()

    def _start(self, uri: str) -> None:
        if uri in self._jobs or (urgency := self._due.pop(uri, None)) is None:
            return
        if view := self._workspace.view(uri):
            documents = view.rule_set.documents
            slow = [d for d in documents if not d.is_parsed and len(d.text) > _SLOW_TO_PARSE]
            alone = uri not in self._sent and any(each is not view.document for each in slow)
            if alone:
                self._due[uri] = Urgency.SOON
            job = self._scheduler.submit(urgency, partial(self._gather, view, alone))
            self._jobs[uri] = asyncio.wrap_future(job)
            self._jobs[uri].add_done_callback(partial(self._finish, view.document))

    def _gather(self, view: View, alone: bool) -> list[Json]:
        found = view.document.rules.diagnostics if alone else view.diagnostics()
        return self._to.diagnostics(view, sorted(found, key=lambda each: each.span[:2]))

    def _finish(self, document: Document, job: asyncio.Future[list[Json]]) -> None:
        uri = document.uri
        del self._jobs[uri]
        if job.cancelled():
            return
        if error := job.exception():
            _log.error("%s could not be checked", uri, exc_info=error)
        elif self._workspace.documents.get(uri) is document:
            result = document, job.result()
            if self._sent.get(uri) != result:
                self._sent[uri] = result
                self._send(uri, document.version, result[1])
        self._start(uri)
