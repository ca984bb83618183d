"""The filter, candidate by candidate and pruning by pruning."""

from collections.abc import Iterable
from typing import ClassVar

from textual import on
from textual.binding import BindingType
from textual.containers import Horizontal
from textual.widget import Widget

from treegraft.entry.audit import FilterStep, FilterSteps, LedgerTable, StepKind
from treegraft.entry.ledger import Judgement, Reason, Verdict
from treegraft.entry.stepping import SAMPLE, AccuracyPoint, PairEffect, Replay
from treegraft_tui.screens.base import Mode, key, rule_keys
from treegraft_tui.screens.dialogues import Finder
from treegraft_tui.screens.finders import candidate_search
from treegraft_tui.screens.ledger_table import COLUMNS, judgement_at, step_at, step_row
from treegraft_tui.state import Item, Sentences
from treegraft_tui.text import FAINT, NOTE, STRONG, Entry, entry, hint, signed
from treegraft_tui.views import rules
from treegraft_tui.views.plot import plot
from treegraft_tui.views.words import contrasted, labelled, sentence, trend
from treegraft_tui.widgets.page import Page
from treegraft_tui.widgets.pane import Pane
from treegraft_tui.widgets.table import Table


class FilteringScreen(Mode):
    """Steps through the filter's rounds, and the pruning after each."""

    MODE = "filtering"
    AUTO_FOCUS = "#ledger"
    NEEDS_SCORES = True
    HELP = (
        "The filter takes the candidates in order of -2 log λ, and accepts one if it lowers the "
        "errors of the training set enough. Dictionary entries and pinned rules are in force from "
        "the start. Round 1 is for covering rules, and round 2 for refining ones. Each ends by "
        "trying its accepted rules again, and pruning those that no longer earn their place.\n"
        f"The plot shows tree F as rules are accepted and pruned, on up to {SAMPLE} pairs "
        "of each set. `enter` on a sentence steps through it under the present rules."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        key("left,h", "step(-1)", "Back", "Step back", show=True),
        key("right,l", "step(1)", "Step", "Step forward", show=True),
        key(
            "a",
            "run('accepted', False)",
            "Accepted",
            "Run to the next accepted candidate",
            show=True,
        ),
        key("A", "run('accepted', True)", "", "Run back to an accepted candidate"),
        key(
            "r",
            "run('rejected', False)",
            "Rejected",
            "Run to the next rejected candidate",
            show=True,
        ),
        key("R", "run('rejected', True)", "", "Run back to a rejected candidate"),
        key("n", "run('pruned', False)", "Pruned", "Run to the next pruning", show=True),
        key("N", "run('pruned', True)", "", "Run back to a pruning"),
        key("T", "other_trial", "", "Go from a rule's pruning to its turn, or back"),
        key("right_square_bracket", "round(1)", "Round", "Go to the next round, or its pruning"),
        key("left_square_bracket", "round(-1)", "", "Go back to a round, or its pruning"),
        key("slash", "find", "Go to", "Run to a given rule or rank", show=True),
        key("m", "more", "More", "List every sentence that this step changes", show=True),
        *rule_keys("x", "w"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.ledger = Table("Candidates", tuple(COLUMNS.values()), id="ledger")
        self.verdict = Page("This step", id="verdict")
        self.changes = Page("Sentences", id="changes")
        self.plot = Page("Tree F", id="plot")
        self.points: list[AccuracyPoint] = []
        self._table: LedgerTable | None = None
        self._steps: FilterSteps | None = None
        self._replay: Replay | None = None
        self._replay_for: tuple[object, ...] = ()
        self._is_plotted = False

    def body(self) -> Iterable[Widget]:
        yield self.ledger
        yield self.verdict
        yield Horizontal(self.changes, self.plot, id="effects")

    def step(self) -> FilterStep | None:
        return step_at(self._steps, self.ledger.cursor + 1) if self._steps else None

    def subject(self) -> Judgement | None:
        return step.judgement if (step := self.step()) else None

    def sync(self) -> None:
        session, workbench = self.session, self.workbench
        table, sentences = session.table, session.sentences
        is_new, self._table = table is not self._table, table
        if is_new:
            self._replay, self.points, self._is_plotted = None, [], False
            self._steps = None if table is None else FilterSteps(table)
            session.jobs.cancel("curve")
        if not (steps := self._steps):
            self.ledger.show_rows([], empty=hint(session.no_ledger))
            for page in self.verdict, self.changes, self.plot:
                page.show([])
            return
        rank = workbench.wanted_ranks.pop(self.MODE, None)
        self.ledger.show(
            len(steps),
            lambda at: step_row(step_at(steps, at + 1), session.statuses),
            cursor=rank and steps.verdict_on(rank) - 1,
            empty=hint("Induction found no candidate. Add pairs, or lower min_count."),
        )
        if is_new or rank:
            self._show_step()
        if sentences and self._replay_for != (table, sentences):
            self._replay_for = table, sentences
            session.jobs.start("replay", lambda: Replay(session.project, steps), self._replayed)
        else:
            self._start_plot()

    def _replayed(self, replay: Replay) -> None:
        self._replay = replay
        self._show_step()
        self._start_plot()

    def _start_plot(self) -> None:
        jobs, replay = self.session.jobs, self._replay
        if not replay or self._is_plotted or jobs.is_running("curve"):
            return
        curve = replay.curve(jobs.watch)

        def advance(points: list[AccuracyPoint] | None) -> None:
            self._is_plotted = points is None
            if points is not None:
                self.points = max(points, self.points, key=len)
                jobs.start("curve", lambda: next(curve, None), advance, queue=True)
            self._show_plot()

        advance([])

    def _show_plot(self) -> None:
        if self._steps and (len(self.points) > 1 or (self.points and self._is_plotted)):
            changes, points = self._steps.changes_by(self.ledger.cursor + 1), self.points
            self.plot.show(lambda width, height: plot(points, changes, width, height))
        else:
            self.plot.show([entry(hint("Measuring accuracy…"))])

    @on(Pane.Moved, "#ledger")
    def _show_step(self) -> None:
        steps, step = self._steps, self.step()
        if not steps or not step:
            return
        found, candidates = step.judgement, len(steps.table)
        where = f"{found.rank:,} of {candidates:,}"
        if step.pruning:
            where = f"pruning {step.pruning.step:,} of {len(steps.prunings):,}"
        in_round = f", round {step.round} of {len(steps.ends)}" * (len(steps.ends) > 1)
        self.ledger.entitle("Candidates", (f"  {where}{in_round}", FAINT))
        told, *figures = rules.judged(found if step.pruning else step.at_its_turn, candidates)
        title = entry(rules.patterns(found.source, found.target))
        self.verdict.show([title, told, _score(step), *figures])
        self._show_plot()
        self.action_more(every=False)

    def action_more(self, every: bool = True) -> None:
        session, replay, step = self.session, self._replay, self.step()
        session.jobs.cancel("shifts")
        if not step:
            return
        found = step.trial
        tally = f"  {found.improved:,} better, {found.harmed:,} worse"
        if step.pruning:
            tally = f"  without it {found.harmed:,} better, {found.improved:,} worse"
        self.changes.entitle("Sentences", (tally, FAINT))
        if not found.improved and not found.harmed:
            self.changes.show(self._unchanged(step))
        elif replay and (sentences := session.sentences):
            is_wide = self.has_class("-wide")

            def work() -> list[Entry]:
                effects = replay.effects(step, every, session.jobs.watch if every else None)
                if found.gain > 0 if step.pruning else found.gain < 0:
                    effects.reverse()
                made = [e for effect in effects for e in self._effect(effect, sentences, is_wide)]
                if (more := found.improved + found.harmed - len(effects)) > 0:
                    made.append(entry(hint(f"`m` lists the other {more:,}.")))
                return made

            self.changes.show([])
            session.jobs.start("shifts", work, self.changes.show)
        else:
            self.changes.show(
                [entry(hint("Replaying…" if session.sentences else session.no_corpus))]
            )

    def _unchanged(self, step: FilterStep) -> list[Entry]:
        if step.pruning:
            return [entry(hint("No sentence changes: later rules do its work, or overrule it."))]
        found = step.judgement
        if found.verdict is Verdict.ACCEPTED or found.reason is Reason.BANNED:
            why = "is banned" if found.reason is Reason.BANNED else "was accepted from the start"
            told = f"It {why}, so the filter did not try it on the sentences."
            return [entry(hint(f"{told} `w` shows what it does now."))]
        made = [entry(hint("No sentence changes." + " Its work is done by:" * bool(found.done_by)))]
        for by in found.done_by:
            if isinstance(by, str):
                made.append(entry(by))
            elif self._table and (other := judgement_at(self._table, by)):
                made.append(
                    entry(
                        (f"#{by} ", FAINT),
                        rules.patterns(other.source, other.target),
                        subject=other,
                    )
                )
        return made

    def _effect(self, effect: PairEffect, sentences: Sentences, with_text: bool) -> list[Entry]:
        item = sentences.training[effect.number]
        errors = f" {effect.before} → {effect.after}  "
        title = (
            trend(effect.before, effect.after),
            errors,
            sentence(item.source),
            (f"  {item.id}", FAINT),
        )
        made = [
            entry(*title, subject=item, indent=-1),
            *contrasted(effect.contrast, effect.after > effect.before),
        ]
        if with_text:
            realise = self.session.project.realiser.realise
            old, new = realise(effect.old).text, realise(effect.new).text
            made += [labelled("  before", old), labelled("  after", new)] if old != new else []
        return made

    @on(Pane.Chosen)
    def _chosen(self, event: Pane.Chosen) -> None:
        subject = self.changes.subject if event.pane is self.changes else None
        if isinstance(subject, Item):
            self.workbench.open_item(subject, "translation")
        elif isinstance(subject, Judgement):
            self._go(subject.rank)
        else:
            self.action_rule("explain")

    def _go(self, rank: int) -> None:
        if self._steps:
            self._go_to_step(self._steps.verdict_on(rank))

    def _go_to_step(self, number: int) -> None:
        self.ledger.action_move(number - 1 - self.ledger.cursor)

    def action_step(self, steps: int) -> None:
        before = self.ledger.cursor
        self.ledger.action_move(steps)
        if self.ledger.cursor == before:
            self.workbench.tell(f"There is no {'earlier' if steps < 0 else 'further'} step.")

    def _has_steps(self) -> bool:
        """If not, the user is told why."""
        if not self._steps:
            self.workbench.tell(hint(self.session.no_ledger, ""))
        return bool(self._steps)

    def action_run(self, kind: str, back: bool) -> None:
        if self._has_steps() and self._steps:
            if number := self._steps.next(self.ledger.cursor + 1, StepKind(kind), back):
                self._go_to_step(number)
            else:
                self.workbench.tell(
                    f"No candidate {'before' if back else 'after'} this one was {kind}."
                )

    def action_other_trial(self) -> None:
        if self._has_steps() and (steps := self._steps) and (step := self.step()):
            other = steps.turn_of if step.pruning else steps.verdict_on
            if other(step.judgement.rank) == self.ledger.cursor + 1:
                self.workbench.tell("This rule was not pruned, so it has no other step.")
            self._go_to_step(other(step.judgement.rank))

    def action_round(self, direction: int) -> None:
        if self._has_steps() and self._steps:
            starts, here = self._steps.starts()[::direction], self.ledger.cursor + 1
            self._go_to_step(next((at for at in starts if (at - here) * direction > 0), starts[0]))

    def action_find(self) -> None:
        if self._has_steps() and self._table:
            advice = "A rank, some words of the rule, or the whole rule"
            self.app.push_screen(
                Finder("Run to a rule", advice, candidate_search(self._table, self._go))
            )


def _score(step: FilterStep) -> Entry:
    found = step.at_its_turn
    if pruning := step.pruning:
        change = f"{pruning.errors - pruning.gain:,} → {pruning.errors:,}"
        gains = "  gain at its turn ", signed(found.gain), ", now ", signed(pruning.gain)
        return entry("errors ", (change, STRONG), *gains)
    if found.reason is Reason.GAIN:
        change = f"{found.errors + found.gain:,} → {found.errors:,}"
        later = step.judgement.pruning
        fate = f"  later {later.reason}, at pruning {later.step:,}" if later else ""
        return entry("errors ", (change, STRONG), "  gain ", signed(found.gain), (fate, NOTE))
    tried = f", and would be {found.errors - found.gain:,} with it" if found.gain else ""
    return entry("errors stay at ", (f"{found.errors:,}", STRONG), tried)
