"""A table that asks only for the rows in view, so a million cost no more than ten."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Final, NamedTuple

from rich.cells import cell_len
from textual import events
from textual.message import Message
from textual.strip import Strip

from treegraft_tui.text import Part, line, runs
from treegraft_tui.widgets.pane import Pane

_CACHED: Final = 512


class Column(NamedTuple):
    """A column's title, width and alignment."""

    title: str = ""
    width: int = 0
    """Without one, it shares what is left."""
    right: bool = False
    needs: int = 0
    """It is left out of a table that is narrower than this."""
    share: int = 1


class Table(Pane):
    """A pane of rows, each made only when it is in view."""

    @dataclass
    class HeaderClicked(Message):
        column: int

    def __init__(
        self,
        title: str = "",
        columns: Sequence[Column] = (Column(),),
        *,
        id: str,
        classes: str = "",
    ):
        super().__init__(title, id=id, classes=classes)
        self.columns = columns
        self.count = 0
        self._row: Callable[[int], Sequence[Part]] = lambda _: ()
        self._empty = line()
        self._strips: dict[tuple[int, bool], Strip] = {}

    def show(
        self,
        count: int,
        row: Callable[[int], Sequence[Part]],
        *,
        cursor: int | None = None,
        columns: Sequence[Column] | None = None,
        empty: Part = "",
    ) -> None:
        self.count, self._row, self._empty = count, row, line(empty)
        self.columns = columns or self.columns
        self.set_height(count + self._top)
        self._strips.clear()
        self.go(self.cursor if cursor is None else cursor)

    def show_rows(
        self,
        rows: Sequence[Sequence[Part]],
        *,
        cursor: int | None = None,
        columns: Sequence[Column] | None = None,
        empty: Part = "",
    ) -> None:
        self.show(len(rows), rows.__getitem__, cursor=cursor, columns=columns, empty=empty)

    def redraw(self) -> None:
        self._strips.clear()
        self.refresh()

    def go(self, row: int) -> None:
        """Put the cursor on a row and bring it into view, with a little of what surrounds it."""
        self.cursor = max(0, min(row, self.count - 1))
        height, top = self.size.height - self._top, self.scroll_offset.y
        if height > 0:
            margin = min(2, (height - 1) // 2)
            if not top - height < self.cursor < top + 2 * height:
                top = self.cursor - height // 2
            top = min(max(top, self.cursor + margin + 1 - height), self.cursor - margin)
            self.scroll_target_y = self.scroll_y = max(0, min(top, self.count - height))
        self.refresh()

    @property
    def _top(self) -> int:
        return int(any(column.title for column in self.columns))

    def action_move(self, rows: int) -> None:
        before = self.cursor
        self.go(before + rows)
        if self.cursor != before:
            self.post_message(self.Moved(self))

    def action_turn(self, pages: int) -> None:
        self.action_move(pages * max(self.size.height - self._top - 1, 1))

    def on_resize(self) -> None:
        self.set_height(self.count + self._top)
        self._strips.clear()
        self.go(self.cursor)

    def on_focus(self) -> None:
        self._strips.clear()

    def on_blur(self) -> None:
        self._strips.clear()

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._strips.clear()

    def on_click(self, event: events.Click) -> None:
        if (at := event.get_content_offset(self)) is None:
            return
        if at.y < self._top:
            end = 1
            for place, width in self._widths():
                end += width + 1
                if at.x < end:
                    self.post_message(self.HeaderClicked(place))
                    break
        elif (row := at.y - self._top + self.scroll_offset.y) < self.count:
            if event.chain > 1:
                self.action_choose()
            else:
                self.cursor = row
                self.refresh()
                self.post_message(self.Moved(self))

    def _widths(self) -> list[tuple[int, int]]:
        width = self.line_width
        shown = [(at, column) for at, column in enumerate(self.columns) if column.needs <= width]
        spare = width + 1 - sum(column.width + 1 for _, column in shown)
        shares = sum(column.share for _, column in shown if not column.width)
        return [(at, c.width or max(spare * c.share // shares, 1)) for at, c in shown]

    def _laid_out(self, cells: Sequence[Part]) -> list[Part]:
        made: list[Part] = []
        gap = 0
        for place, width in self._widths():
            cell = cells[place]
            spare = width - cell_len("".join(text for text, _ in runs(cell)))
            if spare < 0:
                cell = line(cell)
                cell.truncate(width, overflow="ellipsis")
            elif self.columns[place].right:
                gap, spare = gap + spare, 0
            made += [" " * gap, cell]
            gap = max(spare, 0) + 1
        return made

    def render_line(self, y: int) -> Strip:
        if not self.count:
            lines = self._empty.wrap(self.app.console, self.line_width)
            return self.strip(lines[y : y + 1])
        row = -1 if y < self._top else y - self._top + self.scroll_offset.y
        key = min(row, self.count), row == self.cursor
        if key not in self._strips:
            if len(self._strips) > _CACHED:
                self._strips.clear()
            if row < 0:
                titles = self._laid_out([column.title for column in self.columns])
                strip = self.strip(titles, "header")
            else:
                text = self._laid_out(self._row(row)) if row < self.count else []
                strip = self.strip(text, "cursor" * key[1])
            self._strips[key] = strip
        return self._strips[key]
