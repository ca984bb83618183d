"""Which nodes each place of a pattern can take, found without trying every way to lay it.

Siblings must take different children, which is a bipartite matching. So nine variables under a word
with eight children are ruled out at once, where the matcher's search would try 8! orders.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from functools import cache

from treegraft.trees import Node


def possible_nodes(
    root: Node,
    governors: Sequence[int],
    fits: Callable[[int, Node], bool],
    must_be_named: Callable[[int, Node], Collection[Node]],
    ordered: bool,
) -> list[set[Node]]:
    """For each place, all the nodes that a match may put there. With no match, none anywhere.

    `governors` has each place's, and -1 for the first. `fits` tests a node by itself, and
    `must_be_named` gives those of its children that the pattern cannot leave over.
    """
    below: list[list[int]] = [[] for _ in governors]
    for place, governor in enumerate(governors[1:], 1):
        below[governor].append(place)

    @cache
    def options(place: int, node: Node) -> dict[int, list[Node]] | None:
        """The children that each place below can take; None if the node cannot take this one."""
        places, children = below[place], node.children
        if len(places) > len(children) or not fits(place, node):
            return None
        needed = must_be_named(place, node)
        if len(needed) > len(places):
            return None
        spare = len(children) - len(places)
        found = {
            each: [
                child
                for child in (children[at : at + spare + 1] if ordered else children)
                if options(each, child) is not None
            ]
            for at, each in enumerate(places)
        }
        takers = {child: [each for each in places if child in found[each]] for child in needed}
        # Where both sets can be matched, one matching covers both (Mendelsohn and Dulmage).
        return found if _can_all_be_matched(found) and _can_all_be_matched(takers) else None

    possible: list[set[Node]] = [set() for _ in governors]
    if options(0, root) is not None:
        possible[0].add(root)
    for place, nodes in enumerate(possible):
        for node in nodes:
            for each, children in (options(place, node) or {}).items():
                possible[each].update(children)
    return possible


def _can_all_be_matched[One: Hashable, Other: Hashable](
    choices: Mapping[One, Iterable[Other]],
) -> bool:
    """Whether each can have a choice of its own, by augmenting paths."""
    holders: dict[Other, One] = {}

    def give(one: One, seen: set[Other]) -> bool:
        for other in sorted(choices[one], key=holders.__contains__):
            if other not in seen:
                seen.add(other)
                if other not in holders or give(holders[other], seen):
                    holders[other] = one
                    return True
        return False

    return all(give(one, set()) for one in choices)
