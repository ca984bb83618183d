"""Translating a sentence with a few more hand-written rules, without loading all the rules anew."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Final

from treegraft.advice.repairs import Repair, stated
from treegraft.transfer.rulebook import (
    Application,
    Applications,
    FiledRule,
    KnownMatches,
    Rulebook,
    precedence,
)
from treegraft.transfer.strength import strength
from treegraft.translator import Translation, Translator
from treegraft.trees import Tree
from treegraft_grammar.model import Rule

_MOST_SPECIFIC: Final = 1_000


class SentenceTrial:
    """One sentence under a translator's rules, to which others are added for a try."""

    def __init__(self, translator: Translator, source: Tree):
        self.translator, self.source = translator, source
        self._known = translator.rulebook.applications(source)

    def with_added(self, repairs: Sequence[Repair] = (), rules: Iterable[Rule] = ()) -> Translation:
        """Rules act as if they ended `rules.xfer`. A repair acts at its own words alone."""
        first = len(self.translator.rulebook)
        filed = Rulebook(FiledRule(rule, True, at) for at, rule in enumerate(rules, first))
        found = filed.applications(self.source)
        added = [each for each in found.covering if each.rule] + found.refining
        # A later repair beats an earlier one, and any of them beats a rule.
        for order, repair in enumerate(reversed(repairs)):
            rule, nodes = stated(repair, self.source)
            own = FiledRule(rule, True, order)
            power = strength(True, bool(repair.consumed), 1, _MOST_SPECIFIC, order)
            added.append(Application(own.effects, nodes, power, 0, own, {}))
        return self._with(added)

    def _with(self, added: Sequence[Application]) -> Translation:
        covering = [*self._known.covering, *(each for each in added if each.effects.consumed)]
        covering.sort(key=lambda each: (each.fallback, precedence(each)))
        refining = [*self._known.refining, *(each for each in added if not each.effects.consumed)]
        rulebook = KnownMatches(Applications(covering, refining), self.translator.rulebook)
        return replace(self.translator, rulebook=rulebook).translate(self.source)
