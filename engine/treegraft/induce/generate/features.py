"""Attribute constraints: which features a candidate may name (Lavoie et al. 2001, 4.2.2)."""

from collections.abc import Collection, Iterable, Sequence
from typing import Final, NamedTuple

from treegraft.names import CASE
from treegraft.transfer.effects import RELATION
from treegraft_grammar import constraints as notation
from treegraft_grammar.constraints import EVERY_FEATURE, AttributeConstraint, Demand, Side
from treegraft_grammar.model import PHRASE_CASE, Pattern, Variable

DEFAULT_MOST: Final = 2
"""The optional features on a side for which no constraint sets a limit."""


class Column(NamedTuple):
    """A feature of the node at one place of a pattern."""

    place: int
    name: str


def _names(constraint: AttributeConstraint, name: str) -> bool:
    spelled = {RELATION: notation.RELATION, PHRASE_CASE: CASE}.get(name, name)
    return any(each in constraint.features for each in (name, spelled, EVERY_FEATURE))


class Independent:
    """The independent constraints that bear on one side of one alignment constraint."""

    def __init__(self, constraints: Iterable[AttributeConstraint], side: Side, pattern: Pattern):
        heads = [node.head for node in pattern.walk()]
        self._scoped: list[tuple[AttributeConstraint, set[int]]] = []
        for constraint in constraints:
            scope = constraint.scope
            if constraint.concurrent or (isinstance(scope, Side) and scope is not side):
                continue
            places = {
                place
                for place, head in enumerate(heads)
                if not isinstance(scope, tuple) or (isinstance(head, Variable) and head in scope)
            }
            if places:
                self._scoped.append((constraint, places))
        limits = [
            constraint.count
            for constraint, places in self._having(Demand.AT_MOST)
            if len(places) == len(heads)
        ]
        self.most = min(limits, default=DEFAULT_MOST)

    def _having(self, demand: Demand) -> list[tuple[AttributeConstraint, set[int]]]:
        return [scoped for scoped in self._scoped if scoped[0].demand is demand]

    def _demands(self, demand: Demand, column: Column) -> list[bool]:
        return [
            _names(constraint, column.name)
            for constraint, places in self._having(demand)
            if column.place in places
        ]

    def allows(self, column: Column) -> bool:
        return not any(self._demands(Demand.NEVER, column)) and all(
            self._demands(Demand.ONLY, column)
        )

    def requires(self, column: Column) -> bool:
        return self.allows(column) and any(self._demands(Demand.ALWAYS, column))

    def allows_absent(self, column: Column) -> bool:
        return any(self._demands(Demand.ABSENT, column))

    def too_many(self, optional: Collection[Column]) -> bool:
        return len(optional) > self.most or any(
            sum(column.place in places for column in optional) > constraint.count
            for constraint, places in self._having(Demand.AT_MOST)
        )

    def too_few(self, optional: Collection[Column]) -> bool:
        return any(
            sum(column.place in places for column in optional) < constraint.count
            for constraint, places in self._having(Demand.AT_LEAST)
        )


class Naming(NamedTuple):
    """The features that one side of a candidate names, and how many of them were optional."""

    columns: frozenset[Column]
    optional: int


class Concurrent:
    """The constraints whose scope is both sides."""

    def __init__(self, constraints: Sequence[AttributeConstraint], links: dict[int, int]):
        self._constraints = [constraint for constraint in constraints if constraint.concurrent]
        self._links = links

    def broken(self, source: Naming, target: Naming) -> AttributeConstraint | None:
        for constraint in self._constraints:
            if constraint.demand is Demand.TOGETHER:
                ours = {
                    Column(self._links[place], name)
                    for place, name in source.columns
                    if place in self._links
                }
                theirs = {c for c in target.columns if c.place in self._links.values()}
                if any(_names(constraint, column.name) for column in ours ^ theirs):
                    return constraint
            elif constraint.demand is Demand.AT_MOST:
                if source.optional + target.optional > constraint.count:
                    return constraint
            elif source.optional + target.optional < constraint.count:
                return constraint
        return None
