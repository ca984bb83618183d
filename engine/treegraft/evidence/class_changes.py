"""Which of the rules that test `Tr.class` must be matched again when a word's class changes."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from itertools import chain
from typing import NamedTuple

from treegraft.evidence.sentence_matches import SentenceMatches
from treegraft.transfer.matcher import ancestor, features_of
from treegraft.transfer.rulebook import FiledRule
from treegraft.trees import Node, Tree
from treegraft_grammar.model import TRANSLATION_CLASS

type _Key = tuple[int, str | None, str]
"""What a pattern asks for at some depth, as in `Matcher.features`."""


class _Test(NamedTuple):
    """A place at which a rule tests `Tr.class`."""

    rule: FiledRule
    asked: str | None
    """None in a test for no class or for any."""
    place: int
    depth: int
    keys: frozenset[_Key]
    """All but those of `Tr.class`."""


@lru_cache(maxsize=1 << 14)
def _tests_of(rule: FiledRule) -> list[_Test]:
    keys = frozenset(key for key in rule.matcher.features() if key[1] != TRANSLATION_CLASS)
    found = []
    for place, node in enumerate(rule.rule.source.walk()):
        for attribute in node.attributes:
            if attribute.name == TRANSLATION_CLASS:
                asked = attribute.value if isinstance(attribute.value, str) else None
                found.append(_Test(rule, asked, place, rule.matcher.depth(place), keys))
    return found


def _keys_below(root: Node) -> set[_Key]:
    found: set[_Key] = set()
    level, depth = [root], 0
    while level:
        found |= {(depth, name, value) for node in level for name, value in features_of(node)}
        level, depth = [child for node in level for child in node.children], depth + 1
    return found


class ClassTests:
    """The rules that test `Tr.class`, indexed by the classes that they ask for."""

    def __init__(self, rules: Collection[FiledRule] = ()):
        self.rules = rules

    @cached_property
    def _index(self) -> dict[str | None, dict[int, dict[_Key | None, list[_Test]]]]:
        """By the class asked for, the depth of the test, and the rule's rarest other key."""
        tests = [test for rule in self.rules for test in _tests_of(rule)]
        askers = Counter(chain.from_iterable(test.keys for test in tests))
        found: dict[str | None, dict[int, dict[_Key | None, list[_Test]]]] = {}
        for test in tests:
            by_key = found.setdefault(test.asked, {}).setdefault(test.depth, {})
            by_key.setdefault(min(test.keys, key=askers.__getitem__, default=None), []).append(test)
        return found

    def _open_to(
        self, node: Node, word_class: str | None, keys_below: Callable[[Node], set[_Key]]
    ) -> Iterator[tuple[_Test, Node]]:
        """The tests that a word of this class may pass, each with the root of its pattern."""
        for asked in {word_class, None}:
            for depth, by_key in self._index.get(asked, {}).items():
                if root := ancestor(node, depth):
                    keys = keys_below(root)
                    for key in (None, *keys):
                        for test in by_key.get(key, ()):
                            if test.keys <= keys:
                                yield test, root

    def affected(
        self,
        matches: SentenceMatches,
        before: Sequence[str | None],
        described: Tree,
    ) -> set[FiledRule]:
        """`matches` were found under the classes `before`. The tree has the new ones."""
        found, keys_below = set[FiledRule](), cache(_keys_below)
        for node, old in zip(described.nodes, before, strict=True):
            if (new := node.attributes.get(TRANSLATION_CLASS)) == old:
                continue
            for test, _ in self._open_to(node, old, keys_below):
                if any(each.nodes[test.place] == node.index for each in matches.of(test.rule)):
                    found.add(test.rule)
            for test, root in self._open_to(node, new, keys_below):
                if test.rule.matches_at(root):
                    found.add(test.rule)
        # A frequency counts against those of the other rules that match there.
        if any(rule.rule.frequency is not None for rule in found):
            found.update(rule for rule in self.rules if rule.rule.frequency is not None)
        return found
