"""Compounds that stand for two words of the other side: `liikenne#poliisi`, "traffic police".

The alignment links only one of the two. It must not get the whole compound for its entry, and the
compound's own entry must have both.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Final, NamedTuple

from treegraft.names import is_numeral, is_part_of_numeral
from treegraft.realise.slots import OPEN_CLASSES
from treegraft.trees import Node
from treegraft_grammar.model import CLASS

_DIVIDERS: Final = "#|+=_"
_MODIFIERS: Final = ("compound", "amod", "nmod")
_IN_A_NUMERAL: Final = ("nummod", "compound", "flat")
_LEAST_PART: Final = 4
"""In letters. Without a divider, a shorter word may end a longer one by chance."""


class TwoWords(NamedTuple):
    """A modifier and its head, side by side."""

    modifier: Node
    head: Node


def compound_translations(
    links: Mapping[Node, Node], sources: Sequence[Node]
) -> Iterator[tuple[Node, TwoWords]]:
    """Each compound of the source whose counterpart is one of two words, the other unlinked."""
    lexemes, linked = {node.lexeme for node in sources}, set(links.values())
    compounds = {lexeme for lexeme in lexemes if _divided(lexeme, lexemes)}
    for word, counterpart in links.items():
        if word.lexeme in compounds and word.word_class == "NOUN":
            two = _with_unlinked(counterpart, linked)
            if two and not two.modifier.children:
                yield word, two


def parts_of_numerals(links: Mapping[Node, Node]) -> set[Node]:
    """Such as "twenty" of "twenty eighth", where the other side has `28`.

    The aligner has only missed a link where "two million" stands opposite "dos millones", or
    opposite what one of its words is translated by elsewhere.
    """
    found: list[tuple[Node, Node]] = []
    alone: dict[str, Counter[str]] = defaultdict(Counter)
    for word in filter(is_numeral, links):
        parts = [each for each in word.children if is_part_of_numeral(each) and each not in links]
        below = (each for each in links[word].children if each.relation in _IN_A_NUMERAL)
        if not parts:
            alone[word.lexeme][links[word].lexeme] += 1
        elif not any(map(is_numeral, below)):
            found += [(part, word) for part in parts]
    usual = {lexeme: seen.most_common(1)[0][0] for lexeme, seen in alone.items()}
    return {
        part
        for part, head in found
        if links[head].lexeme not in (usual.get(part.lexeme), usual.get(head.lexeme))
    }


def loses_a_number(compound: str, translation: str) -> bool:
    """As "old" would, for `84#vuotias`."""
    number, *rest = re.split(f"[{_DIVIDERS}]", compound)
    return number.isdigit() and any(map(str.isalpha, rest)) and number not in translation


def compound_parts(
    links: Mapping[Node, Node], targets: Sequence[Node]
) -> Iterator[tuple[Node, Node]]:
    """Each source word with its part, where one of a noun and its modifier has no link."""
    classes: dict[str, Counter[str | None]] = defaultdict(Counter)
    for node in targets:
        classes[node.lexeme][node.word_class] += 1
    for word, compound in links.items():
        if compound.word_class != "NOUN" or not (two := _with_unlinked(word, links)):
            continue
        if parts := _divided(compound.lexeme, classes):
            (modifier, head), (first, last) = two, parts
            usual = classes[first].most_common(1)[0][0] if first in classes else "NOUN"
            yield head, Node(last, {CLASS: "NOUN"})
            yield modifier, Node(first, {CLASS: usual or ""})


def _with_unlinked(word: Node, linked: Container[Node]) -> TwoWords | None:
    """One of them is this word, and the other has no link."""
    arcs = [(child, word) for child in word.children if child not in linked]
    if word.governor and word.governor not in linked:
        arcs.append((word, word.governor))
    for modifier, head in arcs:
        is_near = abs(modifier.index - head.index) == 1 and modifier.word_class in OPEN_CLASSES
        if is_near and modifier.relation.startswith(_MODIFIERS):
            return TwoWords(modifier, head)
    return None


def _divided(lexeme: str, known: Container[str]) -> tuple[str, str] | None:
    """At its last divider, or else into two words that the treebank has."""
    cut = max(lexeme[:-1].rfind(mark) for mark in _DIVIDERS)
    if cut > 0:
        return lexeme[:cut], lexeme[cut + 1 :]
    for cut in range(_LEAST_PART, len(lexeme) - _LEAST_PART + 1):
        first, last = lexeme[:cut], lexeme[cut:]
        last = last.capitalize() if lexeme.istitle() else last
        if first in known and last in known:
            return first, last
    return None
