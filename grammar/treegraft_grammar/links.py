"""Which target node of a rule is the counterpart of which source node."""

from treegraft_grammar.model import Place, Rule, Variable


def counterparts(rule: Rule) -> dict[int, int]:
    """Map source places to target places (see `Pattern.places`).

    A variable is linked to itself. Literals are linked by `aid`; without it, when both are
    roots, or each is the only literal child of a linked pair. Under a root variable that the
    target omits, the topmost literal counts as the root.
    """
    source, target = rule.source.places(), rule.target.places()
    named: dict[str | Variable, int] = {}
    for index, place in enumerate(target):
        if (label := _label(place)) is not None:
            named.setdefault(label, index)
    links: dict[int, int] = {}
    for index, place in enumerate(source):
        if (label := _label(place)) is not None and label in named:
            links[index] = named.pop(label)

    def link(ours: list[int], theirs: list[int]) -> None:
        if len(ours) == len(theirs) == 1 and (
            _label(source[ours[0]]) is None and _label(target[theirs[0]]) is None
        ):
            links[ours[0]] = theirs[0]

    literals = [index for index, place in enumerate(source) if place.node.is_literal]
    link([0] if 0 in links else literals[:1], [0])
    # Preorder, so a pair linked here is seen before its children.
    for index in range(len(source)):
        if index in links:
            link(_literal_children(source, index), _literal_children(target, links[index]))
    return links


def _label(place: Place) -> str | Variable | None:
    head = place.node.head
    return head if isinstance(head, Variable) else place.node.aid


def _literal_children(places: list[Place], governor: int) -> list[int]:
    return [
        index
        for index, place in enumerate(places)
        if place.governor == governor and place.node.is_literal
    ]
