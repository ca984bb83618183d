"""New rules and forms: from a correction, from a word, or as typed."""

from collections.abc import Callable, Sequence

from textual.app import App

from treegraft import InputError
from treegraft.entry.advice import (
    Addition,
    Error,
    RuleText,
    Suggestion,
    append_rules,
    starter_for_output,
    starter_for_source,
)
from treegraft.entry.translation import FormRow
from treegraft_grammar.model import Rule
from treegraft_grammar.printer import print_rule
from treegraft_tui.edits import Done, Edits
from treegraft_tui.screens.base import Application
from treegraft_tui.screens.correction import Correction
from treegraft_tui.screens.rule_editor import RuleEditor
from treegraft_tui.state import Item, Word, position_of
from treegraft_tui.text import joined
from treegraft_tui.views.errors import spelled
from treegraft_tui.views.rules import form_row, rule_text


class Mending:
    """Opens the dialogues that lead to a rule, and writes what comes of them."""

    def __init__(self, app: App[None], workbench: Application, edits: Edits):
        self.app, self.workbench, self.edits = app, workbench, edits
        self.session, self.jobs = workbench.session, workbench.session.jobs

    def _add(
        self, rules: Sequence[Rule], forms: Sequence[FormRow], write: Callable[[], Addition]
    ) -> None:
        about = joined([*map(rule_text, rules), *map(form_row, forms)], " ; ")
        name = "form" if not rules else "rule" if len(rules) == 1 else "rules"

        def work() -> Done:
            found = [self.session.resolve(rule) for rule in rules]
            if not forms and all(each.in_force and each.in_force.hand_written for each in found):
                return Done("rules.xfer has this rule already.")
            self.edits.note(f"new {name}", about, write().undo)
            return Done(f"{name.title()} added · `u` undoes ·", about)

        self.edits.make(work)

    def apply(self, suggestion: Suggestion | Error) -> None:
        project = self.session.project
        self._add(suggestion.rules, suggestion.forms, lambda: project.apply(suggestion))

    def add(self, rules: Sequence[Rule], text: str) -> None:
        path, encoding = self.session.project.rules_path, self.session.project.settings.encoding
        self._add(
            rules, (), lambda: Addition((append_rules(path, rules, encoding, text),), encoding)
        )

    def can_suggest(self) -> bool:
        """If not, the user is told why."""
        rules = self.session.rules
        if rules is None:
            self.workbench.tell("The rules are still being read.")
        elif not rules.translator.text_follows_from_tree:
            self.workbench.tell("Rules are suggested and started only for lavoie and meyers.")
        return rules is not None and rules.translator.text_follows_from_tree

    def correct(self, item: Item, word: Word | None = None) -> None:
        def work() -> Callable[[], Correction]:
            outputs = self.session.await_outputs()
            if (held := item.among(outputs)) is None:
                raise InputError("rules are suggested for sentences of the corpus. r starts one")
            output = outputs.translation(held).realisation.sentence
            at = position_of(word, [each.form for each in output.words])
            text, selected = spelled(output, [] if at is None else [at])
            return lambda: Correction(item, held, text, selected)

        if self.can_suggest():
            self.jobs.start("dialogue", work, lambda make: self.app.push_screen(make()))

    def start(self, item: Item, word: Word | int) -> None:
        """From a word of the output, or from a node of the source."""
        languages = self.session.project.settings.languages

        def work() -> tuple[str, range]:
            translation = self.session.await_outputs().translator.translate(item.source)
            forms = [each.form for each in translation.realisation.sentence.words]
            if isinstance(word, int):
                rule, old = starter_for_source(translation, word, languages)
            elif (at := position_of(word, forms)) is not None:
                rule, old = starter_for_output(translation, at, languages)
            else:
                raise InputError(f"the output of {item.id} no longer has “{word[1]}”")
            text = print_rule(rule)
            start = text.rfind(old)
            return text, range(start, start + len(old) * (start >= 0))

        if self.can_suggest():
            self.jobs.start(
                "dialogue", work, lambda found: self.app.push_screen(RuleEditor(item, *found))
            )

    def rewrite(self, old: RuleText, new: str) -> None:
        def work() -> Done:
            if new == old.text:
                return Done("The rule is as it was.")
            about = f"{old.path.name}:{old.line}"
            self.edits.note("edit", about, old.rewrite(new).undo)
            return Done(f"Rule {'edited' if new else 'removed'} · `u` undoes ·", about)

        self.edits.make(work)
