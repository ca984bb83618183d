"""The panes of the translation screen, and what each shows at one step."""

from dataclasses import dataclass

from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from treegraft.display import counted
from treegraft.entry.evidence import Explanation
from treegraft.entry.stepping import (
    Breakpoint,
    OutputWord,
    Recording,
    Stage,
    breakpoint_on,
    matched_rules,
    output_words,
)
from treegraft.entry.translation import Edge, EdgeCreated, EdgeTaken, FiledRule, Translator
from treegraft.trees import Node
from treegraft_tui.screens.base import WIDE
from treegraft_tui.state import Item
from treegraft_tui.text import (
    BAD,
    CURRENT,
    FAINT,
    GOOD,
    NOTE,
    Entry,
    Part,
    entry,
    excerpt,
    hint,
    joined,
    line,
)
from treegraft_tui.views import rules, steps, trees, words
from treegraft_tui.widgets.page import Page
from treegraft_tui.widgets.table import Column, Table

_ONE = (Column(),)
_EDGES = (
    Column("#", 3, right=True),
    Column("score", 6, right=True),
    Column("scaled", 6, right=True),
    Column("rule"),
)
_CHART = Column("#", 5, right=True), Column("score", 6, right=True, needs=50), Column("rule")
_TREE = Column("", 1), Column()


@dataclass(frozen=True, slots=True)
class Run:
    """A sentence's translation, with all that is slow to work out about it."""

    item: Item
    recording: Recording
    words: list[OutputWord]
    matched: list[tuple[FiledRule, Explanation]]

    @classmethod
    def of(cls, item: Item, translator: Translator) -> Run:
        recording = Recording(translator, item.source)
        matched = matched_rules(recording.translation.transfer)
        return cls(item, recording, output_words(recording, item.reference), matched)

    def is_untranslated(self, position: int) -> bool:
        translation, word = self.recording.translation, self.words[position]
        if word.node is None:
            return False
        node, folded = (
            translation.tree.nodes[word.node],
            translation.realisation.sources[position][1],
        )
        return (folded, word.lexeme) in node.copied if folded else node.untranslated


class Stepper(Vertical):
    """The panes that show one step of a translation."""

    def __init__(self, breakpoints: dict[Breakpoint, str]):
        super().__init__()
        self.breakpoints = breakpoints
        self.run: Run | None = None
        self.position = 0
        self.word = 0
        self._rows = 1
        self.is_browsing = False
        """The user has moved along the agenda, so its cursor marks the rule in question."""
        self.head = Page(id="head", classes="bare")
        self.head.can_focus = False
        self.source = Table("Source", _TREE, id="source")
        self.target = Table("Target", _TREE, id="target")
        self.node = Page("As the matcher sees it", id="node", classes="extra")
        self.steps = Table(id="steps")
        self.chart = Table("Chart", _CHART, id="chart")
        self.detail = Page(id="detail")
        self.matched = Table(
            "Rules that match", (Column("", 15), Column()), id="matched", classes="extra"
        )
        self._edges: dict[Table, list[Edge]] = {}
        self._branches: dict[Table, list[trees.Branch]] = {}

    def compose(self) -> ComposeResult:
        yield self.head
        yield Horizontal(self.source, self.target, self.node, id="trees")
        yield Horizontal(self.steps, self.chart, self.detail, self.matched, id="work")

    @property
    def stage(self) -> Stage | None:
        return self.run.recording.stages[self.position] if self.run else None

    def node_in(self, table: Table) -> Node | None:
        return self._branches[table][table.cursor].node if table in self._branches else None

    def edge_in(self, table: Table) -> Edge | None:
        edges = self._edges.get(table)
        return edges[table.cursor] if edges else None

    def wait(self, message: str) -> None:
        self.run, self._edges, self._branches = None, {}, {}
        self.head.show([entry(hint(message))])
        for table in self.source, self.target, self.steps, self.chart, self.matched:
            table.show_rows([])
        self.detail.show([])
        self.node.show([])
        self.chart.display = False

    def load(self, run: Run, position: int, word: int) -> None:
        self.run, self.word = run, max(0, min(word, len(run.words) - 1))
        self._branches[self.source] = trees.branches(run.item.source)
        self.matched.show(
            len(run.matched),
            lambda at: [rules.outcome(run.matched[at][1].outcome), self._rule(run.matched[at][0])],
            cursor=0,
            empty=hint("No rule matches this sentence. `i` induces rules."),
        )
        self._fit(run)
        self.go(position)

    def on_resize(self) -> None:
        if self.run:
            self._fit(self.run)
            self.show_node()

    def _fit(self, run: Run) -> None:
        """Once for a sentence, so that no pane moves while the user steps."""
        translation, (width, height) = run.recording.translation, self.app.size
        texts = [words.sentence(tree) for tree in (run.item.source, run.item.reference) if tree]
        longest = max(map(cell_len, [*texts, translation.text]))
        self._rows = min(longest // max(width - 24, 1) + 1, max(height // 12, 1))
        self.head.styles.height = head = 1 + 3 * self._rows + (height > 30)
        left = height - 2 - head
        nodes = max(len(translation.source), len(translation.tree), 10 if width >= WIDE else 3)
        self.query_one("#trees").styles.height = min(nodes + 1, left // 2)

    def redraw(self) -> None:
        """The breakpoints may have changed. Every cursor stays where it is."""
        for table in self.source, self.target, self.steps, self.chart, self.matched:
            table.redraw()
        self.head.redraw()

    def _rule(self, filed: FiledRule) -> Part:
        return line(self._mark(breakpoint_on(filed.rule)), rules.rule_text(filed.rule))

    def _mark(self, point: Breakpoint) -> Part:
        return ("◉ ", BAD) if point in self.breakpoints else ""

    def go(self, position: int) -> None:
        if not (run := self.run):
            return
        recording = run.recording
        self.position = position = max(0, min(position, recording.end))
        event, (_, source, target) = recording.event(position), recording.focus(position)
        covered = event.edge.coverage() if isinstance(event, EdgeCreated | EdgeTaken) else set()
        waiting = set(event.edge.open_arcs if isinstance(event, EdgeCreated | EdgeTaken) else ())
        tree = recording.target(position)
        if event is None and run.words and (node := run.words[self.word].node) is not None:
            target, source = {node}, {o for o in [tree.nodes[node].origin] if o is not None}
        elif not target:
            target = {node.index for node in tree.nodes if node.origin in source}
        self._branches[self.target] = trees.branches(tree)
        self._show_tree(self.source, source, covered, waiting)
        self._show_tree(self.target, target, set(), set())
        self.source.entitle("Source", ("  ● covered  ○ open arc" if covered else "", FAINT))
        self.target.entitle(
            f"Target of edge {event.edge.number}"
            if isinstance(event, EdgeCreated | EdgeTaken)
            else "Target so far"
            if self.stage in (Stage.SEARCH, Stage.DECISIONS)
            else "Target"
        )
        self.show_node()
        self.head.show(lambda width, _: self._head(run, source, width))
        in_chart = self.stage is Stage.SEARCH and recording.has_chart
        if self.chart.display != in_chart or self.detail.display == in_chart:
            if self.chart.has_focus or self.detail.has_focus:
                self.steps.focus()
            self.chart.display, self.detail.display = in_chart, not in_chart
        self._edges, self.is_browsing = {}, False
        if in_chart:
            self._show_chart(recording)
        elif event is None:
            self._show_output(run)
        else:
            self._show_stage(recording)

    def _show_tree(
        self, table: Table, current: set[int], covered: set[int], waiting: set[int]
    ) -> None:
        branches = self._branches[table]

        def row(at: int) -> list[Part]:
            node = branches[at].node
            mark: Part = ("●", GOOD) if node.index in covered else ""
            mark = ("○", NOTE) if node.index in waiting else mark
            style = CURRENT if node.index in current else GOOD if node.index in covered else ""
            text = trees.node_text(branches[at], style)
            return [mark, line(self._mark(node.lexeme), text)]

        rows = (at for at, branch in enumerate(branches) if branch.node.index in current)
        table.show(len(branches), row, cursor=next(rows, None))

    def show_node(self) -> None:
        if self.run and self.app.size.width >= WIDE and (node := self.node_in(self.source)):
            self.node.show(self.node_page(node))

    def node_page(self, node: Node) -> list[Entry]:
        made = trees.as_matched(node)
        for filed, told in self.run.matched if self.run else ():
            if outcomes := [match.outcome for match in told.matches if node.index in match.nodes]:
                best = min(outcomes, key=list(type(told.outcome)).index)
                made.append(
                    entry(rules.outcome(best), " ", self._rule(filed), subject=filed, indent=-1)
                )
        return made

    def _head(self, run: Run, marked: set[int], width: int) -> list[Entry]:
        recording, item = run.recording, run.item
        derivation = recording.translation.transfer.derivation
        stages: list[Part] = [
            (stage, CURRENT if stage is self.stage else FAINT)
            for stage in Stage
            if width > 100 or stage is self.stage
        ]
        facts: list[Part] = [
            joined(stages, " › "),
            f"step {self.position + 1} of {recording.end + 1}",
        ]
        if recording.has_chart and self.stage is Stage.SEARCH:
            made = counted(recording.edges_made(self.position), "edge")
            facts.append(f"{made} so far, of at least {derivation.minimum_edges:,}")
            facts += [f"normalisation {recording.translator.normalisation}"] * (width >= WIDE)
        if self.breakpoints:
            facts.append((f"◉ {len(self.breakpoints)}", BAD))

        def quote(label: str, text: Text, along: float = 0) -> list[Entry]:
            wrapped = text.wrap(self.app.console, max(width - 12, 8), overflow="fold")
            rows = excerpt(list(wrapped), self._rows, along)
            return [words.labelled("" if at else label, row) for at, row in enumerate(rows)]

        shown = [entry(joined([*facts, (f"{item.split} {item.id}", FAINT)]), indent=-1)]
        shown += quote("source", words.quoted(item.source, marked))
        if event := recording.event(self.position):
            return [*shown, entry(steps.narration(event, item.source))]
        sentence = recording.translation.realisation.sentence
        shown += quote("output", words.output_line(run.words, sentence, self.word))
        if item.reference:
            along = self.word / max(len(sentence.words), 1)
            shown += quote("reference", line(words.sentence(item.reference)), along)
        return shown

    def _show_chart(self, recording: Recording) -> None:
        agenda, chart = recording.agenda(self.position), recording.chart(self.position)
        self._edges = {self.steps: agenda, self.chart: [edge for edge, _ in chart]}
        event, source = recording.event(self.position), recording.source
        current = event.edge if isinstance(event, EdgeCreated | EdgeTaken) else None

        def described(edge: Edge) -> Part:
            filed = edge.application.rule
            mark = self._mark(breakpoint_on(filed.rule)) if filed else ""
            return line(mark, steps.edge_text(edge, source))

        def waiting(at: int) -> list[Part]:
            edge = agenda[at]
            number = (str(edge.number), CURRENT if edge is current else "")
            return [
                number,
                steps.score(edge.score),
                steps.score(edge.normalised_score),
                described(edge),
            ]

        def taken(at: int) -> list[Part]:
            edge, rival = chart[at]
            mark = (" ▽", NOTE) if rival else (" ●", GOOD) if edge.is_closed else (" ○", NOTE)
            number = line((str(edge.number), CURRENT if edge is current else ""), mark)
            return [number, steps.score(edge.score), described(edge)]

        self.steps.entitle(f"Agenda: {len(agenda):,}")
        cursor = agenda.index(current) if current and current in agenda else 0
        self.steps.show(len(agenda), waiting, cursor=cursor, columns=_EDGES, empty=hint("Empty."))
        self.chart.entitle("Chart", ("  ● closed ○ open ▽ beaten", FAINT))
        empty = hint("The best edge of the agenda comes here. `→` steps on.")
        self.chart.show(len(chart), taken, cursor=len(chart), empty=empty)

    def _show_stage(self, recording: Recording) -> None:
        stage = recording.stages[self.position]
        positions, events = recording.positions(stage), recording.events
        self.steps.entitle(stage)
        self.steps.show(
            len(positions),
            lambda at: [steps.summary(events[positions[at]], recording.source)],
            cursor=positions.index(self.position),
            columns=_ONE,
        )
        self.detail.entitle("Winner and losers" if stage is Stage.DECISIONS else "Why")
        self.detail.show(steps.details(events[self.position]))

    def _show_output(self, run: Run) -> None:
        has_reference = run.item.reference is not None
        self.steps.entitle("Output words")
        self.steps.show(
            len(run.words),
            lambda at: words.word_row(run.words[at], has_reference),
            cursor=self.word,
            columns=_ONE,
        )
        word = run.words[self.word] if run.words else None
        self.detail.entitle(f"What made “{word.form}”" if word else "")
        story = words.word_story(word) if word else []
        if word and run.is_untranslated(self.word):
            story.insert(0, entry(hint("It is not translated. `r` starts a rule.", NOTE)))
        self.detail.show(story)
