"""`Tr.class`: the class of a word's translation, which refining rules may test."""

from collections.abc import Iterable, Sequence

from treegraft.transfer.rulebook import Application, Rulebook, precedence
from treegraft.trees import Tree
from treegraft_grammar.model import CLASS, TRANSLATION_CLASS

type Made = dict[tuple[int, str], dict[str, str]]


def after_cover(
    source: Tree, rulebook: Rulebook, cover: Iterable[Application]
) -> list[Application]:
    """The matches of the rules that test it."""
    if rulebook.after_cover is None:
        return []
    described = with_translation_classes(source, translation_classes(source, cover))
    return rulebook.after_cover.applications(described).refining


def translation_classes(source: Tree, cover: Iterable[Application]) -> list[str | None]:
    """For each word, the class that the covering rules give it; failing that, its own."""
    given: dict[int, str | None] = {}
    for application in sorted(cover, key=precedence):
        for place, name, value in application.effects.settings:
            if name == CLASS:
                said = None if value is None else application.resolve(value)
                given.setdefault(application.nodes[place], said)
    return [given.get(node.index) or node.word_class for node in source.nodes]


def with_translation_classes(
    source: Tree, classes: Sequence[str | None], made: Made | None = None
) -> Tree:
    """A copy in which the matcher finds them as an attribute. Threads may share the original.

    Through `made`, words that share their attributes in a corpus share those of their copies too.
    """
    made = {} if made is None else made
    nodes = []
    for node, word_class in zip(source.nodes, classes, strict=True):
        attributes = node.attributes
        if word_class:
            if (key := (id(attributes), word_class)) not in made:
                made[key] = attributes | {TRANSLATION_CLASS: word_class}
            attributes = made[key]
        nodes.append(node.detached(attributes))
    for node, original in zip(nodes, source.nodes, strict=True):
        node.governor = nodes[original.governor.index] if original.governor else None
        node.children = original.children and [nodes[child.index] for child in original.children]
    described = source.sent_id, source.text, source.sentence, source.path, source.line
    return Tree(nodes, nodes[source.root.index], *described)
