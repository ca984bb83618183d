"""The shadowed rules among those that compete for one thing, found without trying every pair."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from operator import is_not
from typing import Final, NamedTuple

from treegraft_grammar.sequences import shared_ends
from treegraft_grammar.shadowing import Contender, why_shadowed

_SMALL_EDIT: Final = 8
"""Up to so many changed rules, going through all their rivals is quicker than an index."""


class Shadow(NamedTuple):
    winner: int
    """The first of the rules that always beat this one."""
    reason: str


class Contest(NamedTuple):
    rivals: list[Contender]
    """In their order in the files."""
    shadowed: dict[int, Shadow]


def hold(name: str, rivals: list[Contender], last: Contest | None) -> Contest:
    """Judge the rivals, keeping what still holds of the last time."""
    if last is not None:
        if last.rivals == rivals:
            return last
        start, tail = shared_ends(last.rivals, rivals, is_not)
        removed, added = range(start, len(last.rivals) - tail), range(start, len(rivals) - tail)
        if len(removed) + len(added) <= _SMALL_EDIT:
            return Contest(rivals, _after_edit(name, rivals, last, removed, added))
    return Contest(rivals, _afresh(name, rivals))


def _afresh(name: str, rivals: Sequence[Contender]) -> dict[int, Shadow]:
    counts = Counter(chain.from_iterable([rival.conditions for rival in rivals]))
    by_rarest: dict[str | None, list[int]] = {}
    for at, rival in enumerate(rivals):
        rarest = min(rival.conditions, key=counts.__getitem__, default=None)
        by_rarest.setdefault(rarest, []).append(at)
    found = {}
    for at, weak in enumerate(rivals):
        others = (other for key in (None, *weak.conditions) for other in by_rarest.get(key, ()))
        if shadow := _shadow(name, rivals, at, others):
            found[at] = shadow
    return found


def _after_edit(
    name: str, rivals: Sequence[Contender], last: Contest, removed: range, added: range
) -> dict[int, Shadow]:
    shift = len(added) - len(removed)
    found = {}
    unsettled = [*added]
    for loser, shadow in last.shadowed.items():
        if loser not in removed:
            at = loser + shift if loser >= removed.stop else loser
            if shadow.winner in removed:
                unsettled.append(at)
            elif shift and shadow.winner >= removed.stop:
                found[at] = Shadow(shadow.winner + shift, shadow.reason)
            else:
                found[at] = shadow
    if len(unsettled) > 4 * _SMALL_EDIT:
        return _afresh(name, rivals)
    for at in unsettled:
        if beaten := _shadow(name, rivals, at, range(len(rivals))):
            found[at] = beaten
    for new in added:
        conditions = rivals[new].conditions
        for at in [at for at, weak in enumerate(rivals) if conditions <= weak.conditions]:
            if (at not in found or new < found[at].winner) and (
                beaten := _shadow(name, rivals, at, [new])
            ):
                found[at] = beaten
    return found


def _shadow(
    name: str, rivals: Sequence[Contender], at: int, others: Iterable[int]
) -> Shadow | None:
    weak = rivals[at]
    # Its winner is in all of its contests, so it is judged in one.
    if weak.can_lose and weak.contests[0] == name:
        for other in sorted(
            [each for each in others if rivals[each].conditions <= weak.conditions]
        ):
            if other != at and (reason := why_shadowed(rivals[other], weak, other < at)):
                return Shadow(other, reason)
    return None
