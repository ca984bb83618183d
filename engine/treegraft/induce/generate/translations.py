"""Ranking the words that each source word is linked to. In a small corpus, most have one link."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from treegraft.corpus import AlignedCorpus
from treegraft.folded import FIXED, is_negative, is_personal_pronoun
from treegraft.induce.generate.compounds import (
    compound_parts,
    compound_translations,
    loses_a_number,
)
from treegraft.induce.generate.feature_system import negative_words
from treegraft.realise.trials import resemblance
from treegraft.trees import Node
from treegraft_grammar.model import LEXEME

_LEAST_FIT: Final = 0.1
"""One link is believed if its class is at least this usual, as against the most usual."""
_CLASS_BEARING: Final = 0.3
"""A link into a class that is a tenth as usual counts for half."""
_LEAST_DICE: Final = 0.2
"""What several links into an unusual class need, to be believed."""
_LEAST_LINKS: Final = 30
"""With fewer links from a class, the corpus cannot say what its words become."""
_LEAST_SHARE: Final = 0.1
"""Of a word's occurrences. Any frequent word has a few stray links."""

type Lexemes = tuple[str, ...]
"""Those of a word, or of a fixed expression with its head first."""


class LinkedTarget(NamedTuple):
    """A target word or fixed expression, and the links to it from one source word."""

    lexemes: Lexemes
    word_class: str | None
    links: list[tuple[Node, Node]]
    """The heads on both sides."""
    uncounted: int
    """The links that its entry's counts may miss: to a compound, or to part of an expression."""
    modifier: Node | None
    """What translates the first part of a source compound."""


class LinkedWord(NamedTuple):
    """A source word or fixed expression, with its believed translations, the best first."""

    lexemes: Lexemes
    word_class: str | None
    """None for the word in any class."""
    translations: list[LinkedTarget]


def spelled_alike(one: str, other: str) -> float:
    """Of two spellings, from 0 to 1."""
    return resemblance(one.casefold(), other.casefold())


def fixed_parts(node: Node) -> list[Node]:
    """The other words of the fixed expression that this one heads."""
    return [child for child in node.children if child.relation == FIXED and not child.children]


def linked_words(corpus: AlignedCorpus) -> Iterator[LinkedWord]:
    """Each word in any class; then in each rarer class in which it is translated otherwise.

    A link to any word of a fixed expression is one to the whole: `a veces` is "sometimes", and
    `a` is not.
    """
    ranking = _Ranking(corpus)
    for lexemes, heads in ranking.source.uses.items():
        general = ranking.translations(lexemes, heads)
        yield LinkedWord(lexemes, None, general)
        classes = Counter([head.word_class for head in heads])
        for word_class in classes if general and len(classes) > 1 and len(lexemes) == 1 else ():
            own = ranking.translations(lexemes, [h for h in heads if h.word_class == word_class])
            if word_class and own and own[0].word_class != general[0].word_class:
                rival = sum(len(each.links) for each in own if each.lexemes == general[0].lexemes)
                if own[0].lexemes == general[0].lexemes or len(own[0].links) > 2 * rival:
                    yield LinkedWord(lexemes, word_class, own)


class _Expressions:
    """The fixed expressions of one side. Any other word is one by itself."""

    def __init__(self, nodes: Sequence[Node]):
        self._heads = {
            node: node.governor
            for node in nodes
            if node.relation == FIXED and node.governor and not node.children
        }
        self._lexemes = {
            head: (head.lexeme, *[part.lexeme for part in fixed_parts(head)])
            for head in self._heads.values()
        }
        self.uses: dict[Lexemes, list[Node]] = defaultdict(list)
        for node in nodes:
            if node not in self._heads:
                self.uses[self.lexemes(node)].append(node)

    def head(self, node: Node) -> Node:
        return self._heads.get(node, node)

    def lexemes(self, head: Node) -> Lexemes:
        return self._lexemes.get(head) or (head.lexeme,)


class _Ranking:
    def __init__(self, corpus: AlignedCorpus):
        self.source, self._target = map(_Expressions, (corpus.source.nodes, corpus.target.nodes))
        self._linked: dict[Node, Node] = {}
        self._becomes: dict[str | None, Counter[str | None]] = defaultdict(Counter)
        targets = corpus.target.nodes
        for node, counterpart in corpus.linked_nodes().items():
            self._becomes[node.word_class][counterpart.word_class] += 1
            if (head := self.source.head(node)) is node or head not in self._linked:
                self._linked[head] = self._target.head(counterpart)
        self._parts = dict(compound_parts(self._linked, targets))
        self._two_words = dict(compound_translations(self._linked, corpus.source.nodes))
        self._negative = negative_words(corpus.source.nodes)

    def translations(self, source: Lexemes, heads: list[Node]) -> list[LinkedTarget]:
        """Links count most. Then a translation is better if its class is the usual one for such a
        word, if it is seldom seen without the word, and if the two are spelled alike.

        A link into an unusual class is not believed if it is the only one, or if the two words
        are mostly seen apart: it is a loose translation or a wrong link, and the word is better
        left marked. So is one that would lose its negation, or its number.
        """
        links: dict[Lexemes, list[tuple[Node, Node]]] = defaultdict(list)
        for head in heads:
            phrase = self._two_words.get(head)
            if other := phrase.head if phrase else self._parts.get(head) or self._linked.get(head):
                links[self._target.lexemes(other)].append((head, other))
        usual = self._becomes[Counter([head.word_class for head in heads]).most_common(1)[0][0]]
        negates = (LEXEME, source[0]) in self._negative
        scored: list[tuple[float, LinkedTarget]] = []
        for target, linked in links.items():
            classes = Counter([other.word_class for _, other in linked])
            word_class = max(classes, key=lambda each: (classes[each], usual[each]))
            times, fit = len(linked), usual[word_class] / max(usual.total(), 1)
            uncounted = sum([other is not self._linked.get(head) for head, other in linked])
            modifier = self._modifier(linked)
            if len(source) > 1 or len(target) > 1:
                uncounted = times
                fit = max(fit, 0.5)  # An expression has not the class of its first word.
            dice = 2 * times / (len(heads) + len(self._target.uses[target]))
            alike = spelled_alike(source[0], target[0])
            is_judged = (
                usual.total() >= _LEAST_LINKS
                and fit < _LEAST_FIT * max(usual.values()) / usual.total()
            )
            is_believed = (times > 1 and dice >= _LEAST_DICE) or not is_judged
            if negates and not _may_negate([other for _, other in linked], dice):
                continue
            if loses_a_number(source[0], target[0]) and not modifier:
                continue
            if alike == 1 or (is_believed and times >= _LEAST_SHARE * len(heads)):
                score = times * fit**_CLASS_BEARING + fit + dice + alike
                found = LinkedTarget(target, word_class, linked, uncounted, modifier)
                scored.append((score, found))
        return [each for _, each in sorted(scored, key=lambda each: -each[0])]

    def _modifier(self, links: Sequence[tuple[Node, Node]]) -> Node | None:
        """One that most of these links have."""
        found = [self._two_words[head].modifier for head, _ in links if head in self._two_words]
        times = Counter([each.lexeme for each in found])
        return next((each for each in found if 2 * times[each.lexeme] > len(links)), None)


def _may_negate(uses: Sequence[Node], dice: float) -> bool:
    """A treebank may leave a negative word unmarked. But it is none if another stands beside it,
    as `ei` does beside `koskaan`, "ever".
    """
    if is_negative(uses[0]):
        return True
    accompanied = sum(bool(negative_words(_clause_of(each))) for each in uses)
    return len(uses) > 1 and dice >= _LEAST_DICE and 2 * accompanied < len(uses)


def _clause_of(word: Node) -> list[Node]:
    """The word, the two above it, and the children of all three."""
    above = word.governor or word
    return [
        each for head in (word, above, above.governor or above) for each in (head, *head.children)
    ]


class BelievedLinks(NamedTuple):
    """What the generator must know of the dictionary, which is made at the same time."""

    is_translated: NDArray[np.bool]
    """For each source node, whether it has a link that is believed."""
    best: dict[str, str]
    """By source lexeme, the target lexeme of its entry."""

    @classmethod
    def of(cls, corpus: AlignedCorpus) -> BelievedLinks:
        ranking = _Ranking(corpus)
        found = {word: ranking.translations(word, at) for word, at in ranking.source.uses.items()}
        believed = {head for word in found.values() for each in word for head, _ in each.links}
        linked = list(zip(corpus.source.nodes, corpus.counterparts, strict=True))
        # One lemma may stand for all persons, so that no translation has a fair share of it.
        believed.update(
            node
            for node, at in linked
            if at >= 0
            and is_personal_pronoun(node)
            and corpus.target.nodes[at].word_class == "PRON"
        )
        return cls(
            np.array([at >= 0 and ranking.source.head(node) in believed for node, at in linked]),
            {word[0]: each[0].lexemes[0] for word, each in found.items() if each and not word[1:]},
        )
