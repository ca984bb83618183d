"""The rules in force, numbered so that an unchanged rule keeps its identity across edits.

A match's strength holds its rule's order, so a new rule at the top of a file would change every
match below it. Only the relative order counts, so copies of the rules are kept that are
numbered with gaps, and an edit disturbs no others.
"""

from bisect import bisect_left
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Final

from treegraft.events import LONG_STRIDE, Watch, watched
from treegraft.transfer.rulebook import FiledRule
from treegraft.transfer.strength import ORDER_MASK
from treegraft_grammar.sequences import shared_ends

COMPARING: Final = "comparing the rules"


class NumberedRules:
    """The rules and their numbered copies. Copies of unchanged rules are taken from `earlier`."""

    def __init__(
        self, rules: Sequence[FiledRule], earlier: NumberedRules | None = None, watch: Watch = None
    ):
        self.rules = rules
        self.copies: list[FiledRule]
        self.copies = earlier._copies_for(rules, watch) if earlier else _fill(rules, [], [], [])
        self.originals = dict(zip(self.copies, rules, strict=True))
        self._copies_in: dict[Path | None, dict[int | None, FiledRule]] = {}
        path, copies = None, self._copies_in.setdefault(None, {})
        for copy, rule in self.originals.items():
            if rule.path is not path:
                path, copies = rule.path, self._copies_in.setdefault(rule.path, {})
            rule.share_compiled(copy)
            copies[rule.line if path else id(rule.rule)] = copy

    def copy_of(self, rule: FiledRule) -> FiledRule | None:
        """Any FiledRule will do that has the content, the file and the line of one in force."""
        copy = self._copies_in.get(rule.path, {}).get(rule.line if rule.path else id(rule.rule))
        is_same = copy and (copy.rule is rule.rule or copy.rule.content == rule.rule.content)
        return copy if is_same else None

    def _copies_for(self, rules: Sequence[FiledRule], watch: Watch) -> list[FiledRule]:
        """Only the rules between the first change and the last are looked at."""
        head, tail = shared_ends(self.rules, rules, _differ)
        end = len(self.rules) - tail
        kept = self._recognise(slice(head, end), rules[head : len(rules) - tail], watch)
        return _fill(rules, self.copies[:head], kept, self.copies[end:])

    def _recognise(
        self, ours: slice, rules: Sequence[FiledRule], watch: Watch
    ) -> list[FiledRule | None]:
        """For each new rule its copy, if it means what it did and has not changed places."""
        spare: dict[Hashable, list[FiledRule]] = {}
        replaced = [*zip(self.rules[ours], self.copies[ours], strict=True)]
        for rule, copy in watched(replaced[::-1], COMPARING, watch, LONG_STRIDE):
            spare.setdefault(_key(rule), []).append(copy)
        kept = [_take(spare, _key(rule)) for rule in watched(rules, COMPARING, watch, LONG_STRIDE)]
        # Comparing rules is slow, so it is left to the few whose text has changed.
        left = [copy for copies in spare.values() for copy in copies]
        spare = {}
        for copy in left:
            spare.setdefault(_meaning(copy), []).append(copy)
        if spare:
            edited = zip(kept, rules, strict=True)
            kept = [copy or _take(spare, _meaning(rule)) for copy, rule in edited]
        return _longest_run(kept)


def _key(filed: FiledRule) -> Hashable:
    """The parser hands back the same object for the same text."""
    return id(filed.rule), filed.hand_written, filed.conventions


def _differ(ours: FiledRule, theirs: FiledRule) -> bool:
    """As their keys do, but quicker."""
    return (
        ours.rule is not theirs.rule
        or ours.hand_written != theirs.hand_written
        or ours.conventions != theirs.conventions
    )


def _meaning(filed: FiledRule) -> Hashable:
    rule = filed.rule
    return rule.content, rule.weight, rule.frequency, filed.hand_written, filed.conventions


def _take(spare: dict[Hashable, list[FiledRule]], key: Hashable) -> FiledRule | None:
    copies = spare.get(key)
    return copies.pop() if copies else None


def _longest_run(kept: list[FiledRule | None]) -> list[FiledRule | None]:
    """Keep as many copies as are still in order (the longest increasing subsequence)."""
    orders: list[int] = []
    ends: list[int] = []
    before: dict[int, int] = {}
    for at, copy in enumerate(kept):
        if copy:
            length = bisect_left(orders, copy.order)
            before[at] = ends[length - 1] if length else -1
            orders[length : length + 1], ends[length : length + 1] = [copy.order], [at]
    run: list[FiledRule | None] = [None] * len(kept)
    at = ends[-1] if ends else -1
    while at >= 0:
        run[at], at = kept[at], before[at]
    return run


def _fill(
    rules: Sequence[FiledRule],
    start: list[FiledRule],
    kept: list[FiledRule | None],
    stop: list[FiledRule],
) -> list[FiledRule]:
    """Copy the new rules, spread over the gaps. Where a gap is full, a neighbour is renumbered.

    The copies at either end are all there. Of those between, some are `kept`.
    """
    copies = start.copy()

    def spread(end: int, high: int) -> None:
        while high - (low := copies[-1].order if copies else -1) <= end - len(copies):
            copies.pop()
        new = rules[len(copies) : end]
        step = (high - low) // (len(new) + 1)
        copies.extend(replace(rule, order=low + step * nth) for nth, rule in enumerate(new, 1))

    for at, copy in enumerate(chain(kept, stop), len(start)):
        if copy and copy.order - (copies[-1].order if copies else -1) > at - len(copies):
            if at > len(copies):
                spread(at, copy.order)
            if (done := at - len(start) - len(kept)) >= 0:
                return copies + stop[done:]
            copies.append(copy)
    spread(len(rules), ORDER_MASK)
    return copies
