"""What the target treebank teaches the phrase methods: order, forms and fluency."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import lru_cache
from math import log
from typing import Self

from treegraft.methods.phrasal.bags import BagOrderer, Daughter, head_of, rewrite_counts
from treegraft.methods.phrasal.options import TargetPhrase
from treegraft.phrases import dependencies, is_phrase
from treegraft.realise.ngrams import EDGE
from treegraft.realise.paradigms import cell_of
from treegraft.realise.realiser import Realiser
from treegraft.trees import Tree


@dataclass(frozen=True, slots=True)
class Rewrites:
    """How often the target treebank has each rewrite rule, and each daughter before another."""

    counts: dict[str, int]


@dataclass(frozen=True, slots=True, repr=False)
class PhraseRealiser(Realiser):
    """A realiser that is learned from phrase trees, with each word hung from its phrase's head."""

    rewrites: Rewrites

    @classmethod
    def learn(cls, trees: Sequence[Tree]) -> Self:
        words = [dependencies(tree, [n for n in tree.nodes if not is_phrase(n)]) for tree in trees]
        plain = Realiser.learn(words)
        models = {model.name: getattr(plain, model.name) for model in fields(plain)}
        return cls(**models, rewrites=Rewrites(dict(rewrite_counts(trees))))


class TargetLanguage:
    """What a decoder asks of the target language: a bag's order, a word's form, and fluency."""

    def __init__(self, realiser: Realiser):
        self.realiser = realiser
        counts = realiser.rewrites.counts if isinstance(realiser, PhraseRealiser) else {}
        self.orderer = BagOrderer(counts)
        self.word = lru_cache(1 << 16)(self._word)
        self.joined = lru_cache(1 << 16)(self._joined)
        self.fluency = lru_cache(1 << 16)(self._fluency)
        self._affinity = lru_cache(1 << 18)(realiser.language_model.affinity)
        self._token = lru_cache(1 << 16)(realiser.language_model.token)

    def _joined(
        self, label: str, parts: tuple[tuple[str, TargetPhrase], ...], ordered: bool
    ) -> TargetPhrase:
        """A phrase of these parts, each with its relation."""
        said = [part for part in parts if part[1].forms]
        if not said:
            return TargetPhrase(label, "", "", ())
        bag = tuple([Daughter(s.label, relation, s.head, s.first) for relation, s in said])
        if len(said) > 1 and not ordered:
            said = [said[at] for at in self.orderer.order(label, bag).places]
        forms = tuple([form for _, phrase in said for form in phrase.forms])
        return TargetPhrase(label, head_of(bag).head, said[0][1].first, forms)

    def _word(self, label: str, lexeme: str, features: tuple[tuple[str, str], ...]) -> TargetPhrase:
        """In its likeliest form. The realiser has the last word."""
        if not lexeme:
            return TargetPhrase(label, "", "", ())
        paradigm = self.realiser.inflection.forms.get(label, {}).get(lexeme, {})
        cell = paradigm.get(cell_of(dict(features)))
        forms = Counter(cell) if cell else sum(map(Counter, paradigm.values()), Counter[str]())
        form = max(sorted(forms), key=forms.__getitem__, default=lexeme)
        return TargetPhrase(label, lexeme, lexeme, ((form, label),))

    def _fluency(self, forms: tuple[tuple[str, str], ...], is_sentence: bool = False) -> float:
        """In bits: how much likelier the words are in this order than each alone."""
        tokens = [self._token(*form) for form in forms]
        if is_sentence:
            tokens = [EDGE, EDGE, *tokens, EDGE]
        joints = map(self._affinity, [None, *tokens], tokens, tokens[1:], strict=False)
        return sum(list(joints)[is_sentence:]) / log(2)


class LanguageCache:
    """Makes the `TargetLanguage` once, when it is first wanted."""

    def __init__(self) -> None:
        self._made: TargetLanguage | None = None

    def of(self, get_realiser: Callable[[], Realiser]) -> TargetLanguage:
        realiser, made = get_realiser(), self._made
        if made is None or made.realiser is not realiser:
            made = self._made = TargetLanguage(realiser)
        return made
