"""What the target treebank knows of classes, relations and function words.

Transfer leaves gaps and source-language labels in its trees. The lexicon supplies the labels that
the other models were trained on.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Final, Self

from treegraft.deepen import hangs_by_adposition, lexeme_of
from treegraft.folded import ADP, FIXED
from treegraft.formats.universal import is_universal_relation
from treegraft.names import CASE, UNMARKED, last_word
from treegraft.realise.counts import FEW, Counts, commonest, tally
from treegraft.trees import Node, Tree
from treegraft_grammar.model import CLASS

_DSYNTS_RELATIONS: Final = frozenset({"I", "II", "III", "IV", "V", "VI", "ATTR", "COORD", "APPEND"})


def may_be_adposition(label: str) -> bool:
    """False for the relations of Universal Dependencies and of deep-syntactic structures."""
    return not (is_universal_relation(label) or label in _DSYNTS_RELATIONS)


@dataclass
class Lexicon:
    """Counts of the target treebank's classes, relations and function words."""

    classes: dict[str, Counts] = field(default_factory=dict)
    """By lexeme, in lower case."""
    relations: dict[str, Counts] = field(default_factory=dict)
    """The classes found under each relation."""
    arcs: dict[str, Counts] = field(default_factory=dict)
    """The relations found between each two classes."""
    adpositions: dict[str, Counts] = field(default_factory=dict)
    """The relations that are adpositions, as in the `arcs` shape, and what they were as parsed."""
    function_words: dict[str, Counts] = field(default_factory=dict)
    """By attribute and lexeme, the class and relation that the word has as parsed."""
    fixed: dict[str, Counts] = field(default_factory=dict)
    """For two words in one attribute, whether they make a fixed expression."""
    questions: dict[str, Counts] = field(default_factory=dict)
    """The `PronType` of each word that has one."""
    finite: dict[str, Counts] = field(default_factory=dict)
    """For an attribute that holds several verbs, whether the first or the last is finite."""
    cased_names: Counts = field(default_factory=dict)
    """Of the names of several words in a marked case, how many show it on the first or the last."""
    has_form_attribute: bool = False
    """If so, `form` is a feature like any other, and does not give the written form."""
    says_any_label: bool = False
    """For the `arcs` shape, where there is no treebank to show which labels are adpositions."""

    @classmethod
    def learn(cls, trees: Sequence[Tree]) -> Self:
        lexicon = cls(has_form_attribute=any(tree.has_form_attribute for tree in trees))
        for tree in trees:
            for node in tree.nodes:
                lexicon._note_node(node)
                if node.folded:
                    lexicon._note_folded(node)
        return lexicon

    def _note_node(self, node: Node) -> None:
        word_class = node.word_class or ""
        tally(self.classes, node.lexeme.lower(), word_class)
        tally(self.relations, node.relation, word_class)
        if node.governor:
            tally(self.arcs, f"{node.governor.word_class or ''} {word_class}", node.relation)
        if kind := node.attributes.get("PronType"):
            tally(self.questions, node.lexeme.lower(), kind)
        case = node.attributes.get(CASE, UNMARKED)
        if node.word and case != UNMARKED and last_word(node) is not node:
            end = "last" if node.word.features.get(CASE) == UNMARKED else "first"
            self.cased_names[end] = self.cased_names.get(end, 0) + 1

    def _note_folded(self, node: Node) -> None:
        if node.word and hangs_by_adposition(node):
            tally(self.adpositions, node.relation, node.word.relation)
        for name, words in node.folded.items():
            for word in words:
                lexeme = lexeme_of(word)
                if word.relation != FIXED:
                    parsed = f"{word.word_class or ''} {word.relation}"
                    tally(self.function_words, f"{name} {lexeme}", parsed)
                if kind := word.features.get("PronType"):
                    tally(self.questions, lexeme.lower(), kind)
            for first, second in pairwise(words):
                tally(self.fixed, f"{lexeme_of(first)} {lexeme_of(second)}", second.relation)
            for place, word in (("first", words[0]), ("last", words[-1])) if words[1:] else ():
                if word.features.get("VerbForm") == "Fin" or "Person" in word.features:
                    tally(self.finite, name, place)

    @cached_property
    def class_names(self) -> set[str]:
        return {name for seen in self.relations.values() for name in seen}

    def class_of(self, node: Node) -> str:
        given = node.word_class
        if not given and node.source and node.source.word_class in self.class_names:
            given = node.source.word_class
        if given in self.class_names and CLASS in node.by_hand:
            return given
        seen = self.classes.get(node.lexeme.lower())
        if not seen:
            usual = self.relations.get(node.relation)
            return given or (commonest(usual) if usual else "")
        # A word that is often seen, and never in the class that a rule gave it, is not of it.
        if given and (given in seen or sum(seen.values()) < FEW):
            return given
        usual = self.relations.get(node.relation, {})
        return commonest({name: n * (usual.get(name, 0) + 1) for name, n in seen.items()})

    def relation_of(self, node: Node, word_class: str, governor_class: str) -> str:
        if node.relation in self.relations or self.is_adposition(node):
            return node.relation
        universal = node.relation.partition(":")[0]
        if universal in self.relations:
            return universal
        usual = self.arcs.get(f"{governor_class} {word_class}", {})
        usual = {name: n for name, n in usual.items() if name not in self.adpositions}
        return commonest(usual) if usual else node.relation

    def is_adposition(self, node: Node) -> bool:
        """Whether the node's arc is labelled by a word that has to be said."""
        return node.relation in self.adpositions and ADP not in node.attributes

    def is_new_adposition(self, node: Node) -> bool:
        """Whether the arc's label is a word, given or copied, that the treebank has on no arc."""
        label, source = node.relation, node.source
        if label in self.relations or not may_be_adposition(label) or ADP in node.attributes:
            return False
        if ADP in dict(node.copied):
            return True
        was_word = source is not None and hangs_by_adposition(source)
        if source and source.relation == label:
            return was_word and self.says_any_label
        return was_word or self.says_any_label or bool(self.adpositions)

    def is_fixed(self, first: str, second: str) -> bool:
        seen = self.fixed.get(f"{first} {second}")
        return seen is not None and commonest(seen) == FIXED

    def is_finite_last(self, attribute: str) -> bool:
        return attribute in self.finite and commonest(self.finite[attribute]) == "last"

    @cached_property
    def inflects_last_word(self) -> bool:
        return bool(self.cased_names) and commonest(self.cased_names) == "last"

    def is_wh(self, lexeme: str) -> bool:
        seen = self.questions.get(lexeme.lower())
        return seen is not None and commonest(seen).startswith(("Int", "Rel"))
