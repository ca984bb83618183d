"""The steps of one pair's induction, and its candidates."""

from collections.abc import Mapping

from treegraft.entry.stepping import LinkMade, PairCandidate, SubtreePair, Template
from treegraft.events import Event
from treegraft.trees import Pair
from treegraft_grammar.model import Pattern, Status
from treegraft_grammar.printer import print_pattern
from treegraft_tui.text import BAD, FAINT, Part, line
from treegraft_tui.views import alignment, rules

type Step = Event | SubtreePair


def group(step: Step) -> object:
    if isinstance(step, Event):
        return isinstance(step, LinkMade)
    return step.name


def origin(step: SubtreePair) -> Part:
    if isinstance(step.origin, Pattern):
        return line("the dictionary entries for ", rules.pattern(print_pattern(step.origin)))
    if not isinstance(step.origin, Template):
        return "a piece of both trees, cut at linked words"
    constraint = step.origin.constraint
    return rules.patterns(print_pattern(constraint.source), print_pattern(constraint.target))


def why_none(step: SubtreePair) -> str:
    if isinstance(step.origin, Pattern):
        return "The ledger has no entry for this folded word."
    return "No rule can be written from it that would change anything."


def fate(each: PairCandidate) -> str:
    return (
        each.judgement.verdict
        if each.judgement
        else "struck out"
        if each.excluded_by
        else "not tried"
    )


def summary(step: Step, pair: Pair) -> Part:
    if isinstance(step, Event):
        return alignment.summary(step, pair)
    if not step.source:
        return f"{step.name}: none", FAINT
    ours = " ".join(pair.source.nodes[node].lexeme for node in step.source)
    if isinstance(step.origin, Pattern):
        ours = f"({step.origin.attributes[0].value}) {ours}"
    theirs = " ".join(pair.target.nodes[node].lexeme for node in step.target)
    return line((f"{step.name} ", FAINT), f"{ours} – {theirs}")


def row(each: PairCandidate, statuses: Mapping[int, Status]) -> list[Part]:
    if found := each.judgement:
        text = line(rules.status(statuses.get(found.rank)), rules.rule_text(each.rule))
        return [
            rules.verdict(found, found.reason),
            f"{found.rank:,}",
            f"{found.log_likelihood:.1f}",
            text,
        ]
    fate: Part = ("⊘ struck out", BAD) if each.excluded_by else ("· not tried", FAINT)
    return [fate, "", "", rules.rule_text(each.rule)]
