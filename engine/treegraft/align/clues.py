"""The clues to the links in one batch of pairs, and their weights. It needs no trees."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Final, NamedTuple

import numpy as np

from treegraft.align.affinity import Affinity, Keys
from treegraft.align.grid import Floats, Grid, Ints, NodeArrays
from treegraft.align.neighbours import Neighbours

WEIGHTS: Final = {
    "dictionary": {"listed": 3.0},
    "spelling": {"sounds": 0.8, "onset": 1.05},
    "lexemes": {"overlap": 3.0, "stem": 0.3, "first letters": 0.07},
    "frequency": {"frequency gap": -0.2},
    "class": {"same class": 0.67, "features": 0.06, "pronoun for content": -4.0},
    "relation": {
        "relation": 0.15,
        "role": 0.17,
        "function words": 0.05,
        "subject for clitic": -4.0,
    },
    "tree": {"governors": 1.7, "children": 1.3, "grandparent": 0.9, "head switch": 0.75},
    "word order": {"place": 0.29, "adjacent words": 0.42, "nearby words": 0.57},
    "prior": {"any link": 0.88, "sentence length": -0.62},
}
"""The weight of each clue, under the name of the cost that shows it. Every language shares them.

`benchmarks/aligner_weights.py` fits them to gold links. Those have no pronouns, so the weights that
keep a pronoun from a content word and from a clitic are set, as is that of the dictionary.
"""
CLUE_WEIGHTS: Final = {clue: weight for group in WEIGHTS.values() for clue, weight in group.items()}

LEXEMES: Final = "overlap"
"""The clue whose keys are the lexemes themselves."""
SMOOTHING: Final = {
    **dict.fromkeys((LEXEMES, "stem", "first letters"), 2),
    **dict.fromkeys(("features", "relation", "role", "function words", "place"), 10),
}
"""The clues that are affinities."""

_LONG: Final = 30
"""Beyond this many nodes, further length makes a link no less likely."""


class NodeFeatures(NamedTuple):
    """The features of the nodes on one side of some pairs, as numbers."""

    side: NodeArrays
    classes: Ints
    kinds: Ints
    """1 for a personal pronoun, -1 for a word of an open class, and else 0."""
    subjects: Ints
    """1 for a personal pronoun that is a subject, -1 for what may be a clitic, and else 0."""
    keys: dict[str, Keys]
    """By clue."""

    def part(self, pairs: range) -> NodeFeatures:
        nodes = self.side.nodes(pairs)
        keys = {clue: each.part(nodes) for clue, each in self.keys.items()}
        of_nodes = self.classes[nodes], self.kinds[nodes], self.subjects[nodes]
        return NodeFeatures(self.side.part(pairs), *of_nodes, keys)


class ExpectedCounts(NamedTuple):
    """Sums over the probable links: those of a batch, or those of the corpus that a batch needs."""

    links: float
    orders: Floats
    couples: dict[str, Floats]
    """By clue."""


class Batch:
    """The possible links of a run of pairs, and the value of each clue for each of them."""

    def __init__(self, source: NodeFeatures, target: NodeFeatures):
        self.weights: Mapping[str, float] = CLUE_WEIGHTS
        self.grid = grid = Grid(source.side, target.side)
        self.affinities = {
            clue: Affinity(grid, source.keys[clue], target.keys[clue], smoothing)
            for clue, smoothing in SMOOTHING.items()
        }
        self.of_words: Mapping[str, Floats] = {}
        """By clue, what the two lexemes say by themselves, for each of their couples."""
        self._neighbours = Neighbours(grid)
        self._same_class = source.classes[grid.rows] == target.classes[grid.columns]
        self._is_mixed = source.kinds[grid.rows] * target.kinds[grid.columns] < 0
        # Where the subject is unsaid, a clitic is all that "he" finds: `se` in "se casó".
        self._is_subject_and_clitic = source.subjects[grid.rows] * target.subjects[grid.columns] < 0

    def score(self, clues: Iterable[tuple[str, Floats]]) -> Floats:
        weighted = (self.weights[clue] * values for clue, values in clues)
        return sum(weighted, np.zeros(len(self.grid)))

    def fixed_clues(self) -> Iterator[tuple[str, Floats]]:
        grid = self.grid
        for clue, values in self.of_words.items():
            yield clue, values.take(self.affinities[LEXEMES].couple)
        yield "same class", 1.0 * self._same_class
        yield "pronoun for content", 1.0 * self._is_mixed
        yield "subject for clitic", 1.0 * self._is_subject_and_clitic
        yield "any link", np.ones(len(grid))
        length = np.minimum(np.sqrt(grid.source.lengths * grid.target.lengths), _LONG)
        yield "sentence length", np.log(length)[grid.source.pair][grid.rows]

    def learned_clues(
        self, links: Floats, expected: ExpectedCounts, couples_of_nodes: int
    ) -> Iterator[tuple[str, Floats]]:
        """`couples_of_nodes` is the corpus's source nodes times its target nodes."""
        rarity = couples_of_nodes / (expected.links + 1)
        for clue, affinity in self.affinities.items():
            if clue == LEXEMES:
                yield clue, affinity.overlap(links, expected.couples[clue])
            else:
                yield clue, affinity.log_ratio(links, expected.couples[clue], rarity)
        yield from self._neighbours.support(links, expected.orders)

    def expected_counts(self, links: Floats) -> ExpectedCounts:
        couples = {
            clue: affinity.expected_counts(links) for clue, affinity in self.affinities.items()
        }
        return ExpectedCounts(float(links.sum()), self._neighbours.orders(links), couples)
