"""TIGER-XML."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Final

from treegraft.errors import InputError
from treegraft.formats.constituents import TOP, finished, given, xml_phrase, xml_terminal
from treegraft.formats.errors import SentenceError
from treegraft.formats.markup import Element, records
from treegraft.phrases import phrase
from treegraft.sentences import Sentence
from treegraft.trees import Node, Tree

_EXTERNAL: Final = re.compile(r"<subcorpus\s[^<>]*\bexternal\s*=")


def parse_tiger(text: str, path: Path) -> Iterator[Tree | InputError]:
    """The trees, with an error in each bad one's place. Secondary edges are no part of a tree."""
    if external := _EXTERNAL.search(text):
        raise InputError(
            "a subcorpus in another file is not followed: name that file itself",
            path,
            text.count("\n", 0, external.start()) + 1,
        )
    for record in records(text, "s", path):
        if isinstance(record, InputError):
            yield record
            continue
        sentence = Sentence([], sent_id=given(record, "id"), path=path, line=record.line)
        try:
            yield _tree(record, sentence, path)
        except InputError as error:
            yield SentenceError.of(error, sentence.sent_id)


def _tree(record: Element, sentence: Sentence, path: Path) -> Tree:
    elements: dict[Node, Element] = {}
    for position, element in enumerate(record.descendants("t")):
        word, node = xml_terminal(element, position, path)
        sentence.words.append(word)
        elements[node] = element
    elements |= {xml_phrase(element): element for element in record.descendants("nt")}

    nodes: dict[str, Node] = {}
    for node, element in elements.items():
        if nodes.setdefault(element.require("id", path), node) is not node:
            raise InputError(f"the id {node.id!r} is used twice", path, element.line)
    for node, element in elements.items():
        for edge in element.descendants("edge"):
            if node.word:
                raise InputError("a word cannot have an <edge>", path, edge.line)
            _attach(node, edge, nodes, path)

    tops = [node for node in elements if node.governor is None]
    reached = {node for top in tops for node in top.walk()}
    for node, element in elements.items():
        if node not in reached and node.children:
            raise InputError(f"the edges form a cycle at or above {node.id!r}", path, element.line)
    graph = next(record.descendants("graph"), record)
    return finished(_root(tops, given(graph, "root")), sentence)


def _attach(governor: Node, edge: Element, nodes: dict[str, Node], path: Path) -> None:
    name = edge.require("idref", path)
    child = nodes.get(name)
    if child is None:
        raise InputError(f"this sentence has no node {name!r}", path, edge.line)
    if child.governor is not None:
        raise InputError(
            f"{name!r} hangs from {child.governor.id!r} already: a second parent needs <secedge>",
            path,
            edge.line,
        )
    child.governor = governor
    child.relation = given(edge, "label") or child.relation
    governor.children.append(child)


def _root(tops: list[Node], named: str | None) -> Node:
    """Punctuation and other unattached nodes hang from the root."""
    phrases = [node for node in tops if node.children]
    root = next((node for node in phrases if node.id == named or len(phrases) == 1), phrase(TOP))
    root.children += [node for node in tops if node is not root]
    return root
