"""Which of the rules that test `Tr.class` must be matched again when a word's class changes."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from treegraft.evidence.sentence_matches import SentenceMatches
from treegraft.transfer.matcher import ancestor, features_of
from treegraft.transfer.rulebook import FiledRule
from treegraft.trees import Node, Tree
from treegraft_grammar.model import TRANSLATION_CLASS


class _Test(NamedTuple):
    """A place at which a rule tests `Tr.class`."""

    rule: FiledRule
    asked: str | None
    """None in a test for no class or for any."""
    place: int
    depth: int
    keys: frozenset[tuple[int, str | None, str]]
    """What the pattern asks for at each depth, as in `Matcher.features`."""


@lru_cache(maxsize=1 << 14)
def _tests_of(rule: FiledRule) -> list[_Test]:
    keys, found = frozenset(rule.matcher.features()), []
    for place, node in enumerate(rule.rule.source.walk()):
        for attribute in node.attributes:
            if attribute.name == TRANSLATION_CLASS:
                asked = attribute.value if isinstance(attribute.value, str) else None
                found.append(_Test(rule, asked, place, rule.matcher.depth(place), keys))
    return found


def _keys_below(root: Node) -> set[tuple[int, str | None, str]]:
    found: set[tuple[int, str | None, str]] = set()
    level, depth = [root], 0
    while level:
        found.update((depth, *key) for node in level for key in features_of(node))
        level, depth = [child for node in level for child in node.children], depth + 1
    return found


class ClassTests:
    """The rules that test `Tr.class`, indexed by the classes that they ask for."""

    def __init__(self, rules: Collection[FiledRule] = ()):
        self.rules = rules

    @cached_property
    def _index(self) -> dict[str | None, dict[int, list[_Test]]]:
        """By the class asked for, and then by the depth of the test."""
        found: dict[str | None, dict[int, list[_Test]]] = {}
        for rule in self.rules:
            for test in _tests_of(rule):
                found.setdefault(test.asked, {}).setdefault(test.depth, []).append(test)
        return found

    @cached_property
    def _tests(self) -> dict[FiledRule | None, list[_Test]]:
        return {rule: _tests_of(rule) for rule in self.rules}

    def _open_to(self, word_class: str | None) -> Iterator[tuple[int, list[_Test]]]:
        for asked in {word_class, None}:
            yield from self._index.get(asked, {}).items()

    def affected(
        self,
        matches: SentenceMatches,
        before: Sequence[str | None],
        described: Tree,
    ) -> set[FiledRule]:
        """`matches` were found under the classes `before`. The tree has the new ones."""
        changed = {
            node.index: node
            for node, old in zip(described.nodes, before, strict=True)
            if node.attributes.get(TRANSLATION_CLASS) != old
        }
        found = {
            test.rule
            for application in matches.all()
            for test in self._tests.get(application.rule, ())
            if application.nodes[test.place] in changed
        }
        keys_below = cache(_keys_below)
        for node in changed.values():
            for depth, tests in self._open_to(node.attributes.get(TRANSLATION_CLASS)):
                if root := ancestor(node, depth):
                    keys = keys_below(root)
                    likely = [test.rule for test in tests if test.keys <= keys]
                    found.update(rule for rule in likely if rule.matches_at(root))
        # A frequency counts against those of the other rules that match there.
        if any(rule.rule.frequency is not None for rule in found):
            found.update(rule for rule in self.rules if rule.rule.frequency is not None)
        return found
