"""Dominance-preserving alignment (Meyers et al. 1998, sections 2 to 4).

    M[i, j] = S(v_i, v'_j) + Lex_arc        M[i, *] = S(v_i, v') - Pen
    M[*, j] = S(v, v'_j) - Pen              S(v, v') = Lex_node + the best legitimate pairing of M

Where we depart from the paper:

- S is filled children first, not by recursion, so a tree may be of any depth.
- Its Table 2 charges the penalty in M[E, *] and in no other `*` entry. We charge it in all.
- Condition 2 also covers the children that a collapsed pair uses through further collapsed arcs.
  Otherwise one of them could be linked twice.
- The best pairing of two subtrees may use a child that a pairing higher up needs, so on rare trees
  the greedy search ends with the higher score. The exhaustive search then returns that result.
- The paper links the top pair of a run of collapsed arcs, whatever its words. We link a lower pair
  that does have a lexical score, where dominance allows it.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Final, NamedTuple

from treegraft.align.dominance_events import EntryFilled, MatrixOpened, PairRecovered, PairScored
from treegraft.align.dominance_pairings import Entry, exhaustive, greedy, total
from treegraft.align.dominance_settings import DominanceSettings, Search
from treegraft.events import Event, Watch
from treegraft.trees import Links, Node, Pair, Tree

MAX_CELLS: Final = 250_000
"""A pair with a larger score matrix just keeps the lexical matches that preserve dominance."""

type NodeScores = Mapping[tuple[int, int], float]
"""Lex_node by the indexes of two nodes, where it is not zero."""


class Cell(NamedTuple):
    """An entry of S and of the Children-Pairing matrix. It names no node: parses can share it."""

    score: float
    pairing: Sequence[Entry]
    rows: int
    columns: int
    """The children that the pairing uses, as bits."""


class SharedCells(NamedTuple):
    """The cells of all parses of a sentence pair, with a number for each distinct subtree."""

    cells: dict[tuple[str, int, int], Cell]
    source: Sequence[int]
    target: Sequence[int]


class TreeAlignment(NamedTuple):
    """The links of a pair, with their score S."""

    score: float
    links: Links


class LexNode:
    """The quality of a translation, from the user's dictionary and the statistical links."""

    def __init__(self, dictionary: Iterable[tuple[str, str]], settings: DominanceSettings):
        self._settings = settings
        self._translations: dict[str, set[str]] = {}
        for source, target in dictionary:
            self._translations.setdefault(source.casefold(), set()).add(target.casefold())

    def scores(self, pair: Pair, lexical_links: Links) -> NodeScores:
        places: dict[str, list[int]] = {}
        for node in pair.target.nodes:
            places.setdefault(node.lexeme.casefold(), []).append(node.index)
        scores = dict.fromkeys(lexical_links.items(), self._settings.link_score)
        for node in pair.source.nodes:
            listed = self._translations.get(node.lexeme.casefold(), set())
            for place in sorted(at for word in listed for at in places.get(word, ())):
                link = node.index, place
                scores[link] = scores.get(link, 0) + self._settings.dictionary_score
        return {link: score for link, score in scores.items() if score}


def align_pair(
    pair: Pair,
    lex_node: NodeScores,
    settings: DominanceSettings,
    *,
    lca: bool = False,
    watch: Watch = None,
    sharing: SharedCells | None = None,
) -> TreeAlignment:
    if len(pair.source) * len(pair.target) > MAX_CELLS:
        links = _preserving(pair, sorted(lex_node, key=lambda link: -lex_node[link]))
        if watch:
            for link in links.items():
                watch(PairRecovered(*link, linked=True))
        return TreeAlignment(sum(lex_node[link] for link in links.items()), links)
    tried = [settings]
    if not lca and settings.search != Search.GREEDY:
        tried.append(replace(settings, search=Search.GREEDY))
    best = max(
        (_ScoreMatrix(pair, lex_node, each, lca, None, sharing) for each in tried),
        key=lambda matrix: matrix.cells[pair.source.root, pair.target.root].score,
    )
    if watch:
        best = _ScoreMatrix(pair, lex_node, best.settings, lca, watch, None)
    return best.recover()


class _ScoreMatrix:
    def __init__(
        self,
        pair: Pair,
        lex_node: NodeScores,
        settings: DominanceSettings,
        lca: bool,
        watch: Watch,
        sharing: SharedCells | None,
    ):
        self.pair = pair
        self.lex_node = lex_node
        self.settings = settings
        self.lca = lca
        self.watch = watch
        self.cells: dict[tuple[Node, Node], Cell] = {}
        targets = _children_first(pair.target)
        for v in _children_first(pair.source):
            for w in targets:
                if sharing is None:
                    self.cells[v, w] = self._score(v, w)
                    continue
                key = settings.search, sharing.source[v.index], sharing.target[w.index]
                if key not in sharing.cells:
                    sharing.cells[key] = self._score(v, w)
                self.cells[v, w] = sharing.cells[key]

    def _child_matrix(self, v: Node, w: Node) -> list[Entry]:
        """M, but for M**."""
        cells, settings = self.cells, self.settings
        matrix = []
        for i, ours in enumerate(v.children):
            for j, theirs in enumerate(w.children):
                score = cells[ours, theirs].score + settings.lex_arc(ours.relation, theirs.relation)
                matrix.append(Entry(i, j, score, 1 << i, 1 << j))
        for i, ours in enumerate(v.children):
            cell = cells[ours, w]
            score = cell.score - settings.pen(ours.relation)
            matrix.append(Entry(i, None, score, 1 << i, cell.columns))
        for j, theirs in enumerate(w.children):
            cell = cells[v, theirs]
            score = cell.score - settings.pen(theirs.relation)
            matrix.append(Entry(None, j, score, cell.rows, 1 << j))
        return matrix

    def _score(self, v: Node, w: Node) -> Cell:
        """SCORE_dom. To preserve LCAs, a `*` entry must stand alone, in place of the pair."""
        matrix = self._child_matrix(v, w)
        lex_node = self.lex_node.get((v.index, w.index), 0)
        usable = len(v.children) * len(w.children) if self.lca else len(matrix)
        if self.settings.search == Search.GREEDY:
            pairing, complete = greedy(matrix[:usable]), True
        else:
            pairing, complete = exhaustive(matrix[:usable])
        score = lex_node + total(pairing)
        for collapsed in matrix[usable:]:
            if collapsed.score > score:
                score, lex_node, pairing = collapsed.score, 0, [collapsed]
        if self.watch:
            self._report_matrix(v, w, matrix, self.watch)
            taken = tuple(_children(v, w, entry) for entry in pairing)
            self.watch(PairScored(v.index, w.index, score, lex_node, taken, not complete))
        rows = columns = 0
        for entry in pairing:
            rows |= entry.rows
            columns |= entry.columns
        return Cell(score, pairing, rows, columns)

    def _report_matrix(
        self, v: Node, w: Node, matrix: list[Entry], watch: Callable[[Event], None]
    ) -> None:
        watch(MatrixOpened(v.index, w.index, _among(v, -1), _among(w, -1)))
        for entry in matrix:
            ours, theirs = _nodes(v, w, entry)
            place = v.index, w.index, *_children(v, w, entry), entry.score
            if ours is v:
                penalty, rows = self.settings.pen(theirs.relation), _among(v, entry.rows)
                watch(EntryFilled(*place, penalty=penalty, blocks_rows=rows))
            elif theirs is w:
                penalty, columns = self.settings.pen(ours.relation), _among(w, entry.columns)
                watch(EntryFilled(*place, penalty=penalty, blocks_columns=columns))
            else:
                watch(EntryFilled(*place, self.settings.lex_arc(ours.relation, theirs.relation)))
        watch(EntryFilled(v.index, w.index, None, None, None))

    def recover(self) -> TreeAlignment:
        """Section 4. The LCA-preserving variant starts from the best match overall."""
        start = self.pair.source.root, self.pair.target.root
        if self.lca:
            start = max(reversed(self.cells), key=lambda nodes: self.cells[nodes].score)
        visits = [(*start, True)]
        for v, w, _ in visits:
            for entry in self.cells[v, w].pairing:
                visits.append((*_nodes(v, w, entry), not _is_collapsed(entry)))
        if self.lca:
            links = {
                v.index: w.index
                for v, w, _ in visits
                if not any(map(_is_collapsed, self.cells[v, w].pairing))
            }
        else:
            tops = [(v.index, w.index) for v, w, is_top in visits if is_top]
            lower = [(v.index, w.index) for v, w, is_top in visits if not is_top]
            lower.sort(key=lambda link: -self.lex_node.get(link, 0))
            scored = [link for link in tops + lower if link in self.lex_node]
            links = _preserving(self.pair, scored + tops)
        if self.watch:
            for v, w, _ in visits:
                self.watch(PairRecovered(v.index, w.index, links.get(v.index) == w.index))
        return TreeAlignment(self.cells[start].score, dict(sorted(links.items())))


def spans(tree: Tree) -> list[range]:
    """For each node, the places of its subtree in a walk of the tree. Its own is the first."""
    found = [range(0)] * len(tree)
    for place, node in reversed(list(enumerate(tree.root.walk()))):
        end = found[node.children[-1].index].stop if node.children else place + 1
        found[node.index] = range(place, end)
    return found


def _preserving(pair: Pair, ranked: Iterable[tuple[int, int]]) -> Links:
    """Keep each link, best first, that preserves dominance both ways with those kept before."""
    source, target = spans(pair.source), spans(pair.target)
    links: Links = {}
    taken = set()
    for i, j in ranked:
        if i in links or j in taken:
            continue
        if all(
            (source[i].start in source[k]) == (target[j].start in target[m])
            and (source[k].start in source[i]) == (target[m].start in target[j])
            for k, m in links.items()
        ):
            links[i] = j
            taken.add(j)
    return dict(sorted(links.items()))


def _children_first(tree: Tree) -> list[Node]:
    return list(tree.root.walk())[::-1]


def _is_collapsed(entry: Entry) -> bool:
    return entry.row is None or entry.column is None


def _nodes(v: Node, w: Node, entry: Entry) -> tuple[Node, Node]:
    """The pair that an entry of M(v, w) stands for."""
    return (
        v if entry.row is None else v.children[entry.row],
        w if entry.column is None else w.children[entry.column],
    )


def _children(v: Node, w: Node, entry: Entry) -> tuple[int | None, int | None]:
    ours, theirs = _nodes(v, w, entry)
    return None if ours is v else ours.index, None if theirs is w else theirs.index


def _among(node: Node, bits: int) -> tuple[int, ...]:
    return tuple(child.index for at, child in enumerate(node.children) if bits >> at & 1)
