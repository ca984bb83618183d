"""From a treebank's sentence to a tree of content words.

The trees of Lavoie et al. (2001) and Meyers et al. (1998) hold no function words, and those of
Universal Dependencies do. Deepening folds each function word into an attribute of its head. The
realiser is the inverse.
"""

from enum import StrEnum
from typing import Final

from treegraft.deepen.korean import PARTICLE_FEATURES, segments, suffixes, takes_endings
from treegraft.errors import InputError
from treegraft.folded import ADP, AGREEMENT, DET, ENDING, FOLDED_RELATIONS, PUNCT
from treegraft.names import give_case_to_head
from treegraft.phrases import project
from treegraft.sentences import Sentence, Word
from treegraft.trees import ROOT, Node, Tree
from treegraft_grammar.model import CLASS

_ATTRIBUTES: Final = {
    relation: name for name, relation in FOLDED_RELATIONS.items() if name != ENDING
}
# Other languages say these with content words, and `det=all the` would multiply the values.
_KEPT_SUBTYPES: Final = {"det:poss", "det:predet", "det:numgov", "det:nummod", "cc:preconj"}


class Shape(StrEnum):
    """What deepening makes of a sentence's function words."""

    FOLDED = "folded"
    """Function words are attributes of their head (Lavoie et al.)."""
    ARCS = "arcs"
    """As folded, but an adposition is the label of its head's arc (Meyers et al.)."""
    PARSED = "parsed"
    """Every word is a node."""
    PHRASES = "phrases"
    """Phrases projected from the heads, with every word a leaf (for DOT and PaCo-MT)."""


def deepen(sentence: Sentence, shape: Shape = Shape.FOLDED, *, is_target: bool = False) -> Tree:
    """The tree of a sentence, with its nodes in sentence order.

    A source keeps the person and number of its auxiliaries, which may be all that shows a subject.
    In a target they are left to agreement, and a name has its case on its head.
    """
    words = sentence.words
    heads, relations = _under_one_root(sentence)
    if shape == Shape.PHRASES:
        return project(sentence, heads, relations)
    hosts = {} if shape == Shape.PARSED else _function_words(words, heads, relations)
    nodes = {
        position: _node(word, relations[position])
        for position, word in enumerate(words)
        if position not in hosts
    }
    for position, word in enumerate(words):
        host, name = hosts.get(position, (position, None))
        node = nodes[host]
        if name:
            node.folded.setdefault(name, []).append(word)
        if "MSeg" in word.misc and shape != Shape.PARSED:
            _fold_suffixes(node, word)
    for node in nodes.values():
        if node.folded:
            _describe_folded(node, is_target)
        if shape == Shape.ARCS and ADP in node.folded and node.relation != ROOT:
            node.relation = node.attributes.pop(ADP)

    indexes: dict[int | None, int] = {position: index for index, position in enumerate(nodes)}
    tree = Tree.join(list(nodes.values()), [indexes.get(heads[position]) for position in nodes])
    tree.sentence, tree.sent_id, tree.text = sentence, sentence.sent_id, sentence.text
    tree.path, tree.line = sentence.path, sentence.line
    if is_target and shape != Shape.PARSED:
        for node in tree.nodes:
            give_case_to_head(node)
    return tree


def hangs_by_adposition(node: Node) -> bool:
    """Whether the label of the node's arc is its adposition, as in the shape `arcs`."""
    return ADP in node.folded and ADP not in node.attributes


def lexeme_of(word: Word) -> str:
    """The lemma, or where there is none the form without its particles."""
    return segments(word)[0] if word.lemma is None else word.lemma


def _under_one_root(sentence: Sentence) -> tuple[list[int | None], list[str]]:
    """Each word's head and relation, with further roots hung from the first."""
    heads = [word.head for word in sentence.words]
    relations = [word.relation for word in sentence.words]
    roots = [position for position, head in enumerate(heads) if head is None]
    if not roots:
        raise InputError("the sentence has no root", sentence.path, sentence.line or None)
    marks = {root for root in roots if sentence.words[root].word_class == "PUNCT"}
    first = min(roots, key=lambda root: root in marks)
    for root in roots:
        heads[root], relations[root] = first, PUNCT if root in marks else "parataxis"
    heads[first], relations[first] = None, ROOT
    return heads, relations


def _function_words(
    words: list[Word], heads: list[int | None], relations: list[str]
) -> dict[int, tuple[int, str]]:
    """For the position of each word that folds, that of its host and the attribute it joins."""
    dependents: dict[int | None, list[int]] = {}
    for position, head in enumerate(heads):
        dependents.setdefault(head, []).append(position)

    hosts: dict[int, tuple[int, str]] = {}
    determiners: dict[int, list[tuple[bool, int, int]]] = {}
    for position, (head, relation) in enumerate(zip(heads, relations, strict=True)):
        name = _ATTRIBUTES.get(relation.partition(":")[0])
        if name is None or head is None or relation in _KEPT_SUBTYPES:
            continue
        if any(
            part in dependents or relations[part] not in ("fixed", PUNCT)
            for part in dependents.get(position, ())
        ):
            continue
        if name != DET:
            hosts[position] = head, name
        elif words[position].features.get("Poss") != "Yes":
            # One determiner folds: the article, else the nearest.
            is_article = words[position].features.get("PronType") == "Art"
            determiners.setdefault(head, []).append(
                (not is_article, abs(position - head), position)
            )
    hosts |= {min(rivals)[-1]: (head, DET) for head, rivals in determiners.items()}

    for position, (head, name) in [item for item in hosts.items() if item[0] in dependents]:
        for part in dependents.get(position, ()):
            hosts[part] = head, PUNCT if relations[part] == PUNCT else name
    return hosts


def _node(word: Word, relation: str) -> Node:
    attributes = {CLASS: word.word_class} if word.word_class else {}
    return Node(word.lexeme, attributes | word.features, relation, word)


def _fold_suffixes(node: Node, word: Word) -> None:
    if word is node.word:
        node.lexeme = lexeme_of(word)
    name = ENDING if takes_endings(word) else ADP
    if found := suffixes(word, FOLDED_RELATIONS[name]):
        node.folded.setdefault(name, []).extend(found)


def _describe_folded(node: Node, is_target: bool) -> None:
    attributes = node.attributes
    for name, words in node.folded.items():
        attributes[name] = " ".join([lexeme_of(word) for word in words])
        if name in ("aux", "cop"):
            attributes |= _finite_features(name, words, () if is_target else AGREEMENT)
        elif name == ADP:
            for word in words:
                for feature in PARTICLE_FEATURES:
                    if feature in word.features:
                        attributes.setdefault(feature, word.features[feature])


def _finite_features(name: str, verbs: list[Word], agreement: tuple[str, ...]) -> dict[str, str]:
    """What `was` says and `be` does not."""
    layered = {}
    for verb in verbs:
        if verb.features.get("VerbForm", "Fin") == "Fin":
            if tense := verb.features.get("Tense"):
                layered[f"Tense[{name}]"] = tense
            if (mood := verb.features.get("Mood", "Ind")) != "Ind":
                layered[f"Mood[{name}]"] = mood
            for feature in filter(verb.features.__contains__, agreement):
                layered[f"{feature}[{name}]"] = verb.features[feature]
    return layered
