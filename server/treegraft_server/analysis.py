"""One loaded corpus, and what it says about each set of rules. A session's thread drives this."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Final, NamedTuple

from treegraft import InputError
from treegraft.entry.advice import accepted_diagnostics, confirmed_by_text
from treegraft.entry.evidence import (
    Concordance,
    Effect,
    Evidence,
    Usage,
    diagnostics,
    stale_rules,
    without_echoes,
)
from treegraft.entry.projects import Project, sparing_collections
from treegraft.entry.translation import FiledRule
from treegraft.events import Progress, Watch
from treegraft_grammar.document import Diagnostic, Entry, RuleFile
from treegraft_server.advice import SAMPLE, Advice, Translations
from treegraft_server.disk import Stamp, stamp
from treegraft_server.documents import Document
from treegraft_server.findings import Findings, Stage, survivors
from treegraft_server.rule_sets import RuleSet

_FEW: Final = 200
"""So many rules are counted in less time than it takes to apply all rules to the corpus."""
_FIRST_VERDICTS: Final = 20


def _pause(watch: Watch) -> None:
    """Here a more urgent job may go first, or an edit cancel this one."""
    if watch:
        watch(Progress("checking the rules", 0, 1))


class Figures(NamedTuple):
    """What a rule does in the training set, and its use in the test set."""

    usage: Usage
    effect: Effect
    in_force: bool
    """If not, the effect is the one that the rule would have."""
    in_test: Usage


class Accepted(NamedTuple):
    """The file of accepted outputs, with its findings under the present rules."""

    path: Path
    text: str
    diagnostics: Sequence[Diagnostic]


class RuleSetEvidence:
    """The corpus under one version of a rule set."""

    def __init__(self, rule_set: RuleSet, evidence: Evidence, advice: Advice):
        self.rule_set, self.evidence, self.advice = rule_set, evidence, advice
        self._figures: dict[tuple[Path | None, int], Figures] = {}

    def filed(self, document: Document, entry: Entry) -> FiledRule:
        return self.rule_set.filed(document, replace(document.rules, entries=(entry,)))[0]

    def hand_written(self) -> list[FiledRule]:
        """The rules that have a lens: those of the open files that are not induced."""
        own = (each for each in self.rule_set.shown if each not in self.rule_set.induced)
        return [rule for each in own for rule in self.rule_set.filed(each, each.rules)]

    def is_in_force(self, document: Document, entry: Entry) -> bool:
        return self.evidence.is_in_force(self.filed(document, entry))

    def known(self, document: Document, entry: Entry) -> Figures | None:
        """This takes no time."""
        return self._figures.get((document.path, entry.line))

    def figures(self, document: Document, entry: Entry, watch: Watch) -> Figures:
        if known := self.known(document, entry):
            return known
        rule, evidence = self.filed(document, entry), self.evidence
        found = Figures(
            evidence.usage(rule, watch),
            evidence.effect(rule, watch),
            evidence.is_in_force(rule),
            evidence.usage(rule, watch, test=True),
        )
        return self._figures.setdefault((document.path, entry.line), found)


class Analysis:
    """A project's corpus, with the evidence and the findings for each of its rule sets.

    Any thread may read it while the session's works: what it holds is replaced, never changed.
    """

    def __init__(
        self,
        project: Project,
        on_findings: Callable[[], None],
        on_weighing: Callable[[], None],
        on_problem: Callable[[str], None],
    ):
        self.project = project
        self.concordance = Concordance(project.corpus, project.other_pairs)
        self.weighings: dict[Hashable, RuleSetEvidence] = {}
        """The latest of each rule set, by its key."""
        self.accepted: Accepted | None = None
        self._findings: dict[tuple[Path | None, Stage], Findings] = {}
        self._can_test = True
        self._translations, self._forms = Translations(project), self._forms_stamp()
        self._on_findings, self._on_weighing = on_findings, on_weighing
        self._on_problem = on_problem

    def diagnostics(self, document: Document, plain: Sequence[Diagnostic]) -> list[Diagnostic]:
        """Those that need no corpus, and after them all that is known so far."""
        found = [*plain]
        for stage in Stage:
            if findings := self._findings.get((document.path, stage)):
                carried = findings.carried(document)
                found += without_echoes(carried, plain) if stage is Stage.WEIGHING else carried
        return found

    def failed_tests(self, document: Document) -> dict[int, int]:
        """How many fail, by the line of each rule whose tests have been run."""
        findings = self._findings.get((document.path, Stage.TESTS))
        if findings is None or not self._can_test:
            return {}
        failures = [each.span for each in findings.carried(document)]
        return {
            entry.line: sum(entry.locate(test.span) in failures for test in entry.rule.tests)
            for entry in survivors(findings.document, document).values()
            if entry.rule.tests
        }

    def _forms_stamp(self) -> Stamp:
        path = self.project.settings.corpus.forms
        return stamp(path) if path else None

    def follow_forms(self) -> None:
        """A new table of forms bears on the text alone, so the corpus stays as it is weighed."""
        if (now := self._forms_stamp()) == self._forms:
            return
        self.project.reread_forms()
        self._translations, self._forms = Translations(self.project), now
        self.weighings = {
            key: self._weighing(each.rule_set, each.evidence, each)
            for key, each in self.weighings.items()
        }

    def _weighing(
        self, rule_set: RuleSet, evidence: Evidence, last: RuleSetEvidence | None
    ) -> RuleSetEvidence:
        advice = Advice(self._translations, evidence.rules, last.advice if last else None)
        return RuleSetEvidence(rule_set, evidence, advice)

    def forget_all_but(self, keys: Sequence[Hashable]) -> None:
        """The last weighing is always kept, since the next is a short step from any other."""
        if kept := {key: self.weighings[key] for key in keys if key in self.weighings}:
            self.weighings = kept

    def follow_edits(self, rule_set: RuleSet, watch: Watch) -> None:
        """What the user is waiting for: the findings on the rules just edited."""
        if self.weighings:
            self.weigh(rule_set, watch)
            for document in rule_set.shown:
                self._run_on_edited(Stage.WEIGHING, rule_set, document, watch)
        for document in rule_set.shown:
            self._run(Stage.VOCABULARY, rule_set, document, document.rules, watch)
            self._run_on_edited(Stage.COUNTS, rule_set, document, watch)

    def go_through(self, rule_set: RuleSet, watch: Watch) -> None:
        """Every rule of the open files, the shortest file first. They must be weighed already."""
        for document in sorted(rule_set.shown, key=lambda each: len(each.text)):
            for stage in Stage.TESTS, Stage.COUNTS, Stage.WEIGHING:
                self._run(stage, rule_set, document, document.rules, watch)
            if document not in rule_set.induced:
                weighing = self.weighings[rule_set.key]
                for entry in document.rules.entries[:_FEW]:
                    if weighing.is_in_force(document, entry):
                        weighing.figures(document, entry, watch)
                self._first_verdicts(weighing, watch)

    def _first_verdicts(self, weighing: RuleSetEvidence, watch: Watch) -> None:
        """The rules just edited come first. In a long file, the rest are left to an idle job."""
        advice = weighing.advice
        rules = sorted(weighing.hand_written(), key=lambda rule: bool(advice.last_known(rule)))
        for rule in rules[:_FIRST_VERDICTS]:
            if advice.lacks(rule, SAMPLE):
                advice.examine(rule, watch, SAMPLE)
        self._on_weighing()

    def check_accepted(self, watch: Watch) -> None:
        """Under the project's own two files, which must be weighed already."""
        project, found = self.project, None
        if (path := project.accepted_path).is_file():
            try:
                outputs = self.weighings[project.folder].advice.outputs(watch)
                text = project.text_of(path)
                found = Accepted(path, text, accepted_diagnostics(text, outputs, watch))
            except InputError as error:
                self._on_problem(f"{error}. Until this is mended, no accepted output is checked.")
        if found != self.accepted:
            self.accepted = found
            self._on_findings()

    def weigh(self, rule_set: RuleSet, watch: Watch) -> None:
        """Apply the rules to the corpus. The first time is slow; any other is a step from it."""
        last = self.weighings.get(rule_set.key) or next(iter(self.weighings.values()), None)
        if last and last.rule_set == rule_set:
            return
        rules, project = rule_set.rules(), self.project
        test = () if last else project.sound_test_pairs()
        while True:
            try:
                if last:
                    evidence = last.evidence.with_rules(rules, watch)
                else:
                    with sparing_collections():
                        evidence = Evidence(project.corpus, project.translator(rules), test, watch)
                break
            except InputError as error:
                # Like any rule with an error, one that is too large to match is left out.
                sound = [r for r in rules if (r.path, r.line) != (error.path, error.line)]
                if len(sound) == len(rules):
                    raise
                rules = sound
        self.weighings = {**self.weighings, rule_set.key: self._weighing(rule_set, evidence, last)}
        self._on_weighing()

    def _run_on_edited(
        self, stage: Stage, rule_set: RuleSet, document: Document, watch: Watch
    ) -> None:
        _pause(watch)
        earlier = self._findings.get((document.path, stage))
        edited = earlier.unseen(document) if earlier else document.rules.entries
        if 0 < len(edited) <= _FEW:
            part = replace(document.rules, entries=edited)
            self._run(stage, rule_set, document, part, watch, is_part=True)

    def _run(
        self,
        stage: Stage,
        rule_set: RuleSet,
        document: Document,
        file: RuleFile,
        watch: Watch,
        is_part: bool = False,
    ) -> None:
        """If the `file` is only part of the document, the other rules keep their findings."""
        _pause(watch)
        found = self._ask(stage, rule_set, document, file, watch)
        _pause(watch)
        earlier = self._findings.get((document.path, stage))
        known = [*earlier.carried(document)] if earlier else []
        found = known + found if is_part else found
        self._findings[document.path, stage] = Findings(document, found)
        if found != known:
            self._on_findings()

    def _ask(
        self, stage: Stage, rule_set: RuleSet, document: Document, file: RuleFile, watch: Watch
    ) -> list[Diagnostic]:
        induced = document in rule_set.induced
        if stage is Stage.VOCABULARY:
            found = diagnostics.vocabulary_diagnostics(file, self.concordance, induced, watch)
            is_own = document.path == self.project.induced_path
            return found + (stale_rules(self.project, document.text) if is_own else [])
        if stage is Stage.COUNTS:
            latest = self.weighings.get(rule_set.key)
            cover = latest.evidence if latest else None
            if induced and latest and latest.rule_set == rule_set:
                # An induced rule has no statistic to check, so one that matches needs no counting.
                rules = zip(file.entries, rule_set.filed(document, file), strict=True)
                unmatched = (entry for entry, rule in rules if not latest.evidence.is_matched(rule))
                file = replace(file, entries=tuple(unmatched))
            return diagnostics.corpus_diagnostics(
                file, self.concordance, induced, watch, rule_set.bundles, cover
            )
        weighing = self.weighings[rule_set.key]
        evidence = weighing.evidence
        if stage is Stage.WEIGHING:
            assert document.path
            # The rules just edited do not wait for the check of the whole file.
            early = rule_set.diagnostics(document) if file is document.rules else ()
            found = diagnostics.evidence_diagnostics(
                file, document.path, evidence, induced, watch, early
            )
            outputs = partial(weighing.advice.outputs, watch)
            with suppress(InputError):  # Where there is no text, the trees have the last word.
                return list(confirmed_by_text(found, document.path, outputs, watch))
            return found
        if not any(entry.rule.tests for entry in file.entries):
            return []
        try:
            pairs = [*self.project.pairs, *self.project.test_pairs]
            found = diagnostics.failed_tests(file, evidence.translator, pairs, watch)
        except InputError as error:
            self._on_problem(f"{error}. Until this is mended, no @TEST is run.")
            self._can_test = False
            return []
        self._can_test = True
        return found
