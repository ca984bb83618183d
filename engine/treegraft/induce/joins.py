"""`induce.counts.occurrences` for a whole corpus at once, as joins of arrays.

A broad rule matches tens of thousands of times, which the matcher cannot visit within a hover's
time. The matcher stays the authority: a test holds the two equal on random rules, and whatever
comes near its limit of steps is left to it. So are order and written forms, which have no column.
"""

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from typing import Any, Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from treegraft.corpus import AlignedCorpus, Treebank
from treegraft.induce.counts import Counts, count, occurrences
from treegraft.transfer.matcher import MAX_STEPS, Matcher, is_conjunct
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import (
    ABSENT,
    AID,
    FORM,
    LEXEME,
    TRANSLATION_CLASS,
    MatchMode,
    Pattern,
    Rule,
    Variable,
)

type Numbers = NDArray[np.int64]

_NONE: Final = 0
_UNSEEN: Final = -1
_MOST_ROWS: Final = 2_000_000


class MatchTable(NamedTuple):
    """A rule's matches in corpus order, a row each, with a column for each place of the pattern.

    Nodes have the treebank's numbers.
    """

    counts: Counts
    pairs: Numbers
    source: Numbers
    target: Numbers
    """The aligned match of the target pattern, or a row of -1."""

    def nodes_at(self, place: int) -> list[int]:
        nodes: list[int] = self.source[:, place].tolist()
        return nodes


class _Matches(NamedTuple):
    nodes: Numbers
    values: dict[str, Numbers]


def _numbers(items: Sequence[int] | Sequence[Sequence[int]]) -> Numbers:
    return np.array(items, dtype=np.int64)


class TreebankJoins:
    """One side of a corpus as arrays, in which a pattern is matched everywhere at once."""

    def __init__(self, treebank: Treebank, codes: dict[str, int]):
        nodes, self._codes, self._postings = treebank.nodes, codes, treebank.postings
        self.tree_of = _numbers(treebank.tree_of)
        self._indexes = _numbers([node.index for node in nodes])
        self._absent = np.zeros(len(nodes), dtype=np.int32)
        self._columns: dict[str | None, NDArray[Any]] = {}
        for (name, value), holders in treebank.postings.items():
            if name not in self._columns:
                self._columns[name] = self._absent.copy()
            self._columns[name][holders] = codes.setdefault(value, len(codes) + 1)
        self._conjunct = np.array([is_conjunct(node) for node in nodes], dtype=bool)
        self._sizes = _numbers([len(node.children) for node in nodes])
        self._starts = np.cumsum(self._sizes) - self._sizes
        self._children = _numbers(
            [at - node.index + c.index for at, node in enumerate(nodes) for c in node.children]
        )
        self._governors = np.full(len(nodes), -1)
        self._governors[self._children] = np.repeat(np.arange(len(nodes)), self._sizes)

    def with_column(self, name: str, values: Sequence[str | None]) -> TreebankJoins:
        """With one more attribute, whose value is given for each node."""
        new = copy(self)
        codes = new._codes = dict(self._codes)
        coded = {v: codes.setdefault(v, len(codes) + 1) if v else _NONE for v in set(values)}
        new._columns = self._columns | {name: np.fromiter(map(coded.get, values), np.int32)}
        return new

    def within_trees(self, found: _Matches) -> tuple[list[int], Iterator[tuple[int, ...]]]:
        """For each match its tree, and a row: its nodes' indexes there, then its values' codes."""
        columns = [*self._indexes[found.nodes.T], *found.values.values()]
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return self.tree_of[found.nodes[:, 0]].tolist(), rows

    def _column(self, name: str | None) -> NDArray[Any]:
        """None names the relation."""
        return self._columns.get(name, self._absent)

    def _code(self, value: str) -> int:
        return self._codes.get(value, _UNSEEN)

    def _roots(self, pattern: Pattern) -> Numbers:
        """The nodes that fit the pattern's root and have its rarest feature at the right depth."""
        asked = [each for each in Matcher(pattern).features() if each[1:] in self._postings]
        if asked:
            depth, name, value = min(asked, key=lambda each: len(self._postings[each[1:]]))
            nodes = _numbers(self._postings[name, value])
            for _ in range(depth):
                nodes = self._governors[nodes]
                nodes = np.sort(nodes[nodes >= 0])
            nodes = nodes[np.diff(nodes, prepend=-1) > 0] if depth else nodes
        else:
            nodes = np.arange(len(self._absent))
        return nodes[self._fitting(nodes, pattern, None)]

    def _fitting(
        self, nodes: Numbers, pattern: Pattern, relation: str | Variable | None
    ) -> NDArray[np.bool]:
        fits = np.ones(len(nodes), dtype=bool)
        for name, wanted in ((LEXEME, pattern.head), (None, relation)):
            if isinstance(wanted, str):
                fits &= self._column(name)[nodes] == self._code(wanted)
        for attribute in pattern.attributes:
            if attribute.name == AID:
                continue
            column, value = self._column(attribute.name)[nodes], attribute.value
            if isinstance(value, Variable):
                fits &= column != _NONE
            else:
                fits &= column == (_NONE if value is ABSENT else self._code(value))
        return fits

    def _others(self, rows: Numbers, place: int, placed: list[int]) -> tuple[Numbers, Numbers]:
        """Each child of the node at a place that is not yet in its row, and that row's index."""
        sizes = self._sizes[rows[:, place]]
        row = np.repeat(np.arange(len(rows)), sizes)
        shift = self._starts[rows[:, place]] - (np.cumsum(sizes) - sizes)
        child = self._children[np.arange(len(row)) + shift[row]]
        for sibling in placed:
            free = child != rows[row, sibling]
            row, child = row[free], child[free]
        return row, child

    def matches(self, pattern: Pattern, mode: MatchMode) -> _Matches | None:
        """None if there may be too many."""
        places, ordered = pattern.places(), mode is MatchMode.ORDERED
        rows = self._roots(pattern)[:, None]
        below: list[list[int]] = [[] for _ in places]
        steps = 0
        for place, (node, governor, relation) in enumerate(places):
            if governor is None:
                continue
            sizes = self._sizes[rows[:, governor]]
            steps += int(np.bincount(rows[:, 0], sizes).max(initial=0))
            if steps > MAX_STEPS or sizes.sum() > _MOST_ROWS:
                return None
            row, child = self._others(rows, governor, below[governor])
            fits = self._fitting(child, node, relation)
            if ordered and below[governor]:
                fits &= child > rows[row, below[governor][-1]]
            rows = np.column_stack([rows[row[fits]], child[fits]])
            below[governor].append(place)
        kept = np.ones(len(rows), dtype=bool)
        values: dict[str, Numbers] = {}
        for place, (node, _, relation) in enumerate(places):
            named = [(each.name, each.value) for each in node.attributes if each.name != AID]
            for name, variable in ((None, relation), *named):
                if isinstance(variable, Variable):
                    here = self._column(name)[rows[:, place]]
                    kept &= values.setdefault(variable.name, here) == here
        for place, (node, _, _) in enumerate(places):
            absent = [arc.relation for arc in node.arcs if arc.child is ABSENT]
            closed = mode is not MatchMode.OPEN and (node.is_literal or (ordered and node.arcs))
            if not absent and not closed:
                continue
            row, child = self._others(rows, place, below[place])
            if closed:
                kept[row if ordered else row[~self._conjunct[child]]] = False
            relations = self._column(None)[child]
            for label in absent:
                if isinstance(label, str):
                    kept[row[relations == self._code(label)]] = False
                elif label.name in values:
                    kept[row[relations == values[label.name][row]]] = False
                else:
                    kept[row] = False
        return _Matches(rows[kept], {name: column[kept] for name, column in values.items()})


class JoinMatcher:
    """Finds all the matches of a rule in an aligned corpus, and their aligned target matches."""

    def __init__(self, corpus: AlignedCorpus):
        self._size = len(corpus)
        self._get_corpus: Callable[[], AlignedCorpus] = lambda: corpus
        codes: dict[str, int] = {}
        self._source, self._target = (
            TreebankJoins(corpus.source, codes),
            TreebankJoins(corpus.target, codes),
        )
        self._radix = max(len(codes), len(corpus.target.nodes)) + 1
        self._partner = _numbers(corpus.counterparts)
        self._linked = np.zeros(len(corpus.target.nodes), dtype=bool)
        self._linked[self._partner[self._partner >= 0]] = True

    def with_translation_classes(
        self, classes: Sequence[str | None], get_corpus: Callable[[], AlignedCorpus]
    ) -> JoinMatcher:
        """For rules that test `Tr.class`. Few need the corpus with it, which is slow to make."""
        new = copy(self)
        new._source = self._source.with_column(TRANSLATION_CLASS, classes)
        new._radix, new._get_corpus = self._radix + len(set(classes)), get_corpus
        return new

    def find(self, rule: Rule) -> MatchTable:
        if rule.when or rule.order or _names_form(rule):
            return self.one_by_one(rule)
        source = self._source.matches(rule.source, rule.match)
        target = self._target.matches(rule.target, rule.match)
        if source is None or target is None:
            return self.one_by_one(rule)
        pairs = self._source.tree_of[source.nodes[:, 0]]
        theirs = self._target.tree_of[target.nodes[:, 0]]
        aligned = self._aligned(rule, source, target, pairs, theirs)
        agreeing = pairs[aligned[:, 0] >= 0]
        c1, c2, c12 = map(_distinct, (pairs, theirs, agreeing))
        counts = Counts(c1, c2, c12, self._size, len(pairs), len(agreeing))
        return MatchTable(counts, pairs, source.nodes, aligned)

    def _aligned(
        self, rule: Rule, source: _Matches, target: _Matches, pairs: Numbers, theirs: Numbers
    ) -> Numbers:
        links, partners = counterparts(rule), self._partner[source.nodes]
        aligned = np.full((len(pairs), target.nodes.shape[1]), -1, dtype=np.int64)
        if not target.values.keys() <= source.values.keys():
            return aligned
        wanted = np.ones(len(pairs), dtype=bool)
        for place, node in enumerate(rule.source.walk()):
            if place in links or node.is_literal:
                wanted &= (partners[:, place] >= 0) == (place in links)
        offered = np.ones(len(theirs), dtype=bool)
        keys = [(partners[:, ours], target.nodes[:, place]) for ours, place in links.items()]
        for asked, held in keys:
            sought = np.zeros(self._radix, dtype=bool)
            sought[asked] = True
            offered &= sought[held]
        for place in set(range(aligned.shape[1])).difference(links.values()):
            offered &= ~self._linked[target.nodes[:, place]]
        keys = keys or [(pairs, theirs)]
        keys += [(source.values[name], held) for name, held in target.values.items()]
        asking, offers = np.flatnonzero(wanted), np.flatnonzero(offered)
        if not len(asking) or not len(offers):
            return aligned
        key = np.zeros(len(offers) + len(asking), dtype=np.int64)
        for asked, held in keys:
            if int(key.max()) >= np.iinfo(np.int64).max // self._radix - 1:
                key = np.unique(key, return_inverse=True)[1]
            key = key * self._radix + np.concatenate([held[offers], asked[asking]])
        known, first = np.unique(key[: len(offers)], return_index=True)
        at = np.minimum(np.searchsorted(known, key[len(offers) :]), len(known) - 1)
        met = known[at] == key[len(offers) :]
        aligned[asking[met]] = target.nodes[offers[first[at[met]]]]
        return aligned

    def one_by_one(self, rule: Rule) -> MatchTable:
        """As `find`, by the matcher itself."""
        corpus = self._get_corpus()
        found = list(occurrences(rule, corpus))
        ours, theirs = corpus.source.offsets, corpus.target.offsets
        width = len(rule.target.places())
        source = [[ours[pair] + node for node in match.nodes] for pair, match, _ in found]
        target = [
            [theirs[pair] + node for node in match.nodes] if match else [-1] * width
            for pair, _, match in found
        ]
        return MatchTable(
            count(rule, corpus, found),
            _numbers([occurrence.pair for occurrence in found]),
            _numbers(source).reshape(-1, len(rule.source.places())),
            _numbers(target).reshape(-1, width),
        )


def _names_form(rule: Rule) -> bool:
    nodes = (*rule.source.walk(), *rule.target.walk())
    return any(attribute.name == FORM for node in nodes for attribute in node.attributes)


def _distinct(ascending: Numbers) -> int:
    return int(np.count_nonzero(np.diff(ascending, prepend=-1)))
