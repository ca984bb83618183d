"""Putting new text in the place of one rule of a file, in a way that can be undone."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from treegraft.errors import InputError
from treegraft.formats.text import edit_text, read_text
from treegraft_grammar.blocks import file_blocks

_EDITED = "the file has been edited there meanwhile, so it is left alone"


@dataclass(frozen=True, slots=True)
class Rewriting:
    """A file's text before and after a rule was rewritten, and the rule's."""

    path: Path
    encoding: str | None
    before: str
    after: str
    old: str
    new: str

    def undo(self) -> None:
        """What was edited elsewhere in the file meanwhile is kept."""

        def undone(text: str) -> str:
            if text == self.after:
                return self.before
            if not self.new:
                return f"{text.rstrip()}\n\n{self.old}\n"
            if text.count(self.new) != 1:
                raise InputError(_EDITED, self.path)
            return text.replace(self.new, self.old)

        edit_text(self.path, undone, self.encoding)


class RuleText(NamedTuple):
    """A rule as its file has it, whether or not it can be read."""

    path: Path
    encoding: str | None
    line: int
    """1-based."""
    text: str

    @classmethod
    def at(cls, path: Path, line: int, encoding: str | None) -> RuleText:
        """The rule that takes up this line."""
        whole = read_text(path, encoding)
        for first, block in file_blocks(whole):
            size = block.rstrip().count("\n") + 1
            if first < line <= first + size:
                rows = whole.split("\n")[first : first + size]
                return cls(path, encoding, first + 1, "\n".join(rows))
        raise InputError("there is no rule here", path, line)

    def replaced_in(self, whole: str, new: str) -> str:
        rows, first = whole.split("\n"), self.line - 1
        end = first + self.text.count("\n") + 1
        if "\n".join(rows[first:end]) != self.text:
            raise InputError(_EDITED, self.path, self.line)
        return "\n".join([*rows[:first], *(new.split("\n") if new else ()), *rows[end:]])

    def rewrite(self, new: str) -> Rewriting:
        """An empty text removes the rule."""
        done: list[Rewriting] = []

        def rewritten(whole: str) -> str:
            after = self.replaced_in(whole, new)
            done.append(Rewriting(self.path, self.encoding, whole, after, self.text, new))
            return after

        edit_text(self.path, rewritten, self.encoding)
        return done[-1]
