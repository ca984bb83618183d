"""Formatting, as small edits, so that the cursor and the folds stay where they are."""

from difflib import SequenceMatcher
from typing import Final

from treegraft_grammar.document import Fix
from treegraft_grammar.formatter import format_text
from treegraft_grammar.model import Span
from treegraft_server.documents import Document

_MOST_COMPARED: Final = 2000
"""Lines. Beyond this difflib takes seconds, and one edit does for all."""


def formatting(document: Document) -> list[Fix]:
    if not document.holds_rules:
        return []
    return changes(document, format_text(document.text))


def changes(document: Document, text: str) -> list[Fix]:
    """Edits of whole lines that turn the document into the text."""
    old, new = document.rows, Document(document.uri, document.path, text).rows
    most = min(len(old), len(new))
    top = next((at for at in range(most) if old[at] != new[at]), most)
    tail = next((at for at in range(most - top) if old[-1 - at] != new[-1 - at]), most - top)
    ours, theirs = old[top : len(old) - tail], new[top : len(new) - tail]
    if len(ours) + len(theirs) > _MOST_COMPARED:
        runs = [(0, len(ours), 0, len(theirs))]
    else:
        runs = [r[1:] for r in SequenceMatcher(None, ours, theirs).get_opcodes() if r[0] != "equal"]

    def start_of(line: int) -> tuple[int, int]:
        return (line, 0) if line < len(old) else document.whole[2:]

    return [
        Fix("Format", Span(*start_of(top + i), *start_of(top + j)), "".join(theirs[k:m]))
        for i, j, k, m in runs
    ]
