"""Fragmentation (Groves, Hearne and Way 2004, section 3.1): the root and frontier operators.

A fragment of link depth 1 has its root at a linked pair of nodes and its frontier at the next
linked pairs below. Every deeper one is such a fragment with some of its frontier filled by others,
so it is counted as a tuple of numbers, and spelled out only if it becomes a rule.

Where we depart from the paper, all for the sake of size:

- One root gives at most `max_fragments` at each link depth, the smallest first.
- A fragment of link depth 2 or more must be seen `min_frequency` times. So must its parts.
- Neither side has more than `max_size` nodes, or `max_deep_size` from link depth 2.
- Fragments that differ only in their target's relations are one, with the commonest relations.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import count, islice
from operator import itemgetter
from typing import Final

from treegraft.events import Progress
from treegraft.methods.phrasal.cutting import Cutting
from treegraft.methods.phrasal.pieces import Cut, Describer, Subtree, renumbered
from treegraft.trees import Links, Node, Pair, nested_links

_OPEN: Final = -1


@dataclass(slots=True, eq=False)
class LinkedNodes:
    """A linked pair of nodes."""

    pair: int
    node: int
    """The source node."""
    frontier: list[LinkedNodes | None] = field(default_factory=list)
    """None where the piece below is too large."""
    fragments: list[int] = field(default_factory=list)
    """Those that are rooted here, the one of link depth 1 first."""


@dataclass(frozen=True, slots=True)
class Fragment:
    """A pair of linked subtrees, known by its number in the fragment base."""

    number: int
    link_depth: int
    size: int
    """The nodes of its larger side."""
    roots: list[LinkedNodes]
    """Where it was seen."""


class FragmentBase:
    """All the fragments of a corpus, within the limits of the settings."""

    def __init__(self, cutting: Cutting, ordered: bool = True):
        self._settings, self._ordered = cutting.describer.settings, ordered
        self._numbers: dict[Cut | tuple[int, ...], int] = {}
        self._parts: dict[int, tuple[int, ...]] = {}
        self._variants: dict[int, Counter[Cut]] = {}
        self._sizes: list[tuple[int, int]] = []
        self._depths: list[int] = []
        self._frequency = Counter[int]()
        self._roots: list[LinkedNodes] = []
        self._too_rare = 0
        numbers: dict[Cut, int] = {}
        cut_pair = partial(_cut_at_every_link, ordered=ordered)
        for pair, found in cutting.by_pair(cut_pair, "cutting fragments"):
            roots = {}
            for (node, _), (cut, size) in found:
                if cut not in numbers:
                    numbers[cut] = self._number((cut[0], cut[1].without_relations()), 1, size)
                    self._variants.setdefault(numbers[cut], Counter())
                number = numbers[cut]
                self._variants[number][cut] += 1
                self._frequency[number] += 1
                roots[node] = LinkedNodes(pair, node, [], [number])
            for (node, frontier), _ in found:
                roots[node].frontier = [roots.get(link - 1) for link in frontier]
            self._roots += roots.values()
        for depth in range(2, self._settings.link_depth + 1):
            self._deepen(depth)
            if cutting.watch:
                cutting.watch(Progress("deepening fragments", depth, self._settings.link_depth))

    def fragments(self) -> list[Fragment]:
        seen: dict[int, list[LinkedNodes]] = {}
        for root in self._roots:
            for number in root.fragments:
                seen.setdefault(number, []).append(root)
        return [Fragment(n, self._depths[n], max(self._sizes[n]), at) for n, at in seen.items()]

    def within_limit(self) -> tuple[list[Fragment], int]:
        """The fragments that may be rules, and how many others there were.

        Every pair of words is kept. Then link depth 1, on which coverage rests; then the commonest.
        """
        ranked = self.fragments()
        ranked.sort(key=lambda f: (f.size > 1, f.link_depth > 1, -len(f.roots), f.size))
        kept = ranked[: self._settings.max_rules + sum(fragment.size == 1 for fragment in ranked)]
        return kept, self._too_rare + len(ranked) - len(kept)

    def _number(self, key: Cut | tuple[int, ...], depth: int, size: tuple[int, int]) -> int:
        number = self._numbers.setdefault(key, len(self._sizes))
        if number == len(self._sizes):
            self._sizes.append(size)
            self._depths.append(depth)
        return number

    def _deepen(self, depth: int) -> None:
        least, known = self._settings.min_frequency, {}
        grown = []
        for root in self._roots:
            if root.frontier and self._frequency[root.fragments[0]] >= least:
                fillers = tuple([tuple(r.fragments) if r else () for r in root.frontier])
                if (key := (root.fragments[0], fillers)) not in known:
                    known[key] = list(self._filled(*key, depth))
                grown.append((root, known[key]))
        seen = Counter(parts for _, found in grown for parts, _, _ in found)
        self._too_rare += sum(times < least for times in seen.values())
        for root, found in grown:
            for parts, ours, theirs in found:
                if seen[parts] >= least:
                    number = self._number(parts, depth, (ours, theirs))
                    self._parts[number], self._frequency[number] = parts, seen[parts]
                    root.fragments.append(number)

    def _filled(
        self, top: int, fillers: tuple[tuple[int, ...], ...], depth: int
    ) -> Iterator[tuple[tuple[int, ...], int, int]]:
        """The frontier operator: each way to keep or cut what hangs below, to just this depth."""
        settings, sizes = self._settings, self._sizes
        cap, room = settings.max_fragments, min(settings.max_size, settings.max_deep_size)
        # Kept apart, so that the shallow ones cannot crowd out those that are wanted.
        shallow: list[tuple[tuple[int, ...], int, int]] = [((top,), *sizes[top])]
        deep: list[tuple[tuple[int, ...], int, int]] = []
        for fragments in fillers:
            usable = [f for f in fragments if self._frequency[f] >= settings.min_frequency]
            usable.sort(key=sizes.__getitem__)
            low = [(_OPEN, 0, 0)]
            high: list[tuple[int, int, int]] = []
            for f in usable:
                side = high if self._depths[f] == depth - 1 else low
                side.append((f, sizes[f][0] - 1, sizes[f][1] - 1))
            deep = _smallest([(deep, low), (deep, high), (shallow, high)], cap, room)
            shallow = _smallest([(shallow, low)], cap, room)
        return iter(deep)

    def cut(self, fragment: Fragment) -> Cut:
        return renumbered(*self._spelled(fragment.number, count(1)), self._ordered)[0]

    def _spelled(self, number: int, fresh: Iterator[int]) -> Cut:
        top, *fillers = self._parts.get(number, (number,))
        source, target = self._variants[top].most_common(1)[0][0]
        if not fillers:
            fillers = [_OPEN] * sum(piece.is_open for piece in source.walk())
        links = list(islice(fresh, len(fillers)))
        below = [None if each == _OPEN else self._spelled(each, fresh) for each in fillers]

        def filled(piece: Subtree, side: int) -> Subtree:
            if not piece.is_open:
                return piece._replace(children=tuple([filled(c, side) for c in piece.children]))
            filler = below[piece.link - 1]
            shown = filler[side] if filler else piece
            return shown._replace(relation=piece.relation, link=links[piece.link - 1])

        return filled(source, 0), filled(target, 1)


def _cut_at_every_link(
    pair: Pair, links: Links, describer: Describer, ordered: bool
) -> Iterator[tuple[tuple[int, list[int]], tuple[Cut, tuple[int, int]]]]:
    """Each source node with the links of its frontier, and its fragment with the two sizes."""
    links, room = nested_links(pair, links), describer.settings.max_size
    ours, theirs = {s: s + 1 for s in links}, {t: s + 1 for s, t in links.items()}
    for s, t in links.items():
        source = down_to_links(pair.source.nodes[s], ours, describer.source, room)
        target = down_to_links(pair.target.nodes[t], theirs, describer.target, room)
        if source and target:
            cut, frontier = renumbered(source[0], target[0], ordered)
            yield (s, frontier), (cut, (source[1], target[1]))


def down_to_links(
    top: Node, linked: dict[int, int], describe: Callable[..., Subtree], room: int
) -> tuple[Subtree, int] | None:
    """The piece between a node and the next links below it, and its size. None if too large."""
    nodes = [top]
    for node in nodes:
        if node is top or node.index not in linked:
            nodes += node.children
        if len(nodes) > room:
            return None
    pieces: dict[Node, Subtree] = {}
    for node in reversed(nodes):
        if node is not top and node.index in linked:
            pieces[node] = Subtree(*describe(node, False)[:5], linked[node.index])
        else:
            pieces[node] = describe(node, True, tuple([pieces[c] for c in node.children]))
    return pieces[top], len(nodes)


def _smallest(
    products: list[tuple[list[tuple[tuple[int, ...], int, int]], list[tuple[int, int, int]]]],
    cap: int,
    room: int,
) -> list[tuple[tuple[int, ...], int, int]]:
    """Both lists of a product are sorted by size, so its far corner cannot be among the least."""
    found = [
        ((*parts, filler), ours + more, theirs + others)
        for begun, fillers in products
        for rank, (parts, ours, theirs) in enumerate(begun, 1)
        for filler, more, others in fillers[: cap // rank]
        if ours + more <= room and theirs + others <= room
    ]
    return sorted(found, key=itemgetter(1))[:cap]
