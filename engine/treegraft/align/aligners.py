"""The way in: choose an aligner, and align a corpus with it.

To add an aligner, write a `Method`, and give it a name in `Aligner` and a case in `_method`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Final

from treegraft.align.method import Cost, Costs, Method
from treegraft.align.pharaoh import node_links, word_links
from treegraft.events import Event, Progress, Watch
from treegraft.trees import Links, Pair

__all__ = [
    "DEFAULT_ALIGNER",
    "Aligner",
    "Cost",
    "Costs",
    "LinkCosts",
    "PairLinked",
    "align",
    "explain_links",
    "node_links",
    "word_links",
]


class Aligner(StrEnum):
    LEXICAL = "lexical"
    BEAM = "beam"


DEFAULT_ALIGNER: Final = Aligner.LEXICAL


@dataclass(frozen=True, slots=True)
class PairLinked(Event):
    event = "pair-linked"
    pair: str
    """The pair's id."""
    links: tuple[tuple[int, int], ...]


def align(
    pairs: Sequence[Pair],
    aligner: Aligner = DEFAULT_ALIGNER,
    dictionary: Iterable[tuple[str, str]] = (),
    watch: Watch = None,
) -> list[Links]:
    """The links of each pair. `dictionary` holds the user's source and target lexemes."""
    if not pairs:
        return []
    method = _method(aligner, pairs, dictionary, watch)
    found = []
    for number, pair in enumerate(pairs):
        found.append(method.align(number))
        if watch:
            watch(PairLinked(pair.id, tuple(found[-1].items())))
            if len(found) % 256 == 0 or len(found) == len(pairs):
                watch(Progress("linking nodes", len(found), len(pairs)))
    return found


@dataclass
class LinkCosts:
    """The costs behind the links of a corpus, by the number of the pair.

    The first look-up trains the aligner, and takes as long as aligning. The later ones are quick.
    """

    pairs: Sequence[Pair]
    links: Sequence[Links]
    aligner: Aligner
    dictionary: Sequence[tuple[str, str]]

    def __getitem__(self, number: int) -> Costs:
        number = range(len(self.pairs))[number]
        return self._trained.costs(number, self.links[number])

    @cached_property
    def _trained(self) -> Method:
        return _method(self.aligner, self.pairs, self.dictionary, None)


def explain_links(
    pairs: Sequence[Pair],
    links: Sequence[Links],
    aligner: Aligner = DEFAULT_ALIGNER,
    dictionary: Iterable[tuple[str, str]] = (),
) -> LinkCosts:
    """What an aligner holds for and against these links, which need not be its own."""
    return LinkCosts(pairs, links, aligner, list(dictionary))


def _method(
    aligner: Aligner, pairs: Sequence[Pair], dictionary: Iterable[tuple[str, str]], watch: Watch
) -> Method:
    # Imported here to keep numpy off the start-up path.
    from treegraft.align.beam import BeamAligner
    from treegraft.align.lexical import LexicalAligner

    lexical = LexicalAligner(pairs, dictionary, watch)
    match Aligner(aligner):
        case Aligner.LEXICAL:
            return lexical
        case Aligner.BEAM:
            return BeamAligner(lexical)
