"""An aligned parallel treebank, indexed so that a pattern is tried only where it may match."""

from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import accumulate, pairwise

from treegraft.transfer.matcher import Key, Match, Matcher, ancestor, features_of
from treegraft.transfer.translation_class import Made, with_translation_classes
from treegraft.trees import Links, Node, Pair, Tree
from treegraft_grammar.model import TRANSLATION_CLASS


class Treebank:
    """One side of a corpus. Its nodes are also numbered straight through, tree after tree."""

    def __init__(self, trees: Sequence[Tree]):
        self.trees = trees
        self.nodes: list[Node] = [node for tree in trees for node in tree.nodes]
        self.offsets = [0, *accumulate(len(tree) for tree in trees)]
        self.tree_of = [number for number, tree in enumerate(trees) for _ in tree.nodes]

    def __reduce__(self) -> tuple[object, ...]:
        # The indexes are quicker to build again than to send to a worker.
        return type(self), (self.trees,)

    @cached_property
    def postings(self) -> dict[Key, Sequence[int]]:
        """The nodes that have each attribute value, lexeme or relation (whose name is None)."""
        return _postings(map(features_of, self.nodes))

    def roots(self, matcher: Matcher, ignored: str = "") -> Sequence[int]:
        """The nodes at which the pattern's root may match, in order, whatever one attribute is."""
        holders = [
            (self.postings.get((name, value), []), depth)
            for depth, name, value in matcher.features()
            if name != ignored
        ]
        if not holders:
            return range(len(self.nodes))
        numbers, depth = min(holders, key=lambda held: len(held[0]))
        if depth == 0:
            return numbers
        above = ((number, ancestor(self.nodes[number], depth)) for number in numbers)
        return sorted({self.offsets[self.tree_of[n]] + root.index for n, root in above if root})

    def find(self, matcher: Matcher, trees: range | None = None) -> Iterator[tuple[int, Match]]:
        """Each match, with the number of its tree; in all trees, or in a run of them."""
        roots = self.roots(matcher)
        if trees is not None:
            start, stop = (bisect_left(roots, self.offsets[n]) for n in (trees.start, trees.stop))
            roots = roots[start:stop]
        return self.find_at(matcher, roots)

    def find_at(self, matcher: Matcher, roots: Iterable[int]) -> Iterator[tuple[int, Match]]:
        for number in roots:
            for match in matcher.at(self.nodes[number]):
                yield self.tree_of[number], match

    def words(self, matcher: Matcher) -> list[int]:
        """The nodes that a pattern of one word fits. It must have no variable."""
        nodes = self.nodes
        return [number for number in self.roots(matcher) if matcher.fits(nodes[number])]

    def trees_open_to(self, matcher: Matcher) -> list[int]:
        """Those in which the pattern may match, whatever classes their words are translated by."""
        return sorted({self.tree_of[root] for root in self.roots(matcher, TRANSLATION_CLASS)})

    def trees_with(self, matcher: Matcher) -> list[int]:
        found = [-1]
        for number in self.roots(matcher):
            tree = self.tree_of[number]
            if tree != found[-1] and matcher.at(self.nodes[number], first_only=True):
                found.append(tree)
        return found[1:]


def _postings(keys: Iterable[Iterable[Key]]) -> dict[Key, Sequence[int]]:
    """From the keys of each node."""
    found: dict[Key, array[int]] = defaultdict(partial(array, "i"))
    for number, of_node in enumerate(keys):
        for key in of_node:
            found[key].append(number)
    return dict(found)


class AlignedCorpus:
    """Sentence pairs with the links between their nodes, and an index of each side."""

    def __init__(self, pairs: Sequence[Pair], links: Sequence[Links]):
        self.pairs = pairs
        self.links = links
        self.source = Treebank([pair.source for pair in pairs])

    @cached_property
    def target(self) -> Treebank:
        return Treebank([pair.target for pair in self.pairs])

    def __reduce__(self) -> tuple[object, ...]:
        return AlignedCorpus, (self.pairs, self.links)

    def __len__(self) -> int:
        return len(self.pairs)

    def with_translation_classes(self, classes: Sequence[str | None]) -> AlignedCorpus:
        """The same corpus for rules that test `Tr.class`. There is one for each source node."""
        made: Made = {}
        pairs = [
            Pair(pair.id, with_translation_classes(pair.source, classes[a:b], made), pair.target)
            for pair, (a, b) in zip(self.pairs, pairwise(self.source.offsets), strict=True)
        ]
        described = AlignedCorpus(pairs, self.links)
        described.source.postings = self.source.postings | _postings(
            ((TRANSLATION_CLASS, each),) if each else () for each in classes
        )
        described.target, described.counterparts = self.target, self.counterparts
        return described

    def linked_nodes(self) -> dict[Node, Node]:
        """For each source node that has a link, its target node."""
        targets, linked = self.target.nodes, zip(self.source.nodes, self.counterparts, strict=True)
        return {node: targets[at] for node, at in linked if at >= 0}

    @cached_property
    def counterparts(self) -> list[int]:
        """For each source node of the corpus, the number of its target node, or -1."""
        found = [-1] * len(self.source.nodes)
        for number, links in enumerate(self.links):
            ours, theirs = self.source.offsets[number], self.target.offsets[number]
            for source, target in links.items():
                found[ours + source] = theirs + target
        return found
