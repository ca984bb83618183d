"""The events of a translation, in words."""

from collections.abc import Sequence

from rich.text import Text

from treegraft.display import counted
from treegraft.entry.evidence import advantage, fate_of
from treegraft.entry.translation import (
    Claim,
    Decision,
    Edge,
    EdgeCreated,
    EdgeTaken,
    Fate,
    FoldedWord,
    FormChosen,
    Joined,
    Kind,
    LabelGuessed,
    OrderChosen,
    Ordering,
    Outcome,
    SearchEnded,
    Unheeded,
    Unread,
    probability_of,
)
from treegraft.events import Event
from treegraft.trees import Tree
from treegraft_tui.text import (
    ATTRIBUTE,
    FAINT,
    GOOD,
    NOTE,
    STRONG,
    Entry,
    Part,
    entry,
    heading,
    line,
)
from treegraft_tui.views.rules import application_text, filed_text


def _words(source: Tree, nodes: Sequence[int]) -> str:
    return ", ".join(source.nodes[node].lexeme for node in nodes)


def score(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}"


def edge_text(edge: Edge, source: Tree) -> Text:
    waits = f"  needs {_words(source, edge.open_arcs)}" if edge.open_arcs else ""
    return line(application_text(edge.application), (waits, FAINT))


def _matter(decision: Decision) -> str:
    if decision.kind is Kind.BUNDLE:
        return f"bundle ({(decision.name or '').split()[0]}…)"
    if decision.kind is Kind.INSERTION:
        return f"new {decision.name}"
    if decision.kind is Kind.ORDER:
        return str(decision.kind)
    return decision.name or str(decision.kind)


def _value(claim: Claim) -> str:
    return "none" if claim.value is None else claim.value


def summary(event: Event, source: Tree) -> Text:
    """For the list of a stage's steps."""
    match event:
        case Decision():
            losers = len(event.claims) - 1 if event.winner else 0
            return line(
                source.nodes[event.node].lexeme,
                (f" {_matter(event)} ", ATTRIBUTE),
                (_value(event.winner), STRONG)
                if event.winner
                else (event.claims[0].outcome, FAINT),
                (f"  {losers} lost" if losers else "", NOTE),
            )
        case FoldedWord():
            return line(
                source.nodes[event.node].lexeme,
                (f" {event.attribute}={event.value} ", ATTRIBUTE),
                (event.fate, NOTE if event.fate is Fate.COPIED else FAINT),
            )
        case Unread():
            unread = " ".join(f"{name}={value}" for name, value in event.attributes.items())
            return line(source.nodes[event.node].lexeme, (f" unread: {unread}", FAINT))
        case LabelGuessed():
            return line(event.lexeme, (f" {event.label} ", ATTRIBUTE), f"guessed: {event.guessed}")
        case OrderChosen():
            return line((f"{event.lexeme}: ", FAINT), " ".join(event.chosen.words))
        case FormChosen():
            return line(
                event.lexeme, (" → ", FAINT), (event.form, STRONG), (f"  {event.source}", FAINT)
            )
        case Unheeded():
            return line(event.lexeme, (f" cannot show {event.attribute}={event.value}", NOTE))
        case Joined():
            return line(" + ".join(event.words), (" → ", FAINT), (event.written, STRONG))
    return line(str(event))


def narration(event: Event, source: Tree) -> Text:
    match event:
        case EdgeCreated(edge):
            name = (f"Edge {edge.number}", STRONG)
            if edge.parts is None:
                return line(name, " joins the agenda: ", edge_text(edge, source))
            waiting, filler = edge.parts
            made = f" is edge {waiting.number} with edge {filler.number} in its open arc: "
            return line(name, made, edge_text(edge, source))
        case EdgeTaken(edge, rival):
            name, word = (f"Edge {edge.number}", STRONG), source.nodes[edge.node].lexeme
            if rival:
                told = f" is set aside: {word} already has the better edge {rival.number}. "
            else:
                told = (
                    f" is the best, and goes to the chart{f', closing {word}' * edge.is_closed}: "
                )
            return line(name, told, edge_text(edge, source))
        case SearchEnded(finished, edges, least):
            used = f"{counted(edges, 'edge')}, against a minimum of {least:,}."
            if finished is None:
                return line(
                    ("The edge limit is reached", NOTE),
                    f", so the rest is covered greedily. {used}",
                )
            return line(
                (f"Edge {finished.number}", STRONG), f" covers the whole tree. It took {used}"
            )
        case Decision():
            is_order = event.kind is Kind.ORDER
            words = event.name if is_order else source.nodes[event.node].lexeme
            about = f"the {_matter(event)} of {words}"
            claims = f"{counted(len(event.claims), 'claim')} on {about}: "
            if winner := event.winner:
                return line(claims, (_value(winner), STRONG), " wins.")
            gone = all(claim.outcome is Outcome.LAPSED for claim in event.claims)
            why = "one is gone, or they are apart" if is_order else "the word or its arc is gone"
            return line(claims, "none takes effect", f", as {why}" * gone, ".")
        case FoldedWord():
            return line(f"The folded word {fate_of(event, source)}.")
        case Unread():
            word = source.nodes[event.node].lexeme
            return line(f"No applied rule read these attributes of {word}, so they leave no trace.")
        case OrderChosen():
            return line(
                f"{event.lexeme} and its dependents are put in order: ",
                (" ".join(event.chosen.words), STRONG),
            )
        case FormChosen():
            return line(f"{event.lexeme} is written ", (event.form, STRONG), ".")
        case LabelGuessed():
            given = f"is {event.given}, which is unlikely here" if event.given else "is missing"
            return line(
                f"The {event.label} of {event.lexeme} {given}, so it is taken as {event.guessed}."
            )
        case Joined():
            return line(
                f"{' and '.join(event.words)} are written as one: ", (event.written, STRONG)
            )
    return line(str(event))


def details(event: Event) -> list[Entry]:
    match event:
        case Decision():
            together = [entry((f"Decided together: {event.name}", FAINT))]
            claims = [each for claim in event.claims for each in _claim(claim)]
            return claims + together * (event.kind is Kind.BUNDLE)
        case FoldedWord(reader=reader) if reader and reader.rule:
            return [entry(("✓ read ", GOOD), filed_text(reader.rule), subject=reader.rule)]
        case FoldedWord():
            asked = f"[{event.attribute}={event.value}]"
            return [entry(f"No rule that tests {asked} took this word or won a decision on it.")]
        case Unread():
            return [
                entry((f"{name}={value}", ATTRIBUTE)) for name, value in event.attributes.items()
            ]
        case OrderChosen():
            return _orders(event)
        case FormChosen():
            return inflection(event)
        case LabelGuessed():
            return [entry(f"given: {event.given or 'none'}"), entry(f"guessed: {event.guessed}")]
        case Joined():
            return [entry(f"{' + '.join(event.words)} → {event.written}")]
    return [entry(str(event))]


def _claim(claim: Claim) -> list[Entry]:
    application, filed = claim.application, claim.application.rule
    won = claim.outcome is Outcome.WON
    why = f"  {probability_of(application.strength):.3f}"
    if claim.beaten_by:
        why += f", the winner {advantage(claim.beaten_by, application)}"
    return [
        entry(
            ("✓ won ", GOOD) if won else (f"▽ {claim.outcome} ", NOTE),
            (_value(claim), STRONG),
            (why, FAINT),
            subject=filed,
        ),
        entry("  ", filed_text(filed) if filed else application_text(application), indent=4),
    ]


def _orders(event: OrderChosen) -> list[Entry]:
    def ordering(mark: Part, order: Ordering) -> Entry:
        scores = f"  precedence {score(order.precedence)}, fluency {score(order.fluency)}"
        return entry(mark, " ".join(order.words), (scores, FAINT))

    found = [ordering(("✓ ", GOOD), event.chosen)]
    found += [ordering(("▽ ", NOTE), order) for order in event.runners_up]
    if event.evidence:
        found.append(heading("Evidence, in log odds"))
    for each in event.evidence:
        cues = ", ".join(f"{cue} {weight:+.1f}" for cue, weight in each.cues)
        found.append(
            entry(f"{each.first} before {each.second} {each.log_odds:+.1f}  ", (cues, FAINT))
        )
    return found


def inflection(event: FormChosen) -> list[Entry]:
    source = f"{event.source}, {event.detail}" if event.detail else event.source
    found = [
        entry(
            f"{event.lexeme} ",
            (event.features, ATTRIBUTE),
            " → ",
            (event.form, STRONG),
            (f"  {source}", FAINT),
        )
    ]
    found += [
        entry((name, ATTRIBUTE), " was supplied", f": {cue}" * bool(cue))
        for name, cue in event.supplied
    ]
    if event.runners_up:
        found.append(entry(("▽ ", NOTE), ", ".join(event.runners_up)))
    return found
