"""The hand-written features that a word's form does not show, each with the reason."""

from collections.abc import Iterator

from treegraft.folded import FOLDED_RELATIONS, layer_of
from treegraft.realise.events import FormSource, Unheeded
from treegraft.realise.inflection import FormCandidate, Inflection
from treegraft.realise.slots import Slot


def unheeded(slot: Slot, chosen: FormCandidate, inflection: Inflection) -> Iterator[Unheeded]:
    node = slot.node
    for name, value in slot.binding.items():
        feature = f"{name}={value}"
        if chosen.source is FormSource.COPIED and not chosen.is_guess:
            reason = "no rule translates the word, so it is not inflected"
        elif chosen.features.get(name) == value and chosen.source is not FormSource.LEXEME:
            if not (reason := inflection.doubt(slot, chosen, name)):
                continue
        elif not inflection.known_features():
            # Nothing can be inflected, and to say so of every word would tell the user nothing.
            continue
        elif feature not in inflection.known_features(slot.word_class):
            reason = f"no {slot.word_class or 'word'} of the target treebank has it"
        else:
            reason = "the target treebank teaches no such form of the word"
        written = f"{name}[{slot.attribute}]" if slot.attribute else name
        yield Unheeded(node.index, slot.lexeme, written, value, reason)
    for written in sorted(node.by_hand & node.attributes.keys()) if slot.attribute is None else ():
        layer = layer_of(written)[1]
        if layer in FOLDED_RELATIONS and layer not in node.attributes:
            reason = f"the word has no `{layer}`"
            yield Unheeded(node.index, slot.lexeme, written, node.attributes[written], reason)
