"""What the filter says of each candidate."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Final

from treegraft.events import Event
from treegraft.induce.counts import Counts

KEPT: Final = 5
"""How many pairs and rules a judgement names."""


class Verdict(StrEnum):
    ACCEPTED = "accepted"
    REJECTED = "rejected"


class Reason(StrEnum):
    GAIN = "gain"
    DICTIONARY = "dictionary"
    PINNED = "pinned"
    NO_GAIN = "no gain"
    """Less than the least gain, but not below zero."""
    HARMFUL = "harmful"
    BANNED = "banned"

    @property
    def verdict(self) -> Verdict:
        accepted = self in (Reason.GAIN, Reason.DICTIONARY, Reason.PINNED)
        return Verdict.ACCEPTED if accepted else Verdict.REJECTED


@dataclass(frozen=True, slots=True)
class Judgement(Event):
    """One line of the ledger. Dictionary entries and pinned rules are in force from the start."""

    event = "judgement"
    rank: int
    """From 1, in the order of -2 log λ and then specificity."""
    source: str
    target: str
    """The two patterns, in the DSyntS notation."""
    kind: str
    """The alignment constraint that selected it, or `dictionary`."""
    counts: Counts
    log_likelihood: float
    specificity: int
    weight: float
    reason: Reason
    errors: int
    """The errors of the training set after this step."""
    gain: int = 0
    improved: int = 0
    harmed: int = 0
    """How many training pairs it made better, and worse."""
    better: tuple[str, ...] = ()
    worse: tuple[str, ...] = ()
    """The ids of the pairs that it changed most."""
    done_by: tuple[int | str, ...] = ()
    """The rules that already do its work: ranks, or the addresses of the user's rules."""

    @property
    def verdict(self) -> Verdict:
        return self.reason.verdict

    @property
    def explanation(self) -> str:
        """The reason, in a sentence that begins with it."""
        effect = f"improves {_pairs(self.improved)} and harms {self.harmed:,}"
        match self.reason:
            case Reason.GAIN:
                return f"gain of {self.gain:,}: {effect}"
            case Reason.HARMFUL:
                return f"harmful: {effect}, most of all {', '.join(self.worse)}"
            case Reason.NO_GAIN:
                parts = [effect] if self.improved or self.harmed else []
                if self.gain:
                    parts = [f"{self.gain:,} is under the least gain"]
                if self.done_by:
                    names = (f"#{by}" if isinstance(by, int) else by for by in self.done_by)
                    parts.append(f"its work is done by {', '.join(names)}")
                return f"no gain: {'; '.join(parts) or 'it mends no error where it would win'}"
        return str(self.reason)


def _pairs(count: int) -> str:
    return "1 pair" if count == 1 else f"{count:,} pairs"
