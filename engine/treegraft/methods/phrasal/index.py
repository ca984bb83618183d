"""Which of many thousands of phrase patterns fit a node, found from the leaves up.

Every rule for a noun phrase has the same root, so an index by lexeme does not tell them apart.
Here each part of a pattern gets a number, and a node is given the numbers that fit it. This only
says where to look: the matcher still lays each pattern over the tree.
"""

from collections.abc import Iterable, Sequence
from typing import Final

from treegraft.transfer.matcher import is_conjunct
from treegraft.trees import Node, Tree
from treegraft_grammar.model import AID, CLASS, FORM, LEXEME, MatchMode, Pattern, Variable

type _Tests = tuple[str | None, tuple[tuple[str, str], ...]]
"""The relation, if one is asked for, and the attributes."""
type _Part = tuple[int, _Tests, tuple[int, ...], bool]
"""Its number, its tests, its children's numbers, and whether they are ordered."""

_REMEMBERED: Final = 1 << 16
_OPEN: Final = -1
"""Stands for the number of children where any may be left over."""


class PatternIndex:
    """Numbers patterns, and finds those that fit each node of a tree."""

    def __init__(self) -> None:
        self._numbers: dict[tuple[object, ...], int] = {}
        self._leaves: dict[tuple[str | None, str | None], list[tuple[int, _Tests]]] = {}
        self._phrases: dict[tuple[str, int], dict[int, list[_Part]]] = {}
        """By category and number of children, then by the newest child, as the rarest."""
        self._known: dict[tuple[object, ...], frozenset[int]] = {}

    def add(self, pattern: Pattern, mode: MatchMode, relation: str | None = None) -> int | None:
        """The pattern's number. None if it has more below a variable, or an absent child."""
        head, attributes = pattern.head, pattern.attributes
        if pattern.arcs and isinstance(head, Variable):
            return None
        children = []
        for arc in pattern.arcs:
            named = arc.relation if isinstance(arc.relation, str) else None
            child = self.add(arc.child, mode, named) if isinstance(arc.child, Pattern) else None
            if child is None:
                return None
            children.append(child)
        values = {a.name: a.value for a in attributes if isinstance(a.value, str)}
        values.pop(AID, None)
        values.pop(FORM, None)
        lexeme = head if isinstance(head, str) else values.get(LEXEME)
        values.pop(LEXEME, None)
        tests, ordered = (relation, tuple(values.items())), mode is MatchMode.ORDERED
        size = _OPEN if children and mode is MatchMode.OPEN else len(children)
        key = lexeme, tests, tuple(children if ordered else sorted(children)), ordered, size
        if key not in self._numbers:
            number = self._numbers[key] = len(self._numbers)
            if children and lexeme is not None:
                by_child = self._phrases.setdefault((lexeme, size), {})
                by_child.setdefault(max(children), []).append((number, tests, key[2], ordered))
            else:
                self._leaves.setdefault((lexeme, values.get(CLASS)), []).append((number, tests))
        return self._numbers[key]

    def fitting(self, tree: Tree) -> list[frozenset[int]]:
        """By node. Add every pattern first: what is found for a subtree is remembered."""
        if len(self._known) > _REMEMBERED:
            self._known = {}
        fits: list[frozenset[int]] = [frozenset()] * len(tree)
        for node in reversed(list(tree.root.walk())):
            below = [fits[child.index] for child in node.children]
            conjuncts = tuple([is_conjunct(child) for child in node.children])
            key = node.lexeme, node.relation, tuple(node.attributes.items()), conjuncts, *below
            found = self._known.get(key)
            if found is None:
                found = self._known[key] = frozenset(self._at(node, below, conjuncts))
            fits[node.index] = found
        return fits

    def _at(
        self, node: Node, below: list[frozenset[int]], conjuncts: tuple[bool, ...]
    ) -> Iterable[int]:
        for lexeme in node.lexeme, None:
            for label in {node.word_class, None}:
                leaves = self._leaves.get((lexeme, label), ())
                yield from (number for number, tests in leaves if _passes(node, tests))
        anywhere = frozenset[int]().union(*below)
        for size in _OPEN, *range(len(below) - sum(conjuncts), len(below) + 1):
            optional = [True] * len(below) if size == _OPEN else conjuncts
            by_child = self._phrases.get((node.lexeme, size), {})
            for newest in by_child.keys() & anywhere:
                for number, tests, children, ordered in by_child[newest]:
                    if not (anywhere.issuperset(children) and _passes(node, tests)):
                        continue
                    if ordered:
                        holds = map(frozenset.__contains__, below, children, strict=True)
                        if size == len(below) and all(holds):
                            yield number
                    elif _can_be_assigned(children, below, optional):
                        yield number


def _passes(node: Node, tests: _Tests) -> bool:
    relation, attributes = tests
    if relation is not None and relation != node.relation:
        return False
    return all(node.attributes.get(name) == value for name, value in attributes)


def _can_be_assigned(
    parts: Sequence[int], below: Sequence[frozenset[int]], optional: Sequence[bool]
) -> bool:
    """Whether each part can have a child of its own, and only optional ones be left over."""
    holders: dict[int, int] = {}

    def place(child: int, tried: set[int]) -> bool:
        for at, part in enumerate(parts):
            if at not in tried and part in below[child]:
                tried.add(at)
                if at not in holders or place(holders[at], tried):
                    holders[at] = child
                    return True
        return False

    # A child that has a part keeps one, so those that must have one go first.
    for child in sorted(range(len(below)), key=optional.__getitem__):
        if not place(child, set()) and not optional[child]:
            return False
    return len(holders) == len(parts)
