"""Alignment constraints: the pairs of subtrees that rules come from (Lavoie et al. 2001, 4.2.1)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from treegraft.errors import InputError
from treegraft.folded import FUNCTION_WORDS
from treegraft.induce.generate.features import Column, Concurrent, Independent
from treegraft.induce.thresholds import Thresholds
from treegraft.transfer.effects import RELATION
from treegraft_grammar.constraints import AlignmentConstraint, AttributeConstraint, Side
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import (
    ABSENT,
    AID,
    CLASS,
    LEXEME,
    TRANSLATION_CLASS,
    Arc,
    Attribute,
    Pattern,
    Rule,
    Variable,
)

type Features = tuple[tuple[Column, str | None], ...]
"""What a candidate names on one side. None is the bare `_`."""


class Template:
    """An alignment constraint, ready to select subtree pairs and to write rules from them."""

    def __init__(self, constraint: AlignmentConstraint, common: Sequence[AttributeConstraint]):
        self.constraint = constraint
        self.name = constraint.name or f"line {constraint.span.line + 1}"
        self.source_places = constraint.source.places()
        self.target_places = constraint.target.places()
        aids = {place.node.aid: at for at, place in enumerate(self.target_places) if place.node.aid}
        self.links = {
            at: aids[place.node.aid]
            for at, place in enumerate(self.source_places)
            if place.node.aid in aids
        }
        self.context = {
            at
            for at, place in enumerate(self.source_places)
            if place.node.head in constraint.context
        } - set(self.links)
        self.deleted = set(range(len(self.source_places))) - set(self.links) - self.context
        self.inserted = set(range(len(self.target_places))) - set(self.links.values())
        self.shared = sorted(
            _value_variables(constraint.source) & _value_variables(constraint.target)
        )
        self.attribute_constraints = constraints = (*common, *constraint.attribute_constraints)
        self.source = Independent(constraints, Side.SOURCE, constraint.source)
        self.target = Independent(constraints, Side.TARGET, constraint.target)
        self.concurrent = Concurrent(constraints, self.links)
        self._aids: dict[frozenset[int], bool] = {}
        for node in constraint.target.walk():
            for arc in node.arcs:
                if arc.child is ABSENT and not self._is_fixed(arc.relation):
                    line = arc.span.line + 1
                    raise InputError("name the relation of an absent child", line=line)

    def described(self) -> str:
        """The same for two templates only if they give the same candidates."""
        return repr((self.name, self.constraint, self.attribute_constraints))

    @property
    def has_plain_target(self) -> bool:
        """Whether a target pattern matches at just those of its sites that have its features."""
        nodes = [place.node for place in self.target_places]
        arcs = [arc for node in nodes for arc in node.arcs]
        labels = [arc.relation for arc in arcs if isinstance(arc.relation, Variable)]
        return (
            len(set(labels)) == len(labels)
            and all(arc.child is not ABSENT for arc in arcs)
            and all(attribute.name == AID for node in nodes for attribute in node.attributes)
        )

    @property
    def fixed_relations(self) -> list[Column]:
        """The target's arcs to which the constraint itself gives a new relation."""
        return [
            Column(target, RELATION)
            for source, target in self.links.items()
            if isinstance(relation := self.target_places[target].relation, str)
            and relation != self.source_places[source].relation
        ]

    def _is_fixed(self, value: object) -> bool:
        return not isinstance(value, Variable) or value.name in self.shared

    def is_open(self, side: Side, column: Column) -> bool:
        """Whether the constraint's own pattern leaves this feature for the candidate to name."""
        places = self.source_places if side is Side.SOURCE else self.target_places
        node, _, relation = places[column.place]
        if column.name == RELATION:
            return not self._is_fixed(relation)
        if column.name == LEXEME and node.is_literal:
            return False
        return column.name != AID and not any(
            attribute.name == column.name and self._is_fixed(attribute.value)
            for attribute in node.attributes
        )

    @property
    def asks_absence(self) -> bool:
        """Whether the source pattern rules out a child."""
        return any(
            arc.child is ABSENT for node in self.constraint.source.walk() for arc in node.arcs
        )

    @property
    def moves(self) -> bool:
        """Whether some linked word has another governor in the target."""
        return any(
            self.links.get(above) != self.target_places[target].governor
            for source, target in self.links.items()
            if (above := self.source_places[source].governor) is not None
        )

    @property
    def reshapes(self) -> bool:
        return bool(self.deleted or self.inserted) or self.moves

    @property
    def restructures(self) -> bool:
        """Whether all its candidates move or delete a word. Some may make a folded word of it."""
        if self.deleted:
            columns = (Column(at, name) for at in self.links.values() for name in FUNCTION_WORDS)
            has_role = any(self.target_places[at].relation for at in self.links.values())
            return not (has_role or any(map(self.target.allows, columns)))
        return self.moves

    def least_pairs(self, thresholds: Thresholds, corpus_size: int, is_refining: bool) -> int:
        """Those that must bear out one of its candidates."""
        return thresholds.least_pairs(
            corpus_size, is_refining, bool(self.context), restructures=self.restructures
        )

    def lexicalisations(self, covering: bool | None = None) -> Iterator[frozenset[int]]:
        """The sets of source places that can be a rule's literals. A refining rule has none."""
        forced, free = set(self.deleted), []
        for source, target in self.links.items():
            ours, theirs = Column(source, LEXEME), Column(target, LEXEME)
            if self.target_places[target].node.is_literal or self.target.requires(theirs):
                forced.add(source)
            elif self.source.allows(ours) and self.target.allows(theirs):
                free.append(source)
        for size in range(len(free) + 1):
            for chosen in combinations(free, size):
                literals = frozenset({*forced, *chosen})
                tops = [p for p in literals if self.source_places[p].governor not in literals]
                if len(tops) <= 1 and covering in (None, bool(literals)):
                    yield literals

    def idle_context(self, named: Iterable[Column]) -> bool:
        """Whether a word at the rim of the pattern is there with nothing asked of it."""
        columns = set(named)
        for place in self.context:
            node, governor, relation = self.source_places[place]
            if len(node.arcs) != (governor is None) or node.attributes or node.is_literal:
                continue
            arc = Column(1 if governor is None else place, RELATION)
            asked = arc in columns or self._is_fixed(relation or node.arcs[0].relation)
            if not asked and not any(column.place == place for column in columns):
                return True
        return False

    def source_pattern(self, literals: frozenset[int], features: Features) -> Pattern:
        aids = {place: place for place in literals} if self._needs_aids(literals) else {}
        variables = {
            at: self._variable(at) for at in range(len(self.source_places)) if at not in literals
        }
        return self._written(self.constraint.source, variables, aids, features)

    def target_pattern(self, literals: frozenset[int], features: Features) -> Pattern:
        variables = {t: self._variable(s) for s, t in self.links.items() if s not in literals}
        aids = {}
        if self._needs_aids(literals):
            aids = {t: len(self.source_places) + t for t in self.inserted}
            aids |= {t: s for s, t in self.links.items() if s in literals}
        return self._written(self.constraint.target, variables, aids, features)

    def _variable(self, place: int) -> Variable:
        head = self.source_places[place].node.head
        return head if isinstance(head, Variable) else Variable(f"W{place + 1}")

    def _needs_aids(self, literals: frozenset[int]) -> bool:
        """Only where the links that the rule language implies are not the constraint's."""
        if literals not in self._aids:
            self._aids[literals] = False
            rule = Rule(self.source_pattern(literals, ()), self.target_pattern(literals, ()))
            self._aids[literals] = counterparts(rule) != self.links
        return self._aids[literals]

    def _written(
        self,
        pattern: Pattern,
        variables: Mapping[int, Variable],
        aids: Mapping[int, int],
        features: Features,
    ) -> Pattern:
        named: dict[int, dict[str, str | None]] = {}
        for (place, name), value in features:
            named.setdefault(place, {})[name] = value
        places = iter(range(len(self.source_places) + len(self.target_places)))

        def write(node: Pattern) -> tuple[Pattern, str | None]:
            place = next(places)
            chosen = named.get(place, {})
            relation = chosen.pop(RELATION, None)
            if isinstance(node.head, str):
                chosen[LEXEME] = node.head
            head = variables.get(place) or chosen.pop(LEXEME, None) or ""
            attributes = [
                Attribute(name, ABSENT if value is None else value)
                for name, value in sorted(chosen.items(), key=lambda item: reading_order(item[0]))
            ]
            attributes += [a for a in node.attributes if a.name != AID and self._is_fixed(a.value)]
            if place in aids:
                attributes.append(Attribute(AID, str(aids[place] + 1)))
            arcs = []
            for arc in node.arcs:
                if arc.child is not ABSENT:
                    child, label = write(arc.child)
                    arc = replace(arc, relation=label or arc.relation, child=child)
                arcs.append(arc)
            return Pattern(head, tuple(attributes), tuple(arcs)), relation

        return write(pattern)[0]


def reading_order(name: str) -> tuple[bool, bool, str]:
    return name != LEXEME, name not in (CLASS, TRANSLATION_CLASS), name


def _value_variables(pattern: Pattern) -> set[str]:
    found = [arc.relation for node in pattern.walk() for arc in node.arcs]
    values = [a.value for node in pattern.walk() for a in node.attributes if a.name != AID]
    return {value.name for value in (*found, *values) if isinstance(value, Variable)}


def without_child(pattern: Pattern, place: int, relation: str) -> Pattern:
    """The pattern, asking also that the word at a place have no child in this relation."""
    places = iter(range(len(pattern.places())))

    def narrowed(node: Pattern) -> Pattern:
        absent = [Arc(relation, ABSENT)] if next(places) == place else []
        arcs = [a if a.child is ABSENT else replace(a, child=narrowed(a.child)) for a in node.arcs]
        return replace(node, arcs=(*arcs, *absent))

    return narrowed(pattern)
