"""The way in: choose an aligner, and align a corpus with it."""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import Final

from treegraft.align.pharaoh import node_links, word_links
from treegraft.events import Watch
from treegraft.trees import Links, Pair

__all__ = ["DEFAULT_ALIGNER", "Aligner", "align", "node_links", "word_links"]


class Aligner(StrEnum):
    LEXICAL = "lexical"
    BEAM = "beam"


DEFAULT_ALIGNER: Final = Aligner.LEXICAL


def align(
    pairs: Sequence[Pair],
    aligner: Aligner = DEFAULT_ALIGNER,
    dictionary: Iterable[tuple[str, str]] = (),
    watch: Watch = None,
) -> list[Links]:
    """The links of each pair. `dictionary` holds the user's source and target lexemes."""
    from treegraft.align.lexical import LexicalAligner

    model = LexicalAligner(pairs, dictionary, watch)
    return [model.align(pair) for pair in pairs]
