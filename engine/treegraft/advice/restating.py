"""A part of a target tree as a repair, with some of its words, arcs or orders changed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Final, NamedTuple

from treegraft.advice.repairs import Repair, SourceCondition, TargetWord
from treegraft.folded import ADP, AGREEMENT, DET
from treegraft.transfer.target import Target
from treegraft.trees import Node
from treegraft_grammar.model import Precedence, Term

_SUBJECT: Final = "nsubj"
_ROLE: Final = (ADP, "mark")
_VERB_FORM: Final = ("aux", "cop", "Tense", "Tense[aux]", "Tense[cop]")
_ANSWERED: Final[dict[str, tuple[str, ...]]] = {
    **dict.fromkeys(_ROLE, _ROLE),
    **dict.fromkeys(_VERB_FORM, _VERB_FORM),
    DET: (DET,),
    "cc": ("cc",),
}
"""For an attribute of the target, those of the source that it usually translates."""


class PhrasePart(NamedTuple):
    """What an order speaks of: a word with its phrase, or one of its folded words."""

    node: Node
    folded: str | None = None


@dataclass(slots=True)
class Restatement:
    """Changes to the nodes of a target tree. A new word is a node that the tree lacks."""

    target: Target
    lexemes: dict[Node, str] = field(default_factory=dict)
    settings: dict[Node, dict[str, str | None]] = field(default_factory=dict)
    arcs: dict[Node, tuple[Node, str]] = field(default_factory=dict)
    """The governor and the relation that a word gets."""
    removed: set[Node] = field(default_factory=set)
    """New words that are not to be inserted."""
    order: list[tuple[PhrasePart, PhrasePart, bool]] = field(default_factory=list)

    def repair(self, focus: Node, cost: float) -> Repair | None:
        """None where the words cannot be named in one rule."""
        ordered = [part.node for first, second, _ in self.order for part in (first, second)]
        named = {focus, *self.lexemes, *self.settings, *self.arcs, *self.removed, *ordered}
        members = self._closed(named)
        tops = [node for node in members if self._governor(node) not in members]
        origins = [n.origin for n in (focus, self._governor(focus), *members) if n and n.source]
        if len(tops) != 1 or not origins or tops[0] in self.removed:
            return None
        places: dict[Node, int] = {}
        target = self._word(tops[0], members, places)
        if not places.keys() >= set(members) - self.removed:
            return None
        order = tuple(
            Precedence(Term(places[a.node], a.folded), Term(places[b.node], b.folded), directly)
            for a, b, directly in self.order
        )
        keep = tuple(Term(places[node]) for node in self.arcs if self._is_as_in_source(node))
        return Repair(target, origins[0] or 0, (), order, keep, cost, self._reads(members))

    def _reads(self, members: list[Node]) -> tuple[SourceCondition, ...]:
        """What the changes answer to in the source, as a linguist would expect to see it named."""
        # A new word may be the translation of a folded word, which would otherwise be copied.
        old = [node for node in members if not node.source and node in self.target.tree.nodes]
        makers = [self.target.makers(node.index)[0] for node in old]
        found = [
            SourceCondition(word.node, word.attribute)
            for word in self.target.folded_words
            if word.reader in makers
        ]
        changed = [
            (n, name) for n, s in self.settings.items() if n not in self.lexemes for name in s
        ]
        changed += [
            (part.node, part.folded) for each in self.order for part in each[:2] if part.folded
        ]
        for node, name in changed:
            answered = _ANSWERED.get(name.partition("[")[0], ())
            if source := node.source:
                found += [
                    SourceCondition(source.index, n) for n in answered if n in source.attributes
                ]
        for new, (host, relation) in self.arcs.items():
            if host.source and not new.source and new not in old and relation == _SUBJECT:
                found += _unsaid_subject(host.source)
        return tuple(dict.fromkeys(found))

    def _governor(self, node: Node) -> Node | None:
        return self.arcs[node][0] if node in self.arcs else node.governor

    def _closed(self, named: Iterable[Node]) -> list[Node]:
        """A rule can name a new word only by inserting it again, with all that hangs from it."""
        siblings = [
            (self._governor(a.node), b.node) for a, b, _ in self.order if a.node is not b.node
        ]
        pending = [*named, *(self.arcs[node][0] for node in self.arcs)]
        pending += [head for head, other in siblings if head and head is self._governor(other)]
        members: set[Node] = set()
        while pending:
            node = pending.pop()
            if node not in members:
                members.add(node)
                if not node.source:
                    pending += filter(None, (self._governor(node), *node.children))
        return sorted(members, key=lambda node: node.index)

    def _word(self, node: Node, members: list[Node], places: dict[Node, int]) -> TargetWord:
        places[node] = len(places)
        children: list[tuple[str, TargetWord | None]] = []
        for child in members:
            if self._governor(child) is not node:
                continue
            if child not in self.removed:
                children.append((self._relation(child), self._word(child, members, places)))
            elif node.source:
                children.append((child.relation, None))
        changed: Mapping[str, str | None] = self.settings.get(node, {})
        if node.source:
            lexeme, settings = self.lexemes.get(node), tuple(changed.items())
            return TargetWord(node.origin, lexeme, settings, tuple(children))
        own = {} if node in self.lexemes else node.attributes
        settings = tuple((name, value) for name, value in {**own, **changed}.items() if value)
        return TargetWord(None, self.lexemes.get(node, node.lexeme), settings, tuple(children))

    def _hangs_as_in_source(self, node: Node) -> bool:
        governor = self._governor(node)
        return bool(
            node.source and governor and governor.source and governor.source is node.source.governor
        )

    def _relation(self, node: Node) -> str:
        """To repeat the source's arc decides nothing, and so leaves the relation to other rules."""
        if node in self.arcs:
            return self.arcs[node][1]
        return (
            node.source.relation
            if node.source and self._hangs_as_in_source(node)
            else node.relation
        )

    def _is_as_in_source(self, node: Node) -> bool:
        relation = node.source and node.source.relation
        return self._hangs_as_in_source(node) and self.arcs[node][1] == relation


def _unsaid_subject(verb: Node) -> list[SourceCondition]:
    if any(child.relation == _SUBJECT for child in verb.children):
        return []
    agreeing = (name for name in verb.attributes if name.partition("[")[0] in AGREEMENT)
    return [
        *(SourceCondition(verb.index, name) for name in agreeing),
        SourceCondition(verb.index, lacks=_SUBJECT),
    ]
