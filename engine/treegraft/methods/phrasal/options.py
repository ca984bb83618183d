"""Rules as the decoders see them: options for a node, and the items that are made of those."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from treegraft.transfer.rulebook import Application, FiledRule
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import AID, CLASS, Pattern, Rule


class TargetNode(NamedTuple):
    """A node of a rule's target."""

    label: str
    relation: str | None
    """None keeps the source's."""
    place: int | None
    """Its counterpart in the source pattern."""
    word: tuple[str, tuple[tuple[str, str], ...]] | None
    """The lexeme and the features."""
    children: tuple[TargetNode, ...] = ()
    is_open: bool = False

    def walk(self) -> list[TargetNode]:
        found = [self]
        for part in found:
            found += part.children
        return found


class RuleTarget(NamedTuple):
    """What an option takes from its rule."""

    template: TargetNode
    wanted: dict[int, str | None]
    """By source place, the label that an open node should get."""


class TargetPhrase(NamedTuple):
    """A translated phrase, as the phrase above it needs to know it."""

    label: str
    head: str
    first: str
    forms: tuple[tuple[str, str], ...]
    """Each word in order, with its class."""


@dataclass(slots=True, eq=False)
class TranslationOption:
    """One rule or fallback that can translate a node."""

    application: Application
    template: TargetNode
    holes: tuple[tuple[int, str | None], ...]
    """The source nodes that other options translate, and the label that each should get."""
    score: float
    """The log2 of its probability."""
    is_fallback: bool = False
    companions: tuple[Application, ...] = ()
    """The hand-written rules to which it leaves some of its words."""
    label: str = field(init=False)
    """Empty for a word that is left unsaid."""

    def __post_init__(self) -> None:
        word = self.template.word
        self.label = "" if word and not word[0] else self.template.label

    @property
    def applications(self) -> tuple[Application, ...]:
        return self.application, *self.companions


@dataclass(slots=True, eq=False)
class Item:
    """An option with its holes filled: a derivation of one node."""

    option: TranslationOption
    fillers: tuple[Item, ...]
    score: float
    generated: TargetPhrase | None = None

    def walk(self) -> Iterator[Item]:
        """In the order of leftmost composition."""
        pending = [self]
        while pending:
            item = pending.pop()
            yield item
            pending += reversed(item.fillers)


def is_single_node(rule: Rule) -> bool:
    """As `NP^1 => np^1`: it says only what label a node gets."""
    return rule.source.head == rule.target.head and all(
        not (side.is_literal or side.arcs) and [a.name for a in side.attributes] == [CLASS]
        for side in (rule.source, rule.target)
    )


@dataclass(slots=True, eq=False)
class Grammar:
    """What is worked out once for a set of rules."""

    relabellings: dict[str, list[tuple[str, FiledRule]]] = field(default_factory=dict)
    """By source label, the single-node rules with their target labels, the strongest first."""
    _targets: dict[FiledRule, RuleTarget] = field(default_factory=dict)

    @classmethod
    def of(cls, rules: Sequence[FiledRule]) -> Grammar:
        grammar = cls()
        single = [filed for filed in rules if is_single_node(filed.rule)]
        for filed in sorted(single, key=lambda f: (not f.hand_written, -weight_of(f.rule))):
            rivals = grammar.relabellings.setdefault(_label(filed.rule.source), [])
            if not rivals or filed.hand_written == rivals[0][1].hand_written:
                rivals.append((_label(filed.rule.target), filed))
        return grammar

    def label_weight(self, source: str | None, target: str) -> float | None:
        """None if the single-node rules for the source label do not give this target label."""
        rivals = self.relabellings.get(source or "", ())
        weights = (weight_of(filed.rule) for label, filed in rivals if label == target)
        return next(weights, None) if rivals else 1.0

    def target(self, filed: FiledRule) -> RuleTarget:
        if filed not in self._targets:
            origins = {theirs: ours for ours, theirs in counterparts(filed.rule).items()}
            template = _template(filed.rule.target, None, origins, [0])
            parts = (part for part in template.walk() if part.is_open)
            wanted = {part.place: part.label or None for part in parts if part.place is not None}
            self._targets[filed] = RuleTarget(template, wanted)
        return self._targets[filed]


def weight_of(rule: Rule) -> float:
    return 1.0 if rule.weight is None else max(rule.weight, 1e-7)


def _label(pattern: Pattern) -> str:
    values = (a.value for a in pattern.attributes if a.name == CLASS)
    return next((value for value in values if isinstance(value, str)), "")


def _template(
    pattern: Pattern, relation: object, origins: Mapping[int, int], place: list[int]
) -> TargetNode:
    origin, label, children = origins.get(place[0]), _label(pattern), []
    for arc in pattern.arcs:
        if isinstance(arc.child, Pattern):
            place[0] += 1
            children.append(_template(arc.child, arc.relation, origins, place))
    word = None
    if isinstance(pattern.head, str) and not (children and pattern.head == label):
        named = (a for a in pattern.attributes if a.name not in (CLASS, AID))
        word = pattern.head, tuple([(a.name, a.value) for a in named if isinstance(a.value, str)])
    named_relation = relation if isinstance(relation, str) else None
    return TargetNode(label, named_relation, origin, word, tuple(children), not pattern.is_literal)


def text_of(generated: TargetPhrase) -> str:
    return " ".join([form for form, _ in generated.forms])
