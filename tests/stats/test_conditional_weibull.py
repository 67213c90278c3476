import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from boiwind.stats.tails.conditional_weibull import (
    ConditionalWeibull,
    at_bound,
    fit_scale,
    fit_shape,
)
from boiwind.stats.tails.positions import plotting_frequencies
from tests.stats import wave_paper as paper

ROUNDINGS = np.array(list(itertools.product([-0.005, 0.005], repeat=4))).T


def out_of_reach(parameters, printed):
    """The rows whose printed 10,000-year value follows from no parameters that round to the printed ones."""
    found = {}
    for (i, site), (j, quantity) in itertools.product(enumerate(paper.SITES), enumerate(paper.QUANTITIES)):
        levels = ConditionalWeibull(*(np.array(parameters(i, j))[:, None] + ROUNDINGS)).level(1e-4)
        half_digit = 0.005 if quantity == "hm0" else 0.05
        if not levels.min() - half_digit <= printed[i, j] <= levels.max() + half_digit:
            found[site, quantity] = round(float(ConditionalWeibull(*parameters(i, j)).level(1e-4)), 2)
    return found


def test_tables_2_1_and_7_1_to_7_3():
    assert out_of_reach(lambda i, j: paper.AT_SITE[i, 5 * j : 5 * j + 4], paper.AT_SITE[:, 4::5]) == {}


def test_table_3_2_but_for_three_values_that_table_7_4_does_not_give():
    def parameters(i, j):
        threshold, scale = paper.SIMPLIFIED[i, 2 * j : 2 * j + 2]
        return paper.SIMPLIFIED_SHAPES[j], scale, threshold, paper.SIMPLIFIED_RATE

    inconsistent = {("EUR", "hm0"): 8.39, ("LEG", "hm0"): 8.43, ("YM6", "tp"): 16.0}
    assert out_of_reach(parameters, paper.SIMPLIFIED_LEVELS) == inconsistent


def test_frequency_and_level_are_inverse_and_end_at_the_threshold():
    son = ConditionalWeibull(*paper.AT_SITE[0, :4])
    frequencies = np.array([9.46, 1, 1e-7])
    np.testing.assert_allclose(son.frequency(son.level(frequencies)), frequencies)
    assert np.isnan([son.level(10.0), son.frequency(3.0)]).all()
    np.testing.assert_allclose(son.power(3.3, 0.7).level(frequencies), 3.3 * son.level(frequencies) ** 0.7)


def sample(seed, shape, size):
    return 3 * (1 + np.random.default_rng(seed).exponential(size=size)) ** (1 / shape)


@pytest.mark.parametrize("shape", [1.2, 2.4, 7.0])
def test_the_fit_is_the_maximum_of_scipys_truncated_density(shape):
    peaks, once = sample(1, shape, 200), np.ones((1, 200))

    def deviance(shape, scale):
        weibull = stats.weibull_min(shape, scale=scale)
        return -(weibull.logpdf(peaks) - weibull.logsf(3)).sum()

    options = {"method": "Nelder-Mead", "options": {"xatol": 1e-7, "fatol": 1e-10}}
    fitted = fit_shape(peaks, 3, once)
    free = optimize.minimize(lambda point: deviance(*point), [shape, 3], **options).x
    np.testing.assert_allclose([fitted[0], fit_scale(peaks, 3, once, fitted)[0]], free, rtol=1e-5)
    imposed = optimize.minimize(lambda point: deviance(2.0, *point), [3], **options).x
    np.testing.assert_allclose(fit_scale(peaks, 3, once, np.array([2.0])), imposed, rtol=1e-6)


@given(st.integers(0, 1000), st.floats(1, 8), st.floats(0.01, 100))
def test_a_weight_repeats_a_peak_and_the_unit_does_not_matter(seed, shape, unit):
    peaks, counts = sample(seed, shape, 60), np.random.default_rng(seed).poisson(1.5, 60)
    repeated = np.repeat(peaks, counts) * unit
    expected = fit_shape(repeated, 3 * unit, np.ones((1, len(repeated))))
    np.testing.assert_allclose(fit_shape(peaks, 3, counts[None].astype(float)), expected, rtol=1e-6)


def test_a_tail_heavier_than_any_weibull_ends_at_the_bound():
    peaks = 3 * np.exp(np.random.default_rng(1).exponential(0.3, 200) ** 2)
    shapes = fit_shape(peaks, 3, np.array([np.ones(200), np.full(200, np.nan)]))
    assert at_bound(shapes).tolist() == [True, False]
    assert np.isnan(shapes[1])


def test_gringorten_positions():
    np.testing.assert_allclose(plotting_frequencies(200, 24)[[0, -1]], [0.023319, 8.31001], rtol=1e-4)
