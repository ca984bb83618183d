"""What becomes of the source's folded words. None may vanish unseen."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from treegraft.events import Event
from treegraft.folded import ADP, DET, FOLDED_RELATIONS, NEGATING, PUNCT, is_article, is_negative
from treegraft.transfer.arrangement import Arrangement
from treegraft.transfer.decisions import Choice, Outcome
from treegraft.transfer.effects import RELATION, Effects
from treegraft.transfer.rulebook import Application, precedence
from treegraft.transfer.strength import is_hand_written
from treegraft.trees import Node, Tree


class Fate(StrEnum):
    """What transfer did with a folded word."""

    READ = "read"
    """A rule that applied translated it or dropped it."""
    DROPPED = "dropped"
    """No rule read it, and it is an article or a punctuation mark."""
    COPIED = "copied"
    """No rule read it, so it stands in the output untranslated."""


@dataclass(frozen=True, slots=True)
class FoldedWord(Event):
    """The function words in one attribute of a source word, and their fate."""

    event = "folded-word"
    node: int
    attribute: str
    value: str
    fate: Fate
    reader: Application | None


def folded_words(
    source: Tree,
    cover: Sequence[Application],
    choices: Sequence[Mapping[str, Choice]],
    arrangement: Arrangement,
) -> Iterator[FoldedWord]:
    """A rule reads a folded word if it tests it, and also consumes its host or decides of it.

    The choices are those that reached the target.
    """
    deciders = [_deciders(node, each) for node, each in zip(source.nodes, choices, strict=True)]
    for application in cover:
        for place in application.effects.consumed:
            deciders[application.nodes[place]].append(application)
    thwarted = set()
    for application, graft, outcome, _ in arrangement.attempts:
        if outcome is not Outcome.WON:
            thwarted.add(application)
            continue
        if graft.kept_under is not None:
            continue
        joints = [joint for joint, _, _ in graft.attachments] + list(graft.moved)
        joints += [governor for _, governor, _ in graft.attachments if graft.words]
        for part, place in joints:
            if part is not part.NEW:
                deciders[application.nodes[place]].append(application)
    for node in source.nodes:
        for name in filter(node.attributes.__contains__, FOLDED_RELATIONS):
            readers = [each for each in deciders[node.index] if _reads(each, node.index, name)]
            if readers and is_negative(node, name):
                # The word that it was to become may be the one that lost its place.
                readers = [each for each in readers if each not in thwarted]
                readers = [each for each in readers if _may_negate(each, name, choices[node.index])]
            choice = choices[node.index].get(name)
            # A rule that overwrites a negative word must name it.
            if choice and is_hand_written(choice[0].strength) and not is_negative(node, name):
                readers.append(choice[0])
            if choice and choice[0] in readers:
                readers = [choice[0]]
            reader = min(readers, key=precedence, default=None)
            fate = Fate.READ if reader else Fate.DROPPED if _may_drop(node, name) else Fate.COPIED
            yield FoldedWord(node.index, name, node.attributes[name], fate, reader)


def copied_label(
    word: Node, choice: Choice | None, applications: Sequence[Application]
) -> FoldedWord | None:
    """The adposition that labels a word's arc, if no rule translates it. `choice` decides the arc.

    A rule that keeps the label has translated it if the rule covers words, decides the case, or
    says nothing more. To any other rule the label is only a condition.
    """
    decider, relation = choice or (None, None)
    is_translated = relation or any(
        _names_label(each, word)
        for each in applications
        if each is decider or each.consumed or _decides_nothing(each.effects)
    )
    return None if is_translated else FoldedWord(word.index, ADP, word.relation, Fate.COPIED, None)


def _decides_nothing(effects: Effects) -> bool:
    return not (effects.settings or effects.grafts or effects.orders)


def _names_label(application: Application, word: Node) -> bool:
    places = application.rule.rule.source.places() if application.rule else ()
    return any(
        node == word.index and place.relation == word.relation
        for node, place in zip(application.nodes, places, strict=False)
    )


def _deciders(node: Node, choices: Mapping[str, Choice]) -> list[Application]:
    """A `@KEEP` of the arc as it was translates nothing, so it must not make a word vanish."""
    return [
        winner
        for name, (winner, value) in choices.items()
        if not (name == RELATION and value == node.relation and winner.effects.kept)
    ]


def _reads(application: Application, node: int, name: str) -> bool:
    nodes = application.nodes
    return any(name == read and nodes[place] == node for place, read in application.effects.tested)


def _may_negate(application: Application, name: str, choices: Mapping[str, Choice]) -> bool:
    """False of an induced rule that has a negative word as a mere condition."""
    won = {feature: value for feature, (winner, value) in choices.items() if winner is application}
    return (
        is_hand_written(application.strength)
        or application.effects.reshapes
        or name in won
        or any(won.get(feature) for feature in (*FOLDED_RELATIONS, *NEGATING))
    )


def _may_drop(node: Node, name: str) -> bool:
    return name == PUNCT or (name == DET and is_article(node) and not is_negative(node, DET))
