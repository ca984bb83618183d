"""The realiser: from a tree of content words to a sentence, as the target treebank would say it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any, NamedTuple, Self, get_type_hints

from treegraft.deepen import FOLDED_RELATIONS
from treegraft.events import Event, Watch
from treegraft.realise.agreement import Agreement, controllers_first
from treegraft.realise.capitals import Capitals, first_word
from treegraft.realise.counts import commonest
from treegraft.realise.events import FormChosen, Joined, LabelGuessed
from treegraft.realise.examples import example_of
from treegraft.realise.forms import choose_forms
from treegraft.realise.inflection import Candidate, Inflection, cell_of
from treegraft.realise.lexicon import Lexicon
from treegraft.realise.ngrams import LanguageModel
from treegraft.realise.order import order_words
from treegraft.realise.precedence import Precedence
from treegraft.realise.slots import FIXED, Slot, inflectional
from treegraft.realise.spacing import Spacing
from treegraft.realise.unfold import unfold
from treegraft.realise.variants import Variants
from treegraft.sentences import Sentence, Word
from treegraft.trees import ROOT, Tree
from treegraft_grammar.model import CLASS


class WordSource(NamedTuple):
    node: int
    """The index of the tree's node."""
    attribute: str | None
    """The attribute that held a folded word; None for the node's own word."""


@dataclass(frozen=True, slots=True)
class Realisation:
    text: str
    sentence: Sentence
    sources: list[WordSource]
    """One for each word of the sentence."""


@dataclass(frozen=True, slots=True, repr=False)
class Realiser:
    lexicon: Lexicon
    precedence: Precedence
    agreement: Agreement
    inflection: Inflection
    variants: Variants
    capitals: Capitals
    spacing: Spacing
    language_model: LanguageModel

    @classmethod
    def learn(cls, trees: Sequence[Tree]) -> Self:
        """Learn from deepened target trees. A node's `origin` is its aligned source node."""
        lexicon = Lexicon.learn(trees)
        examples = [example_of(tree, lexicon) for tree in trees]
        capitals = Capitals.learn(examples)
        inflection = Inflection.learn(examples, capitals)
        return cls(
            lexicon,
            Precedence.learn(examples),
            Agreement.learn(examples, inflection.inflecting_classes()),
            inflection,
            Variants.learn(examples, inflection),
            capitals,
            Spacing.learn(examples),
            LanguageModel.learn(examples),
        )

    def to_json(self) -> dict[str, Any]:
        """Plain data, fit for `json.dumps`. It is shared with the realiser, not copied."""
        models = {model.name: getattr(self, model.name) for model in fields(self)}
        return {
            name: {table.name: getattr(model, table.name) for table in fields(model)}
            for name, model in models.items()
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls(**{name: model(**data[name]) for name, model in get_type_hints(cls).items()})

    def realise(self, tree: Tree, watch: Watch = None) -> Realisation:
        slots = unfold(tree, self.lexicon)
        if watch:
            _report_labels(slots, watch)
        candidates = self._inflect(slots)
        words = order_words(slots, self.precedence, self.language_model, watch)
        chosen = choose_forms(words, candidates, self.variants, self.language_model)
        for slot, candidate in zip(words, chosen, strict=True):
            slot.form = candidate.form
        if first := first_word(words):
            first.form = self.capitals.opening(first.form)

        sentence = Sentence(list(map(self._word, words, chosen)), self.spacing.contract(words))
        inside = {at for token in sentence.tokens for at in range(token.first, token.last + 1)}
        for left, right in pairwise(words):
            if left.position not in inside and self.spacing.glued(left, right):
                sentence.words[left.position].misc["SpaceAfter"] = "No"
        sentence.sent_id, sentence.text = tree.sent_id, sentence.spelled()
        if watch:
            for slot, candidate in zip(words, chosen, strict=True):
                watch(self._form_chosen(slot, candidate, candidates[slot]))
            _report_joints(sentence, watch)
        sources = [WordSource(slot.node.index, slot.attribute) for slot in words]
        return Realisation(sentence.text, sentence, sources)

    def _inflect(self, slots: list[Slot]) -> dict[Slot, list[Candidate]]:
        """Each slot takes its likeliest form and features, for others to agree with."""
        candidates = {}
        for slot in controllers_first(slots):
            expected = self.agreement.expect(slot)
            candidates[slot] = self.inflection.candidates(slot, expected, self.capitals)
            slot.form = candidates[slot][0].form
            slot.features = candidates[slot][0].features | slot.features
        return candidates

    def _word(self, slot: Slot, chosen: Candidate) -> Word:
        """The tree's own labels are kept: a guess only fills a gap."""
        node = slot.node
        word = Word(slot.position, slot.form, slot.lexeme, slot.word_class or None)
        word.head = slot.head.position if slot.head else None
        word.features = dict(chosen.features)
        if slot.attribute is None:
            word.word_class = node.word_class or word.word_class
            word.relation = node.relation if slot.head else ROOT
            if slot.head and self.lexicon.is_adposition(node):
                word.relation = commonest(self.lexicon.adpositions[node.relation])
        elif slot.relation == FIXED:
            word.relation = FIXED
        elif seen := self.lexicon.function_words.get(f"{slot.attribute} {slot.lexeme}"):
            word_class, _, word.relation = commonest(seen).partition(" ")
            word.word_class = word_class or None
        else:
            word.relation = FOLDED_RELATIONS[slot.attribute]
        return word

    def _form_chosen(self, slot: Slot, chosen: Candidate, rivals: list[Candidate]) -> FormChosen:
        given = {} if slot.attribute else inflectional(slot.node.attributes)
        supplied = [
            f"{name}={value}" for name, value in chosen.features.items() if name not in given
        ]
        return FormChosen(
            node=slot.node.index,
            attribute=slot.attribute,
            position=slot.position,
            lexeme=slot.lexeme,
            form=slot.form,
            source=chosen.source,
            detail=chosen.detail,
            features=cell_of(chosen.features),
            supplied=tuple((each, self.agreement.reason(slot, each)) for each in supplied),
            runners_up=tuple(rival.form for rival in rivals if rival is not chosen),
        )


def _report_labels(slots: list[Slot], watch: Callable[[Event], None]) -> None:
    for slot in slots:
        node = slot.node
        if slot.attribute is None:
            if slot.word_class != (node.word_class or ""):
                watch(
                    LabelGuessed(node.index, node.lexeme, CLASS, node.word_class, slot.word_class)
                )
            if slot.relation != node.relation:
                watch(
                    LabelGuessed(node.index, node.lexeme, "relation", node.relation, slot.relation)
                )


def _report_joints(sentence: Sentence, watch: Callable[[Event], None]) -> None:
    for token in sentence.tokens:
        parts = sentence.words[token.first : token.last + 1]
        watch(Joined(token.first, tuple(word.form for word in parts), token.form))
    for left, right in pairwise(sentence.words):
        if not left.space_after:
            watch(Joined(left.position, (left.form, right.form), left.form + right.form))
