"""The workbench: six screens over one session."""

import sys
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, ClassVar

from rich.text import Text
from textual import events
from textual.app import App, SystemCommand
from textual.binding import BindingType
from textual.screen import Screen
from textual.timer import Timer

from treegraft.entry.projects import Project
from treegraft.entry.stepping import Breakpoint
from treegraft_tui.edits import Edits
from treegraft_tui.help import help_page
from treegraft_tui.inducer import induce_apart
from treegraft_tui.jobs import Jobs
from treegraft_tui.mending import Mending
from treegraft_tui.rule_actions import RuleActions
from treegraft_tui.screens.audit import AuditScreen
from treegraft_tui.screens.base import TALL, WIDE, MendingCommands, RuleCommands, View, key, keys_of
from treegraft_tui.screens.changes import ChangeList
from treegraft_tui.screens.corpus import CorpusScreen
from treegraft_tui.screens.correction import Correction
from treegraft_tui.screens.dialogues import Dialogue, PageDialogue
from treegraft_tui.screens.errors import ErrorsScreen
from treegraft_tui.screens.filtering import FilteringScreen
from treegraft_tui.screens.findings import FindingList
from treegraft_tui.screens.induction import InductionScreen
from treegraft_tui.screens.rule_editor import RuleEditor
from treegraft_tui.screens.tour import Tour
from treegraft_tui.screens.translation import TranslationScreen
from treegraft_tui.session import Session
from treegraft_tui.state import Changes, Item, Word
from treegraft_tui.text import DARK, LIGHT, STRONG, Part, hint, line, safe
from treegraft_tui.views.verdicts import summary

_POLL_SECONDS = 0.4
_MESSAGE_SECONDS = 10
_SCREENS = (
    CorpusScreen,
    InductionScreen,
    FilteringScreen,
    TranslationScreen,
    AuditScreen,
    ErrorsScreen,
)


class Workbench(App[None]):
    """The application: its screens, its global keys and its message line."""

    TITLE = "Treegraft"
    CSS_PATH = "workbench.tcss"
    MODES: ClassVar[dict[str, str | Callable[[], Screen[Any]]]] = {s.MODE: s for s in _SCREENS}
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (WIDE, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (TALL, "-tall")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        *(
            key(str(number), f"go({mode!r})", mode.title(), f"Go to {mode.title()}")
            for number, mode in enumerate(MODES, 1)
        ),
        key("i", "induce", "Induce", "Run induction"),
        key("escape", "cancel", "Cancel", "Cancel induction, a what-if or the folds"),
        key("exclamation_mark", "findings", "Warnings", "List what check finds in your rules"),
        key("d", "changes", "Changes", "List the sentences that the last change of rules altered"),
        key("ctrl+t", "other_theme", "Theme", "Switch between the dark and the light theme"),
        key("q", "quit", "Quit", "Leave the workbench"),
    ]

    def __init__(self, project: Project, mode: str | None = None, *, tour: bool = False):
        """Without a mode, it opens on the errors if there can be any. A tour explains them."""
        can_err = project.settings.test is not None and project.induced_path.exists()
        self.DEFAULT_MODE = mode or ("errors" if can_err else "corpus")  # type: ignore[misc]
        super().__init__()
        self._is_untouched, self.is_tour = mode is None, tour
        self._wants_changes = False
        self.ansi_theme_dark, self.ansi_theme_light = DARK, LIGHT
        self.sub_title = safe(project.folder.name)
        self.session = Session(project, Jobs(self), self.sync, self._compared)
        self.message: Text | None = None
        self._message_timer: Timer | None = None
        edits = Edits(self)
        self.rule_actions: RuleCommands = RuleActions(self, self, edits)
        self.mending: MendingCommands = Mending(self, self, edits)
        self.wanted_ranks: dict[str, int] = {}
        """Where a screen is to go when it next opens."""
        self.wanted_word: Word | None = None

    def on_mount(self) -> None:
        self.session.start()
        self.set_interval(_POLL_SECONDS, self.session.poll)
        if self.is_tour and self.current_mode == "errors":
            self.push_screen(Tour())

    def on_unmount(self) -> None:
        self.session.jobs.cancel()

    def clear_selection(self) -> None:
        # Tasks start eagerly, and an input calls this before there is a screen.
        if self.screen_stack:
            super().clear_selection()

    def sync(self) -> None:
        for screen in self.screen_stack:
            if isinstance(screen, View) and screen.is_mounted:
                screen.catch_up()

    def tell(self, message: Part, title: str = "") -> None:
        """Say something in the bottom line. The title is our own text, with keys in backticks."""
        self._say(line(hint(title, STRONG), "  " * bool(title), message))
        self._message_timer = self.set_timer(_MESSAGE_SECONDS, self._say)

    def _say(self, message: Text | None = None) -> None:
        if self._message_timer:
            self._message_timer.stop()
        self.message, self._message_timer = message, None
        for screen in self.screen_stack:
            if isinstance(screen, View):
                screen.redraw_footer()

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key) and not event.is_forwarded:
            self._is_untouched = False
            if self.message:
                self._say()
        await super().on_event(event)

    def on_key(self, event: events.Key) -> None:
        """Keys come here last, unless a field has taken them as text."""
        screen = self.screen
        if isinstance(screen, View) and event.key not in screen.active_bindings:
            if event.key == "exclamation_mark":
                self.action_findings()
                return
            name = event.character if event.is_printable and event.key != "space" else event.key
            advice = "`esc` closes this, and " * isinstance(screen, Dialogue)
            self.tell(line(f"“{name}” does nothing here. ", hint(f"{advice}`f1` lists the keys.")))

    def _compared(self, changes: Changes, by_someone_else: bool) -> None:
        verdict, is_wanted = changes.verdict, by_someone_else or self._wants_changes
        self._wants_changes = False
        if changes.title == "The new test fails":
            return  # That matters more, and `d` still lists what its pin changed.
        if verdict.is_complete and not verdict.changes:
            self.tell("No translation changed.", f"{changes.title}.")
        elif is_wanted and not isinstance(self.screen, Correction | RuleEditor):
            self._list_changes(changes)
        else:
            can_undo = changes.title.endswith(("Pinned", "Banned", "added", "edited", "removed"))
            advice = hint(f" · `d` lists them{', `u` undoes' * can_undo}")
            self.tell(line(summary(verdict), advice), f"{changes.title}:")

    def action_changes(self) -> None:
        self._wants_changes = self.session.is_comparing
        if self._wants_changes:
            self.tell("The list will open when the sentences have been translated.")
            return
        if not self.session.changes:
            self.tell("No rule has changed yet. Add, pin or ban one, or save a rule file.")
            return
        self._list_changes(self.session.changes)

    def _list_changes(self, changes: Changes) -> None:
        self._say()
        if isinstance(self.screen, ChangeList):
            self.pop_screen()
        self.push_screen(ChangeList(changes))

    def action_findings(self) -> None:
        if not isinstance(self.screen, FindingList):
            self.push_screen(FindingList())

    def nothing_to_mend(self) -> None:
        if self._is_untouched and not isinstance(self.screen, Dialogue):
            self._is_untouched = False
            self.action_show("corpus")

    def action_go(self, mode: str) -> None:
        if mode == self.current_mode:
            self.tell(f"This is {mode.title()}.")
        self.action_show(mode)

    def action_show(self, mode: str) -> None:
        while isinstance(self.screen, Dialogue):
            self.pop_screen()
        if mode == self.current_mode:
            self.sync()
        else:
            self.switch_mode(mode)

    def open_item(self, item: Item, mode: str, word: Word | None = None) -> None:
        self.session.item, self.wanted_word = item, word
        self.action_show(mode)

    def go_to_rank(self, mode: str, rank: int) -> None:
        self.wanted_ranks[mode] = rank
        self.action_show(mode)

    def toggle_breakpoint(self, point: Breakpoint, label: str) -> None:
        breakpoints = self.session.breakpoints
        if breakpoints.pop(point, None) is None:
            breakpoints[point] = label
        self.tell(
            label,
            "Breakpoint set · `c` runs to it ·" if point in breakpoints else "Breakpoint cleared:",
        )
        self.sync()

    def action_induce(self) -> None:
        jobs = self.session.jobs
        if jobs.is_running("induction"):
            self.tell(hint("Induction is running already. `esc` cancels it.", ""))
            return

        def done(_: None) -> None:
            self.tell("induced.xfer and the ledger are up to date.", "Induction finished.")
            self.session.reload("Induced")

        work = partial(induce_apart, self.session.project.folder, jobs.watch)
        jobs.start("induction", work, done, status="inducing…")

    def action_cancel(self) -> None:
        if name := self.session.jobs.cancellable():
            self.session.jobs.cancel(name)
            self.tell("The rules are as they were.", f"{name.capitalize()} cancelled.")
            self.sync()
        else:
            self.clear_notifications()
            self.tell(hint("There is nothing to cancel. `q` quits.", ""))

    def action_other_theme(self) -> None:
        self.theme = "textual-light" if self.current_theme.dark else "textual-dark"

    def show_help(self, screen: View) -> None:
        self.push_screen(PageDialogue("Help", help_page(screen)))

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        for owner in (screen,) if isinstance(screen, Dialogue) else (screen, self):
            for binding in (each for each in keys_of(owner) if each.tooltip):
                run = partial(self.call_later, owner.run_action, binding.action)
                yield SystemCommand(binding.tooltip, f"Key: {self.get_key_display(binding)}", run)
        yield SystemCommand("Choose a theme", "From all that there are", self.action_change_theme)


def run(project: Project, *, tour: bool = False) -> int:
    # Jobs are Python too, and at the default interval they would hold up every key.
    sys.setswitchinterval(0.0005)
    workbench = Workbench(project, tour=tour)
    workbench.run()
    return workbench.return_code or 0
