"""The protocol's side of the server: messages in, messages out, and the watch on the files."""

import asyncio
import gc
import logging
import sys
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from pathlib import Path
from threading import Thread
from time import monotonic
from typing import Any, BinaryIO, Final

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams
from pygls.io_ import StdoutWriter
from pygls.lsp.server import LanguageServer

from treegraft.display import visible
from treegraft.entry.projects import give_back_free_memory, has_ended, share_memory_between_threads
from treegraft.events import Progress
from treegraft_server.convert import Converter
from treegraft_server.documents import Document, Encoding
from treegraft_server.handlers import APPLY_FIX, HANDLERS, Editor, Handler, workspace_symbols
from treegraft_server.progress import Bar
from treegraft_server.protocol import Protocol
from treegraft_server.publisher import Publisher
from treegraft_server.scheduler import Scheduler, Urgency
from treegraft_server.uris import path_of
from treegraft_server.wire import EncodedJson, bodies, compact, private_streams, write
from treegraft_server.workspace import Workspace

SETTLE: Final = "treegraft/settle"
"""Our own request. It is answered when the diagnostics of every open file are final."""

_log = logging.getLogger(__name__)
_REFUSALS: Final = (
    lsp.LSPErrorCodes.ContentModified,
    lsp.LSPErrorCodes.RequestFailed,
    lsp.ErrorCodes.InvalidParams,
)
_POLL: Final = 1.0
_IDLE: Final = 60.0
_YOUNG: Final = 10_000
_YOUNG_WHILE_TYPING: Final = 500_000
"""How many new objects start a collection."""
_AFTER_TYPING: Final = 0.5
"""Seconds."""
_NEVER: Final = 1 << 30


class Server(LanguageServer):
    """The language server for rule, constraint and tree files."""

    protocol: Protocol

    def __init__(self) -> None:
        super().__init__("treegraft", version("treegraft"), protocol_cls=Protocol)
        self._scheduler = Scheduler()
        self.protocol.on_answer = self._scheduler.resume
        self._files = Workspace(self._scheduler, self)
        self._bars: dict[Path, Bar] = {}
        self._active = monotonic()
        self._has_garbage = False
        self._collecting: asyncio.TimerHandle | None = None
        self.exit_code = 1
        """As the protocol asks, 0 only after a `shutdown` request."""
        self._looking = asyncio.Lock()
        self._inbox = asyncio.Queue[bytes | None]()
        """The client's messages. None when there will be no more."""
        self._on(lsp.INITIALIZE, self._initialize)
        self._on(lsp.SHUTDOWN, self._shut_down)
        self._on(lsp.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS, self._folders_changed)
        # In place of pygls's own, which would keep a second copy of each text.
        self.protocol.fm.add_builtin_feature(lsp.TEXT_DOCUMENT_DID_OPEN, self._opened)
        self.protocol.fm.add_builtin_feature(lsp.TEXT_DOCUMENT_DID_CHANGE, self._changed)
        self.protocol.fm.add_builtin_feature(lsp.TEXT_DOCUMENT_DID_CLOSE, self._closed)
        self.protocol.fm.add_builtin_feature(lsp.WORKSPACE_EXECUTE_COMMAND, self._apply_fix)
        for method in lsp.TEXT_DOCUMENT_DID_SAVE, lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES:
            self._on_async(method, self._look)
        self._on_async(lsp.WORKSPACE_SYMBOL, self._workspace_symbols)
        self._on_async(SETTLE, self._settle)
        for method, handler in HANDLERS.items():
            self._on_request(method, handler)

    def listen(self, source: BinaryIO, output: BinaryIO) -> None:
        """Until the client says `exit`, closes the stream or dies."""
        self.protocol.set_writer(StdoutWriter(output))
        try:
            asyncio.run(self._listen(source))
        except OSError, KeyboardInterrupt:  # On Windows a broken pipe is any OSError.
            pass
        finally:
            self.shutdown()

    async def _listen(self, source: BinaryIO) -> None:
        self._loop = asyncio.get_running_loop()
        # A daemon, since nothing can interrupt its read.
        Thread(target=self._read, args=[source], name="treegraft-input", daemon=True).start()
        while not self.protocol.has_exited and (body := await self._inbox.get()) is not None:
            self.protocol.receive(body)
            # A request takes its snapshot before the next message can change the text.
            await asyncio.sleep(0)

    def _read(self, source: BinaryIO) -> None:
        try:
            for body in bodies(source, self._scheduler.pause_briefly):
                self._soon(self._inbox.put_nowait, body)
        finally:
            self._soon(self._inbox.put_nowait, None)

    def _on(self, method: str, function: Callable[[Any], object]) -> None:
        self.feature(method)(lambda params: function(params))

    def _on_async(
        self, method: str, function: Callable[[Any], Awaitable[object]], options: object = None
    ) -> None:
        async def answer(params: Any) -> object:
            return await function(params)

        self.feature(method, options)(answer)

    def _on_request(self, method: str, handler: Handler) -> None:
        async def answer(params: Any) -> EncodedJson | None:
            view = self._files.view(self._files.as_opened(params.text_document.uri))
            if view is None:
                return None
            if handler.urgency is Urgency.DISPLAY and view.document.is_large:
                await self._files.pause_in_typing()
                if self._files.documents.get(view.document.uri) is not view.document:
                    del view  # pygls leaves this frame in a cycle, and a version is megabytes.
                    raise JsonRpcException(
                        "The file has changed.", lsp.LSPErrorCodes.ContentModified
                    )
            job = partial(handler.answer, self._editor, view, params)
            return await self._in_thread(handler.urgency, job)

        self._on_async(method, answer, handler.options)

    async def _in_thread(self, urgency: Urgency, job: Callable[[], object]) -> EncodedJson:
        self._active = monotonic()
        pause = partial(self._scheduler.yield_to_urgent, urgency)
        return await asyncio.wrap_future(
            self._scheduler.submit(urgency, lambda: write(job(), pause))
        )

    # The session

    def _initialize(self, params: lsp.InitializeParams) -> None:
        chosen = self.workspace.position_encoding or Encoding.UTF16
        to = Converter(Encoding(getattr(chosen, "value", chosen)))
        self._editor = Editor(params.capabilities, to)
        self._publisher = Publisher(self._files, self._scheduler, to, self._publish)
        self._folders_changed(None)
        if self._editor.takes_action_literals:
            options = lsp.CodeActionOptions([lsp.CodeActionKind.QuickFix])
            self.protocol.fm.feature_options[lsp.TEXT_DOCUMENT_CODE_ACTION] = options
        elif self._editor.takes_fixes_as_commands:
            self.protocol.fm.commands[APPLY_FIX] = self._apply_fix
        self._watching = self._loop.create_task(self._watch_files())
        if params.process_id is not None and params.process_id > 0:
            self._following = self._loop.create_task(self._end_with(params.process_id))
        self.protocol.is_initialized = True

    async def _end_with(self, client: int) -> None:
        """Our input stays open after the editor's death if another process has inherited it."""
        while True:
            await asyncio.sleep(_POLL)
            if has_ended(client):
                break
        _log.warning("The editor's process %d (`processId`) is gone, so the server ends.", client)
        self._inbox.put_nowait(None)

    def _folders_changed(self, _: object) -> None:
        uris = [folder.uri for folder in self.workspace.folders.values()]
        self._files.set_folders(uris or filter(None, [self.workspace.root_uri]))

    def _shut_down(self, _: object) -> None:
        self.exit_code = 0
        self._watching.cancel()
        for session in self._files.sessions.values():
            session.close()

    def report_server_error(self, error: Exception, source: Any) -> None:
        """A refusal that we meant is told by its response alone."""
        if getattr(error, "code", None) not in _REFUSALS:
            super().report_server_error(error, source)

    def shutdown(self) -> None:
        self._scheduler.close()
        super().shutdown()  # type: ignore[no-untyped-call]

    # Documents

    def _opened(self, params: lsp.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        self._put(Document(item.uri, path_of(item.uri), item.text, item.version))

    def _changed(self, params: lsp.DidChangeTextDocumentParams) -> None:
        document = self._files.documents.get(self._files.as_opened(params.text_document.uri))
        if document is None:
            return
        for change in params.content_changes:
            span = document.whole
            if isinstance(change, lsp.TextDocumentContentChangePartial):
                span = self._editor.to.span(document, change.range)
            document = document.edited(span, change.text, params.text_document.version)
        self._put_off_collections()
        self._put(document)

    def _put_off_collections(self) -> None:
        """Until a pause in the typing. They would take a third of the time of a broad edit."""
        if self._collecting:
            self._collecting.cancel()
        gc.set_threshold(_YOUNG_WHILE_TYPING)
        self._collecting = self._loop.call_later(_AFTER_TYPING, gc.set_threshold, _YOUNG)

    def _put(self, document: Document) -> None:
        self._active = monotonic()
        self._files.put(document)
        self._publisher.refresh()

    def _closed(self, params: lsp.DidCloseTextDocumentParams) -> None:
        self._files.close(self._files.as_opened(params.text_document.uri))
        self._publisher.refresh()

    def _publish(self, params: EncodedJson) -> None:
        self.protocol.notify(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)

    async def _workspace_symbols(self, params: lsp.WorkspaceSymbolParams) -> EncodedJson:
        job = partial(workspace_symbols, self._editor, self._files, params.query)
        return await self._in_thread(Urgency.SOON, job)

    async def _apply_fix(self, params: lsp.ExecuteCommandParams) -> None:
        match params.command, params.arguments:
            case command, [str(title), dict(edit)] if command == APPLY_FIX:
                asked = EncodedJson([compact({"label": title, "edit": edit})])
            case _:
                raise JsonRpcInvalidParams(f"The only command is {APPLY_FIX}, from a code action.")
        answer = await self.protocol.send_request_async(lsp.WORKSPACE_APPLY_EDIT, asked)
        if not answer.applied:
            why = answer.failure_reason or "The editor did not make the edit."
            raise JsonRpcException(why, lsp.LSPErrorCodes.RequestFailed)

    async def _settle(self, _: object) -> None:
        await self._look(None)
        calm = 0
        # Twice, because a thread that has just ended may have a message on its way here.
        while calm < 2:
            await asyncio.sleep(0.01)
            busy = self._publisher.is_busy or any(s.is_busy for s in self._files.sessions.values())
            calm = 0 if busy else calm + 1

    # Files on disk

    async def _watch_files(self) -> None:
        """We look for ourselves: many editors watch nothing, and none outside its own folders."""
        while True:
            started = monotonic()
            await self._look(None)
            await asyncio.sleep(max(_POLL, 10 * (monotonic() - started)))
            if self._active > started:
                # Each thread would keep the megabytes in which it has written a long answer.
                await asyncio.to_thread(give_back_free_memory)
            if self._has_garbage and monotonic() - self._active > _IDLE:
                self._has_garbage = False
                gc.unfreeze()
                gc.collect()

    async def _look(self, _: object) -> None:
        async with self._looking:
            for session in list(self._files.sessions.values()):
                await asyncio.to_thread(session.look)
            self._files.survey()
            self._publisher.refresh()

    # What the projects' threads report

    def _soon(self, function: Callable[..., object], *arguments: object) -> None:
        with suppress(RuntimeError):  # The loop has ended.
            self._loop.call_soon_threadsafe(function, *arguments)

    def problem(self, message: str) -> None:
        # In a notification VS Code makes `[text](command:…)` a link, and knows no escapes.
        params = lsp.ShowMessageParams(lsp.MessageType.Error, visible(message).replace("](", "] ("))
        self._soon(self.window_show_message, params)

    def notice(self, message: str) -> None:
        params = lsp.LogMessageParams(lsp.MessageType.Warning, visible(message))
        self._soon(self.window_log_message, params)

    def findings_changed(self, folder: Path) -> None:
        self._soon(self._publisher.refresh, folder)

    def figures_changed(self) -> None:
        if self._editor.can("workspace.inlay_hint.refresh_support"):
            self._soon(self.workspace_inlay_hint_refresh, None)
        self.verdicts_changed()

    def verdicts_changed(self) -> None:
        if self._editor.can("workspace.code_lens.refresh_support"):
            self._soon(self.workspace_code_lens_refresh, None)

    def corpus_dropped(self) -> None:
        self._has_garbage = True

    def working(self, folder: Path, progress: Progress | None, loading: bool) -> None:
        if self._editor.can("window.work_done_progress"):
            self._soon(self._show_progress, folder, progress, loading)

    def _show_progress(self, folder: Path, progress: Progress | None, loading: bool) -> None:
        if progress is not None:
            if folder not in self._bars:
                self._bars[folder] = Bar(self, f"Treegraft: {visible(folder.name)}")
            self._bars[folder].update(progress, loading)
        elif bar := self._bars.pop(folder, None):
            bar.end()


def _is_a_fault(record: logging.LogRecord) -> bool:
    error = record.exc_info[1] if record.exc_info else None
    return record.levelno >= logging.ERROR and getattr(error, "code", None) not in _REFUSALS


def serve() -> int:
    """Speak the protocol on standard input and output until the client leaves."""
    # A request passes between threads several times, and waits this long at each for a busy one.
    sys.setswitchinterval(0.0005)
    # A full collection takes seconds, so it waits for a dropped one and a quiet minute.
    gc.set_threshold(_YOUNG, 3, _NEVER)
    share_memory_between_threads()
    # pygls would log a traceback for each of those refusals.
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_a_fault)
    server = Server()
    server.listen(*private_streams())
    return server.exit_code
