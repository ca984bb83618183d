"""A repair is a change of decisions at some words of one sentence. Conditions make it a rule."""

from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Final, NamedTuple

from treegraft.trees import Node, Tree, ancestors
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import (
    ABSENT,
    AID,
    LEXEME,
    Arc,
    Attribute,
    Pattern,
    Precedence,
    Rule,
    Term,
    Variable,
)

type Settings = tuple[tuple[str, str | None], ...]
"""Attributes and their values. None removes one."""

_NAMES: Final = ("Y", "Z", "W", "V", "U")


class TargetWord(NamedTuple):
    """A word as a repair states it."""

    origin: int | None
    """Its source node; None for a new word."""
    lexeme: str | None = None
    """None leaves the word's translation to other rules."""
    settings: Settings = ()
    children: tuple[tuple[str, TargetWord | None], ...] = ()
    """Each after its relation. None forbids a new word there."""

    def walk(self) -> Iterator[TargetWord]:
        yield self
        for _, child in self.children:
            if child:
                yield from child.walk()


class SourceCondition(NamedTuple):
    """Something true of one source word that a rule may ask for."""

    node: int
    attribute: str | None = None
    """It has the word's own value, or is absent as in the word. None only names the word."""
    precedes: int | None = None
    """A word that stands later in the sentence."""
    lacks: str | None = None
    """A relation in which it has no child."""


@dataclass(frozen=True, slots=True)
class Repair:
    """What some words of a sentence should become. Terms are places of `target`, in preorder."""

    target: TargetWord
    focus: int
    """The source word that it is mainly about."""
    deleted: tuple[int, ...] = ()
    order: tuple[Precedence, ...] = ()
    keep: tuple[Term, ...] = ()
    cost: float = field(default=1.0, compare=False)
    """About one for each decision. A change that a linguist would not choose costs more."""
    reads: tuple[SourceCondition, ...] = ()
    """What it translates, such as a folded word or a verb's person. Its rule asks for these."""

    @property
    def nodes(self) -> list[int]:
        """The source words that it names."""
        origins = (word.origin for word in self.target.walk())
        return [*(origin for origin in origins if origin is not None), *self.deleted]

    @property
    def consumed(self) -> list[int]:
        words = self.target.walk()
        return [*(w.origin for w in words if w.lexeme and w.origin is not None), *self.deleted]

    @property
    def is_of_one_word(self) -> bool:
        return not (self.target.children or self.deleted or self.order)

    def _absorbs(self, other: Repair) -> bool:
        """A word's translation stays apart from what the sentence gives it, unless they clash."""
        if not (self.is_of_one_word and other.is_of_one_word and self.focus == other.focus):
            return False
        ours, theirs = self.target, other.target
        clash = dict(ours.settings).keys() & dict(theirs.settings).keys()
        return bool(clash) or bool(ours.lexeme) == bool(theirs.lexeme)

    def _decided(self) -> set[Hashable]:
        found: set[Hashable] = set(self.consumed)
        for word in self.target.walk():
            for relation, child in word.children:
                if word.origin is not None and (child is None or child.origin is None):
                    found.add((word.origin, relation))
        return found


def joined(repairs: Iterable[Repair], new: Repair) -> tuple[Repair, ...]:
    """The new repair absorbs one of the same word, and ousts those that it contradicts."""
    kept = []
    for old in repairs:
        if old._absorbs(new):
            settings = tuple((dict(old.target.settings) | dict(new.target.settings)).items())
            word = TargetWord(new.focus, new.target.lexeme or old.target.lexeme, settings)
            reads = tuple(dict.fromkeys(old.reads + new.reads))
            new = replace(new, target=word, cost=old.cost + new.cost, reads=reads)
        elif old._decided().isdisjoint(new._decided()):
            kept.append(old)
    return (*kept, new)


class StatedRule(NamedTuple):
    """A repair's rule, and where it matches in the repair's own sentence."""

    rule: Rule
    nodes: tuple[int, ...]
    """The source node at each place of the source pattern."""


def stated(
    repair: Repair, source: Tree, conditions: Collection[SourceCondition] = ()
) -> StatedRule:
    """The rule that makes the repair wherever these conditions hold."""
    writer = _Writer(repair, source, [*conditions, *repair.reads])
    rule = writer.rule(frozenset())
    links = {writer.nodes[place]: at for place, at in counterparts(rule).items()}
    translated = set(repair.consumed) - set(repair.deleted)
    if any(links.get(node) != writer.places[node] for node in translated):
        rule = writer.rule(frozenset(translated))
    return StatedRule(rule, tuple(writer.nodes))


def _spanning(nodes: Iterable[Node]) -> list[Node]:
    """The least subtree that holds these, in preorder."""
    paths = [[node, *ancestors(node)] for node in nodes]
    shared = set(paths[0]).intersection(*paths[1:])
    top = next(node for node in paths[0] if node in shared)
    members = {top, *(node for path in paths for node in path if node not in shared)}
    return [node for node in top.walk() if node in members]


class _Writer:
    """Writes the two patterns. The target repeats the context, so that nothing seems deleted."""

    def __init__(self, repair: Repair, source: Tree, conditions: Collection[SourceCondition]):
        self.repair, self.source, self.conditions = repair, source, conditions
        own = _spanning(source.nodes[node] for node in repair.nodes)
        asked = (node for each in conditions for node in (each.node, each.precedes))
        named = [source.nodes[node] for node in asked if node is not None]
        self.members = _spanning([*own, *named])
        self.nodes = [node.index for node in self.members]
        self.context = {node for node in self.members if node.index not in repair.nodes}
        self.top = own[0]
        self.literals = set(repair.consumed)
        self.names = self._names()
        self.places: dict[int, int] = {}
        """The place in the target of each source word."""
        self._stated_places: list[int] = []

    def _names(self) -> dict[int, str]:
        focus = self.source.nodes[self.repair.focus]
        names = {focus.index: "X"} | ({focus.governor.index: "G"} if focus.governor else {})
        others = [node for node in self.nodes if node not in names and node not in self.literals]
        for number, node in enumerate(others):
            names[node] = _NAMES[number] if number < len(_NAMES) else f"Y{number}"
        return names

    def rule(self, with_aid: frozenset[int]) -> Rule:
        self._aids = {node: str(number) for number, node in enumerate(sorted(with_aid), 1)}
        self.places, self._stated_places, self._size = {}, [], 0
        target = self._repeated(self.members[0])

        def moved(term: Term) -> Term:
            return replace(term, place=self._stated_places[term.place])

        place = self.nodes.index
        return Rule(
            self._source(self.members[0]),
            target,
            when=tuple(
                Precedence(Term(place(each.node)), Term(place(each.precedes)))
                for each in self.conditions
                if each.precedes is not None
            ),
            order=tuple(Precedence(moved(a), moved(b), near) for a, b, near in self.repair.order),
            keep=tuple(map(moved, self.repair.keep)),
        )

    def _aid(self, node: int | None) -> list[Attribute]:
        return [Attribute(AID, self._aids[node])] if node in self._aids else []

    def _source(self, node: Node) -> Pattern:
        is_literal = node.index in self.literals
        asked = {each.attribute for each in self.conditions if each.node == node.index}
        values = node.attributes if is_literal else {LEXEME: node.lexeme} | node.attributes
        attributes = [Attribute(name, value) for name, value in values.items() if name in asked]
        absent = sorted(name for name in asked - {LEXEME} if name and name not in values)
        attributes += [Attribute(name, ABSENT) for name in absent]
        lacking = {c.lacks for c in self.conditions if c.node == node.index and c.lacks}
        arcs = [Arc(c.relation, self._source(c)) for c in node.children if c in self.members]
        return Pattern(
            node.lexeme if is_literal else Variable(self.names[node.index]),
            (*attributes, *self._aid(node.index)),
            (*arcs, *(Arc(relation, ABSENT) for relation in sorted(lacking))),
        )

    def _repeated(self, node: Node, is_below: bool = False) -> Pattern:
        if node is self.top and not is_below:
            return self._target(self.repair.target)
        self._size += 1
        kept = self.context if is_below else self.members
        arcs = (Arc(c.relation, self._repeated(c, is_below)) for c in node.children if c in kept)
        return Pattern(Variable(self.names[node.index]), (), tuple(arcs))

    def _target(self, word: TargetWord) -> Pattern:
        self._stated_places.append(self._size)
        below: list[Node] = []
        if word.origin is not None:
            self.places[word.origin] = self._size
            below = [c for c in self.source.nodes[word.origin].children if c in self.context]
        self._size += 1
        arcs = [Arc(name, self._target(c) if c else ABSENT) for name, c in word.children]
        arcs += [Arc(child.relation, self._repeated(child, True)) for child in below]
        attributes = [Attribute(name, value or ABSENT) for name, value in word.settings]
        head = word.lexeme or Variable(self.names[word.origin or 0])
        return Pattern(head, (*attributes, *self._aid(word.origin)), tuple(arcs))
