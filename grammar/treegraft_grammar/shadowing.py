"""Which rules a stronger one always beats. A rule that can still win is never named.

A covering rule loses for good to one that consumes the same words wherever it matches. A refining
rule loses for good to a refining rule that makes each of its decisions: a covering rule may be
left out of the cover. A move is never shadowed, because the stronger move may make a cycle that
is gone by the time the weaker one is tried. Nor is a kept arc. An order is shadowed only by the
same order: the opposite one may itself lose, and so make way.

DOT and PaCo-MT weigh a rule with its surroundings. So their induced rules are never named, and
another in brackets only if the stronger rule gives the same label.

The engine ranks rules in `treegraft.transfer.strength`; a property test holds the two together.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from sys import intern
from typing import Final, NamedTuple

from treegraft_grammar.bundles import Bundles
from treegraft_grammar.constraints import RELATION
from treegraft_grammar.identity import identity
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import (
    ABSENT,
    AID,
    CLASS,
    LEXEME,
    TRANSLATION_CLASS,
    MatchMode,
    Notation,
    Place,
    Rule,
    Status,
    Variable,
)
from treegraft_grammar.subsumption import Placement, placements

_CERTAINTY: Final = 10_000_000
_MAX_SPECIFICITY: Final = 511


class _Decision(NamedTuple):
    place: int
    kind: str
    name: str | Variable = ""
    second: int | None = None
    """In an order, the place that comes later."""


class Contender:
    """A rule with all that the checks need to know of it, worked out once."""

    def __init__(self, rule: Rule, induced: bool, bundles: Bundles = ()) -> None:
        self.rule, self.bundles = rule, bundles
        self.induced = induced
        self.banned = rule.status is Status.BANNED
        self.hand_written = not induced and rule.status is not Status.PINNED
        source, target = rule.source.places(), rule.target.places()
        self.conditions = _shared(_conditions(source))
        self.outline = hash((self.conditions, _conditions(target)))
        """Equal for rules with one identity, and much quicker to find."""
        self.specificity = min(rule.specificity, _MAX_SPECIFICITY)
        self.words = sorted(node.head for node, _, _ in source if isinstance(node.head, str))
        self.decisions: frozenset[_Decision] = _shared(frozenset())
        self.contests = [intern(" ".join(["words", *self.words]))]
        """What it competes for. Only rules that share a contest can shadow each other."""
        self.can_lose = True
        if not self.words:
            named, in_place = _decisions(rule, source, target)
            self.decisions = _shared(frozenset(named | _rest_of_bundles(named, bundles)))
            self.contests = sorted(
                {
                    intern(f"{kind}={name if kind == 'attribute' else ''}")
                    for _, kind, name, _ in self.decisions
                }
            )
            self.can_lose = in_place and rule.match is not MatchMode.ORDERED and not rule.keep
        if induced and rule.notation is Notation.BRACKET:
            self.can_lose = False

    @cached_property
    def identity(self) -> str:
        return identity(self.rule)

    @property
    def tests_translation(self) -> bool:
        nodes = self.rule.source.walk()
        return any(each.name == TRANSLATION_CLASS for node in nodes for each in node.attributes)

    @cached_property
    def probability(self) -> tuple[int, int]:
        """The least and the most that it can be. A share of the frequency depends on the tree."""
        rule = self.rule
        if rule.weight is not None:
            return round(rule.weight * _CERTAINTY), round(rule.weight * _CERTAINTY)
        if rule.frequency is None:
            return _CERTAINTY, _CERTAINTY
        return 0, _CERTAINTY if rule.frequency else 0


@lru_cache(maxsize=1 << 12)
def _shared[Item](items: frozenset[Item]) -> frozenset[Item]:
    """Most rules of a large file ask or decide the same as many others."""
    return items


@lru_cache(maxsize=1 << 14)
def with_weight(pinned: Contender, weight: float) -> Contender:
    """A pinned rule with the weight of its induced twin."""
    return Contender(replace(pinned.rule, weight=weight), pinned.induced, pinned.bundles)


def why_shadowed(strong: Contender, weak: Contender, earlier: bool) -> str | None:
    """Of two rules in one contest, what the first has that makes it always win, if anything."""
    if weak.rule.notation is Notation.BRACKET and _label(strong.rule) != _label(weak.rule):
        return None
    reason = _why_stronger(strong, weak, earlier)
    if strong.hand_written != weak.hand_written:
        # Tried as open, as a last resort, a hand-written rule stands no higher than another.
        if weak.hand_written or (not reason and _loosens(strong.rule) and _loosens(weak.rule)):
            return None
        reason = "is hand-written"
    if not reason:
        return None
    if strong.outline == weak.outline and (
        strong.rule.status is weak.rule.status and strong.identity == weak.identity
    ):
        return None  # They are reported as duplicates.
    is_by_hand = reason == "is hand-written"
    if (
        _both_share(strong, weak)
        and not is_by_hand
        and strong.tests_translation != weak.tests_translation
    ):
        return None  # They are matched apart, and their shares are of different totals.
    # Shares of the frequency can be compared only at one anchor.
    anywhere = strong.words or is_by_hand or not _both_share(strong, weak)
    for placement in placements(strong.rule, weak.rule):
        if (anywhere or placement.places[0] == 0) and weak.decisions <= _made(strong, placement):
            return reason
    return None


def _why_stronger(strong: Contender, weak: Contender, earlier: bool) -> str | None:
    least, most = strong.probability[0], weak.probability[1]
    reason = "has the greater probability"
    if _both_share(strong, weak):
        least, most = strong.rule.frequency or 0, weak.rule.frequency or 0
        reason = "is more frequent"
    if least != most:
        return reason if least > most else None
    if strong.specificity != weak.specificity:
        return "is more specific" if strong.specificity > weak.specificity else None
    return "comes first" if earlier else None


def _label(rule: Rule) -> list[object]:
    return [each.value for each in rule.target.attributes if each.name == CLASS]


def _both_share(*rivals: Contender) -> bool:
    return all(each.rule.weight is None and each.rule.frequency is not None for each in rivals)


def _loosens(rule: Rule) -> bool:
    return rule.match is MatchMode.EXACT and rule.source.is_literal and not rule.source.arcs


def _made(strong: Contender, placement: Placement) -> set[tuple[int, str, object, int | None]]:
    """The stronger rule's decisions, in the terms of the weaker rule."""
    places, values = placement
    return {
        (
            places[place],
            kind,
            values.get(name) if isinstance(name, Variable) else name,
            None if second is None else places[second],
        )
        for place, kind, name, second in strong.decisions
    }


def _rest_of_bundles(decisions: set[_Decision], bundles: Bundles) -> set[_Decision]:
    """A rule that names part of a bundle claims all of it."""
    found = set()
    for place in {decision.place for decision in decisions}:
        for bundle in bundles:
            whole = {
                _Decision(place, "relation")
                if name == RELATION
                else _Decision(place, "attribute", name)
                for name in bundle
            }
            if whole & decisions:
                found |= whole
    return found


def _conditions(places: Sequence[Place]) -> frozenset[str]:
    """The lexemes, values and relations that a pattern spells out."""
    found = set()
    for node, _, relation in places:
        if isinstance(node.head, str):
            found.add(f"{LEXEME}={node.head}")
        if isinstance(relation, str):
            found.add(relation)
        for attribute in node.attributes:
            if attribute.name != AID and not isinstance(attribute.value, Variable):
                value = "" if attribute.value is ABSENT else attribute.value
                found.add(f"{attribute.name}={value}")
    return frozenset(found)


def _decisions(
    rule: Rule, source: Sequence[Place], target: Sequence[Place]
) -> tuple[set[_Decision], bool]:
    """What a refining rule is sure to lay claim to, and whether that is all: it moves nothing."""
    links = counterparts(rule)
    origins = {theirs: ours for ours, theirs in links.items()}
    found = set()
    in_place = 0 in origins
    for at, place in origins.items():
        node, governor, relation = target[at]
        above = source[place].governor
        if governor is not None:
            if above is None or links.get(above) != governor:
                in_place = False
            elif relation != source[place].relation:
                found.add(_Decision(place, "relation"))
        for attribute in node.attributes:
            if attribute.name != AID and (attribute.name, attribute.value) != (LEXEME, ABSENT):
                found.add(_Decision(place, "attribute", attribute.name))
        for arc in node.arcs:
            if arc.child is ABSENT or all(each.is_literal for each in arc.child.walk()):
                found.add(_Decision(place, "insertion", arc.relation))
    for first, second, directly in rule.order:
        if first.place not in origins or second.place not in origins:
            in_place = False
        elif in_place:
            name = f"{first.folded or ''}{'<' if directly else '<<'}{second.folded or ''}"
            found.add(_Decision(origins[first.place], "order", name, origins[second.place]))
    return found, in_place
