"""Counting the candidates of one alignment constraint, in arrays. It needs no trees."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from treegraft.arrays import Numbers, count_runs, distinct_numbers, grouped
from treegraft.folded import FUNCTION_WORDS
from treegraft.induce.candidates import Sites
from treegraft.induce.generate.columns import Columns
from treegraft.induce.generate.conditions import Level, Observed, OptionalFeature
from treegraft.induce.generate.counted import CountedCandidate, Rival, TargetSide
from treegraft.induce.generate.feature_system import VERB_FORM, FeatureSystem
from treegraft.induce.generate.features import DEFAULT_MOST, Column, Naming
from treegraft.induce.generate.folded_conditions import to_be_read
from treegraft.induce.generate.guesses import Guesses, commonest_of_any
from treegraft.induce.generate.losses import Losses
from treegraft.induce.generate.outcomes import (
    TargetColumns,
    TargetPattern,
    outcomes,
    target_columns,
)
from treegraft.induce.generate.redundancy import informative
from treegraft.induce.generate.relevance import kindred, relevant
from treegraft.induce.generate.sites import SubtreePairs
from treegraft.induce.generate.subtrees import Features, Template
from treegraft.induce.judgements import Tally
from treegraft.induce.table import NONE, Table
from treegraft.induce.thresholds import Thresholds
from treegraft.transfer.bundles import bundled_effects
from treegraft.transfer.effects import RELATION, Effects
from treegraft_grammar import constraints
from treegraft_grammar.model import CLASS, LEXEME, Rule

_NAME: Final = "PROPN"
_FOR_A_NAME: Final = 8
"""More again. One name mostly behaves as another, so a rule about one is often an accident."""
_FOR_A_MOVE: Final = 1.4
"""Times `min_confidence`, up to a half. The arc that a move breaks is mostly right."""
_FOR_A_LEXEME: Final = 0.75
"""A lexeme is one of thousands tried, so it must bring this many times `min_evidence` more."""


class Counting(NamedTuple):
    """The corpus as numbers."""

    subtrees: SubtreePairs
    source: Table
    target: Table
    thresholds: Thresholds
    system: FeatureSystem
    losses: Losses
    corpus_size: int


def candidates(
    counting: Counting, template: Template, covering: bool | None, tally: Tally
) -> Iterator[CountedCandidate]:
    """The covering candidates of a constraint, or the refining ones; with None, both."""
    sites, rows, target_sites, target_rows = counting.subtrees.select(template)
    tally.subtree_pairs += len(rows)
    is_aligned = np.bincount(rows, minlength=len(sites)) > 0
    matches = _Matches(sites, Columns(counting.source, sites.nodes), is_aligned)
    pairs, target, system = (rows, target_sites, target_rows), counting.target, counting.system
    for literals in template.lexicalisations(covering):
        least = _least_pairs(counting, template, literals)
        for decided in target_columns(template, literals, target, system):
            read = to_be_read(template, decided, system, counting.source)
            has_folded = np.zeros(len(sites), dtype=bool)
            for column in read:
                has_folded |= matches.columns[column] != NONE
            found = [
                outcome
                for outcome in outcomes(template, decided, target, system, pairs, has_folded, least)
                if not _doubles_a_subject(template, outcome)
            ]
            if found:
                search = _Search(counting, tally, template, literals, decided, read, found, matches)
                yield from search.candidates()


def _least_pairs(counting: Counting, template: Template, literals: frozenset[int]) -> int:
    return template.least_pairs(counting.thresholds, counting.corpus_size, not literals)


def _doubles_a_subject(template: Template, outcome: TargetPattern) -> bool:
    """A subject may be inserted only by a rule that asks for a child's absence."""
    return not template.asks_absence and not _subjects(outcome).isdisjoint(template.inserted)


def _subjects(outcome: TargetPattern) -> set[int]:
    """The places that have such a relation."""
    arcs = ((place, value) for (place, name), value in outcome.features if name == RELATION)
    return {place for place, relation in arcs if str(relation).startswith("nsubj")}


def counted(
    given: tuple[Counting, bool | None], template: Template
) -> tuple[list[CountedCandidate], Tally]:
    """A shard: the candidates, less those that another of this constraint makes redundant."""
    (counting, covering), tally = given, Tally()
    sites = counting.subtrees.sites(template)[0]
    found = [Rival(template, sites, c) for c in candidates(counting, template, covering, tally)]
    kept = informative(found, counting.thresholds.min_evidence)
    tally.redundant += len(found) - len(kept)
    return [each.candidate for each in kept], tally


class _Matches(NamedTuple):
    """Where a template's source pattern matches."""

    sites: Sites
    columns: Columns
    is_aligned: NDArray[np.bool]


class _Search:
    """The candidates of one template, with one choice of literals and of what they decide."""

    def __init__(
        self,
        counting: Counting,
        tally: Tally,
        template: Template,
        literals: frozenset[int],
        decided: TargetColumns,
        read: list[Column],
        outcomes: list[TargetPattern],
        matches: _Matches,
    ):
        self.counting, self.tally, self.template = counting, tally, template
        self.literals, self.decided, self.outcomes = literals, decided, outcomes
        self.sites, self.columns, self.is_aligned = matches
        self.origins = {target: source for source, target in template.links.items()}
        self.only_sets = not literals and not template.inserted and not template.moves
        self.read, self.least_pairs = read, _least_pairs(counting, template, literals)
        allowed = [
            column
            for place in range(len(template.source_places))
            for name in counting.source.names
            if template.is_open(constraints.Side.SOURCE, column := Column(place, name))
            and (template.source.allows(column) or self._is_literal(column))
            and column not in self.read
        ]
        self.required = [c for c in allowed if self._is_literal(c) or template.source.requires(c)]
        self.optional = [column for column in allowed if column not in self.required]
        self.required += self.read
        self.chosen_literals = tuple(
            Column(source, LEXEME)
            for source, target in template.links.items()
            if source in literals
            and not template.source.requires(Column(source, LEXEME))
            and not template.target.requires(Column(target, LEXEME))
        )
        self._most_in_a_pair = int(np.bincount(self.sites.trees).max(initial=0))
        self._written: dict[tuple[int, Features], tuple[TargetSide, Effects]] = {}

    def _is_literal(self, column: Column) -> bool:
        return column.name == LEXEME and column.place in self.literals

    def candidates(self) -> Iterator[CountedCandidate]:
        outcomes = self.outcomes
        if self.template.source.too_many(self.chosen_literals):
            return
        if (
            self.only_sets
            and not self.decided.columns
            and self.template.has_plain_target
            and not self.template.fixed_relations
        ):
            return  # It would decide nothing.
        size, independent = len(self.sites), self.template.source
        groups = grouped([self.columns[column] for column in self.required], size)
        is_selective = self.counting.thresholds.min_evidence > 0
        if is_selective and independent.most > 1 and (self.only_sets or independent.most > 2):
            labels = np.zeros(size, dtype=np.int64)
            for label, outcome in enumerate(outcomes, 1):
                labels[outcome.sites] = label
            self.optional = relevant(
                {c: self.columns[c] for c in self.optional},
                groups,
                labels,
                kindred(self.decided.columns, self.origins),
            )
        options = [
            OptionalFeature(self.columns[c], independent.allows_absent(c)) for c in self.optional
        ]
        features = [groups, self.is_aligned.view(np.int8), *(each.values for each in options)]
        observed = Observed([outcome.sites for outcome in outcomes], size, features)
        level = Level.first(groups, observed, self.least_pairs)
        most = independent.most
        has_words = self._decides_function_words
        if self.only_sets and self.template.context and is_selective and not has_words:
            most = min(most, DEFAULT_MOST)  # A third condition pays only for function words.
        if most >= len(self.chosen_literals):
            yield from self._worth_trying(level, None)
        leave_certain = is_selective and self.only_sets
        for left in reversed(range(most - len(self.chosen_literals))):
            if not options or not len(level.seen):
                break
            above = level
            for level in above.narrowed(
                options, self._may_take, leave_certain, is_selective, not left
            ):
                yield from self._worth_trying(level, above)

    def _chosen(self, taken: Sequence[int]) -> tuple[Column, ...]:
        return tuple([self.optional[number] for number in taken])

    def _may_take(self, taken: Sequence[int]) -> bool:
        return not self.template.source.too_many((*self.chosen_literals, *self._chosen(taken)))

    def _is_complete(self, taken: Sequence[int]) -> bool:
        chosen = self._chosen(taken)
        too_few = self.template.source.too_few((*self.chosen_literals, *chosen))
        return not too_few and not self.template.idle_context((*self.required, *chosen))

    @cached_property
    def _guesses(self) -> Guesses:
        return Guesses(self.outcomes, self.counting.target)

    @cached_property
    def _decides_function_words(self) -> bool:
        return any(column.name in FUNCTION_WORDS for column in self.decided.columns)

    @cached_property
    def _makes_subject(self) -> NDArray[np.bool]:
        return np.array([bool(_subjects(outcome)) for outcome in self.outcomes])

    @property
    def _takes_any_value(self) -> bool:
        """Any pronoun is better than no subject, and any folded word than a lost one."""
        if self.template.inserted:
            return self.template.asks_absence
        return bool(self.template.deleted) and self._decides_function_words

    def _is_reliable(self, level: Level) -> NDArray[np.bool]:
        """For each count, whether enough of its matches bear it out."""
        least, sizes = self.counting.thresholds.min_confidence, level.sizes[level.sets]
        if least and len(level.seen) and self._takes_any_value:
            return commonest_of_any(level) >= least * sizes
        if self.template.moves and not self.literals:
            least = min(least * _FOR_A_MOVE, max(least, 0.5))
        if not (least and len(level.seen) and self.only_sets):
            return level.seen >= least * sizes
        aligned = level.among(self.is_aligned)
        wanted = least * aligned
        # A bundle of several features is seldom right in all of them.
        enough = level.seen * self._guesses.sizes[level.outcomes] >= wanted
        is_reliable: NDArray[np.bool] = self._guesses.best(level) & enough
        if level.features.shape[1] <= 1 and any(c.name in VERB_FORM for c in self.decided.columns):
            # The commonest of many verb forms is no default: it would hide the rule for its cause.
            is_reliable &= self._names_a_word(level) | (2 * level.seen > aligned)
        if any(column.name == RELATION for column in self.decided.required):
            # What a relation saves depends on the source's, so only the filter can tell.
            is_reliable |= level.seen >= wanted
        return is_reliable

    def _is_sure_of_a_subject(self, level: Level) -> NDArray[np.bool]:
        """A wrong subject is mostly a second one, which does more harm than its points say."""
        if self.template.inserted or not self.counting.thresholds.min_confidence:
            return np.ones(len(level.seen), dtype=bool)
        return ~self._makes_subject[level.outcomes] | (2 * level.seen > level.sizes[level.sets])

    def _names_a_word(self, level: Level) -> NDArray[np.bool]:
        """For each count, whether its conditions include a lexeme or a folded word."""
        found = self._asks_a_lexeme(level)
        a_site = level.sites.take(level.starts[level.sets])
        for column in self.read:
            found |= self.columns[column].take(a_site) != NONE
        return found

    def _asks_a_lexeme(self, level: Level, only_names: bool = False) -> NDArray[np.bool]:
        """For each count, whether one of its conditions is a lexeme."""
        asks = np.zeros(len(level.sets), dtype=bool)
        taken, a_site = level.features[level.sets], level.sites.take(level.starts[level.sets])
        name = self.counting.source.codes.get(_NAME)
        for number, column in enumerate(self.optional):
            if column.name == LEXEME and (name or not only_names):
                has = (taken == number).any(axis=1)
                if only_names:
                    has &= self.columns[Column(column.place, CLASS)].take(a_site) == name
                asks |= has
        return asks

    def _worth_trying(self, level: Level, above: Level | None) -> Iterator[CountedCandidate]:
        tally, thresholds = self.tally, self.counting.thresholds
        kinds, kind_of = level.kinds
        complete = np.array([*map(self._is_complete, kinds)], dtype=bool)[kind_of[level.sets]]
        reliable = self._is_reliable(level) & self._is_sure_of_a_subject(level)
        worth = complete & reliable
        tally.too_rare += int(level.rare + (complete & ~reliable).sum())
        if above:
            # The more conditions, the more sets are tried, and the more look good by chance.
            lexemes = self._asks_a_lexeme(level)
            factors = (1 + level.features.shape[1]) / 2 + _FOR_A_LEXEME * lexemes * self.only_sets
            factors += _FOR_A_NAME * self._asks_a_lexeme(level, only_names=True)
            idle = level.evidence(above) < thresholds.min_evidence * factors
            tally.redundant += int((worth & idle).sum())
            worth &= ~idle
        columns = (each[worth].tolist() for each in (level.sets, level.outcomes, level.seen))
        by_set = groupby(zip(*columns, strict=True), key=itemgetter(0))
        sites = level.sites_of(distinct_numbers([level.sets[worth]]))
        for (number, borne_out), matched in zip(by_set, sites, strict=True):
            chosen = self._chosen(level.features[number].tolist())
            features, rows, is_wider = self._source_side(matched, chosen)
            optional = len(chosen) + len(self.chosen_literals)
            shown = (c for c, value in features if value is not None or c not in self.read)
            naming = Naming(frozenset(shown), optional)
            for _, outcome, seen in borne_out:
                if self.template.concurrent.broken(naming, self.outcomes[outcome].naming):
                    continue
                if thresholds.min_evidence and self._repeats_entries(features, outcome):
                    tally.redundant += 1
                    continue
                side, effects = self._target_side(features, outcome)
                if not (effects.settings or effects.reshapes):
                    continue
                # One pair can hold all the examples only if they are few.
                if is_wider or seen <= self._most_in_a_pair * (self.least_pairs - 1):
                    agreeing = side.among(rows)
                    seen = len(agreeing)
                    if count_runs(self.sites.trees.take(agreeing)) < self.least_pairs:
                        tally.too_rare += 1
                        continue
                target, nodes = side.outcome.features, self.sites.nodes.take(rows, 1)
                if self.counting.losses.allow(features, self.read, target, effects, nodes, seen):
                    yield CountedCandidate(features, rows, side, effects, seen)
                else:
                    tally.too_rare += 1

    def _repeats_entries(self, features: Features, number: int) -> bool:
        """Whether it consumes words only to translate them as the dictionary does.

        Its twin tests those lexemes and leaves them alone, and so it cannot hide their other rules.
        """
        if not (self.chosen_literals and self.template.deleted):
            return False
        source, target = dict(features), dict(self.outcomes[number].features)
        return all(
            self.counting.losses.translations.get(source[column] or "")
            == target.get(Column(self.template.links[column.place], LEXEME))
            for column in self.chosen_literals
        )

    def _source_side(
        self, rows: Numbers, chosen: Sequence[Column]
    ) -> tuple[Features, Numbers, bool]:
        """The features to write, the sites that have them, and whether `rows` are fewer."""
        source = self.counting.source
        codes = [(c, self.columns[c][rows[0]]) for c in (*self.required, *chosen)]
        # A node that lacks a required attribute does not name it, so its rule matches more.
        named = [(c, code) for c, code in codes if code != NONE or c in chosen or c in self.read]
        is_wider = len(named) < len(codes)
        rows = self.columns.having(named) if is_wider else rows
        features = tuple((column, source.values[code]) for column, code in named)
        return features, rows.astype(np.int32), is_wider

    def _target_side(self, features: Features, number: int) -> tuple[TargetSide, Effects]:
        """A bundle's absent attributes go unwritten, unless that would hide what the rule does."""
        outcome, origins = self.outcomes[number], self.origins
        values, source = dict(outcome.features), dict(features)
        # A relation that both sides name is no decision, which changes the rule's effects.
        labels = [value for column, value in outcome.features if column.name == RELATION]
        kept = [f for f in features if f[0].name == RELATION and f[1] in labels]
        absent: list[tuple[Column, str | None]] = []
        for bundle in self.decided.bundles:
            if all(values[column] is None for column in bundle):
                place, origin = bundle[0].place, origins.get(bundle[0].place, -1)
                dropped = [c for c in bundle if source.get(Column(origin, c.name))]
                relation = values.get(Column(place, RELATION))
                is_unchanged = relation and relation == source.get(Column(origin, RELATION))
                if dropped or bundle in self.decided.chosen or is_unchanged:
                    absent.append(((dropped or bundle)[0], None))
        key = number, (*kept, *absent)
        if key not in self._written:
            present = [each for each in outcome.features if each[1] is not None]
            written = (*present, *absent, *outcome.own)
            target = self.template.target_pattern(self.literals, written)
            rule = Rule(self.template.source_pattern(self.literals, features), target)
            effects = bundled_effects(rule, self.counting.system.bundles)
            self._written[key] = TargetSide(self.literals, outcome, target, self.read), effects
        return self._written[key]
