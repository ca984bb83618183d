"""The top-down, bidirectional beam aligner of Lavoie et al. (2001, section 4.1).

It seeks the mapping of least cost, under the paper's four costs: (1) lexemes that the dictionary
does not pair, (2) differing parts of speech, (3) a deleted or inserted node, and (4) differing
relative locations. The mapping need not preserve dominance.

The paper names the search and its costs, and gives no more. In our reading:

- Top-down: governors are placed before their children, so that a child's location can be judged.
- Dynamic programming: of two partial mappings with the same future, only the cheaper goes on.
- Bidirectional: the search runs from each tree into the other, and the cheaper mapping wins.

We depart in cost (1), which is graded. An entry of the user's dictionary is free, as in the paper;
other lexemes cost the more, the less the statistical aligner believes in their link. A dictionary
drawn from a small corpus is too unsure for a plain yes or no.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from math import log
from typing import Final, NamedTuple

from treegraft.align.class_costs import ClassCosts
from treegraft.align.lexical import LexicalAligner
from treegraft.align.trained import Cost, Costs
from treegraft.trees import Links, Node, Pair, Tree

LEXEME_COST: Final = 4.0
CLASS_COST: Final = 0.5
DELETION_COST: Final = 1.2
"""Also the cost of an insertion, which is a deletion from the other tree."""
LOCATION_COST: Final = 0.6
BEAM_WIDTH: Final = 8

_UNLIKELY: Final = 0.01
"""A link of this probability, or less, bears the whole of the lexeme cost."""
_MOST_CHILDREN: Final = 16


class _Mapping(NamedTuple):
    """A partial mapping, as a chain from its last link back to its first."""

    cost: float
    link: tuple[int, int] | None = None
    earlier: _Mapping | None = None

    def links(self) -> Iterator[tuple[int, int]]:
        mapping: _Mapping | None = self
        while mapping:
            if mapping.link:
                yield mapping.link
            mapping = mapping.earlier


class BeamAligner:
    """Aligns each pair by beam search, with lexeme costs from the lexical aligner."""

    def __init__(self, lexical: LexicalAligner) -> None:
        self._lexical = lexical
        self._class_costs = ClassCosts(lexical.pairs, lexical.listed | _recurring_links(lexical))

    def align(self, number: int) -> Links:
        pair = self._lexical.pairs[number]
        lexeme_costs = self._lexeme_costs(number)

        @cache
        def word_cost(i: int, j: int) -> float:
            return lexeme_costs.get((i, j), LEXEME_COST) + self._class_cost(pair, i, j)

        def total(links: Links) -> float:
            unlinked = len(pair.source) + len(pair.target) - 2 * len(links)
            words = sum(word_cost(i, j) for i, j in links.items())
            return words + DELETION_COST * unlinked + sum(_location_costs(pair, links).values())

        forward = search(pair.source, pair.target, list(lexeme_costs), word_cost)
        turned = [(j, i) for i, j in lexeme_costs]
        backward = search(pair.target, pair.source, turned, lambda j, i: word_cost(i, j))
        return dict(sorted(min(forward, _inverse(backward), key=total).items()))

    def costs(self, number: int, links: Links) -> Costs:
        """The four costs. The third is negative: a link saves a deletion and an insertion."""
        pair = self._lexical.pairs[number]
        lexeme_costs, location_costs = self._lexeme_costs(number), _location_costs(pair, links)
        return {
            i: [
                Cost("lexemes", lexeme_costs.get((i, j), LEXEME_COST)),
                Cost("class", self._class_cost(pair, i, j)),
                Cost("deletion and insertion", -2 * DELETION_COST),
                Cost("location", location_costs[i]),
            ]
            for i, j in links.items()
        }

    def _lexeme_costs(self, number: int) -> dict[tuple[int, int], float]:
        """The links that cost less than the whole lexeme cost."""
        likely = self._lexical.probabilities(number, _UNLIKELY)
        costs = {link: LEXEME_COST * log(p) / log(_UNLIKELY) for link, p in likely.items()}
        if listed := self._lexical.listed:
            pair = self._lexical.pairs[number]
            for i, j in self._lexical.probabilities(number):
                if _lexemes(pair, i, j) in listed:
                    costs[i, j] = 0.0
        return costs

    def _class_cost(self, pair: Pair, i: int, j: int) -> float:
        classes = pair.source.nodes[i].word_class, pair.target.nodes[j].word_class
        return CLASS_COST * self._class_costs(*classes)


def search(
    ours: Tree, theirs: Tree, likely: list[tuple[int, int]], word_cost: Callable[[int, int], float]
) -> Links:
    """One direction. A node tries its likely partners, the nodes in its own place, and deletion.

    A mapping's future depends on the nodes it has taken (a bit each) and on its anchors: for each
    governor with children still to come, its partner or, if it was deleted, the anchor above it.
    """
    partners: list[list[Node]] = [[] for _ in ours.nodes]
    for i, j in likely:
        partners[i].append(theirs.nodes[j])
    beam: dict[tuple[int, tuple[Node | None, ...]], _Mapping] = {(0, (None,)): _Mapping(0.0)}
    for node in ours.root.walk():
        is_last = node.governor is None or node is node.governor.children[-1]
        extended: dict[tuple[int, tuple[Node | None, ...]], _Mapping] = {}
        for (taken, anchors), mapping in beam.items():
            anchor = anchors[-1]
            still_open = anchors[:-1] if is_last else anchors
            in_place = anchor.children[:_MOST_CHILDREN] if anchor else [theirs.root]
            # Costs are counted from the mapping that deletes and inserts everything.
            choices = [(taken, anchor, mapping)]
            for other in partners[node.index] + in_place:
                if not taken >> other.index & 1:
                    cost = word_cost(node.index, other.index) - 2 * DELETION_COST
                    cost += _location_cost(other, anchor)
                    # At best, a link spares each of the node's children its location cost.
                    if cost < LOCATION_COST * len(node.children):
                        linked = _Mapping(mapping.cost + cost, (node.index, other.index), mapping)
                        choices.append((taken | 1 << other.index, other, linked))
            for now_taken, below, choice in choices:
                future = now_taken, (*still_open, below) if node.children else still_open
                if future not in extended or choice.cost < extended[future].cost:
                    extended[future] = choice
        beam = dict(sorted(extended.items(), key=lambda item: item[1].cost)[:BEAM_WIDTH])
    return dict(next(iter(beam.values())).links())


def _location_cost(node: Node, anchor: Node | None) -> float:
    """Nothing under the anchor; half as its grandchild, sibling or governor; else the whole."""
    governor = node.governor
    if governor is anchor:
        return 0.0
    is_grandchild = governor is not None and governor.governor is anchor
    is_beside = anchor is not None and anchor.governor in (governor, node)
    return LOCATION_COST / 2 if is_grandchild or is_beside else LOCATION_COST


def _location_costs(pair: Pair, links: Links) -> dict[int, float]:
    """For each linked source node, the mean of the location costs seen from the two trees."""

    def seen_from(ours: Tree, theirs: Tree, links: Links) -> dict[int, float]:
        anchors: dict[Node | None, Node | None] = {None: None}
        costs = {}
        for node in ours.root.walk():
            anchors[node] = anchors[node.governor]
            if node.index in links:
                partner = anchors[node] = theirs.nodes[links[node.index]]
                costs[node.index] = _location_cost(partner, anchors[node.governor])
        return costs

    forward = seen_from(pair.source, pair.target, links)
    backward = seen_from(pair.target, pair.source, _inverse(links))
    return {i: (forward[i] + backward[j]) / 2 for i, j in links.items()}


def _recurring_links(lexical: LexicalAligner) -> set[tuple[str, str]]:
    """The statistical part of the dictionary: the lexemes that are surely linked more than once."""
    counts = Counter(
        _lexemes(pair, i, j)
        for number, pair in enumerate(lexical.pairs)
        for i, j in lexical.probabilities(number, 0.5)
    )
    return {lexemes for lexemes, count in counts.items() if count > 1}


def _lexemes(pair: Pair, i: int, j: int) -> tuple[str, str]:
    return pair.source.nodes[i].lexeme.lower(), pair.target.nodes[j].lexeme.lower()


def _inverse(links: Links) -> Links:
    return {j: i for i, j in links.items()}
