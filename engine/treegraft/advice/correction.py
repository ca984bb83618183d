"""The least change of decisions that turns an output into a corrected sentence.

The idea of refining transfer rules from corrections is that of Font Llitjós, Carbonell and Lavie
(2005). Our corrections are plain text with no parse, so each guess is tried by translating.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Final, NamedTuple

from treegraft.advice.analyses import Analyser
from treegraft.advice.differences import WordComparison, distance
from treegraft.advice.order_repairs import order_repairs
from treegraft.advice.repairs import Repair, joined
from treegraft.advice.trials import SentenceTrial
from treegraft.advice.word_repairs import WordRepairs
from treegraft.events import Progress, Watch
from treegraft.translator import Translation
from treegraft_grammar.model import CLASS

_STAGE: Final = "looking for repairs"
_TRIES: Final = 120
_TRIES_A_WORD: Final = 20
"""More tries for each word that differs."""
_RIVALS: Final = 0.6
"""Once a repair helps, those that cost up to this much more are tried as well."""
_FAILED_BEFORE: Final = 3.0


class Correction(NamedTuple):
    """The repairs that come nearest to the wanted words, and the translation that they give."""

    repairs: tuple[tuple[Repair, ...], ...]
    """For each step, the repairs of which any one will do, the cheapest first."""
    translation: Translation


@dataclass(eq=False)
class _State:
    """The sentence under some repairs, and the further ones that are still to be tried."""

    repairs: tuple[Repair, ...]
    translation: Translation
    distance: float
    untried: deque[Repair] | None = None
    rivals: dict[Repair, list[Repair]] = field(default_factory=dict)

    @cached_property
    def rank(self) -> tuple[float, float]:
        cost = sum(repair.cost for repair in self.repairs)
        return self.distance + cost / 2, cost


def correct(
    trial: SentenceTrial,
    wanted: Sequence[str],
    analyser: Analyser,
    watch: Watch = None,
    tries: int = _TRIES,
) -> Correction:
    """Best first: the state nearest to the wanted words tries its cheapest repairs."""
    first = trial.with_added()
    search = _Search(trial, wanted, analyser, watch)
    best = search.run(_State((), first, distance(first, wanted)), tries)
    best = search.pruned(best)
    steps = tuple(_unlike([repair, *best.rivals.get(repair, ())]) for repair in best.repairs)
    return Correction(steps, best.translation)


def _unlike(rivals: Sequence[Repair]) -> tuple[Repair, ...]:
    """The cheapest of each kind. A rarer class or relation with the same text is no choice."""
    kinds: dict[tuple[object, ...], Repair] = {}
    for each in rivals:
        names = tuple(name for name, _ in each.target.settings if name != CLASS)
        is_insertion = any(word.origin is None for word in each.target.walk())
        kind = (each.focus, bool(each.order), bool(each.consumed), names)
        kinds.setdefault(() if is_insertion else kind, each)
    return tuple(kinds.values())


class _Search:
    def __init__(
        self, trial: SentenceTrial, wanted: Sequence[str], analyser: Analyser, watch: Watch
    ):
        self.trial, self.wanted, self.analyser, self.watch = trial, wanted, analyser, watch
        self.tried = self.limit = 0
        self.failed: set[Repair] = set()

    def run(self, start: _State, tries: int) -> _State:
        self.limit = tries + round(_TRIES_A_WORD * start.distance / 3)
        best, agenda, seen = start, [start], {start.translation.text}
        while agenda and best.distance and self.tried < self.limit:
            state = min(agenda, key=lambda each: each.rank)
            for new in self._successors(state):
                if new.translation.text not in seen:
                    seen.add(new.translation.text)
                    agenda.append(new)
                    best = min(best, new, key=lambda each: (each.distance, each.rank))
            if not state.untried:
                agenda.remove(state)
        return best

    def _proposals(self, translation: Translation) -> deque[Repair]:
        comparison = WordComparison(translation, self.wanted)
        words = WordRepairs(comparison, self.analyser)
        found = [repair for each in comparison.differences for repair in words.of(each)]
        found += [*order_repairs(comparison, self.analyser), *words.capitals()]
        ranked = sorted(filter(None, found), key=self._price)
        return deque(dict.fromkeys(ranked))

    def _price(self, repair: Repair) -> float:
        return repair.cost + _FAILED_BEFORE * (repair in self.failed)

    def _successors(self, state: _State) -> list[_State]:
        """Those of the next few repairs, up to the first that helps and its rivals."""
        if state.untried is None:
            state.untried = self._proposals(state.translation)
        found: dict[str, _State] = {}
        helpful: Repair | None = None
        while state.untried and self.tried < self.limit:
            repair = state.untried[0]
            if helpful and self._price(repair) > helpful.cost + _RIVALS:
                break
            state.untried.popleft()
            if helpful and not self._are_rivals(helpful, repair, state):
                continue
            new = self._state(joined(state.repairs, repair), state)
            if new.distance >= state.distance:
                self.failed.add(repair)
            elif helpful is None:
                helpful = repair
            if new.distance <= state.distance and new.translation.text != state.translation.text:
                twin = found.setdefault(new.translation.text, new)
                if twin is not new and twin.repairs[:-1] == new.repairs[:-1]:
                    twin.rivals.setdefault(twin.repairs[-1], []).append(new.repairs[-1])
        return list(found.values())

    def _are_rivals(self, one: Repair, other: Repair, state: _State) -> bool:
        """In a sentence with much to mend, a repair of other words can wait for its turn."""
        return state.distance <= 12 or not set(one.nodes).isdisjoint(other.nodes)

    def _state(self, repairs: tuple[Repair, ...], before: _State) -> _State:
        self.tried += 1
        if self.watch:
            self.watch(Progress(_STAGE, min(self.tried, self.limit), self.limit))
        translation = self.trial.with_added(repairs)
        state = _State(repairs, translation, distance(translation, self.wanted))
        state.rivals = {repair: list(rivals) for repair, rivals in before.rivals.items()}
        return state

    def pruned(self, state: _State) -> _State:
        """Without the repairs that later ones made needless, and each as simple as it can be."""
        for repair in state.repairs[:-1]:
            fewer = self._state(tuple(each for each in state.repairs if each != repair), state)
            if fewer.distance <= state.distance:
                state = fewer
        for at in range(len(state.repairs)):
            state = self._simplified(state, at)
        return state

    def _simplified(self, state: _State, at: int) -> _State:
        """Without the features that make no difference. A word's class serves other sentences."""
        if not state.repairs[at].is_of_one_word or len(state.repairs[at].target.settings) < 2:
            return state
        for name, _ in state.repairs[at].target.settings:
            old = state.repairs[at]
            settings = tuple(each for each in old.target.settings if each[0] != name)
            if name != CLASS and settings:
                new = replace(old, target=old.target._replace(settings=settings))
                fewer = self._state((*state.repairs[:at], new, *state.repairs[at + 1 :]), state)
                state = fewer if fewer.distance <= state.distance else state
        return state
