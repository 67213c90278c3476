import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from boiwind.stats.resampling.pivotal import pivotal_replicates
from boiwind.stats.tails import gev, gpd
from boiwind.stats.tails.conditional_weibull import fit_shape, shape_influence
from boiwind.stats.tails.threshold import chosen_scale_ranks, stability


@settings(max_examples=12, derandomize=True, deadline=None)
@given(st.floats(-0.3, 0.1), st.sampled_from([gev.fit_pwm, gev.fit_ml, gpd.fit_pwm, gpd.fit_ml]))
def test_the_truth_is_the_replicate_that_drew_the_records_own_numbers(shape, estimator):
    uniform, is_gev = np.random.default_rng(1).random((1, 60)), estimator in (gev.fit_pwm, gev.fit_ml)
    sample = stats.genextreme.ppf(uniform, -shape, 20, 2) if is_gev else stats.genpareto.ppf(uniform, shape, 0, 2)
    variates = (stats.gumbel_r if is_gev else stats.expon).ppf(uniform)
    found = pivotal_replicates(estimator, np.array(estimator(sample))[:, 0], variates)[:, 0]
    assert found == pytest.approx([*[20] * is_gev, 2, shape], abs=0.015)


def test_the_simulated_search_is_the_search_for_a_threshold():
    for seed in range(20):
        peaks = np.sort(np.random.default_rng(seed).exponential(size=121))[::-1]
        scan = stability(peaks, (10, 120), 10)
        excesses = peaks[peaks > scan.best()] - scan.best()
        rank = chosen_scale_ranks((-np.diff(peaks) * np.arange(1, 121))[None], scan.search)
        assert rank == pytest.approx(stats.gamma.cdf(excesses.sum(), len(excesses)))


def test_the_influence_of_a_peak_is_what_more_weight_on_it_does():
    peaks = (2**2.4 + 5 * np.random.default_rng(1).exponential(size=50)) ** (1 / 2.4)
    weights = np.vstack([np.ones(50), 1 + 1e-3 * np.eye(50)])
    shapes = fit_shape(peaks, 2.0, weights)
    expected = (shapes[1:] - shapes[0]) * 50 / 1e-3
    assert shape_influence(peaks, 2.0, weights[:1], shapes[:1])[0] == pytest.approx(expected, rel=0.01, abs=0.01)
