"""Counting how often each target pattern is aligned with each set of source conditions.

Sets grow by one condition at a time, and a set that is too rare is not extended (as in Apriori).
Sites that no condition tells apart are counted together, through the first of them.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from treegraft.arrays import Numbers, grouped, ranges, runs, sorted_by, tallied
from treegraft.induce.table import NONE

_BLOCK: Final = 1 << 18
"""How many sites are sorted or counted at once. It bounds the memory, and changes no count."""
_BLOCKS_A_PART: Final = 16


class _Gathered(NamedTuple):
    """Sets of conditions, and where they hold."""

    keys: Numbers
    typical: Numbers
    """The typical sites of the first set, then those of the second, and so on."""
    lengths: Numbers
    """How many of those each set has."""
    sizes: Numbers
    """How many sites they stand for."""


class OptionalFeature(NamedTuple):
    """One feature as a condition: its value at each site, and whether its absence is one."""

    values: Numbers
    may_be_absent: bool


class Observed:
    """The outcomes that each site shows. Most show one or none."""

    def __init__(self, sites_of: Sequence[Numbers], size: int, features: Sequence[Numbers]):
        """`sites_of` has the sites of each outcome; `features`, all that may be asked of a site."""
        self.width = len(sites_of)
        outcomes = np.arange(self.width).repeat([*map(len, sites_of)])
        sites, self._outcomes = sorted_by(np.concatenate(sites_of), outcomes)
        firsts = runs(sites)
        self._first = np.full(size, self.width, dtype=np.int32)
        self._first[sites[firsts]] = self._outcomes[firsts]
        sizes = np.bincount(sites, minlength=size)
        self._starts, self._more = sizes.cumsum() - sizes + 1, sizes - 1
        self._has_more = self._more > 0
        apart = self._has_more.cumsum() * self._has_more
        kinds = grouped([*features, self._first, apart], size)
        kinds, self._by_kind = sorted_by(kinds, np.arange(size, dtype=np.int32))
        starts = runs(kinds)
        self.typical = self._by_kind.take(starts)
        """The first site of each kind. Only these are counted."""
        self.times, self._kind_starts = np.zeros((2, size), dtype=np.int32)
        """For each of those, how many sites it stands for."""
        self.times[self.typical] = np.diff(starts, append=size)
        self._kind_starts[self.typical] = starts

    def alike(self, typical: Numbers, sizes: Numbers) -> list[Numbers]:
        """For runs of these that stand for so many sites each, those sites in order."""
        rows = ranges(self._kind_starts.take(typical), self.times.take(typical))
        sites = sorted_by(np.arange(len(sizes)).repeat(sizes), self._by_kind.take(rows))[1]
        return [sites[start:end] for start, end in pairwise([0, *sizes.cumsum().tolist()])]

    def counts(self, typical: Numbers, lengths: Numbers) -> tuple[Numbers, Numbers, Numbers]:
        """For runs of sites of these lengths: each run, an outcome that it shows, and how often."""
        span = self.width + 1
        owners = np.arange(0, len(lengths) * span, span).repeat(lengths)
        keys, times = owners + self._first.take(typical), self.times.take(typical)
        if len(at := self._has_more.take(typical).nonzero()[0]):
            more = self._more.take(typical[at])
            others = self._outcomes.take(ranges(self._starts.take(typical[at]), more))
            keys = np.concatenate([keys, owners[at].repeat(more) + others])
            times = np.concatenate([times, np.ones_like(others, np.int32)])
        found, seen = tallied(keys, times, len(lengths) * span)
        numbers, outcomes = np.divmod(found, span)
        is_shown = outcomes < self.width
        return numbers[is_shown], outcomes[is_shown], seen[is_shown]

    def gathered(self, keys: Numbers, typical: Numbers, min_count: int) -> _Gathered:
        """The keys that enough sites have, and their sites."""
        keys, typical = sorted_by(keys, typical)
        starts = runs(keys)
        lengths = np.diff(starts, append=len(keys))
        sizes = np.add.reduceat(self.times.take(typical), starts, dtype=np.int64)
        enough = sizes >= min_count
        kept = keys[starts[enough]], typical[enough.repeat(lengths)]
        return _Gathered(*kept, lengths[enough], sizes[enough])


class Level:
    """The sets of conditions of one size. Each set has a number, and a list of its sites."""

    def __init__(self, gathered: _Gathered, observed: Observed, min_count: int):
        self.keys, self.sites, self._lengths, self.sizes = gathered
        self.starts = np.concatenate([[0], np.cumsum(self._lengths)])
        self.features: Numbers = np.zeros((len(self.keys), 0), dtype=np.int64)
        """For each set, the options that it takes, in order."""
        self.wider: Numbers = self.features
        """For each set, those of the level above that lack one of its conditions, or -1."""
        self._observed = observed
        self._min_count = min_count
        self.rare = 0
        every = _in_blocks(np.arange(len(self.keys)), self._lengths)
        blocks = zip(*map(self._counted, every), strict=True)
        self.sets, self.outcomes, self.seen = (np.concatenate(b, dtype=np.int64) for b in blocks)
        """These three run in step: how often an outcome was seen under a set."""

    @classmethod
    def first(cls, groups: Numbers, observed: Observed, min_count: int) -> Level:
        """The sites as the required features group them."""
        gathered = observed.gathered(groups.take(observed.typical), observed.typical, 1)
        return cls(gathered, observed, min_count)

    def sites_of(self, sets: Numbers) -> Iterator[Numbers]:
        """All those of each set. The sets ascend."""
        for some in _in_blocks(sets, self.sizes):
            yield from self._observed.alike(self._sites_of_all(some), self.sizes[some])

    @cached_property
    def kinds(self) -> tuple[list[tuple[int, ...]], Numbers]:
        """The distinct rows of `features`, and which of them each set has."""
        kind_of = grouped(list(self.features.T), len(self.keys))
        a_set = np.zeros(kind_of.max(initial=-1) + 1, dtype=np.intp)
        a_set[kind_of] = np.arange(len(kind_of))
        return [tuple(kind) for kind in self.features[a_set].tolist()], kind_of

    def among(self, has: NDArray[np.bool]) -> Numbers:
        """For each count, how many of its set's sites have something."""
        totals = np.zeros(len(self.keys), dtype=np.int64)
        for sets in _in_blocks(self.sets[runs(self.sets)], self._lengths):
            sites, lengths = self._sites_of_all(sets), self._lengths[sets]
            found = has.take(sites) * self._observed.times.take(sites)
            totals[sets] = np.add.reduceat(found, lengths.cumsum() - lengths)
        return totals[self.sets]

    def narrowed(
        self,
        options: Sequence[OptionalFeature],
        may_take: Callable[[tuple[int, ...]], bool],
        leave_certain: bool,
        leave_idle: bool,
        is_last: bool,
    ) -> Iterator[Level]:
        """Each set with one more condition, where an outcome is still frequent enough.

        With `leave_certain`, not those whose outcome has too few exceptions to make a rule of.
        With `leave_idle`, not a condition that all of a set's sites meet. The last level is the
        largest, and nothing is looked up in it, so it comes in parts.
        """
        taken, kind_of = self.kinds
        alive = np.zeros(len(self.keys), dtype=bool)
        alive[self.sets] = True
        if leave_certain:
            alive[self.sets[self.sizes[self.sets] - self.seen < self._min_count]] = False
        values = max(int(option.values.max(initial=0)) for option in options) + 1
        span = len(options) * values
        parts: list[_Gathered] = []
        for number, option in enumerate(options):
            fits = [max(kind, default=-1) < number and may_take((*kind, number)) for kind in taken]
            owners = np.flatnonzero(alive & np.array(fits, dtype=bool)[kind_of])
            for some in _in_blocks(owners, self._lengths):
                sites, lengths = self._sites_of_all(some), self._lengths[some]
                codes = option.values.take(sites)
                is_open = np.ones(len(sites), dtype=bool) if option.may_be_absent else codes != NONE
                if leave_idle and len(sites):
                    starts = lengths.cumsum() - lengths
                    varies = np.minimum.reduceat(codes, starts) < np.maximum.reduceat(codes, starts)
                    is_open &= varies.repeat(lengths)
                keys = np.repeat(some * span + number * values, lengths) + codes
                if not is_open.all():
                    keys, sites = keys[is_open], sites[is_open]
                parts.append(self._observed.gathered(keys, sites, self._min_count))
                if is_last and sum(len(part.typical) for part in parts) > _BLOCKS_A_PART * _BLOCK:
                    yield self._below(parts, span, values)
        if parts:
            yield self._below(parts, span, values)

    def _below(self, parts: list[_Gathered], span: int, values: int) -> Level:
        """The level of these sets, which leave the list."""
        gathered = _Gathered(*map(np.concatenate, zip(*parts, strict=True)))
        parts.clear()
        level = Level(gathered, self._observed, self._min_count)
        parents, condition = np.divmod(level.keys, span)
        level.features = np.column_stack([self.features[parents], condition // values])
        others = [_found(self.keys, wider * span + condition) for wider in self.wider[parents].T]
        level.wider = np.column_stack([*others, parents])
        return level

    def _sites_of_all(self, sets: Numbers) -> Numbers:
        if not len(sets):
            return self.sites[:0]
        first, end = sets[0], sets[-1] + 1
        sites = self.sites[self.starts[first] : self.starts[end]]
        if len(sets) == end - first:
            return sites
        is_wanted = np.zeros(end - first, dtype=bool)
        is_wanted[sets - first] = True
        return sites[is_wanted.repeat(self._lengths[first:end])]

    def _counted(self, sets: Numbers) -> tuple[Numbers, Numbers, Numbers]:
        """For a run of sets, the counts that are high enough. The others are added to `rare`."""
        sites, lengths = self._sites_of_all(sets), self._lengths[sets]
        numbers, outcomes, seen = self._observed.counts(sites, lengths)
        enough = seen >= self._min_count
        self.rare += len(seen) - int(np.count_nonzero(enough))
        return sets[numbers[enough]], outcomes[enough], seen[enough]

    def evidence(self, above: Level) -> NDArray[np.float64]:
        """For each count, -2 log λ for its weakest condition.

        That compares the sites which the condition keeps with those which it rules out. It is
        negative where the outcome is no commoner with the condition than without it.
        """
        width = self._observed.width
        weakest = np.full(len(self.seen), np.inf)
        seen, size = self.seen, self.sizes[self.sets]
        for wider in self.wider[self.sets].T:
            at = _found(above.sets * width + above.outcomes, wider * width + self.outcomes)
            all_seen, all_size = above.seen[at], above.sizes[wider]
            apart = _log_l(seen, size) + _log_l(all_seen - seen, all_size - size)
            ratio = np.maximum(2 * (apart - _log_l(all_seen, all_size)), 0)
            ratio[seen * all_size <= all_seen * size] = -1
            weakest = np.where(at >= 0, np.minimum(weakest, ratio), weakest)
        return weakest


def _in_blocks(sets: Numbers, sizes: Numbers) -> list[Numbers]:
    """Runs of these sets, whose sizes add up to about `_BLOCK`. There is always one."""
    return np.split(sets, runs(sizes[sets].cumsum() // _BLOCK)[1:])


def _found(keys: Numbers, wanted: Numbers) -> Numbers:
    """Where each wanted key stands among the keys, or -1."""
    ascending, order = sorted_by(keys)
    at = order.take(ascending.searchsorted(wanted), mode="clip")
    return np.where(keys[at] == wanted, at, -1)


def _log_l(k: Numbers, n: Numbers) -> NDArray[np.float64]:
    def x_log_x(x: Numbers) -> NDArray[np.float64]:
        logs: NDArray[np.float64] = np.log(np.maximum(x, 1.0))
        return logs * x

    return x_log_x(k) + x_log_x(n - k) - x_log_x(n)
