"""The choice among each word's candidate forms, once the words are in order."""

from typing import Final

from treegraft.realise.inflection import FormCandidate
from treegraft.realise.ngrams import EDGE, LanguageModel
from treegraft.realise.slots import Slot
from treegraft.realise.sounds import Sounds
from treegraft.realise.variants import Variants

_FLUENCY: Final = 0.6
"""The least weight of the language model. A few forms differ less than whole orders do."""


def choose_forms(
    words: list[Slot],
    candidates: dict[Slot, list[FormCandidate]],
    variants: Variants,
    model: LanguageModel,
    sounds: Sounds,
) -> list[FormCandidate]:
    """The best sequence of forms, by Viterbi search over the last two tokens."""
    weight = _FLUENCY + model.coverage / 2
    scores = {(EDGE, EDGE): 0.0}
    trail: list[dict[tuple[str, str], tuple[tuple[str, str], FormCandidate]]] = []
    for slot in words:
        reached: dict[tuple[str, str], float] = {}
        trail.append({})
        settled = len(candidates[slot]) == len(scores) == 1
        for candidate in candidates[slot]:
            token = model.token(candidate.form, slot.word_class)
            own = candidate.score
            if len(candidates[slot]) > 1:
                own += variants.affinity(slot, candidate.form, words, sounds)
            for history, score in scores.items():
                score += own + (0.0 if settled else weight * model.affinity(*history, token))
                state = history[1], token
                if state not in reached or score > reached[state]:
                    reached[state] = score
                    trail[-1][state] = history, candidate
        scores = reached

    for history in scores:
        scores[history] += weight * model.affinity(*history, EDGE)
    state = max(scores, key=scores.__getitem__)
    chosen = []
    for step in reversed(trail):
        state, candidate = step[state]
        chosen.append(candidate)
    return chosen[::-1]
