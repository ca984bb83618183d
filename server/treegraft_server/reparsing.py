"""Parsing only the neighbourhood of an edit, so that a keystroke costs the same in any file."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace
from typing import Final, NamedTuple

from treegraft_grammar.bundles import OVERLAPPING_BUNDLES
from treegraft_grammar.document import Diagnostic, Entry, Fix, Related, RuleFile
from treegraft_grammar.model import Notation
from treegraft_grammar.parser import parse_rules

_MARGIN: Final = 3


def neighbourhood(file: RuleFile, first: int, last: int) -> tuple[int, int | None]:
    """The lines that tell how those from `first` to `last` are read: a start and an end, if any.

    Where a broken rule ends depends on the rules next to it, and on the languages last named. So
    the stretch holds a few sound rules on either side, of which some name their languages.
    """
    entries = file.entries

    def reach(places: range) -> int | None:
        named = (at for at in places if entries[at].rule.notation is Notation.DSYNTS)
        return next((entries[at].line for nth, at in enumerate(named) if nth == _MARGIN), None)

    above = bisect_left(entries, first, key=lambda entry: entry.line)
    below = bisect_right(entries, last, key=lambda entry: entry.line)
    return reach(range(above - 1, -1, -1)) or 0, reach(range(below, len(entries)))


class EarlierParse(NamedTuple):
    """A parsed version of a file, and how much of it is still there."""

    file: RuleFile
    size: int
    head: int
    tail: int
    """Its lines: in all, unchanged at the top, and unchanged at the bottom."""

    def reparsed(self, rows: Sequence[str]) -> RuleFile:
        """What `parse_rules` gives for the text that has these lines."""
        old, grown = self.file, len(rows) - self.size
        top, end = neighbourhood(old, self.head, self.size - self.tail)
        end = self.size if end is None else end
        text = "".join(rows[top : end + grown])
        if end < self.size:
            text = text.removesuffix("\n").removesuffix("\r")
        middle = parse_rules(text)
        # Whether a bundle stands depends on all the others, however far away.
        if (
            middle.declarations
            or any(top <= each.line < end for each in old.declarations)
            or any(each.code == OVERLAPPING_BUNDLES for each in old.diagnostics)
        ):
            return parse_rules("".join(rows))
        start, stop = (bisect_left(old.entries, n, key=lambda e: e.line) for n in (top, end))
        entries = (
            *old.entries[:start],
            *(Entry(entry.rule, entry.line + top) for entry in middle.entries),
            *(Entry(e.rule, e.line + grown) if grown else e for e in old.entries[stop:]),
        )
        # If the outermost rules are read as before, the edit has not reached beyond them.
        last = start + len(middle.entries) - 1
        if (top and entries[start : start + 1] != old.entries[start : start + 1]) or (
            end < self.size
            and (last < start or not _moved(old.entries[stop - 1], entries[last], grown))
        ):
            return parse_rules("".join(rows))
        return RuleFile(
            entries,
            (
                *(each for each in old.diagnostics if each.span.line < top),
                *(_below(each, top) for each in middle.diagnostics),
                *(_below(each, grown) for each in old.diagnostics if each.span.line >= end),
            ),
            tuple(
                each if each.line < top else replace(each, line=each.line + grown)
                for each in old.declarations
            ),
        )


def _moved(old: Entry, new: Entry, lines: int) -> bool:
    return (old.rule, old.line + lines) == (new.rule, new.line)


def _below(each: Diagnostic, lines: int) -> Diagnostic:
    return Diagnostic(
        each.code,
        each.severity,
        each.message,
        each.span.below(lines),
        tuple(Related(r.message, r.span.below(lines), r.file) for r in each.related),
        tuple(Fix(fix.title, fix.span.below(lines), fix.text) for fix in each.fixes),
    )
