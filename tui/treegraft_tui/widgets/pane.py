"""What tables and pages share: a title, a cursor, and drawing line by line."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar

from rich.segment import Segment
from rich.style import Style
from textual.binding import Binding, BindingType
from textual.geometry import Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from treegraft_tui.text import Part, line, runs


class Pane(ScrollView, can_focus=True, inherit_bindings=False):
    """A titled, scrolling area with a cursor, drawn line by line."""

    ALLOW_MAXIMIZE = True
    ALLOW_SELECT = False
    COMPONENT_CLASSES: ClassVar[set[str]] = {"pane--cursor", "pane--header"}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", "Up", show=False),
        Binding("down", "move(1)", "Down", show=False),
        Binding("pageup", "turn(-1)", "Page up", show=False),
        Binding("pagedown", "turn(1)", "Page down", show=False),
        Binding("home", "move(-1_000_000_000)", "First", show=False),
        Binding("end", "move(1_000_000_000)", "Last", show=False),
        Binding("enter", "choose", "Open", show=False),
    ]

    @dataclass
    class Moved(Message):
        """The user moved the cursor."""

        pane: Pane

        @property
        def control(self) -> Pane:
            return self.pane

    @dataclass
    class Chosen(Message):
        """The user pressed Enter or clicked twice."""

        pane: Pane

        @property
        def control(self) -> Pane:
            return self.pane

    def __init__(self, title: str = "", *, id: str, classes: str = ""):
        super().__init__(id=id, classes=classes)
        self.cursor = 0
        self._row_styles: dict[str, dict[str, Style]] = {}
        self._heading = line()
        self.entitle(title)

    def entitle(self, *parts: Part) -> None:
        title = line(*parts)
        if title != self._heading:
            self._heading = title
            self.border_title = title

    @property
    def line_width(self) -> int:
        """One cell is the cursor's, and one the scroll bar's."""
        return max(self.size.width - 2, 1)

    def action_choose(self) -> None:
        self.post_message(self.Chosen(self))

    def set_height(self, lines: int) -> None:
        """A new size lays the whole screen out again, so all that fit count as one size."""
        self.virtual_size = Size(0, lines if lines > self.size.height else 0)

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._row_styles = {}

    def strip(self, parts: Iterable[Part], role: str = "") -> Strip:
        """A line in the style of its role: `cursor`, `header`, or neither."""
        if role not in self._row_styles:
            own = self.get_component_rich_style(f"pane--{role}") if role else None
            self._row_styles[role] = {"": self.rich_style + own}
        styles = self._row_styles[role]
        segments = [
            Segment(" " if role != "cursor" else "▌" if self.has_focus else "▏", styles[""])
        ]
        for part in parts:
            for text, name in runs(part):
                if name not in styles:
                    styles[name] = styles[""] + Style.parse(name)
                segments.append(Segment(text, styles[name]))
        return Strip(segments).adjust_cell_length(self.size.width, styles[""])

    def on_focus(self) -> None:
        self.refresh()

    def on_blur(self) -> None:
        self.refresh()
