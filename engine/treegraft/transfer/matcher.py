"""The one matcher: where a pattern fits a tree, and why it does not."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from typing import Final, NamedTuple

from treegraft.errors import InputError
from treegraft.names import CASE, phrase_case
from treegraft.transfer.placements import possible_nodes
from treegraft.transfer.positions import stands_before
from treegraft.trees import Node, Tree
from treegraft_grammar.model import (
    ABSENT,
    AID,
    FORM,
    LEXEME,
    PHRASE_CASE,
    MatchMode,
    Pattern,
    Precedence,
    Span,
    Variable,
)

MAX_STEPS: Final = 100_000
"""How many ways to place a pattern's nodes are tried at one word."""
_FIRST_STEPS: Final = 500
"""Nearly every search ends sooner. A longer one is worth narrowing first."""

_NO_VALUES: Final[Mapping[str, str]] = {}

type Key = tuple[str | None, str]
"""In an index: an attribute or the lexeme, or None for the relation; and its value."""
type KeyPath = tuple[frozenset[Key], ...]
"""The keys that a pattern asks of one word, then of its governor, and so on up to the root."""


class TooManyWays(InputError):
    """A pattern can be laid over some word in more than `MAX_STEPS` ways."""

    matcher: Matcher
    words: tuple[str, ...]
    """The lexemes of that word's subtree, by which its sentence is found in any process."""

    @classmethod
    def of(cls, matcher: Matcher, node: Node) -> TooManyWays:
        error = cls(
            f"the pattern can be laid over {node.lexeme!r} in more than {MAX_STEPS:,} ways; "
            "give its variables relations or attributes"
        )
        error.matcher, error.words = matcher, _lexemes(node)
        return error

    def arose_in(self, tree: Tree) -> bool:
        return any(n.lexeme == self.words[0] and _lexemes(n) == self.words for n in tree.nodes)


def _lexemes(node: Node) -> tuple[str, ...]:
    return tuple(each.lexeme for each in node.walk())


class Match(NamedTuple):
    """One way in which a pattern fits a tree."""

    nodes: tuple[int, ...]
    """The index of the tree node at each place of the pattern."""
    values: Mapping[str, str]
    """What the relation and value variables stand for."""


class Test(StrEnum):
    """The kinds of condition."""

    LEXEME = "lexeme"
    ATTRIBUTE = "attribute"
    CHILD = "child"
    NO_CHILD = "no child"
    NO_OTHER_CHILD = "no other child"
    SAME_VALUE = "same value"
    FORM = "form"
    BEFORE = "before"
    DIRECTLY_BEFORE = "directly before"


@dataclass(frozen=True, slots=True)
class Condition:
    """One thing that a pattern asks of the node at one of its places."""

    test: Test
    place: int
    name: str | None
    """The attribute or the relation. In a test of order, the attribute of a folded word."""
    value: str | Variable | None
    """None asks for absence."""
    span: Span


class Failure(NamedTuple):
    """The condition that stopped the attempt that got furthest, and the node that it was put to."""

    condition: Condition
    node: Node
    progress: int
    later: str = ""
    """In a test of order, the word that should have come later."""

    def __str__(self) -> str:
        asked, node = self.condition, self.node
        match asked.test:
            case Test.LEXEME:
                return f"the word is {node.lexeme}, not {asked.value}"
            case Test.CHILD:
                return f"{node.lexeme} has no {asked.name or 'further'} child that fits"
            case Test.NO_CHILD:
                child = f"child in the relation {asked.name}" if asked.name else "further child"
                return f"{node.lexeme} has a {child}, which must be absent"
            case Test.NO_OTHER_CHILD:
                return f"{node.lexeme} has a child that this exact pattern does not name"
            case Test.SAME_VALUE:
                assert isinstance(asked.value, Variable)
                return f"${asked.value.name} would have two values"
            case Test.BEFORE | Test.DIRECTLY_BEFORE:
                return f"{_named(node, asked.name)} does not stand {asked.test} {self.later}"
        is_absence_of_form = asked.name == FORM and asked.test is not Test.FORM
        found = node.attributes.get(FORM) if is_absence_of_form else feature(node, asked.name or "")
        if found is None:
            return f"{node.lexeme} has no {asked.name}"
        wanted = "which must be absent" if asked.value is None else f"not {asked.value}"
        return f"{node.lexeme} has {asked.name}={found}, {wanted}"


class _Step(NamedTuple):
    governor: int
    relation: str | None
    arrival: Condition
    conditions: tuple[Condition, ...]
    elder: int | None
    """In an ordered pattern, the place of the sibling that must come before."""


def is_conjunct(node: Node) -> bool:
    return node.relation.partition(":")[0] == "conj"


class Matcher:
    """A compiled pattern. Matches come in the order of their nodes."""

    __slots__ = (
        *("_closing", "_is_simple", "_ordered", "_paths", "_room"),
        *("_steps", "_variables", "_when"),
    )

    def __init__(
        self, pattern: Pattern, mode: MatchMode = MatchMode.OPEN, when: Sequence[Precedence] = ()
    ):
        self._when = when
        self._ordered = mode is MatchMode.ORDERED
        self._steps: list[_Step] = []
        self._variables: list[Condition] = []
        self._closing: list[Condition] = []
        self._room: dict[int, int] = {}
        """How many children the pattern names, at each place that may have no others."""
        places = pattern.places()
        youngest: dict[int, int] = {}
        for place, (node, governor, relation) in enumerate(places):
            above = -1 if governor is None else governor
            label = relation if isinstance(relation, str) else None
            arcs = () if governor is None else places[governor].node.arcs
            span = next((arc.span for arc in arcs if arc.child is node), node.span)
            if isinstance(relation, Variable):
                self._variables.append(Condition(Test.SAME_VALUE, place, None, relation, span))
            arrival = Condition(Test.CHILD, above, label, None, span)
            elder = youngest.get(above) if self._ordered else None
            youngest[above] = place
            self._steps.append(_Step(above, label, arrival, self._conditions(node, place), elder))
            for arc in node.arcs:
                if arc.child is ABSENT:
                    name = arc.relation if isinstance(arc.relation, str) else None
                    self._closing.append(
                        Condition(Test.NO_CHILD, place, name, arc.relation, arc.span)
                    )
            if mode is not MatchMode.OPEN and (node.is_literal or (self._ordered and node.arcs)):
                self._closing.append(Condition(Test.NO_OTHER_CHILD, place, None, None, node.span))
                self._room[place] = len(node.arcs)
        repeats = len({*map(_name, self._variables)}) < len(self._variables)
        self._is_simple = len(places) <= 2 and not (self._closing or repeats or when)
        """As most rules are: a word, or a word and one child, each tested by itself."""
        self._paths: list[tuple[Key, KeyPath]] | None = None

    def _conditions(self, node: Pattern, place: int) -> tuple[Condition, ...]:
        found = []
        if isinstance(node.head, str):
            found.append(Condition(Test.LEXEME, place, LEXEME, node.head, node.span))
        for attribute in node.attributes:
            name, span = attribute.name, attribute.value_span
            value = None if attribute.value is ABSENT else attribute.value
            if name == AID:
                continue
            if isinstance(value, Variable):
                self._variables.append(Condition(Test.SAME_VALUE, place, name, value, span))
                if name == LEXEME:
                    continue
            test = Test.LEXEME if name == LEXEME else Test.ATTRIBUTE
            # Every word has a written form, so only an attribute of that name can be absent.
            test = Test.FORM if name == FORM and value is not None else test
            found.append(Condition(test, place, name, value, span))
        return tuple(found)

    def at(self, node: Node, *, first_only: bool = False) -> list[Match]:
        """The matches that put the pattern's root on this node. It may raise TooManyWays."""
        if _unmet(self._steps[0].conditions, node):
            return []
        if self._is_simple:
            return self._without_search(node)[: 1 if first_only else None]
        search = _Search(_FIRST_STEPS, first_only)
        self._extend([node], search)
        if search.steps_left < 0:
            search = _Search(MAX_STEPS, first_only)
            search.possible = self._possible(node, search)
            if search.possible[0]:
                self._extend([node], search)
            if search.steps_left < 0:
                raise TooManyWays.of(self, node)
        return search.matches

    def _without_search(self, node: Node) -> list[Match]:
        if len(self._steps) == 1:
            return [Match((node.index,), self._values(node))]
        _, relation, _, conditions, _ = self._steps[1]
        matches = []
        for child in node.children:
            if relation in (None, child.relation) and not _unmet(conditions, child):
                matches.append(Match((node.index, child.index), self._values(node, child)))
        return matches

    def _values(self, *placed: Node) -> Mapping[str, str]:
        if not self._variables:
            return _NO_VALUES
        return {_name(asked): _value(asked, placed[asked.place]) for asked in self._variables}

    def fits(self, node: Node) -> bool:
        """Whether the node has the features that the pattern asks of its root."""
        return not _unmet(self._steps[0].conditions, node)

    def within(self, tree: Tree) -> list[Match]:
        return [match for node in tree.nodes for match in self.at(node)]

    def failure(self, node: Node) -> Failure | None:
        """Why the pattern's root does not fit this node; None if it does."""
        conditions = self._steps[0].conditions
        if unmet := _unmet(conditions, node):
            return Failure(unmet, node, conditions.index(unmet))
        if self.at(node, first_only=True):
            return None
        # Among many like attempts, the first ones show the reason well enough.
        failures: list[Failure] = []
        search = _Search(10 * _FIRST_STEPS, False)
        search.failures = failures
        self._extend([node], search)
        return max(failures, key=lambda failure: failure.progress)

    def depth(self, place: int) -> int:
        return self.depth(self._steps[place].governor) + 1 if place else 0

    def features(self) -> list[tuple[int, str | None, str]]:
        """What every match holds, for indexes: depth, attribute (None: relation) and value."""
        return [
            (self.depth(place), *key)
            for place in range(len(self._steps))
            for key in self._keys(place)
        ]

    def paths(self) -> list[tuple[Key, KeyPath]]:
        """Each key that the pattern asks for, with the path from the word that must have it."""
        if self._paths is None:
            keys = [self._keys(place) for place in range(len(self._steps))]
            paths: list[KeyPath] = []
            for step, own in zip(self._steps, keys, strict=True):
                paths.append((frozenset(own), *(paths[step.governor] if paths else ())))
            self._paths = [(key, paths[place]) for place, own in enumerate(keys) for key in own]
        return self._paths

    def _keys(self, place: int) -> list[Key]:
        step = self._steps[place]
        keys: list[Key] = [] if step.relation is None else [(None, step.relation)]
        return keys + [
            (asked.name, asked.value)
            for asked in step.conditions
            if isinstance(asked.value, str) and asked.test is not Test.FORM
        ]

    def _possible(self, root: Node, search: _Search) -> list[set[Node]]:
        """`possible_nodes`, or none where no value suits a variable or `@WHEN` cannot hold."""
        governors = [step.governor for step in self._steps]

        def fits(asking: Sequence[Condition], value: str, place: int, node: Node) -> bool:
            step = self._steps[place]
            if step.relation not in (None, node.relation) or _unmet(step.conditions, node):
                return False
            return all(_value(asked, node) == value for asked in asking if asked.place == place)

        def must_be_named(known: Mapping[str, str], place: int, node: Node) -> set[Node]:
            closing = (asked for asked in self._closing if asked.place == place)
            return set().union(*(self._barred(each, node, known, search) for each in closing))

        def given(name: str = "", value: str = "") -> list[set[Node]]:
            asking = [asked for asked in self._variables if asked.value == Variable(name)]
            # An absence of `$R` bars other children once `$R` has its value.
            unknown = {_name(asked): "\0" for asked in self._variables} | {name: value}
            tests = partial(fits, asking, value), partial(must_be_named, unknown)
            return possible_nodes(root, governors, *tests, self._ordered)

        possible = given()
        uses = Counter(asked.value for asked in (*self._variables, *self._closing))
        for asked in {each.value: each for each in self._variables}.values():
            if uses[asked.value] > 1:
                values = {_value(asked, node) for node in possible[asked.place]}
                found = [given(_name(asked), value) for value in values]
                possible = [
                    nodes & set().union(*(each[place] for each in found))
                    for place, nodes in enumerate(possible)
                ]
        can_hold = all(
            any(
                stands_before((earlier, first.folded), (later, second.folded), directly)
                for earlier in possible[first.place]
                for later in possible[second.place]
            )
            for first, second, directly in self._when
        )
        return possible if can_hold else [set() for _ in governors]

    def _barred(
        self, asked: Condition, node: Node, values: Mapping[str, str], search: _Search
    ) -> set[Node]:
        if asked.test is Test.NO_OTHER_CHILD:
            return search.barred(node, None, conjuncts=self._ordered)
        label = values.get(asked.value.name) if isinstance(asked.value, Variable) else asked.value
        return search.barred(node, label, conjuncts=True)

    def _extend(self, placed: list[Node], search: _Search) -> None:
        if len(placed) == len(self._steps):
            self._close(placed, search)
            return
        # Found only on closing, this would cost every way to lay the pattern over a wide node.
        room, last = self._room.get(len(placed) - 1), placed[-1]
        is_wide = room is not None and len(last.children) > room and search.failures is None
        if is_wide and len(search.barred(last, None, self._ordered)) > (room or 0):
            return
        governor, relation, arrival, conditions, elder = self._steps[len(placed)]
        if search.failures is not None:
            search.fail(arrival, placed[governor], len(placed), 0)
        for child in placed[governor].children:
            if (relation is not None and child.relation != relation) or child in placed:
                continue
            if elder is not None and child.index < placed[elder].index:
                continue
            if search.possible and child not in search.possible[len(placed)]:
                continue
            if search.first_only and search.matches:
                return
            search.steps_left -= 1
            if search.steps_left < 0:
                return
            if unmet := _unmet(conditions, child):
                if search.failures is not None:
                    search.fail(unmet, child, len(placed), 1 + conditions.index(unmet))
                continue
            placed.append(child)
            self._extend(placed, search)
            placed.pop()

    def _close(self, placed: list[Node], search: _Search) -> None:
        """Check what can only be known once every node is placed."""
        values: dict[str, str] = {}
        for asked in self._variables:
            node = placed[asked.place]
            assert isinstance(asked.value, Variable)
            value = _value(asked, node)
            if values.setdefault(asked.value.name, value) != value:
                search.fail(asked, node, len(placed), 0)
                return
        for asked in self._closing:
            node = placed[asked.place]
            barred = self._barred(asked, node, values, search)
            if len(barred) >= len(placed) or not barred.issubset(placed):
                search.fail(asked, node, len(placed), 0)
                return
        for number, (first, second, directly) in enumerate(self._when, 1):
            earlier, later = placed[first.place], placed[second.place]
            if not stands_before((earlier, first.folded), (later, second.folded), directly):
                test = Test.DIRECTLY_BEFORE if directly else Test.BEFORE
                asked = Condition(test, first.place, first.folded, None, first.span)
                search.fail(asked, earlier, len(placed), number, _named(later, second.folded))
                return
        search.matches.append(Match(tuple([node.index for node in placed]), values or _NO_VALUES))


class _Search:
    __slots__ = ("_barred", "failures", "first_only", "matches", "possible", "steps_left")

    def __init__(self, steps: int, first_only: bool):
        self.matches: list[Match] = []
        self.failures: list[Failure] | None = None
        self.steps_left, self.first_only = steps, first_only
        self.possible: Sequence[set[Node]] = ()
        """Where it is known, the only nodes to try at each place."""
        self._barred: dict[tuple[Node, str | None, bool], set[Node]] = {}

    def barred(self, node: Node, relation: str | None, conjuncts: bool) -> set[Node]:
        """The children that the pattern must name, found once for all the ways to lay it."""
        key = node, relation, conjuncts
        if key not in self._barred:
            self._barred[key] = {
                child
                for child in node.children
                if relation in (None, child.relation) and (conjuncts or not is_conjunct(child))
            }
        return self._barred[key]

    def fail(
        self, condition: Condition, node: Node, places: int, conditions: int, later: str = ""
    ) -> None:
        if self.failures is not None:
            self.failures.append(Failure(condition, node, places * 1000 + conditions, later))


def frame(lexeme: str, relations: Iterable[str]) -> tuple[str, ...]:
    """What an exact pattern has in common with each word that it fits."""
    return lexeme, *sorted(label for label in relations if label.partition(":")[0] != "conj")


def feature(node: Node, name: str) -> str | None:
    """An attribute as patterns see it: `lexeme` is one too, as are `form` and `Phrase.Case`."""
    if name == PHRASE_CASE:
        return phrase_case(node)
    if name == FORM:
        return node.attributes.get(FORM, node.written_form)
    return node.lexeme if name == LEXEME else node.attributes.get(name)


def features_of(node: Node) -> tuple[Key, ...]:
    """A node's keys in an index, to go with `Matcher.features`."""
    keys = (LEXEME, node.lexeme), (None, node.relation), *node.attributes.items()
    case = CASE in node.attributes and phrase_case(node)
    return (*keys, (PHRASE_CASE, case)) if case else keys


def ancestor(node: Node | None, levels: int) -> Node | None:
    while levels and node:
        node, levels = node.governor, levels - 1
    return node


def _unmet(conditions: tuple[Condition, ...], node: Node) -> Condition | None:
    for asked in conditions:
        name = asked.name or ""
        found = node.lexeme if name == LEXEME else node.attributes.get(name)
        if name == PHRASE_CASE:
            found = phrase_case(node)
        if found == asked.value:
            continue
        if found is None and name == FORM:
            found = node.written_form
        if found != asked.value and (found is None or not isinstance(asked.value, Variable)):
            return asked
    return None


def _value(asked: Condition, node: Node) -> str:
    """What a relation or value variable would stand for at this node."""
    return node.relation if asked.name is None else feature(node, asked.name) or ""


def _name(asked: Condition) -> str:
    assert isinstance(asked.value, Variable)
    return asked.value.name


def _named(node: Node, folded: str | None) -> str:
    return f"the {folded} of {node.lexeme}" if folded else node.lexeme
