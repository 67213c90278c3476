import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from boiwind.errors import FitError
from boiwind.stats.checks.subsamples import gumbel_positions, worst_case_ratio
from boiwind.stats.tails.gw import expected_exponential
from boiwind.stats.tails.tail_family import MODELS, Model, TailFitter, shape_count
from tests.stats.test_gw import samples  # noqa: F401 (a fixture)
from validation import plain_gw as plain

SIZE = 100_000
# KNMI's EVTools (FitGW_iHilli, June 2025) with l = 200 and sigma = 2, for which it takes k = 1808:
# location, scale, shape (in steps of 0.01), values at the fractions 1e-6 and 1e-9.
EVTOOLS = {
    "rayleigh": (25.342220, 13.493260, 0.565, 38.957473, 48.611200),
    "exponential": (6.422281, 6.831433, 1.095, 15.139673, 23.498752),
    "shifted": (2.966330, 1.788118, 0.985, 5.136973, 7.093715),
    "rounded": (25.300000, 13.691041, 0.615, 39.415392, 49.717619),
}
EXPECTED = expected_exponential(np.arange(1, 20_001), SIZE)


@pytest.mark.parametrize("name", EVTOOLS)
def test_separate_thresholds_agree_with_evtools(samples, name):  # noqa: F811
    location, scale, shape, *levels = EVTOOLS[name]
    fitter = TailFitter(samples[name], SIZE)
    assert shape_count(200, SIZE, 2) == 1808
    free = fitter.fit(MODELS["gw"], 200, 1808)
    assert free.shape == pytest.approx(shape, abs=0.005)
    assert free.scale == pytest.approx(plain.fit(samples[name], SIZE, 200, free.shape)[1])
    fit = fitter.fit(Model("gw", shape), 200, 1808)
    found = [fit.location, fit.scale, *fit.level(-np.log([1e-6, 1e-9]))]
    assert found == pytest.approx([location, scale, *levels], abs=5.1e-7)


@pytest.mark.parametrize("for_shape", [2000, 8000])
@pytest.mark.parametrize(
    ("name", "quantile", "shape"),
    [
        ("gw", lambda t: 3 + 2 * t**0.7, 0.7),
        ("log_gw", lambda t: np.exp(0.5 * t**0.4), 0.4),
        ("weibull", lambda t: 9 * t**0.45, 0),
        ("exponential", lambda t: 1 + 0.3 * t, 1),
        ("gp", lambda t: 40 - 30 * np.exp(-0.1 * t), -0.1),
    ],
)
def test_each_tail_recovers_its_own_family(name, quantile, shape, for_shape):
    fit = TailFitter(quantile(EXPECTED), SIZE).fit(MODELS[name], 2000, for_shape)
    assert fit.shape == pytest.approx(shape, abs=0.004)
    assert fit.level(np.array(20.0)) == pytest.approx(quantile(20.0), rel=0.01)


def test_gp_equals_scipy():
    top = np.sort(np.random.default_rng(1).weibull(2, 20_000))[::-1]
    fitter = TailFitter(top, len(top))
    excesses = top[:299] - top[299]
    equal, separate = fitter.fit(MODELS["gp"], 300, 300), fitter.fit(MODELS["gp"], 300, 2000)
    assert [equal.shape, 0, equal.scale] == pytest.approx(stats.genpareto.fit(excesses, floc=0), abs=1e-4)
    assert separate.shape == pytest.approx(stats.genpareto.fit(top[:1999] - top[1999], floc=0)[0], abs=1e-4)
    assert separate.scale == pytest.approx(stats.genpareto.fit(excesses, f0=separate.shape, floc=0)[2], abs=1e-4)


@given(st.sampled_from(list(MODELS)), st.integers(0, 20), st.floats(0.01, 100))
def test_rarity_inverts_level_in_any_unit(name, seed, factor):
    top = np.sort(np.random.default_rng(seed).weibull(2, 5000))[::-1]
    fit, scaled = (TailFitter(each, 5000).fit(MODELS[name], 200, 900) for each in (top, factor * top))
    rarity = np.array([4.0, 9, 20])
    assert scaled.rarity(factor * fit.level(rarity)) == pytest.approx(rarity, rel=1e-5)


def test_logarithms_of_negative_levels_are_refused():
    with pytest.raises(FitError, match="above 0"):
        TailFitter(EXPECTED - 8, SIZE).fit(MODELS["weibull"], 200, 200)


def plain_ratio(model, shape, thresholds, target, delta=-1e-4):
    """Eqs. 26, 28, 29 and 31 as printed, with a small second-order parameter."""
    x = np.exp(target - thresholds) if model.family == "gp" else target / thresholds

    def psi(delta):
        return (plain.h(shape + delta, x) - plain.h(shape, x)) / delta

    psi_0 = np.log(x) ** 2 / 2 if shape == 0 else (x**shape * np.log(x) - plain.h(shape, x)) / shape
    error = psi_0 - psi(delta) if model.shape is None else psi(delta)
    if model.family == "gp":
        error = psi_0 * (1 + shape) - plain.h(shape, x) * delta - psi(delta) * (1 - delta) * (1 + shape - delta)
    return 1 / ((x[1] / x[0]) ** (shape + delta) * error[0] / error[1] - 1)


@pytest.mark.parametrize(
    ("name", "shape"), [("gw", 0.6), ("log_gw", -0.2), ("weibull", 0), ("exponential", 1), ("gp", -0.1), ("gp", 0.05)]
)
def test_the_worst_case_is_the_limit_of_the_printed_equations(name, shape):
    expected = plain_ratio(MODELS[name], shape, np.array([4.2, 8.6]), 23.4)
    assert worst_case_ratio(MODELS[name], shape, 4.2, 8.6, 23.4) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("name", "shape", "fraction", "subsamples", "subsample_bias", "whole_bias"),
    [
        ("exponential", 1, 0.0158, 80, 14, 5.8),
        ("exponential", 1, 0.00316, 80, 8.7, 3.6),
        ("weibull", 0, 0.0158, 75, 6.6, 2.2),
        ("weibull", 0, 0.00316, 75, 5.5, 2.0),
        ("gw", 0.8, 0.00316, 75, 4.3, 1.0),
    ],
)
def test_the_two_biases_are_in_the_published_proportion(name, shape, fraction, subsamples, subsample_bias, whole_bias):
    """De Valk & van den Brink (2020), tables 1 and 3: medians of two digits, here at the middle of their fractions."""
    ratio = worst_case_ratio(MODELS[name], shape, -np.log(fraction), -np.log(fraction / subsamples), np.log(1461e7))
    assert subsample_bias * ratio / (1 + ratio) == pytest.approx(whole_bias, rel=0.1)


def test_no_bias_without_extrapolation():
    assert np.isnan(worst_case_ratio(MODELS["gw"], 0.5, 6, 10, 9))


def test_the_gumbel_limits_hold_95_percent():
    ordered = np.sort(np.random.default_rng(2).gumbel(size=(20_000, 12)))
    expected, lower, upper = gumbel_positions(12)
    assert stats.gumbel_r.cdf(expected) == pytest.approx(np.arange(1, 13) / 13)
    assert np.mean([ordered < lower, ordered > upper], axis=1) == pytest.approx(np.full((2, 12), 0.025), abs=0.004)
