"""The best-first chart of Meyers et al. (2000), section 6.

Where we depart from the paper:

- An edge fills its open arcs in sentence order, so each derivation is built once.
- Only the first closed edge to leave the agenda for a node is combined. Scores only fall as
  edges combine, so it is the best one, and the others could never be part of the winner.
- Past the edge limit the translation does not fail: the best closed edges are kept, and the
  rest of the tree is covered greedily.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import ClassVar, Final

from treegraft.events import Event, Watch
from treegraft.transfer.derivations import (
    BIT,
    RANKS,
    Normalisation,
    cost_of,
    normalised,
    open_arcs,
    rank_of,
)
from treegraft.transfer.rulebook import Application, Fallback
from treegraft.trees import Tree

EDGE_LIMIT: Final = 10_000

# A priority is a cost, then a depth, then a rank. At equal cost the deeper word goes first, so
# that no rule closes an edge while an earlier one that is as good still waits for its children.
_DEPTHS: Final = 1 << 32
_UNIT: Final = _DEPTHS * RANKS


@dataclass(slots=True, eq=False)
class Edge:
    """A covering rule, with closed edges in the first few of its open arcs."""

    application: Application
    open_arcs: tuple[int, ...]
    """The source nodes still to be filled. An edge with none is closed."""
    priority: int = field(repr=False)
    """The agenda gives out the lowest first."""
    score: float
    """The sum of log2 probabilities."""
    normalised_score: float
    parts: tuple[Edge, Edge] | None = field(default=None, repr=False)
    """The open and the closed edge that were combined; None for an initial edge."""
    number: int = 0

    @property
    def node(self) -> int:
        return self.application.anchor

    @property
    def is_closed(self) -> bool:
        return not self.open_arcs

    def applications(self) -> list[Application]:
        """The rules that the edge is made of, its own first."""
        found = []
        pending = [self]
        while pending:
            edge = pending.pop()
            if edge.parts is None:
                found.append(edge.application)
            else:
                pending += reversed(edge.parts)
        return found

    def coverage(self) -> set[int]:
        return {node for application in self.applications() for node in application.consumed}


@dataclass(frozen=True, slots=True)
class EdgeCreated(Event):
    """The search made an edge and put it on the agenda."""

    event = "edge"
    edge: Edge


@dataclass(frozen=True, slots=True)
class EdgeTaken(Event):
    """The best edge leaves the agenda, for the chart unless its node has a better closed edge."""

    event = "edge-taken"
    edge: Edge
    beaten_by: Edge | None


@dataclass(frozen=True, slots=True)
class SearchEnded(Event):
    """The search is over, and this is how much work it took."""

    event = "search-ended"
    finished: Edge | None
    """None when the edge limit was reached."""
    edges: int
    minimum_edges: int


@dataclass(frozen=True, slots=True)
class Derivation:
    """The cover that the search chose, and the edges that it made on the way."""

    cover: list[Application]
    edges: int
    over_edge_limit: bool
    is_best_first: ClassVar[bool] = True

    @property
    def minimum_edges(self) -> int:
        """An initial edge for each rule, and a combination for each but the first."""
        return 2 * len(self.cover) - 1


def search(
    tree: Tree,
    covering: list[Application],
    normalisation: Normalisation = Normalisation.WORD,
    edge_limit: int = EDGE_LIMIT,
    watch: Watch = None,
) -> Derivation:
    initial = _initial_edges(tree, covering, normalisation)
    chart = _Chart(edge_limit, watch)
    finished = chart.run(initial, tree.root.index)
    cover = finished.applications() if finished else chart.salvage(initial, tree.root.index)
    derivation = Derivation(cover, chart.edges, finished is None)
    if watch:
        watch(SearchEnded(finished, derivation.edges, derivation.minimum_edges))
    return derivation


def _initial_edges(
    tree: Tree, covering: list[Application], normalisation: Normalisation
) -> list[Edge]:
    costs = [cost_of(application) for application in covering]
    turns = [0] * len(tree)
    for node in tree.root.walk():
        turns[node.index] = (turns[node.governor.index] if node.governor else _UNIT) - RANKS
    edges = [
        Edge(
            application,
            open_arcs(tree, application),
            lowered.total() * _UNIT + turns[application.anchor] + rank_of(application),
            -cost.surprisal / BIT,
            -max(lowered.surprisal, 0) / BIT,
        )
        for application, cost, lowered in zip(
            covering, costs, normalised(covering, costs, normalisation), strict=True
        )
    ]
    return sorted(edges, key=lambda edge: (edge.node, edge.priority))


class _Chart:
    def __init__(self, edge_limit: int, watch: Watch):
        self.edge_limit = edge_limit
        self.watch = watch
        self.edges = 0
        self.over_limit = False
        self.agenda: list[tuple[int, int, Edge]] = []
        self.closed: dict[int, Edge] = {}
        self.waiting: dict[int, list[Edge]] = defaultdict(list)

    def run(self, initial: list[Edge], root: int) -> Edge | None:
        for position, edge in enumerate(initial):
            if edge.application.fallback is Fallback.NONE:
                self._add(edge)
            else:
                # Unnumbered: it becomes an edge only if the search gets as far as this.
                heappush(self.agenda, (edge.priority, -1 - position, edge))
        while root not in self.closed and not self.over_limit:
            edge = heappop(self.agenda)[2]
            if edge.number:
                self._take(edge)
            elif edge.node not in self.closed:
                self._add(edge)
        return self.closed.get(root)

    def _add(self, edge: Edge) -> None:
        if self.edges >= self.edge_limit:
            self.over_limit = True
            return
        self.edges += 1
        edge.number = self.edges
        heappush(self.agenda, (edge.priority, edge.number, edge))
        if self.watch:
            self.watch(EdgeCreated(edge))

    def _take(self, edge: Edge) -> None:
        better = self.closed.get(edge.node)
        if self.watch:
            self.watch(EdgeTaken(edge, better))
        if better:
            return
        if edge.is_closed:
            self.closed[edge.node] = edge
            for waiting in self.waiting.pop(edge.node, ()):
                if waiting.node not in self.closed:
                    self._combine(waiting, edge)
        elif filler := self.closed.get(edge.open_arcs[0]):
            self._combine(edge, filler)
        else:
            self.waiting[edge.open_arcs[0]].append(edge)

    def _combine(self, edge: Edge, filler: Edge) -> None:
        self._add(
            Edge(
                edge.application,
                edge.open_arcs[1:],
                edge.priority + filler.priority // _UNIT * _UNIT,
                edge.score + filler.score,
                edge.normalised_score + filler.normalised_score,
                (edge, filler),
            )
        )

    def salvage(self, initial: list[Edge], root: int) -> list[Application]:
        best = {edge.node: edge for edge in reversed(initial)} | self.closed
        edges = [best[root]]
        for edge in edges:
            edges += [best[node] for node in edge.open_arcs]
        return [application for edge in edges for application in edge.applications()]
