"""The rules in force, indexed so that a sentence meets only those that may match it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path
from typing import Final

from treegraft.transfer.bundles import FORMAT_1, Bundles, Conventions, bundled_effects
from treegraft.transfer.effects import COPY, Effects, Graft, Joint, Part, Value
from treegraft.transfer.matcher import Key, KeyPath, Match, Matcher, TooManyWays, features_of, frame
from treegraft.transfer.strength import NOTHING, strength
from treegraft.trees import Node, Tree
from treegraft_grammar.model import (
    ABSENT,
    CLASS,
    LEXEME,
    TRANSLATION_CLASS,
    MatchMode,
    Rule,
    Variable,
)


@dataclass(slots=True, eq=False)
class FiledRule:
    """A rule, with where it was written. Of equal rules, the lower `order` wins."""

    rule: Rule
    hand_written: bool = True
    order: int = 0
    path: Path | None = None
    line: int | None = None
    """1-based."""
    conventions: Conventions = FORMAT_1
    """Those of its file. They do not bear on a hand-written rule."""
    _compiled: tuple[Matcher, Effects, int] | None = field(default=None, repr=False)

    # Compiled on first use: most entries of a large dictionary never meet their word.
    def compiled(self) -> tuple[Matcher, Effects, int]:
        if self._compiled is None:
            rule = self.rule
            matcher = Matcher(rule.source, rule.match, rule.when)
            self._compiled = matcher, bundled_effects(rule, self.bundles), rule.specificity
        return self._compiled

    def renumbered(self, rule: Rule, hand_written: bool, order: int) -> FiledRule:
        """With other tags and another strength. Several times as quick as `replace`."""
        compiled = self._compiled if hand_written == self.hand_written else None
        return FiledRule(
            rule, hand_written, order, self.path, self.line, self.conventions, compiled
        )

    def share_compiled(self, twin: FiledRule) -> None:
        """With the same rule of another version of the file, so that it is not compiled again."""
        if self._compiled is None and twin.rule is self.rule:
            self._compiled = twin._compiled

    @property
    def bundles(self) -> Bundles:
        return () if self.hand_written else self.conventions.bundles

    @property
    def matcher(self) -> Matcher:
        return self.compiled()[0]

    @property
    def effects(self) -> Effects:
        return self.compiled()[1]

    @property
    def address(self) -> str:
        return f"rule {self.order + 1}" if self.path is None else f"{self.path.name}:{self.line}"

    def matches_at(self, node: Node) -> list[Match]:
        try:
            return self.compiled()[0].at(node)
        except TooManyWays as error:
            error.path, error.line = self.path, self.line
            raise


class Fallback(IntEnum):
    """How far the search had to reach for a word's translation."""

    NONE = 0
    LOOSENED = 1
    """A one-word exact rule, tried as open."""
    UNTRANSLATED = 2


@dataclass(slots=True, eq=False)
class Application:
    """One match of one rule. A word left untranslated has an application with no rule."""

    effects: Effects
    nodes: Sequence[int]
    strength: int
    ordinal: int = 0
    """Which of the rule's matches in the sentence this is. The first wins a tie."""
    rule: FiledRule | None = None
    values: Mapping[str, str] | None = None
    fallback: Fallback = Fallback.NONE

    @property
    def anchor(self) -> int:
        return self.nodes[self.effects.anchor]

    @property
    def consumed(self) -> list[int]:
        return [self.nodes[place] for place in self.effects.consumed]

    def resolve(self, value: Value) -> str:
        if isinstance(value, Variable):
            return (self.values or {}).get(value.name, "")
        return value

    def steps(self, graft: Graft) -> list[tuple[int | str, int | str]]:
        """What a graft hangs from what: source nodes, and the lexemes of new words."""

        def name(joint: Joint) -> int | str:
            if joint.part is Part.NEW:
                return self.resolve(graft.words[joint.place].lexeme)
            return self.nodes[joint.place]

        return [(name(joint), name(governor)) for joint, governor, _ in graft.attachments]


def precedence(application: Application) -> tuple[int, int]:
    """The sort key that puts the winner first."""
    return -application.strength, application.ordinal


def is_weighed_alone(rule: Rule) -> bool:
    """False if its matches depend on their rivals, or come with a loosened fallback."""
    return rule.frequency is None and (rule.match is not MatchMode.EXACT or bool(rule.source.arcs))


def tests_translation(rule: Rule) -> bool:
    """Whether it asks for `Tr.class`, and so can be matched only once the cover is chosen."""
    if rule.source.is_literal:
        return False
    return any(a.name == TRANSLATION_CLASS for node in rule.source.walk() for a in node.attributes)


def untranslated(node: int) -> Application:
    return Application(COPY, (node,), NOTHING, fallback=Fallback.UNTRANSLATED)


@dataclass(slots=True)
class Applications:
    """The matches of all rules in one sentence."""

    covering: list[Application]
    """Fallbacks included, so every word has one."""
    refining: list[Application]


type _Entry = tuple[frozenset[Key], KeyPath, FiledRule]
"""In the index: what a rule asks of the word that it is found by, and of the words above it."""


class Rulebook:
    """Rules, indexed by the rarest thing that each asks for."""

    def __init__(self, rules: Iterable[FiledRule] = (), *, is_after_cover: bool = False):
        self.rules = list(rules)
        self._everywhere: list[FiledRule] = []
        self._index: dict[Key, list[_Entry]] = {}
        self._loose: dict[str, list[tuple[Matcher, FiledRule]]] = {}
        self._frames: dict[tuple[str, ...], list[FiledRule]] = {}
        self.after_cover: Rulebook | None = None
        """Those of the rules that test `Tr.class`, which `applications` leaves out."""
        self.copies_unread = False
        self._is_after_cover = is_after_cover
        for filed in self.rules:
            self._file(filed)

    @classmethod
    def of(cls, hand_written: Iterable[Rule] = (), induced: Iterable[Rule] = ()) -> Rulebook:
        rules = [(rule, True) for rule in hand_written] + [(rule, False) for rule in induced]
        return cls(FiledRule(rule, by_hand, order) for order, (rule, by_hand) in enumerate(rules))

    def __iter__(self) -> Iterator[FiledRule]:
        return iter(self.rules)

    def __len__(self) -> int:
        return len(self.rules)

    def add(self, filed: FiledRule) -> None:
        """Only for a rulebook that no translator shares."""
        self.rules.append(filed)
        self._file(filed)

    def _file(self, filed: FiledRule) -> None:
        self.copies_unread |= filed.conventions.copies_unread
        if not self._is_after_cover and tests_translation(filed.rule):
            self.after_cover = self.after_cover or Rulebook(is_after_cover=True)
            self.after_cover.add(filed)
            return
        source = filed.rule.source
        labels = [arc.relation for arc in source.arcs if arc.child is not ABSENT]
        named = [label for label in labels if isinstance(label, str)]
        is_framed = filed.rule.match is MatchMode.EXACT and 0 < len(named) == len(labels)
        if isinstance(source.head, str) and is_framed:
            self._frames.setdefault(frame(source.head, named), []).append(filed)
        elif isinstance(source.head, str):
            self._index.setdefault((LEXEME, source.head), []).append((_ANY, (), filed))
            if filed.rule.match is MatchMode.EXACT and not source.arcs:
                loosened = Matcher(source, when=filed.rule.when)
                self._loose.setdefault(source.head, []).append((loosened, filed))
        elif paths := filed.matcher.paths():
            key, path = min(paths, key=lambda each: _COMMONNESS.get(each[0][0], 2))
            self._index.setdefault(key, []).append((path[0], path[1:], filed))
        else:
            self._everywhere.append(filed)

    def _sites(self, tree: Tree) -> dict[FiledRule, set[int]]:
        """For each rule, the nodes at which its root might match."""
        sites = {filed: set(range(len(tree))) for filed in self._everywhere}
        has = [frozenset(features_of(node)) for node in tree.nodes]
        for node, its_keys in zip(tree.nodes, has, strict=True):
            if self._frames:
                relations = (child.relation for child in node.children)
                for filed in self._frames.get(frame(node.lexeme, relations), ()):
                    sites.setdefault(filed, set()).add(node.index)
            for key in features_of(node):
                for keys, above, filed in self._index.get(key, ()):
                    if keys <= its_keys and (root := _root(node, above, has) if above else node):
                        sites.setdefault(filed, set()).add(root.index)
        return sites

    def applications(self, tree: Tree) -> Applications:
        """Every match of every rule in the tree, the strongest first."""
        covering: list[Application] = []
        refining: list[Application] = []
        for filed, roots in self._sites(tree).items():
            effects, ordinal = filed.compiled()[1], 0
            group = covering if effects.consumed else refining
            for root in sorted(roots):
                for nodes, values in filed.matches_at(tree.nodes[root]):
                    group.append(Application(effects, nodes, NOTHING, ordinal, filed, values))
                    ordinal += 1
        loosened = [
            Application(filed.effects, nodes, NOTHING, ordinal, filed, values, Fallback.LOOSENED)
            for ordinal, node in enumerate(tree.nodes, len(tree))
            for matcher, filed in self._loose.get(node.lexeme, ())
            if not filed.matches_at(node)
            for nodes, values in matcher.at(node)
        ]
        for group in (covering, refining, loosened):
            _weigh(group)
            group.sort(key=precedence)
        copies = [untranslated(node.index) for node in tree.nodes]
        return Applications(covering + loosened + copies, refining)


class KnownMatches(Rulebook):
    """Hands a translator matches that are already known. `rest` supplies those after the cover."""

    def __init__(self, known: Applications, rest: Rulebook | None = None):
        super().__init__()
        self._known = known
        if rest is not None:
            self.after_cover, self.copies_unread = rest.after_cover, rest.copies_unread

    def applications(self, tree: Tree) -> Applications:
        return self._known


# A rule is filed under its rarest kind of condition. Other attributes count as 2.
_COMMONNESS = {LEXEME: 0, None: 1, CLASS: 3, TRANSLATION_CLASS: 3}
_ANY: Final[frozenset[Key]] = frozenset()


def _root(node: Node, above: KeyPath, has: list[frozenset[Key]]) -> Node | None:
    """Where an entry's pattern would begin, if each word on the way there has its keys."""
    for keys in above:
        if node.governor is None or not keys <= has[node.governor.index]:
            return None
        node = node.governor
    return node


def _weigh(applications: list[Application]) -> None:
    """Give each its strength. A frequency counts against the other rules that match there."""
    rivals = {(found.anchor, found.rule) for found in applications if _frequency(found.rule)}
    totals = Counter[int]()
    for anchor, filed in rivals:
        totals[anchor] += _frequency(filed)
    for found in applications:
        filed = found.rule
        assert filed is not None
        probability = filed.rule.weight
        if probability is None:
            frequency = filed.rule.frequency
            probability = 1 if frequency is None else frequency / (totals[found.anchor] or 1)
        covering, specificity = bool(found.effects.consumed), filed.compiled()[2]
        found.strength = strength(
            filed.hand_written, covering, probability, specificity, filed.order
        )


def _frequency(filed: FiledRule | None) -> int:
    return (filed and filed.rule.frequency) or 0
