"""A rule's figures summed over its sentences, and brought up to date where those have changed.

A general rule matches nearly every sentence, and an edit to another rule changes only a few.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container, Hashable, Iterable, Iterator
from typing import Final, Generic, NamedTuple, TypeVar

from treegraft.events import Watch
from treegraft.evidence.readings import Reading
from treegraft.evidence.sections import Section, watched
from treegraft.transfer.rulebook import FiledRule

_Item = TypeVar("_Item", bound=Hashable)
_GENERATIONS: Final = 3
"""A total keeps the readings that it came from alive, so only those of so many versions stay."""


class _Total(NamedTuple, Generic[_Item]):
    section: Section
    counts: Counter[_Item]


class Totals(Generic[_Item]):
    def __init__(self, items: Callable[[FiledRule, int, Reading], Iterable[_Item]]):
        """`items` gives what a rule counts in the sentence with this number and this reading."""
        self._items = items
        self._totals: dict[FiledRule, _Total[_Item]] = {}

    def handed_on(self, rules: Container[FiledRule]) -> Totals[_Item]:
        """For a snapshot with these rules."""
        totals = self._totals.copy()
        ages = Counter(id(total.section) for total in totals.values())
        kept = dict(ages.most_common(_GENERATIONS))
        heir = Totals(self._items)
        heir._totals = {r: t for r, t in totals.items() if r in rules and id(t.section) in kept}
        return heir

    def of(self, rule: FiledRule, section: Section, watch: Watch = None) -> Counter[_Item]:
        def items(version: Section, numbers: list[int]) -> Iterator[_Item]:
            for number in watched(numbers, "weighing a rule", watch):
                yield from self._items(rule, number, version.readings[number])

        numbers, old = section.sentences.get(rule, []), self._totals.get(rule)
        if old and old.section.sentences.get(rule) == numbers:
            before, now = old.section.readings, section.readings
            changed = [number for number in numbers if before[number] is not now[number]]
        else:
            changed = numbers
        if old and not changed and numbers:
            counts = old.counts
        elif old and 2 * len(changed) < len(numbers):
            counts = old.counts.copy()
            counts.update(items(section, changed))
            for item in items(old.section, changed):
                counts[item] -= 1
                if not counts[item]:
                    del counts[item]
        else:
            counts = Counter(items(section, numbers))
        self._totals[rule] = _Total(section, counts)
        return counts
