"""A rule's matches in a whole treebank.

A broad rule matches at the same few places in thousands of sentences, and those share one set of
objects.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import chain, groupby
from operator import itemgetter
from typing import TYPE_CHECKING, Final, NamedTuple

from treegraft.corpus import Treebank
from treegraft.events import LONG_STRIDE, Watch, watched
from treegraft.transfer.matcher import Match, Matcher
from treegraft.transfer.rulebook import Application, FiledRule
from treegraft.transfer.strength import strength
from treegraft_grammar.model import FORM, TRANSLATION_CLASS, Pattern, Rule

if TYPE_CHECKING:
    from treegraft.induce.joins import TreebankJoins

MATCHING: Final = "matching the rules"
MANY_ROOTS: Final = 60
"""With more words to try, joining arrays is quicker than the matcher."""


class _Found(NamedTuple):
    """A pattern's matches."""

    distinct: Sequence[tuple[int, Match]]
    """Each with its ordinal in a sentence."""
    alike: Sequence[tuple[Sequence[int], Sequence[int]]]
    """Some of those, by their indexes, and the sentences in which they are all that there is."""

    def sentences(self) -> Sequence[int]:
        return array("i", sorted(chain.from_iterable(numbers for _, numbers in self.alike)))


class _Rows(NamedTuple):
    """A pattern's matches as the joins give them, in corpus order."""

    trees: list[int]
    rows: Iterator[tuple[int, ...]]
    """The indexes of a match's nodes, and then the codes of its values."""
    names: Sequence[str]
    """Those of the values."""


class RuleMatches(NamedTuple):
    """A rule's matches."""

    rule: FiledRule
    alike: Sequence[tuple[Sequence[Application], Sequence[int]]]
    """Some of them, and the sentences in which those are all that it has."""
    sentences: Sequence[int]
    """All in which it matches, in order."""


def _for_any_class(rule: Rule) -> Rule:
    return replace(rule, source=_without_translation_class(rule.source))


def _without_translation_class(pattern: Pattern) -> Pattern:
    arcs = tuple(
        replace(arc, child=_without_translation_class(arc.child))
        if isinstance(arc.child, Pattern)
        else arc
        for arc in pattern.arcs
    )
    attributes = tuple(each for each in pattern.attributes if each.name != TRANSLATION_CLASS)
    return replace(pattern, attributes=attributes, arcs=arcs)


def _applications(rule: FiledRule, matches: Iterable[tuple[int, Match]]) -> list[Application]:
    """Each match comes with its ordinal in a sentence."""
    _, effects, specificity = rule.compiled()
    weight = 1 if rule.rule.weight is None else rule.rule.weight
    power = strength(rule.hand_written, bool(effects.consumed), weight, specificity, rule.order)
    return [Application(effects, nodes, power, at, rule, values) for at, (nodes, values) in matches]


class CorpusMatcher:
    """Gives what `Rulebook.applications` would, for rules that are weighed alone."""

    def __init__(self, treebank: Treebank):
        self.treebank = treebank

    def applications(self, rules: Iterable[FiledRule], watch: Watch) -> Iterator[RuleMatches]:
        """Of those rules that match."""
        sharing: dict[Hashable, list[FiledRule]] = {}
        for rule in rules:
            sharing.setdefault((rule.rule.source, rule.rule.match, rule.rule.when), []).append(rule)
        inner = watch if len(sharing) == 1 else None
        for group in watched(sharing.values(), MATCHING, watch):
            first = group[0]
            found = self._joined(first.rule) or self._one_by_one(first, inner)
            sentences = found.sentences()
            for rule in group if sentences else ():
                made = _applications(rule, found.distinct)
                alike = [
                    (tuple([made[index] for index in indexes]), numbers)
                    for indexes, numbers in found.alike
                ]
                yield RuleMatches(rule, alike, sentences)

    def trees_open_to(self, rule: FiledRule) -> Sequence[int]:
        """Those in which it matches, or would if their words had other values of `Tr.class`."""
        if rows := self._rows(_for_any_class(rule.rule)):
            return sorted(set(rows.trees))
        return self.treebank.trees_open_to(rule.matcher)

    def applications_under(
        self, rule: FiledRule, classes_in: Callable[[int], Sequence[str | None]], watch: Watch
    ) -> dict[int, list[Application]] | None:
        """In each of the `trees_open_to` a rule, its matches under these values of `Tr.class`.

        None for a rule that only the matcher can do.
        """
        asked = [
            (place, attribute.value)
            for place, node in enumerate(rule.rule.source.walk())
            for attribute in node.attributes
            if attribute.name == TRANSLATION_CLASS
        ]
        is_plain = all(isinstance(word_class, str) for _, word_class in asked)
        if not is_plain or (joined := self._joined(_for_any_class(rule.rule))) is None:
            return None

        @cache
        def made(*indexes: int) -> list[Application]:
            return _applications(rule, enumerate(joined.distinct[at][1] for at in indexes))

        found, nodes = {}, [match.nodes for _, match in joined.distinct]
        for indexes, numbers in watched(joined.alike, MATCHING, watch, LONG_STRIDE):
            for number in numbers:
                given, fitting = classes_in(number), indexes
                for place, word_class in asked:
                    fitting = [at for at in fitting if given[nodes[at][place]] == word_class]
                found[number] = made(*fitting)
        return found

    def _one_by_one(self, rule: FiledRule, watch: Watch) -> _Found:
        treebank, distinct = self.treebank, list[tuple[int, Match]]()
        roots, found = treebank.roots(rule.matcher), dict[int, list[int]]()
        for root in watched(roots, MATCHING, watch, LONG_STRIDE):
            for match in rule.matches_at(treebank.nodes[root]):
                here = found.setdefault(treebank.tree_of[root], [])
                distinct.append((len(here), match))
                here.append(len(distinct) - 1)
        return _Found(distinct, [(indexes, (number,)) for number, indexes in found.items()])

    @cached_property
    def _joins(self) -> tuple[TreebankJoins, list[str]]:
        """With the value that each code stands for."""
        from treegraft.induce.joins import TreebankJoins  # It loads numpy.

        codes: dict[str, int] = {}
        return TreebankJoins(self.treebank, codes), ["", *codes]

    def _rows(self, rule: Rule) -> _Rows | None:
        """None for a pattern that is rare, or that only the matcher can do."""
        postings, features = self.treebank.postings, Matcher(rule.source).features()
        holders = (len(postings.get((name, value), ())) for _, name, value in features)
        if rule.when or min(holders, default=len(self.treebank.nodes)) <= MANY_ROOTS:
            return None
        if any(each.name == FORM for node in rule.source.walk() for each in node.attributes):
            return None
        joins = self._joins[0]
        found = joins.matches(rule.source, rule.match)
        return None if found is None else _Rows(*joins.within_trees(found), [*found.values])

    def _joined(self, rule: Rule) -> _Found | None:
        if (found := self._rows(rule)) is None:
            return None
        alike: dict[tuple[tuple[int, ...], ...], list[int]] = {}
        for number, rows in groupby(zip(found.trees, found.rows, strict=True), itemgetter(0)):
            alike.setdefault(tuple(map(itemgetter(1), rows)), []).append(number)
        seen: dict[tuple[int, tuple[int, ...]], int] = {}
        indexes = [[seen.setdefault(each, len(seen)) for each in enumerate(rows)] for rows in alike]
        width, names, meanings = len(rule.source.places()), found.names, self._joins[1]

        @cache
        def values(codes: tuple[int, ...]) -> dict[str, str]:
            return {name: meanings[code] for name, code in zip(names, codes, strict=True)}

        distinct = [(ordinal, Match(row[:width], values(row[width:]))) for ordinal, row in seen]
        return _Found(distinct, [*zip(indexes, alike.values(), strict=True)])
