"""The claims that matches lay to the features of a word, and which of them win."""

from bisect import insort
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import Final

from treegraft.transfer.effects import Effects
from treegraft.transfer.rulebook import Application, precedence
from treegraft.transfer.strength import is_hand_written

type Names = tuple[str, ...]
type Winners = dict[str, Application]
"""By the feature's name."""

MANY_CHANGES: Final = 16
"""With more on one word, they are merged into the rest."""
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


def by_word(applications: Iterable[Application]) -> dict[int, list[Application]]:
    """For each word, those that set some feature of it."""
    found: dict[int, list[Application]] = {}
    for application in applications:
        for place, _ in _NAMES[application.effects]:
            found.setdefault(application.nodes[place], []).append(application)
    return found


def claimed(application: Application, node: int, name: str) -> str | None:
    """The value that a match gives to a feature of a word."""
    for place, setting, value in application.effects.settings:
        if setting == name and application.nodes[place] == node:
            return None if value is None else application.resolve(value)
    return None


@dataclass(slots=True, eq=False)
class FeatureClaims:
    """The matches that set some feature of one word. It never changes.

    There may be hundreds, so an edit notes which have gone and come, and shares the earlier ones.
    """

    node: int
    winners: Winners
    _earlier: tuple[Application, ...]
    """The strongest first."""
    _earlier_winners: Winners
    _gone: tuple[Application, ...] = ()
    """Those of the earlier ones that edits have taken away."""
    _come: tuple[Application, ...] = ()

    def ranked(self) -> tuple[Application, ...]:
        """The strongest first."""
        if not self._gone and not self._come:
            return self._earlier
        ranked = [*self._earlier]
        for application in self._gone:
            ranked.remove(application)
        for application in self._come:
            insort(ranked, application, key=precedence)
        return tuple(ranked)

    def by_hand(self, leaving: Collection[Application] = ()) -> list[str]:
        """The features that hand-written rules claim, but for these matches."""
        found: list[str] = []
        for application in self._earlier:
            if not is_hand_written(application.strength):
                break
            if application not in leaving and application not in self._gone:
                found += names_claimed(application, self.node)
        for application in self._come:
            if is_hand_written(application.strength) and application not in leaving:
                found += names_claimed(application, self.node)
        return found

    def heirs(self, leaving: Collection[Application]) -> dict[str, Application | None]:
        """For each feature that one of these wins, the match that would win it without them."""
        vacant = [name for name, winner in self.winners.items() if winner in leaving]
        if not vacant:
            return {}
        found = self._earlier_heirs(vacant, (*self._gone, *leaving))
        for application in self._come:
            if application not in leaving:
                for name in names_claimed(application, self.node):
                    if name in found and _beats(application, found[name]):
                        found[name] = application
        return found

    def _earlier_heirs(
        self, names: Iterable[str], absent: Collection[Application]
    ) -> dict[str, Application | None]:
        """The winners of these features among the earlier matches that are not absent."""
        found = {name: self._earlier_winners.get(name) for name in names}
        vacant = {name for name, winner in found.items() if winner in absent}
        if not vacant:
            return found
        start = min(map(self._earlier.index, {self._earlier_winners[name] for name in vacant}))
        for application in islice(self._earlier, start + 1, None):
            its_names = names_claimed(application, self.node)
            if not vacant.isdisjoint(its_names) and application not in absent:
                found |= dict.fromkeys(vacant.intersection(its_names), application)
                vacant.difference_update(its_names)
                if not vacant:
                    break
        return found | dict.fromkeys(vacant)

    def exchanged(
        self, leaving: Collection[Application], entering: Collection[Application]
    ) -> FeatureClaims:
        """If no feature has a new winner, it has the very same `winners`."""
        node, winners, gone, come = self.node, self.winners, self._gone, self._come
        if leaving:
            if heirs := self.heirs(leaving):
                winners = {name: each for name, each in (winners | heirs).items() if each}
            gone += tuple([each for each in leaving if each not in come])
            come = tuple([each for each in come if each not in leaving])
        for application in entering:
            for name in names_claimed(application, node):
                if _beats(application, winners.get(name)):
                    winners = winners.copy() if winners is self.winners else winners
                    winners[name] = application
        come = (*come, *entering)
        new = FeatureClaims(node, winners, self._earlier, self._earlier_winners, gone, come)
        if len(gone) + len(come) > MANY_CHANGES:
            return FeatureClaims(node, winners, new.ranked(), winners)
        return new


def _beats(ours: Application, theirs: Application | None) -> bool:
    return theirs is None or precedence(ours) < precedence(theirs)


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
    winners = enumerate(map(_winners, firsts))
    return [FeatureClaims(node, won, tuple(ranked[node]), won) for node, won in winners]


def _winners(firsts: dict[Names, Application]) -> Winners:
    winners: Winners = {}
    for names, application in firsts.items():
        for name in names:
            winners.setdefault(name, application)
    return winners
