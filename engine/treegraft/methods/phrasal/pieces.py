"""Pieces of phrase-structure trees. They are light enough to count, and two make a rule."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count
from typing import Final, NamedTuple

from treegraft.methods.phrasal.settings import CuttingSettings, LabelDetail, WordDetail
from treegraft.phrases import is_phrase
from treegraft.trees import Node, Pair
from treegraft_grammar.brackets import any_relation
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

type Features = tuple[tuple[str, str], ...]


class Subtree(NamedTuple):
    """A phrase with its children, a word, or a leaf that is left open."""

    label: str
    features: Features = ()
    word: tuple[str, ...] = ()
    """The lexeme, if this is a word."""
    children: tuple[Subtree, ...] = ()
    relation: str = ""
    link: int = 0

    @property
    def is_open(self) -> bool:
        return not (self.word or self.children)

    def walk(self) -> Iterator[Subtree]:
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def depth(self) -> int:
        """In levels: a single node has 1."""
        return 1 + max((child.depth for child in self.children), default=0)

    def without_links(self) -> Subtree:
        return self._replace(children=tuple([c.without_links() for c in self.children]), link=0)

    def without_relations(self) -> Subtree:
        below = tuple([child.without_relations() for child in self.children])
        return self._replace(children=below, relation="")


type Cut = tuple[Subtree, Subtree]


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
            if len(forms[key]) > 1 and settings.words is WordDetail.TOKENS
        }

    def source(self, node: Node, worded: bool, children: tuple[Subtree, ...] = ()) -> Subtree:
        settings, label = self.settings, label_of(node)
        relation = node.relation if settings.relations else ""
        if is_phrase(node):
            return Subtree(label, (), (), children, relation)
        names = set(settings.features)
        if settings.labels is LabelDetail.FRAME:
            names.update([FRAME] if FRAME in node.attributes else node.attributes)
        if worded:
            names.update(self._inflecting.get((node.lexeme, label), ()))
        features = tuple(sorted(f for f in _features(node) if f[0] in names))
        return Subtree(label, features, (node.lexeme,) * worded, (), relation)

    def target(self, node: Node, worded: bool, children: tuple[Subtree, ...] = ()) -> Subtree:
        if is_phrase(node) or not worded:
            return Subtree(label_of(node), (), (), children, node.relation)
        inflected = self.settings.words is WordDetail.TOKENS and node.word and node.word.lemma
        features = tuple(sorted(_features(node))) if inflected else ()
        return Subtree(label_of(node), features, (node.lexeme,), (), node.relation)


def _features(node: Node) -> Iterator[tuple[str, str]]:
    return (each for each in node.attributes.items() if each[0] not in (CLASS, AID))


def in_alphabetical_order(piece: Subtree) -> Subtree:
    """As in PaCo's Figure 3. Children that look alike keep their order."""
    if not piece.children:
        return piece
    children = sorted(map(in_alphabetical_order, piece.children), key=Subtree.without_links)
    return piece._replace(children=tuple(children))


def renumbered(source: Subtree, target: Subtree, ordered: bool) -> tuple[Cut, list[int]]:
    """The cut in its one standard form, and the old number of each link. Leaves come first."""
    if not ordered:
        source = in_alphabetical_order(source)
    linked = sorted((p for p in source.walk() if p.link), key=lambda piece: bool(piece.children))
    numbers = {piece.link: number for number, piece in enumerate(linked, 1)}

    def numbered(piece: Subtree, sort: bool) -> Subtree:
        label, features, word, children, relation, link = piece
        below = [numbered(child, sort) for child in children]
        return Subtree(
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
    partners = {0: target} | {piece.link: piece for piece in target.walk() if piece.link}
    spare = count(max(partners) + 1)

    def pattern(piece: Subtree, places: Iterator[int], lone: bool = False) -> Pattern:
        link = next(spare) if lone else piece.link
        attributes = _attributes(piece.label, piece.features, 0 if piece.is_open else link)
        if not piece.children:
            return Pattern(piece.word[0] if piece.word else Variable(str(link)), attributes)
        partner = partners.get(link) if link or piece is source else None
        # A link to nothing keeps a lone literal from being linked to its like on the other side.
        mistaken = partner and partner is not piece and _lone_literal(partner)
        twin = _lone_literal(piece) if mistaken else None
        arcs = []
        for child in piece.children:
            relation = child.relation or any_relation(next(places))
            arcs.append(Arc(relation, pattern(child, places, child is twin)))
        return Pattern(piece.label, attributes, tuple(arcs))

    sides = pattern(source, count(1)), pattern(target, count(1))
    return Rule(*sides, match, notation=Notation.BRACKET)


def _lone_literal(piece: Subtree) -> Subtree | None:
    literals = [child for child in piece.children if child.word or child.children]
    return literals[0] if len(literals) == 1 and not literals[0].link else None


@lru_cache(maxsize=1 << 14)
def _attributes(label: str, features: Features, link: int) -> tuple[Attribute, ...]:
    named = (CLASS, label), *features, *[(AID, str(link))] * bool(link)
    return tuple([Attribute(name, value) for name, value in named])
