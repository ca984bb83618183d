"""A determiner is said once where two phrases begin with it, if the treebank never repeats it.

One rule gives "fares" an article and another gives "ticket" one. That is "the ticket fares".
"""

from itertools import pairwise

from treegraft.folded import DET
from treegraft.realise.ngrams import LanguageModel
from treegraft.realise.slots import Slot


def without_repeated_determiners(words: list[Slot], model: LanguageModel) -> list[Slot]:
    """The words are in order. What a hand-written rule gave is always said."""
    repeated = {
        second
        for first, second in pairwise(words)
        if first.attribute == second.attribute == DET
        and first.lexeme == second.lexeme
        and first.node is not second.node
        and not (second.dependents or second.is_untranslated or DET in second.node.by_hand)
        and model.avoids_twice(second.form)
    }
    return [slot for slot in words if slot not in repeated]
