"""From a transferred phrase tree to a sentence: its bags are ordered and its words inflected."""

from collections.abc import Container
from dataclasses import replace

from treegraft.events import Watch
from treegraft.methods.phrasal.bags import Daughter, head_of
from treegraft.methods.phrasal.events import BagOrdered
from treegraft.methods.phrasal.language import TargetLanguage
from treegraft.phrases import dependencies, is_phrase
from treegraft.realise.events import FormChosen, FormSource, Ordering
from treegraft.realise.inflection import FormCandidate
from treegraft.realise.paradigms import cell_of
from treegraft.realise.realiser import Realisation, Realiser, WordSource
from treegraft.realise.slots import Slot, numbered
from treegraft.realise.unfold import unfold
from treegraft.sentences import Sentence, Word
from treegraft.trees import Node, Tree
from treegraft_grammar.partial_order import PartialOrder


def _is_word(node: Node) -> bool:
    """A childless `.` of the class `.` is a word too. The empty word is not said."""
    return bool(node.lexeme) and not (node.children and is_phrase(node))


def order_bags(
    tree: Tree, ordered: Container[Node], language: TargetLanguage, watch: Watch
) -> list[Node]:
    """The words in sentence order. Each node's children are left in their order too."""
    known: dict[Node, Daughter] = {}
    for node in reversed(list(tree.root.walk())):
        parts, label = [child for child in node.children if child in known], node.word_class or ""
        bag = tuple([known[part] for part in parts])
        if len(bag) > 1 and node not in ordered:
            places, level, seen = language.orderer.order(label, bag)
            places = _obeying(node, parts, places) if node.order else places
            parts = [parts[at] for at in places]
            node.children = parts + [child for child in node.children if child not in known]
            if watch:
                chosen = Ordering(tuple([bag[at].head for at in places]), 0.0, 0.0)
                watch(BagOrdered(node.index, node.lexeme, chosen, (), (), level, seen))
        if _is_word(node):
            known[node] = Daughter(label, node.relation, node.lexeme, node.lexeme)
        elif bag:
            known[node] = Daughter(label, node.relation, head_of(bag).head, known[parts[0]].first)
    return [node for node in tree.root.walk() if _is_word(node)]


def _obeying(phrase: Node, parts: list[Node], places: tuple[int, ...]) -> tuple[int, ...]:
    """The nearest order to the treebank's that the rules allow."""
    order = PartialOrder[int | str]()
    for statement in phrase.order:
        order.add(*statement)
    at: dict[int | str, int] = {parts[place].index: place for place in places}
    return tuple(at[index] for index in order.arranged(list(at)))


def realise(tree: Tree, nodes: list[Node], realiser: Realiser, watch: Watch) -> Realisation:
    """Spell the words of a tree in the order given."""
    if not nodes:
        return Realisation("", Sentence([], sent_id=tree.sent_id, text=""), [])
    hung = dependencies(tree, nodes)
    slots = unfold(hung, realiser.lexicon)
    candidates = realiser.inflect(slots, _copied)
    # A function word that a hand-written rule folds into a node stands just before it.
    words = numbered(sorted(slots, key=lambda slot: (slot.node.index, slot.attribute is None)))
    chosen = realiser.settle_forms(words, candidates)
    sentence = realiser.sentence(tree, words, list(map(_word, words, chosen, strict=True)))
    sources = [WordSource(nodes[slot.node.index].index, slot.attribute) for slot in words]
    if watch:
        for slot, candidate, source in zip(words, chosen, sources, strict=True):
            watch(
                FormChosen(
                    node=source.node,
                    attribute=source.attribute,
                    position=slot.position,
                    lexeme=slot.lexeme,
                    form=slot.form,
                    source=candidate.source,
                    detail=candidate.detail,
                    features=cell_of(candidate.features),
                    supplied=(),
                    runners_up=tuple(c.form for c in candidates[slot] if c is not candidate),
                )
            )
    unheeded = tuple(
        replace(each, node=nodes[each.node].index) for each in realiser.unheeded(words, chosen)
    )
    return Realisation(sentence.text or "", sentence, sources, unheeded)


def _copied(slot: Slot) -> list[FormCandidate]:
    return [FormCandidate(slot.lexeme, 0.0, slot.features, FormSource.COPIED)]


def _word(slot: Slot, chosen: FormCandidate) -> Word:
    return Word(
        slot.position,
        slot.form,
        slot.lexeme,
        (slot.word_class if slot.attribute else slot.node.word_class) or None,
        dict(chosen.features),
        slot.head.position if slot.head else None,
        slot.relation if slot.attribute else slot.node.relation,
    )
