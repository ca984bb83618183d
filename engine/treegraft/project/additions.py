"""Adding suggested rules and forms to a project's files, in a way that can be undone."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import NamedTuple

from treegraft.errors import InputError
from treegraft.formats.text import edit_text, write_text
from treegraft_grammar.edits import append_rule
from treegraft_grammar.model import Rule


class Appended(NamedTuple):
    """The text that was put at the end of a file."""

    path: Path
    text: str

    @classmethod
    def between(cls, path: Path, before: str, after: str) -> Appended:
        return cls(path, after.removeprefix(before))

    def taken_from(self, text: str) -> str:
        before, found, after = text.rpartition(self.text)
        if not found:
            raise InputError("what was added has been edited since, so it is left alone", self.path)
        return before + after


@dataclass(frozen=True, slots=True)
class Addition:
    """What applying a suggestion wrote."""

    parts: tuple[Appended, ...]
    encoding: str | None

    def undo(self) -> None:
        """What was edited elsewhere in the files meanwhile is kept."""
        for part in self.parts:
            edit_text(part.path, part.taken_from, self.encoding)


def append_rules(
    path: Path, rules: Sequence[Rule], encoding: str | None, as_typed: str | None = None
) -> Appended:
    """`as_typed` is a text of these rules, to be written with its own layout and comments."""
    appended: list[Appended] = []

    def with_rules(text: str) -> str:
        add: Callable[[str, Rule], str] = append_rule
        try:
            after = reduce(add, rules, text)
        except ValueError:
            raise InputError("mend the broken rule at the end of this file first", path) from None
        if as_typed:
            added = after.removeprefix(text)
            after = f"{text}{added.removesuffix(added.lstrip())}{as_typed.strip()}\n"
        appended.append(Appended.between(path, text, after))
        return after

    if not path.exists():
        write_text(path, "")
    edit_text(path, with_rules, encoding)
    return appended[-1]
