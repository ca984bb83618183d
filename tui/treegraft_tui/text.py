"""Styled text. All that is shown is made here, so none of it is markup or a control code.

The colours are the terminal's named ones, which Textual maps to the theme. Each has a sign beside
it, so nothing is lost with `NO_COLOR`.
"""

from collections.abc import Sequence
from typing import Final, NamedTuple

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

type Part = str | tuple[str, str] | Text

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


def runs(part: Part) -> list[tuple[str, str]]:
    """Its stretches of one style. Ours never overlap, so this is far quicker than `Text.render`."""
    if not isinstance(part, Text):
        return [(safe(part), "") if isinstance(part, str) else (safe(part[0]), part[1])]
    text, found, done = part.plain, [], 0
    for start, end, style in part.spans:
        if start > done:
            found.append((text[done:start], ""))
        found.append((text[start:end], str(style)))
        done = end
    return [*found, (text[done:], "")] if done < len(text) else found


def joined(parts: list[Part], between: str = " · ") -> Text:
    return line(*[each for part in parts for each in ((between, FAINT), part)][1:])


def alike(one: Sequence[str], other: Sequence[str]) -> int:
    """How many words, or characters, the two begin with."""
    pairs = list(zip(one, other, strict=False))
    return next((at for at, (ours, theirs) in enumerate(pairs) if ours != theirs), len(pairs))


def signed(number: int) -> Text:
    return line((f"{number:+,}", GOOD if number > 0 else BAD) if number else ("0", FAINT))


def hint(text: str, style: str = FAINT) -> Text:
    """Advice of our own, with the keys between backticks."""
    return line(*[(part, KEY if at % 2 else style) for at, part in enumerate(text.split("`"))])


def excerpt(lines: Sequence[Text], most: int, along: float = 0) -> list[Text]:
    """Some of a wrapped sentence: up to the line with the current word, or so far along it."""
    marked = (at for at, row in enumerate(lines) if any(CURRENT in str(s.style) for s in row.spans))
    start = max(0, min(next(marked, int(along * len(lines))) - most // 2, len(lines) - most))
    shown = [line(row) for row in lines[start : start + most]]
    if start:
        shown[0] = line(("…", FAINT), shown[0])
    if start + most < len(lines):
        shown[-1].append("…", FAINT)
    return shown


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
