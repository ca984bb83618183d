"""A file's outline: its sections, a symbol for each rule, and what can be folded."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import filterfalse, groupby
from operator import attrgetter, itemgetter
from typing import Final, NamedTuple
from unicodedata import normalize

from treegraft.display import counted, visible
from treegraft_grammar.blocks import file_blocks
from treegraft_grammar.document import Entry
from treegraft_grammar.model import Rule, Span
from treegraft_grammar.parser import parse_block
from treegraft_grammar.printer import print_pattern, print_terms
from treegraft_grammar.sections import Title, titles
from treegraft_grammar.spelling import without_comments
from treegraft_server.documents import Document

_MOST_FOUND: Final = 200


class Heading(NamedTuple):
    """A rule's entry in the outline."""

    name: str
    detail: str
    is_covering: bool
    span: Span
    head: Span
    """The root of the source pattern."""


class Division(NamedTuple):
    """A section, or a group within one."""

    name: str
    detail: str
    span: Span
    head: Span
    """The line of its title."""
    children: Iterator[Division | Heading]
    """Made as they are asked for: a dictionary has tens of thousands."""


class Fold(NamedTuple):
    """A range of lines that the editor can fold."""

    line: int
    end_line: int
    is_comment: bool = False


def outline(document: Document) -> Iterator[Division | Heading]:
    """The rules under their sections and groups."""
    return _within(document, range(len(document.rows)), sorted(_divisions(document), key=_start))


def _start(division: tuple[Title, Span]) -> int:
    return division[0].line


def _within(
    document: Document, lines: range, divisions: Sequence[tuple[Title, Span]]
) -> Iterator[Division | Heading]:
    yield from headings(document, lines.start, _start(divisions[0]) if divisions else lines.stop)
    at = 0
    while at < len(divisions):
        title, span = divisions[at]
        own, end = range(span.line, span.end_line + 1), at + 1
        while end < len(divisions) and _start(divisions[end]) in own:
            end += 1
        first, last = (
            bisect_left(document.rules.entries, line, key=attrgetter("line"))
            for line in (own.start, own.stop)
        )
        head = Span(title.line, 0, title.line, len(document.line(title.line)))
        children = _within(document, own, divisions[at + 1 : end])
        yield Division(visible(title.text), counted(last - first, "rule"), span, head, children)
        at = end


def _divisions(document: Document) -> Iterator[tuple[Title, Span]]:
    """Each reaches to the last text before the next of its level. None starts inside a rule."""
    if not document.holds_rules:
        return
    blocks = file_blocks(document.text)

    def is_inside_a_rule(title: Title) -> bool:
        above = bisect_right(blocks, title.line, key=itemgetter(0))
        return bool(above) and title.line <= _last_line(*blocks[above - 1])

    section_end = group_end = len(document.rows)
    for title in filterfalse(is_inside_a_rule, reversed(titles(document.text))):
        last = (group_end if title.is_group else section_end) - 1
        while not document.line(last).strip():
            last -= 1
        yield title, Span(title.line, 0, last, len(document.line(last)))
        group_end = title.line
        section_end = section_end if title.is_group else title.line


def _last_line(line: int, block: str) -> int:
    """Of a block's rule, without the comments that follow it."""
    return line + without_comments(block).rstrip().count("\n")


def headings(document: Document, start: int, stop: int) -> Iterator[Heading]:
    """Of the sound rules that begin in these lines."""
    blocks = file_blocks(document.text) if document.holds_rules else ()
    first, last = (bisect_left(blocks, line, key=itemgetter(0)) for line in (start, stop))
    for line, block in blocks[first:last]:
        if found := _heading(block):
            name, detail, is_covering, span, head = found
            yield Heading(name, detail, is_covering, span.below(line), head.below(line))


@lru_cache(maxsize=1 << 16)
def _heading(block: str) -> Heading | None:
    rule = parse_block(block)[0]
    if rule is None:
        return None
    patterns, name = on_one_line(rule), visible(rule.name or "").strip()
    detail = " · ".join(part for part in (rule.status, name and patterns) if part)
    return Heading(name or patterns, detail, rule.is_covering, rule.span, rule.source.span)


def on_one_line(rule: Rule) -> str:
    patterns = f"{print_pattern(rule.source)} → {print_pattern(rule.target)}"
    return f"{patterns} {print_terms(rule)}".rstrip()


def search(documents: Iterable[Document], query: str) -> list[tuple[Document, Heading]]:
    """The rules whose name or patterns hold every word of the query, whatever the case."""
    words = normalize("NFC", query).casefold().split()
    found = []
    for document in documents:
        for heading in headings(document, 0, len(document.rows)):
            text = f"{heading.name} {heading.detail}".casefold()
            if all(word in text for word in words):
                found.append((document, heading))
                if len(found) == _MOST_FOUND:
                    return found
    return found


def folds(document: Document) -> list[Fold]:
    """Sections, groups, rules, broken or not, and runs of comments. In other files, paragraphs."""
    if not document.holds_rules:
        found = [Fold(*run) for run in _runs(document, range(len(document.rows)), "")]
    else:
        found, after = [], 0
        for line, block in (*file_blocks(document.text), (len(document.rows), "")):
            if line - after > 1:
                found += [Fold(*run, True) for run in _runs(document, range(after, line), "#")]
            after = _last_line(line, block) + 1
            found.append(Fold(line, after - 1))
        # An editor keeps one fold for a line, so a title's is not that of the comments below it.
        divided = {span.line: Fold(span.line, span.end_line) for _, span in _divisions(document)}
        found = sorted([*divided.values(), *(each for each in found if each.line not in divided)])
    return [fold for fold in found if fold.end_line > fold.line]


def _runs(document: Document, lines: range, start: str) -> Iterator[tuple[int, int]]:
    def belongs(line: int) -> bool:
        text = document.line(line).strip().removeprefix("\ufeff")
        return bool(text) and text.startswith(start)

    for inside, run in groupby(lines, belongs):
        if inside:
            numbers = list(run)
            yield numbers[0], numbers[-1]


def entries_within(document: Document, first: int, last: int) -> list[Entry]:
    """The sound rules that have some of these lines."""
    return [
        entry
        for entry in document.rules.entries
        if entry.line <= last and first <= entry.line + entry.rule.span.end_line
    ]
