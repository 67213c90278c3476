"""Measured beside modelled dependence, on simulated high waters with a Gaussian copula."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boiwind.config.analysis import DependenceSettings
from boiwind.methods.tr406.dependence import ForcedTides, analyse_dependence
from boiwind.methods.tr406.measured_dependence import compare_dependence
from boiwind.outputs.report.station.dependence import _agreement
from boiwind.series.model import Series
from boiwind.stats.resampling.seeds import Seeds


def tides(seed, years, correlation, storm_tides=1):
    """A storm lasts `storm_tides` nearly equal high waters."""
    rng = np.random.default_rng(seed)
    time = np.arange("1500-01-01", f"{1500 + years}-01-01", 44712, dtype="datetime64[s]")
    storm = np.arange(len(time)) // storm_tides
    a, b = rng.standard_normal((2, len(time)))[:, storm] + 1e-3 * rng.standard_normal((2, len(time)))
    stress = np.exp(correlation * a + np.sqrt(1 - correlation**2) * b) / 20
    return Series(time, a / 2, "wl", rng.uniform(0, 360, len(time))[storm], stress=stress, rows="high_waters")


def compare(measured, model=None, replicates=30):
    return compare_dependence(measured, model, DependenceSettings(), replicates, Seeds(1))


@pytest.mark.parametrize("storm_tides", [1, 4])
def test_the_sd_is_the_scatter_of_independent_records_and_one_climate_gives_no_bias(storm_tides):
    model = tides(0, 400, 0.6, storm_tides)
    table = pd.concat(compare(tides(seed, 20, 0.6, storm_tides), model)[0] for seed in (1, 2, 3))
    for _, rows in table.query("fraction == 0.05").groupby("statistic"):
        error = rows["measured"] - rows["model"]
        assert 0.75 < rows["sd"].mean() / error.std() < 1.3  # of 84 errors; one that ignores storms would be 0.5
        assert abs(error.mean()) < 0.4 * error.std()


def test_the_ties_of_a_sector_do_not_depend_on_whether_an_earlier_one_is_used():
    rounded = replace(model := tides(0, 10, 0.6), value=model.value.round(1))
    found = []
    for is_used in (False, True):
        forced = ForcedTides(rounded, Seeds(1))
        first, second, *_ = (forced.highest(levels[None], winds[None]) for _, (levels, winds) in forced.sectors())
        if is_used:
            first(20)
        found.append(second(20).s_value(20))
    assert found[0] == found[1]


def test_a_short_record_is_set_beside_pieces_of_its_own_size():
    """Against the whole archive, its s-values would be 0.25 too low."""
    model = tides(0, 200, 0.3)
    table = pd.concat(compare(tides(seed, 4, 0.3), model, 0)[0] for seed in range(1, 5)).query("statistic == 's_value'")
    assert abs((table["measured"] - table["model"]).mean()) < 0.08


def test_a_model_with_another_dependence_is_found_out():
    measured = tides(1, 60, 0.5)
    counts = []
    for correlation in (0.5, 0.85):
        table, _ = compare(measured, tides(2, 200, correlation))
        (text,) = _agreement(table.query("sectors == 16 and fraction == 0.05"))
        counts.append(int(text.partition("error in ")[2].split()[0]))
    assert counts[0] <= 3
    assert counts[1] == 16


def test_only_the_months_of_both_count():
    whole = tides(1, 30, 0.9)
    is_summer = np.isin(whole.months(), (4, 5, 6, 7, 8, 9))
    model = replace(whole, stress=np.where(is_summer, 10 / whole.stress, whole.stress))
    table, _ = compare(whole.take(~is_summer), model, 0)
    np.testing.assert_allclose(table["model"], table["measured"])
    table, (warning,) = compare(whole.take(~is_summer), model.take(is_summer), 0)
    assert "share no calendar month" in warning
    assert table["model"].isna().all()


@settings(max_examples=10)
@given(st.integers(1, 6), st.integers(1, 6), st.integers(0, 99))
def test_short_records_give_the_values_of_the_tables_or_none(years, model_years, seed):
    measured = tides(seed, years, 0.7)
    table, warnings = compare(measured, tides(100, model_years, 0.7), 5)
    tabled = analyse_dependence(measured, DependenceSettings(), Seeds(1)).table
    for name, rows in table.query("fraction == 0.012").groupby("statistic"):
        np.testing.assert_allclose(rows["measured"], tabled[name])
    assert table["sd"].isna().all() == (years < 3) == bool(warnings)
    known = table.dropna(subset="sd")
    assert known["measured"].between(known["lower"], known["upper"]).all()
