"""One rule: why the filter judged it so, and why it did or did not apply in this sentence."""

from typing import ClassVar, Final

from textual import on
from textual.app import ComposeResult
from textual.binding import BindingType

from treegraft import InputError
from treegraft.entry.advice import verdict, without_and_with
from treegraft.entry.evidence import explain
from treegraft.entry.stepping import breakpoint_on
from treegraft.entry.translation import FiledRule
from treegraft_grammar.printer import print_rule
from treegraft_tui.screens.base import key, rule_keys
from treegraft_tui.screens.dialogues import Dialogue
from treegraft_tui.session import Session
from treegraft_tui.state import GLANCE, RuleFacts, Subject
from treegraft_tui.text import BLANK, FAINT, Entry, entry, heading, hint
from treegraft_tui.views import rules, verdicts
from treegraft_tui.views.findings import finding_text
from treegraft_tui.views.words import labelled, marked, sentence
from treegraft_tui.widgets.page import Page
from treegraft_tui.widgets.pane import Pane

_VERDICT: Final = heading("What it does to the text")
_LISTED: Final = 2


class RuleCard(Dialogue):
    """Shows a rule's verdict, and what it does in the present sentence."""

    NEEDS_SCORES = True
    HELP = "The keys act on the rule at the top. `enter` on a rival opens that rule's card."
    BINDINGS: ClassVar[list[BindingType]] = [
        *rule_keys("b", "p", "w", "t", "e")[1:],
        key("k,f9", "breakpoint", "Break", "Set or clear a breakpoint on the rule", show=True),
        key("f", "go('filtering')", "Filter", "Go to the rule's step in the filter", show=True),
        key("a", "go('audit')", "Audit", "Go to the rule in the audit", show=True),
    ]

    def __init__(self, subject: Subject):
        super().__init__()
        self._subject = subject
        self._resolved: RuleFacts | None = None
        self._verdict = [entry(hint("Translating…"))]
        self._page = Page(id="card", classes="bare")

    def compose(self) -> ComposeResult:
        with self.frame("Rule"):
            yield self._page
        yield self.footer()

    def subject(self) -> Subject:
        return self._subject

    def sync(self) -> None:
        session = self.session

        def work() -> tuple[RuleFacts, list[Entry]]:
            found = session.resolve(self._subject)
            return found, _card(found, session)

        def show(found: tuple[RuleFacts, list[Entry]]) -> None:
            (self._resolved, made), gap = found, found[1].index(_VERDICT)

            def show_with(told: list[Entry]) -> None:
                self._verdict = told
                self._page.show([*made[: gap + 1], *told, *made[gap + 1 :]], keep_place=True)

            def failed(error: InputError) -> None:
                show_with([entry(error.message)])

            show_with(self._verdict)
            self.start("card", lambda: _verdict(found[0], session), show_with, failed)

        if self.is_active:
            self.start("card", work, show)

    @on(Pane.Chosen)
    def _open_rival(self) -> None:
        if isinstance(rival := self._page.subject, Subject):
            self.app.push_screen(RuleCard(rival))

    def action_breakpoint(self) -> None:
        if found := self._resolved:
            label = rules.rule_text(found.rule).plain
            self.workbench.toggle_breakpoint(breakpoint_on(found.rule), label)
        else:
            self.workbench.tell("The rule is still being read.")

    def action_go(self, mode: str) -> None:
        if self._resolved and self._resolved.judgement:
            self.workbench.go_to_rank(mode, self._resolved.judgement.rank)
        else:
            self.workbench.tell("This rule is not in the ledger: the filter never judged it.")


def _verdict(found: RuleFacts, session: Session) -> list[Entry]:
    watch = session.jobs.watch
    both = without_and_with(found.filed, session.await_outputs(), watch)
    told = verdict(*both, watch, limit=GLANCE)
    lead = "With it: " if found.in_force else "If it were in force: "
    examples = verdicts.listed(told, _LISTED, hint("`w` lists them all."))
    return [entry(lead, verdicts.summary(told)), *(each for each in examples if each is not BLANK)]


def _card(found: RuleFacts, session: Session) -> list[Entry]:
    rule, written, in_force, judgement = found
    place = written.address if written else "in no rule file"
    made = [
        entry(rules.rule_text(rule)),
        entry(
            rules.status(found.status), (f"{place}, {'' if in_force else 'not '}in force", FAINT)
        ),
    ]
    tags = print_rule(written.rule).split("\n") if written else []
    made += [entry((tag, FAINT)) for tag in tags if tag.startswith(("@NAME", "@MATCH", "@TEST"))]
    if written and written.line:
        lines = range(written.line, written.line + written.rule.span.end_line + 1)
        own = (f for f in session.findings if f.path == written.path and f.line in lines)
        made += [entry(finding_text(finding)) for finding in own]
    if (item := session.item) and session.rules:
        told = explain(in_force or FiledRule(rule), session.rules.translator.transfer(item.source))
        title = heading(f"In {item.id}").text.append_text(
            entry(("  " + sentence(item.source), FAINT)).text
        )
        made += [BLANK, Entry(title, indent=-1), *rules.explanation(told)]
    made += [BLANK, _VERDICT]
    by_hand = bool(in_force and in_force.hand_written)
    if session.sentences and (examples := session.examples(rule, by_hand)):
        made += [BLANK, heading("Borne out by" if by_hand else "Learned from")]
        for example in examples:
            made += [labelled(example.sentence, marked(example.source))]
            made += [labelled("", marked(example.target))]
    made += [BLANK, heading("In the filter")]
    if judgement and (table := session.table):
        made += rules.judged(judgement, len(table))
        for rank in judgement.done_by:
            if isinstance(rank, int) and (other := table.ledger.at(rank)):
                text = rules.patterns(other.source, other.target)
                made.append(entry((f"#{rank} ", FAINT), text, subject=other))
    else:
        why = "Not in the ledger: it is hand-written, or it was too rare or redundant to try."
        made.append(entry(hint(why if session.table else session.no_ledger)))
        if session.sentences:
            counts = session.counts(rule, by_hand)
            made.append(rules.figures(counts.log_likelihood, rule.specificity, counts.confidence))
            made += rules.contingency(counts)
    if in_force and (scores := session.scores) and scores.evidence.is_in_force(in_force):
        made += [BLANK, heading("In the training set now")]
        made.append(entry(f"It is {scores.evidence.usage(in_force)}."))
    return made
