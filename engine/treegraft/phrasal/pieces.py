"""Pieces of phrase-structure trees. They are light enough to count, and two make a rule."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple, TypeAlias

from treegraft.phrasal.settings import CuttingSettings, Labels, Words
from treegraft.phrases import is_phrase
from treegraft.trees import Links, Node, Pair
from treegraft_grammar.brackets import any_relation
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import (
    AID,
    CLASS,
    Arc,
    Attribute,
    MatchMode,
    Notation,
    Pattern,
    Rule,
    Variable,
)

FRAME: Final = "frame"

Features: TypeAlias = tuple[tuple[str, str], ...]


class Piece(NamedTuple):
    """A phrase with its children, a word, or a leaf that is left open."""

    label: str
    features: Features = ()
    word: tuple[str, ...] = ()
    """The lexeme, if this is a word."""
    children: tuple[Piece, ...] = ()
    relation: str = ""
    link: int = 0

    @property
    def is_open(self) -> bool:
        return not (self.word or self.children)

    def walk(self) -> Iterator[Piece]:
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def depth(self) -> int:
        """In levels: a single node has 1."""
        return 1 + max((child.depth for child in self.children), default=0)

    def without_links(self) -> Piece:
        return self._replace(children=tuple([c.without_links() for c in self.children]), link=0)

    def without_relations(self) -> Piece:
        below = tuple([child.without_relations() for child in self.children])
        return self._replace(children=below, relation="")


Cut: TypeAlias = tuple[Piece, Piece]


def label_of(node: Node) -> str:
    return node.word_class or "X"


class Describer:
    """What a rule says of each node, as the settings ask."""

    def __init__(self, pairs: Sequence[Pair], settings: CuttingSettings):
        self.settings = settings
        seen: dict[tuple[str, str], set[frozenset[tuple[str, str]]]] = {}
        forms: dict[tuple[str, str], set[str]] = {}
        for node in (node for pair in pairs for node in pair.source.nodes if node.word):
            key = node.lexeme, label_of(node)
            seen.setdefault(key, set()).add(frozenset(node.attributes.items()))
            forms.setdefault(key, set()).add(node.form.lower())
        # What all the tokens of a lemma share tells none of them apart.
        self._inflecting = {
            key: {name for name, _ in frozenset.union(*cells) - frozenset.intersection(*cells)}
            for key, cells in seen.items()
            if len(forms[key]) > 1 and settings.words is Words.TOKENS
        }

    def source(self, node: Node, worded: bool, children: tuple[Piece, ...] = ()) -> Piece:
        settings, label = self.settings, label_of(node)
        relation = node.relation if settings.relations else ""
        if is_phrase(node):
            return Piece(label, (), (), children, relation)
        names = set(settings.features)
        if settings.labels is Labels.FRAME:
            names.update([FRAME] if FRAME in node.attributes else node.attributes)
        if worded:
            names.update(self._inflecting.get((node.lexeme, label), ()))
        features = tuple(sorted(f for f in _features(node) if f[0] in names))
        return Piece(label, features, (node.lexeme,) * worded, (), relation)

    def target(self, node: Node, worded: bool, children: tuple[Piece, ...] = ()) -> Piece:
        if is_phrase(node) or not worded:
            return Piece(label_of(node), (), (), children, node.relation)
        inflected = self.settings.words is Words.TOKENS and node.word and node.word.lemma
        features = tuple(sorted(_features(node))) if inflected else ()
        return Piece(label_of(node), features, (node.lexeme,), (), node.relation)


def _features(node: Node) -> Iterator[tuple[str, str]]:
    return (each for each in node.attributes.items() if each[0] not in (CLASS, AID))


def nested_links(pair: Pair, links: Links) -> Links:
    """The links at which both trees can be cut: the same links lie below either end."""
    below = []
    for tree, ends in (pair.source, list(links)), (pair.target, list(links.values())):
        bits = [0] * len(tree)
        for number, end in enumerate(ends):
            bits[end] = 1 << number
        for node in reversed(list(tree.root.walk())):
            if node.governor:
                bits[node.governor.index] |= bits[node.index]
        below.append(bits)
    return {s: t for s, t in links.items() if below[0][s] == below[1][t]}


def in_alphabetical_order(piece: Piece) -> Piece:
    """As in PaCo's Figure 3. Children that look alike keep their order."""
    if not piece.children:
        return piece
    children = sorted(map(in_alphabetical_order, piece.children), key=Piece.without_links)
    return piece._replace(children=tuple(children))


def renumbered(source: Piece, target: Piece, ordered: bool) -> tuple[Cut, list[int]]:
    """The cut in its one standard form, and the old number of each link. Leaves come first."""
    if not ordered:
        source = in_alphabetical_order(source)
    linked = sorted((p for p in source.walk() if p.link), key=lambda piece: bool(piece.children))
    numbers = {piece.link: number for number, piece in enumerate(linked, 1)}

    def numbered(piece: Piece, sort: bool) -> Piece:
        label, features, word, children, relation, link = piece
        below = [numbered(child, sort) for child in children]
        return Piece(
            label,
            features,
            word,
            tuple(sorted(below) if sort else below),
            relation,
            numbers.get(link, 0),
        )

    roots = numbered(source, False), numbered(target, not ordered)
    return (roots[0]._replace(relation=""), roots[1]._replace(relation="")), list(numbers)


def rule_of(cut: Cut, match: MatchMode) -> Rule:
    """Literals that the corpus leaves unlinked must not be taken for each other's counterparts."""
    source, target = cut
    rule = Rule(_pattern(source, [0]), _pattern(target, [0]), match, notation=Notation.BRACKET)
    pieces = list(source.walk())
    implied = [at for at in counterparts(rule) if at and not pieces[at].link]
    if not implied:
        return rule
    spare = max(piece.link for piece in pieces) + 1
    lone = {at: spare + number for number, at in enumerate(implied)}
    return Rule(_pattern(source, [0], lone), rule.target, match, notation=Notation.BRACKET)


def _pattern(piece: Piece, place: list[int], lone: dict[int, int] | None = None) -> Pattern:
    """`place` counts the nodes as they are met. `lone` gives some of them a link to nothing."""
    link = piece.link or (lone or {}).get(place[0], 0)
    attributes = [Attribute(CLASS, piece.label), *(Attribute(*each) for each in piece.features)]
    if piece.is_open:
        return Pattern(Variable(str(link)), tuple(attributes))
    if link:
        attributes.append(Attribute(AID, str(link)))
    arcs = []
    for child in piece.children:
        place[0] += 1
        arcs.append(Arc(child.relation or any_relation(place[0]), _pattern(child, place, lone)))
    return Pattern(piece.word[0] if piece.word else piece.label, tuple(attributes), tuple(arcs))
