"""From a tree to its slots: folded words become dependents again, as yet in no order."""

from typing import Final

from treegraft.folded import ADP, DET, ENDING, FIXED, FOLDED_RELATIONS, PUNCT, layer_of
from treegraft.names import CASE, UNMARKED, last_word
from treegraft.realise.lexicon import Lexicon
from treegraft.realise.settled_order import settled_order
from treegraft.realise.slots import Slot, inflectional
from treegraft.trees import Node, Tree
from treegraft_grammar.model import FORM

_CLASSES: Final = {
    ADP: "ADP",
    DET: "DET",
    "aux": "AUX",
    "cop": "AUX",
    "mark": "SCONJ",
    "cc": "CCONJ",
    PUNCT: "PUNCT",
    ENDING: "PART",
}
# A question word inside a clause does not move the clause.
_CLAUSES: Final = ("acl", "advcl", "ccomp", "csubj", "conj", "parataxis")


def unfold(tree: Tree, lexicon: Lexicon) -> list[Slot]:
    """Every slot of the tree, each head before its dependents."""
    slots: list[Slot] = []
    pending: list[tuple[Node, Slot | None]] = [(tree.root, None)]
    while pending:
        node, head = pending.pop()
        slot = _own_word(node, head, lexicon)
        slots.append(slot)
        for name, value in folded_values(node, lexicon):
            slots += _folded_words(slot, name, value.split(), lexicon)
        pending += [(child, slot) for child in reversed(node.children)]
    if any(node.order or node.rank is not None for node in tree.nodes):
        for slot in slots:
            slot.order = settled_order(slot)
    if lexicon.inflects_last_word:
        _inflect_last_words(slots)
    return _measured(slots)


def _inflect_last_words(slots: list[Slot]) -> None:
    """The case of a name shows on its last word, unless a rule gave that one of its own."""
    words = {slot.node: slot for slot in slots if slot.attribute is None}
    for node, first in words.items():
        case = first.features.get(CASE, UNMARKED)
        if case == UNMARKED or (last := words[last_word(node)]) is first or CASE in last.binding:
            continue
        if last.features.get(CASE, UNMARKED) == UNMARKED or CASE in first.binding:
            last.features[CASE] = case
        first.features[CASE] = UNMARKED
        if CASE in first.binding:
            last.binding[CASE] = first.binding.pop(CASE)


def refold(root: Slot, lexicon: Lexicon) -> list[Slot]:
    """The slots as `unfold` gives them, after some have changed their head."""
    slots: list[Slot] = []
    pending = [root]
    while pending:
        slot = pending.pop()
        slots.append(slot)
        slot.size, slot.wh = (
            1,
            "self" if slot.attribute in (None, DET) and lexicon.is_wh(slot.lexeme) else "",
        )
        pending += reversed(slot.dependents)
    return _measured(slots)


def _measured(slots: list[Slot]) -> list[Slot]:
    for slot in reversed(slots):
        if head := slot.head:
            head.size += slot.size
            if head.origin is None:
                head.origin = slot.origin
            if slot.wh and not slot.relation.startswith(_CLAUSES):
                head.wh = slot.relation
    return slots


def folded_values(node: Node, lexicon: Lexicon) -> list[tuple[str, str]]:
    attributes = node.attributes
    values = [(name, attributes[name]) for name in FOLDED_RELATIONS if name in attributes]
    is_said = lexicon.is_adposition(node) or lexicon.is_new_adposition(node)
    return [(ADP, node.relation), *values] if is_said else values


def _own_word(node: Node, head: Slot | None, lexicon: Lexicon) -> Slot:
    attributes = node.attributes
    word_class = lexicon.class_of(node)
    relation = lexicon.relation_of(node, word_class, head.word_class) if head else node.relation
    marker = attributes.get(ADP) or attributes.get("mark") or attributes.get("Case")
    slot = Slot(
        node, None, node.lexeme, word_class, relation, inflectional(attributes), marker or "", head
    )
    slot.origin = node.origin
    if not lexicon.has_form_attribute:
        slot.given_form = slot.features.pop(FORM, None)
    if node.by_hand:
        slot.binding = {name: v for name, v in slot.features.items() if name in node.by_hand}
    if lexicon.is_wh(node.lexeme):
        slot.wh = "self"
    if head:
        head.dependents.append(slot)
    return slot


def _folded_words(host: Slot, name: str, lexemes: list[str], lexicon: Lexicon) -> list[Slot]:
    slots: list[Slot] = []
    for index, lexeme in enumerate(lexemes):
        slot = Slot(host.node, name, lexeme, _CLASSES[name], name, {}, lexeme, host)
        if name == DET and lexicon.is_wh(lexeme):
            slot.wh = "self"
        if slots:
            last = slots[-1]
            first = last.head if last.relation == FIXED and last.head else last
            if lexicon.is_fixed(last.lexeme, lexeme):
                slot.relation = FIXED
                slot.head, slot.follows = first, last
            else:
                slot.follows = first
        if name == PUNCT and (total := lexemes.count(lexeme)) > 1:
            slot.marker += f" {lexemes[:index].count(lexeme) + 1}/{total}"
        (slot.head or host).dependents.append(slot)
        slots.append(slot)
    if slots and host.node.by_hand:
        _bind(slots[-1 if lexicon.is_finite_last(name) else 0], lexicon)
    return slots


def _bind(slot: Slot, lexicon: Lexicon) -> None:
    """Give a folded word what hand-written rules say of it, as in `Person[aux]=3`."""
    for attribute, value in slot.node.attributes.items():
        name, layer = layer_of(attribute)
        if layer == slot.attribute and attribute in slot.node.by_hand:
            if name == FORM and not lexicon.has_form_attribute:
                slot.given_form = value
            else:
                slot.features[name] = slot.binding[name] = value
