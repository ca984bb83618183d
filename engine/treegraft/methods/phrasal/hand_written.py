"""What the user's own rules leave of the options for a sentence."""

from collections.abc import Mapping
from dataclasses import replace

from treegraft.methods.phrasal.options import TargetNode, TranslationOption
from treegraft.transfer.effects import RELATION
from treegraft.transfer.rulebook import Application, Fallback
from treegraft.trees import Tree


def prefer_hand_written(tree: Tree, options: list[list[TranslationOption]]) -> None:
    """Keep, at each node, the options whose derivations leave most to hand-written rules."""
    words = {
        node.index: option.template.word[0]
        for node in tree.nodes
        for option in reversed(options[node.index])
        if not node.children and _by_hand(option) and option.template.word
    }
    most = [0] * len(tree)
    for node in reversed(list(tree.root.walk())):
        here = [each if _by_hand(each) else _opened(each, words) for each in options[node.index]]
        shares = [_by_hand(each) + sum([most[hole] for hole, _ in each.holes]) for each in here]
        best = most[node.index] = max(shares)
        options[node.index] = [each for each, n in zip(here, shares, strict=True) if n == best]


def _by_hand(option: TranslationOption) -> int:
    found = option.application
    counts = found.rule and found.rule.hand_written and found.fallback is Fallback.NONE
    return len(found.effects.consumed) if counts else 0


def _opened(option: TranslationOption, words: Mapping[int, str]) -> TranslationOption:
    """An induced rule leaves a word to the hand-written rule that translates it the same way.

    Otherwise a true rule for a word would bar every good phrase with that word, and force bad ones.
    """
    found, opened = option.application, set()

    def without_word(part: TargetNode) -> TargetNode:
        if part.place and part.word and words.get(found.nodes[part.place]) == part.word[0]:
            opened.add(part.place)
            return part._replace(word=None, is_open=True)
        return part._replace(children=tuple(map(without_word, part.children)))

    if words.keys().isdisjoint(found.consumed):
        return option
    template = without_word(option.template)
    if not opened:
        return option
    effects = replace(
        found.effects,
        consumed=tuple(place for place in found.effects.consumed if place not in opened),
        settings=tuple(
            each
            for each in found.effects.settings
            if each.place not in opened or each.name == RELATION
        ),
    )
    rest = Application(
        effects, found.nodes, found.strength, found.ordinal, found.rule, found.values
    )
    holes = *option.holes, *[(found.nodes[place], None) for place in sorted(opened)]
    return TranslationOption(rest, template, holes, option.score)
