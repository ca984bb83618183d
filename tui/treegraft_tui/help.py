"""The help page, made from the keys themselves so that it cannot go stale."""

from rich.cells import set_cell_size
from textual.dom import DOMNode

from treegraft_tui.screens.base import Mode, View, keys_of
from treegraft_tui.text import BLANK, KEY, Entry, entry, heading, hint

_MOVING = (
    ("tab", "Go to the next pane. A click does too"),
    ("↑ ↓", "Move in the pane; also page up and page down"),
    ("^p", "Open the command palette"),
)


def help_page(screen: View) -> list[Entry]:
    def row(keys: str, told: str) -> Entry:
        return entry((set_cell_size(keys, 8), KEY), told, indent=8)

    def rows(owner: DOMNode) -> list[Entry]:
        return [
            row(screen.app.get_key_display(each), each.tooltip)
            for each in keys_of(owner)
            if each.tooltip
        ]

    made = [entry(hint(paragraph), indent=0) for paragraph in screen.HELP.split("\n")]
    made += [BLANK, heading("Here"), *rows(screen)]
    if isinstance(screen, Mode):
        made += [BLANK, heading("Everywhere"), *(row(*each) for each in _MOVING), *rows(screen.app)]
    return made
