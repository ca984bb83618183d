"""How the target treebank's features go together: its bundles, and each word's own features."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import combinations
from math import log
from typing import Final, NamedTuple

from treegraft.corpus import Treebank
from treegraft.folded import (
    ADP,
    ENDING,
    FOLDED_RELATIONS,
    FUNCTION_WORDS,
    is_negative,
    is_negative_word,
    is_personal_pronoun,
)
from treegraft.transfer.bundles import Bundles, members
from treegraft.transfer.effects import RELATION
from treegraft.trees import Node
from treegraft_grammar import constraints
from treegraft_grammar.model import CLASS, LEXEME

ROLE: Final = (constraints.RELATION, ADP, "mark")
VERB_FORM: Final = (
    *("aux", "cop", "Tense", "Mood", "VerbForm", "Voice", "Aspect"),
    *("Tense[aux]", "Mood[aux]", "Tense[cop]", "Mood[cop]"),
)
"""With `ROLE`, what Universal Dependencies defines alike for every language."""

_AGREEMENT: Final = ("Person", "Number", "Gender")
"""They vary with finiteness, yet it is another word that settles them."""
_LEAST_SEEN: Final = 20
_EXPLAINED: Final = 0.5
"""The share of an attribute's entropy that a bundle must explain, for it to join."""
_DECLINING: Final = 0.1
"""Where this share of the words has a case, pronouns aside, it marks roles as adpositions do."""
_LEXICAL: Final = 0.25
"""A feature is a word's own if knowing the lexeme leaves at most this share of the doubt."""
_LEAST_DOUBT: Final = 10
_IMPLIED: Final = ("Number", "Degree")
"""The features that one language may say by the lexeme, and another by inflection."""
_NEARLY_ALL: Final = 0.85
_UNCOMMON: Final = 0.4
_CHANCE: Final = 0.01
_SAMPLE: Final = 12_000


class _Word(NamedTuple):
    """A lexeme with its attributes, and how many nodes are just that."""

    lexeme: str
    attributes: dict[str, str]
    times: int


class FeatureSystem:
    """What the generator must know of the target language to write whole decisions."""

    def __init__(self, target: Treebank):
        nodes = target.nodes
        kinds = Counter([(node.lexeme, tuple(node.attributes.items())) for node in nodes])
        words = [_Word(lexeme, dict(items), times) for (lexeme, items), times in kinds.items()]
        seen = Counter[str]()
        self._classes: dict[str, Counter[str | None]] = defaultdict(Counter)
        self._values: dict[tuple[str | None, str], Counter[str | None]] = defaultdict(Counter)
        for lexeme, attributes, times in words:
            for name in attributes:
                seen[name] += times
            self._classes[lexeme][attributes.get(CLASS)] += times
            for name in _IMPLIED:
                self._values[attributes.get(CLASS), name][attributes.get(name)] += times
        grammatical = {*ROLE, *VERB_FORM, *FOLDED_RELATIONS, CLASS}
        self._own = _own_features(words, grammatical)
        owned = {name for own in self._own.values() for name, _ in own}
        sample = nodes[:: len(nodes) // _SAMPLE + 1]
        self.lexical = set(seen) - grammatical - _inflecting(sample)
        """The attributes that never change a word's form. No rule is spent on them."""
        free = [n for n in sorted(seen) if n not in grammatical and n not in owned]
        self.bundles = _bundles(sample, seen, free)
        self._bundle_of = {name: each for each in map(members, self.bundles) for name in each}
        self._own = {
            word: tuple(each for each in own if each[0] not in self._bundle_of)
            for word, own in self._own.items()
        }
        self._present = {*seen, RELATION}
        self.negative = negative_words(nodes) | {("Polarity", "Neg")}

    def own(self, lexeme: str, word_class: str | None) -> tuple[tuple[str, str], ...]:
        """The features that a word has wherever it stands, such as a pronoun's person."""
        return self._own.get((lexeme, word_class), ())

    def described(self, lexeme: str, word_class: str | None) -> tuple[tuple[str, str], ...]:
        """A word's class, which is its commonest unless given, and then its own features."""
        if word_class is None and (classes := self._classes.get(lexeme)):
            word_class = classes.most_common(1)[0][0]
        return ((CLASS, word_class), *self.own(lexeme, word_class)) if word_class else ()

    def implied(self, word_class: str | None, links: Sequence[tuple[Node, Node]]) -> dict[str, str]:
        """The features that a source word gives its translation, wherever it stands.

        `gente` is "people", in the plural. "She" is `él`, the lemma of all third persons, in the
        feminine. Any word but a pronoun must imply an uncommon value that it does not have itself.
        """
        found = {}
        is_pronoun = word_class == "PRON" and len(links) > 2 and is_personal_pronoun(links[0][0])
        for name in _AGREEMENT if is_pronoun else _IMPLIED if len(links) > 1 else ():
            values = [(ours.attributes.get(name), its.attributes.get(name)) for ours, its in links]
            value, times = Counter(its for _, its in values).most_common(1)[0]
            if value and times >= _NEARLY_ALL * len(links) and name not in self._bundle_of:
                new = times - values.count((value, value))
                if is_pronoun or (
                    2 * new > times and self._is_no_chance(word_class, name, value, new)
                ):
                    found[name] = value
        return found

    def _is_no_chance(self, word_class: str | None, name: str, value: str, times: int) -> bool:
        usual = self._values[word_class, name]
        share = usual[value] / usual.total()
        return times > 1 and share < _UNCOMMON and share**times < _CHANCE

    def bundle_of(self, name: str) -> tuple[str, ...]:
        """An attribute that is in no bundle is one by itself."""
        return self._bundle_of.get(name, (name,))

    def bundle_for(self, folded: str) -> tuple[str, ...]:
        """The bundle that translates a folded attribute of the source."""
        kin = ROLE if folded in (*ROLE, ENDING) else VERB_FORM if folded in VERB_FORM else ()
        present = (name for name in (folded, *members(kin)) if name in self._present)
        return self.bundle_of(next(present, folded))

    def folded_into(self, name: str) -> list[str]:
        """The source's folded attributes that a rule must read, if it decides this feature."""
        return [folded for folded in FUNCTION_WORDS if name in self.bundle_for(folded)]


def negative_words(nodes: Iterable[Node]) -> set[tuple[str, str]]:
    """The lexemes that negate, and the values of folded attributes that do.

    One that negates where it is folded does so as a full word too, unless it is seen without the
    feature. So Finnish `ei` is one, though it is a verb.
    """
    found, affirmed = set(), set()
    for node in nodes:
        if is_negative_word(node):
            found.add((LEXEME, node.lexeme))
        elif not is_negative(node):
            affirmed.add(node.lexeme)
        for name in node.folded:
            if name in node.attributes and is_negative(node, name):
                found.add((name, node.attributes[name]))
    return found | {(LEXEME, word) for _, word in found if word not in affirmed}


def _bundles(nodes: Sequence[Node], seen: Counter[str], free: list[str]) -> Bundles:
    """The role and the verb form as far as the treebank has them, with what varies with each."""
    role = [name for name in (*ROLE, ENDING) if name == constraints.RELATION or seen[name]]
    if sum("Case" in n.attributes and n.word_class != "PRON" for n in nodes) >= _DECLINING * len(
        nodes
    ):
        role.append("Case")
    found = [role, [name for name in VERB_FORM if seen[name]]]
    kinds = Counter([tuple(node.attributes.items()) for node in nodes])
    described = [(dict(items), times) for items, times in kinds.items()]

    def entropy(names: Sequence[str]) -> float:
        """Given the class."""
        return _entropy(described, [CLASS, *names]) - _entropy(described, [CLASS])

    free = [n for n in free if seen[n] >= _LEAST_SEEN and n not in (*_AGREEMENT, *role)]
    alone, of_verb_form = {name: entropy([name]) for name in free}, entropy(found[1])
    for name in list(free):
        left = entropy([*found[1], name]) - of_verb_form
        if alone[name] and left <= (1 - _EXPLAINED) * alone[name]:
            found[1].append(name)
            free.remove(name)
    for one, other in combinations(free, 2):
        shared = alone[one] + alone[other] - entropy([one, other])
        if shared > _EXPLAINED * max(alone[one], alone[other], 1):
            joined = [each for each in found if one in each or other in each]
            found = [each for each in found if each not in joined]
            found.append(sorted({one, other}.union(*joined)))
    return tuple(tuple(each) for each in found if len(each) > 1)


def _entropy(described: Iterable[tuple[dict[str, str], int]], names: Sequence[str]) -> float:
    """Of the values that these attributes have together. In all, not per word."""
    counts = Counter[Hashable]()
    for attributes, times in described:
        counts[tuple(map(attributes.get, names))] += times
    total = counts.total()
    return -sum(times * log(times / total) for times in counts.values())


def _inflecting(nodes: Sequence[Node]) -> set[str]:
    """The attributes in which two forms of one word have different values.

    Where the treebank gives no forms, any may.
    """
    forms: dict[tuple[str, str | None], dict[frozenset[tuple[str, str]], Counter[str]]] = {}
    for node in nodes:
        if node.word and not node.word.features.get("Typo"):
            cell = frozenset(node.word.features.items())
            paradigm = forms.setdefault((node.lexeme, node.word_class), {})
            paradigm.setdefault(cell, Counter())[node.form.casefold()] += 1
    found = Counter[str]()
    for paradigm in forms.values():
        for (one, ours), (other, theirs) in combinations(paradigm.items(), 2):
            if ours.most_common(1)[0][0] != theirs.most_common(1)[0][0]:
                found.update(dict(one - other).keys() & dict(other - one).keys())
    names = {name for node in nodes for name in node.attributes}
    described = {name for paradigm in forms.values() for cell in paradigm for name, _ in cell}
    return set(found) | (names - described) if found else names


def _own_features(
    words: Iterable[_Word], grammatical: set[str]
) -> dict[tuple[str, str | None], tuple[tuple[str, str], ...]]:
    """By lexeme and class. Only a lexeme that is seen twice shows what depends on the lexeme."""
    by_class: dict[str | None, list[_Word]] = defaultdict(list)
    for word in words:
        by_class[word.attributes.get(CLASS)].append(word)
    own: dict[tuple[str, str | None], tuple[tuple[str, str], ...]] = defaultdict(tuple)
    for word_class, uses in by_class.items():
        names = {name for word in uses for name in word.attributes}
        for name in sorted(names - grammatical - {"Typo"}):
            values: dict[str, Counter[str | None]] = defaultdict(Counter)
            for lexeme, attributes, times in uses:
                values[lexeme][attributes.get(name)] += times
            repeated = [each for each in values.values() if each.total() > 1]
            overall = Counter[str | None]()
            for each in repeated:
                overall.update(each)
            doubt = _minority(overall)
            if doubt >= _LEAST_DOUBT and sum(map(_minority, repeated)) <= _LEXICAL * doubt:
                for lexeme, each in values.items():
                    value, times = each.most_common(1)[0]
                    if value is not None and times >= 0.9 * each.total():
                        own[lexeme, word_class] += ((name, value),)
    return dict(own)


def _minority(counts: Counter[str | None]) -> int:
    return counts.total() - max(counts.values(), default=0)
