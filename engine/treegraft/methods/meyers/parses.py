"""Several parses of one sentence (Meyers et al. 1998, footnote 4).

Every parse of the source is aligned with every parse of the target, and the best pair is kept.
The parses share structure: two subtrees are scored against each other once, however many parses
hold them. Of pairs that tie the first is kept, and only the pieces that all of them share become
rules.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import isclose

from treegraft.align.aligners import Aligner, align
from treegraft.align.dominance import Cell, LexNode, SharedCells, align_pair
from treegraft.align.dominance_settings import DominanceSettings
from treegraft.errors import InputError
from treegraft.formats.errors import SentenceError
from treegraft.methods.meyers.chopping import chop
from treegraft.trees import Links, Node, Pair, Tree

type _Name = tuple[str, int]
"""A word as all parses know it: its form, and how often the sentence has had that form before."""


class Parses:
    """One side of a corpus, sentence by sentence.

    Consecutive trees are parses of one sentence if they have the same `sent_id`, unless their
    words show that the id was merely used twice.
    """

    def __init__(self, side: Iterable[Tree | InputError]):
        self.firsts: list[Tree | InputError] = []
        """The first sound parse of each sentence, else its first error: what `pair_trees` takes."""
        self.skipped: list[InputError] = []
        """The errors of other bad parses."""
        self._parses: dict[Tree, list[Tree]] = {}
        for tree in side:
            if not (self.firsts and _same_sentence(self.firsts[-1], tree)):
                self.firsts.append(tree)
            elif isinstance(tree, InputError):
                self.skipped.append(tree)
            elif isinstance(first := self.firsts[-1], InputError):
                self.skipped.append(first)
                self.firsts[-1] = tree
            else:
                self._parses.setdefault(first, [first]).append(tree)

    def parses(self, first: Tree) -> list[Tree]:
        return self._parses.get(first, [first])


@dataclass(frozen=True, slots=True)
class ChosenParses:
    """The result of `choose_parses`."""

    pairs: list[Pair]
    """The same pairs in the same order, each with its best parses."""
    disputed: dict[str, frozenset[int]]
    """By pair id, the source nodes of the pieces that tied parses do not share."""


def choose_parses(
    pairs: Sequence[Pair],
    source: Parses,
    target: Parses,
    dictionary: Iterable[tuple[str, str]],
    settings: DominanceSettings,
    *,
    lca: bool = False,
    lexical_links: Sequence[Links] | None = None,
) -> ChosenParses:
    """`pairs` are of first parses. Their `lexical_links` are made here if there is any choice."""
    chosen = ChosenParses(list(pairs), {})
    ambiguous = [
        number
        for number, pair in enumerate(pairs)
        if len(source.parses(pair.source)) * len(target.parses(pair.target)) > 1
    ]
    if not ambiguous:
        return chosen
    dictionary = list(dictionary)
    if lexical_links is None:
        lexical_links = align(pairs, Aligner.LEXICAL, dictionary)
    lex_node = LexNode(dictionary, settings)
    for number in ambiguous:
        first = pairs[number]
        parses = source.parses(first.source), target.parses(first.target)
        tied = _best(first, *parses, lexical_links[number], lex_node, settings, lca)
        chosen.pairs[number] = tied[0][0]
        pieces, *rivals = (_pieces(pair, links) for pair, links in tied)
        unshared = pieces.keys() - set(pieces).intersection(*rivals)
        if unshared:
            chosen.disputed[first.id] = frozenset(i for piece in unshared for i in pieces[piece])
    return chosen


def _best(
    first: Pair,
    sources: list[Tree],
    targets: list[Tree],
    lexical_links: Links,
    lex_node: LexNode,
    settings: DominanceSettings,
    lca: bool,
) -> list[tuple[Pair, Links]]:
    """The pairs of parses with the highest score, in the order of the files."""
    names = {tree: _names(tree) for tree in (*sources, *targets)}
    places = {tree: {name: at for at, name in enumerate(names[tree])} for tree in names}
    numbers: dict[Hashable, int] = {}
    subtrees = {tree: _subtrees(tree, names[tree], numbers) for tree in names}
    linked = [(names[first.source][i], names[first.target][j]) for i, j in lexical_links.items()]
    cells: dict[tuple[str, int, int], Cell] = {}
    found = []
    for ours, theirs in product(sources, targets):
        pair = replace(first, source=ours, target=theirs)
        here, there = places[ours], places[theirs]
        links = {here[a]: there[b] for a, b in linked if a in here and b in there}
        sharing = SharedCells(cells, subtrees[ours], subtrees[theirs])
        scores = lex_node.scores(pair, links)
        found.append((pair, align_pair(pair, scores, settings, lca=lca, sharing=sharing)))
    highest = max(alignment.score for _, alignment in found)
    return [(pair, links) for pair, (score, links) in found if isclose(score, highest)]


def _subtrees(tree: Tree, names: list[_Name], numbers: dict[Hashable, int]) -> list[int]:
    """A number for each node, the same for the same subtree of any parse."""
    found = [0] * len(tree)
    for node in reversed(list(tree.root.walk())):
        arcs = tuple((child.relation, found[child.index]) for child in node.children)
        found[node.index] = numbers.setdefault((names[node.index], node.lexeme, arcs), len(numbers))
    return found


def _pieces(pair: Pair, links: Links) -> dict[Hashable, list[int]]:
    """The source words of each piece, under a description that holds across parses."""
    ours, theirs = _names(pair.source), _names(pair.target)

    def described(nodes: list[Node], names: list[_Name], open_arcs: set[int]) -> Hashable:
        arcs = frozenset(
            (names[node.governor.index], node.relation, names[node.index])
            for node in nodes[1:]
            if node.governor
        )
        return arcs, frozenset(
            (names[node.index], node.lexeme) for node in nodes if node.index not in open_arcs
        )

    return {
        (
            described(piece.source, ours, set(piece.open_arcs)),
            described(piece.target, theirs, set(piece.open_arcs.values())),
            frozenset((ours[i], theirs[j]) for i, j in (piece.links | piece.open_arcs).items()),
        ): piece.words
        for piece in chop(pair, links)
    }


def _names(tree: Tree) -> list[_Name]:
    seen: Counter[str] = Counter()
    names = []
    for node in tree.nodes:
        names.append((node.form, seen[node.form]))
        seen[node.form] += 1
    return names


def _same_sentence(one: Tree | InputError, other: Tree | InputError) -> bool:
    if not (isinstance(one, Tree | SentenceError) and isinstance(other, Tree | SentenceError)):
        return False
    if one.sent_id is None or one.sent_id != other.sent_id:
        return False
    if not (isinstance(one, Tree) and isinstance(other, Tree)):
        return True
    ours, theirs = _spellings(one), _spellings(other)
    return not (ours and theirs) or bool(ours & theirs)


def _spellings(tree: Tree) -> set[str]:
    """Without spaces, for parses may divide the words differently."""
    texts = tree.text, tree.sentence and tree.sentence.spelled()
    return {"".join(text.split()) for text in texts if text}
