"""The calls that lead from a wrong output to a mended rule."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from treegraft.errors import InputError
from treegraft.events import Watch
from treegraft.formats.text import edit_text, write_text
from treegraft.project.additions import Addition, Appended, append_rules
from treegraft.project.files import ProjectFiles, Where
from treegraft.project.limits import within_limits
from treegraft.transfer.rulebook import FiledRule

if TYPE_CHECKING:
    from treegraft.advice.outputs import Outputs
    from treegraft.advice.suggestions import Adviser, Suggestion
    from treegraft.advice.verdict import TextVerdict
    from treegraft.advice.view import SentenceView
    from treegraft.advice.work_list import Error, WorkList


class Mending(ProjectFiles):
    """The part of a `Project` that asks the `advice` layer."""

    def outputs(self, rules: Sequence[FiledRule] | None = None) -> Outputs:
        """The translations of the training and test sentences. Each is made when asked for."""
        from treegraft.advice.outputs import Outputs

        return Outputs(self.translator(rules), self.pairs, self.test_pairs)

    def show(self, id: str) -> SentenceView:
        """A training or test sentence: its trees, its output and its reference."""
        from treegraft.advice.view import SentenceView

        outputs = self.outputs()
        return SentenceView.of(outputs.sentence(id), outputs)

    def verdict(self, path: Where, line: int, *, limit: int | None = None) -> TextVerdict:
        """The sentences that a rule changes, or would if it were in force."""
        from treegraft.advice.verdict import verdict, without_and_with

        rule = self.rule_at(path, line)
        rules = self.rules_beside(rule)

        def found(data: Mending) -> TextVerdict:
            both = without_and_with(rule, data.outputs(rules), self.watch)
            return verdict(*both, self.watch, limit=limit)

        return within_limits(self, found)

    def accept(self, *ids: str) -> dict[str, str]:
        """Record the present outputs of these sentences for `check`, and give them by id."""
        from treegraft.advice.accepted import with_accepted

        outputs = self.outputs()
        accepted = {outputs.name_of(s): outputs.text(s) for s in map(outputs.sentence, ids)}
        if self.accepted_path.exists():
            change = partial(with_accepted, accepted=accepted)
            edit_text(self.accepted_path, change, self.settings.encoding)
        else:
            write_text(self.accepted_path, with_accepted("", accepted))
        return accepted

    def adviser(self, outputs: Outputs | None = None) -> Adviser:
        """What suggests rules. It is worth keeping for several sentences."""
        from treegraft.advice.suggestions import Adviser

        outputs = outputs or self.outputs()
        if not outputs.rules:
            raise InputError("there are no rules yet: run `treegraft induce`")
        return Adviser(outputs, self.corpus, self.settings.languages)

    def suggest(self, id: str, text: str) -> list[Suggestion]:
        """Rules that make this text the sentence's output, or else the nearest; the best first."""
        return within_limits(self, lambda data: data._suggest(id, text), None, lambda p: p.id == id)

    def _suggest(self, id: str, text: str) -> list[Suggestion]:
        adviser = self.adviser()
        return [
            replace(each, verdict=adviser.verdict_on(each.rules, each.forms, self.watch))
            for each in adviser.suggest(adviser.outputs.sentence(id), text, self.watch)
        ]

    def apply(self, suggestion: Suggestion | Error) -> Addition:
        """Append its rules to `rules.xfer`, and its rows to the table of forms."""
        encoding, parts = self.settings.encoding, []
        for row in suggestion.forms:
            before = self.text_of(self.settings.corpus.forms) if self.settings.corpus.forms else ""
            path = self.add_form(row)
            parts.append(Appended.between(path, before, self.text_of(path)))
        if suggestion.rules:
            parts.append(append_rules(self.rules_path, suggestion.rules, encoding))
        return Addition(tuple(parts), encoding)

    def work_list(
        self, folds: int | None = None, adviser: Adviser | None = None, watch: Watch = None
    ) -> WorkList:
        """The errors in the test set, or in folds of the training set if there is none."""
        from treegraft.advice.work_list import FOLDS, WorkList
        from treegraft.project import evaluation

        adviser, watch = adviser or self.adviser(), watch or self.watch
        if folds is None and self.test_pairs:
            return WorkList(adviser, (), watch)
        folds = min(FOLDS, len(self.pairs)) if folds is None else folds
        evaluation.check_folds(folds, len(self.pairs))
        own = self.user_rules(), self.constraints()
        held_out = within_limits(self, lambda d: evaluation.fold_outputs(d, folds, *own, watch))
        return WorkList(adviser, held_out, watch)

    def errors(self, folds: int | None = None, limit: int | None = None) -> list[Error]:
        """What is wrong most often, each with its cause and, where one helps, a rule."""
        return within_limits(self, lambda d: d.work_list(folds).listed(limit, None, self.watch))
