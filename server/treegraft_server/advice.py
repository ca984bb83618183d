"""What the rules do to the text: each rule's verdict, and the suggestions for a failing test.

Nothing is translated until it is asked for. Two threads that ask at once may both do the work,
which is better than an urgent one waiting for one that has paused.
"""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Final

from treegraft import InputError
from treegraft.entry.advice import Adviser, Outputs, RuleVerdicts, Suggestion, TextVerdict
from treegraft.entry.projects import Project
from treegraft.entry.translation import FiledRule
from treegraft.events import Watch
from treegraft_grammar.model import Rule, RuleTest

SAMPLE: Final = 200
"""The sentences of a broad rule's first verdict."""
_REMEMBERED: Final = 5000

type Outcome = TextVerdict | InputError
"""A rule's verdict, or why it has none."""


class Translations:
    """What all versions of the rules share, for one corpus and one table of forms."""

    def __init__(self, project: Project):
        self._project = project
        self._latest: RuleVerdicts | None = None
        self._adviser: Adviser | None = None

    @cached_property
    def _first(self) -> RuleVerdicts | InputError:
        try:
            return RuleVerdicts(self._project.outputs([]))
        except InputError as error:
            return error

    def under(self, rules: Sequence[FiledRule], watch: Watch) -> RuleVerdicts:
        latest = self._latest or self._first
        if isinstance(latest, InputError):
            raise latest.with_traceback(None)
        self._latest = later = latest.under(latest.outputs.with_rules(rules, watch))
        return later

    def adviser(self, outputs: Outputs) -> Adviser:
        self._adviser = self._adviser or self._project.adviser(outputs)
        return self._adviser.under(outputs)


class Advice:
    """The verdicts and the suggestions under one version of a rule set."""

    def __init__(
        self, translations: Translations, rules: Sequence[FiledRule], earlier: Advice | None
    ):
        self._translations, self._rules = translations, rules
        self._verdicts: RuleVerdicts | None = None
        self._outcomes: dict[tuple[Path | None, int | None], Outcome] = {}
        self._suggestions: dict[RuleTest, list[Suggestion]] = {}
        self._by_rule: dict[Rule, Outcome] = {}
        """The latest of each, from this version or an earlier one."""
        if earlier:
            self._by_rule = dict([*earlier._by_rule.items()][-_REMEMBERED:])

    def _all(self, watch: Watch) -> RuleVerdicts:
        self._verdicts = self._verdicts or self._translations.under(self._rules, watch)
        return self._verdicts

    def outputs(self, watch: Watch) -> Outputs:
        return self._all(watch).outputs

    def known(self, rule: FiledRule) -> Outcome | None:
        """This takes no time."""
        return self._outcomes.get((rule.path, rule.line))

    def last_known(self, rule: FiledRule) -> Outcome | None:
        """Until the rule has been examined again, that from before the edit."""
        return self.known(rule) or self._by_rule.get(rule.rule)

    def lacks(self, rule: FiledRule, limit: int | None) -> bool:
        """Whether `examine` has anything to add."""
        known = self.known(rule)
        if isinstance(known, TextVerdict):
            return limit is None and not known.is_complete
        return known is None

    def examine(self, rule: FiledRule, watch: Watch, limit: int | None) -> None:
        outcome: Outcome
        try:
            outcome = self._all(watch).of(rule, watch, limit)
        except InputError as error:
            outcome = error.with_traceback(None)
        self._outcomes[rule.path, rule.line] = self._by_rule[rule.rule] = outcome

    def suggestions(self, test: RuleTest, watch: Watch) -> list[Suggestion]:
        """None for a sentence that the corpus lacks, or under a method that has none."""
        if test not in self._suggestions:
            try:
                adviser = self._translations.adviser(self.outputs(watch))
                self._suggestions[test] = adviser.suggest_for_test(test, watch)
            except InputError:
                self._suggestions[test] = []
        return self._suggestions[test]
