"""The candidates that were merely counted."""

from dataclasses import dataclass


@dataclass(slots=True)
class Tally:
    subtree_pairs: int = 0
    too_rare: int = 0
    """A lower bound: a rule too rare to try is not narrowed further."""
    redundant: int = 0

    def add(self, other: "Tally") -> None:
        self.subtree_pairs += other.subtree_pairs
        self.too_rare += other.too_rare
        self.redundant += other.redundant
