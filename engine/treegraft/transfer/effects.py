"""What a rule does wherever it matches, worked out once from its two patterns.

Every source word has two joints: the word itself, and the arc above it. The word hangs from its
arc, and the arc from the governor's word. A move rehangs an arc. A head switch hangs one word's
arc in another's, which is how the target's root takes over the arc above the source's root.
"""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Final, NamedTuple

from treegraft.folded import FUNCTION_WORDS
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import (
    ABSENT,
    AID,
    FORM,
    LEXEME,
    MatchMode,
    Pattern,
    Rule,
    Term,
    Variable,
)
from treegraft_grammar.terms import common_head

RELATION: Final = "\0relation"
"""The name under which a relation is decided. No attribute can be mistaken for it."""

type Value = str | Variable


class Part(IntEnum):
    """What a joint is: a source word, the arc above one, or a new word."""

    WORD = 0
    ARC = 1
    NEW = 2


class Joint(NamedTuple):
    """A point of the tree that can be attached to another."""

    part: Part
    place: int
    """A source place; for a new word, its index in the graft."""


class Setting(NamedTuple):
    """A decision on the lexeme, the relation or an attribute of a word. None removes it."""

    place: int
    name: str
    value: Value | None


class NewWord(NamedTuple):
    """A target word that no source word stands for."""

    features: tuple[tuple[str, Value], ...]
    """The lexeme, then the attributes."""

    @property
    def lexeme(self) -> Value:
        return self.features[0][1]


class Dependency(NamedTuple):
    """A joint, its new governor, and its new relation if it gets one."""

    joint: Joint
    governor: Joint
    relation: Value | None


class OrderTerm(NamedTuple):
    """One side of a statement of `@ORDER`."""

    word: int | NewWord
    """A source place, or the very object that a graft holds for a new word."""
    folded: str | None = None
    is_head: bool = False
    """Whether the word is the head among whose dependents the statement holds."""


@dataclass(frozen=True, slots=True)
class Graft:
    """Changes to the shape of the tree that happen together or not at all."""

    words: tuple[NewWord, ...] = ()
    attachments: tuple[Dependency, ...] = ()
    moved: tuple[Joint, ...] = ()
    """The joints whose governor it decides."""
    insertion: tuple[int, Value] | None = None
    """The governor and relation that it decides. With no words, it forbids the insertion."""
    interposed: tuple[tuple[int, Value], ...] = ()
    """Where a move puts new words above old ones. Two prepositions may share a verb and a
    relation, so these decide nothing, but they can be forbidden."""
    kept_under: int | None = None
    """If it moves nothing, but holds a word in place: the place of that word's governor."""


@dataclass(frozen=True, slots=True, eq=False)
class Effects:
    """All that a rule decides, by the places of its source pattern."""

    anchor: int
    """The topmost literal; in a refining rule, the root."""
    consumed: tuple[int, ...]
    deleted: tuple[int, ...]
    """The literals with no counterpart."""
    replaced: int | None
    """The place whose arc the target's root takes over."""
    settings: tuple[Setting, ...]
    grafts: tuple[Graft, ...]
    order: tuple[tuple[OrderTerm, OrderTerm, bool], ...] = field(default=(), kw_only=True)
    """`@ORDER`: the earlier, the later, and whether directly."""
    kept: tuple[int | NewWord, ...] = field(default=(), kw_only=True)
    """The words of `@KEEP`."""
    gives_form: bool = field(default=False, kw_only=True)
    sequences: tuple[tuple[int | NewWord, ...], ...] = ()
    """In an ordered rule, the children of each target node: source places, and the very objects
    that the grafts hold for new words."""
    tested: tuple[tuple[int, str], ...] = ()
    """The source attributes that it asks to be present, each with its place."""

    @property
    def reshapes(self) -> bool:
        return bool(self.deleted or self.grafts)

    @property
    def restructures(self) -> bool:
        """Whether it deletes or moves a word. One that becomes a folded word is not deleted."""
        if self.deleted:
            return not any(value and name in FUNCTION_WORDS for _, name, value in self.settings)
        return any(graft.moved for graft in self.grafts)

    @property
    def orders(self) -> bool:
        return bool(self.order or self.sequences)

    @property
    def only_sets(self) -> bool:
        return not self.consumed and not self.grafts

    @property
    def only_sets_one(self) -> bool:
        return len(self.settings) == 1 and not self.consumed and not self.grafts

    @property
    def only_sets_one_word(self) -> bool:
        return self.only_sets and len({setting.place for setting in self.settings}) == 1

    @property
    def only_translates(self) -> bool:
        """Whether it takes one word, and decides nothing but that word's features."""
        return (
            len(self.consumed) == 1
            and not self.reshapes
            and all(at == self.anchor and name != RELATION for at, name, _ in self.settings)
        )


COPY: Final = Effects(0, (0,), (), 0, (), ())
"""The effects of leaving a word untranslated."""


def effects_of(rule: Rule) -> Effects:
    return _Compiler(rule).effects()


class _Compiler:
    def __init__(self, rule: Rule):
        self.source = rule.source.places()
        self.target = rule.target.places()
        self.links = counterparts(rule)
        self.origins = {target: source for source, target in self.links.items()}
        self.consumed = tuple(i for i, place in enumerate(self.source) if place.node.is_literal)
        self.replaced = self._replaced()
        self.ordered = rule.match is MatchMode.ORDERED
        self.planted: dict[int, NewWord] = {}
        self.statements = rule.order
        self.kept = sorted({term.place for term in rule.keep})

    def _replaced(self) -> int | None:
        """The source's root, leaving aside variables that are only context."""
        involved = {*self.links, *self.consumed}
        place = self.origins.get(0)
        if place is None:
            return min(involved, default=None)
        topmost = place
        while (place := self.source[place].governor) is not None:
            if place in involved:
                topmost = place
        return topmost

    def _heir(self, place: int | None) -> int | None:
        """The target place that gets the unnamed children of a source place."""
        while place is not None and place in self.consumed and place not in self.links:
            if place == self.replaced:
                return 0
            place = self.source[place].governor
        return None if place is None else self.links.get(place)

    def _stays(self, target: int) -> bool:
        source = self.origins[target]
        above = self.source[source].governor
        return source != self.replaced and self._heir(above) == self.target[target].governor

    def effects(self) -> Effects:
        deleted = tuple(place for place in self.consumed if place not in self.links)
        anchor = self.consumed[0] if self.consumed else 0
        grafts = () if self.replaced is None else (*self._move(), *self._insertions())
        grafts += self._keeps()
        settings, sequences = self._settings(), self._sequences()
        tested = tuple(
            (at, attribute.name)
            for at, place in enumerate(self.source)
            for attribute in place.node.attributes
            if attribute.value is not ABSENT
        )
        return Effects(
            anchor,
            self.consumed,
            deleted,
            self.replaced,
            settings,
            grafts,
            sequences,
            tested,
            order=self._order(),
            kept=tuple(self._words()[target] for target in self.kept if target in self._words()),
            gives_form=any(a.name == FORM for at in self.target for a in at.node.attributes),
        )

    def _words(self) -> dict[int, int | NewWord]:
        """What each target place stands for, once the grafts are made."""
        return {**self.origins, **self.planted}

    def _order(self) -> tuple[tuple[OrderTerm, OrderTerm, bool], ...]:
        if not self.statements or self.replaced is None:
            return ()
        words = self._words()

        def term(ours: Term, other: Term) -> OrderTerm:
            is_head = ours.place == common_head(ours, other, self.target)
            return OrderTerm(words[ours.place], ours.folded, is_head)

        return tuple((term(a, b), term(b, a), directly) for a, b, directly in self.statements)

    def _keeps(self) -> tuple[Graft, ...]:
        """For the kept words that stay. Both joints are held, since a head switch moves the word.

        A kept word that the rule moves is held by that move.
        """
        grafts = []
        for target in self.kept:
            if target in self.origins and self._stays(target):
                source = self.origins[target]
                joints = Joint(Part.ARC, source), Joint(Part.WORD, source)
                grafts.append(Graft(moved=joints, kept_under=self.source[source].governor))
        return tuple(grafts)

    def _sequences(self) -> tuple[tuple[int | NewWord, ...], ...]:
        if not self.ordered:
            return ()
        children: dict[int | None, list[int | NewWord]] = {}
        for target, word in sorted(self._words().items()):
            children.setdefault(self.target[target].governor, []).append(word)
        return tuple(tuple(siblings) for siblings in children.values() if len(siblings) > 1)

    def _settings(self) -> tuple[Setting, ...]:
        settings = []
        for target, source in sorted(self.origins.items()):
            node, _, relation = self.target[target]
            settings += [Setting(source, name, value) for name, value in _features(node)]
            decides = relation != self.source[source].relation or target in self.kept
            if target and self._stays(target) and decides:
                settings.append(Setting(source, RELATION, relation))
        return tuple(settings)

    def _carriers(self) -> set[int]:
        """The new words that cannot be left out without breaking the move."""
        found = set() if 0 in self.origins else {0}
        for target in self.origins:
            above = self.target[target].governor
            while above is not None and above not in self.origins:
                found.add(above)
                above = self.target[above].governor
        return found

    def _with_new_descendants(self, tops: set[int]) -> list[int]:
        found = set(tops)
        for target, place in enumerate(self.target):
            if place.governor in found and target not in self.origins:
                found.add(target)
        return sorted(found)

    def _word(self, target: int, new: list[int]) -> Joint:
        if target in self.origins:
            return Joint(Part.WORD, self.origins[target])
        return Joint(Part.NEW, new.index(target))

    def _plant(self, new: list[int]) -> tuple[tuple[NewWord, ...], list[Dependency]]:
        words, attachments = [], []
        for target in new:
            node, governor, relation = self.target[target]
            present = [(name, value) for name, value in _features(node) if value is not None]
            self.planted[target] = NewWord(tuple(present))
            words.append(self.planted[target])
            if governor is not None:
                joints = self._word(target, new), self._word(governor, new)
                attachments.append(Dependency(*joints, relation))
        return tuple(words), attachments

    def _move(self) -> list[Graft]:
        assert self.replaced is not None
        new = self._with_new_descendants(self._carriers())
        words, attachments = self._plant(new)
        moved = []
        vacated = Joint(Part.ARC, self.replaced)
        if self.origins.get(0) != self.replaced:
            taker = Joint(Part.ARC, self.origins[0]) if 0 in self.origins else self._word(0, new)
            attachments.append(Dependency(taker, vacated, None))
            if self.replaced not in self.links:
                ghost = Joint(Part.WORD, self.replaced)
                attachments.append(Dependency(ghost, self._word(0, new), None))
            # A rule that consumes the word leaves its arc for the governor's rule to place.
            if self.replaced not in self.consumed:
                moved.append(vacated)
        for target, source in sorted(self.origins.items()):
            _, governor, relation = self.target[target]
            if governor is None or self._stays(target):
                continue
            part = Part.WORD if source == self.replaced else Part.ARC
            kept = isinstance(relation, Variable) and relation == self.source[source].relation
            if part is Part.ARC and target in self.kept:
                moved.append(Joint(Part.WORD, source))
            elif part is Part.ARC and kept:
                relation = None
            attachments.append(Dependency(Joint(part, source), self._word(governor, new), relation))
        if not attachments:
            return []
        moved += [joint for joint, _, _ in attachments if joint.part is not Part.NEW]
        interposed = tuple(
            (governor.place, relation)
            for joint, governor, relation in attachments
            if joint.part is Part.NEW and governor.part is Part.WORD and relation is not None
        )
        return [Graft(words, tuple(attachments), tuple(moved), None, interposed)]

    def _insertions(self) -> list[Graft]:
        carriers = self._carriers()
        tops: dict[tuple[int, Value], set[int]] = {}
        for target, (node, governor, relation) in enumerate(self.target):
            if target in self.origins:
                for arc in node.arcs:
                    if arc.child is ABSENT:
                        tops.setdefault((self.origins[target], arc.relation), set())
            elif target not in carriers and governor in self.origins and relation is not None:
                tops.setdefault((self.origins[governor], relation), set()).add(target)
        grafts = []
        for insertion, targets in tops.items():
            words, attachments = self._plant(self._with_new_descendants(targets))
            grafts.append(Graft(words, tuple(attachments), (), insertion))
        return grafts


def _features(node: Pattern) -> list[tuple[str, Value | None]]:
    features: dict[str, Value | None] = {LEXEME: node.head} if node.is_literal else {}
    for attribute in node.attributes:
        if attribute.value is not ABSENT:
            features[attribute.name] = attribute.value
        elif attribute.name != LEXEME:
            features[attribute.name] = None
    features.pop(AID, None)
    return list(features.items())
