"""The claims that matches lay to the features of a word, and which of them win."""

from bisect import insort
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from itertools import islice
from typing import Final, NamedTuple

from treegraft.transfer.effects import Effects
from treegraft.transfer.rulebook import Application, precedence
from treegraft.transfer.strength import is_hand_written

type Names = tuple[str, ...]

_REMEMBERED_RULES: Final = 1 << 17


class _NamesByPlace(dict[Effects, tuple[tuple[int, Names], ...]]):
    """The features that each rule sets, at each place. This is asked for every match."""

    def __missing__(self, effects: Effects) -> tuple[tuple[int, Names], ...]:
        if len(self) >= _REMEMBERED_RULES:
            self.clear()
        found = self[effects] = _by_place(*[(place, name) for place, name, _ in effects.settings])
        return found


@lru_cache(maxsize=1 << 12)
def _by_place(*settings: tuple[int, str]) -> tuple[tuple[int, Names], ...]:
    """Thousands of rules set the same features, and share the answer."""
    found: dict[int, list[str]] = {}
    for place, name in settings:
        found.setdefault(place, []).append(name)
    return tuple((place, tuple(names)) for place, names in found.items())


_NAMES: Final = _NamesByPlace()


def names_claimed(application: Application, node: int) -> Names:
    """The features of a word that a match sets."""
    for place, names in _NAMES[application.effects]:
        if application.nodes[place] == node:
            return names
    return ()


def values_claimed(application: Application, node: int) -> dict[str, str | None]:
    """All that a match sets on a word."""
    nodes, resolve = application.nodes, application.resolve
    return {
        name: None if value is None else resolve(value)
        for place, name, value in application.effects.settings
        if nodes[place] == node
    }


def words_claimed(application: Application) -> list[int]:
    return [application.nodes[place] for place, _ in _NAMES[application.effects]]


def claimed(application: Application, node: int, name: str) -> str | None:
    """The value that a match gives to a feature of a word."""
    for place, setting, value in application.effects.settings:
        if setting == name and application.nodes[place] == node:
            return None if value is None else application.resolve(value)
    return None


class FeatureClaims(NamedTuple):
    """The matches that set some feature of one word."""

    node: int
    ranked: list[Application]
    """The strongest first."""
    winners: dict[str, Application]
    """By the feature's name."""

    def by_hand(self, leaving: Collection[Application] = ()) -> list[str]:
        """The features that hand-written rules claim, but for these matches."""
        found: list[str] = []
        for application in self.ranked:
            if not is_hand_written(application.strength):
                break
            if application not in leaving:
                found += names_claimed(application, self.node)
        return found

    def heirs(self, leaving: Collection[Application]) -> dict[str, Application | None]:
        """For each feature that one of these wins, the match that would win it without them."""
        found: dict[str, Application | None] = {}
        vacant = {name for name, winner in self.winners.items() if winner in leaving}
        start = min((self.ranked.index(self.winners[name]) for name in vacant), default=0)
        for application in islice(self.ranked, start + 1, None):
            if not vacant:
                break
            names = names_claimed(application, self.node)
            if not vacant.isdisjoint(names) and application not in leaving:
                found |= dict.fromkeys(vacant.intersection(names), application)
                vacant.difference_update(names)
        return found | dict.fromkeys(vacant)

    def exchanged(
        self, leaving: Collection[Application], entering: Iterable[Application]
    ) -> FeatureClaims:
        ranked, winners = self.ranked.copy(), self.winners.copy()
        new = FeatureClaims(self.node, ranked, winners)
        # These come first: what they win needs no search for an heir.
        for application in entering:
            insort(ranked, application, key=precedence)
            rank = precedence(application)
            for name in names_claimed(application, self.node):
                if name not in winners or rank < precedence(winners[name]):
                    winners[name] = application
        for name, heir in new.heirs(leaving).items() if leaving else ():
            if heir:
                winners[name] = heir
            else:
                del winners[name]
        for application in leaving:
            ranked.remove(application)
        return new


def claims_of(size: int, applications: Iterable[Application]) -> Sequence[FeatureClaims]:
    """For each word of a sentence. The matches come strongest first."""
    ranked: list[list[Application]] = [[] for _ in range(size)]
    # Hundreds of matches on a word set the same few features, and only the first can win them.
    firsts: list[dict[Names, Application]] = [{} for _ in range(size)]
    for application in applications:
        for place, names in _NAMES[application.effects]:
            node = application.nodes[place]
            ranked[node].append(application)
            firsts[node].setdefault(names, application)
    return [FeatureClaims(node, ranked[node], _winners(firsts[node])) for node in range(size)]


def _winners(firsts: dict[Names, Application]) -> dict[str, Application]:
    winners: dict[str, Application] = {}
    for names, application in firsts.items():
        for name in names:
            winners.setdefault(name, application)
    return winners
