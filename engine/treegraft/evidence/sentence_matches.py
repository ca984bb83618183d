"""A sentence's matches, by rule."""

from array import array
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from operator import attrgetter
from typing import Final

from treegraft.transfer.rulebook import Application, FiledRule

MANY_CHANGES: Final = 64
"""With more, they are merged into the rest."""
_ORDER: Final = attrgetter("rule.order")

type ByRule = Mapping[FiledRule, Sequence[Application]]


def by_rule(applications: Iterable[Application]) -> ByRule:
    found: dict[FiledRule, list[Application]] = {}
    for application in applications:
        if application.rule:
            found.setdefault(application.rule, []).append(application)
    return found


@dataclass(slots=True, eq=False)
class SentenceMatches:
    """Hundreds of rules may match in a sentence, so an edit notes its changes and copies none.

    The rest are in one sorted list, which takes a third of the memory of a dictionary.
    """

    _earlier: list[Application]
    _orders: Sequence[int]
    """Those of their rules, ascending."""
    _changed: dict[FiledRule, Sequence[Application]]
    """What edits have made of them. A rule that has gone has no matches here."""

    @classmethod
    def among(cls, applications: Iterable[Application]) -> SentenceMatches:
        """Each has a rule, and those of one rule come in their order."""
        ordered = sorted(applications, key=_ORDER)
        return cls(ordered, array("i", [each.rule.order for each in ordered if each.rule]), {})

    def of(self, rule: FiledRule) -> Sequence[Application]:
        """Empty for a rule that does not match."""
        if rule in self._changed:
            return self._changed[rule]
        orders = self._orders
        start = end = bisect_left(orders, rule.order)
        while end < len(orders) and orders[end] == rule.order:
            end += 1
        # A rule may have the order of one that has gone.
        return [each for each in self._earlier[start:end] if each.rule is rule]

    def rules(self) -> list[FiledRule]:
        return [rule for rule in dict.fromkeys(each.rule for each in self.all()) if rule]

    def all(self) -> Sequence[Application]:
        """Those of each rule in their order."""
        if not (changed := self._changed):
            return self._earlier
        kept = [each for each in self._earlier if each.rule not in changed]
        return [*kept, *chain.from_iterable(changed.values())]

    def differing(self, other: SentenceMatches) -> list[FiledRule]:
        """The rules that match in only one of the two."""
        if self._earlier is not other._earlier:
            return [*{*self.rules()} ^ {*other.rules()}]
        changed = self._changed | other._changed
        return [rule for rule in changed if bool(self.of(rule)) != bool(other.of(rule))]

    def exchanged(self, changes: ByRule) -> SentenceMatches:
        """With these matches for these rules, in place of any that they had."""
        new = SentenceMatches(self._earlier, self._orders, {**self._changed, **changes})
        return self.among(new.all()) if len(new._changed) > MANY_CHANGES else new
