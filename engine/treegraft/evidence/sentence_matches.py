"""A sentence's matches, by rule."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Final, NamedTuple

from treegraft.transfer.rulebook import Application, FiledRule

MANY_CHANGES: Final = 64
"""With more, they are merged into the rest."""

type ByRule = dict[FiledRule, Sequence[Application]]


def by_rule(applications: Iterable[Application]) -> ByRule:
    found: dict[FiledRule, list[Application]] = {}
    for application in applications:
        if application.rule:
            found.setdefault(application.rule, []).append(application)
    return {**found}


class SentenceMatches(NamedTuple):
    """Hundreds of rules may match in a sentence, so an edit notes its changes and copies none."""

    earlier: ByRule
    changed: ByRule
    """What edits have made of those. A rule that has gone has no matches here."""

    def of(self, rule: FiledRule) -> Sequence[Application]:
        """Empty for a rule that does not match."""
        return self.changed[rule] if rule in self.changed else self.earlier.get(rule, ())

    def rules(self) -> list[FiledRule]:
        return [rule for rule, found in (self.earlier | self.changed).items() if found]

    def all(self) -> Iterator[Application]:
        """Those of each rule in their order."""
        found = self.earlier | self.changed if self.changed else self.earlier
        return chain.from_iterable(found.values())

    def exchanged(
        self, removed: Iterable[FiledRule], added: Iterable[Application]
    ) -> SentenceMatches:
        changed = self.changed | dict.fromkeys(removed, ()) | by_rule(added)
        new = SentenceMatches(self.earlier, changed)
        if len(changed) > MANY_CHANGES:
            return SentenceMatches({rule: new.of(rule) for rule in new.rules()}, {})
        return new
