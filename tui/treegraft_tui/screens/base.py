"""What every screen has: the session, help, and the keys that act on the rule in question."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import ClassVar, Final, Protocol, cast

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.dom import DOMNode
from textual.screen import Screen
from textual.widget import Widget

from treegraft import InputError
from treegraft.entry.advice import Error, RuleText, Suggestion
from treegraft.entry.stepping import Breakpoint
from treegraft_grammar.model import Rule
from treegraft_tui.session import Session
from treegraft_tui.state import Item, Subject, Word
from treegraft_tui.text import Part
from treegraft_tui.views.findings import reminder
from treegraft_tui.widgets.key_bar import KeyBar
from treegraft_tui.widgets.top_bar import TopBar

MODES: Final = ("corpus", "induction", "filtering", "translation", "audit", "errors")
WIDE: Final = 140
TALL: Final = 34
"""From these sizes on, a screen has more panes."""


def key(
    keys: str, action: str, name: str, tooltip: str, *, show: bool = False, priority: bool = False
) -> Binding:
    """The name is for the footer; the tooltip is for the help and the command palette too."""
    return Binding(keys, action, name, show=show, tooltip=tooltip, priority=priority)


TYPING_HELP: Final = key("f1", "help", "Help", "Show this help")
"""For a dialogue in which ? is a character."""


def rule_keys(*shown: str) -> list[Binding]:
    """`shown` lists those that the footer has room for."""
    return [
        key(letter, action, name, tooltip, show=letter in shown)
        for letter, action, name, tooltip in (
            (
                "x",
                "rule('explain')",
                "Why?",
                "Explain the rule: its verdict, and what it does in this sentence",
            ),
            ("b", "rule('ban')", "Ban", "Ban the rule, or lift its ban"),
            ("p", "rule('pin')", "Pin", "Pin the rule, or lift its pin"),
            ("u", "undo", "Undo", "Undo the last rule, form, pin, ban or test"),
            (
                "w",
                "rule('what_if')",
                "What if",
                "What if the rule is dropped or, if rejected, accepted?",
            ),
            ("t", "rule('test')", "Test", "Save the present sentence as a @TEST of the rule"),
            ("e", "rule('edit')", "Edit", "Edit the rule: in $EDITOR, or here if that is not set"),
        )
    ]


def keys_of(owner: DOMNode) -> list[Binding]:
    """The workbench's own keys, each by its first name."""
    return [
        replace(binding, key=binding.key.partition(",")[0])
        for kind in type(owner).__mro__
        if kind.__module__.startswith("treegraft_tui.")
        for binding in vars(kind).get("BINDINGS", ())
        if binding.tooltip or binding.show
    ]


class RuleCommands(Protocol):
    """What the keys of `rule_keys` do."""

    def explain(self, subject: Subject) -> None: ...

    def ban(self, subject: Subject) -> None: ...

    def pin(self, subject: Subject) -> None: ...

    def what_if(self, subject: Subject) -> None: ...

    def test(self, subject: Subject) -> None: ...

    def edit(self, subject: Subject) -> None: ...

    def undo(self) -> None: ...

    def open_file(self, path: Path, line: int) -> None: ...


class MendingCommands(Protocol):
    """The ways to a new rule or form."""

    def can_suggest(self) -> bool: ...

    def correct(self, item: Item, word: Word | None = None) -> None: ...

    def start(self, item: Item, word: Word | int) -> None: ...

    def apply(self, suggestion: Suggestion | Error) -> None: ...

    def add(self, rules: Sequence[Rule], text: str) -> None: ...

    def rewrite(self, old: RuleText, new: str) -> None: ...


class Application(Protocol):
    """What a screen may ask of the workbench that shows it."""

    session: Session
    message: Text | None
    wanted_ranks: dict[str, int]
    wanted_word: Word | None
    is_tour: bool
    rule_actions: RuleCommands
    mending: MendingCommands

    def tell(self, message: Part, title: str = "") -> None: ...

    def show_help(self, screen: View) -> None: ...

    def open_item(self, item: Item, mode: str, word: Word | None = None) -> None: ...

    def nothing_to_mend(self) -> None: ...

    def go_to_rank(self, mode: str, rank: int) -> None: ...

    def toggle_breakpoint(self, point: Breakpoint, label: str) -> None: ...


class View(Screen[None]):
    """Any screen or dialogue of the workbench."""

    HELP: ClassVar[str] = ""
    NEEDS_SCORES: ClassVar[bool] = False
    """They take seconds, which would hold up the screens that do without."""
    BINDINGS: ClassVar[list[BindingType]] = [
        key("question_mark,f1", "help", "Help", "Show the keys of this screen"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._jobs: set[str] = set()

    @property
    def workbench(self) -> Application:
        return cast(Application, self.app)

    @property
    def session(self) -> Session:
        return self.workbench.session

    def footer(self) -> KeyBar:
        return KeyBar(
            keys_of(self), lambda: self.workbench.message, lambda: reminder(self.session.findings)
        )

    def redraw_footer(self) -> None:
        for bar in self.query(KeyBar):
            bar.redraw()

    def on_descendant_focus(self) -> None:
        self.redraw_footer()

    def start[Result](
        self,
        name: str,
        work: Callable[[], Result],
        then: Callable[[Result], object],
        failed: Callable[[InputError], object] | None = None,
    ) -> None:
        """A job that ends when the screen is closed."""
        self._jobs.add(name)
        self.session.jobs.start(name, work, then, failed=failed)

    def on_unmount(self) -> None:
        for name in self._jobs:
            self.session.jobs.cancel(name)

    def subject(self) -> Subject | None:
        """The rule in question."""
        return None

    def sync(self) -> None:
        """Catch up with the session."""

    def on_screen_resume(self) -> None:
        self.catch_up()

    def catch_up(self) -> None:
        if self.NEEDS_SCORES:
            self.session.score()
        self.sync()
        self.redraw_footer()

    def action_help(self) -> None:
        self.workbench.show_help(self)

    def action_rule(self, action: str) -> None:
        subject = self.subject()
        if subject is None:
            self.workbench.tell("Put the cursor on a rule first.")
        else:
            getattr(self.workbench.rule_actions, action)(subject)

    def action_undo(self) -> None:
        self.workbench.rule_actions.undo()


class Mode(View):
    """One of the six screens."""

    MODE: ClassVar[str]
    BINDINGS: ClassVar[list[BindingType]] = [
        key("o", "zoom", "Zoom", "Let the pane fill the screen, or give the others back"),
    ]

    def body(self) -> Iterable[Widget]:
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        yield TopBar(MODES, self.MODE, self.session.jobs.status)
        yield from self.body()
        yield self.footer()

    def action_zoom(self) -> None:
        if self.maximized:
            self.minimize()
        elif self.focused:
            self.maximize(self.focused, container=False)
