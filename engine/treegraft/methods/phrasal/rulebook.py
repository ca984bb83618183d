"""The rules in force, where thousands of them are for phrases.

Hundreds match a sentence, many of them by the same pattern, and only a dozen are chosen. So each
pattern is laid over a node once, and what a rule does is worked out only when that is asked.
"""

from collections.abc import Iterable
from typing import NamedTuple

from treegraft.methods.phrasal.index import PatternIndex
from treegraft.transfer.effects import Effects
from treegraft.transfer.matcher import Match, Matcher
from treegraft.transfer.rulebook import (
    Application,
    Applications,
    Fallback,
    FiledRule,
    Rulebook,
    precedence,
)
from treegraft.transfer.strength import strength
from treegraft.trees import Tree
from treegraft_grammar.model import Pattern


class _PhraseMatch(Application):
    """A match of a rule whose root is a phrase."""

    __slots__ = ("_consumed",)
    rule: FiledRule

    def __init__(
        self, rule: FiledRule, power: int, ordinal: int, match: Match, consumed: list[int]
    ):
        self.rule, self.strength, self.ordinal, self.fallback = rule, power, ordinal, Fallback.NONE
        self.nodes, self.values = match
        self._consumed = consumed

    def __reduce__(self) -> tuple[object, ...]:
        match = Match(tuple(self.nodes), self.values or {})
        return _PhraseMatch, (self.rule, self.strength, self.ordinal, match, self._consumed)

    @property
    def effects(self) -> Effects:  # type: ignore[override]
        return self.rule.effects

    @property
    def anchor(self) -> int:
        return self.nodes[0]

    @property
    def consumed(self) -> list[int]:
        return self._consumed


class _Source(NamedTuple):
    """A source pattern, and the rules that have it with their strengths."""

    matcher: Matcher
    literals: list[int]
    rules: list[tuple[FiledRule, int]]


class PhraseRulebook(Rulebook):
    """A rulebook that looks its induced phrase rules up in a `PatternIndex`."""

    def __init__(self, rules: Iterable[FiledRule] = ()):
        self._patterns = PatternIndex()
        self._by_number: dict[int, list[FiledRule]] = {}
        self._sources: dict[int, list[_Source]] = {}
        super().__init__(rules)

    def _file(self, filed: FiledRule) -> None:
        rule, number = filed.rule, None
        if rule.source.arcs and rule.weight is not None and not (filed.hand_written or rule.when):
            number = self._patterns.add(rule.source, rule.match)
        if number is None:
            super()._file(filed)
        else:
            self._by_number.setdefault(number, []).append(filed)

    def _sources_of(self, number: int) -> list[_Source]:
        """Patterns of one number fit the same nodes, but may list their children differently."""
        if number not in self._sources:
            found: dict[Pattern, _Source] = {}
            for filed in self._by_number[number]:
                rule = filed.rule
                source = found.get(rule.source)
                if source is None:
                    literals = [at for at, node in enumerate(rule.source.walk()) if node.is_literal]
                    source = _Source(Matcher(rule.source, rule.match), literals, [])
                    found[rule.source] = source
                power = strength(False, True, rule.weight or 0, rule.specificity, filed.order)
                source.rules.append((filed, power))
            self._sources[number] = list(found.values())
        return self._sources[number]

    def applications(self, tree: Tree) -> Applications:
        sites: dict[int, list[int]] = {}
        for at, numbers in enumerate(self._patterns.fitting(tree)):
            for number in self._by_number.keys() & numbers:
                sites.setdefault(number, []).append(at)
        others = super().applications(tree)
        covering = [found for found in others.covering if found.fallback is Fallback.NONE]
        fallbacks = others.covering[len(covering) :]
        for number, roots in sites.items():
            for matcher, literals, rules in self._sources_of(number):
                matches = [match for at in roots for match in matcher.at(tree.nodes[at])]
                for ordinal, match in enumerate(matches):
                    consumed = [match.nodes[place] for place in literals]
                    covering += [_PhraseMatch(*each, ordinal, match, consumed) for each in rules]
        return Applications(sorted(covering, key=precedence) + fallbacks, others.refining)
