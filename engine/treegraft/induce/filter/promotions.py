"""Moves that hang a word from one of its ancestors, where they disturb nothing else.

Such a move can make or break a cycle only if some other move leads into the word's subtree. The
match of that other move is connected, so it would hold the word itself.
"""

from collections.abc import Container, Iterable

from treegraft.transfer.arrangement import TOP, Arrangement
from treegraft.transfer.decisions import Choice, Outcome
from treegraft.transfer.effects import Graft, Part
from treegraft.transfer.rulebook import Application
from treegraft.trees import Tree

type Promotion = tuple[int, int, Choice | None]
"""A word's governor in the target, without the move and with it, and its new relation."""

# An enum's members are slow to look up.
_ARC, _WORD = Part.ARC, Part.WORD
_WON, _CYCLE = Outcome.WON, Outcome.CYCLE


def _ends(source: Tree, application: Application, graft: Graft) -> tuple[int, int] | None:
    """The word and the ancestor, if the graft is a promotion."""
    if graft.words or len(graft.attachments) != 1:
        return None
    (part, place), (high_part, high), _ = graft.attachments[0]
    if part is not _ARC or high_part is not _WORD:
        return None
    word, ancestor = application.nodes[place], application.nodes[high]
    above = source.nodes[word].governor
    while above and above.index != ancestor:
        above = above.governor
    return (word, ancestor) if above else None


def disturbed(source: Tree, arrangement: Arrangement) -> set[int]:
    """The words that are deleted, or that a move of another kind has to do with."""
    words = set(arrangement.deleted)
    for application, graft, outcome, _ in arrangement.attempts:
        is_other = outcome is _WON and not graft.insertion
        if outcome is _CYCLE or (is_other and not _ends(source, application, graft)):
            words.update(application.nodes)
    return words


def promotions(
    source: Tree,
    arrangement: Arrangement,
    disturbed: Container[int],
    applications: Iterable[Application],
) -> dict[int, Promotion] | None:
    """By word, all that one rule's unbarred matches would do. None if it may not be so simple."""
    found: dict[int, Promotion] = {}
    for application in applications:
        (graft,) = application.effects.grafts
        ends = _ends(source, application, graft)
        if ends is None or ends[0] in disturbed:
            return None
        before, after = (
            arrangement.word_at(arrangement.size + ends[0]),
            arrangement.word_at(ends[1]),
        )
        if TOP in (before, after):
            return None
        relation = graft.attachments[0].relation
        named = None if relation is None else (application, application.resolve(relation))
        found.setdefault(ends[0], (before, after, named))
    return found
