"""Repairing the punctuation of an ordered sentence.

Each rule decides the marks of one word, so together they double a comma, put a full stop in
mid-sentence or leave a bracket open. The treebank says which marks may stand where.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final, Self
from unicodedata import category

from treegraft.folded import PUNCT
from treegraft.realise.counts import FEW, MANY, NEARLY_ALWAYS, Counts, commonest, tally
from treegraft.realise.examples import TrainingSentence
from treegraft.realise.slots import Slot
from treegraft.sentences import Word
from treegraft.trees import Node

_FIRST: Final = "first"
_INNER: Final = "inner"
_LAST: Final = "last"


@dataclass(slots=True)
class Punctuation:
    """Where in a sentence the treebank puts each mark."""

    places: dict[str, Counts]
    """For each mark, how often it stands before, between or after the words."""
    sentences: int

    @classmethod
    def learn(cls, examples: Sequence[TrainingSentence]) -> Self:
        places: dict[str, Counts] = {}
        for example in examples:
            for place, run in _runs(example.words):
                for mark in run:
                    tally(places, mark.lexeme, place)
        return cls(places, len(examples))

    def repair(self, words: list[Slot], root: Slot) -> list[Slot]:
        """The words without the marks that cannot stand, and with a stop where one is due."""
        if self.sentences < MANY or not self.places:
            return words
        dropped = _unpaired(words)
        stopped = False
        for place, run in _runs(words):
            # Of the marks that part words, one is enough; brackets and quotes come on top.
            parting = [mark for mark in run if not _pair_of(mark.lexeme)]
            fitting = [mark for mark in parting if self._may_stand(mark, place)]
            kept = max(fitting, key=lambda mark: self._fitness(mark, place), default=None)
            dropped.update(mark for mark in parting if mark is not kept)
            stopped = place == _LAST and kept is not None
        ruled = [
            slot
            for slot in words
            if slot.attribute == PUNCT and (PUNCT in slot.node.by_hand or slot.is_ordered)
        ]
        words = [slot for slot in words if slot not in dropped or slot in ruled]
        is_placed = any(mark.is_ordered and self._is_stop(mark.lexeme) for mark in ruled)
        stopped = stopped or is_placed or PUNCT in root.node.by_hand
        if not stopped and (stop := self._stop_due(words, root)):
            words.append(Slot(root.node, PUNCT, stop, "PUNCT", PUNCT, {}, head=root, form=stop))
        return words

    def _may_stand(self, mark: Slot, place: str) -> bool:
        seen = self.places.get(mark.lexeme, {})
        if sum(seen.values()) < FEW:
            return True
        is_usual = seen.get(place, 0) >= (1 - NEARLY_ALWAYS) * sum(seen.values())
        # The source may be two sentences, with a stop between them.
        return is_usual or (place == _INNER and _stops_within_source(mark))

    def _fitness(self, mark: Slot, place: str) -> tuple[bool, int]:
        """A mark of the source's comes first, then the rarer, which says more: `?` before `.`."""
        return _in_source(mark), -self.places.get(mark.lexeme, {}).get(place, 0)

    def _stop_due(self, words: list[Slot], root: Slot) -> str | None:
        stops = {
            mark: seen[_LAST]
            for mark, seen in self.places.items()
            if _LAST in seen and not _pair_of(mark)
        }
        if sum(stops.values()) < NEARLY_ALWAYS * self.sentences or words[-1].form in stops:
            return None
        source = next((slot.node.source for slot in words if slot.node.source), None)
        if source is None:
            return commonest(stops)
        # A heading has no stop in the source either, and a question keeps its own.
        marks = top_of(source).attributes.get(PUNCT, "").split()
        shared = [mark for mark in marks if self._is_stop(mark)]
        return shared[-1] if shared else commonest(stops) if marks else None

    def _is_stop(self, mark: str) -> bool:
        return mark in self.places and commonest(self.places[mark]) == _LAST and not _pair_of(mark)


def _in_source(mark: Slot) -> bool:
    source = mark.node.source
    return source is not None and mark.lexeme in source.attributes.get(PUNCT, "").split()


def _stops_within_source(mark: Slot) -> bool:
    source = mark.node.source
    if source is None or not _in_source(mark):
        return False
    last = (
        max(node.word.position for node in top_of(source).walk() if node.word) if source.word else 0
    )
    return any(w.lexeme == mark.lexeme and w.position < last for w in source.folded.get(PUNCT, ()))


def top_of(node: Node) -> Node:
    while node.governor:
        node = node.governor
    return node


def marks_of_source(words: Sequence[Slot]) -> list[Word]:
    """Those of the sentence that these words translate, in order."""
    source = next((slot.node.source for slot in words if slot.node.source), None)
    nodes = top_of(source).walk() if source else ()
    marks = [word for node in nodes for word in node.folded.get(PUNCT, ())]
    return sorted(marks, key=lambda word: word.position)


def is_mark(slot: Slot) -> bool:
    return slot.attribute == PUNCT and not slot.dependents


def _runs(words: list[Slot]) -> list[tuple[str, list[Slot]]]:
    """Each unbroken run of folded marks, with its place."""
    runs: list[tuple[str, list[Slot]]] = []
    run: list[Slot] = []
    place = _FIRST
    for slot in words:
        if is_mark(slot):
            run.append(slot)
            continue
        if run:
            runs.append((place, run))
        run, place = [], _INNER
    return [*runs, (_LAST, run)] if run else runs


def is_quote(mark: str) -> bool:
    return _pair_of(mark) == "quote"


def _pair_of(mark: str) -> str:
    """The family of a mark that comes in twos."""
    if len(mark) != 1 or mark in "’'":
        return ""
    if mark in '"„' or category(mark) in ("Pi", "Pf"):
        return "quote"
    return "bracket" if category(mark) in ("Ps", "Pe") else ""


def _unpaired(words: list[Slot]) -> set[Slot]:
    """The brackets that nothing opens or closes, and the odd quotation mark."""
    opened: list[Slot] = []
    unpaired = set()
    for slot in words:
        if slot.attribute == PUNCT and _pair_of(slot.lexeme) == "bracket":
            if category(slot.lexeme) == "Ps":
                opened.append(slot)
            elif opened:
                opened.pop()
            else:
                unpaired.add(slot)
    quotes = [
        slot for slot in words if slot.attribute == PUNCT and _pair_of(slot.lexeme) == "quote"
    ]
    if len(quotes) % 2:
        unpaired.add(quotes[-1])
    return unpaired.union(opened)
