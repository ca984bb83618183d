"""From a lexeme and its features to the forms that it may take."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import inf, log
from typing import Final, NamedTuple, Self

from treegraft.formats.forms import FormRow
from treegraft.realise.capitals import Capitals
from treegraft.realise.contractions import optional_contractions
from treegraft.realise.counts import FEW, RIVALS, Counts, tally
from treegraft.realise.events import FormSource
from treegraft.realise.examples import TrainingSentence
from treegraft.realise.form_table import FormTable, best_row, lexical_features
from treegraft.realise.logistic import Weights
from treegraft.realise.notation import Notation
from treegraft.realise.paradigms import Paradigms, cell_of
from treegraft.realise.slots import Slot
from treegraft.realise.sounds import Sounds
from treegraft.realise.unseen_forms import UnseenForms
from treegraft_grammar.model import LEXEME

_MARGIN: Final = 4.0
"""In log odds, the most that the language model can win back for a form."""
_MOST_FORMS: Final = 12
"""Of a word's attested forms, so many are weighed by their context."""
_ATTESTED: Final = (FormSource.TABLE, FormSource.TREEBANK)


class FormCandidate(NamedTuple):
    """A form that a word may take, with its score and the features that it expresses."""

    form: str
    score: float
    features: dict[str, str]
    source: FormSource
    detail: str = ""
    is_guess: bool = False
    """No rule translated the word, and the realiser has guessed at it."""
    word_class: str | None = None
    """Given for a form that the word's context selects, which may be of another class."""


class ParadigmCell(NamedTuple):
    """One form of a word, and where it came from."""

    features: str
    """As in CoNLL-U, or as a row of the table has them."""
    form: str
    source: FormSource
    detail: str
    """The table's line, how often the treebank has the form, or the rule that made it."""


@dataclass
class Inflection:
    """The treebank's inflected forms, from which a word's candidate forms are drawn."""

    forms: dict[str, dict[str, dict[str, Counts]]]
    """By class, lexeme and cell."""
    notation: Notation
    sounds: Sounds

    @classmethod
    def learn(
        cls,
        examples: Sequence[TrainingSentence],
        capitals: Capitals,
        notation: Notation,
        sounds: Sounds,
    ) -> Self:
        forms: dict[str, dict[str, dict[str, Counts]]] = {}
        optional = optional_contractions(examples)
        words = Counter(
            (
                slot.word_class,
                slot.lexeme,
                capitals.within_sentence(slot),
                tuple(slot.features.items()),
            )
            for example in examples
            for slot in example.words
            if slot not in example.misspelt and (slot.lexeme, slot.form.lower()) not in optional
        )
        for (word_class, lexeme, form, features), times in words.items():
            paradigm = forms.setdefault(word_class, {}).setdefault(lexeme, {})
            tally(paradigm, cell_of(dict(features)), _whole(form, lexeme), times)
        return cls(forms, notation, sounds)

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

    def classes_of(self, lexeme: str) -> Counts:
        """How often the treebank has the word in each class, folded words among them."""
        return {
            name: sum(sum(forms.values()) for forms in paradigms[lexeme].values())
            for name, paradigms in self.forms.items()
            if lexeme in paradigms
        }

    def attested(self, lexeme: str) -> list[FormCandidate]:
        """The word's commonest forms in the treebank, in any class and with any features."""
        if lexeme not in self._attested:
            found = sorted(
                (-times, word_class, cell, form, sum(forms.values()))
                for word_class, paradigms in self.forms.items()
                for cell, forms in paradigms.get(lexeme, {}).items()
                for form, times in forms.items()
            )
            self._attested[lexeme] = [
                FormCandidate(
                    form,
                    0.0,
                    self._classes[word_class].cells[cell],
                    FormSource.TREEBANK,
                    f"{-times} of {size}",
                    word_class=word_class,
                )
                for times, word_class, cell, form, size in found[:_MOST_FORMS]
            ]
        return self._attested[lexeme]

    def known_features(self, word_class: str | None = None) -> set[str]:
        """Those of a class, or of any, each written as `Number=Plur`."""
        if word_class is not None:
            return self._features.get(word_class, set())
        return set().union(*self._features.values())

    def features(self, slot: Slot, expected: Weights) -> dict[str, str]:
        """The likeliest, for a word that is not inflected."""
        word_class = self._classes.get(slot.word_class)
        ranked = word_class.rank_cells(slot, expected) if word_class else []
        return word_class.cells[ranked[0][1]] if word_class and ranked else slot.features

    def candidates(
        self, slot: Slot, expected: Weights, capitals: Capitals, table: FormTable
    ) -> list[FormCandidate]:
        """The likely forms, best first."""
        rows = table.rows_of(slot.lexeme, slot.word_class)
        word_class = self._classes.get(slot.word_class)
        if word_class is None:
            if row := best_row(rows, slot.features, lambda names: False):
                return [_of_row(row, 0.0, slot.features)]
            form = self.notation.plain(slot.lexeme)
            return [FormCandidate(form, 0.0, slot.features, FormSource.LEXEME)]

        paradigm = word_class.paradigm(slot.lexeme)
        if " " in slot.lexeme.strip() and not paradigm and not rows:
            parts = slot.lexeme.split()
            at = self._head_among(parts, slot.word_class)
            head = replace(slot, lexeme=parts[at])
            return [
                each._replace(form=" ".join([*parts[:at], each.form, *parts[at + 1 :]]))
                for each in self.candidates(head, expected, capitals, table)
            ]
        is_written_out = LEXEME in slot.node.by_hand and not (slot.attribute or paradigm or rows)

        best: dict[str, FormCandidate] = {}
        highest, penalty = -inf, 0.0
        ranked = word_class.rank_cells(slot, expected, lexical_features(rows) if rows else None)
        for tried, (fit, cell) in enumerate(ranked):
            if fit < highest - _MARGIN:
                break
            # Guessing is slow, and the language model seldom knows what it gives.
            if cell not in paradigm and best and tried >= RIVALS:
                continue
            features = word_class.cells[cell]
            if rows and (listed := _listed(slot, rows, word_class, cell, fit)):
                found = [listed]
            elif rows and slot.attribute and paradigm and cell not in paradigm and not slot.binding:
                continue
            elif is_written_out and (origin := _inflected(slot.lexeme, word_class, cell, table)):
                found = [FormCandidate(slot.lexeme, fit, features, origin, "inflected already")]
            else:
                found = []
                for form, probability, source, detail in word_class.inflect(slot.lexeme, cell):
                    score = fit + log(probability)
                    if source is FormSource.SUFFIX_RULE:
                        form = capitals.of_unseen(form, slot.word_class)
                    if source is not FormSource.TREEBANK and not slot.binding:
                        # A word that lacks the cell asked for has no guessed form in a worse one.
                        gap = word_class.gap_penalty(paradigm, cell, form)
                        penalty = max(penalty, gap or 0.0)
                        score -= 0.0 if gap is None else penalty
                    found.append(FormCandidate(form, score, features, source, detail))
            for each in found:
                highest = max(highest, each.score)
                if each.form not in best or each.score > best[each.form].score:
                    best[each.form] = each
        if not best:
            form = capitals.of_unseen(self.notation.plain(slot.lexeme), slot.word_class)
            return [FormCandidate(form, 0.0, slot.features, FormSource.LEXEME)]
        found = sorted(best.values(), key=lambda candidate: (-candidate.score, candidate.form))
        if found[0].source is FormSource.TABLE:
            found = [each for each in found if each.source in _ATTESTED]
        return [each for each in found[:RIVALS] if each.score > found[0].score - _MARGIN]

    def paradigm(
        self, lexeme: str, word_class: str, capitals: Capitals, table: FormTable
    ) -> list[ParadigmCell]:
        """The commonest cells of the class first, then the rows that fit none of them."""
        rows, cells = table.rows_of(lexeme, word_class), []
        unused = dict.fromkeys(rows)
        paradigms = self._classes.get(word_class) or Paradigms({}, lambda *_: None)
        for cell in paradigms.cells_of(lexeme, lexical_features(rows)):
            features = paradigms.cells[cell]
            if row := best_row(rows, features, partial(paradigms.shows, cell)):
                unused.pop(row, None)
                cells.append(ParadigmCell(cell, row.form, FormSource.TABLE, _line_of(row)))
            elif found := paradigms.inflect(lexeme, cell):
                form, _, source, detail = max(found, key=lambda each: each[1])
                if source is FormSource.SUFFIX_RULE:
                    form = capitals.of_unseen(form, word_class)
                cells.append(ParadigmCell(cell, form, source, detail))
        return cells + [
            ParadigmCell(row.features, row.form, FormSource.TABLE, _line_of(row)) for row in unused
        ]

    def doubt(self, slot: Slot, chosen: FormCandidate, name: str) -> str:
        """Why a guessed form may not show this one of its features. Mostly there is no reason."""
        paradigms, cell = self._classes.get(slot.word_class), cell_of(chosen.features)
        if (
            chosen.source is not FormSource.SUFFIX_RULE
            or not paradigms
            or cell not in paradigms.cells
        ):
            return ""
        having = {c for c, its in paradigms.cells.items() if its.get(name) == chosen.features[name]}
        words = self.forms[slot.word_class]
        teachers = [lexeme for lexeme, paradigm in words.items() if not having.isdisjoint(paradigm)]
        if len(teachers) == 1 < FEW <= len(words) and teachers != [slot.lexeme]:
            return f"only `{teachers[0]}` has it in the target treebank, so the form is a guess"
        seen = paradigms.paradigm(slot.lexeme)
        cells = {other for other, forms in seen.items() if chosen.form in forms}
        if cells and having.isdisjoint(cells):
            return f"the target treebank has the guessed form, `{chosen.form}`, only without it"
        return ""

    def _head_among(self, parts: list[str], word_class: str) -> int:
        """The word that inflects in a dictionary's `look for`, `fire engine` or `point of view`."""
        foreign = [
            part not in self.forms[word_class] and any(part in seen for seen in self.forms.values())
            for part in parts
        ]
        at = foreign.index(False) if False in foreign else 0
        while word_class != "VERB" and at + 1 < len(parts) and not foreign[at + 1]:
            at += 1
        return at

    @cached_property
    def _attested(self) -> dict[str, list[FormCandidate]]:
        return {}

    @cached_property
    def _features(self) -> dict[str, set[str]]:
        return {
            name: {pair for cell in each.cells for pair in cell.split("|") if pair}
            for name, each in self._classes.items()
        }

    @cached_property
    def _classes(self) -> dict[str, Paradigms]:
        unseen = UnseenForms(self.forms, self.notation, self.sounds)
        return {
            name: Paradigms(paradigms, partial(unseen.best, name))
            for name, paradigms in self.forms.items()
        }


def _whole(form: str, lexeme: str) -> str:
    """Without a hyphen that stands for the rest of a compound: `öljy- ja kaasuala`."""
    return form if "-" in (lexeme[:1], lexeme[-1:]) else form.strip("-") or form


def _listed(
    slot: Slot, rows: list[FormRow], paradigms: Paradigms, cell: str, score: float
) -> FormCandidate | None:
    """The table's form for a cell. It may have features that the treebank's cells lack."""
    features = paradigms.cells[cell]
    further = {name: v for name, v in slot.features.items() if name not in paradigms.names}
    further |= {
        name: value
        for name, value in slot.features.items()
        if name in slot.binding or value not in paradigms.names.get(name, (value,))
    }
    wanted = features | further

    def shows(names: frozenset[str]) -> bool:
        if any(name in slot.binding and features.get(name) != wanted[name] for name in names):
            return True
        return paradigms.shows(cell, names.intersection(features))

    row = best_row(rows, wanted, shows)
    return _of_row(row, score, features | slot.binding) if row else None


def _inflected(lexeme: str, paradigms: Paradigms, cell: str, table: FormTable) -> FormSource | None:
    """Where a rule's word is known as a form and not as a lemma: `gave` must not become `gaved`."""
    if paradigms.has_form(lexeme, cell):
        return FormSource.TREEBANK
    rows = [row for row in table.rows_with_form(lexeme) if row.lemma != lexeme]
    row = best_row(rows, paradigms.cells[cell], partial(paradigms.shows, cell))
    return FormSource.TABLE if row else None


def _of_row(row: FormRow, score: float, features: dict[str, str]) -> FormCandidate:
    return FormCandidate(row.form, score, features, FormSource.TABLE, _line_of(row))


def _line_of(row: FormRow) -> str:
    return f"line {row.line}" if row.line else ""
