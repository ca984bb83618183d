"""Quotation marks, colons and semicolons, put around and between the same words as in the source.

Treebanks hang these from different words, so rules drop them and the order of phrases strays.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, batched
from typing import Final, Self

from treegraft.folded import PUNCT
from treegraft.realise.commas import COMMA
from treegraft.realise.counts import FEW, Counts, commonest, tally
from treegraft.realise.examples import TrainingSentence
from treegraft.realise.punctuation import is_mark, is_quote, marks_of_source
from treegraft.realise.slots import Slot
from treegraft.sentences import Word

_PARTING: Final = (":", ";")
_ENDS: Final = ("opening", "closing")
_LEAST_KEPT: Final = 1 / 3
"""Translators often end the sentence there instead, which is no reason to run two together."""


@dataclass(slots=True)
class SourceMarks:
    """What the target writes for those marks of the source that it tends to keep."""

    written: dict[str, str] = field(default_factory=dict)
    """By the source's mark. A quotation mark is followed by `opening` or `closing`."""
    inside: list[str] = field(default_factory=list)
    """The marks that mostly stand before a closing quotation mark: `"No," he said`."""

    @classmethod
    def learn(cls, examples: Sequence[TrainingSentence]) -> Self:
        seen: dict[str, Counts] = {}
        for example in examples:
            forms = [slot.form for slot in example.words if slot.attribute == PUNCT]
            marks = marks_of_source(example.words) if forms else []
            ours, theirs = [m.form for m in marks if is_quote(m.form)], [*filter(is_quote, forms)]
            for at, mark in enumerate(ours if len(ours) % 2 == 0 else ()):
                said = theirs[at] if len(theirs) == len(ours) else ""
                tally(seen, f"{mark} {_ENDS[at % 2]}", said)
            for mark in (each.form for each in marks if each.form in _PARTING):
                tally(seen, mark, mark if mark in forms else "")
        written = {}
        for mark, counts in seen.items():
            total, kept = sum(counts.values()), {form: n for form, n in counts.items() if form}
            if total >= FEW and sum(kept.values()) >= _LEAST_KEPT * total:
                written[mark] = commonest(kept)
        return cls(written, _inside(examples))

    def placed(self, words: list[Slot]) -> list[Slot]:
        """The ordered words, with these marks put anew, unless the linguist has ruled on any."""
        marks = marks_of_source(words) if self.written else []
        ruled = (PUNCT in s.node.by_hand or (is_mark(s) and s.is_ordered) for s in words)
        if not marks or any(ruled):
            return words
        parting = [each for each in marks if each.form in self.written]
        anew = {each.form for each in parting}
        words = [slot for slot in words if not (is_mark(slot) and slot.lexeme in anew)]
        for mark in parting:
            words = _parted(words, mark)
        quotes = [each for each in marks if is_quote(each.form)]
        forms = [self.written.get(f"{m.form} {_ENDS[at % 2]}", "") for at, m in enumerate(quotes)]
        if quotes and len(quotes) % 2 == 0 and all(forms):
            words = [slot for slot in words if not (is_mark(slot) and is_quote(slot.lexeme))]
            for ends, written in zip(
                batched(quotes, 2, strict=True), batched(forms, 2, strict=True), strict=True
            ):
                span = range(ends[0].position, ends[1].position)
                has_comma = any(m.form == COMMA and abs(m.position - span.stop) == 1 for m in marks)
                words = self._quoted(words, span, written, has_comma)
        return words

    def _quoted(
        self, words: list[Slot], span: range, marks: Sequence[str], has_comma: bool
    ) -> list[Slot]:
        """With the two marks around the run of words that best holds those which were quoted."""
        if not (run := _best_run(_votes(words, span))):
            return words
        quoted, rest = words[run.start : run.stop], words[run.stop :]
        if has_comma and rest and not is_mark(rest[0]):
            rest.insert(0, _mark(COMMA, quoted[-1]))
        opening, closing = _mark(marks[0], quoted[0]), _mark(marks[1], quoted[-1])
        if rest and is_mark(rest[0]) and rest[0].lexeme in self.inside:
            quoted.append(rest.pop(0))
        return [*words[: run.start], opening, *quoted, closing, *rest]


def _inside(examples: Sequence[TrainingSentence]) -> list[str]:
    sides: dict[str, Counts] = {}
    for words in (example.words for example in examples):
        quotes = [at for at, slot in enumerate(words) if is_mark(slot) and is_quote(slot.form)]
        for at in quotes[1::2]:
            for side, near in ("inside", words[at - 1 : at]), ("outside", words[at + 1 : at + 2]):
                if near and near[0].form in (COMMA, "."):
                    tally(sides, near[0].form, side)
    return sorted(mark for mark, seen in sides.items() if commonest(seen) == "inside")


def _votes(words: Sequence[Slot], span: range) -> Iterator[int]:
    """1 for a word whose source is in this span, -1 for one outside it, and 0 for one with none."""
    for slot in words:
        source = slot.node.source
        if slot.attribute == PUNCT or source is None or source.word is None:
            yield 0
        else:
            word = source.folded.get(slot.attribute or "", [source.word])[0]
            yield 1 if word.position in span else -1


def _mark(form: str, neighbour: Slot) -> Slot:
    host = neighbour.head if neighbour.attribute and neighbour.head else neighbour
    return Slot(host.node, PUNCT, form, "PUNCT", PUNCT, {}, head=host, form=form)


def _parted(words: list[Slot], mark: Word) -> list[Slot]:
    """With the mark after the run of words that best holds those which were before it."""
    totals = list(accumulate(_votes(words, range(mark.position))))
    if max(totals, default=0) <= 0:
        return words
    last = totals.index(max(totals))
    return [*words[: last + 1], _mark(mark.form, words[last]), *words[last + 1 :]]


def _best_run(votes: Iterable[int]) -> range:
    """The one with the greatest sum. It is empty if no vote is above zero."""
    best, run = 0, range(0)
    total = start = 0
    for at, vote in enumerate(votes):
        if total <= 0:
            total, start = 0, at
        total += vote
        if total > best:
            best, run = total, range(start, at + 1)
    return run
