"""What the user's own rules leave of the options for a sentence."""

from collections.abc import Mapping
from dataclasses import replace

from treegraft.methods.phrasal.options import TargetNode, TranslationOption
from treegraft.transfer.rulebook import Application, Fallback
from treegraft.trees import Tree
from treegraft_grammar.model import LEXEME


def prefer_hand_written(tree: Tree, options: list[list[TranslationOption]]) -> None:
    """Keep, at each node, the options whose derivations leave most to hand-written rules."""
    words = {
        node.index: option
        for node in tree.nodes
        for option in reversed(options[node.index])
        if not node.children and _by_hand(option) and option.template.word
    }
    most = [0] * len(tree)
    for node in reversed(list(tree.root.walk())):
        here = [each if _by_hand(each) else _shared(each, words) for each in options[node.index]]
        own = [each for each in options[node.index] if _by_hand(each)]
        if own == [words.get(node.index)] and any(each.companions for each in here):
            here.remove(own[0])  # Alone it would beat those that know the word's features.
        shares = [_by_hand(each) + sum([most[hole] for hole, _ in each.holes]) for each in here]
        best = most[node.index] = max(shares)
        options[node.index] = [each for each, n in zip(here, shares, strict=True) if n == best]


def _by_hand(option: TranslationOption) -> int:
    return sum(
        len(found.effects.consumed)
        for found in option.applications
        if found.rule and found.rule.hand_written and found.fallback is Fallback.NONE
    )


def _shared(option: TranslationOption, words: Mapping[int, TranslationOption]) -> TranslationOption:
    """An induced rule leaves a word to the hand-written rule that translates it the same way.

    It keeps its probability, and decides what that rule leaves open. So a true rule for a word
    changes only the sentences in which the word came out otherwise.
    """
    found, left = option.application, dict[int, Application]()

    def agreed(part: TargetNode) -> TargetNode:
        own = None if part.place is None else words.get(found.nodes[part.place])
        if part.place is None or not (own and own.template.word and part.word):
            return part._replace(children=tuple(map(agreed, part.children)))
        (lexeme, features), label = own.template.word, own.template.label
        if lexeme != part.word[0] or own.template.children or label not in ("", part.label):
            return part
        left[part.place] = own.application
        return part._replace(word=(lexeme, tuple((dict(part.word[1]) | dict(features)).items())))

    if option.is_fallback or words.keys().isdisjoint(found.consumed):
        return option
    template = agreed(option.template)
    if not left:
        return option
    effects = replace(
        found.effects,
        consumed=tuple(place for place in found.effects.consumed if place not in left),
        settings=tuple(
            each for each in found.effects.settings if each.place not in left or each.name != LEXEME
        ),
    )
    rest = Application(
        effects, found.nodes, found.strength, found.ordinal, found.rule, found.values
    )
    return TranslationOption(rest, template, option.holes, option.score, False, (*left.values(),))
