from dataclasses import replace

import numpy as np
import pytest

from boiwind.config.analysis import WindSettings
from boiwind.config.diagnose import DiagnoseSettings
from boiwind.methods.diagnosis.analyse import diagnose
from boiwind.methods.diagnosis.periods import compare_periods
from boiwind.series.model import Series
from boiwind.stats.checks.trends import TrendFit
from boiwind.stats.resampling.seeds import Seeds
from tests import toy
from validation import fitting


@pytest.mark.parametrize("method", ["gw", "pot", "annual_maxima"])
def test_a_half_that_is_the_other_and_a_fifth_has_return_values_that_are_so(method):
    half = replace(toy.wind(1), direction=None)
    time = np.append(half.time, half.time + np.timedelta64(4383, "D"))
    series = Series(time, np.append(half.value, 1.2 * half.value), "wind")
    tables = compare_periods(fitting.study(series, method=method, replicates=20), None, [1e4])
    table = tables["periods"].query("return_period == 10000")
    assert list(zip(table["first"], table["last"], strict=True)) == [(2000, 2023), (2000, 2011), (2012, 2023)]
    whole, early, late = table["value"]
    assert late / early == pytest.approx(1.2, rel=1e-3)
    assert early == pytest.approx(fitting.fit(half, method=method).curves[0].levels_at(np.array([1e-4]))[0, 0, 0])
    assert list(table["relative_difference"]) == pytest.approx([0, early / whole - 1, late / whole - 1])
    assert (table["lower"] < table["value"]).all()
    highest = tables["period_points"].groupby(["first", "last"])["level"].max()
    assert highest[2000, 2011] == pytest.approx(half.value.max())


def test_periods_are_cut_to_the_years_analysed_or_left_out_with_the_reason():
    study = fitting.study(toy.wind(1, years=20), method="annual_maxima", period=(2002, 2019))
    tables = compare_periods(study, [(1990, 2010), (1950, 1960), (2018, 2030), (1900, 2100)], [1e4])
    assert set(zip(tables["periods"]["first"], tables["periods"]["last"], strict=True)) == {(2002, 2019), (2002, 2010)}
    for reason, words in zip(tables["left_out"]["reason"], ("outside", "5 are needed", "all years"), strict=True):
        assert words in reason


def test_return_values_under_a_trend_are_those_of_the_closed_form():
    """A Gumbel tail that rises by b a year is exceeded exp((location - x) / scale) times a geometric sum."""
    fit = TrendFit(np.array([20, 0.05]), np.array([2.0]), 0.0, 0.0)
    assert fit.level_at(40, 100) == pytest.approx(22 + 2 * np.log(100))
    assert fit.level_from(40, 100) == pytest.approx(22 + 2 * np.log(np.expm1(2.5) / np.expm1(0.025)))
    still = TrendFit(np.array([20.0]), np.array([2.0]), -0.1, 0.0)
    assert still.level_from(1, 50) == pytest.approx(20 + 2 / -0.1 * (50**-0.1 - 1))
    assert np.isnan(TrendFit(np.array([20.0]), np.array([2, -0.1]), 0.0, 0.0).level_from(1, 50))


def test_the_diagnosis_finds_the_return_values_of_a_rising_climate():
    time = np.arange("1900-01-01", "2000-01-01", 5 * 86400, dtype="datetime64[s]")
    values = np.random.default_rng(1).gumbel(10, 2, len(time)) + np.linspace(0, 3, len(time))
    settings = DiagnoseSettings(fractions=0.012, replicates=0)
    table = diagnose(Series(time, values, "wind"), WindSettings(), settings, Seeds(1))[0]["trend_values"]
    table = table.query("sample == 'highest_peaks' and model == 'location_1' and return_period == 10")
    assert list(table["year"]) == [1900, 1999, 2000]
    assert list(table["value"]) == pytest.approx(10 + 2 * np.log(730.5) + np.array([0, 3, 3.15]), abs=0.8)
