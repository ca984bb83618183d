"""One pair of the corpus: its sentences, both trees with their links, and the costs of a link."""

from typing import Final

from textual import on
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from treegraft.entry.stepping import LinkMade, links_made
from treegraft_tui.session import Session
from treegraft_tui.state import Item, Split
from treegraft_tui.text import FAINT, STRONG, Entry, Part, entry, hint
from treegraft_tui.views import alignment
from treegraft_tui.views.trees import LinkedTrees, as_matched
from treegraft_tui.views.words import labelled, quoted, sentence
from treegraft_tui.widgets.page import Page
from treegraft_tui.widgets.pane import Pane
from treegraft_tui.widgets.table import Column, Table

LINKED_COLUMNS: Final = Column(), Column("", 7), Column()


class PairView(Vertical):
    """A pair's sentences, its linked trees, and the costs of the chosen link."""

    def __init__(self, session: Session):
        super().__init__()
        self.session = session
        self.texts = Page(id="pair-text", classes="bare")
        self.texts.can_focus = False
        self.linked = Table("Trees and links", LINKED_COLUMNS, id="linked")
        self.costs = Page("Costs", id="costs")
        self._item: Item | None = None
        self._shown_for: tuple[object, ...] = ()
        self._trees: LinkedTrees | None = None
        self._links: list[LinkMade] | None = None

    def compose(self) -> ComposeResult:
        yield self.texts
        yield Horizontal(self.linked, self.costs, id="pair")

    def show(self, item: Item | None, marked: set[int]) -> None:
        session, self._item = self.session, item
        rules, sentences = session.rules, session.sentences
        if self._shown_for == (shown := (item, rules, marked)):
            return
        self._shown_for, self._links, self._trees = shown, None, None
        session.jobs.cancel("output")
        session.jobs.cancel("costs")
        if not item or not item.pair or not sentences:
            self.linked.show_rows([])
            self.texts.show([])
            self.costs.show([])
            return
        pair, links = item.pair, sentences.links_of(item)
        trees = self._trees = LinkedTrees(pair, links or {})

        def texts(output: Part) -> None:
            rows = (
                ("source", quoted(pair.source, marked)),
                ("output", output),
                ("reference", sentence(pair.target)),
            )
            self.texts.show([labelled(*row)._replace(indent=-1) for row in rows])

        def costed(found: list[LinkMade]) -> None:
            self._links = found
            self._show_link()

        texts(("…", FAINT))
        self.linked.show(len(trees), lambda at: trees.row(at, self._link(), marked), cursor=0)
        self._show_link()
        if rules:
            translate = rules.translator.translate
            session.jobs.start(
                "output", lambda: translate(pair.source).text, texts, failed=lambda e: texts(str(e))
            )
        if links is not None:
            session.jobs.start(
                "costs", lambda: links_made(session.project.link_costs, item.place), costed
            )

    def _link(self) -> tuple[int, int] | None:
        trees = self._trees
        node = trees.source_at(self.linked.cursor) if trees else None
        return (
            (node, trees.links[node])
            if trees and node is not None and node in trees.links
            else None
        )

    @on(Pane.Moved, "#linked")
    def _show_link(self) -> None:
        item, link, made = self._item, self._link(), self._links
        self.linked.redraw()
        if not item or not item.pair or not self._trees:
            return
        node = self._trees.source_at(self.linked.cursor)
        seen = as_matched(item.source.nodes[node]) if node is not None else []
        costs = next((each.costs for each in made or () if link and each.source == link[0]), None)
        if item.split is Split.TEST:
            note = "Test pairs are not aligned: nothing is learned from them."
        else:
            note = (
                "Weighing the link…"
                if link
                else "This word has no link. `tab` and `↑↓` choose another."
            )
        names = (
            f"{item.source.nodes[link[0]].lexeme} – {item.pair.target.nodes[link[1]].lexeme}"
            if link
            else ""
        )
        self.costs.entitle(
            "Costs", (f"  {names}", ""), ("  below 0 is for the link" * bool(link), FAINT)
        )

        def draw(_: int, height: int) -> list[Entry]:
            if costs is None:
                told = [entry(hint(note))]
            else:
                told = (
                    alignment.costs_table(costs)
                    if height > 8
                    else [entry(alignment.costs_line(costs))]
                )
            return (
                [*told, entry(), entry(("As the matcher sees it", STRONG)), *seen]
                if height > 8 and seen
                else told
            )

        self.costs.show(draw)
