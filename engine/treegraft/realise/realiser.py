"""The realiser: from a tree of content words to a sentence, as the target treebank would say it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from itertools import pairwise
from typing import Any, Final, NamedTuple, Self, get_type_hints

from treegraft.events import Event, Watch
from treegraft.folded import FIXED, FOLDED_RELATIONS
from treegraft.formats.forms import FormRow
from treegraft.names import CASE, UNMARKED
from treegraft.realise.agreement import Agreement, controllers_first
from treegraft.realise.alternations import Alternations
from treegraft.realise.attachment import Attachment
from treegraft.realise.capitals import Capitals, first_word
from treegraft.realise.commas import Commas
from treegraft.realise.copies import copied_form, copied_plural
from treegraft.realise.counts import commonest
from treegraft.realise.events import FormChosen, FormSource, Joined, LabelGuessed, Unheeded
from treegraft.realise.examples import example_of, written_words
from treegraft.realise.form_selection import FormSelection
from treegraft.realise.form_table import FormTable
from treegraft.realise.forms import choose_forms
from treegraft.realise.hosts import Hosts
from treegraft.realise.inflection import FormCandidate, Inflection, ParadigmCell
from treegraft.realise.lexicon import Lexicon
from treegraft.realise.ngrams import LanguageModel
from treegraft.realise.notation import Notation
from treegraft.realise.numerals import Numerals
from treegraft.realise.onsets import Onsets
from treegraft.realise.order import order_words
from treegraft.realise.paradigms import cell_of
from treegraft.realise.precedence import Precedence
from treegraft.realise.punctuation import Punctuation
from treegraft.realise.relatives import Relatives
from treegraft.realise.repeated_words import without_repeated_words
from treegraft.realise.respelling import Respelling
from treegraft.realise.slots import NAME, Slot, inflectional, numbered
from treegraft.realise.sounds import Sounds
from treegraft.realise.source_marks import SourceMarks
from treegraft.realise.spacing import Spacing
from treegraft.realise.unfold import refold, unfold
from treegraft.realise.unheeded import unheeded
from treegraft.realise.variants import Variants
from treegraft.sentences import Sentence, Word
from treegraft.trees import ROOT, Tree
from treegraft_grammar.model import CLASS, LEXEME

_NOMINAL: Final = (NAME, "NOUN", "ADJ")


class WordSource(NamedTuple):
    """The part of the tree that a word of the output realises."""

    node: int
    """The index of the tree's node."""
    attribute: str | None
    """The attribute that held a folded word; None for the node's own word."""


@dataclass(frozen=True, slots=True)
class Realisation:
    """The sentence that a tree was realised as."""

    text: str
    sentence: Sentence
    sources: list[WordSource]
    """One for each word of the sentence."""
    unheeded: tuple[Unheeded, ...] = ()
    """What hand-written rules asked for, and the text does not show."""


@dataclass(frozen=True, slots=True, repr=False)
class Realiser:
    """Orders, inflects and punctuates a tree, by models learned from the target treebank."""

    lexicon: Lexicon
    attachment: Attachment
    precedence: Precedence
    commas: Commas
    punctuation: Punctuation
    source_marks: SourceMarks
    numerals: Numerals
    respelling: Respelling
    relatives: Relatives
    agreement: Agreement
    inflection: Inflection
    variants: Variants
    onsets: Onsets
    alternations: Alternations
    hosts: Hosts
    capitals: Capitals
    spacing: Spacing
    language_model: LanguageModel
    table: FormTable
    selection: FormSelection

    @classmethod
    def learn(cls, trees: Sequence[Tree]) -> Self:
        """Learn from deepened target trees. A node's `origin` is its aligned source node."""
        lexicon = Lexicon.learn(trees)
        examples = [example_of(tree, lexicon) for tree in trees]
        cells = written_words(examples)
        notation = Notation.learn({pair for cell in cells for pair in cell})
        sounds = Sounds.learn([[notation.last_parts(*pair) for pair in cell] for cell in cells])
        capitals, spacing = Capitals.learn(examples), Spacing.learn(examples)
        # Each of these three takes what neighbours did to a word off its form in the examples.
        onsets = Onsets.learn(examples, notation.plain)
        hosts = Hosts.learn(examples, notation.plain, sounds)
        alternations = Alternations.learn(examples, sounds)
        inflection = Inflection.learn(examples, capitals, notation, sounds)
        model = LanguageModel.learn(examples)
        selects = model.is_of_narrow_domain and any(map(_has_source, trees))
        return cls(
            lexicon,
            Attachment.learn(examples),
            Precedence.learn(examples),
            Commas.learn(examples),
            Punctuation.learn(examples),
            SourceMarks.learn(examples),
            Numerals.learn(examples),
            Respelling.learn(examples, notation.plain),
            Relatives.learn(examples, notation.plain),
            Agreement.learn(examples, inflection.inflecting_classes()),
            inflection,
            Variants.learn(examples, inflection),
            onsets,
            alternations,
            hosts,
            capitals,
            spacing,
            model,
            FormTable(),
            FormSelection.learn(examples if selects else [], inflection),
        )

    def with_forms(self, rows: Iterable[FormRow]) -> Self:
        """The same realiser, with these rows at the end of its table. Nothing is learned again."""
        return replace(self, table=self.table.with_rows(rows))

    def paradigm(self, lexeme: str, word_class: str | None = None) -> list[ParadigmCell]:
        """The forms of a word. Without a class, it has its commonest."""
        if word_class is None:
            seen = self.lexicon.classes.get(lexeme.lower()) or self.inflection.classes_of(lexeme)
            word_class = commonest(seen) if seen else self.table.class_of(lexeme)
        return [
            cell
            if cell.source is FormSource.TABLE
            else cell._replace(form=self.onsets.alone(cell.form, word_class, cell.features))
            for cell in self.inflection.paradigm(lexeme, word_class, self.capitals, self.table)
        ]

    def to_json(self) -> dict[str, Any]:
        """Plain data, fit for `json.dumps`. It is shared with the realiser, not copied."""
        return _as_data(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return _from_data(cls, data)

    def realise(self, tree: Tree, watch: Watch = None) -> Realisation:
        slots = unfold(tree, self.lexicon)
        if watch:
            _report_labels(slots, watch)
        governors = {slot: slot.head for slot in slots}
        moved = self.attachment.reattach(slots) if self.language_model.is_of_narrow_domain else []
        if moved:
            slots = refold(slots[0], self.lexicon)
        candidates = self.inflect(slots, self._untranslated)
        if watch:
            _report_moves(moved, watch)
        ordered = order_words(slots, self.precedence, self.language_model, watch)
        words = without_repeated_words(ordered, self.language_model)
        words = self.punctuation.repair(self.source_marks.placed(numbered(words)), slots[0])
        words = self.commas.add(numbered(words))
        for slot in numbered(words):
            if slot not in candidates:
                candidates[slot] = [FormCandidate(slot.form, 0.0, {}, FormSource.LEXEME)]
        if watch:
            _report_added_and_unsaid(ordered, words, watch)
        if self.selection.weights and _has_source(tree):
            known = self.inflection, self.table
            for slot in words:
                candidates[slot] = self.selection.candidates(slot, words, candidates[slot], *known)
        chosen = self.settle_forms(words, candidates)
        if watch:
            _report_overruled(words, chosen, watch)
        heads = [governors.get(slot, slot.head) for slot in words]
        sentence = self.sentence(
            tree, words, list(map(self._word, words, chosen, heads, strict=True))
        )
        if watch:
            for slot, candidate in zip(words, chosen, strict=True):
                watch(self._form_chosen(slot, candidate, candidates[slot]))
            _report_joins(sentence, watch)
        sources = [WordSource(slot.node.index, slot.attribute) for slot in words]
        unshown = self.unheeded(words, chosen, watch)
        return Realisation(sentence.text or "", sentence, sources, unshown)

    def unheeded(
        self, words: list[Slot], chosen: list[FormCandidate], watch: Watch = None
    ) -> tuple[Unheeded, ...]:
        found = tuple(
            event
            for slot, candidate in zip(words, chosen, strict=True)
            if slot.node.by_hand
            for event in unheeded(slot, candidate, self.inflection)
        )
        if watch:
            for event in found:
                watch(event)
        return found

    def inflect(
        self, slots: list[Slot], untranslated: Callable[[Slot], list[FormCandidate]]
    ) -> dict[Slot, list[FormCandidate]]:
        """Each slot takes its likeliest form and features, for others to agree with."""
        candidates = {}
        for slot in controllers_first(slots):
            if slot.given_form is not None:
                given = FormCandidate(slot.given_form, 0.0, slot.features, FormSource.RULE)
                candidates[slot] = [given]
            elif slot.is_untranslated:
                candidates[slot] = untranslated(slot)
            else:
                candidates[slot] = self._candidates(slot)
            slot.form = candidates[slot][0].form
            slot.features = slot.features | candidates[slot][0].features
        return candidates

    def settle_forms(
        self, words: list[Slot], candidates: dict[Slot, list[FormCandidate]]
    ) -> list[FormCandidate]:
        """Give each of the ordered words its final form."""
        sounds = self.inflection.sounds
        chosen = choose_forms(words, candidates, self.variants, self.language_model, sounds)
        for slot, candidate in zip(words, chosen, strict=True):
            slot.form, slot.is_verbatim = candidate.form, _is_verbatim(slot, candidate)
            if candidate.word_class:
                slot.word_class, slot.features = candidate.word_class, candidate.features
        self.onsets.apply(words)
        self.alternations.apply(words, sounds)
        if first := first_word(words):
            first.form = self.capitals.opening(first.form)
        return chosen

    def sentence(self, tree: Tree, slots: list[Slot], words: list[Word]) -> Sentence:
        """The words, one for each slot, with their contractions and spaces."""
        glued = {right for left, right in pairwise(slots) if self.spacing.glued(left, right)}
        tokens, inside = [], set[int]()
        for token in (*self.spacing.contract(slots), *self.hosts.tokens(slots, glued)):
            if inside.isdisjoint(positions := range(token.first, token.last + 1)):
                inside.update(positions)
                space = glued.isdisjoint(slots[token.last + 1 : token.last + 2])
                tokens.append(replace(token, space_after=space))
        for slot in glued:
            if slot.position - 1 not in inside:
                words[slot.position - 1].misc["SpaceAfter"] = "No"
        sentence = Sentence(words, sorted(tokens, key=lambda token: token.first))
        sentence.sent_id, sentence.text = tree.sent_id, sentence.spelled()
        return sentence

    def _candidates(self, slot: Slot) -> list[FormCandidate]:
        expected = self.agreement.expect(slot)
        return self.inflection.candidates(slot, expected, self.capitals, self.table)

    def _untranslated(self, slot: Slot) -> list[FormCandidate]:
        if slot.attribute:
            return [FormCandidate(slot.lexeme, 0.0, {}, FormSource.COPIED)]
        source = slot.node.source
        copied = copied_form(source) if source and source.lexeme == slot.lexeme else slot.lexeme
        source_class = (source and source.word_class) or slot.word_class
        if cognate := self.respelling.cognate(copied, source_class):
            return self._guessed(replace(slot, lexeme=cognate), f"respelled as {cognate}")
        guesses = self.relatives.translation, self.relatives.compound
        if found := next(filter(None, (each(slot.lexeme, source_class) for each in guesses)), None):
            relative, word_class, lexeme = found
            guess = replace(slot, lexeme=lexeme, word_class=word_class)
            return self._guessed(guess, f"as {relative} is translated")
        if source and (in_name := self.relatives.in_name(source)):
            word, word_class, lexeme = in_name
            guess = replace(slot, lexeme=lexeme, word_class=word_class)
            return [
                each._replace(form=self.capitals.of_copied(each.form[:1].upper() + each.form[1:]))
                for each in self._guessed(guess, f"as {word} is translated")
            ]
        form = self.numerals.written(copied)
        name = self.respelling.transliterated(form) if slot.word_class == NAME else None
        form = self.capitals.of_copied(name or form)
        if slot.word_class not in _NOMINAL:
            return [_copy(slot, form, self.inflection.features(slot, self.agreement.expect(slot)))]
        inflected = self._candidates(replace(slot, lexeme=form))[0]
        if inflected.source is FormSource.TABLE and slot.word_class == NAME:
            return [inflected._replace(is_guess=bool(name))]
        # A case ending may be all that translates the source's adposition, so a copy takes it too.
        has_case = inflected.features.get(CASE, UNMARKED) != UNMARKED
        if has_case and inflected.form.lower().startswith(form.lower()):
            form += inflected.form[len(form) :]
        elif source and form == source.lexeme and inflected.features.get("Number") == "Plur":
            form = copied_plural(source)
        return [_copy(slot, form, inflected.features)._replace(is_guess=bool(name))]

    def _guessed(self, slot: Slot, detail: str) -> list[FormCandidate]:
        return [
            each._replace(source=FormSource.COPIED, detail=detail, is_guess=True)
            for each in self._candidates(slot)
        ]

    def _word(self, slot: Slot, chosen: FormCandidate, head: Slot | None) -> Word:
        """The tree's own arcs and labels are kept: a guess only fills a gap."""
        node = slot.node
        word = Word(slot.position, slot.form, slot.lexeme, slot.word_class or None)
        word.head = head.position if head else None
        word.features = dict(chosen.features)
        if slot.is_untranslated:
            word.misc["Untranslated"] = "Yes"
        if chosen.is_guess:
            word.misc["Guessed"] = "Yes"
        if slot.attribute is None:
            word.word_class = chosen.word_class or node.word_class or word.word_class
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

    def _form_chosen(
        self, slot: Slot, chosen: FormCandidate, rivals: list[FormCandidate]
    ) -> FormChosen:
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


def _has_source(tree: Tree) -> bool:
    """A tree with none was given as it is, and its features are no guesses of the rules'."""
    return any(node.source for node in tree.nodes)


def _is_verbatim(slot: Slot, chosen: FormCandidate) -> bool:
    if chosen.source is FormSource.COPIED:
        return slot.word_class == NAME or not chosen.is_guess
    return chosen.source in (FormSource.RULE, FormSource.TABLE)


def _copy(slot: Slot, form: str, features: dict[str, str]) -> FormCandidate:
    detail = "" if form == slot.lexeme else f"written {form}"
    return FormCandidate(form, 0.0, features, FormSource.COPIED, detail)


def _as_data(model: Any) -> dict[str, Any]:
    parts = {field.name: getattr(model, field.name) for field in fields(model)}
    return {name: _as_data(part) if is_dataclass(part) else part for name, part in parts.items()}


def _from_data[Model](kind: type[Model], data: dict[str, Any]) -> Model:
    """A model that an earlier release did not store starts empty."""
    hints = get_type_hints(kind)
    models = {name for name, part in hints.items() if is_dataclass(part)}
    parts = {
        name: _from_data(part, data.get(name, {})) if name in models else data[name]
        for name, part in hints.items()
        if name in data or name in models
    }
    return kind(**parts)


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


def _report_overruled(
    words: list[Slot], chosen: list[FormCandidate], watch: Callable[[Event], None]
) -> None:
    for slot, candidate in zip(words, chosen, strict=True):
        if candidate.word_class and slot.attribute is None:
            node, taken = slot.node, {CLASS: candidate.word_class} | candidate.features
            for name in (CLASS, *inflectional(node.attributes)):
                if (given := node.attributes.get(name)) not in (None, taken.get(name)):
                    guessed = taken.get(name, "none")
                    watch(LabelGuessed(node.index, node.lexeme, name, given, guessed))


def _report_moves(moved: list[tuple[Slot, Slot]], watch: Callable[[Event], None]) -> None:
    for slot, governor in moved:
        host = slot.head or governor
        watch(LabelGuessed(slot.node.index, slot.lexeme, "governor", governor.lexeme, host.lexeme))


def _report_added_and_unsaid(
    before: list[Slot], after: list[Slot], watch: Callable[[Event], None]
) -> None:
    """The marks that were added or left out, and the repeated words that were."""
    changed = {(s.node, s.attribute or LEXEME) for s in set(before).symmetric_difference(after)}
    for node, name in sorted(changed, key=lambda each: (each[0].index, each[1])):
        said = " ".join([s.lexeme for s in after if s.node is node and s.attribute == name])
        given = node.lexeme if name == LEXEME else node.attributes.get(name)
        watch(LabelGuessed(node.index, node.lexeme, name, given, said or "none"))


def _report_joins(sentence: Sentence, watch: Callable[[Event], None]) -> None:
    for token in sentence.tokens:
        parts = sentence.words[token.first : token.last + 1]
        watch(Joined(token.first, tuple(word.form for word in parts), token.form))
    for left, right in pairwise(sentence.words):
        if not left.space_after:
            watch(Joined(left.position, (left.form, right.form), left.form + right.form))
