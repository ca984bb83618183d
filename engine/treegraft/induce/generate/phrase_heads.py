"""The target word that carries a source word's adposition, where the two sides differ in a head."""

from treegraft.corpus import AlignedCorpus


def phrase_heads(corpus: AlignedCorpus) -> list[int]:
    """As `counterparts`, but a host of folded words has the head of its phrase's translation.

    `akşam 5'ten sonra` is headed by the number, and "after 5 pm" by the word for `akşam`.
    """
    heads, offsets = list(corpus.counterparts), corpus.target.offsets
    for number, node in enumerate(corpus.source.nodes):
        if node.folded and node.children and heads[number] >= 0:
            tree, above = corpus.source.tree_of[number], corpus.target.nodes[heads[number]].governor
            links = corpus.links[tree]
            if above and any(links.get(child.index) == above.index for child in node.children):
                heads[number] = offsets[tree] + above.index
    return heads
