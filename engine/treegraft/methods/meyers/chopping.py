"""Chopping an aligned pair of trees into transfer rules (Meyers et al. 1998, section 4).

Where we depart from the paper:

- Links may come from any aligner. The trees are cut at the roots, and at each link whose two
  subtrees are linked to each other alone. Where dominance is preserved, that is every link. The
  other links stay inside a rule, as `aid`s.
- Features are attributes, not arcs, and refining rules carry them. A target word keeps its class;
  one with no source word keeps all its attributes, since no refining rule can reach it.
- A variable keeps its `Case`, which says in one language what a preposition on the arc says in
  another. Without it, "from x1 to x2" would fit two nouns either way round.
- Conjuncts that stay conjuncts are not named: an exact rule lets them follow their head.
"""

from collections import Counter
from collections.abc import Container, Mapping
from dataclasses import dataclass
from math import factorial, prod
from typing import Final

from treegraft.names import CASE
from treegraft.transfer.matcher import is_conjunct
from treegraft.trees import Links, Node, Pair, nested_links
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

MAX_NODES: Final = 60
MAX_WAYS: Final = 720
"""A larger piece, or one that fits its own words in more ways, would only stall the matcher."""


@dataclass(frozen=True, slots=True)
class Piece:
    """A pair of substructures. Nodes are in preorder, the open arcs' nodes among them."""

    source: list[Node]
    target: list[Node]
    open_arcs: Links
    """The roots of the pieces below, as far as the rule names them."""
    links: Links
    """The links between its own words."""

    @property
    def words(self) -> list[int]:
        """The source nodes that its rule consumes."""
        return [node.index for node in self.source if node.index not in self.open_arcs]

    @property
    def is_usable(self) -> bool:
        if max(len(self.source), len(self.target)) > MAX_NODES:
            return False
        alike = Counter(
            (node.governor, node.relation, node.attributes.get(CASE))
            if node.index in self.open_arcs
            else (node.governor, node.relation, node.lexeme, True)
            for node in self.source
        )
        return prod(map(factorial, alike.values())) <= MAX_WAYS

    def rule(self) -> Rule:
        """With an `aid` only where the notation would not imply the piece's links."""
        ours = {node.index: place for place, node in enumerate(self.source)}
        theirs = {node.index: place for place, node in enumerate(self.target)}
        wanted = {ours[i]: theirs[j] for i, j in (self.links | self.open_arcs).items()}
        marked: set[int] = set()
        while True:
            rule = self._rule(sorted(marked))
            wrong = wanted.items() ^ counterparts(rule).items()
            if not wrong:
                return rule
            marked.add(min(wrong)[0])

    def _rule(self, marked: list[int]) -> Rule:
        aids = {
            self.source[place].index: Attribute(AID, str(number))
            for number, place in enumerate(marked, 1)
        }
        variables = {index: Variable(f"x{n}") for n, index in enumerate(self.open_arcs, 1)}
        source, target = {}, {}
        for node in self.source:
            if node.index in variables:
                source[node] = Pattern(variables[node.index], _attributes(node, (CASE,)))
            else:
                aid = (aids[node.index],) if node.index in aids else ()
                source[node] = Pattern(node.lexeme, aid)
        origins = {j: i for i, j in (self.links | self.open_arcs).items()}
        for node in self.target:
            origin = origins.get(node.index)
            if origin is None:
                target[node] = Pattern(node.lexeme, _attributes(node, node.attributes))
            elif origin in variables:
                target[node] = Pattern(variables[origin])
            else:
                aid = (aids[origin],) if origin in aids else ()
                target[node] = Pattern(node.lexeme, _attributes(node, (CLASS,)) + aid)
        return Rule(_joined(source), _joined(target), MatchMode.EXACT, notation=Notation.ARC)


def chop(pair: Pair, links: Links) -> list[Piece]:
    """The pieces, governors first. Every node of both trees is a word of exactly one."""
    cuts = _cuts(pair, links)
    target_cuts = set(cuts.values())
    pieces = []
    for root in pair.source.root.walk():
        if root.index in cuts:
            source = _substructure(root, cuts)
            target = _substructure(pair.target.nodes[cuts[root.index]], target_cuts)
            below = {node.index: cuts[node.index] for node in source[1:] if node.index in cuts}
            linked = [node.index for node in source if node.index in links]
            own = {index: links[index] for index in linked if index not in below}
            pieces.append(_without_conjuncts(Piece(source, target, below, own)))
    return pieces


def _without_conjuncts(piece: Piece) -> Piece:
    targets = {node.index: node for node in piece.target}

    def follows(conjunct: Node, head: Node) -> bool:
        other = targets.get(piece.open_arcs.get(conjunct.index, -1))
        if other is None or other.governor is None or other.relation != conjunct.relation:
            return False
        return piece.links.get(head.index) == other.governor.index

    ours: set[int] = set()
    for head in piece.source:
        conjuncts = [child for child in head.children if is_conjunct(child)]
        # All or none, or a variable could take the wrong one.
        if all(follows(conjunct, head) for conjunct in conjuncts):
            ours.update(conjunct.index for conjunct in conjuncts)
    theirs = {piece.open_arcs[index] for index in ours}
    return Piece(
        [node for node in piece.source if node.index not in ours],
        [node for node in piece.target if node.index not in theirs],
        {i: j for i, j in piece.open_arcs.items() if i not in ours},
        piece.links,
    )


def _cuts(pair: Pair, links: Links) -> Links:
    ours, theirs = pair.source.root.index, pair.target.root.index
    below = {i: j for i, j in nested_links(pair, links).items() if i != ours and j != theirs}
    return below | {ours: theirs}


def _substructure(root: Node, cuts: Container[int]) -> list[Node]:
    found, pending = [], [root]
    while pending:
        node = pending.pop()
        found.append(node)
        if node is root or node.index not in cuts:
            pending += reversed(node.children)
    return found


def _attributes(node: Node, names: Container[str]) -> tuple[Attribute, ...]:
    return tuple(
        Attribute(name, value)
        for name, value in node.attributes.items()
        if name in names and name != AID
    )


def _joined(bare: Mapping[Node, Pattern]) -> Pattern:
    """Give arcs to the patterns of some nodes, which come in preorder."""
    built: dict[Node, Pattern] = {}
    for node, pattern in reversed(list(bare.items())):
        arcs = tuple(Arc(child.relation, built[child]) for child in node.children if child in built)
        built[node] = Pattern(pattern.head, pattern.attributes, arcs)
    return built[next(iter(bare))]
