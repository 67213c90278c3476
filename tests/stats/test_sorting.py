import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from boiwind.stats.numerics.sorting import ascending_order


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
