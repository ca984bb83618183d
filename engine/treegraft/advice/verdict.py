"""The verdict on a change of rules: the sentences whose output changed, judged by chrF."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Final, NamedTuple

from treegraft.advice.outputs import CorpusSentence, Outputs
from treegraft.advice.words import chrf, marked_differences
from treegraft.display import counted
from treegraft.events import Watch, watched
from treegraft.evidence.quotations import Quotation
from treegraft.transfer.rulebook import FiledRule

_ROUNDING: Final = 9


class ChangeDirection(StrEnum):
    """Whether an output came nearer to its reference."""

    BETTER = "better"
    WORSE = "worse"
    SAME = "same"
    """Different, but with the same chrF, or with no reference."""


@dataclass(frozen=True, slots=True)
class SentenceChange:
    """A sentence's output before and after, and the chrF of each. With no reference, that is 0."""

    sentence: CorpusSentence
    before: str
    after: str
    chrf_before: float
    chrf_after: float

    @classmethod
    def of(cls, sentence: CorpusSentence, before: str, after: str) -> SentenceChange:
        scores = (chrf(t, sentence.reference or "", sentence.tokenisation) for t in (before, after))
        return cls(sentence, before, after, *scores)

    @property
    def id(self) -> str:
        return self.sentence.id

    @property
    def reference(self) -> str | None:
        return self.sentence.reference

    @property
    def gain(self) -> float:
        return round(self.chrf_after - self.chrf_before, _ROUNDING)

    @property
    def direction(self) -> ChangeDirection:
        if not self.gain:
            return ChangeDirection.SAME
        return ChangeDirection.BETTER if self.gain > 0 else ChangeDirection.WORSE

    @property
    def marked(self) -> tuple[Quotation, Quotation]:
        """Before and after, with the words marked that differ."""
        return marked_differences(self.before, self.after, self.sentence.tokenisation)


class ChangeCounts(NamedTuple):
    """How many sentences changed in each direction."""

    better: int
    worse: int
    same: int

    @classmethod
    def of(cls, changes: Iterable[SentenceChange]) -> ChangeCounts:
        directions = [change.direction for change in changes]
        return cls(*map(directions.count, ChangeDirection))

    def __str__(self) -> str:
        if not any(self):
            return "no sentence changes"
        text = f"{counted(self.better, 'sentence')} better, {self.worse:,} worse"
        return f"{text}, {self.same:,} changed but no nearer" if self.same else text


@dataclass(frozen=True, slots=True)
class TextVerdict:
    """What a change of rules does to the text."""

    changes: tuple[SentenceChange, ...] = ()
    """The test set's first, each set in its own order."""
    examined: int = 0
    within_reach: int = 0
    """How many sentences might have changed. With a limit, fewer may have been examined."""

    @property
    def is_complete(self) -> bool:
        return self.examined == self.within_reach

    @property
    def counts(self) -> ChangeCounts:
        return ChangeCounts.of(self.changes)

    @property
    def gain(self) -> float:
        """The sum of the examined sentences' gains in chrF."""
        return sum(change.gain for change in self.changes)

    @property
    def test(self) -> tuple[SentenceChange, ...]:
        return tuple(change for change in self.changes if change.sentence.is_test)

    @property
    def training(self) -> tuple[SentenceChange, ...]:
        return tuple(change for change in self.changes if not change.sentence.is_test)

    def __str__(self) -> str:
        if self.is_complete:
            return str(self.counts)
        return f"{self.counts}, in {self.examined:,} of the {self.within_reach:,} that may change"


def verdict(
    before: Outputs,
    after: Outputs,
    watch: Watch = None,
    *,
    limit: int | None = None,
    among: Collection[CorpusSentence] | None = None,
) -> TextVerdict:
    """With a limit, at most so many sentences are examined, evenly spread over both sets."""
    reached = after.may_differ_from(before)
    if among is not None:
        reached = list(filter(set(among).__contains__, reached))
    examined = evenly_spread(reached, limit)
    changes = (
        change_in(sentence, before, after)
        for sentence in watched(examined, "comparing translations", watch)
    )
    return TextVerdict(tuple(filter(None, changes)), len(examined), len(reached))


def evenly_spread(sentences: Sequence[CorpusSentence], limit: int | None) -> list[CorpusSentence]:
    size = len(sentences) if limit is None else min(limit, len(sentences))
    return [sentences[nth * len(sentences) // size] for nth in range(size)]


def change_in(sentence: CorpusSentence, before: Outputs, after: Outputs) -> SentenceChange | None:
    if not after.differs_from(before, sentence):
        return None
    return SentenceChange.of(sentence, before.text(sentence), after.text(sentence))


def without_and_with(
    rule: FiledRule, outputs: Outputs, watch: Watch = None
) -> tuple[Outputs, Outputs]:
    """The two snapshots whose verdict is the rule's, whether or not it is in force now."""
    if outputs.is_in_force(rule):
        return outputs.dropping(rule, watch), outputs
    return outputs, outputs.adding(rule, watch)
