"""Cutting at ranks without a sort, against a sort."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from boiwind.stats.numerics.strata import Strata

WILD = st.floats(-(2.0**100), 2.0**100, width=32)
TIED = st.sampled_from([-0.0, 0.0, 1.0, 1.0 + 2**-23, 2.5])


@given(arrays(st.sampled_from([np.float32, np.float64]), st.integers(1, 60), elements=WILD | TIED), st.data())
def test_strata_are_the_slices_of_the_sorted_values(values, data):
    size = len(values)
    ranks = np.array(sorted(data.draw(st.sets(st.integers(1, size))) | {size}))
    turn, seed = np.arange(size), data.draw(st.none() | st.integers(0, 9))
    if seed is not None:
        turn = np.argsort(np.random.default_rng(seed).permutation(size))
    order = np.lexsort((turn, values))[::-1]

    strata = Strata(values, ranks, None if seed is None else np.random.default_rng(seed))
    assert strata.lowest.tolist() == values[order[ranks - 1]].tolist()
    for stratum, expected in enumerate(np.split(order, ranks[:-1])):
        rows = strata.rows(stratum, stratum + 1)
        assert rows[strata.downwards(rows)].tolist() == expected.tolist()


def test_a_long_skewed_array():
    values = np.random.default_rng(1).lognormal(0, 2, 600_000).astype(np.float32)
    ranks = np.unique(np.geomspace(1, len(values), 90).round().astype(int))
    labels = Strata(values, ranks).labels[np.argsort(values, kind="stable")[::-1]]
    assert np.array_equal(labels, np.repeat(np.arange(len(ranks)), np.diff(ranks, prepend=0)))
