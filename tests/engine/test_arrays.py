"""The array helpers against plain Python."""

from collections import Counter
from itertools import groupby

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from treegraft.arrays import count_runs, grouped, runs, sorted_by
from treegraft.induce.generate.conditions import Level, Observed

small, huge = st.integers(0, 5), st.integers(0, 2**63 - 1)


def numbers(values):
    return np.array(values, dtype=np.int64)


@given(st.lists(small | huge))
@example([2**62, 1, 2**62, 0])  # Too wide to share a number with its row.
def test_equal_keys_keep_the_order_of_their_rows(keys):
    ascending, rows = sorted_by(numbers(keys))
    assert rows.tolist() == sorted(range(len(keys)), key=keys.__getitem__)
    assert ascending.tolist() == sorted(keys)


def test_narrow_keys_do_not_overflow_when_packed():
    keys, rows = np.array([[2**31 - 1, 7], [2**31 - 2, 2**31 - 1]], dtype=np.int32)
    assert [each.tolist() for each in sorted_by(keys, rows)] == [
        [7, 2**31 - 1],
        [2**31 - 1, 2**31 - 2],
    ]


@given(st.lists(st.tuples(small, small | st.integers(0, 2**31), small), min_size=1))
def test_groups_are_numbered_in_the_order_of_their_values(rows):
    kinds = sorted(set(rows))
    assert grouped(list(numbers(rows).T), len(rows)).tolist() == [kinds.index(row) for row in rows]


@given(st.lists(small))
def test_runs_are_counted(values):
    ascending = numbers(sorted(values))
    assert count_runs(ascending) == len(runs(ascending)) == len(list(groupby(sorted(values))))


@given(
    st.lists(st.sets(small, min_size=1), min_size=1, max_size=12),
    st.lists(st.integers(0, 2), min_size=6, max_size=6),
    st.lists(st.integers(0, 1), min_size=6, max_size=6),
)
def test_sites_that_are_alike_count_as_they_would_one_by_one(outcomes, groups, feature):
    features = [numbers(groups), numbers(feature)]
    observed = Observed([numbers(sorted(sites)) for sites in outcomes], 6, features)
    level = Level.first(numbers(groups), observed, 1)
    keys = sorted(set(groups))
    expected = Counter(
        (keys.index(groups[site]), outcome)
        for outcome, shown in enumerate(outcomes)
        for site in shown
    )
    counts = zip(level.sets, level.outcomes, level.seen, strict=True)
    assert list(counts) == sorted((*key, n) for key, n in expected.items())
    assert [each.tolist() for each in level.sites_of(np.arange(len(keys)))] == [
        [site for site in range(6) if groups[site] == key] for key in keys
    ]
