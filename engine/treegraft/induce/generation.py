"""Generating rule candidates (Lavoie et al. 2001, section 4.2).

A candidate is a subtree pair with some of its features. The paper lists them all; we count them
in arrays first, and write out only those worth trying. Two kinds are merely counted: those too
rare (seen too few times, or borne out at too few of their matches), and the redundant, which have
a condition that does not make them more reliable than the same rule without it.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter

import numpy as np
from scipy.sparse import csc_array

from treegraft.corpus import AlignedCorpus
from treegraft.events import Progress, Watch
from treegraft.induce.candidates import Candidate, Numbers, Side, Sites, spread
from treegraft.induce.conditions import Level, Offer
from treegraft.induce.counts import Counts
from treegraft.induce.features import Column, Naming
from treegraft.induce.outcomes import outcomes
from treegraft.induce.redundancy import informative
from treegraft.induce.subtrees import Features, SubtreePairs, Template
from treegraft.induce.table import NONE, Table, grouped, having
from treegraft.induce.thresholds import Thresholds
from treegraft.transfer.effects import RELATION, Effects, effects_of
from treegraft.transfer.matcher import Matcher
from treegraft_grammar import constraints
from treegraft_grammar.model import LEXEME, Pattern, Rule


@dataclass(slots=True)
class Tally:
    subtree_pairs: int = 0
    too_rare: int = 0
    """A lower bound: a rule too rare to try is not narrowed further."""
    redundant: int = 0


class Generator:
    def __init__(self, corpus: AlignedCorpus, thresholds: Thresholds):
        self.corpus = corpus
        self.thresholds = thresholds
        self.tally = Tally()
        self.subtrees = SubtreePairs(corpus)
        self.source = Table(corpus.source)
        self.target = Table(corpus.target)
        self._target_sides: dict[Pattern, Side] = {}

    def all(self, templates: Sequence[Template], watch: Watch = None) -> list[Candidate]:
        """The candidates of these constraints that say more than wider ones do."""
        generated: list[_Sketch] = []
        for done, template in enumerate(templates):
            if watch:
                watch(Progress("generating candidates", done, len(templates)))
            generated += self._sketches(template)
        kept = informative(generated, self.thresholds.min_evidence)
        self.tally.redundant += len(generated) - len(kept)
        if watch:
            watch(Progress("generating candidates", len(templates), len(templates)))
        return [sketch.written() for sketch in kept]

    def candidates(self, template: Template) -> Iterator[Candidate]:
        """Those of one constraint, whatever the others have."""
        return (sketch.written() for sketch in self._sketches(template))

    def _sketches(self, template: Template) -> Iterator[_Sketch]:
        # To ask for the absence of a relation that this treebank never uses would say nothing.
        arcs = (arc for node in template.constraint.source.walk() for arc in node.arcs)
        named = [(None, arc.relation) for arc in arcs if isinstance(arc.relation, str)]
        if not all(relation in self.corpus.source.postings for relation in named):
            return
        selection = self.subtrees.select(template)
        self.tally.subtree_pairs += len(selection[1])
        for literals in template.lexicalisations():
            yield from _Search(self, template, literals, *selection).sketches()

    def target_side(self, pattern: Pattern) -> Side:
        if pattern not in self._target_sides:
            pairs = len(self.corpus.target.trees_with(Matcher(pattern)))
            self._target_sides[pattern] = Side(pattern, pairs)
        return self._target_sides[pattern]


@dataclass(slots=True, eq=False)
class _Sketch:
    """A candidate whose patterns are not written yet. Most never will be."""

    search: _Search
    features: Features
    rows: Numbers
    outcome: int
    effects: Effects
    agreeing: int

    @property
    def conditions(self) -> int:
        return len(self.features) + len(self.search.template.source_places)

    @property
    def effect(self) -> Hashable:
        if self.effects.only_sets_one:
            return self.effects.settings[0][1:]
        return self.search, self.outcome

    def places(self) -> Numbers:
        if self.effects.only_sets_one:
            nodes: Numbers = self.search.sites.nodes[self.effects.settings[0].place]
            return nodes[self.rows]
        return self.rows

    def written(self) -> Candidate:
        return self.search.written(self)


class _Search:
    """The candidates of one template with one choice of literals."""

    def __init__(
        self,
        generator: Generator,
        template: Template,
        literals: frozenset[int],
        sites: Sites,
        rows: Numbers,
        target_sites: Sites,
        target_rows: Numbers,
    ):
        self.generator = generator
        self.template = template
        self.literals = literals
        self.sites = sites
        self.outcomes = list(
            outcomes(
                template,
                literals,
                generator.target,
                (rows, target_sites, target_rows),
                generator.thresholds.min_count,
            )
        )
        self.columns = {
            column: generator.source.columns[name][sites.nodes[place]]
            for place in range(len(template.source_places))
            for name in generator.source.names
            if template.is_open(constraints.Side.SOURCE, column := Column(place, name))
            and (template.source.allows(column) or self._is_literal(column))
        }
        self.required = [
            column
            for column in self.columns
            if self._is_literal(column) or template.source.requires(column)
        ]
        self.optional = [column for column in self.columns if column not in self.required]
        self.chosen_literals = tuple(
            Column(source, LEXEME)
            for source, target in template.links.items()
            if source in literals
            and not template.source.requires(Column(source, LEXEME))
            and not template.target.requires(Column(target, LEXEME))
        )
        self._most_in_a_pair = int(np.bincount(sites.trees).max(initial=0))
        self._sources: dict[Features, Side] = {}
        self._targets: dict[int, Pattern] = {}
        self._effects: dict[tuple[int, Features], Effects] = {}

    def _is_literal(self, column: Column) -> bool:
        return column.name == LEXEME and column.place in self.literals

    def sketches(self) -> Iterator[_Sketch]:
        if not self.outcomes or self.template.source.too_many(self.chosen_literals):
            return
        size, independent = len(self.sites), self.template.source
        sites = np.concatenate([outcome.sites for outcome in self.outcomes])
        starts = np.cumsum([0, *(len(outcome.sites) for outcome in self.outcomes)])
        ones = np.ones(len(sites), dtype=np.int32)
        observed = csc_array((ones, sites, starts), shape=(size, len(self.outcomes))).tocsr()
        groups = grouped([self.columns[column] for column in self.required], size)
        offers = [
            Offer(self.columns[c], (self.columns[c] != NONE) | independent.allows_absent(c))
            for c in self.optional
        ]
        above, level = None, Level.first(groups, observed, self.generator.thresholds.min_count)
        for left in range(independent.most - len(self.chosen_literals), -1, -1):
            yield from self._worth_trying(level, above)
            if not left or not offers or not len(level.seen):
                break
            above, level = level, level.narrowed(offers, self._may_take)

    def _chosen(self, taken: Sequence[int]) -> tuple[Column, ...]:
        return tuple([self.optional[number] for number in taken])

    def _may_take(self, taken: Sequence[int]) -> bool:
        return not self.template.source.too_many((*self.chosen_literals, *self._chosen(taken)))

    def _is_complete(self, taken: Sequence[int]) -> bool:
        chosen = self._chosen(taken)
        too_few = self.template.source.too_few((*self.chosen_literals, *chosen))
        return not too_few and not self.template.idle_context((*self.required, *chosen))

    def _worth_trying(self, level: Level, above: Level | None) -> Iterator[_Sketch]:
        tally, thresholds = self.generator.tally, self.generator.thresholds
        kinds, kind_of = np.unique(level.features, axis=0, return_inverse=True)
        complete = np.array([self._is_complete(kind) for kind in kinds.tolist()], dtype=bool)
        complete = complete[kind_of.ravel()[level.sets]]
        reliable = level.seen >= thresholds.min_confidence * level.sizes[level.sets]
        worth = complete & reliable
        tally.too_rare += int(level.rare + (complete & ~reliable).sum())
        if above:
            idle = level.evidence(above) < thresholds.min_evidence
            tally.redundant += int((worth & idle).sum())
            worth &= ~idle
        values = self.generator.source.values
        columns = (each[worth].tolist() for each in (level.sets, level.outcomes, level.seen))
        found = zip(*columns, strict=True)
        for number, borne_out in groupby(found, key=itemgetter(0)):
            rows, chosen = level.sites_of(number), self._chosen(level.features[number].tolist())
            codes = [(c, self.columns[c][rows[0]]) for c in (*self.required, *chosen)]
            # A node that lacks a required attribute does not name it, so its rule matches more.
            named = [(c, code) for c, code in codes if code != NONE or c in chosen]
            is_wider = len(named) < len(codes)
            rows = having(self.columns, named, len(self.sites)) if is_wider else rows.copy()
            features = tuple((column, values[code]) for column, code in named)
            optional = len(chosen) + len(self.chosen_literals)
            naming = Naming(frozenset(column for column, _ in named), optional)
            for _, outcome, seen in borne_out:
                if self.template.concurrent.broken(naming, self.outcomes[outcome].naming):
                    continue
                effects = self._effects_of(features, outcome)
                if not (effects.settings or effects.reshapes):
                    continue
                # One pair can hold all the examples only if they are few.
                if is_wider or seen <= self._most_in_a_pair * (thresholds.min_count - 1):
                    agreeing = self._agreeing(rows, outcome)
                    seen = len(agreeing)
                    if _distinct(self.sites.trees[agreeing]) < thresholds.min_count:
                        tally.too_rare += 1
                        continue
                yield _Sketch(self, features, rows, outcome, effects, seen)

    def _target(self, outcome: int) -> Pattern:
        if outcome not in self._targets:
            features = self.outcomes[outcome].features
            self._targets[outcome] = self.template.target_pattern(self.literals, features)
        return self._targets[outcome]

    def _effects_of(self, features: Features, outcome: int) -> Effects:
        # A relation that both sides name is no decision, which changes the rule's effects.
        labels = [v for column, v in self.outcomes[outcome].features if column.name == RELATION]
        key = outcome, tuple([f for f in features if f[0].name == RELATION and f[1] in labels])
        if key not in self._effects:
            source = self.template.source_pattern(self.literals, features)
            self._effects[key] = effects_of(Rule(source, self._target(outcome)))
        return self._effects[key]

    def _agreeing(self, rows: Numbers, outcome: int) -> Numbers:
        sites = self.outcomes[outcome].sites
        agreeing: Numbers = rows[sites.take(sites.searchsorted(rows), mode="clip") == rows]
        return agreeing

    def written(self, sketch: _Sketch) -> Candidate:
        features, rows, trees = sketch.features, sketch.rows, self.sites.trees
        if features not in self._sources:
            pattern = self.template.source_pattern(self.literals, features)
            self._sources[features] = Side(pattern, _distinct(trees[rows]))
        source = self._sources[features]
        target = self.generator.target_side(self._target(sketch.outcome))
        agreeing = self._agreeing(rows, sketch.outcome)
        c12, n = _distinct(trees[agreeing]), len(self.generator.corpus)
        counts = Counts(source.pairs, target.pairs, c12, n, len(rows), len(agreeing))
        return Candidate(
            source,
            target,
            sketch.effects,
            self.sites,
            rows,
            spread(agreeing),
            counts,
            counts.confidence,
            self.template.name,
        )


def _distinct(ascending: Numbers) -> int:
    return int(np.count_nonzero(ascending[1:] != ascending[:-1])) + bool(len(ascending))
