"""Alpino XML (`alpino_ds`): a sentence a file, a collection, or files joined end to end."""

from collections.abc import Iterator
from pathlib import Path
from typing import Final

from treegraft.errors import InputError
from treegraft.formats.constituents import TOP, finished, given, xml_phrase, xml_terminal
from treegraft.formats.errors import SentenceError
from treegraft.formats.markup import Element, records
from treegraft.phrases import BEGIN, UNLABELLED, phrase, terminal
from treegraft.sentences import Sentence, Word
from treegraft.trees import Node, Tree

COINDEXED: Final = "coindexed"
"""The attribute that lists the relations of a node's empty twins."""


def parse_alpino(text: str, path: Path) -> Iterator[Tree | InputError]:
    """The trees, with an error in each bad one's place."""
    for record in records(text, "alpino_ds", path):
        if isinstance(record, InputError):
            yield record
            continue
        written = next(record.descendants("sentence"), record)
        sentence = Sentence(
            [],
            sent_id=given(written, "sentid") or given(record, "id"),
            text=" ".join(written.text.split()) or None,
            path=path,
            line=record.line,
        )
        try:
            yield _tree(record, sentence, path)
        except InputError as error:
            yield SentenceError.of(error, sentence.sent_id)


def _tree(record: Element, sentence: Sentence, path: Path) -> Tree:
    elements = list(record.descendants("node"))
    nodes: dict[Element, Node] = {}
    words: dict[int, Word] = {}
    covered: set[int] = set()
    for element in elements:
        if _parts(element):
            nodes[element] = xml_phrase(element)
        elif "word" in element.attributes or not given(element, "index", "cat"):
            begin = _begin(element, path)
            if begin in words:
                raise InputError(f"two words begin at {begin}", path, element.line)
            words[begin], nodes[element] = xml_terminal(element, begin, path)
            covered.update(range(begin, begin + len(words[begin].form.split())))
    for element, node in nodes.items():
        node.children = [nodes[part] for part in _parts(element) if part in nodes]
    _note_twins(elements, nodes, path)

    tops = [nodes[element] for element in _parts(record) if element in nodes]
    root = tops[0] if len(tops) == 1 and tops[0].children else phrase(TOP, children=tops)
    # Older treebanks keep punctuation out of the tree, and word links count it.
    for begin, form in enumerate((sentence.text or "").split() if words else ()):
        if begin not in covered:
            word_class = None if any(map(str.isalnum, form)) else "punct"
            words[begin] = Word(begin, form, word_class=word_class, line=record.line)
            words[begin].misc[BEGIN] = str(begin)
            root.children.append(terminal(words[begin]))
    for position, begin in enumerate(sorted(words)):
        words[begin].position = position
        sentence.words.append(words[begin])
    return finished(root, sentence)


def _parts(element: Element) -> list[Element]:
    return [child for child in element.children if child.tag == "node"]


def _begin(element: Element, path: Path) -> int:
    begin = element.require("begin", path)
    if not (begin.isdecimal() and len(begin) < 10):
        raise InputError(f"begin must be a word's number, not {begin[:20]!r}", path, element.line)
    return int(begin)


def _note_twins(elements: list[Element], nodes: dict[Element, Node], path: Path) -> None:
    """An empty node is left out, since a copy of its twin would be translated twice."""
    full = {given(element, "index"): node for element, node in nodes.items()}
    for element in elements:
        if element not in nodes and (index := given(element, "index")):
            if index not in full:
                raise InputError(
                    f"this empty node has index {index}, but no word or phrase has",
                    path,
                    element.line,
                )
            attributes = full[index].attributes
            relations = {
                *attributes.get(COINDEXED, "").split(),
                given(element, "rel") or UNLABELLED,
            }
            attributes[COINDEXED] = " ".join(sorted(relations))
