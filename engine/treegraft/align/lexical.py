"""The statistical word aligner, which gives the tree aligners their lexical costs.

It is the "statistical method" that Lavoie et al. (2001, section 3.2) leave open. The log odds of a
link are a weighted sum of clues. Some are fixed, such as spelling. The others depend on the links
elsewhere, and are learned from the corpus in the manner of EM: each round weighs every link by the
probabilities of the round before, in both directions at once.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Final

import numpy as np
from numpy.typing import NDArray

from treegraft.align.affinity import Affinity
from treegraft.align.grid import Floats, Grid, Side, numbered
from treegraft.align.method import Cost, Costs
from treegraft.align.neighbours import Neighbours
from treegraft.align.pharaoh import one_to_one
from treegraft.align.spelling import likenesses, romanised, stem
from treegraft.deepen import DET, PUNCT
from treegraft.events import Progress, Watch
from treegraft.trees import Links, Node, Pair

WEIGHTS: Final = {
    "dictionary": {"listed": 3.0},
    "spelling": {"sounds": 0.8, "onset": 1.05},
    "lexemes": {"overlap": 3.0, "stem": 0.3, "first letters": 0.07},
    "frequency": {"frequency gap": -0.2},
    "class": {"same class": 0.67, "features": 0.06},
    "relation": {"relation": 0.15, "role": 0.17, "function words": 0.05},
    "tree": {"governors": 1.7, "children": 1.3, "grandparent": 0.9, "head switch": 0.75},
    "word order": {"place": 0.29, "adjacent words": 0.42, "nearby words": 0.57},
    "prior": {"any link": 0.88, "sentence length": -0.62},
}
"""The weight of each clue, under the name of the cost that shows it. Every language shares them."""

ROUNDS: Final = 8
THRESHOLD: Final = 0.25
"""The least probability of a link."""

_INERTIA: Final = 0.3
"""The share of its old probability that a link keeps each round. Without it, rivals oscillate."""
_PLACES: Final = 8
_LONG: Final = 30
"""Beyond this many nodes, further length makes a link no less likely."""


class LexicalAligner:
    def __init__(
        self, pairs: Sequence[Pair], dictionary: Iterable[tuple[str, str]] = (), watch: Watch = None
    ) -> None:
        """Learn from the pairs, of which there must be at least one."""
        self.pairs = pairs
        self.listed = {(source.lower(), target.lower()) for source, target in dictionary}
        """The user's dictionary, in lower case."""
        if watch:
            watch(Progress("aligning words", 0, ROUNDS))
        grid = self._grid = Grid(pairs)
        self._neighbours = Neighbours(grid)
        self._lexemes = self._affinity(_lexeme, smoothing=2)
        self._affinities = self._other_affinities()
        weights = {clue: weight for group in WEIGHTS.values() for clue, weight in group.items()}

        def score(clues: Iterator[tuple[str, Floats]]) -> Floats:
            return sum((weights[clue] * values for clue, values in clues), np.zeros(len(grid)))

        fixed = score(self._fixed_clues())
        # With no links yet, the first guess leans on words that occur in the same pairs.
        together = self._affinities["stem"].overlap(np.ones(len(grid)))
        self._links = grid.posteriors(2 * fixed + 6 * together)
        for done in range(1, ROUNDS + 1):
            learned = grid.posteriors(fixed + score(self._learned_clues()))
            self._links = _INERTIA * self._links + (1 - _INERTIA) * learned
            if watch:
                watch(Progress("aligning words", done, ROUNDS))

    def probabilities(self, number: int, least: float = 0.0) -> dict[tuple[int, int], float]:
        """The probability of each link of a pair that has at least this one."""
        cells = self._grid.cells(number)
        likely = np.flatnonzero(self._links[cells] >= least) + cells.start
        return dict(zip(self._grid.links(likely), self._links[likely].tolist(), strict=True))

    def align(self, number: int) -> Links:
        likely = self.probabilities(number, THRESHOLD)
        return one_to_one(sorted(likely, key=likely.__getitem__, reverse=True))

    def costs(self, number: int, links: Links) -> Costs:
        """A link's costs sum to its negative log odds, before it competes with its rivals."""
        cells = self._grid.cells(number)
        costs: Costs = {i: [] for i in links}
        everything = np.arange(cells.start, cells.stop)
        for cell, (i, j) in enumerate(self._grid.links(everything), cells.start):
            if links.get(i) == j:
                costs[i] = [Cost(name, float(cost[cell])) for name, cost in self._costs.items()]
        return costs

    @cached_property
    def _costs(self) -> dict[str, NDArray[np.float32]]:
        costs = {name: np.zeros(len(self._grid), np.float32) for name in WEIGHTS}
        names = {clue: name for name, group in WEIGHTS.items() for clue in group}
        for clues in self._fixed_clues(), self._learned_clues():
            for clue, values in clues:
                costs[names[clue]] -= WEIGHTS[names[clue]][clue] * values
        return costs

    def _affinity(self, key: Callable[[Node], Hashable], smoothing: float) -> Affinity:
        grid = self._grid
        return Affinity(grid, grid.source.keys(key), grid.target.keys(key), smoothing)

    def _other_affinities(self) -> dict[str, Affinity]:
        grid = self._grid
        ours, theirs = ((s.place * _PLACES).astype(np.intp) for s in (grid.source, grid.target))
        return {
            "stem": self._affinity(lambda node: stem(_lexeme(node), 6), 2),
            "first letters": self._affinity(lambda node: stem(romanised(node.lexeme), 3), 2),
            "features": self._affinity(_features, 10),
            "relation": self._affinity(lambda node: node.relation, 10),
            "role": self._affinity(_role, 10),
            "function words": self._affinity(_function_words, 10),
            "place": Affinity(grid, ours, theirs, 10),
        }

    def _fixed_clues(self) -> Iterator[tuple[str, Floats]]:
        grid = self._grid
        source, target, rows, columns = grid.source, grid.target, grid.rows, grid.columns
        (our_words, e), (their_words, f) = _vocabulary(source), _vocabulary(target)
        # Two lexemes are compared once, however often they meet.
        couples, couple = np.unique(e[rows] * len(their_words) + f[columns], return_inverse=True)
        ours, theirs = np.divmod(couples, len(their_words))
        for clue, values in likenesses(our_words, their_words, ours, theirs):
            yield clue, values[couple]
        if self.listed:
            met = zip(ours.tolist(), theirs.tolist(), strict=True)
            listed = [(our_words[a], their_words[b]) in self.listed for a, b in met]
            yield "listed", np.array(listed, np.float64)[couple]
        yield "frequency gap", np.abs(np.log(np.bincount(e)[ours] / np.bincount(f)[theirs]))[couple]

        classes = numbered(node.word_class for node in source.nodes + target.nodes)
        yield "same class", 1.0 * (classes[rows] == classes[len(source) + columns])
        yield "any link", np.ones(len(grid))
        length = np.minimum(np.sqrt(source.lengths * target.lengths), _LONG)
        yield "sentence length", np.log(length)[source.pair[rows]]

    def _learned_clues(self) -> Iterator[tuple[str, Floats]]:
        yield "overlap", self._lexemes.overlap(self._links)
        for clue, affinity in self._affinities.items():
            yield clue, affinity.log_ratio(self._links)
        yield from self._neighbours.support(self._links)


def _vocabulary(side: Side) -> tuple[list[str], NDArray[np.intp]]:
    """The distinct lexemes, and the place of each node's among them."""
    lexemes = [_lexeme(node) for node in side.nodes]
    return list(dict.fromkeys(lexemes)), numbered(lexemes)


def _lexeme(node: Node) -> str:
    return node.lexeme.lower()


def _features(node: Node) -> Hashable:
    return frozenset(item for item in node.attributes.items() if item[0] not in node.folded)


def _function_words(node: Node) -> Hashable:
    return frozenset(node.attributes.get(name) for name in node.folded if name not in (DET, PUNCT))


def _role(node: Node) -> Hashable:
    return node.word_class, node.relation, node.governor and node.governor.index < node.index
