"""The verdict on each rule, kept from one edit to the next."""

from collections.abc import Hashable
from typing import NamedTuple

from treegraft.advice.outputs import CorpusSentence, Outputs
from treegraft.advice.verdict import (
    SentenceChange,
    TextVerdict,
    change_in,
    evenly_spread,
    without_and_with,
)
from treegraft.events import Watch, watched
from treegraft.transfer.rulebook import FiledRule


class _Examined(NamedTuple):
    """The sentences that a rule may change, and what it does to those examined so far."""

    reached: list[CorpusSentence]
    changes: dict[CorpusSentence, SentenceChange | None]


class RuleVerdicts:
    """The verdict of `without_and_with` on any rule, under one snapshot of the outputs.

    A sentence is examined once for a rule, and again only after an edit that reaches it. So a run
    that is cancelled loses nothing.
    """

    def __init__(self, outputs: Outputs):
        self.outputs = outputs
        self._examined: dict[Hashable, _Examined] = {}

    def under(self, outputs: Outputs) -> RuleVerdicts:
        """For a snapshot that was made from this one's."""
        later, redone = RuleVerdicts(outputs), set(outputs.may_differ_from(self.outputs))
        for key, (reached, changes) in self._examined.copy().items():
            kept = {each: change for each, change in changes.copy().items() if each not in redone}
            if kept:
                later._examined[key] = _Examined(reached, kept)
        return later

    def of(self, rule: FiledRule, watch: Watch = None, limit: int | None = None) -> TextVerdict:
        """The limit holds only if more than so many sentences are still to be examined."""
        key = self.outputs.lasting_copy(rule) or (rule.rule, rule.hand_written, rule.conventions)
        if key not in self._examined:
            self._examined[key] = _Examined(self.outputs.within_reach(rule), {})
        reached, changes = self._examined[key]
        is_too_many = limit is not None and len(reached) - len(changes) > limit
        examined = evenly_spread(reached, limit if is_too_many else None)
        if missing := [sentence for sentence in examined if sentence not in changes]:
            before, after = without_and_with(rule, self.outputs, watch)
            for sentence in watched(missing, "comparing translations", watch, stride=1):
                changes[sentence] = change_in(sentence, before, after)
        return TextVerdict(
            tuple(filter(None, map(changes.get, examined))), len(examined), len(reached)
        )
