"""The user types the right output, and chooses among the rules that would give it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar, Final

from textual import on
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.widgets import TextArea

from treegraft import InputError
from treegraft.entry.advice import Adviser, CorpusSentence, Suggestion, TextVerdict
from treegraft_grammar.model import Rule
from treegraft_tui.screens.base import TYPING_HELP, key
from treegraft_tui.screens.changes import ChangeList
from treegraft_tui.screens.dialogues import Dialogue
from treegraft_tui.screens.rule_editor import RuleEditor
from treegraft_tui.state import Changes, Item
from treegraft_tui.text import FAINT, GOOD, NOTE, Entry, Part, hint, joined, line, safe
from treegraft_tui.views import verdicts
from treegraft_tui.views.rules import form_row, rule_text
from treegraft_tui.views.words import labelled, sentence
from treegraft_tui.widgets.page import Page
from treegraft_tui.widgets.pane import Pane
from treegraft_tui.widgets.table import Column, Table
from treegraft_tui.widgets.text_box import TextBox

_COLUMNS: Final = Column("", 8), Column("", 11), Column()
_LISTED: Final = 20
_FIRST_GLANCE: Final = 10
_INVITATION: Final = "Make the text above right, or one word of it, and press `enter`."


class Correction(Dialogue):
    """Asks for the right output, and lists the suggestions with their effects."""

    HELP = (
        "Alter the output until it is right, and press `enter`. One fault at a time gives the "
        "best rules. Each suggestion shows how many sentences of the whole corpus it makes better "
        "(▲) and worse (▼); ≈ marks a count that still rests on a sample. That only says whether "
        "a sentence shares more letters with its one reference, so a right mend can count as "
        "worse: read the sentences. “exact” gives your text, and “nearest” only comes closer.\n"
        "In `@ORDER`, `A << B` is A before B, `A < B` directly before, and `$X.det` is the "
        "determiner of `$X`.\n"
        "`enter` on a suggestion adds it to rules.xfer, with a test, or to the table of forms. "
        "`tab` goes back to the text."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "suggest", "Suggest rules", "Suggest rules", show=True, priority=True),
        key("enter", "apply", "Apply", "Apply the suggestion", show=True, priority=True),
        key("ctrl+r", "reference", "Take the reference", "Put the reference in", show=True),
        key("e", "edit", "Edit first", "Alter the suggested rules before adding them", show=True),
        key("d", "changes", "All changes", "List every sentence that it changes", show=True),
        key("m", "retype", "Retype", "Go back to the text", show=True),
        TYPING_HELP,
    ]

    def __init__(
        self,
        item: Item,
        held: CorpusSentence,
        text: str,
        selected: range | None = None,
        *,
        rules: Sequence[Rule] = (),
    ):
        """With `rules`, it opens on them as its one suggestion."""
        super().__init__()
        self._item, self._held = item, held
        self._given = tuple(rules)
        self.suggestions: list[Suggestion] = []
        self._adviser: Adviser | None = None
        self._asked = safe(text)
        self._head = Page(id="sentence", classes="bare")
        self._head.can_focus = False
        self._box = TextBox(self._asked, selected)
        self._box.border_title = "The right output"
        self._table = Table("Suggestions", _COLUMNS, id="suggestions")
        self._detail = Page(id="effect")

    def compose(self) -> ComposeResult:
        with self.frame(f"Mend {self._item.id}"):
            yield self._head
            yield self._box
            yield self._table
            yield self._detail
        yield self.footer()

    def on_mount(self) -> None:
        head = [labelled("source", sentence(self._item.source))]
        head += [labelled("reference", self._held.reference or "")] * bool(self._held.reference)
        self._head.fits = True
        self._head.show(head)
        self._box.focus()
        self._clear(hint(_INVITATION))
        if self._given:
            self.action_suggest()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in ("apply", "edit", "changes", "retype"):
            return self.focused is not self._box
        return action not in ("suggest", "reference") or self.focused is self._box

    def _clear(self, why: Part) -> None:
        self.session.jobs.cancel("full verdict")
        self.suggestions = []
        self.remove_class("-suggesting")
        self._table.styles.height = 3
        self._table.show_rows([], empty=why)
        self._detail.display = False

    @on(TextArea.Changed)
    def _typed(self) -> None:
        if self._box.text != self._asked:
            self._asked, self._given = self._box.text, ()
            self.session.jobs.cancel("suggestions")
            self._clear(hint(_INVITATION))

    def action_reference(self) -> None:
        if self._held.reference:
            self._box.select_all()
            self._box.replace(
                safe(self._held.reference), *self._box.selection, maintain_selection_offset=False
            )
        else:
            self.workbench.tell("This sentence has no reference.")

    def action_retype(self) -> None:
        self._box.focus()

    def action_suggest(self) -> None:
        session, held, given = self.session, self._held, self._given
        self._asked = self._box.text
        text = " ".join(self._asked.split())

        def work() -> tuple[Adviser, list[Suggestion]]:
            adviser = session.adviser()
            if given:
                glance = adviser.verdict_on(given, (), session.jobs.watch, _FIRST_GLANCE)
                after = adviser.with_added(given).text(held)
                return adviser, [Suggestion(given, after, None, glance)]
            if text == adviser.outputs.text(held):
                raise InputError("that is the output already. Alter it first")
            return adviser, adviser.suggest(held, text, session.jobs.watch)

        def show(found: tuple[Adviser, list[Suggestion]]) -> None:
            self._adviser, self.suggestions = found
            if not self.suggestions:
                advice = "No rule that was tried comes nearer. Alter fewer words, or close this "
                self._clear(hint(advice + "and write a rule with `r`.", NOTE))
                return
            if given:
                self._box.text = self._asked = safe(self.suggestions[0].text)
            self.add_class("-suggesting")
            self._table.styles.height = len(self.suggestions) + 1
            self._table.show(len(self.suggestions), self._row, cursor=0)
            self._detail.display = True
            self._table.focus()
            self._moved()

        def failed(error: InputError) -> None:
            self._clear((f"{error.message[0].upper()}{error.message[1:]}.", NOTE))

        self._clear(hint("Trying the rule…" if given else "Looking for rules…"))
        self.start("suggestions", work, show, failed)

    def _row(self, at: int) -> list[Part]:
        each = self.suggestions[at]
        fit = ("~nearest", NOTE) if each.remaining else ("✓ exact", GOOD)
        counts = verdicts.brief_tally(each.verdict.counts)
        # What tells it from the others comes first, since the row may be cut short.
        rules = sorted(each.rules, key=lambda r: sum(r in o.rules for o in self.suggestions))
        return [
            ("✓ helps", GOOD) if self._given else fit,
            line(counts, ("" if each.verdict.is_complete else " ≈", FAINT)),
            joined([*map(form_row, each.forms), *map(rule_text, rules)], " ; "),
        ]

    @on(Pane.Moved, "#suggestions")
    def _moved(self) -> None:
        self._show_detail()
        self._complete()

    def _show_detail(self, keep_place: bool = False) -> None:
        each = self.suggestions[self._table.cursor]
        made: list[Entry] = [labelled("rule", rule_text(rule)) for rule in each.rules]
        made += [labelled("form", form_row(row)) for row in each.forms]
        if each.remaining:
            made.append(labelled("gives", verdicts.around_marks(each.remaining[0], NOTE)))
            made.append(labelled("not yet", verdicts.around_marks(each.remaining[1], GOOD)))
        made += verdicts.listed(each.verdict, _LISTED, hint("`d` lists them all."))
        self._detail.entitle("Effect: ", verdicts.summary(each.verdict))
        self._detail.show(made, keep_place=keep_place)

    def _complete(self) -> None:
        """The whole verdict of each in turn, the one under the cursor first."""
        suggestions, adviser, watch = self.suggestions, self._adviser, self.session.jobs.watch
        places = self._table.cursor, *range(len(suggestions))
        at = next((at for at in places if not suggestions[at].verdict.is_complete), None)
        if at is None or adviser is None:
            return
        each = suggestions[at]

        def show(verdict: TextVerdict) -> None:
            suggestions[at] = replace(each, verdict=verdict)
            self._table.redraw()
            self._show_detail(keep_place=True)
            self._complete()

        self.start("full verdict", lambda: adviser.verdict_on(each.rules, each.forms, watch), show)

    def _chosen(self) -> Suggestion | None:
        if not self.suggestions:
            self.workbench.tell(hint("There is no suggestion yet. `m` goes back to the text.", ""))
        return self.suggestions[self._table.cursor] if self.suggestions else None

    @on(Pane.Chosen)
    def action_apply(self) -> None:
        if chosen := self._chosen():
            self.action_close()
            self.workbench.mending.apply(chosen)

    def action_edit(self) -> None:
        if (chosen := self._chosen()) and chosen.forms:
            self.workbench.tell("This one adds to the table of forms: apply it, or choose another.")
        elif chosen:
            self.action_close()
            self.app.push_screen(RuleEditor(self._item, chosen.written.rstrip()))

    def action_changes(self) -> None:
        if not (chosen := self._chosen()) or not (adviser := self._adviser):
            return

        def show(changes: Changes) -> None:
            self.app.push_screen(ChangeList(changes, self._row(self._table.cursor)[-1]))

        def work() -> Changes:
            after = adviser.with_added(chosen.rules, chosen.forms)
            return Changes("What if this is applied?", adviser.outputs, after, chosen.verdict)

        self.start("what if", work, show)
