"""Styled text. All that is shown is made here, so none of it is markup or a control code.

The colours are the terminal's named ones, which Textual maps to the theme. Each has a sign beside
it, so nothing is lost with `NO_COLOR`.
"""

from typing import Final, NamedTuple, TypeAlias

from rich.cells import cell_len
from rich.color import parse_rgb_hex
from rich.terminal_theme import TerminalTheme
from rich.text import Text

from treegraft.display import visible

GOOD: Final = "green"
BAD: Final = "red"
NOTE: Final = "yellow"
FAINT: Final = "dim"
STRONG: Final = "bold"
KEY: Final = "bold blue"
VARIABLE: Final = "magenta"
ATTRIBUTE: Final = "cyan"
CURRENT: Final = "bold reverse"


def _palette(colours: str) -> TerminalTheme:
    """Background, foreground, and then black, red, green, yellow, blue, magenta, cyan, white."""
    background, foreground, *named = map(parse_rgb_hex, colours.split())
    return TerminalTheme(background, foreground, [*named], [*named])


DARK: Final = _palette("121212 e0e0e0 121212 ff7b72 7ee787 e3b341 79c0ff d2a8ff 62c4cc e0e0e0")
LIGHT: Final = _palette("e0e0e0 1f1f1f 1f1f1f b3141f 116329 7d4e00 0550ae 6e32c9 0a6169 e0e0e0")

Part: TypeAlias = str | tuple[str, str] | Text

_SPACES: Final = str.maketrans("\t\n", "  ")


def safe(text: str) -> str:
    return text if text.isprintable() else visible(text).translate(_SPACES)


def line(*parts: Part) -> Text:
    """One line from plain strings, strings with a style, and lines made before."""
    made = Text(end="")
    for part in parts:
        if isinstance(part, Text):
            made.append_text(part)
        elif isinstance(part, str):
            made.append(safe(part))
        else:
            made.append(safe(part[0]), part[1])
    return made


def joined(parts: list[Part], between: str = " · ") -> Text:
    return line(*[each for part in parts for each in ((between, FAINT), part)][1:])


def signed(number: int) -> Text:
    return line((f"{number:+,}", GOOD if number > 0 else BAD) if number else ("0", FAINT))


def hint(text: str) -> Text:
    """Advice of our own, with the keys between backticks."""
    return line(*[(part, KEY if at % 2 else FAINT) for at, part in enumerate(text.split("`"))])


def excerpt(text: Text, cells: int, around: int | None = None) -> Text:
    """As much as fits, around a character: by default, the first that is marked as current."""
    if text.cell_len <= cells:
        return text
    if around is None:
        around = next((span.start for span in text.spans if CURRENT in str(span.style)), 0)
    start = 0
    while cell_len(text.plain[start:around]) > cells // 2 and cell_len(text.plain[start:]) >= cells:
        start += 1
    cut = line(("…" * bool(start), FAINT), text[start:])
    cut.truncate(max(cells, 1), overflow="ellipsis")
    return cut


class Entry(NamedTuple):
    """A paragraph of a page."""

    text: Text
    subject: object = None
    """What it stands for, if the cursor can rest on it."""
    indent: int = 2
    """Of the lines after its first. Below zero, it is cut short instead of wrapped."""


def entry(*parts: Part, subject: object = None, indent: int = 2) -> Entry:
    return Entry(line(*parts), subject, indent)


def heading(title: str) -> Entry:
    return entry((title, STRONG))


BLANK: Final = entry()
