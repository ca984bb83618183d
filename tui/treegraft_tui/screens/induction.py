"""One pair's part in induction: alignment, subtree pairs, candidates."""

from collections.abc import Iterable
from itertools import groupby
from typing import ClassVar

from textual import on
from textual.binding import BindingType
from textual.containers import Horizontal
from textual.widget import Widget

from treegraft import InputError
from treegraft.entry.ledger import Counts
from treegraft.entry.stepping import (
    LinkMade,
    PairCandidate,
    PairScored,
    SubtreePair,
    candidates_of,
    links_made,
    subtree_pairs,
    why_untried,
)
from treegraft.events import Event
from treegraft.trees import Links, Pair
from treegraft_tui.screens.base import Mode, key, rule_keys
from treegraft_tui.screens.pair_view import LINKED_COLUMNS
from treegraft_tui.state import Item, Split, Subject
from treegraft_tui.text import BAD, FAINT, STRONG, Part, entry, hint, joined, line
from treegraft_tui.views import alignment, rules, subtrees
from treegraft_tui.views.subtrees import Step
from treegraft_tui.views.trees import LinkedTrees
from treegraft_tui.views.words import labelled, quoted
from treegraft_tui.widgets.page import Page
from treegraft_tui.widgets.pane import Pane
from treegraft_tui.widgets.table import Column, Table

_CANDIDATES = (
    Column("verdict", 17),
    Column("rank", 7, right=True),
    Column("-2logλ", 7, right=True, needs=100),
    Column("candidate"),
)


class InductionScreen(Mode):
    """Steps through one pair's alignment, subtree pairs and candidates."""

    MODE = "induction"
    AUTO_FOCUS = "#selections"
    NEEDS_SCORES = True
    HELP = (
        "The steps of one training pair: its links, and then the subtree pairs that each alignment "
        "constraint selects. Below are the candidates that can be written from the subtree pair; "
        "`tab` twice or `enter` moves there.\n"
        "A candidate is accepted or rejected by the filter, struck out by an attribute constraint, "
        "or not tried because it is rare or redundant. Of the struck-out ones, the simplest for "
        "each feature is listed."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        key("left,h", "step(-1)", "Back", "Step back", show=True),
        key("right,l", "step(1)", "Step", "Step forward", show=True),
        key(
            "right_square_bracket", "group(1)", "Constraint", "Go to the next constraint", show=True
        ),
        key("left_square_bracket", "group(-1)", "Constraint back", "Go to the constraint before"),
        key(
            "f",
            "fate",
            "Next verdict",
            "Go to the next kind of candidate: rejected, struck out, untried",
            show=True,
        ),
        key("m", "matrix", "", "Run to the next finished child matrix, if the aligner has them"),
        key("n", "pair(1)", "Next pair", "Go to the next training pair", show=True),
        key("N", "pair(-1)", "Previous pair", "Go to the training pair before"),
        key("i", "app.induce", "Induce", "", show=True),
        *rule_keys("x", "p"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.head = Page(id="pair-head", classes="bare")
        self.head.can_focus = False
        self.step_list = Table("Steps", id="selections")
        self.linked = Table("Trees and links", LINKED_COLUMNS, id="linked")
        self.linked.can_focus = False
        self.candidates = Table("Candidates", _CANDIDATES, id="candidates")
        self.weighing = Page(id="weighing")
        self.candidate = Page("Candidate", id="candidate")
        self.steps: list[Step] = []
        self.pair_candidates: list[PairCandidate] = []
        self._item: Item | None = None
        self._links: Links = {}
        self._wanted: tuple[object, ...] = ()

    def body(self) -> Iterable[Widget]:
        yield self.head
        yield Horizontal(self.step_list, self.linked, id="upper")
        yield Horizontal(self.candidates, self.weighing, self.candidate, id="lower")

    def sync(self) -> None:
        session = self.session
        item, sentences = session.item, session.sentences
        self.candidates.redraw()
        if not item or not sentences:
            self._wait(session.no_corpus)
            return
        pair, links = item.pair, sentences.links_of(item)
        if not pair or links is None:
            self._wait(
                "Nothing is learned from this sentence: it is no training pair. `n` goes to one."
            )
            return
        if self._wanted == (wanted := (item, session.table, session.constraints_stamp)):
            return
        self._wanted = wanted

        def work() -> list[Step]:
            costs = session.project.link_costs
            aligning = *costs.steps(item.place), *links_made(costs, item.place)
            return [*aligning, *subtree_pairs(session.project, pair, links)]

        def show(steps: list[Step]) -> None:
            cursor = self.step_list.cursor if item is self._item else 0
            self._item, self._links, self.steps = item, links, steps
            empty = hint("No word of this pair is linked. `n` goes to the next.")
            self.step_list.show(
                len(steps),
                lambda at: [subtrees.summary(steps[at], pair)],
                cursor=cursor,
                empty=empty,
            )
            self._show_step()

        def failed(error: InputError) -> None:
            self._wait(str(error))

        if not self.steps:
            self.head.show([entry(hint("Aligning the pair again, to show the costs…"))])
        session.jobs.start("pair", work, show, failed=failed, status="aligning…")

    def _wait(self, message: str) -> None:
        self.session.jobs.cancel("pair")
        self.steps, self.pair_candidates, self._item, self._wanted = [], [], None, ()
        self.head.show([entry(hint(message))])
        for table in self.step_list, self.linked, self.candidates:
            table.show_rows([])
        self.weighing.display = False
        self.candidate.show([])

    @on(Pane.Moved, "#selections")
    def _show_step(self) -> None:
        if not self.steps or not self._item or not (pair := self._item.pair):
            return
        at, jobs = self.step_list.cursor, self.session.jobs
        step, self.pair_candidates = self.steps[at], []
        jobs.cancel("pair candidates")
        jobs.cancel("counts")
        self.candidate.remove_class("extra")
        self.step_list.entitle("Steps", (f"  {at + 1:,} of {len(self.steps):,}", FAINT))
        links, drawn = self._links, alignment.ends(step) if isinstance(step, Event) else None
        source, target = ((drawn[0],), (drawn[1],)) if drawn else ((), ())
        ours, theirs = set(source), set(target)
        if self.weighing.display != isinstance(step, Event):
            if self.weighing.has_focus or self.candidates.has_focus:
                self.step_list.focus()
            self.weighing.display = isinstance(step, Event)
        self.candidates.display = not isinstance(step, Event)
        if isinstance(step, Event):
            events = [each for each in self.steps[: at + 1] if isinstance(each, Event)]
            links = links if isinstance(step, LinkMade) else alignment.links_after(events)
            told = line(("Alignment  ", STRONG), alignment.narration(step, pair))
            self._show_weighing(events, pair)
        else:
            told = line((f"{step.name}  ", STRONG), subtrees.origin(step))
            ours, theirs = set(step.source), set(step.target)
            self._show_candidates(step)
        trees = LinkedTrees(pair, links, compact=self.has_class("-narrow"))
        rows = [trees.source_rows[node] for node in ours] or [0]
        self.linked.entitle("Trees and links", (f"  {pair.id}", FAINT))
        self.linked.show(
            len(trees), lambda row: trees.row(row, drawn, ours, theirs), cursor=max(rows)
        )
        self.head.show([
            labelled("source", quoted(pair.source, ours))._replace(indent=-1),
            labelled("target", quoted(pair.target, theirs))._replace(indent=-1),
            entry(told, indent=-1),
        ])  # fmt: skip

    def _show_weighing(self, events: list[Event], pair: Pair) -> None:
        step = events[-1]
        if found := alignment.matrices(events, pair):
            for page, (title, draw) in zip((self.weighing, self.candidate), found, strict=True):
                page.entitle(title)
                page.show(draw)
            return
        if isinstance(step, LinkMade):
            self.weighing.entitle("Costs", ("  below 0 is for the link", FAINT))
            self.weighing.show(alignment.costs_table(step.costs))
        else:
            self.weighing.entitle("This step")
            self.weighing.show([entry(alignment.narration(step, pair))])
        self.candidate.add_class("extra")
        self.candidate.entitle("Next")
        advice = (
            "`]` goes on to the subtree pairs that the constraints select, and their candidates."
        )
        self.candidate.show([entry(hint(advice))])

    def _show_candidates(self, step: SubtreePair) -> None:
        session = self.session
        self.candidate.entitle("Candidate")
        self.candidate.show([])
        self.candidates.entitle("Candidates")
        if not step.source:
            self.candidates.show_rows(
                [], empty=hint("This constraint selects nothing in this pair.")
            )
            return
        table, translator = session.table, session.rules.translator if session.rules else None

        def show(found: list[PairCandidate]) -> None:
            self.pair_candidates = found
            tallies: list[Part] = [
                f"{len(list(g)):,} {fate}" for fate, g in groupby(found, subtrees.fate)
            ]
            self.candidates.entitle("Candidates  ", line(joined(tallies)))
            empty = hint(subtrees.why_none(step))
            self.candidates.show(
                len(found),
                lambda at: subtrees.row(found[at], session.statuses),
                cursor=0,
                empty=empty,
            )
            self._show_candidate()

        self.candidates.show_rows([], empty=hint("Writing them out…"))
        session.jobs.start(
            "pair candidates",
            lambda: candidates_of(step, session.project.corpus, table, translator),
            show,
        )

    @on(Pane.Moved, "#candidates")
    def _show_candidate(self) -> None:
        session = self.session
        session.jobs.cancel("counts")
        step = self.steps[self.step_list.cursor] if self.pair_candidates else None
        if not isinstance(step, SubtreePair):
            return
        rule, judgement, excluded_by = self.pair_candidates[self.candidates.cursor]
        title = [entry(rules.rule_text(rule))] if self.has_class("-wide") else []
        if judgement and session.table:
            self.candidate.show([*title, *rules.judged(judgement, len(session.table))])
            return

        def show(counts: Counts) -> None:
            if excluded_by:
                told = entry(("⊘ struck out", BAD), "  by ", excluded_by)
            elif session.table:
                told = entry(
                    ("· not tried", FAINT),
                    "  ",
                    why_untried(counts, session.project.settings.induce, rule, step),
                )
            else:
                told = entry(hint(session.no_ledger))
            figures = rules.figures(
                counts.log_likelihood, rule.specificity, counts.confidence, "no rank"
            )
            self.candidate.show([*title, told, figures, *rules.contingency(counts)])

        session.jobs.start("counts", lambda: session.counts(rule), show)

    def subject(self) -> Subject | None:
        found = self.pair_candidates[self.candidates.cursor] if self.pair_candidates else None
        return found and (found.judgement or found.rule)

    @on(Pane.Chosen)
    def _chosen(self, event: Pane.Chosen) -> None:
        if event.pane is self.step_list and self.candidates.display:
            self.candidates.focus()
        elif self.pair_candidates:
            self.action_rule("explain")

    def action_step(self, steps: int) -> None:
        before = self.step_list.cursor
        self.step_list.action_move(steps)
        if self.step_list.cursor == before:
            self.workbench.tell(f"There is no {'earlier' if steps < 0 else 'further'} step.")

    def action_group(self, direction: int) -> None:
        groups, here = list(map(subtrees.group, self.steps)), self.step_list.cursor
        starts = [groups.index(group) for group in dict.fromkeys(groups)][::direction]
        if starts:
            self.action_step(
                next((s for s in starts if (s - here) * direction > 0), starts[0]) - here
            )
        else:
            self.workbench.tell("This pair has no steps.")

    def action_matrix(self) -> None:
        ahead = self.steps[self.step_list.cursor + 1 :]
        scored = (at for at, step in enumerate(ahead, 1) if isinstance(step, PairScored))
        if steps := next(scored, 0):
            self.action_step(steps)
        else:
            self.workbench.tell("No matrix lies ahead. Only dominance and lca align with them.")

    def action_fate(self) -> None:
        fates, here = list(map(subtrees.fate, self.pair_candidates)), self.candidates.cursor
        if fates:
            ahead = (at for at in range(here, len(fates)) if fates[at] != fates[here])
            self.candidates.action_move(next(ahead, 0) - here)
            self.candidates.focus()
        if len(set(fates)) < 2:
            self.workbench.tell(f"This step has no {'other kind of ' * bool(fates)}candidate.")

    def action_pair(self, step: int) -> None:
        if not self.session.step_item(step, Split.TRAINING):
            self.workbench.tell("There is no other training pair in the corpus's list.")
        self.sync()
