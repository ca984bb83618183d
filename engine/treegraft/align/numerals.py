"""Numerals that are several words on one side and one word on the other: "twenty eighth", `28`."""

from treegraft.names import is_numeral, is_part_of_numeral
from treegraft.trees import Links, Node, Pair, Tree


def with_whole_numerals(pair: Pair, links: Links) -> Links:
    """Such a numeral is linked by its head, and its other word is not linked at all.

    Else the link falls on either word, and the one left over takes any spare word nearby.
    """
    links = _by_heads(pair.source, pair.target, links)
    return dict(sorted(_inverse(_by_heads(pair.target, pair.source, _inverse(links))).items()))


def _by_heads(ours: Tree, theirs: Tree, links: Links) -> Links:
    for part in filter(is_part_of_numeral, ours.nodes):
        assert part.governor
        words = part.governor.index, part.index
        whole = _one_numeral([theirs.nodes[links[word]] for word in words if word in links])
        if whole and (words[0] in links or not _lacks_a_link(whole, links)):
            links = {i: j for i, j in links.items() if i not in words} | {words[0]: whole.index}
    return links


def _one_numeral(words: list[Node]) -> Node | None:
    """None if the words make a phrase, as "dos millones" does, whatever their classes."""
    numerals = [word for word in words if is_numeral(word) or len(words) == 1]
    is_phrase = any(word.governor in words for word in words)
    return numerals[0] if len(numerals) == 1 and not is_phrase else None


def _lacks_a_link(numeral: Node, links: Links) -> bool:
    """Whether it may be only "dos" of "dos millones", with the other word's link missed."""
    above = numeral.governor
    return above is not None and above.index not in links.values()


def _inverse(links: Links) -> Links:
    return {theirs: ours for ours, theirs in links.items()}
