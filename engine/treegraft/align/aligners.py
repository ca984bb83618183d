"""The way in: choose an aligner, and align a corpus with it.

To add an aligner, write a `TrainedAligner`, and give it a name in `Aligner` and a case in `_train`.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Final

from treegraft.align.dominance_settings import DominanceSettings
from treegraft.align.given import GivenLinks
from treegraft.align.pharaoh import node_links, word_links
from treegraft.align.phrase.settings import PhraseSettings
from treegraft.align.trained import Cost, Costs, TrainedAligner
from treegraft.deepen import deepen
from treegraft.events import Event, Notice, Progress, Watch
from treegraft.trees import Links, Pair
from treegraft.workers import ALONE, Workers

__all__ = [
    "DEFAULT_ALIGNER",
    "AlignSettings",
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
    """The aligners, by the names that settings and flags give them."""

    LEXICAL = "lexical"
    BEAM = "beam"
    DOMINANCE = "dominance"
    LCA = "lca"
    PHRASE = "phrase"


DEFAULT_ALIGNER: Final = Aligner.LEXICAL


@dataclass(frozen=True, slots=True)
class AlignSettings:
    """The `[align]` table of the settings."""

    aligner: Aligner | None = None
    """None leaves the choice to the method."""
    dominance: DominanceSettings = field(default_factory=DominanceSettings)
    phrase: PhraseSettings = field(default_factory=PhraseSettings)


@dataclass(frozen=True, slots=True)
class PairLinked(Event):
    """The links that were found for one pair."""

    event = "pair-linked"
    pair: str
    """The pair's id."""
    links: tuple[tuple[int, int], ...]


def align(
    pairs: Sequence[Pair],
    aligner: Aligner = DEFAULT_ALIGNER,
    dictionary: Iterable[tuple[str, str]] = (),
    watch: Watch = None,
    *,
    settings: AlignSettings | None = None,
    given: GivenLinks | None = None,
    workers: Workers = ALONE,
) -> list[Links]:
    """The links of each pair. `dictionary` holds the user's source and target lexemes.

    The tree aligners of Meyers et al. and Groves et al. start from `given`, if there is any.
    """
    if not pairs:
        return []
    workers, settings = workers.suited_to(len(pairs)), settings or AlignSettings()
    trained = _train(aligner, pairs, list(dictionary), settings, given, watch, workers)
    # The lexical aligner has done its work by now, and only reads the links off.
    workers = ALONE if aligner == Aligner.LEXICAL else workers
    found: list[Links] = []
    with workers.over(_linked, trained, workers.shards(len(pairs), 256)) as shards:
        for shard in shards:
            found += shard
            if watch:
                for pair, links in zip(
                    pairs[len(found) - len(shard) : len(found)], shard, strict=True
                ):
                    watch(PairLinked(pair.id, tuple(links.items())))
                watch(Progress("linking nodes", len(found), len(pairs)))
    return found


def _linked(trained: TrainedAligner, numbers: range) -> list[Links]:
    return [trained.align(number) for number in numbers]


@dataclass
class LinkCosts:
    """The costs behind the links of a corpus, by the number of the pair.

    The first look-up trains the aligner, and takes as long as aligning. The later ones are quick.
    """

    pairs: Sequence[Pair]
    links: Sequence[Links]
    aligner: Aligner
    dictionary: Sequence[tuple[str, str]]
    settings: AlignSettings = field(default_factory=AlignSettings)
    given: GivenLinks | None = None

    def __getitem__(self, number: int) -> Costs:
        number = range(len(self.pairs))[number]
        return self._trained.costs(number, self.links[number])

    def steps(self, number: int) -> list[Event]:
        """How the aligner works through one pair. The lexical and beam aligners report nothing."""
        from treegraft.align.tree_aligners import DominanceAligner, TrainedPhraseAligner

        events: list[Event] = []
        if isinstance(self._trained, DominanceAligner | TrainedPhraseAligner):
            self._trained.align(number, events.append)
        return events

    @cached_property
    def _trained(self) -> TrainedAligner:
        return _train(self.aligner, self.pairs, self.dictionary, self.settings, self.given)


def explain_links(
    pairs: Sequence[Pair],
    links: Sequence[Links],
    aligner: Aligner = DEFAULT_ALIGNER,
    dictionary: Iterable[tuple[str, str]] = (),
) -> LinkCosts:
    """What an aligner holds for and against these links, which need not be its own."""
    return LinkCosts(pairs, links, aligner, list(dictionary))


def _train(
    aligner: Aligner,
    pairs: Sequence[Pair],
    dictionary: Sequence[tuple[str, str]],
    settings: AlignSettings,
    given: GivenLinks | None,
    watch: Watch = None,
    workers: Workers = ALONE,
) -> TrainedAligner:
    # Imported here to keep numpy off the start-up path.
    from treegraft.align.beam import BeamAligner
    from treegraft.align.lexical import LexicalAligner
    from treegraft.align.phrase.aligner import PhraseAligner
    from treegraft.align.tree_aligners import DominanceAligner, TrainedPhraseAligner

    def lexically(pairs: Sequence[Pair]) -> list[Links]:
        return align(pairs, Aligner.LEXICAL, dictionary, watch, workers=workers)

    match Aligner(aligner):
        case Aligner.LEXICAL:
            return LexicalAligner(pairs, dictionary, watch, workers)
        case Aligner.BEAM:
            return BeamAligner(LexicalAligner(pairs, dictionary, watch, workers))
        case Aligner.DOMINANCE | Aligner.LCA:
            lexical = (given and given.nodes) or lexically(pairs)
            return DominanceAligner(
                pairs, lexical, dictionary, settings.dominance, aligner == Aligner.LCA
            )
        case Aligner.PHRASE:
            words = given.words if given else _through_heads(pairs, lexically)
            phrases = PhraseAligner(pairs, words, dictionary, settings.phrase)
            for warning in phrases.warnings:
                if watch:
                    watch(Notice(warning))
            return TrainedPhraseAligner(phrases)


def _through_heads(
    pairs: Sequence[Pair], aligned: Callable[[Sequence[Pair]], list[Links]]
) -> list[list[tuple[int, int]]] | None:
    """Word links for projected phrases, from the dependencies that they were projected from."""
    sources = [pair.source.sentence for pair in pairs if pair.source.sentence]
    targets = [pair.target.sentence for pair in pairs if pair.target.sentence]
    for side in sources, targets:
        if len(side) < len(pairs) or all(w.head is None for each in side for w in each.words):
            return None
    deep = [
        Pair(p.id, deepen(s), deepen(t)) for p, s, t in zip(pairs, sources, targets, strict=True)
    ]
    return list(map(word_links, deep, aligned(deep), strict=True))
