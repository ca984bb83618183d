"""The claims that matches lay to the features of a word, and which of them win."""

from bisect import insort
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from treegraft.transfer.effects import Effects, Value
from treegraft.transfer.rulebook import Application, precedence

type Settings = Mapping[str, Value | None]


@lru_cache(maxsize=1 << 17)
def _by_place(effects: Effects) -> tuple[tuple[int, Settings], ...]:
    found: dict[int, dict[str, Value | None]] = {}
    for place, name, value in effects.settings:
        found.setdefault(place, {}).setdefault(name, value)
    return tuple(found.items())


def settings_at(application: Application, node: int) -> Settings:
    """What a match sets on a word, by the feature's name."""
    for place, settings in _by_place(application.effects):
        if application.nodes[place] == node:
            return settings
    return {}


def claimed(application: Application, node: int, name: str) -> str | None:
    """The value that a match gives to a feature of a word."""
    value = settings_at(application, node).get(name)
    return None if value is None else application.resolve(value)


def words_claimed(application: Application) -> list[int]:
    return [application.nodes[place] for place, _ in _by_place(application.effects)]


class WordClaims(NamedTuple):
    """The matches that set some feature of one word."""

    node: int
    ranked: list[Application]
    """The strongest first."""
    winners: dict[str, Application]
    """By the feature's name."""

    def heirs(self, leaving: Collection[Application]) -> dict[str, Application | None]:
        """For each feature that one of these wins, the match that would win it without them."""
        found: dict[str, Application | None] = {}
        vacant = {name for name, winner in self.winners.items() if winner in leaving}
        for application in self.ranked:
            if not vacant:
                break
            settings = settings_at(application, self.node)
            if not vacant.isdisjoint(settings) and application not in leaving:
                found |= dict.fromkeys(vacant.intersection(settings), application)
                vacant.difference_update(settings)
        return found | dict.fromkeys(vacant)

    def exchanged(
        self, leaving: Collection[Application], entering: Iterable[Application]
    ) -> WordClaims:
        ranked, winners = self.ranked.copy(), self.winners.copy()
        for application in leaving:
            ranked.remove(application)
        for name, heir in self.heirs(leaving).items() if leaving else ():
            if heir:
                winners[name] = heir
            else:
                del winners[name]
        for application in entering:
            insort(ranked, application, key=precedence)
            rank = precedence(application)
            for name in settings_at(application, self.node):
                if name not in winners or rank < precedence(winners[name]):
                    winners[name] = application
        return WordClaims(self.node, ranked, winners)


def claims_of(size: int, applications: Iterable[Application]) -> Sequence[WordClaims]:
    """For each word of a sentence. The matches come strongest first."""
    claims = [WordClaims(node, [], {}) for node in range(size)]
    for application in applications:
        for place, settings in _by_place(application.effects):
            _, ranked, winners = claims[application.nodes[place]]
            ranked.append(application)
            for name in settings:
                if name not in winners:
                    winners[name] = application
    return claims
