from dataclasses import replace

import numpy as np
import pytest

from boiwind.config.analysis import LevelSettings, WindSettings
from boiwind.config.diagnose import DiagnoseSettings
from boiwind.methods.diagnosis.analyse import diagnose
from boiwind.methods.diagnosis.subsamples import deal_blocks
from boiwind.series.model import Series
from boiwind.stats.resampling.seeds import Seeds
from tests import toy

QUICK = DiagnoseSettings(fractions=0.012, replicates=0)


def tables(series, settings=QUICK, **analysis):
    section = LevelSettings(**analysis) if series.quantity == "wl" else WindSettings(**analysis)
    return diagnose(series, section, settings, Seeds(1), selection=section)[0]


def ensemble(members):
    """Runs of 6-hourly Rayleigh wind from 15 degrees that last 182.5 days and start in every month of two years."""
    starts = np.repeat(np.arange("2000-01", "2002-01", dtype="datetime64[M]"), members).astype("datetime64[s]")
    time = (starts[:, None] + np.arange(730) * np.timedelta64(6, "h")).ravel()
    rng = np.random.default_rng(1)
    run = np.repeat(np.arange(len(starts)), 730)
    return Series(time, 9 * rng.weibull(2, len(time)), "wind", np.full(len(time), 15.0), run)


@pytest.fixture(scope="module")
def archive():
    settings = DiagnoseSettings(fractions=0.012, replicates=0, subsample_years=12, return_periods=1e7)
    found = tables(ensemble(50), settings)  # 600 years
    return {
        name: table.set_index(["tail", "thresholds"]) if "tail" in table else table for name, table in found.items()
    }


def test_subsamples_show_which_tail_is_biased_and_by_how_much(archive):
    table, truth = archive["subsamples"], 9 * np.log(4383e7) ** 0.5
    assert set(table["subsamples"] + table["failed"]) == {50}
    for right in (("weibull", "equal"), ("gw", "separate")):
        assert table.loc[right, "mean"] == pytest.approx(truth, abs=3 * table.loc[right, "sd"] / 50**0.5)
    heavy = table.loc["exponential", "equal"]
    assert heavy["mean_difference"] > 5
    assert 1 < heavy["subsample_bias"] / (heavy["mean"] - truth) < 2
    assert 1 < heavy["reference_bias"] / (heavy["reference"] - truth) < 2
    assert table.loc[("gp", "separate"), "mean"] < truth - 5
    variance = table["sd"] ** 2 * (1 - 1 / table["subsamples"])
    assert list(table["rms_difference"] ** 2) == pytest.approx(list(table["mean_difference"] ** 2 + variance))


def test_transformed_maxima_are_gumbel_under_the_right_tail_only(archive):
    table = archive["subsample_maxima"].sort_index()
    inside = table["transformed"].between(table["lower"], table["upper"])
    assert inside.loc["weibull", "equal"].mean() > 0.9
    assert inside.loc["exponential", "equal"].mean() < 0.4


def test_gw_keeps_wind_and_surge_together_and_the_exponential_does_not(archive):
    table = archive["surge"]
    assert abs(table.loc[("gw", "separate"), "difference"]) < 0.1
    assert table.loc[("exponential", "equal"), "difference"] < -1
    # The onshore component of this wind is half of it, and its surge exponential.
    assert table.loc[("gw", "separate"), "from_wind"] == pytest.approx(
        0.06 * 4.5**2 * np.log(4383e7) / 9.81 + 1.1, rel=0.05
    )


def test_overlapping_runs_have_no_trend_tests(archive):
    assert archive["trends"].empty
    assert "overlap" in archive["left_out"].set_index("check").loc["trend tests", "reason"]


def test_every_subsample_gets_every_season():
    series = ensemble(5)
    months = series.months()[::730]
    assert (np.bincount(deal_blocks(series, 10) * 12 + months - 1) == 1).all()


def test_one_long_run_is_cut_into_years_and_tested_for_trends():
    series = replace(toy.wind(1, years=30), direction=None)
    settings = DiagnoseSettings(fractions=0.012, replicates=5, subsample_years=3)
    found = tables(replace(series, run=np.zeros(len(series), dtype=int)), settings)
    assert found["tails"]["sd"].notna().all()
    assert set(found["subsamples"]["subsamples"] + found["subsamples"]["failed"]) == {10}
    assert len(found["annual"]) == 30
    assert found["left_out"].set_index("check").loc["wind-surge check", "reason"] == "the series has no directions"


def test_a_falling_wind_is_found_by_every_trend_test():
    series = replace(toy.wind(2, years=39), direction=None)
    falling = replace(series, value=(series.value + np.linspace(6, 0, len(series))).round())
    trends = tables(falling)["trends"].query("term in ('slope', 'location_1')")
    assert len(trends) == 5
    assert trends["rejected"].all()
    assert list(trends["estimate"]) == pytest.approx([-6 / 39] * 5, abs=0.04)


def test_gaps_are_no_trend():
    series = replace(toy.wind(3, years=39), direction=None)
    seen = (series.years() > 2015) | (series.months() >= 10)
    found = tables(series.take(seen), DiagnoseSettings(fractions=0.012, replicates=0, peaks_per_year=8))
    assert found["annual"]["year"].min() == 2016
    assert found["trends"].set_index(["sample", "term"]).loc[("highest_peaks", "location_1"), "p_value"] > 0.05


def test_rounded_wind_is_tested_at_class_edges_for_three_powers():
    series = toy.wind(4)
    table = tables(replace(series, value=series.value.round()), method="pot", threshold=17)["type_one"]
    assert set(table["sectors"]) == {1, 12}
    assert sorted(set(table["power"])) == pytest.approx([1, 2, 2], abs=0.06)
    assert set(table["threshold"].dropna() % 1) == {0.5}
    assert set(table.query("sector == 'omni' and sample == 'pot_peaks'")["threshold"]) == {17.5}


def test_a_season_counts_for_its_share_of_the_year():
    """Half of a climate without seasons takes twice as long to reach a level."""
    series = replace(toy.tides(5), direction=None)
    season = {"method": "pot", "months": [1, 2, 3, 4, 5, 6]}
    half = tables(series, DiagnoseSettings(fractions=0.05, replicates=0, return_periods=200), **season)
    whole = tables(series, DiagnoseSettings(fractions=0.05, replicates=0, return_periods=100))
    values = [
        each["tails"].query("tail == 'exponential' and fraction == 0.05")["value"].item() for each in (half, whole)
    ]
    assert values[0] == pytest.approx(values[1], abs=0.04)


@pytest.mark.parametrize("rows", [2, 300, 3000])
@pytest.mark.parametrize("values", [lambda x: x, np.ones_like, lambda x: (x > 15) * 1.0, np.zeros_like])
def test_hopeless_records_give_reasons(rows, values):
    series = toy.wind(6).take(slice(rows))
    found = tables(replace(series, value=values(series.value)), DiagnoseSettings(replicates=3))
    assert {"Anderson-Darling test", "Mann-Kendall test"} <= set(found["left_out"]["check"])
    assert found["trends"].empty


def test_levels_below_the_datum_leave_out_only_the_logarithmic_tails():
    found = tables(replace(toy.tides(7, years=12, location=-5), direction=None), shape=0.9)
    assert set(found["tails"]["tail"]) == {"gw", "exponential", "gp", "gw_imposed"}
    assert found["left_out"]["reason"].str.contains("logarithms").sum() == 3


def test_a_period_outside_the_record_is_the_reason_for_everything():
    (reason,) = tables(toy.wind(8), method="pot", period=(1950, 1960))["left_out"]["reason"]
    assert "outside the record" in reason


@pytest.mark.parametrize("year_coverage", [0.5, 1])
def test_a_list_with_years_without_a_peak_has_no_annual_maxima_to_test(year_coverage):
    years = np.array([year for year in range(1980, 2020) if year % 5])
    time = np.array([f"{year}-01-15" for year in years], dtype="datetime64[s]")
    observed = (tuple(np.array(["1980", "2020"], dtype="datetime64[s]").view(np.int64).tolist()),)
    series = Series(time, np.random.default_rng(1).gumbel(22, 2, len(years)), "wind", rows="peaks", observed=observed)
    found = tables(series, year_coverage=year_coverage)
    assert "annual_maxima" not in {*found["type_one"]["sample"], *found["trends"]["sample"]}
    assert "the list lacks the maxima of the years without a peak" in set(found["left_out"]["reason"])
