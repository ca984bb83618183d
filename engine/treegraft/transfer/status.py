"""Bans and pins: which of the written rules are in force, and how strongly."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from treegraft.transfer.bundles import Conventions
from treegraft.transfer.rulebook import FiledRule
from treegraft_grammar.document import RuleFile
from treegraft_grammar.identity import identity
from treegraft_grammar.model import Pattern, Rule, Status


def filed(
    rules: RuleFile,
    path: Path | None,
    hand_written: bool,
    copies_unread: bool = False,
    first: int = 0,
) -> list[FiledRule]:
    """Numbered from `first`. Where a number is right already, `in_force` need make no copy."""
    conventions = Conventions(rules.bundles, copies_unread and not hand_written)
    return [
        FiledRule(entry.rule, hand_written, order, path, entry.line + 1, conventions)
        for order, entry in enumerate(rules.entries, first)
    ]


def _outline(source: Pattern, target: Pattern) -> tuple[object, ...]:
    return tuple(
        (root.head if root.is_literal else None, len(root.arcs)) for root in (source, target)
    )


class Twins:
    """Finds a rule among a few by its identity, which is slow to work out for all."""

    def __init__(self, rules: Iterable[Rule]):
        self._rules = {identity(rule): rule for rule in rules}
        self._outlines: dict[tuple[object, ...], set[int]] = {}
        for rule in self._rules.values():
            outline = _outline(rule.source, rule.target)
            self._outlines.setdefault(outline, set()).add(rule.specificity)

    def __bool__(self) -> bool:
        return bool(self._rules)

    def of(self, rule: Rule, specificity: int | None = None) -> Rule | None:
        sizes = self._outlines.get(_outline(rule.source, rule.target))
        if not sizes or (specificity or rule.specificity) not in sizes:
            return None
        return self._rules.get(identity(rule))


def with_status(rules: Iterable[FiledRule], status: Status) -> Twins:
    return Twins(written.rule for written in rules if written.rule.status is status)


def induced_conventions(rules: Iterable[FiledRule]) -> Conventions:
    return next((each.conventions for each in rules if not each.hand_written), Conventions())


def after_own_rules(rules: Sequence[FiledRule], added: FiledRule) -> list[FiledRule]:
    """The rules in force, with one more where the end of `rules.xfer` would put it."""
    own = [at for at, each in enumerate(rules, 1) if each.hand_written or each.rule.status]
    at = max(own, default=0)
    return [*rules[:at], added, *rules[at:]]


def in_force(rules: Iterable[FiledRule]) -> list[FiledRule]:
    """The rules that translation uses, numbered in order.

    A ban removes every rule with its identity. A pinned rule has an induced rule's strength and
    stands in for its induced twin, whose weight or frequency it takes if it has none. It also
    follows the induced rules' bundles.
    """
    rules = list(rules)
    banned, pinned = with_status(rules, Status.BANNED), with_status(rules, Status.PINNED)
    kept = [each for each in rules if not banned.of(each.rule)] if banned else [*rules]
    twins: dict[Rule, Rule] = {}
    if pinned:
        induced = (each for each in kept if not (each.hand_written or each.rule.status))
        stood_for = {each: pin for each in induced if (pin := pinned.of(each.rule))}
        twins = {pin: each.rule for each, pin in stood_for.items()}
        kept = [each for each in kept if each not in stood_for]
    conventions = induced_conventions(rules)
    for order, written in enumerate(kept):
        rule, by_hand = written.rule, written.hand_written
        if written.order == order and not rule.status:
            continue
        if rule.status is Status.PINNED:
            by_hand = False
            if not written.conventions.bundles:
                written = replace(written, conventions=conventions, _compiled=None)
            if rule.weight is None and rule.frequency is None:
                twin = twins.get(pinned.of(rule) or rule, rule)
                rule = replace(rule, weight=twin.weight, frequency=twin.frequency)
        kept[order] = written.renumbered(rule, by_hand, order)
    return kept
