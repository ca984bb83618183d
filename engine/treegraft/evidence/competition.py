"""Competition between matches in one sentence: which beat which, and ties settled by order."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from treegraft.evidence.claims import values_claimed
from treegraft.evidence.sentence_transfer import SentenceTransfer
from treegraft.transfer.arrangement import TOP
from treegraft.transfer.decisions import Outcome, settings_of
from treegraft.transfer.effects import RELATION
from treegraft.transfer.order import WordOrder
from treegraft.transfer.rulebook import Application, Fallback
from treegraft.transfer.strength import ORDER_MASK
from treegraft.transfer.target import relation_choice


def competitors_of(
    application: Application, transfer: SentenceTransfer
) -> list[Application] | None:
    """None if the match is used. Else the matches that beat it, which may be none."""
    effects, arrangement = application.effects, transfer.arrangement
    if effects.consumed:
        if transfer.is_in_cover(application):
            return None
        words = set(application.consumed)
        return [other for other in transfer.cover if not words.isdisjoint(other.consumed)]
    rivals = []
    for place, name, _ in effects.settings:
        node = application.nodes[place]
        if name == RELATION:
            winner = _relation_winner(transfer, node)
        else:
            winner = None if node in arrangement.deleted else transfer.claims[node].winners[name]
        if winner is application:
            return None
        if winner:
            rivals.append(winner)
    if effects.grafts:
        for attempt in arrangement.attempts:
            if attempt.application is application:
                if attempt.outcome is Outcome.WON:
                    return None
                if attempt.beaten_by:
                    rivals.append(attempt.beaten_by)
    for claim in transfer.order.of(application) if effects.orders else ():
        if claim.outcome is Outcome.WON:
            return None
        if claim.beaten_by:
            rivals.append(claim.beaten_by)
    return rivals


def _relation_winner(transfer: SentenceTransfer, node: int) -> Application | None:
    arc = len(transfer.source) + node
    for _, governor, label in transfer.placements:
        if label == arc and governor != TOP:
            choice = relation_choice(transfer.arrangement, transfer.relations, arc)
            return choice[0] if choice else None
    return None


class Tie(NamedTuple):
    """Two equally strong matches that disagree about a source word."""

    winner: Application
    loser: Application
    node: int
    matter: str
    """What of the node they disagree on."""


def ties(transfer: SentenceTransfer) -> Iterator[Tie]:
    """Where two equally strong rules disagree, and no stronger one settles it."""
    yield from _ties_of_features(transfer)
    for loser, graft, _, beaten_by in transfer.arrangement.attempts:
        # An arrangement is kept when only losers are taken away.
        if not (
            beaten_by and _tied(beaten_by, loser) and loser.rule and transfer.matches.of(loser.rule)
        ):
            continue
        if not _agrees(loser.steps(graft), beaten_by):
            if graft.insertion:
                yield Tie(beaten_by, loser, loser.nodes[graft.insertion[0]], "a new child")
            else:
                place = graft.moved[0].place if graft.moved else loser.effects.anchor
                yield Tie(beaten_by, loser, loser.nodes[place], "the governor")
    yield from _ties_of_order(transfer.order)
    for chosen in transfer.cover:
        tied = [each for each in transfer.rivals(chosen) if _tied(chosen, each)]
        changes = _changes(chosen) if tied else None
        for loser in tied:
            if _changes(loser) != changes:
                yield Tie(chosen, loser, loser.anchor, "the translation")


def _ties_of_features(transfer: SentenceTransfer) -> Iterator[Tie]:
    for claims in transfer.claims:
        node, ranked, winners = claims.node, claims.ranked(), claims.winners
        disputed = {each: _disputed(node, each, ranked) for each in set(winners.values())}
        for name, winner in winners.items():
            for loser in disputed[winner].get(name, ()):
                if name != RELATION and node not in transfer.arrangement.deleted:
                    yield Tie(winner, loser, node, name)
                elif name == RELATION and _relation_winner(transfer, node) is winner:
                    yield Tie(winner, loser, node, "the relation")


def _disputed(
    node: int, winner: Application, ranked: Sequence[Application]
) -> dict[str, list[Application]]:
    """By feature, the matches that tie with this one and would give the word another value."""
    found: dict[str, list[Application]] = {}
    ours, as_strong = None, winner.strength & ~ORDER_MASK
    for loser in islice(ranked, ranked.index(winner) + 1, None):
        if loser.strength < as_strong:
            break
        if _tied(winner, loser):
            ours = ours or values_claimed(winner, node)
            for name, value in values_claimed(loser, node).items():
                if ours.get(name, value) != value:
                    found.setdefault(name, []).append(loser)
    return found


def _ties_of_order(order: WordOrder) -> Iterator[Tie]:
    for claim in order.claims:
        winner, loser = claim.beaten_by, claim.application
        if winner and _tied(winner, loser) and not any(c.implies(claim) for c in order.of(winner)):
            yield Tie(winner, loser, order.node_of(claim), "the order")


def _agrees(steps: list[tuple[int | str, int | str]], winner: Application) -> bool:
    """Whether the winner takes these steps too. One with none forbids or keeps."""
    theirs = [winner.steps(graft) for graft in winner.effects.grafts]
    return any(set(steps) <= set(each) for each in theirs) if steps else [] in theirs


def _tied(winner: Application, loser: Application) -> bool:
    return (
        winner.strength | ORDER_MASK == loser.strength | ORDER_MASK
        and winner.rule is not loser.rule
        and winner.fallback is loser.fallback is Fallback.NONE
    )


def _changes(application: Application) -> Hashable:
    effects = application.effects
    return (
        frozenset(settings_of(application)),
        frozenset(application.nodes[place] for place in effects.deleted),
        frozenset(step for graft in effects.grafts for step in application.steps(graft)),
        effects.order,
    )
