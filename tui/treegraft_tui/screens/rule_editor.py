"""Writing a rule, with its faults and its effect shown at each key."""

from typing import ClassVar, Final

from textual import on
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.widgets import TextArea

from treegraft import InputError
from treegraft.entry.advice import Outputs, RuleText, marked_differences, verdict
from treegraft.entry.evidence import diagnostics
from treegraft_grammar.document import Diagnostic, Severity
from treegraft_grammar.parser import parse_rules
from treegraft_tui.screens.base import TYPING_HELP, key
from treegraft_tui.screens.dialogues import Dialogue
from treegraft_tui.state import GLANCE, Item, is_grave
from treegraft_tui.text import BAD, GOOD, Entry, entry, hint
from treegraft_tui.views import verdicts
from treegraft_tui.views.findings import diagnostic_text
from treegraft_tui.views.words import labelled, sentence
from treegraft_tui.widgets.page import Page
from treegraft_tui.widgets.text_box import TextBox

_LISTED: Final = 20


class RuleEditor(Dialogue):
    """A new rule, or a new text for one of rules.xfer."""

    HELP = (
        "A rule is a source pattern and a target pattern. It starts as what the word comes out as "
        "now, so type the right word over the selected one, in its dictionary form.\n"
        "word [Number=Plur] asks for a feature in the source, and sets it in the target. "
        "$X stands for any word, which other rules translate. word ( obj $Y [lexeme=other] ) asks "
        "for a dependent; repeat ( obj $Y ) in the target. Function words are attributes of their "
        "head, such as [det=the], and [det=_] is none.\n"
        "To remove a rule of yours, delete all its text and save."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        key("ctrl+s,f2", "save", "Save in rules.xfer", "Save it in rules.xfer", show=True),
        TYPING_HELP,
    ]

    def __init__(
        self,
        item: Item | None,
        text: str,
        selected: range | None = None,
        replacing: RuleText | None = None,
    ):
        super().__init__()
        self._replacing = replacing
        self._item, self._box = item, TextBox(text, selected)
        self._first, self._warned_of = text, ""
        self._preview = Page("What it would do", id="preview")

    def compose(self) -> ComposeResult:
        old = self._replacing
        with self.frame(f"{old.path.name}:{old.line}" if old else "A new rule"):
            yield self._box
            yield self._preview
        yield self.footer()

    def on_mount(self) -> None:
        self._box.focus()
        self._try()

    @on(TextArea.Changed)
    def _try(self) -> None:
        session, item, watch = self.session, self._item, self.session.jobs.watch
        file = parse_rules(text := self._box.text)
        if broken := [each for each in file.diagnostics if each.severity is Severity.ERROR]:
            session.jobs.cancel("preview")
            self._preview.show(list(map(_fault, broken)))
            return

        def here() -> tuple[Outputs, Outputs, list[Entry]]:
            before, project = session.await_outputs(), session.project
            own = project.text_of(project.rules_path)
            own = self._replacing.replaced_in(own, text) if self._replacing else f"{own}\n\n{text}"
            after = before.with_rules(project.written_rules({project.rules_path: own}).rules, watch)
            unknown = diagnostics.vocabulary_diagnostics(file, session.vocabulary())
            made = [_fault(each) for each in (*file.diagnostics, *unknown) if is_grave(each)]
            if item:
                old, new = (each.translator.translate(item.source).text for each in (before, after))
            # A rule of the file may have nothing to do with the present sentence.
            if item and (old != new or not self._replacing):
                output = verdicts.with_marks(marked_differences(old, new)[1], GOOD)
                made.append(labelled("source", sentence(item.source)))
                made.append(labelled("output", output, hint("  (as before)" * (old == new))))
            return before, after, made

        def elsewhere(found: tuple[Outputs, Outputs, list[Entry]]) -> None:
            before, after, made = found

            def work() -> list[Entry]:
                told = verdict(before, after, watch, limit=GLANCE)
                counts = labelled("verdict", verdicts.summary(told))
                return [*made, counts, *verdicts.listed(told, _LISTED)]

            self._preview.show([*made, labelled("verdict", hint("translating…"))])
            self.start("preview", work, self._preview.show, failed)

        def failed(error: InputError) -> None:
            self._preview.show([entry((error.message, BAD))])

        self.start("preview", here, elsewhere, failed)

    def action_save(self) -> None:
        text = self._box.text
        file = parse_rules(text)
        if broken := [each for each in file.diagnostics if each.severity is Severity.ERROR]:
            self.workbench.tell(broken[0].message, "Not saved:")
        elif self._replacing:
            super().action_close()
            self.workbench.mending.rewrite(self._replacing, text.strip())
        elif not file.entries:
            self.workbench.tell("there is no rule here.", "Not saved:")
        else:
            super().action_close()
            self.workbench.mending.add([each.rule for each in file.entries], text)

    def action_close(self) -> None:
        if self._box.text in (self._first, self._warned_of):
            super().action_close()
        else:
            self._warned_of = self._box.text
            self.workbench.tell(hint("`esc` again throws your typing away, and `^s` saves it.", ""))


def _fault(found: Diagnostic) -> Entry:
    return entry(diagnostic_text(found, f"line {found.span.line + 1}"))
