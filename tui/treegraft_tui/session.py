"""The open project: reading it in the background, and again when its files change."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from treegraft import InputError
from treegraft.entry.advice import Adviser, Outputs, Snapshot
from treegraft.entry.audit import LedgerTable
from treegraft.entry.evidence import Concordance, CorpusExample, Evidence, check
from treegraft.entry.ledger import Counts, Pins
from treegraft.entry.projects import Project
from treegraft.entry.stepping import Breakpoint
from treegraft.entry.translation import induced_conventions, tests_translation
from treegraft_grammar.document import Severity
from treegraft_grammar.model import Rule, Status
from treegraft_tui.jobs import Jobs
from treegraft_tui.state import (
    Changes,
    Finding,
    Item,
    RuleFacts,
    Rules,
    Scores,
    Sentences,
    Split,
    Subject,
    is_grave,
)


class Session:
    """The open project. A part is None until it is read, and `changed` is called for each."""

    def __init__(
        self,
        project: Project,
        jobs: Jobs,
        changed: Callable[[], None],
        compared: Callable[[Changes, bool], None],
    ):
        self.jobs, self._changed, self._compared = jobs, changed, compared
        self.pins = Pins(project.rules_path, project.settings.encoding)
        self.breakpoints: dict[Breakpoint, str] = {}
        self._adopt(project)

    def _adopt(self, project: Project) -> None:
        self.project = project
        project.watch = self.jobs.watch
        self.table: LedgerTable | None = None
        self.rules: Rules | None = None
        self.sentences: Sentences | None = None
        self.scores: Scores | None = None
        self.changes: Changes | None = None
        self.findings: list[Finding] = []
        """The errors and warnings in the user's own files, the errors first."""
        self._snapshot: Snapshot | None = None
        self._snapshot_rules: Rules | None = None
        self._adviser: Adviser | None = None
        self._vocabulary: Concordance | None = None
        self.item: Item | None = None
        """The sentence that every screen is about."""
        self.listed: list[Item] = []
        """The sentences as the corpus's list has them now, searched and sorted."""
        self.statuses: dict[int, Status] = {}
        """The pins and bans that `rules.xfer` has now, by rank."""
        self.no_ledger = "Opening the ledger…"
        self.no_corpus = "Reading the corpus…"
        self._concordance: Concordance | None = None
        self._cause: str | None = None
        self._saved = ""
        self._is_scoring = False
        self._scored_rules: Rules | None = None
        self._stamps = self._stamp()

    @property
    def outputs(self) -> Outputs | None:
        return self._snapshot.outputs if self._snapshot else None

    @property
    def is_comparing(self) -> bool:
        """A change has been made whose verdict is not there yet."""
        is_reading = any(map(self.jobs.is_running, ("edit", "ledger", "rules")))
        return bool(self._snapshot) and (is_reading or self.rules is not self._snapshot_rules)

    def start(self) -> None:
        self._read_ledger(then=self._read_corpus)

    def _read_corpus(self) -> None:
        def read(sentences: Sentences) -> None:
            self.sentences, self.item = sentences, sentences.items[0]
            self.listed = sentences.items
            self._changed()
            self._translate()

        def failed(error: InputError) -> None:
            self.no_corpus = f"{error}. Mend that, and open the workbench again."
            self._changed()

        self.jobs.start("corpus", partial(Sentences.read, self.project), read, failed=failed)

    def _read_ledger(self, then: Callable[[], None] = lambda: None) -> None:
        def read(table: LedgerTable | InputError) -> None:
            if isinstance(table, InputError):
                self.table = None
                problem = table.message.partition(": run")[0]
                self.no_ledger = f"{problem[0].upper()}{problem[1:]}. Press `i` to induce rules."
            else:
                self.table = table
            self.statuses = {}
            self._changed()
            self._read_rules()
            then()

        self.jobs.start(
            "ledger", lambda: LedgerTable(self.project.ledger()), read, failed=read, queue=True
        )

    def _read_rules(self) -> None:
        project, table = self.project, self.table

        def work() -> tuple[Rules, dict[int, Status]]:
            rules = Rules.read(project)
            marked = [each.rule for each in rules.written if each.rule.status]
            marked.sort(key=lambda rule: rule.status is Status.BANNED)
            found = [(table.ledger.find(rule), rule.status) for rule in marked] if table else []
            return rules, {each.rank: status for each, status in found if each and status}

        def read(found: tuple[Rules, dict[int, Status]]) -> None:
            self.rules, self.statuses = found
            if errors := self.rules.errors:
                first, more = errors[0], f", as are {len(errors) - 1} more" * (len(errors) > 1)
                message = f"{first.message} This rule is left out{more}."
                self.jobs.complain(InputError(message, Path(first.path or "").name, first.line))
            self._changed()
            self._translate()

        self.jobs.start("rules", work, read, status="reading the rules…")

    def _translate(self) -> None:
        """Bring the outputs up to the rules and the forms, and tell what changed."""
        project, rules, old = self.project, self.rules, self._snapshot
        if not rules or not self.sentences or rules is self._snapshot_rules:
            return
        watch, cause, title = self.jobs.watch, self._cause, self._cause or self._saved

        def work() -> tuple[Snapshot, Changes | None]:
            forms, realiser = project.forms, project.realiser
            if old is None:
                return Snapshot.first(project.outputs(rules.written), forms, realiser), None
            new = old.after(rules.written, forms, realiser, watch)
            return new, Changes.between(title, old.outputs, new.outputs, watch, new.reached)

        def translated(found: tuple[Snapshot, Changes | None]) -> None:
            (self._snapshot, changes), self._snapshot_rules = found, rules
            if changes:
                self.changes = changes
                self._compared(changes, cause is None)
            self._check()
            self._changed()

        def failed(error: InputError) -> None:
            self._snapshot_rules = rules
            self.jobs.complain(error)
            self._check()
            self._changed()

        self.jobs.start("outputs", work, translated, failed=failed, status="translating…")

    def _check(self) -> None:
        project = self.project
        own = project.rules_path, project.constraints_path, project.accepted_path

        def work() -> list[Finding]:
            # Checking a file of rules reads the induced ones too, which takes seconds.
            paths = [path for path in own if _says_anything(project.text_of(path))]
            by_file = check(paths, project, self.jobs.watch) if paths else {}
            found = [Finding(path, each) for path in by_file for each in by_file[path]]
            grave = (each for each in found if is_grave(each.diagnostic))
            return sorted(grave, key=lambda each: each.diagnostic.severity is not Severity.ERROR)

        def checked(findings: list[Finding]) -> None:
            self.findings = findings
            self._changed()

        self.jobs.start("check", work, checked, status="checking…")

    def score(self) -> None:
        """Bring the scores up to the rules. A run is never cancelled: the next builds on it."""
        project, rules, sentences, old = self.project, self.rules, self.sentences, self.scores
        if not rules or not sentences or rules is self._scored_rules or self._is_scoring:
            return
        if rules is not self._snapshot_rules:
            return  # The verdict comes first.
        watch, self._scored_rules = self.jobs.watch, rules

        def work() -> Scores:
            if old:
                return old.after(rules, sentences, watch)
            evidence = Evidence(project.corpus, rules.translator, project.test_pairs, watch)
            return Scores.first(rules, evidence, sentences, watch)

        def scored(scores: Scores) -> None:
            self.scores, self._is_scoring = scores, False
            self._changed()

        def failed(error: InputError) -> None:
            self._is_scoring = False
            self.jobs.complain(error)
            self._changed()

        self._is_scoring = True
        self.jobs.start("scores", work, scored, failed=failed, status="applying the rules…")

    def step_item(self, step: int, split: Split | None = None) -> bool:
        """False if there is no other to go to."""
        before = self.item
        items = [item for item in self.listed if split in (None, item.split)]
        items = items or (self.sentences.training if self.sentences else [])
        if items:
            at = items.index(self.item) + step if self.item in items else 0
            self.item = items[at % len(items)]
        return self.item is not before

    def _stamp(self) -> dict[Path, tuple[int, int, int] | None]:
        project = self.project
        stamps: dict[Path, tuple[int, int, int] | None] = {}
        for path in (
            *(project.settings_path, project.ledger_path),
            *(project.rules_path, project.induced_path, project.constraints_path),
            *filter(None, [project.accepted_path, project.settings.corpus.forms]),
        ):
            try:
                found = path.stat()
                stamps[path] = found.st_mtime_ns, found.st_size, found.st_ino
            except OSError:
                stamps[path] = None
        return stamps

    @property
    def constraints_stamp(self) -> object:
        return self._stamps[self.project.constraints_path]

    def poll(self) -> None:
        """Look for files that someone else has saved."""
        if not self.jobs.is_running("edit"):
            self.reload(None)

    def reload(self, cause: str | None) -> None:
        """Read what has changed on disk. `cause` names a change of our own."""
        stamps, project = self._stamp(), self.project
        saved = {path for path, stamp in stamps.items() if stamp != self._stamps.get(path)}
        is_induced = bool(saved & {project.ledger_path, project.induced_path})
        if not saved or (is_induced and cause is None and self.jobs.is_running("induction")):
            return
        self._stamps, self._cause = stamps, cause
        are_forms = project.settings.corpus.forms in saved
        self._saved = f"The {'forms' if are_forms else 'rules'} were saved"
        if are_forms:
            project.reread_forms()
        # We change the settings ourselves only to name a new table of forms.
        if project.settings_path in saved and not (cause and are_forms):
            self.jobs.start("project", partial(Project.open, project.folder), self._reopen)
        elif is_induced:
            self._read_ledger()
        elif are_forms or project.rules_path in saved:
            self._read_rules()
        else:
            self._check()
            self._changed()

    def _reopen(self, project: Project) -> None:
        for name in "ledger", "rules", "corpus", "outputs", "check", "scores", "errors", "folds":
            self.jobs.cancel(name)
        self._adopt(project)
        self._changed()
        self.start()

    # These are slow, so they are for jobs to call.

    def resolve(self, subject: Subject) -> RuleFacts:
        """Against the files as they are now, which a key pressed a moment ago may have changed."""
        is_fresh = (
            self.rules and not self.jobs.is_running("rules") and self._stamp() == self._stamps
        )
        rules = self.rules if self.rules and is_fresh else Rules.read(self.project)
        return rules.resolve(subject, self.table, self.project.settings.languages)

    def _await(self, *jobs: str) -> None:
        while any(map(self.jobs.is_running, ("edit", "ledger", "rules", "corpus", *jobs))):
            self.jobs.check()
            time.sleep(0.02)

    def await_scores(self) -> Scores:
        self._await("outputs", "scores")
        if self.scores is None:
            raise InputError("the rules could not be applied to the corpus")
        return self.scores

    def await_outputs(self) -> Outputs:
        self._await("outputs")
        if self.outputs is None:
            raise InputError("the corpus could not be translated")
        return self.outputs

    def adviser(self) -> Adviser:
        outputs, known = self.await_outputs(), self._adviser
        if known is None or known.outputs is not outputs:
            known = known.under(outputs) if known else self.project.adviser(outputs)
        self._adviser = known
        return known

    def vocabulary(self) -> Concordance:
        """Of the test set too, as `check` has it."""
        project = self.project
        self._vocabulary = self._vocabulary or Concordance(project.corpus, project.other_pairs)
        return self._vocabulary

    def concordance(self) -> Concordance:
        self._concordance = self._concordance or Concordance(self.project.corpus)
        return self._concordance

    def counts(self, rule: Rule, hand_written: bool = False) -> Counts:
        return self._concordance_for(rule, hand_written).counts(rule)

    def examples(self, rule: Rule, hand_written: bool = False) -> list[CorpusExample]:
        """The shortest training pairs that bear the rule out."""
        return self._concordance_for(rule, hand_written).examples(rule, 2, agreeing=True)

    def _concordance_for(self, rule: Rule, hand_written: bool) -> Concordance:
        """Unless it is hand-written, it is counted as a candidate, with the induced bundles."""
        rules = self.rules.written if self.rules and not hand_written else ()
        evidence = self.await_scores().evidence if tests_translation(rule) else None
        return self.concordance().under(induced_conventions(rules).bundles, evidence)


def _says_anything(text: str) -> bool:
    return any(line.strip() and not line.lstrip().startswith("#") for line in text.split("\n"))
