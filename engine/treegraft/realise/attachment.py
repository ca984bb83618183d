"""Where a phrase is said, when the target treebank finds its governor most unlikely.

Transfer often hangs a phrase one step from where it belongs: `to Boston` above `from Denver`. No
order of contiguous phrases mends that, so such a phrase is said with a word a step or two higher,
or with a sibling. The tree itself does not change.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from math import log
from typing import Final, Self

from treegraft.realise.counts import MANY, TRUST, Counts, tally
from treegraft.realise.examples import TrainingSentence
from treegraft.realise.slots import REACH, Slot
from treegraft.trees import GOVERNOR

_LEAST_ODDS: Final = 4.0
"""The log odds by which another host must beat the governor."""
_ANY: Final = ""
_SPANS: Final = {"1": 1, "2": 1, "3-4": 2, "5+": 5}
"""The bands of distance, each with about as many words as it holds."""


@dataclass(slots=True)
class Attachment:
    """A model of which words take which dependents, to reattach an unlikely one."""

    hosts: Counts
    """How many words answer to each description."""
    dependents: dict[str, Counts]
    """For each description of a word, the kinds of dependent that it has."""
    words: dict[str, Counts]
    """For each lexeme as a dependent, the lexemes of its heads."""
    distances: dict[str, Counts]
    """For each kind of dependent, how far from its head's source word its own is."""
    repeated: Counts
    """How often each kind of dependent had an earlier sibling of its kind."""

    @classmethod
    def learn(cls, examples: Sequence[TrainingSentence]) -> Self:
        model = cls({}, {}, {}, {}, {})
        for example in examples:
            for head in example.words:
                if head.attribute is None:
                    model._note(head)
        return model

    def _note(self, head: Slot) -> None:
        descriptions = (*_descriptions(head), _role(head))
        for description in descriptions:
            self.hosts[description] = self.hosts.get(description, 0) + 1
        seen = set()
        for slot in _phrases(head):
            kind = _kind(slot)
            for description in descriptions:
                tally(self.dependents, description, kind)
            tally(self.words, f"{kind} '{slot.lexeme}'", head.lexeme)
            if distance := _distance(slot, head):
                tally(self.distances, kind, distance)
            if kind in seen:
                self.repeated[kind] = self.repeated.get(kind, 0) + 1
            seen.add(kind)

    def reattach(self, slots: list[Slot]) -> list[tuple[Slot, Slot]]:
        """Move the misplaced slots, which come heads first. Gives each with its former head."""
        moved: list[tuple[Slot, Slot]] = []
        usual = self.dependents.get(_ANY, {})
        for slot in slots:
            head = slot.head
            if head is None or slot.attribute or slot.is_ordered or slot.node.rank is not None:
                continue
            if GOVERNOR in slot.node.by_hand:
                continue
            if usual.get(_kind(slot), 0) < MANY or len(head.dependents) > 2 * REACH:
                continue
            # A phrase that a rule has put in order neither gains words nor loses them.
            rivals = [each for each in _phrases(head) if each is not slot and not each.is_ordered]
            if (above := head.head) and not head.is_ordered:
                rivals += [above, above.head] if above.head and not above.is_ordered else [above]
            scores = {host: self._score(slot, host) for host in rivals}
            best = max(scores, key=scores.__getitem__, default=None)
            if best and scores[best] - self._score(slot, head) > _LEAST_ODDS:
                head.dependents.remove(slot)
                best.dependents.append(slot)
                slot.head = best
                moved.append((slot, head))
        return moved

    def _rate(self, kind: str, wider: float, description: str) -> float:
        seen = self.dependents.get(description, {}).get(kind, 0)
        return (seen + TRUST * wider) / (self.hosts.get(description, 0) + TRUST)

    def _score(self, slot: Slot, host: Slot) -> float:
        """The log of how many such dependents a word like the host can be expected to have."""
        kind = _kind(slot)
        rates = list(accumulate(_descriptions(host), partial(self._rate, kind), initial=0.0))
        rate, of_its_class = rates[-1], rates[2]
        score = log(rate) + log(self._rate(kind, of_its_class, _role(host)) / of_its_class)
        total = self.dependents[_ANY][kind]
        if heads := self.words.get(f"{kind} '{slot.lexeme}'"):
            expected = sum(heads.values()) * rate * self.hosts.get(f"'{host.lexeme}'", 0) / total
            score += log((heads.get(host.lexeme, 0) + 1) / (expected + 1))
        if distances := self.distances.get(kind):
            distance = _distance(slot, host)
            share = (distances.get(distance, 0) + 1) / (sum(distances.values()) + len(_SPANS))
            # For a word with no place in the source, each distance on either side is as likely.
            score += (
                log(share / _SPANS[distance[1:]]) if distance else -log(2 * sum(_SPANS.values()))
            )
        if any(other is not slot and _kind(other) == kind for other in _phrases(host)):
            score += log(min((self.repeated.get(kind, 0) + 1) / total / rate, 1))
        return score


def _phrases(head: Slot) -> list[Slot]:
    return [slot for slot in head.dependents[: 2 * REACH] if slot.attribute is None]


def _kind(slot: Slot) -> str:
    return (
        f"{slot.word_class} {slot.marker}"
        if slot.marker
        else f"{slot.word_class} as {slot.relation}"
    )


def _descriptions(host: Slot) -> tuple[str, ...]:
    """From the most general to the most specific."""
    return _ANY, host.word_class or "_", f"{host.word_class} {host.marker}", f"'{host.lexeme}'"


def _role(host: Slot) -> str:
    return f"{host.word_class} as {host.relation}"


def _distance(slot: Slot, host: Slot) -> str:
    if slot.node.origin is None or host.node.origin is None:
        return ""
    gap = slot.node.origin - host.node.origin
    band = "5+" if abs(gap) > 4 else "3-4" if abs(gap) > 2 else str(abs(gap) or 1)
    return ("+" if gap > 0 else "-") + band
