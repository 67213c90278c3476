import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from boiwind.errors import FitError
from boiwind.stats.checks.type_one import anderson_darling, gumbel_test, moment_test
from boiwind.stats.rounding import spread_at


def rejects_about_5_percent(outcomes):
    return stats.binomtest(sum(outcome.p_value <= 0.05 for outcome in outcomes), len(outcomes), 0.05).pvalue > 0.005


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("size", [10, 39, 2000])
def test_anderson_darling_equals_scipy(size):
    sample = np.random.default_rng(size).weibull(3, size)
    expected = stats.anderson(sample, "gumbel_r").statistic * (1 + 0.2 / size**0.5)
    assert anderson_darling(sample) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("size", [14, 39, 400])
def test_the_simulated_p_value_has_the_published_critical_value(size):
    """D'Agostino & Stephens (1986), as quoted by Caires (2009): 0.757 at 5%."""
    rng = np.random.default_rng(1)
    outcomes = [gumbel_test(rng.gumbel(20, 2, size), rng) for _ in range(600)]
    assert rejects_about_5_percent(outcomes)
    statistic, p_value = np.array(sorted(outcomes)).T
    assert np.interp(0.757, statistic, p_value) == pytest.approx(0.05, abs=0.007)


@pytest.mark.parametrize("power", [1, 2])
def test_rounded_maxima_are_not_rejected_for_their_ties(power):
    rng = np.random.default_rng(2)
    samples = (rng.gumbel(20**power, 1.5 * power * 20 ** (power - 1), (250, 20)) ** (1 / power)).round()
    assert np.mean(anderson_darling(samples**power) > 0.757) > 0.25
    outcomes = [gumbel_test(sample, rng, resolution=1, power=power) for sample in samples]
    assert rejects_about_5_percent(outcomes)
    assert stats.kstest([outcome.p_value for outcome in outcomes], "uniform").pvalue > 0.005


@pytest.mark.parametrize("resolution", [0, 1])
def test_bounded_maxima_are_rejected(resolution):
    rng = np.random.default_rng(3)
    sample = stats.genextreme.rvs(0.5, 20, 3, 100, random_state=rng)
    assert gumbel_test(sample.round() if resolution else sample, rng, resolution=resolution).p_value < 0.005


@given(st.integers(0, 99), st.floats(-5, 5), st.sampled_from([0.01, 0.1, 0.5144]))
def test_the_unit_of_rounded_maxima_does_not_matter(seed, shift, factor):
    sample = np.random.default_rng(seed).gumbel(20, 2, 12).round()
    outcome = gumbel_test(shift + factor * sample, np.random.default_rng(0), resolution=factor)
    assert outcome == pytest.approx(gumbel_test(sample, np.random.default_rng(0), resolution=1), abs=2e-3)


@pytest.mark.parametrize("size", [20, 150])
@pytest.mark.parametrize("rounded", [False, True])
def test_the_moment_test_rejects_5_percent_of_exponential_samples(size, rounded):
    samples = -np.sort(-np.random.default_rng(4).exponential(2, (1000, size)))
    if rounded:
        samples = [spread_at(np.floor(sample) + 0.5, np.arange(1, size + 1), 1) for sample in samples]
    assert rejects_about_5_percent([moment_test(sample) for sample in samples])


@pytest.mark.parametrize("shape", [-0.3, 0.3])
def test_the_moment_statistic_is_the_scaled_shape(shape):
    excesses = stats.genpareto.rvs(shape, size=400, random_state=5)
    mean, l_scale = excesses.mean(), np.abs(excesses - excesses[:, None]).sum() / (2 * 400 * 399)
    statistic, p_value = moment_test(excesses)
    assert statistic == pytest.approx((2 - mean / l_scale) * 300**0.5)
    assert statistic * shape > 0
    assert p_value == pytest.approx(2 * stats.norm.sf(abs(statistic)))
    assert p_value < 0.001


def test_equal_values_are_refused():
    with pytest.raises(FitError, match="equal"):
        gumbel_test(np.full(20, 3.0), np.random.default_rng(0))
    with pytest.raises(FitError, match="no moment fit"):
        moment_test(np.full(20, 3.0))
