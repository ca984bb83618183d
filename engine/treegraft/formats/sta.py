"""Node links in the XML of the Stockholm TreeAligner."""

import re
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Final, NamedTuple

from treegraft.errors import InputError
from treegraft.formats.markup import Element, holds, is_xml, read_declared, records
from treegraft.formats.text import shown
from treegraft.trees import Links, Pair, Tree

_FIRST_PHRASE: Final = 500
_UNSAFE: Final = re.compile('[&<>"\x00-\x1f\ufffe\uffff]')

type _Places = dict[str, tuple[int, int]]
"""For a node's name, the number of its pair and its index."""


class _Link(NamedTuple):
    line: int
    is_good: bool
    ends: list[tuple[str, str]]
    """Each node's treebank and name."""


def is_sta(path: Path | str, encoding: str | None = None) -> bool:
    """Whether a file of links is XML. If not, it is for the Pharaoh reader."""
    return is_xml(read_declared(Path(path), encoding))


def read_sta(
    path: Path | str,
    pairs: Sequence[Pair],
    languages: Sequence[str],
    encoding: str | None = None,
    *,
    warnings: list[str] | None = None,
) -> list[Links]:
    """The links of each pair, one to one: a good link beats a fuzzy one, then the earlier wins.

    The links that are passed over are counted in `warnings`. A file that mostly names nodes of
    other trees is refused.
    """
    text = read_declared(Path(path), encoding)
    path = shown(path)
    if not (is_xml(text) and holds(text, "alignments")):
        raise InputError("expected Stockholm TreeAligner XML, with its <alignments>", path, 1)
    written = [_link(element, path) for element in _elements(text, "align", path)]
    links: list[Links] = [{} for _ in pairs]
    if not written:
        return links
    source, target = (_places(names) for names in node_names(pairs))
    declared = _elements(text, "treebank", path)
    ours = _source_treebank(written, declared, languages, (source, target), path)

    taken: set[tuple[int, int]] = set()
    unknown, apart, rivals = [], [], []
    for link in sorted(written, key=lambda link: not link.is_good):
        a = next(source.get(name) for treebank, name in link.ends if treebank == ours)
        b = next(target.get(name) for treebank, name in link.ends if treebank != ours)
        if a is None or b is None:
            unknown.append(link.line)
        elif a[0] != b[0]:
            apart.append(link.line)
        elif a[1] in links[a[0]] or b in taken:
            rivals.append(link.line)
        else:
            links[a[0]][a[1]] = b[1]
            taken.add(b)
    if 2 * len(unknown + apart) > len(written):
        raise InputError(
            f"{len(unknown + apart):,} of {len(written):,} links do not join the nodes of a "
            "sentence pair: were they made for other treebanks?",
            path,
            min(unknown + apart),
        )
    for lines, reason in (
        (unknown, "a node is in none of the pairs"),
        (apart, "the nodes are in different pairs"),
        (rivals, "a node has a link already"),
    ):
        if lines and warnings is not None:
            more = f" (and {len(lines) - 1:,} more)" if len(lines) > 1 else ""
            warnings.append(f"{path}:{min(lines)}: link passed over: {reason}{more}")
    return [dict(sorted(found.items())) for found in links]


def write_sta(
    pairs: Sequence[Pair],
    links: Sequence[Links],
    languages: Sequence[str],
    methods: Sequence[Mapping[int, str]] | None = None,
) -> str:
    """A treebank's id is its language. `methods`, by source node, become the links' authors."""
    ids = [_quoted(id_) for id_ in _treebank_ids(languages)]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<treealign subversion="3" version="2">',
        "<head>",
        "  <treebanks>",
    ]
    trees = (pairs[0].source, pairs[0].target) if pairs else (None, None)
    for id_, language, tree in zip(ids, languages, trees, strict=True):
        name = _quoted(tree.path.name if tree and tree.path else "")
        lines.append(f"    <treebank id={id_} language={_quoted(language)} filename={name}/>")
    lines += [
        "  </treebanks>",
        "  <alignment-features>",
        '    <alignment-feature color="#339933" name="good">Translation</alignment-feature>',
        "  </alignment-features>",
        "</head>",
        "<alignments>",
    ]
    for number, (source, target, found) in enumerate(zip(*node_names(pairs), links, strict=True)):
        for i, j in sorted(found.items()):
            author = f"treegraft:{methods[number][i]}" if methods else "treegraft"
            lines += [
                f'  <align type="good" author={_quoted(author)}>',
                f"    <node treebank_id={ids[0]} node_id={_quoted(source[i])}/>",
                f"    <node treebank_id={ids[1]} node_id={_quoted(target[j])}/>",
                "  </align>",
            ]
    return "\n".join([*lines, "</alignments>", "</treealign>", ""])


def node_names(pairs: Sequence[Pair]) -> tuple[list[list[str]], list[list[str]]]:
    """For each side and pair, a name for each node that no other node of that side has."""
    ids = [pair.id for pair in pairs]
    return _side([p.source for p in pairs], ids), _side([p.target for p in pairs], ids)


def _side(trees: list[Tree], pair_ids: list[str]) -> list[list[str]]:
    ids = [node.id for tree in trees for node in tree.nodes if node.id]
    # Alpino numbers the nodes of each sentence from 0.
    stand_alone = len(set(ids)) == len(ids) and not any(map(str.isdecimal, ids))
    sent_ids = [tree.sent_id for tree in trees if tree.sent_id]
    if len(set(sent_ids)) < len(trees):
        sent_ids = pair_ids
    return [
        _names(tree, f"s{name}" if name.isdecimal() else name, stand_alone)
        for tree, name in zip(trees, sent_ids, strict=True)
    ]


def _names(tree: Tree, sentence: str, stand_alone: bool) -> list[str]:
    """Without ids, TIGER's custom: words count from 1 and phrases from 500."""
    used = {node.id for node in tree.nodes}
    first = max(_FIRST_PHRASE, len(tree.sentence.words) + 1) if tree.sentence else 1
    free = (n for n in count(first) if str(n) not in used and f"{sentence}_{n}" not in used)
    names = []
    for node in tree.nodes:
        if node.id:
            names.append(node.id if stand_alone else f"{sentence}_{node.id}")
        elif node.word and used == {None}:
            names.append(f"{sentence}_{node.word.position + 1}")
        else:
            names.append(f"{sentence}_{next(free)}")
    return names


def _places(names: list[list[str]]) -> _Places:
    return {name: (n, i) for n, tree in enumerate(names) for i, name in enumerate(tree)}


def _treebank_ids(languages: Sequence[str]) -> tuple[str, str]:
    source, target = languages
    return (source, target) if source != target else (f"{source}1", f"{target}2")


def _quoted(text: str) -> str:
    """XML has no way to write most control characters."""
    safe = _UNSAFE.sub(lambda c: f"&#{ord(c[0])};" if c[0] in '&<>"\t\n\r' else "\ufffd", text)
    return f'"{safe}"'


def _elements(text: str, tag: str, path: Path) -> list[Element]:
    elements = []
    for record in records(text, tag, path):
        if isinstance(record, InputError):
            raise record
        elements.append(record)
    return elements


def _link(element: Element, path: Path) -> _Link:
    ends = [
        (node.require("treebank_id", path), node.require("node_id", path))
        for node in element.descendants("node")
    ]
    if len(ends) != 2 or ends[0][0] == ends[1][0]:
        raise InputError("a link needs one <node> from each of two treebanks", path, element.line)
    return _Link(element.line, element.attributes.get("type") in (None, "good", "exact"), ends)


def _source_treebank(
    written: list[_Link],
    declared: list[Element],
    languages: Sequence[str],
    places: tuple[_Places, _Places],
    path: Path,
) -> str:
    """By id or language, else the one whose nodes fit the source better."""
    ids = sorted(treebank for treebank, _ in written[0].ends)
    for link in written:
        if sorted(treebank for treebank, _ in link.ends) != ids:
            raise InputError(f"expected a link between {ids[0]!r} and {ids[1]!r}", path, link.line)
    spoken = {e.attributes.get("id"): e.attributes.get("language", "") for e in declared}
    wanted = [language.lower() for language in _treebank_ids(languages)]

    def fit(order: list[str]) -> tuple[int, int]:
        named = sum(
            language in (id_.lower(), re.split("[-_]", spoken.get(id_, "").lower())[0])
            for id_, language in zip(order, wanted, strict=True)
        )
        found = (name in places[id_ != order[0]] for link in written for id_, name in link.ends)
        return named, sum(found)

    forward, backward = fit(ids), fit(ids[::-1])
    if forward == backward and forward[1]:
        raise InputError(
            f"cannot tell whether {ids[0]!r} or {ids[1]!r} is the source: give the treebanks the "
            f"ids {wanted[0]!r} and {wanted[1]!r}",
            path,
            written[0].line,
        )
    return ids[forward < backward]
