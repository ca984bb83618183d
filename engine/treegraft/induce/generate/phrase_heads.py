"""The target word that carries a source word's adposition, where the two sides differ in a head."""

from treegraft.corpus import AlignedCorpus
from treegraft.induce.generate.feature_system import ROLE


def phrase_heads(corpus: AlignedCorpus) -> list[int]:
    """As `counterparts`, but a word with an adposition has the head of its phrase's translation.

    `akşam 5'ten sonra` is headed by the number, and "after 5 pm" by the word for `akşam`.
    """
    heads, offsets = list(corpus.counterparts), corpus.target.offsets
    for number, node in enumerate(corpus.source.nodes):
        if node.children and heads[number] >= 0 and not node.attributes.keys().isdisjoint(ROLE):
            tree, above = corpus.source.tree_of[number], corpus.target.nodes[heads[number]].governor
            links = corpus.links[tree]
            if above and any(links.get(child.index) == above.index for child in node.children):
                heads[number] = offsets[tree] + above.index
    return heads
