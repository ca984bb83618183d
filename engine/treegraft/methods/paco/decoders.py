"""PaCo-MT's transfer (Vandeghinste and Martens 2009): top-down as in section 2.1.2, and bottom-up
as section 4 recommends. Both seek the greatest product of the rules' weights.

Where we depart from the paper:

- It finds that forcing a subtree to have the label that the rule above expects does harm. Here
  another label is allowed at a cost.
- The single-node fallback is always on offer at a cost, so a poor rule need not be taken.
- The target language model has a say: bottom-up for every phrase, top-down among the last beam.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from heapq import heappop, heappush, nlargest
from typing import Final, NamedTuple

from treegraft.display import counted
from treegraft.events import Event, Watch
from treegraft.methods.paco.settings import Direction, PacoSettings
from treegraft.methods.phrasal.events import EdgeReporter
from treegraft.methods.phrasal.forest import Forest
from treegraft.methods.phrasal.options import Item, TargetPhrase, TranslationOption, text_of
from treegraft.transfer.rulebook import Application

# In bits.
_OTHER_LABEL: Final = -3.0
_SINGLE_NODE: Final = -8.0
_TRIED: Final = 3
"""Bottom-up, how many phrases are generated for each that the beam keeps."""
_MARGIN: Final = 8.0
"""None is generated whose parts are so many bits behind the best."""


@dataclass(frozen=True, slots=True)
class BeamAdvanced(Event):
    """Top-down: the partial target trees that had this node open have been extended."""

    event = "beam"
    node: int
    lexeme: str
    hypotheses: int
    kept: int
    score: float
    application: Application
    """What the best of them uses here."""

    def __str__(self) -> str:
        filed = self.application.rule
        return (
            f"{self.lexeme} (node {self.node}): {self.kept:,} of {self.hypotheses:,} partial trees "
            f"stay. The best has {self.score:.2f}, with {filed.address if filed else 'no rule'}."
        )


@dataclass(frozen=True, slots=True)
class PhrasesKept(Event):
    """The translations of a node that stay in the beam, the best first."""

    event = "phrases"
    node: int
    lexeme: str
    phrases: tuple[tuple[str, float], ...]

    def __str__(self) -> str:
        text, score = self.phrases[0]
        kept = counted(len(self.phrases), "translation")
        return f"{self.lexeme} (node {self.node}) keeps {kept}. The best is “{text}” ({score:.2f})."


def decode(forest: Forest, settings: PacoSettings, watch: Watch = None) -> tuple[Item, int]:
    search = top_down if settings.direction is Direction.TOP_DOWN else bottom_up
    finished, edges = search(forest, settings, watch)
    scored = [
        (
            item.score
            + settings.fluency * forest.language.fluency(forest.phrase_of(item).forms, True),
            item,
        )
        for item in finished
    ]
    scored.sort(key=lambda entry: -entry[0])
    if watch:
        root = forest.tree.root
        phrases = tuple([(text_of(forest.phrase_of(item)), score) for score, item in scored])
        watch(PhrasesKept(root.index, root.lexeme, phrases))
    return scored[0][1], edges


def _own(option: TranslationOption) -> float:
    return option.score + _SINGLE_NODE * bool(option.is_fallback and option.holes)


def _fit(option: TranslationOption, wanted: str | None) -> float:
    return 0 if wanted in (None, option.label) else _OTHER_LABEL


class _Hypothesis(NamedTuple):
    score: float
    open_nodes: dict[int, str | None]
    """With the label that each should get."""
    last: TranslationOption | None = None
    earlier: _Hypothesis | None = None


def top_down(forest: Forest, settings: PacoSettings, watch: Watch) -> tuple[list[Item], int]:
    """Breadth first from the root, and left to right, with a fixed beam."""
    nodes = [forest.tree.root]
    beam, edges = [_Hypothesis(0.0, {nodes[0].index: None})], 0
    for node in nodes:
        nodes += node.children
        at, options = node.index, forest.options[node.index]
        grown: list[tuple[float, _Hypothesis, TranslationOption | None]] = []
        for partial in beam:
            if at in partial.open_nodes:
                wanted = partial.open_nodes[at]
                grown += [(partial.score + _own(o) + _fit(o, wanted), partial, o) for o in options]
                edges += len(options)
            else:
                grown.append((partial.score, partial, None))
        kept = nlargest(settings.beam, grown, key=lambda entry: entry[0])
        beam = [_extended(at, *entry) for entry in kept]
        if watch and (best := next((entry for entry in kept if entry[2]), None)) and best[2]:
            watch(
                BeamAdvanced(at, node.lexeme, len(grown), len(kept), best[0], best[2].application)
            )
    return [_finished(partial) for partial in beam], edges


def _extended(
    node: int, score: float, partial: _Hypothesis, option: TranslationOption | None
) -> _Hypothesis:
    if option is None:
        return partial
    open_nodes = partial.open_nodes | dict(option.holes)
    del open_nodes[node]
    return _Hypothesis(score, open_nodes, option, partial)


def _finished(partial: _Hypothesis) -> Item:
    items: dict[int, Item] = {}
    score = partial.score
    while partial.last and partial.earlier:
        option, partial = partial.last, partial.earlier
        fillers = tuple([items.pop(hole) for hole, _ in option.holes])
        items[option.application.anchor] = Item(option, fillers, score)
    return items.popitem()[1]


def bottom_up(forest: Forest, settings: PacoSettings, watch: Watch) -> tuple[list[Item], int]:
    """Each node keeps its best phrases, made from those of the nodes below, as in a parser."""
    chart = _PhraseChart(forest, settings)
    reporter = EdgeReporter(watch) if watch else None
    for node in forest.upwards:
        kept = chart.fill(node)
        if watch and reporter:
            for _, item in kept:
                reporter.report(item)
            phrases = tuple([(text_of(forest.phrase_of(item)), score) for score, item in kept])
            watch(PhrasesKept(node, forest.tree.nodes[node].lexeme, phrases))
    return [item for _, item in kept], chart.edges


class _PhraseChart:
    """An item's own score is its rules'. It is ranked by that and its fluency together."""

    def __init__(self, forest: Forest, settings: PacoSettings):
        self.forest, self.settings, self.edges = forest, settings, 0
        self._kept: dict[int, list[tuple[float, Item]]] = {}
        self._ranked: dict[tuple[int, str | None], list[tuple[float, Item]]] = {}

    def _fillers(self, node: int, wanted: str | None) -> list[tuple[float, Item]]:
        if (node, wanted) not in self._ranked:
            fitted = [(score + _fit(i.option, wanted), i) for score, i in self._kept[node]]
            self._ranked[node, wanted] = sorted(fitted, key=lambda entry: -entry[0])
        return self._ranked[node, wanted]

    def fill(self, node: int) -> list[tuple[float, Item]]:
        """Combinations are tried best first, as far as their parts' scores tell."""
        options = self.forest.options[node]
        choices = [[self._fillers(*hole) for hole in option.holes] for option in options]
        agenda = [
            (
                -_own(option) - sum([each[0][0] for each in choices[at]]),
                at,
                (0,) * len(option.holes),
            )
            for at, option in enumerate(options)
        ]
        worst = min(agenda)[0] + _MARGIN
        agenda = sorted(entry for entry in agenda if entry[0] <= worst)
        # Whatever label the rule above expects, its best phrase is on offer.
        firsts = {options[at].label: (at, ranks) for _, at, ranks in reversed(agenda)}
        tried = dict.fromkeys(firsts.values())
        for _ in range(_TRIED * self.settings.beam):
            if not agenda or agenda[0][0] > worst:
                break
            cost, at, ranks = heappop(agenda)
            tried[at, ranks] = None
            # Each combination is reached once: by raising its last rank that is above zero.
            for hole in reversed(range(len(ranks))):
                fillers, rank = choices[at][hole], ranks[hole]
                if rank + 1 < len(fillers):
                    loss = fillers[rank][0] - fillers[rank + 1][0]
                    heappush(
                        agenda, (cost + loss, at, (*ranks[:hole], rank + 1, *ranks[hole + 1 :]))
                    )
                if rank:
                    break
        best: dict[TargetPhrase | None, tuple[float, Item]] = {}
        for at, ranks in tried:
            found = self._made(
                options[at], [c[r][1] for c, r in zip(choices[at], ranks, strict=True)]
            )
            if found[1].generated not in best or found[0] > best[found[1].generated][0]:
                best[found[1].generated] = found
        ranked = sorted(best.values(), key=lambda entry: -entry[0])
        leaders = {item.option.label: item for _, item in reversed(ranked)}.values()
        beam = self.settings.beam
        self._kept[node] = ranked[:beam] + [entry for entry in ranked[beam:] if entry[1] in leaders]
        return self._kept[node]

    def _made(self, option: TranslationOption, fillers: Sequence[Item]) -> tuple[float, Item]:
        self.edges += 1 + len(fillers)
        score = _own(option)
        for (_, wanted), filler in zip(option.holes, fillers, strict=True):
            score += filler.score + _fit(filler.option, wanted)
        generated = self.forest.generate(
            option, [filler.generated for filler in fillers if filler.generated]
        )
        fluency = self.settings.fluency * self.forest.language.fluency(generated.forms)
        return score + fluency, Item(option, tuple(fillers), score, generated)
