"""What the filter says of each candidate."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Final

from treegraft.display import counted
from treegraft.events import Event
from treegraft.induce.counts import Counts
from treegraft.transfer.bundles import Bundles, Conventions
from treegraft.transfer.rulebook import FiledRule
from treegraft_grammar.model import MatchMode, Notation, Rule
from treegraft_grammar.parser import parse_pattern

if TYPE_CHECKING:
    from treegraft.corpus import AlignedCorpus
    from treegraft.induce.candidates import Candidate

DICTIONARY: Final = "dictionary"
"""The kind of an entry of the baseline dictionary."""
CHOPPED: Final = "chopped"
"""The kind of a rule that was cut from an aligned pair."""
PRUNED: Final = "pruned"
"""Begins each reason for taking out a rule that had been accepted."""
COPY: Final = "copy"
"""The kind of a rule that copies an attribute, whatever its value."""
KEPT: Final = 5
"""How many pairs and rules a judgement names."""


class Verdict(StrEnum):
    """Whether a candidate is in the induced rules."""

    ACCEPTED = "accepted"
    REJECTED = "rejected"


class Reason(StrEnum):
    """Why a candidate was accepted or rejected."""

    GAIN = "gain"
    DICTIONARY = "dictionary"
    CHOPPED = "chopped"
    """Cut from an aligned pair (Meyers et al. 1998). Such a rule is not filtered."""
    PINNED = "pinned"
    NO_GAIN = "no gain"
    """Less than the least gain, but not below zero."""
    HARMFUL = "harmful"
    BANNED = "banned"
    CHANCE = "chance"
    """Its gain rests on too few pairs, or too many go against it, to hold beyond them."""
    LEFT_IDLE = "pruned: idle"
    LEFT_HARMFUL = "pruned: harmful"
    LEFT_TO_CHANCE = "pruned: chance"
    """These three were accepted, and later rules left them with no gain, harmful, or to chance."""
    TOO_BROAD = "too broad"
    """It gains, but narrower candidates with its effect, which come later, would gain more."""

    @property
    def verdict(self) -> Verdict:
        accepted = self in (Reason.GAIN, Reason.DICTIONARY, Reason.CHOPPED, Reason.PINNED)
        return Verdict.ACCEPTED if accepted else Verdict.REJECTED

    @property
    def is_pruning(self) -> bool:
        return self.startswith(PRUNED)


@dataclass(frozen=True, slots=True)
class Pruning(Event):
    """An accepted rule is taken out again. Its effect is that against all the others in force."""

    event = "pruning"
    rank: int
    step: int
    """From 1, in the order of pruning."""
    after: int
    """The rank of the last candidate that had been tried."""
    reason: Reason
    errors: int
    """The errors of the training set without it."""
    gain: int
    improved: int
    harmed: int
    better: tuple[str, ...]
    worse: tuple[str, ...]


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
    match: MatchMode = MatchMode.OPEN
    frequency: int | None = None
    """A rule that has one is scored by it, and is written without its weight."""
    notation: Notation = Notation.DSYNTS
    pruning: Pruning | None = None
    """For a rule that was accepted at its turn, with the gain above, and pruned later."""

    def rule(self, languages: tuple[str, str] = ("SOURCE", "TARGET")) -> Rule:
        """The candidate as `induced.xfer` would hold it."""
        return Rule(
            parse_pattern(self.source),
            parse_pattern(self.target),
            self.match,
            weight=self.weight if self.frequency is None else None,
            frequency=self.frequency,
            log_likelihood=self.log_likelihood,
            notation=self.notation,
            languages=languages,
        )

    @property
    def verdict(self) -> Verdict:
        return self.reason.verdict

    @property
    def was_tried(self) -> bool:
        """If not, its gain was never measured, and the 0 that stands for it says nothing."""
        return self.reason not in (Reason.DICTIONARY, Reason.CHOPPED, Reason.PINNED, Reason.BANNED)

    @property
    def explanation(self) -> str:
        """The reason, in a sentence that begins with it."""
        effect = f"improves {counted(self.improved, 'pair')} and harms {self.harmed:,}"
        if pruned := self.pruning:
            now = f"improves {counted(pruned.improved, 'pair')} and harms {pruned.harmed:,}"
            now = now if pruned.improved or pruned.harmed else "changes nothing"
            return f"{self.reason}: it gained {self.gain:,}, but beside later rules it {now}"
        match self.reason:
            case Reason.CHANCE:
                return f"chance: {effect}, which is too little to hold beyond them"
            case Reason.TOO_BROAD:
                return f"too broad: {effect}, and narrower candidates would gain more"
            case Reason.GAIN:
                return f"gain of {self.gain:,}: {effect}"
            case Reason.CHOPPED:
                return f"chopped from the aligned trees {counted(self.frequency or 0, 'time')}"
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


@dataclass(slots=True)
class Tally:
    """The candidates that were counted and never tried."""

    subtree_pairs: int = 0
    too_rare: int = 0
    """A lower bound: a rule too rare to try is not narrowed further."""
    redundant: int = 0

    def add(self, other: Tally) -> None:
        self.subtree_pairs += other.subtree_pairs
        self.too_rare += other.too_rare
        self.redundant += other.redundant


@dataclass(slots=True)
class Induction:
    """The rules that an induction accepted, and its judgement of every candidate."""

    rules: dict[int, Rule]
    """The accepted rules by rank."""
    judgements: list[Judgement]
    baseline_errors: int
    errors: int
    tally: Tally = field(default_factory=Tally)
    prunings: list[Pruning] = field(default_factory=list)
    rounds: list[int] = field(default_factory=list)
    """The last rank of each round of the filter."""
    bundles: Bundles | None = None
    """Those that the rules were learned with. None if they know no bundles and no folded words."""
    redone: int = 0
    """The pairs that the filter translated. For the others, an earlier run's memo held."""
    accepted: dict[int, Candidate] = field(default_factory=dict, compare=False, repr=False)
    corpus: AlignedCorpus | None = field(default=None, compare=False, repr=False)
    """The accepted rules with their matches, and the corpus that those are in, with `Tr.class`."""

    def filed(self) -> list[FiledRule]:
        """The rules as a translator takes them."""
        conventions = Conventions(self.bundles or (), copies_unread=self.bundles is not None)
        return [FiledRule(rule, False, conventions=conventions) for rule in self.rules.values()]
