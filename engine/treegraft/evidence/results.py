"""What `Evidence` answers with."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from treegraft.display import counted
from treegraft.evaluate.tree_accuracy import Accuracy
from treegraft.evidence.wording import listed, times
from treegraft.transfer.rulebook import FiledRule


class Competitor(NamedTuple):
    """A rule that outscored another."""

    rule: FiledRule
    matches: int
    """How many of the outscored matches it beat."""


class Sample(NamedTuple):
    """On how many of the pairs that it matches a rule was measured."""

    examined: int
    matched: int

    def __str__(self) -> str:
        return f"a sample of {self.examined:,} of its {self.matched:,} pairs"


@dataclass(frozen=True, slots=True)
class Usage:
    """Counts of matches in the training set: matched = used + outscored + lapsed."""

    matched: int = 0
    used: int = 0
    """In the cover, or the winner of at least one decision."""
    outscored: int = 0
    """Beaten in every decision, or its word was consumed by another rule."""
    lapsed: int = 0
    """Neither: its word was deleted, its move would make a cycle, or it decides nothing."""
    pairs: int = 0
    outscored_by: tuple[Competitor, ...] = ()
    """The commonest first."""
    sample: Sample | None = None

    def __str__(self) -> str:
        if not self.matched:
            return "never matched"
        text = f"matched {times(self.matched)} in {self.sample or counted(self.pairs, 'pair')}: "
        text += f"used {self.used:,}, outscored {self.outscored:,}"
        if self.outscored_by:
            text += f" (by {listed([rival.rule.address for rival in self.outscored_by])})"
        return f"{text}, lapsed {self.lapsed:,}" if self.lapsed else text


class PairChange(NamedTuple):
    """A pair's wrong and missing features, before and after."""

    number: int
    """Its index in the training set or in the test set."""
    sentence: str
    before: int
    after: int

    @property
    def gain(self) -> int:
        return self.before - self.after


@dataclass(frozen=True, slots=True)
class Effect:
    """The pairs that a rule, or a change of rules, improves and harms."""

    gain: int = 0
    """How many fewer wrong and missing features there are in all."""
    better: tuple[PairChange, ...] = ()
    worse: tuple[PairChange, ...] = ()
    """In both, the greatest change first."""
    altered: tuple[PairChange, ...] = ()
    """Translated differently, but no better and no worse. Only comparisons list these."""
    sample: Sample | None = None

    @classmethod
    def of(cls, changes: Iterable[PairChange]) -> Effect:
        ordered = sorted(changes, key=lambda change: -abs(change.before - change.after))
        return cls(
            sum(change.before - change.after for change in ordered),
            tuple(change for change in ordered if change.after < change.before),
            tuple(change for change in ordered if change.after > change.before),
            tuple(change for change in ordered if change.after == change.before),
        )

    def __str__(self) -> str:
        where = f", in {self.sample}" if self.sample else ""
        if not self.better and not self.worse:
            return f"improves no pair and harms none{where}"
        net = f"gain {self.gain:+,}" if self.gain else "no net gain"
        changes = f"improves {counted(len(self.better), 'pair')} and harms {len(self.worse):,}"
        return f"{changes}: {net}{where}"


@dataclass(frozen=True, slots=True)
class Comparison:
    """What a change from one set of rules to another does to the training and test sets."""

    training: Effect
    """In the filter's objective, and in the order and the written forms that rules settle."""
    test: Effect
    """In the errors that tree accuracy counts."""
    test_before: Accuracy | None
    test_after: Accuracy | None
    """None without a test set."""

    def __str__(self) -> str:
        text = f"Training set: {self.training}."
        if self.test_before is None or self.test_after is None:
            return text
        scores = f"{self.test_before.f:.2f} to {self.test_after.f:.2f}"
        return f"{text} Test set: {self.test}; tree F from {scores}."


@dataclass(frozen=True, slots=True)
class Conflict:
    """Two equally strong rules that disagree. The winner is merely the earlier."""

    winner: FiledRule
    loser: FiledRule
    matter: str
    """What of the word they disagree on: an attribute, `the translation`, `the governor`…"""
    pairs: int
    number: int
    node: int
    """The first training pair in which they disagree, and the source word there."""
