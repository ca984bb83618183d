"""What the corpus showed about a version of a file, carried over to later versions.

The corpus is asked again after every edit. Until it has answered, a rule whose text is unchanged
keeps its findings, so that they do not flicker.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from operator import is_not

from treegraft_grammar.document import Diagnostic, Entry, Fix, Related
from treegraft_grammar.sequences import shared_ends
from treegraft_server.documents import Document


class Stage(Enum):
    """The stages of `treegraft.evidence.diagnostics`."""

    VOCABULARY = auto()
    COUNTS = auto()
    TESTS = auto()
    WEIGHING = auto()


@lru_cache(maxsize=4)
def survivors(old: Document, new: Document) -> dict[int, Entry]:
    """By its line in the old version, each rule that is still there."""
    # The parser hands back the same object for the same text.
    before, after = old.rules.entries, new.rules.entries
    head, tail = shared_ends([e.rule for e in before], [e.rule for e in after], is_not)
    waiting: dict[int, list[int]] = {}
    for entry in reversed(before[head : len(before) - tail]):
        waiting.setdefault(id(entry.rule), []).append(entry.line)
    kept = {entry.line: now for entry, now in zip(before[:head], after, strict=False)}
    for entry in after[head : len(after) - tail]:
        if lines := waiting.get(id(entry.rule)):
            kept[lines.pop()] = entry
    ends = before[len(before) - tail :], after[len(after) - tail :]
    return kept | {entry.line: now for entry, now in zip(*ends, strict=True)}


def earlier_entries(old: Document, new: Document) -> dict[int, Entry]:
    """By its line in the new version, each unchanged rule as the old one has it."""
    was = {entry.line: entry for entry in old.rules.entries}
    if old is new:
        return was
    return {entry.line: was[line] for line, entry in survivors(old, new).items()}


@dataclass(frozen=True, slots=True)
class Findings:
    """One stage's diagnostics for one version of a file."""

    document: Document
    diagnostics: Sequence[Diagnostic]

    def carried(self, document: Document) -> Sequence[Diagnostic]:
        if document is self.document or not self.diagnostics:
            return self.diagnostics
        entries = self.document.rules.entries
        starts = [entry.line for entry in entries]
        kept = survivors(self.document, document)

        def shift(line: int) -> int | None:
            """None for a line of a rule that has changed, or of no rule."""
            at = bisect_right(starts, line) - 1
            if (
                at < 0
                or starts[at] not in kept
                or line - starts[at] > entries[at].rule.span.end_line
            ):
                return None
            return kept[starts[at]].line - starts[at]

        def moved(place: Related) -> Related | None:
            by = 0 if place.file else shift(place.span.line)
            return None if by is None else Related(place.message, place.span.below(by), place.file)

        def carry(each: Diagnostic, by: int) -> Diagnostic:
            # Most edits stay within a line, and then thousands of findings need no copy.
            if not by and all(r.file or shift(r.span.line) == 0 for r in each.related):
                return each
            return Diagnostic(
                each.code,
                each.severity,
                each.message,
                each.span.below(by),
                tuple(filter(None, map(moved, each.related))),
                tuple(Fix(fix.title, fix.span.below(by), fix.text) for fix in each.fixes),
            )

        shifts = ((each, shift(each.span.line)) for each in self.diagnostics)
        return [carry(each, by) for each, by in shifts if by is not None]

    def unseen(self, document: Document) -> tuple[Entry, ...]:
        """The rules of a later version that these findings do not cover."""
        kept = {entry.line for entry in survivors(self.document, document).values()}
        return tuple(entry for entry in document.rules.entries if entry.line not in kept)
