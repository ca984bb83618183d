"""DOT's translation (Groves, Hearne and Way 2004, section 3.2).

Fragments compose at the leftmost open node, where both their roots have the labels asked for. A
derivation's probability is the product of its fragments', and a translation's is the sum over its
derivations. The most probable translation is the commonest in a random sample of derivations.

Where we depart from the paper:

- The source comes parsed, so only the derivations of that tree count.
- The paper gives up on a sentence that no derivation covers. We then also let a fragment stand
  under another label, a phrase be put together from its parts, and a word be copied or left out,
  each at a cost. Such a translation is partial.
- Most draws end in a translation that few others share, and spelling those out would take most
  of the time. So a draw is given up at the first choice that is too rare. If all are, the sample
  cannot tell the translations apart, and the most probable derivation gives the output.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, log2
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from treegraft.events import Event, Watch
from treegraft.methods.dot.settings import DotSettings, MostProbable
from treegraft.methods.phrasal.events import EdgeReporter
from treegraft.methods.phrasal.forest import Forest
from treegraft.methods.phrasal.options import Item, TargetPhrase, TranslationOption, text_of

# In bits.
_OTHER_LABEL: Final = -2.0
_PIECEMEAL: Final = -12.0
_RARE_LABEL: Final = -7.0
_SHOWN: Final = 10
_ONE_IN: Final = 250
"""A draw is given up where fewer than one in so many share its choice."""
_GIVEN_UP: Final = -1

type Draws = NDArray[np.int64]
"""Some of the derivations of a sample, by their numbers."""


class _Sample(NamedTuple):
    """What became of one node."""

    items: list[Item]
    drawn: NDArray[np.int64]
    """Which of them each derivation has, unless it was given up."""


@dataclass(frozen=True, slots=True)
class MostProbableDerivation(Event):
    """The best single derivation of the sentence."""

    event = "most-probable-derivation"
    text: str
    share: float
    """Of the probability of all the derivations."""
    covered: bool

    def __str__(self) -> str:
        partial = "" if self.covered else "No derivation covers the tree, so this is partial. "
        return f"{partial}The most probable derivation ({self.share:.1%}) gives “{self.text}”."


@dataclass(frozen=True, slots=True)
class TranslationSampled(Event):
    """One of the commonest translations in the sample of derivations."""

    event = "sample"
    rank: int
    text: str
    times: int
    samples: int

    def __str__(self) -> str:
        lead = "The most probable translation" if self.rank == 1 else f"Translation {self.rank}"
        return f"{lead}, {self.times:,} of {self.samples:,} samples: “{self.text}”."


class DerivationSpace:
    """The derivations of a tree, packed. Unless `partial`, they are the paper's."""

    def __init__(self, forest: Forest, partial: bool, watch: Watch = None):
        self.forest, self.partial = forest, partial
        self.edges = 0
        self._inside: list[list[tuple[TranslationOption, float]]] = [[] for _ in forest.options]
        self._best: list[dict[str, Item]] = [{} for _ in forest.options]
        self._sums: dict[tuple[int, str | None], tuple[float, float, Item | None]] = {}
        reporter = EdgeReporter(watch) if watch else None
        for node in forest.upwards:
            for option in forest.options[node]:
                if partial or not option.is_fallback:
                    self._compose(node, option)
            if reporter:
                for item in self._best[node].values():
                    reporter.report(item)
        self.total, self.best_score, self.best = self._filling(forest.tree.root.index, None)
        """The log2 probability of all the derivations; the most probable one, with its own."""

    def _compose(self, node: int, option: TranslationOption) -> None:
        own = _own(option)
        fillings = [self._filling(*hole) for hole in option.holes]
        fillers = tuple([item for _, _, item in fillings if item])
        self.edges += 1 + len(fillers)
        if len(fillers) == len(fillings):
            self._inside[node].append((option, own + sum([total for total, _, _ in fillings])))
            score = own + sum([best for _, best, _ in fillings])
            rival = self._best[node].get(option.label)
            if rival is None or score > rival.score:
                self._best[node][option.label] = Item(option, fillers, score)

    def _fit(self, node: int, wanted: str | None, label: str) -> float:
        """Where no fragment asks for a label, each has its share of the source label's links."""
        if label == wanted or (wanted and not label and self._is_always_dropped(node)):
            return 0
        if wanted and not self.partial:
            return -inf
        source = self.forest.tree.nodes[node].word_class
        weight = self.forest.grammar.label_weight(source, label) if label else 1
        return (_OTHER_LABEL if wanted else 0) + (log2(weight) if weight else _RARE_LABEL)

    def _fits(self, node: int, wanted: str | None) -> dict[str, float]:
        return {label: self._fit(node, wanted, label) for label in self._best[node]}

    def _is_always_dropped(self, node: int) -> bool:
        return list(self._best[node]) == [""]

    def _filling(self, node: int, wanted: str | None) -> tuple[float, float, Item | None]:
        """The sum over the ways to fill an open node, and the best way with its score."""
        if (node, wanted) not in self._sums:
            fits = self._fits(node, wanted)
            total = _log_sum([score + fits[option.label] for option, score in self._inside[node]])
            scored = [(item.score + fits[label], item) for label, item in self._best[node].items()]
            best, item = max(scored, key=lambda entry: entry[0], default=(-inf, None))
            self._sums[node, wanted] = total, best, item if best > -inf else None
        return self._sums[node, wanted]

    def sample(self, size: int, seed: int) -> Counter[Item]:
        """Derivations, each drawn with its probability. Those that say the same are one item.

        All are drawn together: down the tree each picks its fragments, and then their words are
        put together on the way up, once for each distinct choice that is not too rare.
        """
        forest, root = self.forest, self.forest.tree.root.index
        chance = np.random.RandomState(seed)  # Its stream is the same in every version of numpy.
        asking: dict[int, dict[str | None, list[Draws]]] = {root: {None: [np.arange(size)]}}
        chosen: dict[int, dict[TranslationOption, list[Draws]]] = {}
        least = max(size // _ONE_IN, 1)
        for node in reversed(forest.upwards):
            for wanted, groups in asking.pop(node, {}).items():
                draws, inside = np.concatenate(groups), self._inside[node]
                total, fits = self._filling(node, wanted)[0], self._fits(node, wanted)
                bounds = np.cumsum([2 ** (score + fits[o.label] - total) for o, score in inside])
                picks = bounds.searchsorted(chance.random(len(draws)) * bounds[-1], "right")
                for pick in np.flatnonzero(np.bincount(picks)).tolist():
                    option, group = inside[pick][0], draws[picks == pick]
                    chosen.setdefault(node, {}).setdefault(option, []).append(group)
                    for hole, label in option.holes:
                        asking.setdefault(hole, {}).setdefault(label, []).append(group)
        made: dict[int, _Sample] = {}
        for node in forest.upwards:
            made[node] = self._assemble(chosen.get(node, {}), made, size, least)
        items, drawn = made[root]
        return Counter(dict(zip(items, np.bincount(drawn + 1)[1:].tolist(), strict=True)))

    def _assemble(
        self,
        groups: dict[TranslationOption, list[Draws]],
        made: dict[int, _Sample],
        size: int,
        least: int,
    ) -> _Sample:
        found = _Sample([], np.full(size, _GIVEN_UP))
        numbers: dict[TargetPhrase, int] = {}
        for option, parts in groups.items():
            below = [made[hole] for hole, _ in option.holes]
            for fillers, draws in _alike(np.concatenate(parts), below, least):
                generated = self.forest.generate(
                    option, [each.generated for each in fillers if each.generated]
                )
                score = _own(option) + sum([each.score for each in fillers])
                number = numbers.setdefault(generated, len(numbers))
                if number == len(found.items):
                    found.items.append(Item(option, fillers, score, generated))
                elif score > found.items[number].score:
                    found.items[number] = Item(option, fillers, score, generated)
                found.drawn[draws] = number
        return found


def _alike(
    draws: Draws, holes: Sequence[_Sample], least: int
) -> list[tuple[tuple[Item, ...], Draws]]:
    """The groups of at least so many draws that have the same item in every hole."""
    groups: list[tuple[tuple[Item, ...], Draws]] = [((), draws)] if len(draws) >= least else []
    for items, drawn in holes:
        split = []
        for fillers, group in groups:
            numbers = drawn[group]
            for number, times in enumerate(np.bincount(numbers + 1)[1:].tolist()):
                if times >= least:
                    split.append(((*fillers, items[number]), group[numbers == number]))
        groups = split
    return groups


def _own(option: TranslationOption) -> float:
    return option.score + _PIECEMEAL * bool(option.is_fallback and option.holes)


def _log_sum(scores: Sequence[float]) -> float:
    top = max(scores, default=-inf)
    return top if top == -inf else top + log2(sum([2 ** (score - top) for score in scores]))


def decode(forest: Forest, settings: DotSettings, watch: Watch = None) -> tuple[Item, int]:
    space = DerivationSpace(forest, partial=False)
    if space.best is None or watch:
        space = DerivationSpace(forest, space.best is None, watch)
    assert space.best is not None
    if watch:
        share = 2 ** (space.best_score - space.total)
        watch(
            MostProbableDerivation(text_of(forest.phrase_of(space.best)), share, not space.partial)
        )
    if settings.most_probable is MostProbable.DERIVATION:
        return space.best, space.edges
    times = Counter[str]()
    best: dict[str, Item] = {}
    drawn = space.sample(settings.samples, settings.seed)
    for item, seen in drawn.most_common():
        text = text_of(forest.phrase_of(item))
        times[text] += seen
        best.setdefault(text, item)
    ranked = times.most_common(_SHOWN)
    if watch:
        for rank, (text, seen) in reversed(list(enumerate(ranked, 1))):
            watch(TranslationSampled(rank, text, seen, settings.samples))
    return best[ranked[0][0]] if ranked else space.best, space.edges
