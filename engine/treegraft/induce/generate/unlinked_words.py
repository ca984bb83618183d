"""Entries for full words whose translations are folded, and so have no link: `have` for `olla`."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator
from itertools import chain
from typing import Final

from treegraft.corpus import AlignedCorpus
from treegraft.deepen import lexeme_of
from treegraft.folded import FUNCTION_WORDS
from treegraft.induce.generate.feature_system import negative_words
from treegraft.trees import Node

_LEAST_TIMES: Final = 3
_LEAST_SHARE: Final = 0.4
"""Of a word's occurrences, those that must have the folded word near them."""
_LEAST_LIFT: Final = 5
"""How many times as often as other words of its hosts' classes have it."""
_NEVER_FOLDED: Final = ("NOUN", "PROPN", "PRON")

type FunctionWord = tuple[str, str | None]
"""A lexeme and its class."""


def folded_translations(
    corpus: AlignedCorpus, untranslated: Container[str], negative: Iterable[tuple[str, str]]
) -> Iterator[tuple[str, FunctionWord]]:
    """For some of these lexemes, the target's folded word that stands where they do.

    That is on the counterpart of a neighbour; or of the host, where the lexeme is itself folded.
    A negative word takes only one of the target's `negative` words.
    """
    targets, counterparts = corpus.target.nodes, corpus.linked_nodes()
    places: dict[str, list[list[Node]]] = defaultdict(list)
    for node in corpus.source.nodes:
        if node.lexeme in untranslated and node.word_class not in _NEVER_FOLDED:
            around = node, node.governor, *node.children
            places[node.lexeme].append([counterparts[n] for n in around if n in counterparts])
        for name in FUNCTION_WORDS if node in counterparts and node.folded else ():
            if node.attributes.get(name) in untranslated:
                places[node.attributes[name]].append([counterparts[node]])
    classes = Counter(node.word_class for node in targets)
    folded = {node: _folded(node) for node in targets if node.folded}
    usual = Counter([(node.word_class, word) for node, words in folded.items() for word in words])
    ours = {word for _, word in negative_words(corpus.source.nodes)}
    theirs = {word for _, word in negative}
    for lexeme, found in places.items():
        near = (dict.fromkeys(w for host in hosts for w in folded.get(host, ())) for hosts in found)
        seen = Counter(chain.from_iterable(near))
        met = Counter(host.word_class for hosts in found for host in hosts)
        for word, times in seen.most_common():
            if times < max(_LEAST_TIMES, _LEAST_SHARE * len(found)):
                break
            by_chance = sum(n * usual[each, word] / classes[each] for each, n in met.items())
            if times >= _LEAST_LIFT * by_chance and (lexeme in ours) == (word[0] in theirs):
                yield lexeme, word
                break


def _folded(host: Node) -> list[FunctionWord]:
    """Each once. Articles go with any word, so they are left out."""
    words = [word for name in FUNCTION_WORDS if name in host.folded for word in host.folded[name]]
    said = [(lexeme_of(w), w.word_class) for w in words if w.features.get("PronType") != "Art"]
    return list(dict.fromkeys(said))
