"""Word links from another aligner, fitted to the terminals of the trees."""

from collections.abc import Iterable, Sequence
from typing import Final

from treegraft.align.phrase.lexicon import leaves
from treegraft.errors import InputError
from treegraft.phrases import BEGIN
from treegraft.trees import Node, Pair, Tree

_MOST_MISFITS: Final = 0.25

type _Numbering = dict[int, Node | None]


def fit_word_links(
    pairs: Sequence[Pair], word_links: Sequence[Iterable[tuple[int, int]]], warnings: list[str]
) -> list[list[tuple[Node, Node]]]:
    """The linked terminals of each pair.

    Links that run past the end of a sentence were made for other tokens, so none of that pair's
    is trusted. If that befalls many pairs, the links are for another corpus and are refused.
    """
    if len(word_links) != len(pairs):
        raise InputError(
            f"expected word links for {len(pairs):,} sentence pairs, found {len(word_links):,}"
        )
    lines = [sorted(set(links)) for links in word_links]
    sources, targets = [pair.source for pair in pairs], [pair.target for pair in pairs]
    ours = _numberings("source", sources, [{i for i, _ in line} for line in lines], warnings)
    theirs = _numberings("target", targets, [{j for _, j in line} for line in lines], warnings)
    fitted: list[list[tuple[Node, Node]]] = []
    misfits = []
    for pair, line, a, b in zip(pairs, lines, ours, theirs, strict=True):
        if stray := next((f"{i}-{j}" for i, j in line if i not in a or j not in b), None):
            misfits.append(f"{stray} in pair {pair.id}, of {len(a)} and {len(b)} words")
            fitted.append([])
        else:
            fitted.append([(s, t) for i, j in line if (s := a[i]) and (t := b[j])])
    if misfits:
        fault = (
            f"the word links of {len(misfits):,} of {len(pairs):,} pairs run past the end of a "
            f"sentence (first: {misfits[0]})"
        )
        if len(misfits) > _MOST_MISFITS * len(pairs):
            raise InputError(f"{fault}. They must be 0-based, source first, over the same words")
        warnings.append(f"{fault}: those pairs were aligned without them")
    return fitted


def _numberings(
    side: str, trees: Sequence[Tree], used: Sequence[set[int]], warnings: list[str]
) -> list[_Numbering]:
    """By position, unless the file's own token numbers fit more pairs.

    They differ where a parser has joined tokens, as Alpino does with a verb and its particle.
    """
    by_position: list[_Numbering] = [dict(enumerate(leaves(tree))) for tree in trees]
    by_token = [_by_token(numbering) for numbering in by_position]

    def fitting(numberings: list[_Numbering]) -> int:
        return sum(numbers <= known.keys() for numbers, known in zip(used, numberings, strict=True))

    if fitting(by_token) <= fitting(by_position):
        return by_position
    warnings.append(
        f"the word links count {side} tokens that the trees lack, so they were read by the "
        "terminals' `begin` numbers"
    )
    return by_token


def _by_token(by_position: _Numbering) -> _Numbering:
    numbered = {
        int(node.word.misc.get(BEGIN, position)) if node and node.word else position: node
        for position, node in by_position.items()
    }
    # Token numbers that count through a whole document say nothing about one sentence.
    if len(numbered) < len(by_position) or max(numbered) > 2 * len(numbered):
        return by_position
    return {number: numbered.get(number) for number in range(max(numbered) + 1)}
