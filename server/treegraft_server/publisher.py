"""Keeping the editor's diagnostics up to date. Edits that come in a burst are checked once.

The protocol has a file's diagnostics sent whole, and a large file may have thousands of hints. So
while the user types in one, it gets its own errors and what was known near the edit, and the rest
follows at the first pause.
"""

import asyncio
import logging
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Final

from treegraft_grammar.document import Diagnostic
from treegraft_server.analysis import Accepted
from treegraft_server.convert import Converter
from treegraft_server.documents import Document
from treegraft_server.findings import Findings
from treegraft_server.rule_sets import RuleSet
from treegraft_server.scheduler import Scheduler, Superseded, Urgency
from treegraft_server.wire import EncodedJson, write
from treegraft_server.workspace import View, Workspace

_log = logging.getLogger(__name__)
_NEAREST: Final = 60


def _line(diagnostic: Diagnostic) -> int:
    return diagnostic.span.line


@dataclass(slots=True)
class _File:
    rule_set: RuleSet | None = None
    outdated: bool = False
    sent: tuple[Document, EncodedJson] | None = None
    known: Findings | None = None
    """From the last full check, by line, without what each rule shows on its own."""
    task: asyncio.Task[None] | None = None


class Publisher:
    """Sends each file's diagnostics to the editor when they change."""

    def __init__(
        self,
        workspace: Workspace,
        scheduler: Scheduler,
        converter: Converter,
        send: Callable[[EncodedJson], None],
    ):
        self._workspace, self._scheduler = workspace, scheduler
        self._to, self._send = converter, send
        self._files: dict[str, _File] = {}
        self._accepted: dict[str, Accepted] = {}
        """As last sent, by URI."""

    @property
    def is_busy(self) -> bool:
        return any(file.task and not file.task.done() for file in self._files.values())

    def refresh(self, project: Path | None = None) -> None:
        """Check the files whose rule set has changed, and all those of this project."""
        for uri in self._files.keys() - self._workspace.documents.keys():
            if task := self._files.pop(uri).task:
                task.cancel()
            self._send(write({"uri": uri, "diagnostics": []}, lambda: None))
        for view in self._workspace.views():
            uri = view.document.uri
            file = self._files.setdefault(uri, _File())
            if file.rule_set is view.rule_set and not (
                view.session and view.session.folder == project
            ):
                continue
            was_edited = file.rule_set is None or view.document not in file.rule_set.documents
            file.rule_set, file.outdated = view.rule_set, True
            if was_edited and file.task:
                file.task.cancel()
            if was_edited or file.task is None or file.task.done():
                file.task = asyncio.create_task(self._keep_up(uri, file))
        self._refresh_accepted()
        # After the tasks above have begun, so that the corpus finds their jobs in its way.
        asyncio.get_running_loop().call_soon(self._workspace.consult)

    def _refresh_accepted(self) -> None:
        """That file is plain text, which no editor opens with us, but it has findings too."""
        now: dict[str, Accepted] = {}
        for view in self._workspace.views():
            session = view.session
            analysis = session.analysis if session and view.rule_set.key == session.folder else None
            if analysis and (found := analysis.accepted):
                uri = self._workspace.uri_of(found.path)
                if now.get(uri, self._accepted.get(uri)) is not found:
                    listed = replace(view, document=Document(uri, found.path, found.text))
                    diagnostics = self._to.diagnostics(listed, found.diagnostics)
                    self._send(write({"uri": uri, "diagnostics": diagnostics}, lambda: None))
                now[uri] = found
        for uri in self._accepted.keys() - now.keys():
            self._send(write({"uri": uri, "diagnostics": []}, lambda: None))
        self._accepted = now

    async def _keep_up(self, uri: str, file: _File) -> None:
        try:
            while file.outdated and (view := self._workspace.view(uri)):
                is_new = file.sent is None or file.sent[0] is not view.document
                if view.rule_set.is_large:
                    if is_new and view.document.holds_rules:
                        await self._publish(view, file, Urgency.TYPING, self._near_the_edit)
                    await self._workspace.pause_in_typing()
                    view = self._workspace.view(uri) or view
                file.outdated = False
                urgency = Urgency.DISPLAY if view.rule_set.is_large else Urgency.TYPING
                await self._publish(view, file, urgency, self._all)
        except Exception:
            _log.exception("%s could not be checked", uri)

    async def _publish(
        self,
        view: View,
        file: _File,
        urgency: Urgency,
        gather: Callable[[View, _File], Sequence[Diagnostic]],
    ) -> None:
        document, is_over = view.document, False

        def pause() -> None:
            self._scheduler.yield_to_urgent(urgency)
            if is_over:
                raise Superseded

        def job() -> EncodedJson:
            found = sorted(gather(view, file), key=lambda each: each.span[:2])
            params = {"uri": document.uri, "version": document.version}
            return write(params | {"diagnostics": self._to.diagnostics(view, found)}, pause)

        try:
            written = await asyncio.wrap_future(self._scheduler.submit(urgency, job))
        finally:
            is_over = True  # An edit cancels this task, which does not stop a job that has begun.
        if file.sent != (document, written):
            file.sent = document, written
            self._send(written)

    def _all(self, view: View, file: _File) -> Sequence[Diagnostic]:
        found, document = view.diagnostics(), view.document
        if document.holds_rules:
            file.known = Findings(
                document, sorted(found[len(document.rules.diagnostics) :], key=_line)
            )
        return found

    def _near_the_edit(self, view: View, file: _File) -> Sequence[Diagnostic]:
        document, known = view.document, file.known
        if known is None:
            return document.rules.diagnostics
        at = bisect_left(known.diagnostics, document.edited_at, key=_line)
        around = known.diagnostics[max(at - _NEAREST, 0) : at + _NEAREST]
        near = sorted(around, key=lambda each: abs(_line(each) - document.edited_at))[:_NEAREST]
        return [*document.rules.diagnostics, *Findings(known.document, near).carried(document)]
