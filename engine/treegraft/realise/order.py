"""The search for word order, one head at a time from the leaves up.

Precedence proposes the best few orders of a head and its dependents. The language model chooses
among them by the boundaries between the phrases, whose own order is by then settled.
"""

from collections.abc import Sequence
from functools import cmp_to_key
from itertools import pairwise
from typing import Final, NamedTuple

from treegraft.events import Watch
from treegraft.realise.events import OrderChosen, OrderEvidence, Ordering
from treegraft.realise.logistic import Proposition, Weights
from treegraft.realise.ngrams import EDGE, LanguageModel
from treegraft.realise.precedence import AFTER, BEFORE, Phrase, Precedence
from treegraft.realise.slots import REACH, Slot, in_order

_BEAM: Final = 8
"""The orders of one phrase that the language model chooses among."""
_MARGIN: Final = 4.0
"""In log odds, the most that later words and the language model can win back for an order."""
_LONGEST_SEARCH: Final = 3 * REACH
"""More dependents than this are sorted, not searched."""
_WRITTEN_ODDS: Final = 0.001
"""The order of the tree's own nodes breaks ties, and does no more."""
_CERTAIN: Final = 99.0
"""The log odds shown for an order that is not open to choice. JSON has no infinity."""


class _Order(NamedTuple):
    cost: float
    slots: tuple[Slot, ...]


def order_words(
    slots: list[Slot], precedence: Precedence, model: LanguageModel, watch: Watch
) -> list[Slot]:
    """The slots in sentence order. They come heads first, each with a provisional form."""
    orders: dict[Slot, tuple[Slot, ...]] = {}
    # No trigram across a boundary sees more of a phrase than two tokens at each end.
    ends: dict[Slot, list[str]] = {}
    weight = model.coverage
    for head in reversed(slots):
        ends[head] = [model.token(head.form, head.word_class)]
        if not head.dependents:
            continue
        search = _Search(head, precedence.weights)
        found = search.best_orders()
        scored = [(order, 0.0) for order in found]
        if len(found) > 1 or watch:
            scored = [(order, _fluency(order, ends, model, head.head is None)) for order in found]
            scored.sort(key=lambda entry: entry[0].cost - weight * entry[1])
        orders[head] = scored[0][0].slots
        tokens = [token for slot in orders[head] for token in ends[slot]]
        ends[head] = tokens if len(tokens) <= 4 else tokens[:2] + tokens[-2:]
        if watch:
            chosen, *others = (
                Ordering(tuple(slot.lexeme for slot in order.slots), -order.cost, fluency)
                for order, fluency in scored
            )
            evidence = search.evidence(orders[head])
            watch(OrderChosen(head.node.index, head.lexeme, chosen, tuple(others), evidence))
    return in_order(slots[0], orders)


def _fluency(
    order: _Order, ends: dict[Slot, list[str]], model: LanguageModel, is_sentence: bool
) -> float:
    phrases = [ends[slot] for slot in order.slots]
    if is_sentence:
        phrases = [[EDGE, EDGE], *phrases, [EDGE]]
    score = 0.0
    history: list[str] = phrases[0]
    for tokens in phrases[1:]:
        score += model.affinity(history[-2] if len(history) > 1 else None, history[-1], tokens[0])
        if len(tokens) > 1:
            score += model.affinity(history[-1], tokens[0], tokens[1])
            score -= model.affinity(None, tokens[0], tokens[1])
        history = history[-1:] + tokens
    return score


class _Search:
    """Beam search that inserts the dependents one by one. Only a choice against the odds costs."""

    def __init__(self, head: Slot, weights: Weights):
        self._phrase, self._head, self._weights = Phrase(head, {}), head, weights
        self._pairs: dict[tuple[Slot, Slot, str], float] = {}

    def best_orders(self) -> list[_Order]:
        head, settled = self._head, self._head.order
        if len(head.dependents) > _LONGEST_SEARCH:
            slots = self._sorted()
            return [_Order(0.0, tuple(settled.arranged(slots, head) if settled else slots))]
        beam = [_Order(0.0, (head,))]
        for slot in settled.by_runs([head, *head.dependents])[1:] if settled else head.dependents:
            odds = self._odds_before(slot)
            grown = [longer for order in beam for longer in self._insertions(order, slot, odds)]
            grown.sort(key=lambda order: order.cost)
            beam = [order for order in grown[:_BEAM] if order.cost <= grown[0].cost + _MARGIN]
        return beam

    def _insertions(self, order: _Order, slot: Slot, odds_before: float) -> list[_Order]:
        slots = order.slots
        middle = slots.index(self._head)
        gaps = self._gaps(slots, slot)
        sides = []
        if gaps[0] <= middle and (odds_before > -_MARGIN or gaps[-1] <= middle):
            sides.append((BEFORE, 0, middle, max(-odds_before, 0)))
        if gaps[-1] > middle and (odds_before < _MARGIN or gaps[0] > middle):
            sides.append((AFTER, middle + 1, len(slots), max(odds_before, 0)))
        found = []
        for side, start, stop, side_cost in sides:
            leads = [self._odds(slot, other, side) for other in slots[start:stop]]
            cost = order.cost + side_cost - sum(odds for odds in leads if odds < 0)
            for at, odds in enumerate([*leads, 0.0], start):
                if at in gaps:
                    found.append(_Order(cost, (*slots[:at], slot, *slots[at:])))
                cost += odds
        return found

    def _gaps(self, slots: tuple[Slot, ...], slot: Slot) -> Sequence[int]:
        if self._head.order:
            return self._head.order.gaps(slots, slot)
        return range(slots.index(slot.follows) + 1 if slot.follows else 0, len(slots) + 1)

    def _sorted(self) -> list[Slot]:
        sides: dict[str, list[Slot]] = {BEFORE: [], AFTER: []}
        for slot in self._head.dependents:
            sides[BEFORE if self._odds_before(slot) > 0 else AFTER].append(slot)
        slots = [*self._sort(sides[BEFORE], BEFORE), self._head, *self._sort(sides[AFTER], AFTER)]
        # Words that follow one another keep their order, in the places that they have won.
        chains = {self._head: [self._head]}
        for slot in self._head.dependents:
            chains[slot] = chains.get(slot.follows, []) if slot.follows else []
            chains[slot].append(slot)
        return [chains[slot].pop(0) for slot in slots]

    def _sort(self, slots: list[Slot], side: str) -> list[Slot]:
        def compare(first: Slot, second: Slot) -> int:
            return -1 if self._odds(first, second, side) > 0 else 1

        return sorted(slots, key=cmp_to_key(compare))

    def _odds_before(self, slot: Slot) -> float:
        return self._log_odds(self._phrase.precedes_head(slot), slot, self._head)

    def _odds(self, first: Slot, second: Slot, side: str) -> float:
        if first.attribute and first.attribute == second.attribute:
            return 0.0
        key = first, second, side
        if key not in self._pairs:
            self._pairs[key] = self._log_odds(self._phrase.precedes(*key), first, second)
        return self._pairs[key]

    def _log_odds(self, proposition: Proposition, first: Slot, second: Slot) -> float:
        written = _WRITTEN_ODDS if first.node.index < second.node.index else -_WRITTEN_ODDS
        return proposition.log_odds(self._weights) + written

    def evidence(self, slots: tuple[Slot, ...]) -> tuple[OrderEvidence, ...]:
        """For each dependent's side, and for each two neighbours on one side."""
        phrase, head = self._phrase, self._head
        middle = slots.index(head)
        propositions = [(slot, head, phrase.precedes_head(slot)) for slot in slots[:middle]]
        propositions += [
            (head, slot, phrase.precedes_head(slot).negated()) for slot in slots[middle + 1 :]
        ]
        for side, part in (BEFORE, slots[:middle]), (AFTER, slots[middle + 1 :]):
            propositions += [
                (first, second, phrase.precedes(first, second, side))
                for first, second in pairwise(part)
                if second.follows is not first
            ]
        ruled = self._ruled(slots, [(first, second) for first, second, _ in propositions])
        weighed = [
            OrderEvidence(
                first.lexeme,
                second.lexeme,
                proposition.log_odds(self._weights),
                self._cues(proposition),
            )
            for first, second, proposition in propositions
            if (first, second) not in ruled
        ]
        cues = (("an ordered rule", _CERTAIN),)
        return (*(OrderEvidence(a.lexeme, b.lexeme, _CERTAIN, cues) for a, b in ruled), *weighed)

    def _ruled(
        self, slots: tuple[Slot, ...], pairs: list[tuple[Slot, Slot]]
    ) -> list[tuple[Slot, Slot]]:
        """The pairs whose order rules settled: of these, and of neighbours among settled words."""
        settled = self._head.order
        if settled is None:
            return []
        neighbours = pairwise(slot for slot in slots if slot in settled)
        return [
            (first, second)
            for first, second in dict.fromkeys([*neighbours, *pairs])
            if settled.precedes(first, second) and second.follows is not first
        ]

    def _cues(self, proposition: Proposition) -> tuple[tuple[str, float], ...]:
        weighed = {"the default order": proposition.prior}
        for sign, cues in (1, proposition.pro), (-1, proposition.contra):
            for cue in cues:
                weighed[cue] = weighed.get(cue, 0.0) + sign * self._weights.get(cue, 0.0)
        ranked = sorted(weighed.items(), key=lambda entry: -abs(entry[1]))
        return tuple(entry for entry in ranked[:3] if entry[1])
