"""The quick passes over long arrays, against plain ones."""

import numpy as np
import pytest

from boiwind.series.model import Series
from boiwind.series.regular import regular_stretches
from boiwind.stats.numerics.chunks import CHUNK
from boiwind.stats.numerics.sorting import ascending_order


@pytest.mark.parametrize("change", range(CHUNK - 2, CHUNK + 3))
def test_a_change_of_step_is_found_at_the_edge_of_a_chunk(change):
    steps = np.repeat([21600, 600], [change, 50])
    time = np.datetime64("1950-01-01", "s") + np.append(0, np.cumsum(steps))
    series = Series(time, np.ones(len(time)), "wind")
    assert np.array_equal(regular_stretches(series), [[0, change], [21600, 600], [21600 * change, 600 * 50]])
    assert np.array_equal(series.month_numbers(), time.astype("datetime64[M]").astype(int))


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_ties_keep_their_order_across_chunks(dtype):
    values = np.random.default_rng(1).normal(size=2 * CHUNK + 5).round(2).astype(dtype)
    assert np.array_equal(ascending_order(values), np.argsort(values, kind="stable"))
