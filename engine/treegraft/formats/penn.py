"""Penn Treebank brackets."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from sys import intern
from typing import Final

from treegraft.errors import InputError
from treegraft.formats.comments import read_comment
from treegraft.formats.constituents import TOP, finished
from treegraft.formats.errors import SentenceError
from treegraft.phrases import UNLABELLED, phrase, terminal
from treegraft.sentences import Sentence, Word
from treegraft.trees import Node, Tree

# Some converters leave a bracket that is a word unescaped, and German has the tag `$(`.
_TOKEN: Final = re.compile(
    r"\((?P<tag>\$\(|[^\s()]+) (?P<bracket>[()])\)"
    r"|\(\s*(?P<label>\$\((?=\s)|[^\s()]*)|(?P<close>\))|(?P<word>[^\s()]+)"
)
# Remarks, the copyright banner of the Penn Treebank, and the markup of the Chinese one.
_REMARK: Final = re.compile(r"(#|%|;;|//)[^)]*$|#\s.*\w|\*x\*|</?[A-Za-z][^()]*>$")
_OUTER: Final = re.compile(r"\(\s*(\(|$|(ROOT|TOP|VROOT|top)\b)")
_BEGINS_AS_BRACKETS: Final = re.compile(r"\(\s*(\(|$|[^\s()]+\s*(\(|$))")
_ESCAPES: Final = {
    "-LRB-": "(",
    "-RRB-": ")",
    "-LSB-": "[",
    "-RSB-": "]",
    "-LCB-": "{",
    "-RCB-": "}",
    "\\/": "/",
    "\\*": "*",
}
_ESCAPE: Final = re.compile("|".join(map(re.escape, _ESCAPES)))
_TRACE: Final = "-NONE-"


@dataclass(slots=True)
class _Block:
    """The lines from one bracket at the margin to the next."""

    comments: dict[str, str]
    rows: list[tuple[int, str]] = field(default_factory=list)
    unclosed: int = 0


@dataclass(slots=True)
class _Bracket:
    label: str
    line: int
    parts: list[Node] = field(default_factory=list)
    words: list[str] = field(default_factory=list)


def is_penn(text: str) -> bool:
    lines = (line.strip() for line in text.split("\n"))
    first = next((line for line in lines if line and not _REMARK.match(line)), "")
    return bool(_BEGINS_AS_BRACKETS.match(first))


def parse_penn(text: str, path: Path) -> Iterator[Tree | InputError]:
    """The trees, with an error in each bad one's place. Traces are left out."""
    for block in _rejoined(list(_blocks(text))):
        try:
            yield from list(_trees(block, path))
        except InputError as error:
            yield SentenceError.of(
                error,
                block.comments.get("sent_id") or None,
                block.comments.get("parallel_id") or None,
            )


def _blocks(text: str) -> Iterator[_Block]:
    """The layout helps the brackets here: one too few or too many must not shift later trees."""
    block: _Block | None = None
    comments: dict[str, str] = {}
    margin = 0
    for number, line in enumerate(text.split("\n"), 1):
        content = line.strip()
        if comment := read_comment(content):
            comments[comment[0]] = comment[1]
        elif content and not _REMARK.match(content):
            indent = len(line) - len(line.lstrip())
            opens = content[0] == "("
            if block is None:
                begins = True
            elif indent <= margin:
                begins = opens or (block.unclosed <= 0 and content[0] != ")")
            else:
                begins = opens and block.unclosed <= 0 and bool(_OUTER.match(content))
            if begins or block is None:
                if block:
                    yield block
                block, comments, margin = _Block(comments), {}, indent
            block.rows.append((number, content))
            block.unclosed += _unclosed(content)
    if block:
        yield block


def _unclosed(line: str) -> int:
    kinds = [token.lastgroup for token in _TOKEN.finditer(line)]
    return kinds.count("label") - kinds.count("close")


def _rejoined(blocks: list[_Block]) -> list[_Block]:
    """Where trees run over lines that are not indented, the margin means nothing."""
    groups: list[list[_Block]] = []
    unclosed = 0
    for block in blocks:
        if unclosed <= 0 or block.comments or _OUTER.match(block.rows[0][1]):
            groups.append([])
            unclosed = 0
        groups[-1].append(block)
        unclosed += block.unclosed
    mended = [group for group in groups if len(group) > 1 and not sum(b.unclosed for b in group)]
    # A tree that merely lacks a bracket still ends with one.
    is_layout = any(not group[0].rows[-1][1].endswith(")") for group in mended)
    if not is_layout and 2 * len(mended) <= len(groups):
        return blocks
    return [_Block(group[0].comments, [row for b in group for row in b.rows]) for group in groups]


def _trees(block: _Block, path: Path) -> Iterator[Tree]:
    comments = block.comments
    brackets: list[_Bracket] = []
    sentence = Sentence([])
    for line, row in block.rows:
        for token in _TOKEN.finditer(row):
            kind = token.lastgroup
            if not brackets:
                if kind in ("close", "word"):
                    found = "a ) too many" if kind == "close" else repr(token[0][:20])
                    raise InputError(f"expected ( to begin a tree, found {found}", path, line)
                sentence = Sentence([], path=path, line=line, text=comments.get("text"))
                sentence.sent_id = comments.get("sent_id") or None
                sentence.parallel_id = comments.get("parallel_id") or None
                comments = {}
            if kind == "word":
                brackets[-1].words.append(token[0])
            elif kind == "label":
                brackets.append(_Bracket(token["label"], line))
            else:
                if kind == "bracket":
                    brackets.append(_Bracket(token["tag"], line, words=[token["bracket"]]))
                node = _node(brackets.pop(), sentence, depth=len(brackets))
                if brackets:
                    brackets[-1].parts.append(node)
                else:
                    yield finished(node, sentence)
    if brackets:
        raise InputError(f"this tree lacks {len(brackets)} closing )", path, brackets[0].line)


def _node(bracket: _Bracket, sentence: Sentence, depth: int) -> Node:
    """What holds no word becomes an empty phrase, which the finished tree leaves out."""
    label, parts = bracket.label, bracket.parts
    if not bracket.words:
        if not label and len(parts) == 1:
            return parts[0]
        category, *tags = re.split(r"(?<=.)[-=](?=.)", label or TOP)
        functions = "-".join(tag for tag in tags if not tag.isdecimal())
        return phrase(intern(category), intern(functions) or UNLABELLED, parts)
    form = " ".join(bracket.words)
    if parts or not label:
        raise InputError(
            f"the word {form[:20]!r} needs a bracket and a tag of its own, as in (NN word)",
            sentence.path,
            bracket.line,
        )
    if label == "ID" and depth == 1 and sentence.words:
        sentence.sent_id = form  # As the Penn historical corpora give it.
        return phrase(label)
    if label == _TRACE:
        return phrase(label)
    form = intern(_ESCAPE.sub(lambda escape: _ESCAPES[escape[0]], form))
    word = Word(len(sentence.words), form, word_class=intern(label), line=bracket.line)
    sentence.words.append(word)
    return terminal(word)
