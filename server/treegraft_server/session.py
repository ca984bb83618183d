"""An open project: its corpus, loaded and consulted in a thread of its own."""

import logging
from collections.abc import Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path
from threading import Condition, Thread
from time import monotonic, sleep
from typing import Final, Protocol

from treegraft import InputError
from treegraft.entry.formats import treebank_files
from treegraft.entry.ledger import Judgement, Ledger
from treegraft.entry.projects import SETTINGS_FILE, Project, sparing_collections
from treegraft.entry.translation import FiledRule
from treegraft.events import Event, Notice, Progress, Watch
from treegraft_grammar.document import Entry
from treegraft_grammar.model import Rule
from treegraft_server.advice import SAMPLE, Advice
from treegraft_server.analysis import Analysis, Figures, RuleSetEvidence
from treegraft_server.disk import Stamp, stamp
from treegraft_server.documents import Document
from treegraft_server.rule_sets import RuleSet
from treegraft_server.scheduler import Scheduler, Superseded, Urgency

_log = logging.getLogger(__name__)
_BETWEEN_REPORTS: Final = 0.05
_SETTLING: Final = 0.1
_BETWEEN_REFRESHES: Final = 0.5
_PATIENCE: Final = 10.0
"""Seconds for which a quick fix waits for the rules just edited to be weighed."""


class Listener(Protocol):
    """What a session reports to. It is called from any thread."""

    def problem(self, message: str) -> None: ...

    def notice(self, message: str) -> None: ...

    def working(self, folder: Path, progress: Progress | None, loading: bool) -> None:
        """None when there is nothing left to do."""

    def findings_changed(self, folder: Path) -> None: ...

    def figures_changed(self) -> None: ...

    def verdicts_changed(self) -> None: ...

    def corpus_dropped(self) -> None: ...


class Session:
    """An open project, with the thread that analyses its rules against its corpus."""

    def __init__(self, folder: Path, scheduler: Scheduler, listener: Listener):
        self.folder = folder
        self.project: Project | None = None
        self.analysis: Analysis | None = None
        """While a changed corpus loads, this is still that of the old one."""
        self.problem: str | None = None
        """Why there is no corpus."""
        self._scheduler, self._listener = scheduler, listener
        self._changed = Condition()
        self._wanted: Sequence[RuleSet] = ()
        self._working_on: tuple[Project | None, Sequence[RuleSet]] = None, ()
        self._done: tuple[Project | None, Sequence[RuleSet]] = self._working_on
        self._closed = False
        self._told: set[str] = set()
        self._failure: str | None = None
        """The last problem told of, unless the corpus has loaded since."""
        self._stamps: dict[Path, Stamp] = {}
        self._text_stamps: list[Stamp] = []
        self._pointed: tuple[Advice, FiledRule] | None = None
        """The rule last under the pointer."""
        self._examinations = 0
        self._last_progress = "", 0.0
        self._ledger: tuple[object, Ledger | None] = None, None
        self._asked: dict[tuple[RuleSetEvidence, Path | None, int], Future[Figures]] = {}
        self.look()
        Thread(target=self._work, name=f"treegraft-{folder.name}", daemon=True).start()

    # From the server's side

    def want(self, rule_sets: Sequence[RuleSet]) -> None:
        """Work on these versions, the first first, and drop what was under way."""
        with self._changed:
            if {*rule_sets} != {*self._wanted}:
                self._wanted = rule_sets
                self._changed.notify_all()
        self._scheduler.wake()

    @property
    def is_busy(self) -> bool:
        project, rule_sets = self._done
        return project is not self.project or rule_sets is not self._wanted

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()

    def look(self) -> None:
        """Follow the files on disk. New settings or a new corpus open the project again."""
        earlier, self._text_stamps = self._text_stamps, self._text_stamps_of(self.project)
        if self._stamps and self._stamps == self._stamps_of(self.project):
            if earlier == self._text_stamps:
                return
            if not self.problem:
                with self._changed:
                    self._wanted = [*self._wanted]
                    self._changed.notify_all()
                return
        settings = {self.folder / SETTINGS_FILE: stamp(self.folder / SETTINGS_FILE)}
        project = None
        try:
            project = Project.open(self.folder, self._watch_patiently)
        except InputError as error:
            self._fail(error)
        with self._changed:
            self.project, self._stamps = project, self._stamps_of(project) | settings
            self._text_stamps = self._text_stamps_of(project)
            self._changed.notify_all()

    def _text_stamps_of(self, project: Project | None) -> list[Stamp]:
        """Of the files that bear on the text alone."""
        files = [project.settings.corpus.forms, project.accepted_path] if project else []
        return [stamp(path) for path in files if path]

    def _stamps_of(self, project: Project | None) -> dict[Path, Stamp]:
        files = [self.folder / SETTINGS_FILE]
        if project:
            test = project.settings.test
            with suppress(InputError):
                files += project.corpus_files
                files += treebank_files([*test.source, *test.target]) if test else []
        return {path: stamp(path) for path in files}

    def tell(self, message: str) -> None:
        """Once, however often it comes up."""
        if message not in self._told:
            self._told.add(message)
            self._listener.problem(message)

    # From a request's side

    def weighing(self, rule_set: RuleSet) -> RuleSetEvidence | None:
        """The latest, which may be of an earlier version."""
        analysis = self.analysis
        return analysis.weighings.get(rule_set.key) if analysis else None

    def current(self, rule_set: RuleSet, patience: float = _PATIENCE) -> RuleSetEvidence | None:
        """That of this very version, if it comes within so many seconds."""

        def found() -> RuleSetEvidence | None:
            latest = self.weighing(rule_set)
            return latest if latest and latest.rule_set.documents == rule_set.documents else None

        with self._changed:
            return self._changed.wait_for(found, patience)

    def figures(
        self, rule_set: RuleSet, document: Document, entry: Entry, until: float
    ) -> Figures | None:
        """For a TYPING job. If they are not ready in time, they will be when it asks again."""
        if not (self.analysis and self.analysis.weighings):
            return None
        with self._scheduler.waiting():
            weighing = self.current(rule_set, until - monotonic())
            if weighing is None:
                return None
            if known := weighing.known(document, entry):
                return known
            key = weighing, document.path, entry.line
            future = self._asked.get(key)
            if future is None:
                watch = self.watcher(Urgency.SOON, weighing)
                future = self._asked[key] = self._scheduler.submit(
                    Urgency.SOON, lambda: weighing.figures(document, entry, watch)
                )
                future.add_done_callback(lambda _: self._asked.pop(key, None))
            wait([future], max(0, until - monotonic()))
        # To raise `Superseded` here would make a cycle that holds the outdated evidence.
        is_ready = future.done() and not isinstance(future.exception(), Superseded)
        return future.result() if is_ready else None

    def have_hints_asked_again(self) -> None:
        self._listener.figures_changed()

    def point_at(self, advice: Advice, rule: FiledRule) -> None:
        """Have this rule's verdict worked out before any other."""
        if self._pointed and self._pointed[0] is advice:
            earlier = self._pointed[1]
            if (earlier.path, earlier.line) == (rule.path, rule.line):
                return
        self._pointed = advice, rule
        if not self.is_busy:
            self._start_examining()

    def watcher(self, urgency: Urgency, weighing: RuleSetEvidence) -> Watch:
        """For a job that is of use until the rules change."""

        def watch(_: Event) -> None:
            self._scheduler.yield_to_urgent(urgency)
            if weighing.rule_set not in self._wanted:
                raise Superseded

        return watch

    def judgement(self, rule: Rule) -> tuple[Judgement | None, int | None]:
        """What the last induction said of a rule, and how many candidates it judged, if known."""
        project = self.project
        if project is None:
            return None, None
        stamps = stamp(project.ledger_path), stamp(project.induced_path)
        try:
            if self._ledger[0] != stamps:
                self._ledger = stamps, None
                self._ledger = stamps, project.ledger()
            if (ledger := self._ledger[1]) is not None:
                return ledger.find(rule), len(ledger)
        except InputError:
            pass  # The ledger is a cache: a hover does without it.
        return None, None

    # The thread

    def _work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._closed or self.is_busy)
                if self._closed:
                    break
                self._working_on = project, rule_sets = self.project, self._wanted
            try:
                self._catch_up(project, rule_sets)
            except Superseded:
                continue
            except InputError as error:
                self._fail(error)
            except Exception as error:
                _log.exception("The corpus of %s could not be consulted", self.folder)
                self.problem = f"Treegraft failed on the corpus of {self.folder}: {error!r}"
                self.tell(f"{self.problem}. The server's log has the details.")
            self._listener.figures_changed()
            self._listener.working(self.folder, None, False)
            self._done = self._working_on
            self._start_examining()
        self._listener.working(self.folder, None, False)
        self._replace(None)

    def _catch_up(self, project: Project | None, rule_sets: Sequence[RuleSet]) -> None:
        if project is None:
            self._replace(None)
            return
        if self.analysis is None or self.analysis.project is not project:
            self._scheduler.yield_to_urgent(Urgency.CORPUS)
            if not rule_sets or (self.problem and self._done[0] is project):
                return
            self.problem = None
            self._watch_patiently(Progress("reading the corpus", 0, 1))
            with sparing_collections(project.method.leaves_cycles):
                self._replace(Analysis(project, self._found, self._weighed, self.tell))
            self._failure = None
        if analysis := self.analysis:
            analysis.follow_forms()
            for rule_set in rule_sets:
                with self._scheduler.running(Urgency.SOON):
                    self._scheduler.yield_to_urgent(Urgency.SOON)
                    if analysis.weighings:
                        analysis.weigh(rule_set, partial(self._watch, urgency=Urgency.SOON))
                # In a large file this takes long, and the figures of a hover go first.
                urgency = Urgency.DISPLAY if rule_set.is_large else Urgency.SOON
                with self._scheduler.running(urgency):
                    analysis.follow_edits(rule_set, partial(self._watch, urgency=urgency))
                # Only the first weighing is left to do here, and no edit makes that useless.
                analysis.weigh(rule_set, self._watch_patiently)
            for rule_set in rule_sets:
                analysis.go_through(rule_set, self._watch)
            if any(rule_set.key == self.folder for rule_set in rule_sets):
                analysis.check_accepted(self._watch)
            analysis.forget_all_but([rule_set.key for rule_set in rule_sets])

    def _start_examining(self) -> None:
        """Begin the idle job anew. What the last one has examined is not examined again."""
        with self._changed, suppress(RuntimeError):  # The scheduler has closed.
            self._examinations += 1
            job = partial(self._examine, self._examinations)
            self._scheduler.submit(Urgency.IDLE, job)

    def _examine(self, number: int) -> None:
        """The verdicts of the rule pointed at and of the hand-written ones, samples first."""

        def watch(_: Event) -> None:
            self._scheduler.yield_to_urgent(Urgency.IDLE)
            if self._closed or self.is_busy or number != self._examinations:
                raise Superseded

        # Its first steps cannot pause, so it does not begin while the pointer is still moving.
        sleep(_SETTLING if number == self._examinations else 0)
        if number != self._examinations:
            return
        weighings = [found for each in self._wanted if (found := self.weighing(each))]
        rules = [(each.advice, rule) for each in weighings for rule in each.hand_written()]
        if (pointed := self._pointed) and any(each.advice is pointed[0] for each in weighings):
            rules.insert(0, pointed)
        told, is_news = monotonic(), False
        try:
            for limit, (advice, rule) in product((SAMPLE, None), rules):
                if advice.lacks(rule, limit):
                    if is_news and (limit is None or monotonic() - told > _BETWEEN_REFRESHES):
                        told, is_news = monotonic(), False
                        self._listener.verdicts_changed()
                    watch(Progress("comparing translations", 0, 1))
                    advice.examine(rule, watch, limit)
                    is_news |= rule.hand_written
        except Superseded:
            pass
        except Exception:
            _log.exception("The verdicts in %s could not be worked out", self.folder)
        if is_news:
            self._listener.verdicts_changed()
        if not self.is_busy:  # Learning the realiser shows a progress bar.
            self._listener.working(self.folder, None, False)

    def _replace(self, analysis: Analysis | None) -> None:
        old, self.analysis, self._pointed = self.analysis, analysis, None
        if old:
            self._listener.corpus_dropped()
            self._found()

    def _fail(self, error: InputError) -> None:
        self.problem = str(error)
        self._replace(None)
        if self._failure != self.problem:
            self._failure = self.problem
            self._listener.problem(f"{error}. Meanwhile, rules are checked without the corpus.")

    def _found(self) -> None:
        self._listener.findings_changed(self.folder)

    def _weighed(self) -> None:
        with self._changed:
            self._changed.notify_all()
        self._listener.figures_changed()

    def _watch_patiently(self, event: Event) -> None:
        self._scheduler.yield_to_urgent(Urgency.CORPUS)
        self._report(event)

    def _report(self, event: Event) -> None:
        if self._closed or self._working_on[0] is not self.project:
            raise Superseded
        if isinstance(event, Notice):
            self._listener.notice(event.message)
        elif isinstance(event, Progress):
            stage, when = self._last_progress
            if event.stage == stage and monotonic() - when < _BETWEEN_REPORTS:
                return
            self._last_progress = event.stage, monotonic()
            analysis = self.analysis
            loaded = analysis and analysis.project is self.project and analysis.weighings
            self._listener.working(self.folder, event, not loaded)

    def _watch(self, event: Event, urgency: Urgency = Urgency.CORPUS) -> None:
        def is_superseded() -> bool:
            return self._working_on[1] is not self._wanted

        # The work that replaces this is more urgent than what this would be waiting for.
        self._scheduler.yield_to_urgent(urgency, unless=is_superseded)
        self._report(event)
        if is_superseded():
            raise Superseded
