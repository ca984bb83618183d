"""Rules that make a sentence come out as the user has corrected it."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Final, Self

from rapidfuzz.distance import Indel

from treegraft.advice.analyses import Analyser
from treegraft.advice.correction import Correction, correct
from treegraft.advice.differences import WordComparison, distance
from treegraft.advice.generalisation import Effort, Generalisation, Generaliser, TrialCorpus
from treegraft.advice.outputs import CorpusSentence, Outputs
from treegraft.advice.repairs import Repair
from treegraft.advice.verdict import TextVerdict, verdict
from treegraft.advice.words import (
    marked_differences,
    plain_words,
    word_distance,
    word_edits,
    words_of,
)
from treegraft.corpus import AlignedCorpus
from treegraft.errors import InputError
from treegraft.events import LONG_STRIDE, Watch, watched
from treegraft.evidence.diagnostics import holds_words
from treegraft.evidence.numbered_rules import COMPARING
from treegraft.evidence.quotations import Quotation
from treegraft.formats.forms import FormRow
from treegraft.realise.slots import inflectional
from treegraft.transfer.rulebook import FiledRule
from treegraft.transfer.status import after_own_rules
from treegraft.translator import Translation
from treegraft_grammar.model import FORM, Rule, RuleTest
from treegraft_grammar.printer import print_rule

_MOST: Final = 3
_MOST_RIVALS: Final = 3
_EFFORT: Final = Effort(words=1400, sentences=12, margin=2)
"""For all the repairs of a sentence. It is about a second's work."""
_GLANCE: Final = 120
"""How many source words a suggestion's first verdict may translate."""


@dataclass(frozen=True, slots=True)
class Suggestion:
    """Rules to add to `rules.xfer`, the output that they give, and what else they change."""

    rules: tuple[Rule, ...]
    text: str
    remaining: tuple[Quotation, Quotation] | None
    """Where the text falls short: it and the wanted one, with the words marked that differ."""
    verdict: TextVerdict
    """It may rest on a sample. `Adviser.verdict_on` gives the whole."""
    forms: tuple[FormRow, ...] = ()
    """Rows to add to the table of forms."""

    @property
    def written(self) -> str:
        """The rules, as they would stand in the file."""
        return written(self.rules)

    @property
    def is_no_worse(self) -> bool:
        """The corrected sentence itself may count as worse, if its reference says otherwise."""
        better, worse, _ = self.verdict.counts
        return worse <= better + 1

    def to_json(self) -> dict[str, object]:
        better, worse, _ = self.verdict.counts
        found = {"rules": self.written, "text": self.text, "improved": better, "harmed": worse}
        return found | {"forms": list(map(str, self.forms))}


def written(rules: Sequence[Rule]) -> str:
    return "\n".join(f"{print_rule(rule)}\n" for rule in rules)


class Adviser:
    """Suggests rules, under one snapshot of the outputs. Making it reads the whole corpus once."""

    def __init__(self, outputs: Outputs, corpus: AlignedCorpus, languages: tuple[str, str]):
        self.outputs, self.languages = outputs, languages
        self.analyser = Analyser(corpus)
        self.sample = TrialCorpus([outputs])

    def under(self, outputs: Outputs) -> Self:
        """For a later snapshot of the same corpus. This takes no time."""
        changed = copy(self)
        changed.outputs, changed.sample = outputs, self.sample.under([outputs])
        return changed

    def with_added(
        self, rules: Sequence[Rule], forms: Sequence[FormRow] = (), watch: Watch = None
    ) -> Outputs:
        in_force = list(self.outputs.rules)
        for rule in rules:
            in_force = after_own_rules(in_force, FiledRule(rule))
        outputs = self.outputs.with_rules(in_force, watch) if rules else self.outputs
        realiser = outputs.translator.get_realiser().with_forms(forms) if forms else None
        return outputs.with_realiser(lambda: realiser) if realiser else outputs

    def verdict_on(
        self,
        rules: Sequence[Rule],
        forms: Sequence[FormRow] = (),
        watch: Watch = None,
        limit: int | None = None,
    ) -> TextVerdict:
        """The sentences that change if these are added."""
        return self._verdict(self.with_added(rules, forms, watch), rules, forms, watch, limit)

    def _verdict(
        self,
        after: Outputs,
        rules: Sequence[Rule],
        forms: Sequence[FormRow],
        watch: Watch,
        limit: int | None,
    ) -> TextVerdict:
        among = None
        if forms:
            matched = (s for rule in rules for s in after.within_reach(FiledRule(rule)))
            among = [*matched, *self._saying(forms, watch)]
        return verdict(self.outputs, after, watch, limit=limit, among=among)

    def _saying(self, forms: Sequence[FormRow], watch: Watch) -> Iterator[CorpusSentence]:
        """Where a rule may give one of these lemmas."""
        lemmas = {row.lemma for row in forms}
        for filed in watched(self.outputs.rules, COMPARING, watch, LONG_STRIDE):
            if any(node.head in lemmas for node in filed.rule.target.walk()):
                yield from self.outputs.within_reach(filed)

    def suggest(self, sentence: CorpusSentence, text: str, watch: Watch = None) -> list[Suggestion]:
        """The best first. If nothing gives the text, the nearest; none if nothing comes nearer."""
        if not self.outputs.translator.text_follows_from_tree:
            raise InputError("rules are suggested only for the methods lavoie and meyers")
        if not text.strip():
            raise InputError("the corrected sentence is empty")
        output = self.outputs.translation(sentence).realisation.sentence
        wanted = self.analyser.words(text, output)
        trial = self.sample.trial(sentence)
        correction = correct(trial, wanted, self.analyser, watch)
        if not correction.repairs:
            return []
        options = list(self._options(sentence, correction, wanted, watch))
        nearest = distance(correction.translation, wanted)
        found: dict[tuple[Rule, ...], float] = {}
        for choice in _choices(options):
            rules = self._needed(sentence, [each.rule for each in choice], wanted)
            found.setdefault(rules, distance(trial.with_added(rules=rules), wanted))
            if sum(left <= nearest for left in found.values()) == _MOST:
                break
        least = min(found.values())
        chosen = [rules for rules, left in found.items() if left == least and rules][:_MOST]
        suggestions = [self._suggestion(sentence, rules, (), text, watch) for rules in chosen]
        suggestions[1:] = [each for each in suggestions[1:] if each.is_no_worse]
        suggestions.sort(
            key=lambda each: each.verdict.counts.worse * 2 > each.verdict.counts.better
        )
        spelled = [step[0] for step in correction.repairs if _form_given(step[0])]
        if chosen and spelled:
            steps = zip(correction.repairs, options, strict=True)
            others = [(step[0], found) for step, found in steps if step[0] not in spelled]
            rows = _rows(spelled, trial.with_added([repair for repair, _ in others]))
            rules = tuple(found[0].rule for _, found in others if found)
            tabled = self._suggestion(sentence, rules, rows, text, watch)
            if tabled.text == suggestions[0].text:
                suggestions.insert(0 if tabled.is_no_worse else len(suggestions), tabled)
        return suggestions

    def suggest_for_test(self, test: RuleTest, watch: Watch = None) -> list[Suggestion]:
        """Those that make a failing `@TEST` pass, with as little else changed as can be."""
        sentence = self.outputs.sentence(test.sentence)
        translation = self.outputs.translation(sentence)
        unknown = [node.lexeme for node in translation.tree.nodes if node.untranslated]
        text = spliced(translation.text, test.words, sentence.reference or "", unknown)
        found = self.suggest(sentence, text, watch)
        return [each for each in found if holds_words(each.text, test.words)]

    def _options(
        self, sentence: CorpusSentence, correction: Correction, wanted: Sequence[str], watch: Watch
    ) -> Iterator[list[Generalisation]]:
        """For each step of the correction, the rules that could make it, the best first."""
        trial, nearest = self.sample.trial(sentence), distance(correction.translation, wanted)
        steps = [rivals[:_MOST_RIVALS] for rivals in correction.repairs]
        if len(steps) > _MOST_RIVALS:
            steps = [rivals[:1] for rivals in steps]
        effort = _EFFORT._replace(words=_EFFORT.words // sum(map(len, steps)))
        for rivals in steps:
            others: list[Repair] = [step[0] for step in steps if step is not rivals]

            def holds(rule: Rule, others: list[Repair] = others) -> bool:
                return distance(trial.with_added(others, [rule]), wanted) <= nearest

            found = [
                each
                for repair in rivals
                for each in Generaliser(
                    repair, sentence, self.sample, effort, holds, watch
                ).generalisations()
            ]
            yield _distinct(sorted(found, key=lambda each: -each.worth))

    def _needed(
        self, sentence: CorpusSentence, rules: Sequence[Rule], wanted: Sequence[str]
    ) -> tuple[Rule, ...]:
        """A general rule may do the work of another."""
        trial, kept = self.sample.trial(sentence), list(dict.fromkeys(rules))
        nearest = distance(trial.with_added(rules=kept), wanted)
        for rule in reversed(kept.copy()):
            fewer = [other for other in kept if other is not rule]
            if (left := distance(trial.with_added(rules=fewer), wanted)) <= nearest:
                kept, nearest = fewer, left
        return tuple(kept)

    def _suggestion(
        self,
        sentence: CorpusSentence,
        rules: Sequence[Rule],
        forms: tuple[FormRow, ...],
        wanted: str,
        watch: Watch,
    ) -> Suggestion:
        rules, tokenisation = self.tested(sentence, rules), sentence.tokenisation
        after = self.with_added(rules, forms, watch)
        text = after.text(sentence)
        ours, theirs = ("".join(plain_words(each, tokenisation)) for each in (text, wanted))
        remaining = None if ours == theirs else marked_differences(text, wanted, tokenisation)
        glance = self._verdict(after, rules, forms, watch, _GLANCE // len(sentence.pair.source) + 1)
        return Suggestion(rules, text, remaining, glance, forms)

    def tested(self, sentence: CorpusSentence, rules: Sequence[Rule]) -> tuple[Rule, ...]:
        """Each rule under the project's languages, with a test that fails without it."""
        trial = self.sample.trial(sentence)
        text, found = trial.with_added(rules=rules).text, []
        for rule in rules:
            without = trial.with_added(rules=[other for other in rules if other is not rule]).text
            test = RuleTest(sentence.id, _telling_words(without, text))
            found.append(replace(rule, tests=(test,), languages=self.languages))
        return tuple(found)


def _form_given(repair: Repair) -> str | None:
    """Where a word's features are right, and its form alone is wrong."""
    is_plain = repair.is_of_one_word and not repair.consumed and len(repair.target.settings) == 1
    return dict(repair.target.settings).get(FORM) if is_plain else None


def _rows(spelled: Sequence[Repair], translation: Translation) -> tuple[FormRow, ...]:
    forms: dict[int | None, str | None] = {each.focus: _form_given(each) for each in spelled}
    rows = []
    for word in WordComparison(translation, ()).words:
        if not word.folded and (form := forms.get(word.node.origin)):
            asked = inflectional(word.node.attributes) or word.features
            rows.append(FormRow.of(word.lexeme, form, word.word_class, asked))
    return tuple(rows)


def _distinct(ranked: Sequence[Generalisation]) -> list[Generalisation]:
    """One for each way of faring. One that does more harm than good is no choice, but the last."""
    kinds = {(g.repair, g.better, g.worse, g.examined): g for g in reversed(ranked)}
    kept = [
        each
        for each in ranked
        if kinds[each.repair, each.better, each.worse, each.examined] is each
    ]
    return kept[:1] + [each for each in kept[1:] if each.better >= each.worse]


def _choices(options: Sequence[list[Generalisation]]) -> Iterator[list[Generalisation]]:
    """The best rule for each step; then that with one exchanged; then the narrowest of each."""
    options = [step for step in options if step]
    best = [step[0] for step in options]
    yield best
    exchanges = [(at, other) for at, step in enumerate(options) for other in step[1:_MOST]]
    exchanges.sort(key=lambda each: best[each[0]].worth - each[1].worth)
    for at, other in exchanges[: 2 * _MOST]:
        yield [*best[:at], other, *best[at + 1 :]]
    yield [min(step, key=lambda each: each.examined + each.unexamined) for step in options]


def _telling_words(without: str, text: str) -> str:
    """The first words that differ, with as many around them as it takes to tell the two apart."""
    words, edits = words_of(text), word_edits(without, text)
    edit = next((each for each in edits if each.after), edits[0] if edits else None)
    start, end = (edit.after_at, edit.after_at + len(edit.after)) if edit else (0, len(words))
    while end - start < len(words):
        quoted = text[words[start].start : words[end - 1].end] if start < end else ""
        if not holds_words(without, quoted):
            return quoted
        start, end = max(start - 1, 0), min(end + 1, len(words))
    return text


def spliced(output: str, words: str, reference: str, unknown: Sequence[str] = ()) -> str:
    """The output with these words in the place of the run that is most like them.

    Of equally good places, that which brings it nearest to the reference, and then that of an
    `unknown` word, which no rule translates.
    """
    spans, size = words_of(output), len(words_of(words))
    ends = [0, *(word.end for word in spans)]
    texts = [
        f"{output[: ends[first]]} {words}{'' if last else ' '}{output[ends[last] :]}".strip()
        for first in range(len(spans) + 1)
        for last in range(first, min(first + 2 * size + 1, len(spans)) + 1)
    ]

    def rank(text: str) -> tuple[float, int, float]:
        changed = word_distance(output, text) + word_distance(text, reference) / 2
        left = sum(holds_words(text, word) for word in unknown)
        return changed, left, -Indel.normalized_similarity(output, text)

    return min(texts, key=rank)
