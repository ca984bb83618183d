"""Candidates as the search counts them, before their source patterns are written."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

from treegraft.arrays import Numbers
from treegraft.induce.candidates import Sites
from treegraft.induce.generate.features import Column
from treegraft.induce.generate.outcomes import (
    TargetPattern,
)
from treegraft.induce.generate.subtrees import Features, Template
from treegraft.transfer.effects import Effects
from treegraft_grammar.model import Pattern


@dataclass(slots=True, eq=False)
class TargetSide:
    """A target pattern, with the source literals that it goes with."""

    literals: frozenset[int]
    outcome: TargetPattern
    pattern: Pattern
    read: list[Column]
    """The source's folded words that its rules must name."""

    def among(self, rows: Numbers) -> Numbers:
        sites = self.outcome.sites
        agreeing: Numbers = rows[sites.take(sites.searchsorted(rows), mode="clip") == rows]
        return agreeing


class CountedCandidate(NamedTuple):
    """A candidate whose source pattern is not written yet. Most never will be."""

    features: Features
    rows: Numbers
    target_side: TargetSide
    effects: Effects
    agreeing: int


@dataclass(slots=True, eq=False)
class Rival:
    """A candidate, for comparison with the others that have its effect."""

    template: Template
    sites: Sites
    candidate: CountedCandidate

    @property
    def agreeing(self) -> int:
        return self.candidate.agreeing

    @property
    def conditions(self) -> int:
        asked = sum(value is not None for _, value in self.candidate.features)
        return asked + len(self.template.source_places)

    @property
    def effect(self) -> Hashable:
        effects = self.candidate.effects
        if effects.only_sets_one_word:
            return frozenset(setting[1:] for setting in effects.settings)
        return id(self.candidate.target_side.outcome)

    def places(self) -> Numbers:
        effects, rows = self.candidate.effects, self.candidate.rows
        if effects.only_sets_one_word:
            nodes: Numbers = self.sites.nodes[effects.settings[0].place]
            return nodes.take(rows)
        return rows
