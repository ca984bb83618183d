"""The work list: what is wrong most often, why, and the rule that would mend it."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import ClassVar, Final

from textual import on
from textual.binding import BindingType
from textual.widget import Widget
from textual.widgets import Input

from treegraft.display import counted
from treegraft.entry.advice import FOLDS, Error, ErrorKind, Mistake
from treegraft_tui.error_list import ErrorList
from treegraft_tui.screens.base import Mode, key, rule_keys
from treegraft_tui.screens.correction import Correction
from treegraft_tui.screens.dialogues import Finder, Options
from treegraft_tui.state import Item, Subject
from treegraft_tui.text import BLANK, FAINT, NOTE, Entry, Part, entry, hint, line
from treegraft_tui.views import errors as views
from treegraft_tui.views.rules import rule_text
from treegraft_tui.views.verdicts import brief_tally
from treegraft_tui.views.words import labelled
from treegraft_tui.widgets.line_input import LineInput
from treegraft_tui.widgets.page import Page
from treegraft_tui.widgets.pane import Pane
from treegraft_tui.widgets.table import Column, Table

_COLUMNS: Final = (
    Column("times", 5, right=True),
    Column("kind", 13),
    Column("error"),
    Column("a rule", 8),
    Column("", needs=120),
)
_AHEAD: Final = 25
"""Rules are looked for until so many rows after the cursor are settled."""
_EXAMPLES: Final = 10
_NO_RULES: Final = "Rules are suggested only for the methods lavoie and meyers."


class ErrorsScreen(Mode):
    """The errors, the commonest first, with the cause and the sentences of the chosen one."""

    MODE = "errors"
    AUTO_FOCUS = "#errors"
    HELP = (
        "Each line is one way in which outputs differ from their references, the commonest first. "
        "Under “a rule”, ▲ and ▼ count the sentences that a new rule made better and worse when it "
        "was tried; – means that none helps, and … that one is being looked for.\n"
        "`enter` shows all that the rule would change, and `enter` again adds it to rules.xfer. "
        "Where there is no rule, it offers the one sentence for you to correct. `u` undoes.\n"
        "A test set that guides your mending no longer gives a fair score. `f` looks for errors in "
        "folds of the training set instead: each third is translated with rules from the rest."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "mend", "Mend", "See what would mend this error", show=True, priority=True),
        key("m", "correct", "Retype", "Type the right output of the sentence", show=True),
        key("s", "step", "Steps", "Step through the sentence, to see what made it", show=True),
        key("k", "kind", "Kind", "Show one kind of error", show=True),
        key("h", "helped", "Has rule", "Show only the errors that a rule helps", show=True),
        key("n", "unknown", "Untranslated", "List the untranslated words", show=True),
        key(
            "slash", "search", "Search", "Search the errors by their words, a rule's place or an id"
        ),
        key("a", "apply", "Apply", "Add the new rule to rules.xfer at once"),
        key("r", "start", "New rule", "Start a rule from the wrong word"),
        key("right", "example(1)", "Next sentence", "Go to the error's next sentence"),
        key("left", "example(-1)", "", "Go to its sentence before"),
        key("f", "folds", "Folds", "Look in folds of the training set, or in the test set again"),
        *(each for each in rule_keys() if each.key not in "pt"),
        key("escape", "leave", "", ""),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.search = LineInput("/ to search the errors")
        self.table = Table("Errors", _COLUMNS, id="errors")
        self.detail = Page(id="error")
        self.found = ErrorList(self.session, self._list)
        self.rows: list[Error] = []
        self._fitting: list[Error] = []
        """The rows, and those that may yet become rows when their rules are found."""
        self._kind: ErrorKind | None = None
        self._only_helped = self.workbench.is_tour
        self._example = 0
        self._shown: Error | None = None

    def body(self) -> Iterable[Widget]:
        yield self.search
        yield self.table
        yield self.detail

    def sync(self) -> None:
        if self.is_current:
            self.found.follow()
            self._list()

    def on_screen_suspend(self) -> None:
        self.session.jobs.cancel("remedy")

    def _list(self, from_top: bool = False) -> None:
        work_list, here = self.found.work_list, self._error()
        if work_list and not work_list.errors:
            self.workbench.nothing_to_mend()
        self._only_helped &= not work_list or work_list.has_rules
        words = unicodedata.normalize("NFC", self.search.value).casefold().split()
        self._fitting = [
            error
            for error in (work_list.errors if work_list else ())
            if self._kind in (None, error.kind) and self._holds(error, words)
        ]
        self.rows = [e for e in self._fitting if not self._only_helped or self._helped(e)]
        same = (
            at
            for at, error in enumerate(self.rows)
            if here and (error.summary, error.count) == (here.summary, here.count)
        )
        cursor = min(same, key=lambda at: abs(at - self.table.cursor), default=None)
        self.table.entitle(*self._title())
        self.table.show(
            len(self.rows), self._row, cursor=0 if from_top else cursor, empty=self._empty()
        )
        self._show_detail()

    def _holds(self, error: Error, words: list[str]) -> bool:
        if not words:
            return True
        parts = [error.kind.label, error.summary, error.blame or ""]
        for mistake in error.mistakes:
            output = self.found.output(mistake).words
            parts += [mistake.sentence.id, *(output[at].form for at in mistake.positions)]
        text = " ".join(parts).casefold()
        return all(word in text for word in words)

    def _helped(self, error: Error) -> Error | None:
        mended = self.found.mended(error)
        return mended if mended and mended.rules else None

    def _title(self) -> list[Part]:
        if not (work_list := self.found.work_list):
            return ["Errors"]
        part = "sentences of folds" if self.found.is_of_folds else "test sentences"
        some = f"{len(self.rows):,} of " * (len(self.rows) < len(work_list.errors))
        told = f"  {some}{len(work_list.errors):,} in {work_list.size:,} {part}"
        if self._only_helped and (left := sum(not self.found.mended(e) for e in self._fitting)):
            told += f", {left:,} not tried yet"
        stale = " · f brings them up to date" if self.found.is_of_folds else " · updating…"
        return [
            "Untranslated words" if self._kind is ErrorKind.UNKNOWN else "Errors",
            (f": {self._kind.label}" if self._kind not in (None, ErrorKind.UNKNOWN) else ""),
            " with a rule" * self._only_helped,
            (told, FAINT),
            (stale * self.found.is_stale, NOTE),
        ]

    def _empty(self) -> Part:
        session, found = self.session, self.found
        if not session.sentences:
            return hint(session.no_corpus)
        if session.rules and not session.rules.translator.rulebook:
            return hint("There are no rules yet. Press `i` to induce them.")
        if found.failure:
            return found.failure
        if not found.work_list and (session.sentences.test or session.jobs.is_running("folds")):
            return hint("Translating, to find the errors…")
        if not found.work_list:
            return hint(
                "This project has no test set. `f` looks for errors in folds of the training set, "
                f"which takes {FOLDS} inductions."
            )
        if not found.work_list.errors:
            return hint("No output differs from a reference. `1` lists the sentences.")
        if self._only_helped and not all(map(found.mended, self._fitting)):
            return hint("Looking for rules…")
        return hint("No error fits. `esc` shows them all again.")

    def _row(self, at: int) -> list[Part]:
        error = self.rows[at]
        mended = self.found.mended(error)
        effect: Part = ("–" if mended else "…", FAINT)
        return [
            f"{error.count:,}",
            (error.kind.label, FAINT),
            error.summary,
            brief_tally(mended.effect) if mended and mended.effect else effect,
            rule_text(mended.rules[0]) if mended and mended.rules else (error.reason, FAINT),
        ]

    def _error(self) -> Error | None:
        return self.rows[self.table.cursor] if self.rows else None

    @on(Pane.Moved, "#errors")
    def _show_detail(self) -> None:
        error, shown = self._error(), self._shown
        self._shown, self._example = error, self._example if error is shown else self._sought(error)
        self.detail.entitle(error.summary if error else "")
        self.detail.show(self._story(error) if error else [], keep_place=error is shown)
        self._seek()

    def _sought(self, error: Error | None) -> int:
        """The first example in a sentence whose id was searched for."""
        words = self.search.value.casefold().split()
        ids = [each.sentence.id.casefold() for each in error.mistakes] if error else []
        return next((at for at, id in enumerate(ids) if id in words), 0)

    def _story(self, error: Error) -> list[Entry]:
        work_list, mended = self.found.work_list, self.found.mended(error)
        assert work_list
        made = views.cause(error)
        if mended and mended.rules:
            made += views.remedy(mended)
        elif not work_list.has_rules:
            made.append(entry(hint(_NO_RULES)))
        elif mended:
            advice = "none helps on the whole · `enter` mends this sentence alone"
            if not error.mistakes[self._example].mended:
                advice = "the reference does not tell which word is wanted · `r` writes a rule"
            made.append(labelled("new rule", hint(advice)))
        else:
            made.append(labelled("new rule", hint("looking…")))
        for at in range(self._example, min(self._example + _EXAMPLES, error.count)):
            mistake, place = error.mistakes[at], f"{at + 1} of {error.count:,} ←→  "
            output = self.found.output(mistake)
            made += [BLANK, *views.example(mistake, output, place * (error.count > 1))]
        return [*made, BLANK, entry(hint(work_list.caution or ""), indent=0)]

    def _seek(self) -> None:
        """The rule of the error under the cursor, and then those of the rows after it."""
        jobs = self.session.jobs
        if not self.is_active or jobs.is_running("errors") or jobs.is_running("folds"):
            return
        if not self._only_helped:
            here = self.table.cursor
            wanted = self.rows[here : here + _AHEAD] + self.rows[max(here - _AHEAD, 0) : here]
        else:
            wanted = self._fitting if len(self.rows) < self.table.cursor + _AHEAD else []
            # These take longest, and are the least often helped.
            wanted = sorted(wanted, key=lambda error: error.kind is ErrorKind.FUNCTION_WORD)
        if error := next((each for each in wanted if not self.found.mended(each)), None):
            self.found.seek(error)

    def subject(self) -> Subject | None:
        return error.cause.rule if (error := self._error()) else None

    def action_rule(self, action: str) -> None:
        if not (place := self._place()):
            return
        self.session.item = place[2]
        if self.subject():
            super().action_rule(action)
        elif action == "edit":
            self.action_start()
        else:
            self.workbench.tell(hint("No rule is to blame for this. `r` starts one.", ""))

    def _place(self) -> tuple[Error, Mistake, Item] | None:
        """What the cursor is on. If it is on nothing, the user is told."""
        error, work_list, sentences = self._error(), self.found.work_list, self.session.sentences
        if not (error and work_list and sentences):
            self.workbench.tell("There is no error under the cursor.")
            return None
        mistake = error.mistakes[self._example]
        return error, mistake, sentences.item_of(work_list.in_project(mistake.sentence))

    def _wrong_word(self, mistake: Mistake) -> tuple[int, str] | None:
        output = self.found.output(mistake)
        return next(((at, output.words[at].form) for at in mistake.positions), None)

    @on(Pane.Chosen)
    def action_mend(self) -> None:
        if not (place := self._place()) or not self.workbench.mending.can_suggest():
            return
        error, mistake, _ = place
        work_list, sentences = self.found.work_list, self.session.sentences
        assert work_list and sentences
        helped = self._helped(error)
        if not mistake.mended and not helped:
            self.action_start()
            return
        rules = helped.rules if helped else ()
        tested = {test.sentence for rule in rules for test in rule.tests}
        mistake = next((each for each in error.mistakes if each.sentence.id in tested), mistake)
        held = work_list.in_project(mistake.sentence)
        item = sentences.item_of(held)
        output = self.found.output(mistake)
        before, text = views.corrected(output, None), views.corrected(output, mistake.mended)
        selected = views.altered(before, text)
        self.app.push_screen(Correction(item, held, text, selected, rules=rules))

    def action_apply(self) -> None:
        if not (place := self._place()) or not self.workbench.mending.can_suggest():
            return
        if helped := self._helped(place[0]):
            self.workbench.mending.apply(helped)
        else:
            self.workbench.tell(hint("It has no rule. `enter` suggests some for the sentence.", ""))

    def action_correct(self) -> None:
        if place := self._place():
            self.workbench.mending.correct(place[2], self._wrong_word(place[1]))

    def action_start(self) -> None:
        if not (place := self._place()):
            return
        if word := self._wrong_word(place[1]):
            self.workbench.mending.start(place[2], word)
        else:
            self.workbench.tell(hint("The output lacks this word. `m` lets you type it in.", ""))

    def action_step(self) -> None:
        if place := self._place():
            self.workbench.open_item(place[2], "translation", self._wrong_word(place[1]))

    def action_example(self, step: int) -> None:
        if (place := self._place()) and place[0].count == 1:
            self.workbench.tell("This error is in one sentence only.")
        elif place:
            self._example = (self._example + step) % place[0].count
            self.detail.show(self._story(place[0]))

    def action_kind(self) -> None:
        work_list = self.found.work_list
        counts = Counter(error.kind for error in (work_list.errors if work_list else ()))

        def label(kind: ErrorKind | None) -> Part:
            errors = counted(counts[kind] if kind else counts.total(), "error")
            return line(f"{kind.label if kind else 'any kind':<15}", (errors, FAINT))

        def search(text: str) -> Options:
            kinds = [k for k in (None, *ErrorKind) if text.casefold() in (k.label if k else "any")]
            return Options(
                len(kinds), lambda at: label(kinds[at]), lambda at: self._keep(kinds[at])
            )

        self.app.push_screen(Finder("Show one kind of error", "Type to narrow the list", search))

    def _keep(self, kind: ErrorKind | None) -> None:
        self._kind = kind
        self._list(from_top=True)

    def action_unknown(self) -> None:
        self._keep(None if self._kind is ErrorKind.UNKNOWN else ErrorKind.UNKNOWN)

    def action_helped(self) -> None:
        if self.workbench.mending.can_suggest():
            self._only_helped = not self._only_helped
            self._list(from_top=True)

    def action_folds(self) -> None:
        found, outputs = self.found, self.session.outputs
        if not outputs:
            self.workbench.tell(hint(self.session.no_corpus, ""))
        elif found.is_of_folds and outputs.test and not found.is_stale:
            self.workbench.tell("Looking for errors in the test set.")
            found.find()
        else:
            self.workbench.tell(hint(f"Inducing {FOLDS} times, for the folds. `esc` cancels.", ""))
            found.find(min(FOLDS, len(outputs.training)))
            self._list()

    def action_search(self) -> None:
        self.search.focus()

    @on(Input.Changed)
    def _search_changed(self) -> None:
        self._shown = None
        self._list(from_top=True)

    @on(Input.Submitted)
    def action_leave(self) -> None:
        if self.search.has_focus:
            self.table.focus()
        else:
            self.search.value, self._only_helped = "", False
            self._keep(None)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "leave":
            is_narrowed = bool(self._kind or self._only_helped or self.search.value)
            return self.search.has_focus or (is_narrowed and not self.session.jobs.cancellable())
        return action != "mend" or not self.search.has_focus
