"""What can be done to a rule, from whichever screen shows it."""

import subprocess
from contextlib import suppress
from pathlib import Path

from textual.app import App, SuspendNotSupported

from treegraft import InputError
from treegraft.entry.advice import (
    RuleText,
    without_and_with,
)
from treegraft.entry.evidence import diagnostics
from treegraft.entry.ledger import Edit
from treegraft.entry.stepping import Recording, output_words, words_made_by
from treegraft_grammar.model import RuleTest, Status
from treegraft_grammar.printer import print_rule
from treegraft_tui.editor import chosen_editor, editor_command
from treegraft_tui.edits import Done, Edits
from treegraft_tui.screens.base import Application
from treegraft_tui.screens.changes import ChangeList
from treegraft_tui.screens.dialogues import Question
from treegraft_tui.screens.rule_card import RuleCard
from treegraft_tui.screens.rule_editor import RuleEditor
from treegraft_tui.state import Changes, RuleFacts, Split, Subject
from treegraft_tui.text import hint
from treegraft_tui.views.rules import rule_text


class RuleActions:
    """Explains, pins, bans, tries, tests and edits the rule in question."""

    def __init__(self, app: App[None], workbench: Application, edits: Edits):
        self.app, self.workbench, self.edits = app, workbench, edits
        self.session, self.jobs = workbench.session, workbench.session.jobs

    def explain(self, subject: Subject) -> None:
        self.app.push_screen(RuleCard(subject))

    def _noted(self, edit: Edit, title: str) -> Done:
        self.edits.note(edit.action, rule_text(edit.rule), self.session.pins.undo)
        return Done(f"{title} · `u` undoes ·", rule_text(edit.rule))

    def pin(self, subject: Subject) -> None:
        self._toggle(subject, Status.PINNED)

    def ban(self, subject: Subject) -> None:
        self._toggle(subject, Status.BANNED)

    def _toggle(self, subject: Subject, status: Status) -> None:
        pins = self.session.pins

        def work() -> Done:
            found = self.session.resolve(subject)
            if found.status is status:
                edit = pins.lift(found.rule)
                title = "Pin lifted" if status is Status.PINNED else "Ban lifted"
                refusal = "The rule stays pinned, because it holds tests. Press `e` to edit it."
            else:
                edit = pins.pin(found.rule) if status is Status.PINNED else pins.ban(found.rule)
                title = status.title()
                refusal = "This rule is hand-written, so it needs no pin."
            return self._noted(edit, title) if edit else Done(refusal)

        self.edits.make(work)

    def undo(self) -> None:
        self.edits.undo()

    def what_if(self, subject: Subject) -> None:
        session, watch = self.session, self.jobs.watch
        if not session.sentences:
            self.workbench.tell(session.no_corpus)
            return

        def work() -> tuple[Changes, RuleFacts]:
            outputs, found = session.await_outputs(), session.resolve(subject)
            without, including = without_and_with(found.filed, outputs, watch)
            verb, after = ("dropped", without) if including is outputs else ("accepted", including)
            return Changes.between(f"What if this rule is {verb}?", outputs, after, watch), found

        def show(found: tuple[Changes, RuleFacts]) -> None:
            self.app.push_screen(ChangeList(found[0], rule_text(found[1].rule)))

        self.jobs.start("what if", work, show, status="what if…")

    def test(self, subject: Subject) -> None:
        session, item, rules = self.session, self.session.item, self.session.rules
        if not item or not rules or item.split is Split.TYPED:
            self.workbench.tell("A test names a sentence of the corpus. Open one first.")
            return

        def work() -> tuple[RuleFacts, str]:
            found = rules.resolve(subject, None, session.project.settings.languages)
            recording = Recording(rules.translator, item.source)
            made = (
                words_made_by(output_words(recording, None), found.in_force)
                if found.in_force
                else ""
            )
            text = recording.translation.text
            return found, made if made and made in text else text

        def ask(proposal: tuple[RuleFacts, str]) -> None:
            found, words = proposal

            def save(answer: str) -> None:
                def add() -> Done:
                    edit = session.pins.add_test(found.rule, RuleTest(item.id, answer))
                    # The pin that holds the test may have put the rule in force.
                    text = session.project.translator().translate(item.source).text
                    passes = diagnostics.holds_words(text, answer)
                    if edit is None:
                        return Done(f"The rule has this test{'' if passes else ', which fails'}.")
                    if passes:
                        return self._noted(edit, "Test saved")
                    title, _ = self._noted(edit, "The new test fails")
                    return Done(title, f"The output lacks “{answer}”. It is “{text}”.")

                self.edits.make(add)

            advice = (
                "The words that its translation must hold. `enter` saves the test in rules.xfer"
            )
            is_own = found.written and found.written.path == session.project.rules_path
            advice += "." if is_own else ", and pins the rule there."
            self.app.push_screen(Question(f"Save {item.id} as a test", advice, save, words))

        self.jobs.start("test", work, ask)

    def edit(self, subject: Subject) -> None:
        def chosen(found: RuleFacts) -> None:
            written, own = found.written, self.session.project.rules_path
            if written and written.path and (chosen_editor() or written.path == own):
                self.open_file(written.path, written.line or 1)
            elif chosen_editor():
                self.workbench.tell(hint("This rule is in no file. `p` pins it in rules.xfer.", ""))
            elif self.workbench.mending.can_suggest():
                # Induction would write over an edit of its own file, and the user's rules win.
                self.app.push_screen(
                    RuleEditor(self.session.item, print_rule(found.rule, tags=False))
                )

        self.jobs.start("editor", lambda: self.session.resolve(subject), chosen)

    def open_file(self, path: Path, line: int) -> None:
        project = self.session.project

        def show(old: RuleText) -> None:
            self.app.push_screen(RuleEditor(self.session.item, old.text, None, old))

        if chosen_editor() or path != project.rules_path:
            self.jobs.start("editor", lambda: editor_command(path, line), self._run)
        else:
            encoding = project.settings.encoding
            self.jobs.start("editor", lambda: RuleText.at(path, line, encoding), show)

    def _run(self, command: list[str]) -> None:
        failure = None

        def run() -> None:
            nonlocal failure
            try:
                with suppress(KeyboardInterrupt):
                    subprocess.run(command, check=False)
            except OSError as error:
                failure = InputError(f"the editor could not be started: {error.strerror}")

        try:
            with self.app.suspend():
                run()
        except SuspendNotSupported:
            run()
        if failure:
            self.jobs.complain(failure)
        self.app.refresh()
