"""The open documents and their projects. Only the event loop changes it."""

import asyncio
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from time import monotonic
from typing import Final

from treegraft import InputError
from treegraft.entry.evidence import Concordance
from treegraft.entry.projects import find_project, stated_checksum
from treegraft_grammar.bundles import followed
from treegraft_grammar.document import Diagnostic
from treegraft_grammar.model import Rule
from treegraft_server.disk import Disk, rule_files_under
from treegraft_server.documents import Document
from treegraft_server.rule_sets import RuleSet
from treegraft_server.scheduler import Scheduler
from treegraft_server.session import Listener, Session
from treegraft_server.uris import folder_of, folders_above, uri_of, written_path

RULES_FILE: Final = "rules.xfer"
INDUCED_FILE: Final = "induced.xfer"
_PAUSE: Final = 0.3
"""Seconds without typing after which a large file is gone through whole."""
_LINGER: Final = 600
"""Seconds for which a corpus stays loaded after the last file of its project is closed."""


@dataclass(frozen=True, slots=True)
class View:
    """All that a request may look at."""

    document: Document
    rule_set: RuleSet
    session: Session | None
    """None outside a project."""
    workspace: Workspace

    @property
    def concordance(self) -> Concordance | None:
        analysis = self.session.analysis if self.session else None
        return analysis.concordance if analysis else None

    def concordance_for(self, rule: Rule) -> Concordance | None:
        """With the bundles that a rule of this document follows, and the latest cover."""
        if not self.session or not (concordance := self.concordance):
            return None
        rule_set, weighing = self.rule_set, self.session.weighing(self.rule_set)
        induced, own = self.document in rule_set.induced, self.document.rules.bundles
        bundles = followed(rule, induced, own, rule_set.bundles)
        return concordance.under(bundles, weighing.evidence if weighing else None)

    def diagnostics(self) -> list[Diagnostic]:
        found = self.rule_set.diagnostics(self.document)
        analysis = self.session.analysis if self.session else None
        return analysis.diagnostics(self.document, found) if analysis else found


class Workspace:
    """The open documents, each with its project and its rule set."""

    def __init__(self, scheduler: Scheduler, listener: Listener):
        self.folders: list[Path] = []
        self.documents: dict[str, Document] = {}
        """By URI, the one last touched last."""
        self.sessions: dict[Path, Session] = {}
        self._scheduler, self._listener = scheduler, listener
        self.disk = Disk(self.uri_of)
        self._by_path: dict[Path, Document] = {}
        # Other threads read these two, so they are replaced and never changed.
        self._spellings: dict[str, dict[Path, str]] = {}
        self._folder_spellings: list[dict[Path, str]] = []
        self._views: dict[str, View] = {}
        self._used: dict[Path, float] = {}
        self._typed = 0.0

    def set_folders(self, uris: Iterable[str]) -> None:
        inside = [f"{uri.removesuffix('/')}/" for uri in uris]
        self.folders = [folder for uri in inside if (folder := folder_of(uri))]
        self._folder_spellings = [folders_above(f"{uri}{RULES_FILE}") for uri in inside]

    def uri_of(self, path: Path) -> str:
        """As the editor would spell it, going by its open files and its folders. Any thread."""
        if document := self.opened_at(path):
            return document.uri
        return uri_of(path, [*self._spellings.values(), *self._folder_spellings])

    def as_opened(self, uri: str) -> str:
        """An editor may spell one file in two ways, such as with `C:` and with `c%3A`."""
        if uri in self.documents or (path := written_path(uri, Path)) is None:
            return uri
        return next((each for each in self.documents if written_path(each, Path) == path), uri)

    def put(self, document: Document) -> None:
        if self.documents.pop(document.uri, None):
            self._typed = monotonic()
        else:
            self._spellings = self._spellings | {document.uri: folders_above(document.uri)}
        self.documents[document.uri] = document
        self.survey()

    def close(self, uri: str) -> None:
        self.documents.pop(uri, None)
        self._spellings = {each: known for each, known in self._spellings.items() if each != uri}
        self.survey()

    async def pause_in_typing(self) -> None:
        while (left := self._typed + _PAUSE - monotonic()) > 0:
            await asyncio.sleep(left)

    def view(self, uri: str) -> View | None:
        return self._views.get(uri)

    def views(self) -> list[View]:
        """The one last touched first."""
        return list(self._views.values())

    def survey(self) -> None:
        """Find each document's project and rule set again. What is unchanged stays the same."""
        self._by_path = {each.path: each for each in self.documents.values() if each.path}
        known = {view.rule_set: view.rule_set for view in self._views.values()}
        views = {}
        for uri, document in reversed(self.documents.items()):
            session = self._session_of(document)
            rule_set = self._rule_set(document, session)
            views[uri] = View(document, known.setdefault(rule_set, rule_set), session, self)
        self._views = views
        for folder in [f for f, used in self._used.items() if monotonic() - used > _LINGER]:
            del self._used[folder]
            self.sessions.pop(folder).close()

    def consult(self) -> None:
        """Set each project's thread to work on the present versions."""
        for session in self.sessions.values():
            rule_sets = (view.rule_set for view in self.views() if view.session is session)
            session.want(list(dict.fromkeys(rule_sets)))

    def opened_at(self, path: Path) -> Document | None:
        return self._by_path.get(path)

    def document_at(self, path: Path, session: Session | None = None) -> Document:
        """As the editor has it, else as on disk. Raises InputError."""
        project = session.project if session else None
        encoding = project.settings.encoding if project else None
        return self.opened_at(path) or self.disk.read(path, encoding)

    def rule_files(self) -> Iterator[Document]:
        """Those open, then those of open projects and of the workspace's folders. Any thread."""
        yield from (view.document for view in self.views())
        for path in dict.fromkeys(rule_files_under([*self.sessions, *self.folders])):
            if self.opened_at(path) is None:
                try:
                    yield self.document_at(path, self.sessions.get(path.parent))
                except InputError:
                    continue

    def _session_of(self, document: Document) -> Session | None:
        path = document.path
        try:
            folder = find_project(path.parent) if path and document.holds_rules else None
        except OSError:
            return None
        if folder is None or self.opened_at(path or folder) is not document:
            return None
        if folder not in self.sessions:
            self.sessions = self.sessions | {
                folder: Session(folder, self._scheduler, self._listener)
            }
        self._used[folder] = monotonic()
        return self.sessions[folder]

    def _rule_set(self, document: Document, session: Session | None) -> RuleSet:
        if session is None:
            induced = frozenset([document] if _is_induced(document) else [])
            return RuleSet(document.uri, (document,), induced, (document,))
        own = rules, learned = tuple(
            self._own_file(session, name) for name in (RULES_FILE, INDUCED_FILE)
        )
        if document in own:
            shown = tuple(each for each in own if each.uri in self.documents)
            return RuleSet(session.folder, own, frozenset([learned]), shown)
        if _is_induced(document):
            both = frozenset([learned, document])
            return RuleSet(document.uri, (rules, learned, document), both, (document,))
        return RuleSet(document.uri, (rules, document, learned), frozenset([learned]), (document,))

    def _own_file(self, session: Session, name: str) -> Document:
        path = session.folder / name
        try:
            return self.document_at(path, session)
        except InputError as error:
            session.tell(f"{error}. Until this is mended, its rules are left out.")
            return self.disk.in_place_of(path)


def _is_induced(document: Document) -> bool:
    try:
        return stated_checksum(document.text) is not None
    except InputError:
        return True  # By a later Treegraft.
