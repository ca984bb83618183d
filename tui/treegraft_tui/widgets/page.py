"""Paragraphs that wrap and scroll. The cursor rests on those that stand for something."""

from collections.abc import Callable, Sequence

from rich.text import Text
from textual import events
from textual.strip import Strip

from treegraft_tui.text import Entry, line
from treegraft_tui.widgets.pane import Pane

type Drawing = Callable[[int, int], Sequence[Entry]]
"""Paragraphs made to fit a width and a height."""


class Page(Pane):
    """A pane of wrapped paragraphs."""

    def __init__(self, title: str = "", *, id: str, classes: str = ""):
        super().__init__(title, id=id, classes=classes)
        self._content: Sequence[Entry] | Drawing = ()
        self._entries: Sequence[Entry] = ()
        self._lines: list[tuple[int, Text]] = []
        self._stops: list[int] = []
        self.fits = False
        """It is as high as its text."""

    @property
    def subject(self) -> object:
        return self._entries[self.cursor].subject if self._stops else None

    @property
    def text(self) -> str:
        return "\n".join(each.text.plain for each in self._entries)

    def show(self, content: Sequence[Entry] | Drawing, *, keep_place: bool = False) -> None:
        self._content = content
        if not keep_place:
            self.cursor = -1
            self.scroll_target_y = self.scroll_y = 0
        self.redraw()

    def on_resize(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        width, content = self.line_width, self._content
        self._entries = content(width, self.size.height) if callable(content) else content
        self._stops = [at for at, each in enumerate(self._entries) if each.subject is not None]
        if self.cursor not in self._stops:
            self.cursor = self._stops[0] if self._stops else -1
        self._lines = [
            (at, row)
            for at, each in enumerate(self._entries if self.size.width else ())
            for row in self._wrapped(each, width)
        ]
        if self.fits and self._lines:
            self.styles.height = len(self._lines)
        self.set_height(len(self._lines))
        self.refresh()

    def _wrapped(self, paragraph: Entry, width: int) -> list[Text]:
        text, _, indent = paragraph
        if text.cell_len <= width:
            return [text]
        if indent < 0 or width <= 2 * indent:
            text = text.copy()
            text.truncate(width, overflow="ellipsis")
            return [text]
        first = text.wrap(self.app.console, width, overflow="fold")[0]
        rest = text[len(text.plain) - len(text.plain[len(first.plain) :].lstrip()) :]
        others = rest.wrap(self.app.console, width - indent, overflow="fold") if rest else ()
        return [first, *(line(" " * indent, row) for row in others)]

    def action_move(self, rows: int) -> None:
        at = self._stops.index(self.cursor) + rows if self._stops else -1
        if not 0 <= at < len(self._stops):
            self.scroll_relative(y=rows, animate=False, immediate=True)
        if (
            self._stops
            and (stop := self._stops[max(0, min(at, len(self._stops) - 1))]) != self.cursor
        ):
            self._rest_on(stop)

    def _rest_on(self, stop: int) -> None:
        self.cursor = stop
        if rows := [y for y, (at, _) in enumerate(self._lines) if at == stop]:
            top = min(max(self.scroll_offset.y, rows[-1] + 2 - self.size.height), rows[0])
            self.scroll_to(y=top, animate=False, immediate=True)
        self.refresh()
        self.post_message(self.Moved(self))

    def action_turn(self, pages: int) -> None:
        self.scroll_relative(y=pages * max(self.size.height - 1, 1), animate=False, immediate=True)

    def on_click(self, event: events.Click) -> None:
        at = event.get_content_offset(self)
        if at is None or (y := at.y + self.scroll_offset.y) >= len(self._lines):
            return
        if event.chain > 1 and self._lines[y][0] in self._stops:
            self.action_choose()
        elif self._lines[y][0] in self._stops:
            self._rest_on(self._lines[y][0])

    def render_line(self, y: int) -> Strip:
        y += self.scroll_offset.y
        if y >= len(self._lines):
            return self.strip(())
        at, text = self._lines[y]
        return self.strip([text], "cursor" * (at == self.cursor))
