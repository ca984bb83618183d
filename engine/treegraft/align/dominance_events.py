"""The steps of a dominance-preserving alignment. Nodes are given by their index in their tree.

For each pair of nodes, children first: `MatrixOpened`, an `EntryFilled` for each entry of the
child-scoring matrix, and `PairScored`. Then a `PairRecovered` for each pair on the way back down.
"""

from dataclasses import dataclass

from treegraft.events import Event


@dataclass(frozen=True, slots=True)
class MatrixOpened(Event):
    """M(source, target) has a row and a column for each of these children, and for `*`."""

    event = "child-matrix"
    source: int
    target: int
    rows: tuple[int, ...]
    columns: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class EntryFilled(Event):
    """An entry of M(source, target)."""

    event = "child-score"
    source: int
    target: int
    row: int | None
    column: int | None
    """The two children. None is `*`."""
    score: float | None
    """None stands for the minus infinity of M**, which JSON cannot hold."""
    lex_arc: float = 0
    penalty: float = 0
    """The score is S of the two nodes, plus `lex_arc`, less `penalty`."""
    blocks_rows: tuple[int, ...] = ()
    blocks_columns: tuple[int, ...] = ()
    """The further children that condition 2 rules out if this entry is taken."""


@dataclass(frozen=True, slots=True)
class PairScored(Event):
    """S(source, target), and its entry in the Children-Pairing matrix."""

    event = "node-score"
    source: int
    target: int
    score: float
    lex_node: float
    """As far as it counts: not where the LCA-preserving variant passes a node over."""
    pairing: tuple[tuple[int | None, int | None], ...]
    """The row and column of each entry taken."""
    cut_short: bool
    """The exhaustive search reached its limit."""


@dataclass(frozen=True, slots=True)
class PairRecovered(Event):
    """A pair that the best score rests on. It is not linked if one of its arcs was collapsed."""

    event = "pair-recovered"
    source: int
    target: int
    linked: bool
