import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boiwind.stats.resampling.intervals import spread


@given(st.integers(0, 999), st.integers(8, 60))
def test_percentiles_leave_out_failed_replicates_as_numpy_does(seed, count):
    rng = np.random.default_rng(seed)
    replicates = rng.standard_normal((count, 5))
    replicates[rng.integers(count, size=3), rng.integers(5, size=3)] = np.nan
    found = spread(np.zeros(5), replicates, "percentile")
    assert np.array(found[1:]) == pytest.approx(np.nanquantile(replicates, [0.025, 0.975], axis=0))
