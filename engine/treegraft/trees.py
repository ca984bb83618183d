"""The dependency trees that rules match and build (the DSyntS of Lavoie et al. 2001)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Final, NamedTuple

from treegraft.sentences import Sentence, Word
from treegraft_grammar.model import CLASS, FORM

ROOT: Final = "root"
GOVERNOR: Final = "\0governor"
"""Names a node's attachment among its attributes, none of which can be mistaken for it."""

type Links = dict[int, int]
"""An alignment: the index of a source node to that of its target node, one to one."""


class Precedes(NamedTuple):
    """Two words that are said in this order.

    Each is the index of a head or of one of its children, or an attribute that holds a folded word.
    """

    first: int | str
    second: int | str
    directly: bool = False


@dataclass(slots=True, eq=False)
class Node:
    """A word or a phrase of a tree."""

    lexeme: str
    attributes: dict[str, str] = field(default_factory=dict)
    """All that the matcher sees besides the lexeme: `class`, features, folded words."""
    relation: str = ROOT
    word: Word | None = field(default=None, repr=False)
    """The treebank's word, where the node was read from one."""
    folded: dict[str, list[Word]] = field(default_factory=dict, repr=False)
    """The function words behind each folded attribute, in sentence order."""
    origin: int | None = field(default=None, repr=False)
    """In a transferred tree, the index of the source node that this one translates."""
    untranslated: bool = False
    id: str | None = field(default=None, repr=False, kw_only=True)
    """The node's id in an XML treebank, by which a file of node links names it."""
    source: Node | None = field(default=None, repr=False, kw_only=True)
    """The source node at `origin`, for the realiser: its spelling, class and relation."""
    rank: int | None = field(default=None, repr=False, kw_only=True)
    """Set by an ordered rule. Siblings that have a rank are said in its order, lowest first."""
    order: tuple[Precedes, ...] = field(default=(), repr=False, kw_only=True)
    """What rules settled of the order among this word, its folded words and its children."""
    form_is_attribute: bool = field(default=False, repr=False, kw_only=True)
    """Its treebank has an attribute called `form`, so to rules that is not the written form."""
    by_hand: frozenset[str] = field(default=frozenset(), repr=False, kw_only=True)
    """The attributes that a hand-written rule decided, and GOVERNOR. The realiser obeys these.

    Any rule's `@KEEP` puts GOVERNOR here too.
    """
    copied: tuple[tuple[str, str], ...] = field(default=(), repr=False, kw_only=True)
    """The folded words of the source that no rule translated, each after its attribute."""
    # The tree sets these three.
    index: int = 0
    governor: Node | None = field(default=None, repr=False)
    children: list[Node] = field(default_factory=list, repr=False)

    @property
    def word_class(self) -> str | None:
        return self.attributes.get(CLASS)

    @property
    def is_subject(self) -> bool:
        return "subj" in self.relation

    @property
    def form(self) -> str:
        return self.word.form if self.word else self.lexeme

    @property
    def written_form(self) -> str | None:
        """What `[form=…]` tests, where it does not name an attribute of the treebank's own."""
        return self.word.form if self.word and not self.form_is_attribute else None

    def detached(self, attributes: dict[str, str]) -> Node:
        """A copy with these attributes and no arcs. Several times as quick as `replace`."""
        return Node(
            self.lexeme,
            attributes,
            self.relation,
            self.word,
            self.folded,
            self.origin,
            self.untranslated,
            self.index,
            id=self.id,
            source=self.source,
            rank=self.rank,
            order=self.order,
            form_is_attribute=self.form_is_attribute,
            by_hand=self.by_hand,
            copied=self.copied,
        )

    def walk(self) -> Iterator[Node]:
        """This node and all below it, governors first."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(reversed(node.children))


@dataclass(slots=True, eq=False)
class Tree:
    """A sentence's tree. Nodes and children are in sentence order where the tree has one."""

    nodes: list[Node]
    root: Node
    sent_id: str | None = None
    text: str | None = None
    sentence: Sentence | None = field(default=None, repr=False)
    path: Path | None = None
    line: int = 0

    @classmethod
    def join(cls, nodes: Sequence[Node], governors: Sequence[int | None]) -> Tree:
        """Hang each node from the one at its governor's index. Exactly one governor is None."""
        for index, (node, governor) in enumerate(zip(nodes, governors, strict=True)):
            node.index = index
            if governor is not None:
                node.governor = nodes[governor]
                nodes[governor].children.append(node)
        return cls(list(nodes), nodes[governors.index(None)])

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def has_form_attribute(self) -> bool:
        """Of a treebank's tree: whether `form` is an attribute like any other there."""
        return self.root.form_is_attribute or any(FORM in node.attributes for node in self.nodes)


@dataclass(frozen=True, slots=True, eq=False)
class Pair:
    """A source tree and its translation. The id is the source's `sent_id`, else its number."""

    id: str
    source: Tree
    target: Tree


def ancestors(node: Node) -> Iterator[Node]:
    """The nodes above this one, the nearest first."""
    while node.governor:
        node = node.governor
        yield node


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
