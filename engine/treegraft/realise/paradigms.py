"""The paradigms of one word class, and what follows from them.

A cell is one place in a paradigm, written as in CoNLL-U: `Number=Plur|Person=3`. The cells of the
class are ranked by how well they fit the features given and those that agreement expects.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from functools import cached_property
from math import log
from typing import Final

from treegraft.realise.agreement import agreeing_features
from treegraft.realise.counts import MANY, NEARLY_ALWAYS, Counts, commonest, tally
from treegraft.realise.events import FormSource
from treegraft.realise.form_table import UNMARKED
from treegraft.realise.logistic import Weights, total
from treegraft.realise.slots import Slot
from treegraft.realise.unseen_forms import Form, Paradigm

# What a cell loses, in log odds. They rank the kinds of evidence, which no treebank can teach:
# it never shows a rule's mistake.
_CONTRADICTED: Final = 9.0
"""For each given feature that it contradicts: more than agreement can win back."""
_LACKING: Final = 5.0
"""For each that it lacks, which is the lesser fault."""
_FREQUENCY: Final = 0.3
"""It gains this much of the log of its count, which decides where agreement knows nothing."""
_DISAGREEING: Final = 0.7
"""For a given feature that it lacks or contradicts, if the word only takes it from another."""
_DISOBEYING: Final = 100
"""The factor for a hand-written feature, which puts such a cell out of reach."""
_SUREST: Final = 4.0
"""The most that agreement can give or take for one feature."""
_FARTHEST: Final = 13.0
"""A cell that fits this much worse than the best is never tried."""


def cell_of(features: dict[str, str]) -> str:
    return "|".join([f"{name}={value}" for name, value in sorted(features.items())])


class Paradigms:
    """The forms of one word class, by lexeme and cell."""

    def __init__(
        self, paradigms: dict[str, Paradigm], guess: Callable[[str, Paradigm, str], Form | None]
    ):
        self._paradigms, self._guess = paradigms, guess
        self._spellings = {lexeme.lower(): lexeme for lexeme in sorted(paradigms)}
        self._sizes: Counter[str] = Counter()
        for paradigm in paradigms.values():
            self._sizes.update({cell: sum(forms.values()) for cell, forms in paradigm.items()})
        self._size = self._sizes.total()
        self.cells = {
            cell: dict(pair.partition("=")[::2] for pair in cell.split("|") if pair)
            for cell in sorted(self._sizes)
        }
        self._fits: dict[str, list[tuple[float, str, list[str]]]] = {}
        self._guessed: dict[tuple[str, str], Form | None] = {}
        self._shown: dict[tuple[str, frozenset[str]], bool] = {}

    def rank_cells(
        self, slot: Slot, expected: Weights, listed: Mapping[str, str] | None = None
    ) -> list[tuple[float, str]]:
        """`listed` holds the word's own features, if the table of forms has the word."""
        paradigm = self.paradigm(slot.lexeme)
        given, loose = slot.features, agreeing_features(slot)
        if slot.attribute is None and self._inherent:
            # A rule cannot change the gender of a noun: it only guesses that of an unseen one.
            own = self._values(paradigm) | {name: {v: 1} for name, v in (listed or {}).items()}
            own = {name: seen for name, seen in own.items() if name in self._inherent}
            given = given | {
                name: commonest(seen) for name, seen in own.items() if given.get(name) not in seen
            }
            loose += () if paradigm or listed else self._inherent
        if binding := slot.binding:
            given, loose = given | binding, tuple(name for name in loose if name not in binding)
        # Given features are to outweigh agreement, however sure it is.
        worth = {name: max(-_SUREST, min(odds, _SUREST)) for name, odds in expected.items()}
        # Function words are too irregular for rules, and the treebank has most forms.
        is_closed = slot.attribute and paradigm and listed is None
        if is_closed and binding:
            is_closed = any(not self._contradicts(cell, binding) for cell in paradigm)
        ranked = []
        for fit, cell, added in self._fit(given, loose, tuple(binding)):
            if cell in paradigm or not is_closed:
                ranked.append((fit + total(worth, added), cell))
        if is_closed and binding and not ranked:
            ranked = [(0.0, cell) for cell in paradigm if not self._contradicts(cell, binding)]
        return sorted(ranked, reverse=True)

    def cells_of(self, lexeme: str, listed: Mapping[str, str]) -> list[str]:
        """Those that a word may have, commonest first. Among many, one seen once is noise."""
        paradigm = self.paradigm(lexeme)
        own = {name: commonest(seen) for name, seen in self._values(paradigm).items()} | {**listed}
        own = {name: value for name, value in own.items() if name in self._inherent}
        least = 1 if len(self.cells) <= MANY else 2
        return [
            cell
            for cell, size in self._sizes.most_common()
            if cell in paradigm or (size >= least and not self._contradicts(cell, own))
        ]

    def has_form(self, form: str, cell: str) -> bool:
        return any(form in paradigm.get(cell, ()) for paradigm in self._paradigms.values())

    @cached_property
    def names(self) -> dict[str, Counts]:
        """The values of each feature."""
        return self._values({cell: {"": size} for cell, size in self._sizes.items()})

    def _contradicts(self, cell: str, features: Mapping[str, str]) -> bool:
        return any(self.cells[cell].get(name, value) != value for name, value in features.items())

    def shows(self, cell: str, names: frozenset[str]) -> bool:
        """Whether the cell's words would look different without these of its features."""
        if (cell, names) not in self._shown:
            ours = self.cells[cell]
            rest = {name: value for name, value in ours.items() if name not in names}
            plain = [
                other
                for other, theirs in self.cells.items()
                if {name: value for name, value in theirs.items() if name not in names} == rest
                and all(theirs.get(name) in (None, UNMARKED.get(name)) for name in names)
            ]
            other = max(plain, key=self._sizes.__getitem__, default=None)
            differing = [
                found[0][0].lower() not in map(str.lower, paradigm[cell])
                for lexeme, paradigm in self._paradigms.items()
                if other is not None and cell in paradigm and (found := self.inflect(lexeme, other))
            ]
            self._shown[cell, names] = 2 * sum(differing) > len(differing)
        return self._shown[cell, names]

    def inflect(self, lexeme: str, cell: str) -> list[Form]:
        paradigm = self.paradigm(lexeme)
        if forms := paradigm.get(cell):
            size = sum(forms.values())
            return [
                Form(form, count / size, FormSource.TREEBANK, f"{count} of {size}")
                for form, count in forms.items()
            ]
        if (lexeme, cell) not in self._guessed:
            self._guessed[lexeme, cell] = self._guess(lexeme, paradigm, cell)
        return list(filter(None, [self._guessed[lexeme, cell]]))

    def gap_penalty(self, paradigm: dict[str, Counts], cell: str, form: str) -> float | None:
        """A frequent word that was never seen in a common cell has no such form: `informations`.

        The cost is how often we would expect to have seen it, beyond the once that chance may hide.
        It is None for a form that the word has in another cell.
        """
        if any(form in forms for forms in paradigm.values()):
            return None
        seen = sum(count for forms in paradigm.values() for count in forms.values())
        return max(seen * self._sizes[cell] / self._size - 1, 0.0)

    def paradigm(self, lexeme: str) -> dict[str, Counts]:
        known = lexeme if lexeme in self._paradigms else self._spellings.get(lexeme.lower(), "")
        return self._paradigms.get(known, {})

    def _fit(
        self,
        given: dict[str, str],
        agreeing: tuple[str, ...],
        binding: tuple[str, ...],
    ) -> list[tuple[float, str, list[str]]]:
        """For each cell, how well it fits the given features, and the features that it adds."""
        key = f"{cell_of(given)} {agreeing} {binding}"
        if key not in self._fits:
            fits = []
            for cell, features in self.cells.items():
                fit = _FREQUENCY * log(self._sizes[cell])
                for name, value in given.items():
                    if features.get(name) != value:
                        firm = _CONTRADICTED if name in features else _LACKING
                        fit -= _DISAGREEING if name in agreeing else firm
                        # No habit of the treebank makes up for disobeying a hand-written rule.
                        fit -= _DISOBEYING * firm if name in binding else 0
                added = [
                    f"{name}={value}"
                    for name, value in features.items()
                    if name not in given or name in agreeing
                ]
                fits.append((fit, cell, added))
            least = max(fits)[0] - _FARTHEST
            self._fits[key] = [entry for entry in fits if entry[0] > least]
        return self._fits[key]

    def _values(self, paradigm: dict[str, Counts]) -> dict[str, Counts]:
        values: dict[str, Counts] = {}
        for cell, forms in paradigm.items():
            for name, value in self.cells[cell].items():
                tally(values, name, value, sum(forms.values()))
        return values

    @cached_property
    def _inherent(self) -> tuple[str, ...]:
        """The features that differ from word to word, and hardly ever within one word."""
        repeated: dict[str, list[Counts]] = {}
        for paradigm in self._paradigms.values():
            for name, seen in self._values(paradigm).items():
                if sum(seen.values()) > 2:
                    repeated.setdefault(name, []).append(seen)
        return tuple(
            name
            for name, words in sorted(repeated.items())
            if 2 * len(words) >= MANY
            and sum(len(seen) == 1 for seen in words) >= NEARLY_ALWAYS * len(words)
            and max(Counter(map(commonest, words)).values()) < NEARLY_ALWAYS**2 * len(words)
        )
