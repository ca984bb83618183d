"""Dictionary entries for folded words, which the alignment links only through their hosts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Final, NamedTuple

from treegraft.corpus import AlignedCorpus
from treegraft.folded import ADP, DET, FOLDED_RELATIONS, FUNCTION_WORDS, PUNCT, is_article
from treegraft.formats.dictionary import DictionaryEntry
from treegraft.induce.generate.feature_system import ROLE, FeatureSystem, negative_words
from treegraft.induce.generate.phrase_heads import phrase_heads
from treegraft.transfer.effects import RELATION
from treegraft.trees import Node
from treegraft_grammar.model import ABSENT, CLASS, LEXEME, Arc, Attribute, Pattern, Rule, Variable

_HOST: Final = Variable("X")
_MARK: Final = "mark"
_VERB: Final = "VERB"
_FOLDED_AS: Final = {"ADP": ADP, "DET": DET, "SCONJ": _MARK, "CCONJ": "cc", "AUX": "aux"}
"""The attribute for a word of the user's dictionary that the corpus never shows."""
_VERBS: Final = ("aux", "cop")
_LIKE_ADPOSITIONS: Final = ("ADV", "ADP")
_LEAST_SHARE: Final = 0.25
"""Of a folded word's hosts, those whose counterparts must have its translation."""
_MOSTLY: Final = 0.5
"""The same for a word outside its own bundle, which the entry would add to every host."""
_SEVERAL: Final = 3
_CLOSE: Final = 0.3
"""With such a Dice coefficient, a word is the translation even if it is often left unsaid."""
_LEAST_DICE: Final = 0.15
"""For a translation outside the word's own bundle, which might be there by chance."""


class _Word(NamedTuple):
    """A target word that may translate a folded one: itself folded, a dependent, or a governor."""

    lexeme: str
    attribute: str | None
    relation: str = ""
    """That of the arc between a full word and the host."""
    word_class: str | None = None
    governs: bool = False
    """As `cerca` does in "cerca de la frontera", for "near the border"."""


def folded_entries(
    corpus: AlignedCorpus, listed: Iterable[DictionaryEntry], system: FeatureSystem, bonus: float
) -> Iterator[list[tuple[Rule, float]]]:
    """For each folded word its entries, the best first, with the links that listing adds."""
    yield from _FoldedWords(corpus, listed, system, bonus).entries()
    yield from ([(rule, 0.0)] for rule in _punctuation(corpus))


def _punctuation(corpus: AlignedCorpus) -> Iterator[Rule]:
    """Marks are copied, if the target has most of them too, though not always on the same word.

    One that is common in the source and that the target never has, such as `¿`, is left out.
    """
    ours, theirs, kept = Counter[str](), Counter[str](), 0
    for pair in corpus.pairs:
        source, target = (
            Counter(mark for node in tree.nodes for mark in node.attributes.get(PUNCT, "").split())
            for tree in (pair.source, pair.target)
        )
        ours.update(source)
        theirs.update(target)
        kept += (source & target).total()
    if 2 * kept <= ours.total():
        return
    copied = Pattern(_HOST, (Attribute(PUNCT, Variable("v")),))
    yield Rule(copied, copied)
    for value in dict.fromkeys(node.attributes.get(PUNCT, "") for node in corpus.source.nodes):
        left = " ".join([mark for mark in value.split() if theirs[mark] or ours[mark] < _SEVERAL])
        if left != value and left:
            yield Rule(host_pattern({PUNCT: value}), host_pattern({PUNCT: left}))


class _FoldedWords:
    def __init__(
        self,
        corpus: AlignedCorpus,
        listed: Iterable[DictionaryEntry],
        system: FeatureSystem,
        bonus: float,
    ):
        self.system, self.bonus = system, bonus
        self.negative = negative_words(corpus.source.nodes)
        self.hosts: dict[tuple[str, str], list[Node]] = defaultdict(list)
        """By attribute and value, the counterparts of the words that have it."""
        self.combinations: dict[tuple[tuple[str, str], ...], list[Node]] = defaultdict(list)
        """The same for the folded words of one host that one bundle must translate."""
        self.on_verbs: dict[str, list[Node]] = defaultdict(list)
        """The same for the adpositions of verbs."""
        verbs = Counter(
            n for v in corpus.target.nodes if v.word_class == _VERB for n in v.attributes
        )
        self.marks_verbs = verbs[_MARK] > 10 * verbs[ADP] and _MARK in system.bundle_of(ADP)
        """Whether the target has a subordinator where the source has those: "without going"."""
        bundles = {name: system.bundle_for(name) for name in FUNCTION_WORDS}
        linked = zip(corpus.source.nodes, corpus.counterparts, phrase_heads(corpus), strict=True)
        for node, counterpart, head in linked:
            host = [corpus.target.nodes[counterpart]] if counterpart >= 0 else []
            words = [(name, node.attributes[name]) for name in bundles if name in node.attributes]
            if ADP in node.attributes and node.word_class == _VERB:
                self.on_verbs[node.attributes[ADP]] += host
            for word in words:
                self.hosts[word] += (
                    [corpus.target.nodes[head]] if host and word[0] in ROLE else host
                )
                together = tuple(each for each in words if bundles[each[0]] == bundles[word[0]])
                if len(together) > 1 and word == together[0]:
                    self.combinations[together] += host
        self.linked = {corpus.target.nodes[at] for at in corpus.counterparts if at >= 0}
        self.in_place = _under_the_same_word(corpus)
        self.frequency = Counter(w for node in corpus.target.nodes for w in self._words_of(node))
        self.articles = {
            _Word(n.attributes[DET], DET) for n in corpus.target.nodes if is_article(n)
        }
        self.uses: dict[str, _Word] = {}
        """How the target treebank most often has each of those lexemes."""
        for use, _ in self.frequency.most_common():
            self.uses.setdefault(use.lexeme, use)
        self.listed: dict[str, list[str]] = defaultdict(list)
        for source, target, word_class in listed:
            self.listed[source].append(target)
            if word_class in _FOLDED_AS:
                self.hosts.setdefault((_FOLDED_AS[word_class], source), [])

    def _words_of(self, node: Node) -> list[_Word]:
        values = node.attributes
        folded = [_Word(values[name], name) for name in FUNCTION_WORDS if name in values]
        if (above := node.governor) and above.governor and node not in self.in_place:
            folded.append(_Word(above.lexeme, None, node.relation, above.word_class, True))
        return folded + [
            _Word(child.lexeme, None, child.relation, child.word_class)
            for child in node.children
            if child not in self.linked
            and not child.children
            and not child.relation.startswith("nsubj")  # The host may have one already.
        ]

    def entries(self) -> Iterator[list[tuple[Rule, float]]]:
        for (name, value), hosts in self.hosts.items():
            source = host_pattern({name: value})
            yield [
                (Rule(source, self._target(name, word, hosts)), self._bonus(value, word))
                for word in self._translations(name, value, hosts)
            ]
            if name == ADP and value in self.on_verbs and self.marks_verbs:
                yield list(self._on_verbs(value, hosts))
        for words, hosts in self.combinations.items():
            bundle = self.system.bundle_for(words[0][0])
            said = [host for host in hosts if _has_word(host, bundle)]
            if said and self.negative.isdisjoint(words):
                values = commonest_values(said, [name for name in bundle if name != RELATION])
                yield [(Rule(host_pattern(dict(words)), host_pattern(values)), 0)]

    def _on_verbs(self, adposition: str, hosts: Sequence[Node]) -> Iterator[tuple[Rule, float]]:
        """As the target marks those verbs; failing that, its usual translation if that can."""
        markers = Counter(host.attributes.get(_MARK) for host in self.on_verbs[adposition])
        usual = self._translations(ADP, adposition, hosts)[:1]
        if usual and usual[0] and usual[0].attribute == ADP:
            found = [marker for marker, times in markers.most_common() if marker and times > 1]
            source = Pattern(_HOST, (Attribute(CLASS, _VERB), Attribute(ADP, adposition)))
            found += [usual[0].lexeme] if self.frequency[_Word(usual[0].lexeme, _MARK)] else []
            for marker in dict.fromkeys(found):
                yield Rule(source, host_pattern({_MARK: marker})), 0

    def _bonus(self, value: str, word: _Word | None) -> float:
        return self.bonus if word and word.lexeme in self.listed.get(value, ()) else 0

    def _translations(self, name: str, value: str, hosts: Sequence[Node]) -> list[_Word | None]:
        """The best first. None stands for no word: an inflection, or nothing at all."""
        bundle, is_negative = self.system.bundle_for(name), (name, value) in self.negative
        seen = Counter(word for host in hosts for word in dict.fromkeys(self._words_of(host)))
        for target in self.listed.get(value, ()):
            word = self.uses.get(target)
            seen[word if word and word.attribute in bundle else _Word(target, name)] += 0
        dice = {}
        for word, times in seen.items():
            links = times + self._bonus(value, word)
            score = 2 * links / (len(hosts) + self.frequency[word] + 2 * self._bonus(value, word))
            is_own = word.attribute in bundle or (is_negative and self._negates(word))
            is_usual = links > max(_MOSTLY * len(hosts), 1) and score >= _LEAST_DICE
            if word.governs:
                is_usual = name in ROLE and (is_usual or self._is_meant(word, links, hosts, score))
            if is_usual or (is_own and links >= _LEAST_SHARE * len(hosts)):
                dice[word] = score
        ranked: list[_Word | None] = [*sorted(dice, key=dice.__getitem__, reverse=True)]
        if is_negative:
            found = [word for word in ranked if word and self._may_negate(word, bundle)]
            return [*sorted(found, key=lambda word: not self._negates(word))]
        wordless = [host for host in hosts if not _has_word(host, bundle)]
        inflected = any(each in host.attributes for host in wordless for each in bundle)
        if 2 * len(wordless) > len(hosts) and (inflected or len(wordless) > 1):
            # A word of another kind is what the bundle lacks, and a close or listed one is meant.
            best = ranked[0] if ranked else None
            is_said = best and (
                best.attribute not in bundle or dice[best] >= _CLOSE or self._bonus(value, best)
            )
            ranked.insert(len(ranked) if is_said else 0, None)
        return ranked + [
            w for w, _ in seen.most_common() if w.attribute in bundle and w not in dice
        ]

    def _is_meant(self, governor: _Word, links: float, hosts: Sequence[Node], dice: float) -> bool:
        """A word like an adposition seldom governs by chance, so one example of it will do."""
        if governor.word_class in _LIKE_ADPOSITIONS and links > _MOSTLY * len(hosts):
            return dice >= _LEAST_DICE
        return links > max(_LEAST_SHARE * len(hosts), 1) and dice >= _CLOSE

    def _may_negate(self, word: _Word, bundle: Sequence[str]) -> bool:
        """A treebank may leave `nor` unmarked. An article, `do`, or a folded word of another
        bundle only goes with the negation."""
        if word.attribute is None or self._negates(word):
            return True
        return (
            word.attribute in bundle and word.attribute not in _VERBS and word not in self.articles
        )

    def _negates(self, word: _Word) -> bool:
        return (word.attribute or LEXEME, word.lexeme) in self.system.negative

    def _target(self, name: str, word: _Word | None, hosts: Sequence[Node]) -> Pattern:
        """The word, with the commonest values that its bundles have beside it."""
        bundle = self.system.bundle_for(name)
        if word is None:
            alike = [host for host in hosts if not _has_word(host, bundle)]
        else:
            alike = [host for host in hosts if word in self._words_of(host)]
        names = [each for each in bundle if each != RELATION] or [name]
        values = commonest_values(alike, names) or {names[0] if name not in names else name: None}
        arcs: tuple[Arc, ...] = ()
        if word and word.attribute:
            others = [each for each in self.system.bundle_of(word.attribute) if each != RELATION]
            values |= {} if word.attribute in names else commonest_values(alike, others)
            values[word.attribute] = word.lexeme
        elif word and word.governs:
            above = _described([host.governor for host in alike if host.governor], ADP)
            return replace(above, arcs=(Arc(word.relation, host_pattern(values)),))
        elif word:
            said = [c for host in alike for c in host.children if c.lexeme == word.lexeme]
            arcs = (Arc(word.relation, _described(said)),)
        return host_pattern(values, arcs)


def _under_the_same_word(corpus: AlignedCorpus) -> set[Node]:
    """The target words whose governor is linked to that of their own source word."""
    counterparts = corpus.linked_nodes()
    return {
        theirs
        for ours, theirs in counterparts.items()
        if ours.governor and counterparts.get(ours.governor) is theirs.governor
    }


def _described(uses: Sequence[Node], *folded: str) -> Pattern:
    """A word with the features that it most often has, and with no folded words but these."""
    names = {n for use in uses for n in use.attributes if n in folded or n not in FOLDED_RELATIONS}
    values = commonest_values(uses, sorted(names, key=lambda name: (name != CLASS, name)))
    return Pattern(uses[0].lexeme, tuple(Attribute(n, v) for n, v in values.items() if v))


def host_pattern(values: Mapping[str, str | None], arcs: tuple[Arc, ...] = ()) -> Pattern:
    attributes = (Attribute(n, ABSENT if v is None else v) for n, v in sorted(values.items()))
    return Pattern(_HOST, tuple(attributes), arcs)


def _has_word(node: Node, bundle: Sequence[str]) -> bool:
    return any(name in node.attributes for name in bundle if name in FUNCTION_WORDS)


def commonest_values(nodes: Sequence[Node], names: Sequence[str]) -> dict[str, str | None]:
    found = Counter(tuple((n, x.attributes[n]) for n in names if n in x.attributes) for x in nodes)
    return dict(found.most_common(1)[0][0]) if found else {}
