"""Whether one word of a treebank's sentence stands before another."""

from treegraft.trees import Node

type Named = tuple[Node, str | None]
"""A node, or with an attribute the words that are folded into it."""
type _Position = tuple[int, int]


def stands_before(first: Named, second: Named, directly: bool = False) -> bool | None:
    """None if a folded word is missing, or the tree does not say where it stands.

    Of several folded words, the first counts; `directly` before, any of them will do. Two are
    directly together if no other word or dependent of their head stands between them.
    """
    ours, theirs = _positions(*first), _positions(*second)
    if not ours or not theirs:
        return None
    head = _common_head(first, second) if directly else None
    if head is None or ours[0] >= theirs[0]:
        return ours[0] < theirs[0]
    others = [_positions(node, None)[0] for node in (head, *head.children)]
    others += [position for name in head.folded for position in _positions(head, name)]
    return max(position for position in others if position < theirs[0]) in ours


def _common_head(first: Named, second: Named) -> Node | None:
    ours, theirs = ({n} if folded else {n, n.governor} for n, folded in (first, second))
    return next((head for head in ours & theirs if head), None)


def _positions(node: Node, folded: str | None) -> list[_Position]:
    """A suffix shares its position with its stem, and comes after it."""
    if folded is None:
        # A phrase has no word of its own, so among phrases the nodes' own order counts.
        is_spelled = node.word and (node.governor is None or node.governor.word)
        return [(node.word.position if node.word and is_spelled else node.index, 0)]
    words = node.folded.get(folded, ())
    return [(w.position, (w.position == w.head) * nth) for nth, w in enumerate(words, 1)]
