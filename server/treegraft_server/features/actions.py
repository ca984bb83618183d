"""Quick fixes: a name that was meant, rules for a failing test, fresh statistics, pins and bans."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import reduce
from typing import Final, NamedTuple

from treegraft.display import visible
from treegraft.entry.ledger import pins
from treegraft_grammar.document import Diagnostic, Entry, Fix
from treegraft_grammar.edits import append_rule
from treegraft_grammar.errors import ParseError
from treegraft_grammar.formatter import convert_rule
from treegraft_grammar.model import Notation, Rule, Span, Status
from treegraft_server.documents import Document
from treegraft_server.features.formatting import changes
from treegraft_server.features.outline import on_one_line
from treegraft_server.scheduler import Superseded, Urgency
from treegraft_server.workspace import View

_STALE: Final = "stale-statistic"
_MOST: Final = 30


class Action(NamedTuple):
    """A quick fix: its title, its edits and the findings that it answers."""

    title: str
    document: Document
    fixes: list[Fix]
    mends: Diagnostic | None = None
    preferred: bool = False


def actions(view: View, span: Span) -> list[Action]:
    """For the lines of the span, and for the rule in which it starts."""
    document = view.document
    every = view.diagnostics()
    here = [d for d in every if d.span.line <= span.end_line and span.line <= d.span.end_line]
    here.sort(key=lambda each: not each.span.holds(*span[:2]))
    found = [
        Action(fix.title, document, [fix], each, preferred=fix is each.fixes[0])
        for each in here[:_MOST]
        for fix in each.fixes
    ]
    if failed := next((each for each in here if each.code == "test-failed"), None):
        with suppress(Superseded):
            found += _suggestions(view, failed)
    stale = [fix for each in every if each.code == _STALE for fix in each.fixes[:1]]
    if len(stale) > 1 and any(each.code == _STALE for each in here):
        found.append(Action(f"Refresh all {len(stale):,} statistics in this file", document, stale))
    if entry := document.rules.entry_at(span.line):
        found += [*_pins_and_bans(view, entry.rule), *_conversions(view, entry)]
    return found


def _suggestions(view: View, failed: Diagnostic) -> Iterator[Action]:
    """They take about a second, in which typing goes on and cancels them."""
    session, rule_set = view.session, view.rule_set
    entry = view.document.rules.entry_at(failed.span.line)
    own = rule_set.documents[0] if view.document in rule_set.induced else view.document
    if session is None or entry is None or view.workspace.disk.is_unreadable(own):
        return
    test = next((t for t in entry.rule.tests if entry.locate(t.span) == failed.span), None)
    if test is None or (weighing := session.current(rule_set)) is None:
        return
    found = weighing.advice.suggestions(test, session.watcher(Urgency.SOON, weighing))
    # A row of the table of forms counts only once it is saved, and a rule gives the same text.
    for nth, suggestion in enumerate(each for each in found if not each.forms):
        add: Callable[[str, Rule], str] = append_rule
        try:
            text = reduce(add, suggestion.rules, own.text)
        except ValueError:
            return  # The file ends in a broken rule.
        rules = visible(" and ".join(map(on_one_line, suggestion.rules)))
        # The verdict comes first, because an editor cuts a long title short.
        title = f"{str(suggestion.verdict).capitalize()}: add {rules}"
        yield Action(title, own, changes(own, text), failed, preferred=nth == 0)


def _conversions(view: View, entry: Entry) -> Iterator[Action]:
    project = view.session.project if view.session else None
    named = any(each.rule.notation is Notation.DSYNTS for each in view.document.rules.entries)
    languages = project.settings.languages if project and not named else None
    for notation in Notation:
        if notation is not entry.rule.notation:
            try:
                fix = convert_rule(view.document.text, entry, notation, languages)
            except ParseError, ValueError:
                continue
            yield Action(fix.title, view.document, [fix])


def _pins_and_bans(view: View, rule: Rule) -> Iterator[Action]:
    own = view.rule_set.documents[0]
    # What is added to a file that could not be read would land in the wrong place.
    if view.session is None or view.workspace.disk.is_unreadable(own):
        return
    if view.document not in view.rule_set.induced and not (view.document is own and rule.status):
        return
    status = pins.status_of(own.text, rule)
    offers: list[tuple[str, Callable[[str, Rule], str], bool]] = [
        (f"Pin this rule in {own.name}", pins.pinned, status is not Status.PINNED),
        (f"Ban this rule in {own.name}", pins.banned, status is not Status.BANNED),
        (f"Lift the {'ban' if status is Status.BANNED else 'pin'}", pins.lifted, bool(status)),
    ]
    for title, change, applies in offers:
        if applies and (fixes := changes(own, change(own.text, rule))):
            yield Action(title, own, fixes)
