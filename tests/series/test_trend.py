import numpy as np
import pytest

from boiwind.series.model import Series
from boiwind.series.trend import correct_trend, local_linear


def tides(first, end, level=lambda year: 1 + 0.002 * (year - 2000)):
    time = np.arange(np.datetime64(first, "s"), np.datetime64(end, "s"), np.timedelta64(44712, "s"))
    return Series(time, level(time.astype("datetime64[Y]").astype(int) + 1970), "wl", rows="high_waters")


@pytest.mark.parametrize(("base_year", "expected"), [(None, 2019), (2010, 2010), (2025, 2025)])
def test_a_straight_trend_is_removed(base_year, expected):
    trend = correct_trend(tides("1900-07", "2020-02"), base_year=base_year)
    assert (trend.base_year, trend.warnings) == (expected, [])
    level = 1 + 0.002 * (expected - 2000)
    np.testing.assert_allclose(trend.series.value, level)
    np.testing.assert_allclose(trend.annual[["corrected_mean", "corrected_q99", "corrected_max"]], level)
    assert trend.annual.loc[~trend.annual["complete"], "year"].tolist() == [1900, 2020]


def test_a_stormy_sliver_of_a_year_does_not_bend_the_trend():
    trend = correct_trend(tides("1990", "2020-01-05", lambda year: np.where(year == 2020, 3.0, 1.0)))
    np.testing.assert_allclose(trend.annual["trend"], 1)
    assert trend.annual["corrected_max"].iloc[-1] == pytest.approx(3)


def test_the_smoother_is_a_tricube_mean_in_the_middle_of_a_record():
    years, values = np.arange(1880, 2021), np.random.default_rng(1).normal(size=141)
    weights = np.maximum(1 - np.abs((years - 1950) / 42) ** 3, 0) ** 3
    assert local_linear(years, values, np.array([1950]), 84)[0] == pytest.approx(np.average(values, weights=weights))


def test_the_shortest_span_still_gives_a_line():
    np.testing.assert_allclose(correct_trend(tides("1990", "2001"), span_years=3).series.value, 1)


def test_a_short_record_is_left_alone_and_holds_for_its_own_years():
    series = tides("2009", "2013")
    trend = correct_trend(series, base_year=2019)
    assert trend.series is series
    assert trend.base_year == 2012
    assert "no trend correction" in trend.warnings[0]
    assert "not for 2019" in trend.warnings[0]


def test_a_far_base_year_is_warned_of():
    assert "25 years outside" in correct_trend(tides("1976", "1995"), base_year=2019).warnings[0]
