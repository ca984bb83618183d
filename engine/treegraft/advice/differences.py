"""How an output differs from the words that are wanted, traced to the nodes of its tree."""

from collections import Counter
from collections.abc import Sequence
from typing import Final, NamedTuple

from rapidfuzz.distance import Indel

from treegraft.advice.words import unshared_runs
from treegraft.translator import Translation
from treegraft.trees import Node

_WRONG_WORD: Final = 2
_WRONG_CAPITAL: Final = 0.5


class RealisedWord(NamedTuple):
    """A word of the output, and the part of the target tree that it realises."""

    position: int
    form: str
    lexeme: str
    word_class: str | None
    features: dict[str, str]
    node: Node
    folded: str | None
    """The attribute that holds it; None for the node's own word."""


class DifferingRun(NamedTuple):
    """A run of the output's words, and the run of wanted words that belongs in its place."""

    wrong: range
    wanted: range


def _plain(forms: Sequence[str]) -> list[str]:
    """No rule can choose between a curly apostrophe and a straight one."""
    return [form.lower().replace("’", "'") for form in forms]


def _capitals(form: str) -> list[bool]:
    return list(map(str.isupper, form))


def distance(translation: Translation, wanted: Sequence[str]) -> float:
    """Nothing if the words are the same. A word that is only out of place counts less."""
    forms = [word.form for word in translation.realisation.sentence.words]
    ours, theirs = _plain(forms), _plain(wanted)
    unshared = Counter(ours)
    unshared.subtract(theirs)
    wrong = sum(map(abs, unshared.values()))
    capitals = _WRONG_CAPITAL * len(_miscapitalised(forms, wanted))
    return Indel.distance(ours, theirs) + _WRONG_WORD * wrong + capitals


def _miscapitalised(forms: Sequence[str], wanted: Sequence[str]) -> list[tuple[int, int]]:
    """A sentence's first word does not count, nor does a text typed all in lower case."""
    if not any(map(str.isupper, "".join(wanted))):
        return []
    shared = Indel.editops(_plain(forms), _plain(wanted))
    pairs = ((b.a + n, b.b + n) for b in shared.as_matching_blocks() for n in range(b.size))
    return [(a, b) for a, b in pairs if a and b and _capitals(forms[a]) != _capitals(wanted[b])]


class WordComparison:
    """An output beside the wanted words."""

    def __init__(self, translation: Translation, wanted: Sequence[str]):
        self.translation, self.wanted = translation, wanted
        realised, nodes = translation.realisation, translation.tree.nodes
        self.words = [
            RealisedWord(at, w.form, w.lexeme, w.word_class, w.features, nodes[node], folded)
            for at, (w, (node, folded)) in enumerate(
                zip(realised.sentence.words, realised.sources, strict=True)
            )
        ]
        forms = [word.form for word in self.words]
        ours, theirs = _plain(forms), _plain(wanted)
        self.differences = [DifferingRun(*runs) for runs in unshared_runs(ours, theirs)]
        self.miscapitalised = _miscapitalised(forms, wanted)
        wrong = [at for each in self.differences for at in each.wrong]
        missing = [at for each in self.differences for at in each.wanted]
        self.places: dict[int, int] = dict(
            zip(
                (at for at in range(len(ours)) if at not in wrong),
                (at for at in range(len(theirs)) if at not in missing),
                strict=True,
            )
        )
        """For each word of the output that is wanted somewhere, where."""
        self.moved: list[int] = []
        """The words of the output that are wanted in another place."""
        twins = [(a, b) for a in wrong for b in missing if ours[a] == theirs[b]]
        for a, b in sorted(twins, key=lambda twin: abs(twin[0] - twin[1])):
            if a not in self.places and b not in self.places.values():
                self.places[a] = b
                self.moved.append(a)

    def _is_settled(self, at: int) -> bool:
        """A function word that is wanted elsewhere may be wanted on another host."""
        return at in self.places and not self.words[at].folded

    def extra(self, difference: DifferingRun) -> list[RealisedWord]:
        return [self.words[at] for at in difference.wrong if not self._is_settled(at)]

    def missing(self, difference: DifferingRun) -> list[int]:
        taken = {place for at, place in self.places.items() if self._is_settled(at)}
        return [place for place in difference.wanted if place not in taken]

    def neighbours(self, place: float) -> tuple[RealisedWord | None, RealisedWord | None]:
        """The words of the output that are wanted nearest before and after this place."""
        before = [(there, at) for at, there in self.places.items() if there < place]
        after = [(there, at) for at, there in self.places.items() if there > place]
        return (
            self.words[max(before)[1]] if before else None,
            self.words[min(after)[1]] if after else None,
        )
