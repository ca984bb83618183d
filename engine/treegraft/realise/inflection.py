"""From a lexeme and its features to the forms that it may take.

A cell is one place in a paradigm, written as in CoNLL-U: `Number=Plur|Person=3`. The cells of the
word's class are ranked by how well they fit the features given and those that agreement expects.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from math import log
from typing import Final, NamedTuple, Self

from treegraft.realise.capitals import Capitals, first_word
from treegraft.realise.counts import Counts, commonest, tally
from treegraft.realise.events import FormSource
from treegraft.realise.examples import Example
from treegraft.realise.logistic import Weights
from treegraft.realise.slots import Slot
from treegraft.realise.suffixes import SuffixRules

# What a cell loses, in log odds, for each feature that it contradicts, lacks or adds.
_CONTRADICTED: Final = 9.0
_LACKING: Final = 5.0
_ADDED: Final = 1.5
_AGREEMENT: Final = 0.7
_FREQUENCY: Final = 0.3
_UNSEEN: Final = 0.5
_MARGIN: Final = 4.0
_CELLS_TRIED: Final = 6
_FORMS_KEPT: Final = 4
_SYNCRETIC: Final = 0.75


class Candidate(NamedTuple):
    form: str
    score: float
    features: dict[str, str]
    source: FormSource
    detail: str = ""


@dataclass
class Inflection:
    forms: dict[str, dict[str, dict[str, Counts]]]
    """By class, lexeme and cell."""

    @classmethod
    def learn(cls, examples: Sequence[Example], capitals: Capitals) -> Self:
        forms: dict[str, dict[str, dict[str, Counts]]] = {}
        for example in examples:
            first = first_word(example.words)
            for slot in example.words:
                paradigm = forms.setdefault(slot.word_class, {}).setdefault(slot.lexeme, {})
                form = capitals.within_sentence(slot) if slot is first else slot.form
                tally(paradigm, cell_of(slot.features), form)
        return cls(forms)

    def inflecting_classes(self) -> set[str]:
        """Those in which features make a difference to some word."""
        return {
            word_class
            for word_class, paradigms in self.forms.items()
            if len(self._classes[word_class].cells) > 1
            and any(
                form.lower() != lexeme.lower()
                for lexeme, paradigm in paradigms.items()
                for forms in paradigm.values()
                for form in forms
            )
        }

    def candidates(self, slot: Slot, expected: Weights, capitals: Capitals) -> list[Candidate]:
        """The likely forms, best first."""
        word_class = self._classes.get(slot.word_class)
        if word_class is None or (slot.node.untranslated and slot.attribute is None):
            source = FormSource.COPIED if slot.node.untranslated else FormSource.LEXEME
            return [Candidate(slot.lexeme, 0.0, slot.features, source)]

        best: dict[str, Candidate] = {}
        ranked = word_class.rank_cells(slot, expected)
        for fit, cell in ranked[:_CELLS_TRIED]:
            if best and fit < ranked[0][0] - _MARGIN:
                break
            for form, probability, source, detail in word_class.inflect(slot.lexeme, cell):
                if source is FormSource.SUFFIX_RULE:
                    form = capitals.of_unseen(form, slot.word_class)
                score = fit + log(probability)
                if form not in best or score > best[form].score:
                    best[form] = Candidate(form, score, word_class.cells[cell], source, detail)
        if not best:
            form = capitals.of_unseen(slot.lexeme, slot.word_class)
            return [Candidate(form, 0.0, slot.features, FormSource.LEXEME)]
        found = sorted(best.values(), key=lambda candidate: (-candidate.score, candidate.form))
        return [each for each in found[:_FORMS_KEPT] if each.score > found[0].score - _MARGIN]

    @cached_property
    def _classes(self) -> dict[str, "_WordClass"]:
        return {name: _WordClass(paradigms) for name, paradigms in self.forms.items()}


def cell_of(features: dict[str, str]) -> str:
    return "|".join([f"{name}={value}" for name, value in sorted(features.items())])


class _WordClass:
    """The paradigms of one class, and what follows from them."""

    def __init__(self, paradigms: dict[str, dict[str, Counts]]):
        self._paradigms = paradigms
        self._spellings = {lexeme.lower(): lexeme for lexeme in sorted(paradigms)}
        self._sizes: Counter[str] = Counter()
        for paradigm in paradigms.values():
            self._sizes.update({cell: sum(forms.values()) for cell, forms in paradigm.items()})
        self.cells = {
            cell: dict(pair.partition("=")[::2] for pair in cell.split("|") if pair)
            for cell in sorted(self._sizes)
        }
        self._fits: dict[str, list[tuple[float, str, list[str]]]] = {}
        self._rules: dict[str, SuffixRules] = {}

    def rank_cells(self, slot: Slot, expected: Weights) -> list[tuple[float, str]]:
        paradigm = self._paradigm(slot.lexeme)
        ranked = []
        for fit, cell, added in self._fit(slot.features):
            if cell not in paradigm:
                # Function words are too irregular for rules, and the treebank has most forms.
                if slot.attribute and paradigm:
                    continue
                fit -= _UNSEEN
            for feature in added:
                fit += _AGREEMENT * expected.get(feature, 0.0) - (0 if slot.attribute else _ADDED)
            ranked.append((fit, cell))
        return sorted(ranked, reverse=True)

    def inflect(self, lexeme: str, cell: str) -> list[tuple[str, float, FormSource, str]]:
        paradigm = self._paradigm(lexeme)
        if forms := paradigm.get(cell):
            size = sum(forms.values())
            return [
                (form, count / size, FormSource.TREEBANK, f"{count} of {size}")
                for form, count in forms.items()
            ]
        alike = {other: self._syncretism.get((cell, other), 0.0) for other in paradigm}
        if alike and alike[other := commonest(alike)] >= _SYNCRETIC:
            form = commonest(paradigm[other])
            return [(form, alike[other], FormSource.SYNCRETISM, f"as for {other or 'no features'}")]
        if cell not in self._rules:
            self._rules[cell] = SuffixRules(
                (known, commonest(cells[cell]))
                for known, cells in self._paradigms.items()
                if cell in cells
            )
        if found := self._rules[cell].best(lexeme):
            rule, probability = found
            return [(rule.apply(lexeme), probability, FormSource.SUFFIX_RULE, str(rule))]
        return []

    def _paradigm(self, lexeme: str) -> dict[str, Counts]:
        known = lexeme if lexeme in self._paradigms else self._spellings.get(lexeme.lower(), "")
        return self._paradigms.get(known, {})

    def _fit(self, given: dict[str, str]) -> list[tuple[float, str, list[str]]]:
        """For each cell, how well it fits the given features, and the features that it adds."""
        key = cell_of(given)
        if key not in self._fits:
            fits = []
            for cell, features in self.cells.items():
                fit = _FREQUENCY * log(self._sizes[cell])
                for name, value in given.items():
                    if features.get(name) != value:
                        fit -= _CONTRADICTED if name in features else _LACKING
                added = [f"{name}={value}" for name, value in features.items() if name not in given]
                fits.append((fit, cell, added))
            least = max(fits)[0] - _CONTRADICTED - _MARGIN
            self._fits[key] = [entry for entry in fits if entry[0] > least]
        return self._fits[key]

    @cached_property
    def _syncretism(self) -> dict[tuple[str, str], float]:
        """For two cells, the share of the lexemes seen in both that have one form for the two."""
        shared: Counter[tuple[str, str]] = Counter()
        same: Counter[tuple[str, str]] = Counter()
        for paradigm in self._paradigms.values():
            usual = {cell: commonest(forms).lower() for cell, forms in paradigm.items()}
            for one, other in permutations(usual, 2):
                shared[one, other] += 1
                same[one, other] += usual[one] == usual[other]
        return {cells: same[cells] / (count + 0.5) for cells, count in shared.items()}
