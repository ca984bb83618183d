"""Ranking the words that each source word is linked to. In a small corpus, most have one link."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from treegraft.corpus import AlignedCorpus
from treegraft.folded import FIXED, is_negative, is_personal_pronoun
from treegraft.induce.generate.compounds import (
    compound_parts,
    compound_translations,
    loses_a_number,
    parts_of_numerals,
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
_LEAST_LIFT: Final = 2
"""How many times as often as chance would have the two in one pair, for a link across classes."""

type Lexemes = tuple[str, ...]
"""Those of a word, or of an expression with its head first."""


class LinkedTarget(NamedTuple):
    """A target word or expression, and the links to it from one source word."""

    lexemes: Lexemes
    word_class: str | None
    links: list[tuple[Node, Node]]
    """The heads on both sides."""
    uncounted: int
    """The links that its entry's counts may miss: to a compound, or to part of an expression."""
    parts: Sequence[Node]
    """The other words of an expression."""
    modifier: Node | None
    """What translates the first part of a source compound."""


class LinkedWord(NamedTuple):
    """A source word or expression, with its believed translations, the best first."""

    lexeme: str
    parts: Sequence[Node]
    """The other words of an expression."""
    word_class: str | None
    """None for the word in any class."""
    translations: list[LinkedTarget]


def spelled_alike(one: str, other: str) -> float:
    """Of two spellings, from 0 to 1."""
    return resemblance(one.casefold(), other.casefold())


class BelievedLinks(NamedTuple):
    """What the generator must know of the dictionary."""

    is_translated: NDArray[np.bool]
    """For each source node, whether it has a link that is believed."""
    best: dict[str, str]
    """By source lexeme, the target lexeme of its entry."""


class LinkedWords:
    """The source words of a corpus with their translations, which are ranked when first needed."""

    def __init__(self, corpus: AlignedCorpus):
        self.corpus = corpus

    @cached_property
    def _ranking(self) -> _Ranking:
        return _Ranking(self.corpus)

    @cached_property
    def _general(self) -> dict[Lexemes, list[LinkedTarget]]:
        uses = self._ranking.source.uses
        return {word: self._ranking.translations(word, heads) for word, heads in uses.items()}

    def __iter__(self) -> Iterator[LinkedWord]:
        """Each word in any class; then in each rarer class in which it is translated otherwise.

        A link to any word of an expression is one to the whole: `a veces` is "sometimes", and
        `a` is not.
        """
        source = self._ranking.source
        for lexemes, general in self._general.items():
            heads = source.uses[lexemes]
            yield LinkedWord(lexemes[0], source.parts(heads[0]), None, general)
            if general and len(lexemes) == 1:
                yield from self._by_class(lexemes, heads, general[0])

    def _by_class(
        self, lexemes: Lexemes, heads: list[Node], general: LinkedTarget
    ) -> Iterator[LinkedWord]:
        classes: dict[str | None, list[Node]] = defaultdict(list)
        for head in heads:
            classes[head.word_class].append(head)
        for word_class, of_class in classes.items() if len(classes) > 1 else ():
            own = self._ranking.translations(lexemes, of_class)
            if word_class and own and own[0].word_class != general.word_class:
                rival = sum(len(each.links) for each in own if each.lexemes == general.lexemes)
                if own[0].lexemes == general.lexemes or len(own[0].links) > 2 * rival:
                    yield LinkedWord(lexemes[0], (), word_class, own)

    def believed(self) -> BelievedLinks:
        corpus, found, head_of = self.corpus, self._general, self._ranking.source.head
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
        return BelievedLinks(
            np.array([at >= 0 and head_of(node) in believed for node, at in linked]),
            {word[0]: each[0].lexemes[0] for word, each in found.items() if each and not word[1:]},
        )


class _Expressions:
    """The words of one side that are translated together. Any other word is one by itself.

    They are the fixed expressions, and the numerals that the other side writes as one word.
    """

    def __init__(self, nodes: Sequence[Node], links: Mapping[Node, Node]):
        self._heads: dict[Node, Node] = {}
        self._parts: dict[Node, list[Node]] = {}
        in_numerals = parts_of_numerals(links)
        for node in nodes:
            head = None if node.children else node.governor
            if head and (node.relation == FIXED or node in in_numerals):
                self._heads[node] = head
                self._parts.setdefault(head, []).append(node)
        self._lexemes = {
            head: (head.lexeme, *[part.lexeme for part in parts])
            for head, parts in self._parts.items()
        }
        self.uses: dict[Lexemes, list[Node]] = defaultdict(list)
        for node in nodes:
            if node not in self._heads:
                self.uses[self.lexemes(node)].append(node)

    def head(self, node: Node) -> Node:
        return self._heads.get(node, node)

    def parts(self, head: Node) -> Sequence[Node]:
        return self._parts.get(head, ())

    def lexemes(self, head: Node) -> Lexemes:
        return self._lexemes.get(head) or (head.lexeme,)


class _Ranking:
    def __init__(self, corpus: AlignedCorpus):
        links, targets = corpus.linked_nodes(), corpus.target.nodes
        self.source = _Expressions(corpus.source.nodes, links)
        self._target = _Expressions(targets, {theirs: ours for ours, theirs in links.items()})
        self._size = len(corpus)
        self._linked: dict[Node, Node] = {}
        self._becomes: dict[str | None, Counter[str | None]] = defaultdict(Counter)
        for node, counterpart in links.items():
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
        left marked. So is one that would lose its negation, or its number; and one into another
        class, to a word so common that it was merely at hand.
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
            uses = len(self._target.uses[target])
            dice = 2 * times / (len(heads) + uses)
            alike = spelled_alike(source[0], target[0])
            is_judged = (
                usual.total() >= _LEAST_LINKS
                and fit < _LEAST_FIT * max(usual.values()) / usual.total()
            )
            is_believed = (times > 1 and dice >= _LEAST_DICE) or not is_judged
            if usual[word_class] < max(usual.values(), default=0):
                is_believed &= times >= min(_LEAST_LIFT * uses / self._size, 0.5) * len(heads)
            if negates and not _may_negate([other for _, other in linked], dice):
                continue
            if loses_a_number(source[0], target[0]) and not modifier:
                continue
            if alike == 1 or (is_believed and times >= _LEAST_SHARE * len(heads)):
                score = times * fit**_CLASS_BEARING + fit + dice + alike
                parts = self._target.parts(linked[0][1])
                found = LinkedTarget(target, word_class, linked, uncounted, parts, modifier)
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
