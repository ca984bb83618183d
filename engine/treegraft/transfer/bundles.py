"""Bundles: attributes that an induced rule decides together, as `@TOGETHER` declares them."""

from dataclasses import replace
from typing import Final, NamedTuple

from treegraft.transfer.effects import RELATION, Effects, Part, Setting, effects_of
from treegraft_grammar import constraints
from treegraft_grammar.bundles import Bundles as Bundles
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import ABSENT, Arc, Attribute, Pattern, Rule


class Conventions(NamedTuple):
    """What a rule file says of all its induced rules."""

    bundles: Bundles = ()
    copies_unread: bool = False
    """Whether they were learned to read every folded word, as from format 2."""


FORMAT_1: Final = Conventions()


def members(bundle: tuple[str, ...]) -> tuple[str, ...]:
    """The names under which a bundle's features are decided."""
    return tuple(RELATION if name == constraints.RELATION else name for name in bundle)


def bundled_effects(rule: Rule, bundles: Bundles) -> Effects:
    """A rule that names part of a bundle claims all of it. An unnamed relation is the source's."""
    effects = effects_of(rule)
    unnamed = tuple(Setting(place, name, None) for place, name in _unnamed(effects, bundles))
    return replace(effects, settings=effects.settings + unnamed) if unnamed else effects


def completed_target(rule: Rule, bundles: Bundles) -> Pattern:
    """The target pattern with `_` for what its bundles leave out, as the corpus must show it."""
    absent: dict[int, list[Attribute]] = {}
    links = counterparts(rule)
    for place, name in _unnamed(effects_of(rule), bundles) if bundles else ():
        if name != RELATION:
            absent.setdefault(links[place], []).append(Attribute(name, ABSENT))
    places = iter(range(len(rule.target.places())))

    def completed(node: Pattern) -> Pattern:
        attributes = (*node.attributes, *absent.get(next(places), ()))
        arcs = [a if a.child is ABSENT else Arc(a.relation, completed(a.child)) for a in node.arcs]
        return Pattern(node.head, attributes, tuple(arcs))

    return completed(rule.target) if absent else rule.target


def _unnamed(effects: Effects, bundles: Bundles) -> list[tuple[int, str]]:
    named = {(place, name) for place, name, _ in effects.settings}
    for graft in effects.grafts:
        for (part, place), _, relation in graft.attachments:
            if part is not Part.NEW and relation is not None:
                named.add((place, RELATION))
    return [
        (place, name)
        for place in sorted({place for place, _ in named} - set(effects.deleted))
        for names in map(members, bundles)
        if any((place, name) in named for name in names)
        for name in names
        if (place, name) not in named
    ]
