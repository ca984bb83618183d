"""Weights for the entries of folded words that may meet on one host."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby
from typing import Final

from treegraft.induce.candidates import Candidate
from treegraft.induce.counts import WEIGHT_STEP
from treegraft_grammar.model import CLASS, Variable

_INSERTION: Final = "\0insertion"


def break_ties(entries: Iterable[Candidate]) -> None:
    """One host may have two folded words whose entries decide the same thing, as `adp` and `mark`.

    Of two such entries that are equally strong, that of the later attribute is made stronger.
    """
    folded = [entry for entry in entries if not entry.effects.consumed]
    taken: dict[tuple[float, int, str], set[str]] = defaultdict(set)
    for entry in sorted(folded, key=lambda entry: entry.source.text):
        attribute = " ".join([each.name for each in entry.source.pattern.attributes])
        decided = [name for _, name, _ in entry.effects.settings]
        decided += [_INSERTION] if entry.effects.grafts else []
        while any(taken[entry.weight, entry.specificity, name] - {attribute} for name in decided):
            entry.weight = round(entry.weight + WEIGHT_STEP, 4)
        for name in decided:
            taken[entry.weight, entry.specificity, name].add(attribute)


def raise_by_class(learned: Iterable[Candidate]) -> None:
    """Let a word's learned entry for one class beat its entry for any."""
    words = [entry for entry in learned if len(entry.effects.consumed) == 1]
    general: dict[object, float] = defaultdict(float)
    for entry in words:
        if not (source := entry.source.pattern).attributes:
            general[source.head] = max(general[source.head], entry.weight)
    for entry in words:
        source = entry.source.pattern
        if [each.name for each in source.attributes] == [CLASS]:
            entry.weight = max(entry.weight, round(general[source.head] + WEIGHT_STEP, 4))


def raise_combinations(entries: Iterable[Candidate]) -> None:
    """Let a narrower entry beat the wider ones that match with it.

    That is one value against any, one class of host against all, and two folded words together,
    as in "para que", against either.
    """
    folded = [each for each in entries if not (each.effects.consumed or each.source.pattern.arcs)]
    folded.sort(key=_narrowness)
    strongest: dict[object, float] = defaultdict(float)
    """By folded word; and by attribute, for an entry that takes any value."""
    for narrowness, alike in groupby(folded, _narrowness):
        wider = dict(strongest)
        for entry in alike:
            words = [each for each in entry.source.pattern.attributes if each.name != CLASS]
            if least := max(wider.get(key, 0) for word in words for key in (word, word.name)):
                # Two steps, as `break_ties` may raise the other by one.
                entry.weight = max(entry.weight, round(least + 2 * WEIGHT_STEP, 4))
            for key in words if narrowness else [word.name for word in words]:
                strongest[key] = max(strongest[key], entry.weight)


def _narrowness(entry: Candidate) -> int:
    attributes = entry.source.pattern.attributes
    return sum(1 if a.name == CLASS else 2 for a in attributes if not isinstance(a.value, Variable))
