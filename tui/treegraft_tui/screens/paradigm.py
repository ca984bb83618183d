"""The forms of a target word, with where each came from."""

from typing import ClassVar, Final

from textual import on
from textual.app import ComposeResult
from textual.binding import BindingType

from treegraft.entry.advice import Suggestion, TextVerdict
from treegraft.entry.translation import FormRow, FormSource, ParadigmCell
from treegraft_tui.screens.base import key
from treegraft_tui.screens.dialogues import Dialogue, Question
from treegraft_tui.text import ATTRIBUTE, FAINT, GOOD, NOTE, STRONG, Part, hint, line
from treegraft_tui.widgets.pane import Pane
from treegraft_tui.widgets.table import Column, Table

_COLUMNS: Final = Column("form", 16), Column("from", share=2), Column("features", share=3)
_SOURCES: Final = {
    FormSource.TABLE: ("your table", GOOD),
    FormSource.TREEBANK: ("treebank", ""),
    FormSource.SYNCRETISM: ("a like form", ""),
    FormSource.SUFFIX_RULE: ("guessed", NOTE),
    FormSource.LEXEME: ("unchanged", NOTE),
}


class Paradigm(Dialogue):
    """Lists a word's forms, and takes a better one for the table of forms."""

    HELP = (
        "The forms that the word would be given, the commonest first. A form comes from your table "
        "of forms, from the target treebank, from a like form (one with other features, which "
        "other words do not tell apart from these), or is guessed from words that end alike.\n"
        "`enter` asks for the right form and adds it to the table, which beats the treebank."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "mend", "Correct", "Type the right form", show=True, priority=True),
        key("u", "undo", "Undo", "Undo the last change that you made here", show=True),
    ]

    def __init__(self, lexeme: str, word_class: str | None, features: str):
        super().__init__()
        self._lexeme, self._class, self._features = lexeme, word_class, features
        self.cells: list[ParadigmCell] = []
        self._table = Table("", _COLUMNS, id="paradigm", classes="bare")

    def compose(self) -> ComposeResult:
        with self.frame(f"The forms of “{self._lexeme}” {self._class or ''}".strip()):
            yield self._table
        yield self.footer()

    def sync(self) -> None:
        project = self.session.project

        def show(cells: list[ParadigmCell]) -> None:
            ours = set(self._features.replace("|", " ").split())
            apart = [len(ours ^ set(cell.features.split("|"))) for cell in cells]
            cursor = None if self.cells or not cells else apart.index(min(apart))
            self.cells = cells
            empty = hint("Words of this class have one form in the target treebank.")
            self._table.show(len(cells), self._row, cursor=cursor, empty=empty)

        self.start("paradigm", lambda: project.realiser.paradigm(self._lexeme, self._class), show)

    def _row(self, at: int) -> list[Part]:
        features, form, source, detail = self.cells[at]
        origin = line(_SOURCES.get(source, str(source)), (f" {detail}", FAINT))
        return [(form, STRONG), origin, (features.replace("|", " "), ATTRIBUTE)]

    @on(Pane.Chosen)
    def action_mend(self) -> None:
        if not self.cells:
            self.workbench.tell("There is no form to correct.")
            return
        cell = self.cells[self._table.cursor]

        def add(form: str) -> None:
            if form == cell.form:
                self.workbench.tell("That is its form already.")
            else:
                is_row = cell.source is FormSource.TABLE and "=" not in cell.features
                named = dict(each.split("=", 1) for each in cell.features.split("|") if "=" in each)
                row = FormRow.of(self._lexeme, form, named.pop("class", self._class), named)
                # A row in UniMorph's terms has no features that could be written otherwise.
                row = row._replace(features=cell.features) if is_row and not named else row
                self.workbench.mending.apply(Suggestion((), "", None, TextVerdict(), (row,)))

        asked = f"“{self._lexeme}” with {cell.features.replace('|', ' ')}"
        advice = "The right form. `enter` adds it to the table of forms."
        self.app.push_screen(Question(asked, advice, add, cell.form))
