"""Negation by inflection, as in Turkish `istemiyorum`. It is no word, so it cannot be copied."""

from treegraft.folded import FUNCTION_WORDS, NEGATING, is_negative, is_negative_word
from treegraft.transfer.rulebook import Application
from treegraft.transfer.strength import is_hand_written
from treegraft.transfer.target import Target
from treegraft.trees import Node


def lost_negations(target: Target) -> list[Node]:
    """The source's words in the negative whose translations are not, for all that the rules say."""
    doubtful = [
        node.source
        for node in target.tree.nodes
        if node.source and is_negative(node.source) and not is_negative_word(node.source)
        if not (node.untranslated or is_negative(node))
    ]
    used = target.used() if doubtful else ()
    return [word for word in doubtful if not any(_translates(each, word) for each in used)]


def _translates(application: Application, word: Node) -> bool:
    """Whether it asks for this word's negation, and does something that may say it."""
    effects = application.effects
    asked = {name for place, name in effects.tested if application.nodes[place] == word.index}
    given = {name for _, name, value in effects.settings if value}
    return not asked.isdisjoint(NEGATING) and (
        is_hand_written(application.strength)
        or not effects.only_sets
        or not given.isdisjoint(FUNCTION_WORDS)
    )
