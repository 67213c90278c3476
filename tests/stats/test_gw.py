import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boiwind.errors import FitError
from boiwind.stats.rounding import detect_resolution, has_mixed_resolution, spread_at
from boiwind.stats.tails.gw import Tail, fit_tail, tail_count
from validation import plain_gw as plain

# Results of KNMI's EVTools (FitGW_iHilli, June 2025), which searches the shape in steps of 0.01:
# sample, values used, imposed shape or not, location, scale, shape, values at the fractions 1e-6 and 1e-9.
EVTOOLS = [
    ("rayleigh", 1200, False, 21.157143, 10.838459, 0.645, 39.383316, 49.854109),
    ("rayleigh", 200, False, 25.342220, 13.979686, 0.295, 37.929098, 45.549585),
    ("rayleigh", 1200, True, 21.157143, 10.537109, 0.8, 40.744727, 53.296716),
    ("exponential", 1200, False, 4.476247, 4.581629, 1.175, 15.441977, 24.514104),
    ("exponential", 200, False, 6.422281, 7.092068, 0.825, 14.437411, 21.036422),
    ("exponential", 1200, True, 4.476247, 4.917663, 0.8, 13.617762, 19.475769),
    ("shifted", 1200, False, 2.448623, 1.243546, 1.065, 5.208204, 7.329137),
    ("shifted", 200, False, 2.966330, 1.855532, 0.715, 4.964310, 6.508997),
    ("shifted", 1200, True, 2.448623, 1.306821, 0.8, 4.877893, 6.434601),
    ("rounded", 1200, False, 21.200000, 10.409129, 0.765, 40.112498, 51.938810),
    ("rounded", 200, False, 25.300000, 14.612740, 0.115, 37.520563, 44.169148),
    ("rounded", 1200, True, 21.200000, 10.342519, 0.8, 40.425858, 52.746047),
]


@pytest.fixture(scope="module")
def samples():
    state, uniform = 1, []
    for _ in range(100_000):
        state = 48271 * state % 2147483647
        uniform.append(state / 2147483647)
    e = np.sort(-np.log(uniform))[::-1]
    return {
        "rayleigh": 10 * e**0.5,
        "exponential": e,
        "shifted": 1.1 + 0.35 * e**0.9,
        "rounded": (10 * e**0.5).round(1),
    }


@pytest.mark.parametrize(("name", "count", "imposed", "location", "scale", "shape", "q6", "q9"), EVTOOLS)
def test_agrees_with_evtools(samples, name, count, imposed, location, scale, shape, q6, q9):
    top = samples[name][:count]
    if not imposed:
        assert fit_tail(top, 100_000).shape == pytest.approx(shape, abs=0.005)
    tail = fit_tail(top, 100_000, shape=shape)
    found = [tail.location, tail.scale, *tail.level(-np.log([1e-6, 1e-9]))]
    assert found == pytest.approx([location, scale, q6, q9], abs=5.1e-7)


@pytest.mark.parametrize(
    ("count", "size"), [(20, 40), (96, 900), (97, 900), (98, 900), (99, 9000), (1500, 3000), (3000, 10**6)]
)
def test_equals_the_definition(count, size):
    top = np.sort(np.random.default_rng(count).weibull(1.5, size))[::-1][:count]
    assert fit_tail(top, size) == pytest.approx(plain.fit(top, size, count), abs=1e-8)


@given(st.integers(0, 999), st.floats(-50, 50), st.floats(0.01, 100))
def test_shape_ignores_shift_and_scale(seed, shift, factor):
    top = np.sort(np.random.default_rng(seed).exponential(size=20_000))[::-1][:400]
    before, after = fit_tail(top, 20_000), fit_tail(shift + factor * top, 20_000)
    assert (after.shape, after.scale / factor) == pytest.approx((before.shape, before.scale), abs=1e-6)


@given(st.floats(-1.5, 2) | st.just(0.0), st.floats(4.5, 30))
def test_level_and_rarity_are_inverse(shape, rarity):
    tail = Tail(3.0, 1.7, round(shape, 6), 4.4)
    assert tail.rarity(tail.level(np.array(rarity))) == pytest.approx(rarity)


def test_nothing_lies_beyond_an_end_point():
    assert Tail(0, 1, -0.5, 4).rarity(np.array([2.0, 9.0])).tolist() == [np.inf, np.inf]


def test_count_is_not_thrown_by_rounding():
    assert (tail_count(0.07, 100), tail_count(0.012, 1001)) == (7, 13)


@pytest.mark.parametrize(
    ("top", "cause"),
    [
        (np.repeat([5.0, 4.0], 50), "distinct"),
        (1 / np.arange(1.0, 101) ** 2, "heavier"),
        (-(np.arange(100.0) ** 3), "lighter"),
    ],
)
def test_hopeless_samples_fail_with_a_cause(top, cause):
    with pytest.raises(FitError, match=cause):
        fit_tail(top, 10_000)


def test_spreading_ties_removes_the_bias_of_rounding():
    size, count, rarity = 126_000, 1512, np.array(np.log(4383e4))
    as_is, spread = [], []
    for seed in range(40):
        values = np.sort(np.round(8 * np.random.default_rng(seed).exponential(size=size) ** 0.5))[::-1]
        as_is.append(fit_tail(values[:count], size).level(rarity))
        spread.append(fit_tail(spread_at(values, np.arange(1, count + 1), 1.0), size).level(rarity))
    truth = 8 * rarity**0.5
    assert abs(np.mean(spread) - truth) < 3 * np.std(spread) / 40**0.5 < 0.7
    assert abs(np.mean(as_is) - truth) > 2


@pytest.mark.parametrize("step", [1.0, 0.5, 0.1, 0.514444, 0])
def test_resolution_is_detected(step):
    values = 8 * np.random.default_rng(1).weibull(2, 50_000)
    values = np.round(values / step) * step if step else values
    assert detect_resolution(values) == pytest.approx(step, rel=1e-3)
    assert not has_mixed_resolution(values)


def test_mixed_resolution_is_noticed():
    values = 8 * np.random.default_rng(1).weibull(2, 50_000)
    assert has_mixed_resolution(np.append(values[:20_000].round(), values[20_000:].round(1)))
