"""The statistical word aligner, which gives the tree aligners their lexical costs.

It is the "statistical method" that Lavoie et al. (2001, section 3.2) leave open. The log odds of a
link are a weighted sum of clues. Some are fixed, such as spelling. The others depend on the links
elsewhere, and are learned from the corpus in the manner of EM: each round weighs every link by the
probabilities of the round before, in both directions at once.

A round is done batch by batch, and only the expected counts are pooled. Where the batches end
depends on the corpus alone, so the sums are the same to the last bit with any workers.
"""

from bisect import bisect
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Final, NamedTuple

import numpy as np

from treegraft.align.affinity import COUPLE, Keys
from treegraft.align.clues import (
    CLUE_WEIGHTS,
    LEXEMES,
    SMOOTHING,
    WEIGHTS,
    Batch,
    ExpectedCounts,
    NodeFeatures,
)
from treegraft.align.grid import REACH, Floats, Ints, NodeArrays, numbered, totals
from treegraft.align.numerals import with_whole_numerals
from treegraft.align.pharaoh import one_to_one
from treegraft.align.spelling import likenesses, romanised, stem
from treegraft.align.trained import Cost, Costs
from treegraft.events import Progress, Watch
from treegraft.folded import DET, PUNCT, is_personal_pronoun
from treegraft.trees import Links, Node, Pair, Tree
from treegraft.workers import ALONE, Workers

ROUNDS: Final = 8
THRESHOLD: Final = 0.25
"""The least probability of a link."""

_INERTIA: Final = 0.3
"""The share of its old probability that a link keeps each round. Without it, rivals oscillate."""
_PLACES: Final = 8
_BATCH: Final = 30_000
"""In cells: few enough for a round's arrays to stay in the processor's cache."""


class _Corpus(NamedTuple):
    batches: list[Batch]
    couples_of_nodes: int


class _Round(NamedTuple):
    """One batch's share of a round."""

    batch: int
    links: Floats | None
    expected: ExpectedCounts


class LexicalAligner:
    """The probability of each possible link in a corpus, learned from the corpus itself."""

    def __init__(
        self,
        pairs: Sequence[Pair],
        dictionary: Iterable[tuple[str, str]] = (),
        watch: Watch = None,
        workers: Workers = ALONE,
        weights: Mapping[str, float] = CLUE_WEIGHTS,
    ) -> None:
        """Learn from the pairs, of which there must be at least one."""
        self.pairs = pairs
        self.listed = {(source.lower(), target.lower()) for source, target in dictionary}
        """The user's dictionary, in lower case."""
        if watch:
            watch(Progress("aligning words", 0, ROUNDS))
        classes: dict[str | None, int] = {}
        our_words, source = _node_features([pair.source for pair in pairs], classes)
        their_words, target = _node_features([pair.target for pair in pairs], classes)
        runs = _batched(source.side, target.side)
        self._firsts = [run.start for run in runs]
        workers = workers.for_arrays() if len(runs) > 1 else ALONE
        with workers.over(_prepared, (source, target), runs) as prepared:
            batches, counts = map(list, zip(*prepared, strict=True))
        self._pools = {clue: _Pool(batches, clue) for clue in SMOOTHING}
        lexemes = self._pools[LEXEMES]
        of_words = self._of_words((our_words, their_words), (source, target), lexemes.couples)
        shares = {clue: lexemes.shared_out(values) for clue, values in of_words}
        for number, batch in enumerate(batches):
            batch.weights = weights
            batch.of_words = {clue: values[number] for clue, values in shares.items()}
        self.batches: list[Batch] = batches
        self._corpus = _Corpus(batches, len(source.side) * len(target.side))
        self._links: list[Floats] = []
        self._counts = self._pooled(counts)
        for done in range(ROUNDS + 1):
            shards = [
                _Round(number, self._links[number] if done else None, expected)
                for number, expected in enumerate(self._counts)
            ]
            with workers.over(_weighed, self._corpus, shards) as weighed:
                self._links, counts = map(list, zip(*weighed, strict=True))
            self._counts = self._pooled(counts)
            if watch and done:
                watch(Progress("aligning words", done, ROUNDS))
        self._costs: dict[int, dict[str, Floats]] = {}

    def _pooled(self, counts: Sequence[ExpectedCounts]) -> list[ExpectedCounts]:
        links, orders = sum(t.links for t in counts), np.sum([t.orders for t in counts], axis=0)
        pooled = {
            clue: pool.pooled([expected.couples[clue] for expected in counts])
            for clue, pool in self._pools.items()
        }
        return [
            ExpectedCounts(links, orders, {clue: each[number] for clue, each in pooled.items()})
            for number in range(len(counts))
        ]

    def _of_words(
        self, words: tuple[list[str], list[str]], sides: Sequence[NodeFeatures], couples: Ints
    ) -> Iterator[tuple[str, Floats]]:
        """Two lexemes are compared once, however often they meet."""
        ours, theirs = np.divmod(couples, COUPLE)
        yield from likenesses(*words, ours, theirs)
        if self.listed:
            met = zip(ours.tolist(), theirs.tolist(), strict=True)
            listed = [(words[0][a], words[1][b]) in self.listed for a, b in met]
            yield "listed", np.array(listed, np.float64)
        e, f = (np.bincount(side.keys[LEXEMES].numbers) for side in sides)
        yield "frequency gap", np.abs(np.log(e[ours] / f[theirs]))

    def _place(self, number: int) -> tuple[int, Batch, slice]:
        """A pair's batch, with its number, and the pair's cells there."""
        at = bisect(self._firsts, number) - 1
        batch = self.batches[at]
        return at, batch, batch.grid.cells(number - self._firsts[at])

    def probabilities(self, number: int, least: float = 0.0) -> dict[tuple[int, int], float]:
        """The probability of each link of a pair that has at least this one."""
        at, batch, cells = self._place(number)
        likely = (self._links[at][cells] >= least).nonzero()[0] + cells.start
        return dict(zip(batch.grid.links(likely), self._links[at][likely].tolist(), strict=True))

    def align(self, number: int) -> Links:
        likely = self.probabilities(number, THRESHOLD)
        links = one_to_one(sorted(likely, key=likely.__getitem__, reverse=True))
        return with_whole_numerals(self.pairs[number], links)

    def clues(self, at: int) -> dict[str, Floats]:
        """The value of each clue for the cells of one of the `batches`, after the last round."""
        batch = self.batches[at]
        given = self._links[at], self._counts[at], self._corpus.couples_of_nodes
        return dict((*batch.fixed_clues(), *batch.learned_clues(*given)))

    def costs(self, number: int, links: Links) -> Costs:
        """A link's costs sum to its negative log odds, before it competes with its rivals."""
        at, batch, cells = self._place(number)
        if at not in self._costs:
            clues = self.clues(at)
            self._costs[at] = {
                name: 0 - batch.score((clue, clues[clue]) for clue in group if clue in clues)
                for name, group in WEIGHTS.items()
            }
        costs: Costs = {i: [] for i in links}
        everything = np.arange(cells.start, cells.stop)
        for cell, (i, j) in enumerate(batch.grid.links(everything), cells.start):
            if links.get(i) == j:
                costs[i] = [Cost(name, cost.item(cell)) for name, cost in self._costs[at].items()]
        return costs


class _Pool:
    """One affinity's couples in the whole corpus, and which of them each batch has."""

    def __init__(self, batches: Sequence[Batch], clue: str):
        met = [batch.affinities[clue].couples for batch in batches]
        self.couples, couple = np.unique(np.concatenate(met), return_inverse=True)
        self._couple = couple.astype(np.int32)
        self._ends = np.cumsum([*map(len, met)])[:-1]

    def shared_out(self, values: Floats) -> list[Floats]:
        return np.split(values.take(self._couple), self._ends)

    def pooled(self, counts: Sequence[Floats]) -> list[Floats]:
        return self.shared_out(totals(self._couple, np.concatenate(counts)))


def _batched(source: NodeArrays, target: NodeArrays) -> list[range]:
    cells = np.cumsum(source.lengths * np.minimum(target.lengths, REACH))
    ends = np.flatnonzero(np.diff(cells // _BATCH)) + 1
    return [range(*run) for run in pairwise([0, *ends.tolist(), len(cells)])]


def _prepared(
    sides: tuple[NodeFeatures, NodeFeatures], pairs: range
) -> tuple[Batch, ExpectedCounts]:
    batch = Batch(*(side.part(pairs) for side in sides))
    return batch, batch.expected_counts(np.ones(len(batch.grid)))


def _weighed(corpus: _Corpus, share: _Round) -> tuple[Floats, ExpectedCounts]:
    batch, links, expected = corpus.batches[share.batch], share.links, share.expected
    fixed = batch.score(batch.fixed_clues())
    if links is None:
        # With no links yet, the first guess leans on words that occur in the same pairs.
        together = batch.affinities["stem"].overlap(np.ones(len(fixed)), expected.couples["stem"])
        links = batch.grid.posteriors(2 * fixed + 6 * together)
    else:
        learned = batch.score(batch.learned_clues(links, expected, corpus.couples_of_nodes))
        links = _INERTIA * links + (1 - _INERTIA) * batch.grid.posteriors(fixed + learned)
    return links, batch.expected_counts(links)


def _node_features(
    trees: Sequence[Tree], classes: dict[str | None, int]
) -> tuple[list[str], NodeFeatures]:
    """The distinct lexemes, and the side in numbers. Both sides number their `classes` alike."""
    side, nodes = NodeArrays.of(trees), [node for tree in trees for node in tree.nodes]
    written = [node.lexeme for node in nodes]
    spellings, spelling = list(dict.fromkeys(written)), numbered(written)
    lowered = [lexeme.lower() for lexeme in spellings]
    keys = {
        LEXEMES: numbered(lowered)[spelling],
        "stem": numbered(stem(lexeme, 6) for lexeme in lowered)[spelling],
        "first letters": numbered(stem(romanised(lexeme), 3) for lexeme in spellings)[spelling],
        "features": numbered(map(_features, nodes)),
        "relation": numbered([node.relation for node in nodes]),
        "role": numbered(map(_role, nodes)),
        "function words": numbered(map(_function_words, nodes)),
        "place": (side.place * _PLACES).astype(np.intp),
    }
    word_classes = np.array([classes.setdefault(node.word_class, len(classes)) for node in nodes])
    counted = {clue: Keys.of(side, numbers) for clue, numbers in keys.items()}
    kinds: Ints = np.array([*map(_kind, nodes)], np.int8)
    features = NodeFeatures(side, word_classes, kinds, _subjects(nodes, kinds), counted)
    return list(dict.fromkeys(lowered)), features


def _subjects(nodes: Sequence[Node], kinds: Ints) -> Ints:
    """Any word of a closed class may be a clitic, if the labels show that it is no subject."""
    is_subject = np.array([node.is_subject for node in nodes], dtype=bool)
    may_be_clitic = ~is_subject & (kinds >= 0) & is_subject.any()
    subjects: Ints = (is_subject & (kinds > 0)).astype(np.int8) - may_be_clitic
    return subjects


def _kind(node: Node) -> int:
    """A verb with no subject always has "I" beside it in English, yet it does not mean "I"."""
    return is_personal_pronoun(node) - (node.word_class in ("NOUN", "VERB", "ADJ", "ADV"))


def _features(node: Node) -> Hashable:
    if not node.folded:
        return frozenset(node.attributes.items())
    return frozenset([item for item in node.attributes.items() if item[0] not in node.folded])


def _function_words(node: Node) -> Hashable:
    return frozenset(
        [node.attributes.get(name) for name in node.folded if name not in (DET, PUNCT)]
    )


def _role(node: Node) -> Hashable:
    return node.word_class, node.relation, node.governor and node.governor.index < node.index
