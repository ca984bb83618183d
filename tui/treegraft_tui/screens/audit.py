"""Every candidate, accepted and rejected: filter, sort, pin and ban."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import ClassVar

import numpy as np
from textual import on
from textual.binding import BindingType
from textual.widget import Widget
from textual.widgets import Input

from treegraft import InputError
from treegraft.entry.audit import LedgerTable, Order, Query, Ranks, Section
from treegraft.entry.ledger import Judgement, Reason, Verdict
from treegraft_tui.screens.base import Mode, key, rule_keys
from treegraft_tui.screens.dialogues import Finder, Options
from treegraft_tui.screens.ledger_table import COLUMNS, judgement_at, ledger_row
from treegraft_tui.text import FAINT, Entry, Part, entry, hint, line
from treegraft_tui.views import rules
from treegraft_tui.widgets.line_input import LineInput
from treegraft_tui.widgets.page import Page
from treegraft_tui.widgets.pane import Pane
from treegraft_tui.widgets.table import Column, Table

_COLUMNS = {Order.SECTION: Column("section", 13, needs=135), **COLUMNS}
_WITH_FREQUENCY: dict[Order, Column] = {
    **{order: column for order, column in _COLUMNS.items() if order is not Order.SOURCE},
    Order.FREQUENCY: Column("freq.", 6, right=True),
    Order.SOURCE: COLUMNS[Order.SOURCE],
}
_ASCENDING = Order.SECTION, Order.RANK, Order.REASON, Order.KIND, Order.SOURCE, Order.TARGET


class AuditScreen(Mode):
    """The ledger as a table to search, filter and sort."""

    MODE = "audit"
    AUTO_FOCUS = "#ledger"
    NEEDS_SCORES = True
    HELP = (
        "Every candidate that reached the filter: the accepted ones by section, as in "
        "induced.xfer, and then the rejected. Pins and bans are written to rules.xfer at once, and "
        "the next induction honours them.\n"
        "The filter line takes any of: `verdict:rejected`, `reason:harmful`, `kind:word`, "
        "`section:verb`, `lexeme:flight`, `gain>=5`, `gain<0`, an attribute such as `Case=Abl`, or "
        "any lexeme, relation or value. A click on a column's title sorts by it."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        key("slash", "search", "Filter", "Type a filter", show=True),
        key("v", "verdict", "Verdict", "Show the accepted, the rejected or all", show=True),
        key("r", "reason", "Reason", "Show the candidates with the next reason"),
        key("k", "kind", "Kind", "Choose a kind: the constraint that selected the candidate"),
        key("c", "section", "Section", "Choose a section of induced.xfer"),
        key("s", "sort", "Sort", "Sort by the next column", show=True),
        key("S", "reverse", "Reverse", "Reverse the order"),
        key("f", "filtering", "Filter step", "Go to the rule's step in the filter"),
        *rule_keys("x", "b", "p", "u", "w"),
        key("escape", "leave", "", ""),
    ]

    def __init__(self) -> None:
        super().__init__()
        advice = "/ to filter: rejected  reason:harmful  kind:word  lexeme:flight  gain>=5"
        self.search = LineInput(advice)
        self.ledger = Table("Candidates", tuple(_COLUMNS.values()), id="ledger")
        self.verdict = Page("Rule", id="verdict")
        self.ranks: Ranks = np.zeros(0, dtype=np.int64)
        self._order, self._reverse = Order.SECTION, False
        self._table: LedgerTable | None = None
        self._wanted: tuple[object, ...] = ()
        self._rank: int | None = None

    def body(self) -> Iterable[Widget]:
        yield self.search
        yield self.ledger
        yield self.verdict

    @property
    def _columns(self) -> dict[Order, Column]:
        """Only a rule that was cut from the corpus has a frequency."""
        is_chopped = self._table and Reason.CHOPPED in self._table.reasons
        return _WITH_FREQUENCY if is_chopped else _COLUMNS

    def subject(self) -> Judgement | None:
        if self._table and self.ledger.count:
            return judgement_at(self._table, int(self.ranks[self.ledger.cursor]))
        return None

    def sync(self) -> None:
        session, table = self.session, self.session.table
        if not table:
            self._table, self._wanted = None, ()
            self.ledger.show_rows([], empty=hint(session.no_ledger))
            self.verdict.show([])
            return
        if rank := self.workbench.wanted_ranks.pop(self.MODE, None):
            self.search.value, self._wanted = "", ()
            self._rank = rank
        text, order, reverse = self.search.value, self._order, self._reverse
        if self._wanted == (wanted := (table, text, order, reverse)):
            self.ledger.redraw()
            self._show_rule()
            return
        # After an induction the ranks are new, and the cursor follows its rule.
        kept, self._wanted = self.subject() if table is not self._table else None, wanted

        def work() -> tuple[Ranks, int]:
            ranks = table.select(Query.parse(unicodedata.normalize("NFC", text)), order, reverse)
            table.section_of(1)  # Read here, since nothing may raise while rows are drawn.
            again = table.ledger.find(kept.rule()) if kept else None
            rank = self._rank or (again and again.rank)
            return ranks, int((ranks == rank).argmax()) if rank and len(ranks) else 0

        def failed(error: InputError) -> None:
            self.ledger.show_rows([], empty=error.message[0].upper() + error.message[1:] + ".")
            self._show_rule()

        session.jobs.start("audit", work, lambda found: self._list(table, *found), failed=failed)

    def _list(self, table: LedgerTable, ranks: Ranks, cursor: int) -> None:
        self._table, self.ranks, self._rank = table, ranks, None
        arrow = "↑" if (self._order in _ASCENDING) != self._reverse else "↓"
        columns = dict(self._columns)
        if sorted_by := columns.get(self._order):
            columns[self._order] = sorted_by._replace(title=sorted_by.title + arrow, needs=0)
        if self._order is Order.SECTION:  # In a narrow window it takes the rank's place.
            columns[Order.RANK] = columns[Order.RANK]._replace(needs=100)
        self.ledger.entitle("Candidates", (f"  {len(ranks):,} of {len(table):,}", FAINT))
        self.ledger.show(
            len(ranks),
            lambda at: self._row(table, int(ranks[at])),
            cursor=cursor,
            columns=list(columns.values()),
            empty=hint("No candidate fits. Words must be whole. `/` changes the filter."),
        )
        self._show_rule()

    def _row(self, table: LedgerTable, rank: int) -> list[Part]:
        section = table.section_of(rank) or "", FAINT
        found = judgement_at(table, rank)
        row = [section, *ledger_row(found, self.session.statuses)]
        if Order.FREQUENCY in self._columns:
            row.insert(-1, f"{found.frequency:,}" if found and found.frequency else ("-", FAINT))
        return row

    @on(Pane.Moved, "#ledger")
    def _show_rule(self) -> None:
        if self._table and (found := self.subject()):
            status = rules.status(self.session.statuses.get(found.rank))
            title = entry(status, rules.candidate_text(found))
            outcome, *figures = rules.judged(found, len(self._table))
            self.verdict.show([title, outcome, *_listed(self._table, found.rank), *figures])
        else:
            self.verdict.show([])

    @on(Pane.Chosen)
    def _chosen(self) -> None:
        self.action_rule("explain")

    @on(Input.Changed)
    def _search_changed(self) -> None:
        self.sync()

    @on(Input.Submitted)
    def action_leave(self) -> None:
        self.ledger.focus()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "leave" or self.search.has_focus

    def action_search(self) -> None:
        self.search.focus()

    def _query(self) -> Query:
        with suppress(InputError):
            return Query.parse(self.search.value)
        return Query()

    def _ask(self, query: Query) -> None:
        """The keys write in the filter line, which teaches its notation."""
        self.search.value = str(query)

    def action_verdict(self) -> None:
        query = self._query()
        self._ask(
            replace(
                query, verdict=_after(query.verdict, [None, *Verdict]), reason=None, pruned=False
            )
        )

    def action_reason(self) -> None:
        query, reasons = self._query(), self._table.reasons if self._table else []
        self._ask(
            replace(
                query, reason=_after(query.reason, [None, *reasons]), verdict=None, pruned=False
            )
        )

    def action_kind(self) -> None:
        kinds = [None, *sorted(self._table.kinds if self._table else ())]

        def search(text: str) -> Options:
            found = [kind for kind in kinds if text.casefold() in (kind or "any").casefold()]
            return Options(
                len(found),
                lambda at: line(found[at] or ("any kind", FAINT)),
                lambda at: self._ask(replace(self._query(), kind=found[at])),
            )

        self.app.push_screen(Finder("Kind", "Type to narrow the list", search))

    def action_section(self) -> None:
        sections = self._table.sections if self._table else {}

        def label(section: Section | None) -> Part:
            if section is None:
                return "any section", FAINT
            return line(section, (f"  {len(sections[section]):,}", FAINT))

        def search(text: str) -> Options:
            found = [s for s in (None, *sections) if text.casefold() in (s or "any").casefold()]
            return Options(
                len(found),
                lambda at: line(label(found[at])),
                lambda at: self._ask(replace(self._query(), section=found[at])),
            )

        self.app.push_screen(Finder("Section", "Type to narrow the list", search))

    def action_sort(self) -> None:
        orders = list(dict.fromkeys([Order.SECTION, Order.RANK, Order.GAIN, *self._columns]))
        self._order, self._reverse = _after(self._order, orders), False
        self.sync()

    def action_reverse(self) -> None:
        self._reverse = not self._reverse
        self.sync()

    @on(Table.HeaderClicked)
    def _header_clicked(self, event: Table.HeaderClicked) -> None:
        order = list(self._columns)[event.column]
        self._order, self._reverse = order, order is self._order and not self._reverse
        self.sync()

    def action_filtering(self) -> None:
        if found := self.subject():
            self.workbench.go_to_rank("filtering", found.rank)
        else:
            self.workbench.tell("Put the cursor on a rule first.")


def _listed(table: LedgerTable, rank: int) -> Iterator[Entry]:
    """What the comments of induced.xfer say of a rule."""
    with suppress(InputError):
        if listing := table.ledger.listing(rank):
            place = " › ".join(filter(None, (listing.section, listing.group)))
            example = f": {listing.illustration}" if listing.illustration else ""
            yield entry(place, (f"  {listing.support}", FAINT), example)
            if listing.general and (general := table.ledger.at(listing.general)):
                yield entry(("overrules ", FAINT), rules.candidate_text(general))


def _after[Value](value: Value, values: Sequence[Value]) -> Value:
    return values[(values.index(value) + 1) % len(values)] if value in values else values[0]
