import numpy as np
import pytest
from scipy import stats

from boiwind.stats.checks.outliers import (
    exponential_outlier_distance,
    independent_outliers,
    kolmogorov_smirnov,
    outlier_distance,
)
from boiwind.stats.tails.gumbel import Gumbel


def test_distances_are_standard_gumbel_under_the_true_distribution_only():
    highest = np.random.default_rng(1).gumbel(20, 2, (35, 2000)).max(axis=0)
    right, wrong = (outlier_distance(Gumbel(20.0, scale).frequency(highest), 35) for scale in (2.0, 1.8))
    assert kolmogorov_smirnov(right) == pytest.approx(stats.kstest(right, "gumbel_r").statistic)
    assert kolmogorov_smirnov(right) < stats.kstwo.ppf(0.95, 2000) < kolmogorov_smirnov(wrong)


def test_the_exponential_fit_takes_one_peak_a_storm():
    daily = np.array([12, 15, 11, 14, 3, np.nan, 13, 13, 2, 2, 9, 2, 2, 19])[:, None]
    scale, rate, years = np.mean([5, 3, 9]), 3 / 35, 35
    expected = -np.log(rate * np.exp(-9 / scale)) - np.log(years)
    assert exponential_outlier_distance(daily, np.array([10.0]), 2) == pytest.approx([expected])
    assert np.isnan(exponential_outlier_distance(daily, np.array([16.0]), 2))


def test_dates_up_to_five_days_apart_are_one_storm():
    day = np.array([100, 0, 5, 10, 16, 50, np.nan])
    distance = np.array([0.5, 1, 3, 2, -1, np.nan, np.nan])
    assert independent_outliers(distance, day, 5).tolist() == [-1, 0.5, 3]
    assert np.isnan(kolmogorov_smirnov(independent_outliers(distance[-1:], day[-1:], 5)))
