import sys
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import Annotated, Final, Literal
from unicodedata import normalize

import numpy as np
from cyclopts import Parameter, validators

from treegraft import Project
from treegraft.entry.audit import (
    LedgerTable,
    Order,
    Query,
    csv_lines,
    gain_text,
    json_lines,
    report_lines,
    rule_line,
)
from treegraft.entry.ledger import PRUNED, Judgement, Reason
from treegraft_cli.options import ProjectFolder
from treegraft_cli.terminal import progress, say, tell

_ON_A_TERMINAL: Final = 50
_REJECTED_IN_A_REPORT: Final = 500


def audit(
    *where: str,
    format: Literal["table", "csv", "json", "html"] = "table",
    sort: Order | None = None,
    reverse: bool = False,
    limit: Annotated[int | None, Parameter(validator=validators.Number(gte=0))] = None,
    project: ProjectFolder = None,
) -> None:
    """List the accepted and the rejected candidates.

    Example: `treegraft audit rejected lexeme:flight --sort gain`

    Parameters
    ----------
    where
        Any of: accepted, rejected, reason:harmful, section:verb, kind:word, lexeme:flight,
        'gain>=5', Case=Abl.
    format
        html is one page with the accepted and the best-ranked rejected rules.
    sort
        By default section, as in induced.xfer; in csv and json, and for dot and paco, rank.
        Figures go from the greatest.
    reverse
        The other way round.
    limit
        The most rows: by default 50 on a terminal. In html, the most rejected rules: 500.
    """
    query = Query.parse(normalize("NFC", " ".join(map(_as_one, where))))
    with progress(quiet=True) as watch:
        opened = Project.open(project or ".", watch)
        ledger = opened.ledger()
        opened.warn_if_stale()
        if format == "html":
            _ = opened.pairs
    with closing(ledger):
        table, languages = LedgerTable(ledger), opened.settings.languages
        sort = sort or (Order.RANK if format in ("csv", "json") else Order.SECTION)
        ranks = table.select(query, sort, reverse)
        if format == "html":
            is_accepted = table.is_accepted(ranks)
            best = np.sort(ranks[~is_accepted])[: _REJECTED_IN_A_REPORT if limit is None else limit]
            rejected = ranks[np.isin(ranks, best)]
            rows = list(ledger.rows(ranks[is_accepted])), list(ledger.rows(rejected))
            lines = report_lines(opened, table, *rows, str(query))
        elif format == "table":
            is_cut = limit is None and sys.stdout.isatty() and len(ranks) > _ON_A_TERMINAL
            shown = ledger.rows(ranks[: _ON_A_TERMINAL if is_cut else limit])
            is_counted = bool(len(table.select(Query.parse(f"reason:{Reason.CHOPPED}"))))
            lines = _table(shown, table if sort is Order.SECTION else None, is_counted)
        else:
            lines = (csv_lines if format == "csv" else json_lines)(
                ledger.rows(ranks[:limit]), table, languages
            )
        for line in lines:
            say(line)
    if format == "table" and is_cut:
        tell(f"The first {_ON_A_TERMINAL} of {len(ranks):,}. See --limit, or `treegraft tui`.")
    elif format == "table" and not len(ranks):
        tell("No candidate fits.")


def _as_one(condition: str) -> str:
    """The shell has taken the quotes from `reason:"no gain"`."""
    key, colon, value = condition.partition(":")
    bare = value.removeprefix(f"{PRUNED}:")
    is_single = colon and " " not in key and not any(mark in bare for mark in ':"<>=')
    return f'{key}:"{value}"' if is_single else condition


def _table(
    judgements: Iterable[Judgement], by_section: LedgerTable | None, with_frequency: bool
) -> Iterator[str]:
    """The rule comes last, so that words of any width leave the columns straight."""

    def row(rank: object, verdict: str, reason: str, gain: str, llr: str, times: object) -> str:
        figures = f"{rank:>7}  {verdict:<8}  {reason:<15}  {gain:>6}  {llr:>9}"
        return f"{figures}  {times:>9}" if with_frequency else figures

    yield f"{row('rank', 'verdict', 'reason', 'gain', '-2 log λ', 'frequency')}  rule"
    section = None
    for j in judgements:
        if by_section and section != (section := by_section.section_of(j.rank)):
            yield f"== {section or 'Rejected'} =="
        figures = gain_text(j), f"{j.log_likelihood:.2f}", j.frequency or "-"
        yield f"{row(j.rank, j.verdict, j.reason, *figures)}  {rule_line(j)}"
