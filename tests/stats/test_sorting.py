from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from boiwind.stats.numerics import class_sort
from boiwind.stats.numerics.sorting import ascending, ascending_order


@given(
    st.sampled_from([np.float32, np.float64]).flatmap(
        lambda t: arrays(t, st.integers(0, 300), elements={"allow_nan": False})
    )
)
def test_equals_a_stable_argsort(values):
    assert ascending_order(values).tolist() == np.argsort(values, kind="stable").tolist()


def test_values_that_differ_in_their_last_bits():
    rng = np.random.default_rng(0)
    values = rng.choice([-1, 1], 5000) * (1 + 2.0**-52 * rng.integers(3000, size=5000))
    assert (ascending_order(values) == np.argsort(values, kind="stable")).all()


@pytest.mark.parametrize("by_classes", [False, True])
@given(
    seed=st.integers(0, 999),
    shape=st.sampled_from([(2000,), (1, 4097), (3, 2500), (0, 3000)]),
    dtype=st.sampled_from([np.float32, np.float64]),
    decimals=st.sampled_from([-1, 1, 9]),
    outlier=st.sampled_from([0, -0.0, 1e30, -np.inf, np.inf]),
)
def test_long_rows_sort_alike_on_every_processor(by_classes, seed, shape, dtype, decimals, outlier):
    values = np.random.default_rng(seed).normal(size=shape).round(decimals).astype(dtype)
    values[..., seed] = outlier
    before = values.copy()
    with mock.patch.object(class_sort, "_classes_are_quicker", lambda: by_classes):
        assert np.array_equal(ascending_order(values), np.argsort(values, kind="stable"))
        assert np.array_equal(ascending(values), np.sort(values))
    assert np.array_equal(values, before)
