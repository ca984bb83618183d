"""A word that rules gave twice in a row is said once, if the treebank never repeats it.

One rule gives "fares" an article and another gives "ticket" one. That is "the ticket fares". Or a
rule inserts Turkish "en" before every superlative, and "most" is translated by "en" as well.
"""

from itertools import pairwise

from treegraft.folded import DET
from treegraft.realise.ngrams import LanguageModel
from treegraft.realise.slots import Slot


def without_repeated_words(words: list[Slot], model: LanguageModel) -> list[Slot]:
    """The words are in order. What a hand-written rule gave is always said."""
    repeated = {
        _spare(first, second)
        for first, second in pairwise(words)
        if first.lexeme == second.lexeme and model.avoids_twice(second.form)
    }
    return [slot for slot in words if slot not in repeated]


def _spare(first: Slot, second: Slot) -> Slot | None:
    if first.attribute == second.attribute == DET and first.node is not second.node:
        is_needed = second.dependents or second.is_untranslated or DET in second.node.by_hand
        return None if is_needed else second
    return next(filter(_is_inserted, (second, first)), None)


def _is_inserted(slot: Slot) -> bool:
    """By an induced rule, with nothing below it, under the translation of a source word."""
    node = slot.node
    is_lone = not (slot.attribute or slot.dependents or node.source or node.by_hand)
    return is_lone and bool(node.governor and node.governor.source)
