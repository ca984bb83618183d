"""Repairs that put a word in another place: by an order, another relation or another governor."""

from collections.abc import Iterator
from itertools import pairwise, zip_longest
from typing import Final

from treegraft.advice.analyses import Analyser, Analysis
from treegraft.advice.differences import RealisedWord, WordComparison
from treegraft.advice.repairs import Repair
from treegraft.advice.restating import PhrasePart, Restatement
from treegraft.trees import Node, ancestors

type Order = list[tuple[PhrasePart, PhrasePart, bool]]

_MOST_HOSTS: Final = 5
_NEXT: Final = 0.3


def hosts_near(comparison: WordComparison, place: float, besides: Node | None = None) -> list[Node]:
    """The words from which a word at this place could hang without crossing another's phrase."""
    before, after = comparison.neighbours(place)
    paths = [[word.node, *ancestors(word.node)] if word else [] for word in (after, before)]
    shared = [node for node in paths[0] if node in paths[1]]
    found = [node for level in zip_longest(*paths) for node in level if node]
    apart = set(besides.walk()) if besides else set()
    usable = [node for node in found if node not in shared[1:] and node not in apart]
    return list(dict.fromkeys(usable))[:_MOST_HOSTS]


def _part_of(word: RealisedWord, head: Node) -> PhrasePart | None:
    """What holds the word among the head and its dependents."""
    if word.node is head:
        return PhrasePart(head, word.folded)
    path = [word.node, *ancestors(word.node)]
    return PhrasePart(path[path.index(head) - 1]) if head in path else None


def _wanted_places(comparison: WordComparison, head: Node) -> dict[PhrasePart, int]:
    """Where each part of the phrase is wanted, in the output's order. A child goes by its head."""
    found: dict[PhrasePart, int] = {}
    for word in comparison.words:
        part = _part_of(word, head)
        is_wanted = word.position in comparison.places
        if part and is_wanted and (part not in found or PhrasePart(word.node, word.folded) == part):
            found[part] = comparison.places[word.position]
    return found


def placings(comparison: WordComparison, part: PhrasePart, head: Node, place: float) -> list[Order]:
    """Orders that may bring a part of the phrase to this place, the least demanding first."""
    others = _wanted_places(comparison, head)
    others.pop(part, None)
    earlier = max((p for p in others if others[p] < place), key=others.__getitem__, default=None)
    later = min((p for p in others if others[p] > place), key=others.__getitem__, default=None)
    found: list[Order] = []
    for directly in False, True:
        found += [[(earlier, part, directly)]] if earlier else []
        found += [[(part, later, directly)]] if later else []
    if earlier and later:
        found.append([(earlier, part, False), (part, later, False)])
    return found


def order_repairs(comparison: WordComparison, analyser: Analyser) -> Iterator[Repair | None]:
    moved = [comparison.words[at] for at in comparison.moved]
    heads = {node for word in moved for node in (word.node, *ancestors(word.node))}
    for head in sorted(heads, key=lambda node: node.index):
        yield from _reorderings(comparison, analyser, head)
    # Where a word and a phrase change places, either may be the one that hangs wrongly.
    nodes = [word.node for word in moved]
    for word in moved:
        low, high = sorted((word.position, comparison.places[word.position]))
        passed = [each.node for each in comparison.words[low : high + 1]]
        nodes += [node for node in passed if node.governor not in passed or node.governor in nodes]
    for nth, node in enumerate(dict.fromkeys(nodes)):
        if node.governor:
            yield from _moves(comparison, node, _NEXT * min(nth, 3))


def _reorderings(
    comparison: WordComparison, analyser: Analyser, head: Node
) -> Iterator[Repair | None]:
    target, places = comparison.translation.transfer.target, _wanted_places(comparison, head)
    parts, wanted = list(places), sorted(places, key=places.__getitem__)
    if parts == wanted:
        return
    for part in parts:
        rest = [other for other in parts if other != part]
        crossed = [
            other
            for other in rest
            if (parts.index(other) < parts.index(part)) != (places[other] < places[part])
        ]
        if not crossed:
            continue
        is_enough = rest == [other for other in wanted if other != part]
        cost = (1.0 if is_enough else 1.6) + _NEXT * (part == PhrasePart(head))
        for nth, order in enumerate(placings(comparison, part, head, places[part])):
            if any(other in crossed for claim in order for other in claim[:2]) or order[0][2]:
                price = cost + 0.1 * nth
                yield Restatement(target, order=order).repair(part.node, price)
        if PhrasePart(head) in crossed and not part.folded:
            found = Analysis(part.node.lexeme, part.node.word_class)
            others = [
                each
                for each in analyser.relations(found)
                if each not in (part.node.relation, "dep")
            ]
            for nth, relation in enumerate(others[:2]):
                change = Restatement(target, arcs={part.node: (head, relation)})
                yield change.repair(part.node, cost + _NEXT * (nth + 1))
    chain = [(first, second, False) for first, second in pairwise(wanted)]
    yield Restatement(target, order=chain).repair(head, 1.5 + 0.4 * len(chain))


def _moves(comparison: WordComparison, node: Node, cost: float) -> Iterator[Repair | None]:
    target, phrase = comparison.translation.transfer.target, set(node.walk())
    own = [word.position for word in comparison.words if word.node in phrase]
    places = [comparison.places[at] for at in own if at in comparison.places]
    if not places:
        return
    edges = (hosts_near(comparison, at, node) for at in (min(places) - 0.5, max(places) + 0.5))
    hosts = dict.fromkeys(host for level in zip_longest(*edges) for host in level if host)
    for nth, host in enumerate(host for host in hosts if host is not node.governor):
        arcs = {node: (host, node.relation)}
        price = cost + 1.5 + _NEXT * nth
        yield Restatement(target, arcs=arcs).repair(node, price)
        for order in placings(comparison, PhrasePart(node), host, places[0]):
            yield Restatement(target, arcs=arcs, order=order).repair(node, price + 1)
