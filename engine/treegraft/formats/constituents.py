"""What the readers of phrase-structure treebanks share."""

from pathlib import Path
from sys import intern
from typing import Final

from treegraft.errors import InputError
from treegraft.formats.errors import MAX_WORDS, too_long
from treegraft.formats.markup import Element
from treegraft.phrases import BEGIN, UNLABELLED, phrase, phrase_tree, terminal
from treegraft.sentences import Sentence, Word
from treegraft.trees import Node, Tree

MAX_NODES: Final = 5 * MAX_WORDS
TOP: Final = "ROOT"
"""The category of a phrase that we add, above parts that the file leaves without one."""

_BLANK: Final = ("", "--")
_NO_FEATURES: Final = {
    *("id", "word", "lemma", "root", "sense", "pos", "postag"),
    *("begin", "end", "rel", "index", "cat", "lcat"),
}


def finished(root: Node, sentence: Sentence) -> Tree:
    """The tree of a sentence that is within the limits. Its root is always a phrase."""
    path, line = sentence.path, sentence.line
    if not sentence.words:
        raise InputError("this sentence has no words", path, line)
    if len(sentence.words) > MAX_WORDS:
        raise too_long(len(sentence.words), path, line)
    sentence.text = sentence.text or sentence.spelled()
    tree = phrase_tree(phrase(TOP, children=[root]) if root.word else root, sentence)
    if len(tree) > MAX_NODES:
        raise InputError(
            f"this tree has {len(tree):,} nodes; the limit is {MAX_NODES:,}", path, line
        )
    return tree


def given(element: Element, *names: str) -> str | None:
    """The first of these attributes that says something: TIGER writes `--` for nothing."""
    for name in names:
        if (value := element.attributes.get(name, "")) not in _BLANK:
            return intern(value)
    return None


def xml_terminal(element: Element, position: int, path: Path) -> tuple[Word, Node]:
    word = Word(
        position,
        intern(element.require("word", path)),
        given(element, "lemma", "root"),
        given(element, "pos", "pt", "postag"),
        {
            name: intern(value)
            for name, value in element.attributes.items()
            if name not in _NO_FEATURES and value not in _BLANK
        },
        tag=given(element, "postag"),
        line=element.line,
    )
    if (begin := element.attributes.get("begin", "")).isdecimal() and len(begin) < 10:
        word.misc[BEGIN] = begin
    node = terminal(word, given(element, "rel") or UNLABELLED)
    node.id = element.attributes.get("id")
    return word, node


def xml_phrase(element: Element) -> Node:
    node = phrase(given(element, "cat") or "XP", given(element, "rel") or UNLABELLED)
    node.id = element.attributes.get("id")
    return node
