"""The cover of one sentence, kept with the covering matches that it was chosen from."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Protocol

from treegraft.transfer.derivations import Option, best_cover, cost_of, open_arcs, rank_of
from treegraft.transfer.effects import Effects
from treegraft.transfer.rulebook import Application, Fallback
from treegraft.trees import Tree

type Decoder = Callable[[Tree, list[Application]], list[Application]]
"""Picks a cover from the covering matches."""
type _Words = tuple[int, ...]


class Cover(Protocol):
    """The covering matches of a sentence, and those chosen. It never changes."""

    source: Tree
    chosen: list[Application]

    def exchanged(self, leaving: Sequence[Application], entering: Sequence[Application]) -> Cover:
        """Without some covering matches, and with some others."""

    def rivals(self, chosen: Application) -> Sequence[Application]:
        """The matches that consume the same words."""


def cover_of(source: Tree, covering: list[Application], decoder: Decoder | None) -> Cover:
    """Without a decoder, it is the best one."""
    if decoder:
        return DecodedCover(source, covering, decoder)
    return _BestCover(source, {}, {}, []).exchanged((), covering)


class DecodedCover:
    """A decoder has costs of its own, so it is given every match."""

    __slots__ = ("_decoder", "chosen", "covering", "source")

    def __init__(self, source: Tree, covering: list[Application], decoder: Decoder):
        self.source, self.covering, self._decoder = source, covering, decoder
        self.chosen = decoder(source, covering.copy())

    def exchanged(self, leaving: Sequence[Application], entering: Sequence[Application]) -> Cover:
        kept = [application for application in self.covering if application not in leaving]
        return DecodedCover(self.source, [*kept, *entering], self._decoder)

    def rivals(self, chosen: Application) -> Sequence[Application]:
        words, anchor = _words(chosen), chosen.anchor
        return [each for each in self.covering if each.anchor == anchor and _words(each) == words]


class _BestCover:
    """Of the matches that consume the same words, only the cheapest can be chosen."""

    __slots__ = ("_cheapest", "_rivals", "chosen", "source")

    def __init__(
        self,
        source: Tree,
        rivals: dict[_Words, list[Application]],
        cheapest: dict[_Words, Option],
        chosen: list[Application],
    ):
        self.source, self._rivals, self._cheapest, self.chosen = source, rivals, cheapest, chosen

    def exchanged(self, leaving: Sequence[Application], entering: Sequence[Application]) -> Cover:
        gone, come = _by_words(leaving), _by_words(entering)
        rivals, cheapest = self._rivals.copy(), self._cheapest.copy()
        for words in gone | come:
            kept = [each for each in rivals.get(words, ()) if each not in leaving]
            if group := kept + come.get(words, []):
                best = min(group, key=lambda each: (_cost(each), rank_of(each)))
                rivals[words] = group
                cheapest[words] = Option(_cost(best), open_arcs(self.source, best), best)
            else:
                del rivals[words], cheapest[words]
        is_same = cheapest == self._cheapest
        chosen = self.chosen if is_same else best_cover(self.source, cheapest.values())
        return _BestCover(self.source, rivals, cheapest, chosen)

    def rivals(self, chosen: Application) -> Sequence[Application]:
        return self._rivals[_words(chosen)]


def _words(application: Application) -> _Words:
    return tuple(sorted(application.consumed))


def _by_words(applications: Iterable[Application]) -> dict[_Words, list[Application]]:
    found: dict[_Words, list[Application]] = {}
    for application in applications:
        found.setdefault(_words(application), []).append(application)
    return found


def _cost(application: Application) -> int:
    return _cost_anywhere(application.effects, application.strength, application.fallback)


@lru_cache(maxsize=1 << 16)
def _cost_anywhere(effects: Effects, strength: int, fallback: Fallback) -> int:
    return cost_of(Application(effects, (), strength, fallback=fallback)).total()
