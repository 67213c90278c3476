"""The shape prior, the extremal index by level, and the counts of storms. Simulated, unless named real."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from boiwind.errors import FitError
from boiwind.methods.left_out import in_halves, left_out_counts, observed_years, pooled_scores
from boiwind.methods.storm_counts import passing
from boiwind.methods.tr406.clustering import Clustering, station_points
from boiwind.series.peaks import peak_rows
from boiwind.stats.extremal_index import fit_index_line, index_factor
from boiwind.stats.resampling.seeds import Seeds
from tests import toy
from tests.support import read_results, stage, write_config
from validation import fitting, left_out, real_records
from validation.gw_climates import gw_climate


def climate(quantity="wind", shape=0.8, years=30, seed=1):
    return gw_climate(quantity, shape, years, np.random.default_rng(seed))


def omni(fit):
    return {each.name: each.value for each in fit.parameters if each.column.sector == "omni"}


def values(fit, periods=(1, 10, 10_000)):
    return fit.curves[0].return_values(periods)[0][0]


@pytest.mark.parametrize(("quantity", "years", "resolution"), [("wind", 200, 1), ("wl", 1000, 0.01)])
def test_the_truth_of_the_test_climate_is_a_count_of_storms(quantity, years, resolution):
    record, truth = climate(quantity, years=years)
    counted = passing(record.value[peak_rows(record, 96)], np.array([truth(1), truth(10)]), resolution).sum(axis=0)
    expected = years / np.array([1, 10])
    assert (np.abs(counted - expected) < 3 * np.sqrt(expected)).all()


def test_the_correction_has_the_values_computed_from_its_description():
    frequencies = np.array([1000, 10, 1, 0.01, 1e-4, 1e-7])
    factors = index_factor(np.log(8766 / frequencies), -3.57, 0.354)
    assert factors == pytest.approx([0.06001, 0.22829, 0.36334, 0.64155, 0.83113, 0.95320], abs=6e-6)
    clusters, rarity = Clustering(8766, (-3.57, 0.354)), np.array([1.0, 8, 20])
    assert clusters.rarity(clusters.frequency(rarity)) == pytest.approx(rarity, abs=1e-4)


def test_the_default_line_is_that_of_the_coastal_stations(shared_data):
    records = (real_records.read("measured_wind", f"knmi/hourly/uurgeg_{n}_*") for n in (225, 229, 242, 285, 308))
    intercept, slope = fit_index_line(station_points(record, Seeds(1)) for record in records)
    assert (intercept, slope) == (pytest.approx(-3.566, abs=0.015), pytest.approx(0.354, abs=0.006))


def test_the_stated_scatter_of_the_shape_is_the_real_one():
    fits = pd.DataFrame(omni(fitting.fit(climate(years=8, seed=seed)[0])) for seed in range(60))
    assert fits["record_shape"].std() == pytest.approx(fits["record_shape_sd"].mean(), rel=0.25)
    weight = 0.13**2 / (0.13**2 + fits["record_shape_sd"] ** 2)
    assert fits["shape"].to_numpy() == pytest.approx(weight * fits["record_shape"] + (1 - weight) * 0.8)


def test_the_estimate_ignores_the_replicates_and_the_interval_holds_the_prior():
    record, _ = climate("wl")
    sure, usual = (fitting.fit(record, replicates=60, **keys) for keys in ({"shape_prior": {"sd": 0.001}}, {}))
    assert (values(usual) == values(fitting.fit(record))).all()
    assert values(sure) == pytest.approx(values(fitting.fit(record, shape=0.82)), abs=1e-4)
    sds = [fit.curves[0].return_values((1e7,))[1].sd[0, 0] for fit in (sure, usual)]
    assert sds[1] > 1.5 * sds[0]


def test_a_long_record_overrules_the_prior_and_says_so():
    record, _ = climate("wl", shape=0.2, years=2000)
    fit = fitting.fit(record)
    assert omni(fit)["shape"] == pytest.approx(0.25, abs=0.1)
    assert "contradicts shape_prior (0.82" in str(fit.warnings)
    assert "contradicts" not in str(fitting.fit(climate("wl", years=2000)[0]).warnings)


def test_a_record_without_a_root_gets_a_result():
    record, _ = climate("wl", years=12)
    top = np.quantile(record.value, 0.994)
    capped = replace(record, value=np.where(record.value > top, top + (record.value - top) / 50, record.value))
    with pytest.raises(FitError, match="no GW shape"):
        fitting.fit(capped, shape_prior=None, resolution=0)
    assert np.isfinite(values(fitting.fit(capped, resolution=0, replicates=20))).all()


@pytest.mark.parametrize("clusters", ["by_level", "estimate"])
def test_short_return_periods_are_those_of_counted_storms(clusters):
    """A constant index fails one of the two: 0.5 an hour at 1 year, and the 0.14 of the threshold at 10."""
    record, _ = climate(years=200)
    one, ten = fitting.fit(record, clusters_per_hour=clusters).evidence()["storm_counts"]["counted"]
    assert one == pytest.approx(200, rel=0.25) and ten == pytest.approx(20, rel=0.5)


def test_an_estimated_index_of_high_waters_rises_with_the_level():
    record, truth = climate("wl", years=400)
    assert values(fitting.fit(record, extremal_index="estimate"))[:2] == pytest.approx([truth(1), truth(10)], abs=0.05)


def test_storms_are_counted_and_a_gap_beyond_chance_is_warned_of():
    record, _ = climate(years=40)
    sound, low = fitting.fit(record), fitting.fit(record, clusters_per_hour=0.05)
    peaks = record.value[peak_rows(record, 96)]
    for row in sound.evidence()["storm_counts"].itertuples():
        assert (peaks > row.level + 0.5).sum() <= row.counted <= (peaks > row.level - 0.5).sum()
        assert row.expected == pytest.approx(40 / row.return_period, rel=0.001)
    assert "storms in the record" not in str(sound.warnings)
    assert "pass its 1-year value, where 40.0 are expected: that value reads low" in str(low.warnings)


def test_the_true_values_score_one_and_the_years_fitted_are_not_counted():
    record, truth = climate("wl", years=400)
    seen = []

    def perfect(part):
        seen.append(set(part.years()))
        return np.array([truth(period) for period in (1, 10, 100, 10_000)])

    counts = left_out_counts(record, {"truth": perfect}, in_halves(observed_years(record)))
    for fitted, (_, rows) in zip(seen, counts.groupby(["split", "part"]), strict=True):
        assert len(fitted) == 200 and not fitted & set(rows["year"])
    scores = pooled_scores(counts.assign(station="a"), Seeds(1))
    assert ((scores["lower"] < 1) & (scores["upper"] > 1)).all() and (scores["scatter"] == 0).all()
    assert scores["expected"].tolist() == pytest.approx([800, 80, 8], rel=0.002)


def test_a_record_on_which_every_fit_fails_has_no_score():
    def failing(part):
        raise FitError("too alike for a tail")

    record = climate("wl", years=12)[0]
    counts = left_out_counts(record, {"failing": failing}, in_halves(observed_years(record)))
    scores = pooled_scores(counts.assign(station="a"), Seeds(1))
    assert scores[["fits", "failed", "expected"]].to_numpy().tolist() == [[4, 4, 0]] * 3
    assert scores[["ratio", "lower", "upper", "scatter"]].isna().all(axis=None)


def test_the_default_holds_on_real_wind_that_it_has_not_seen(shared_data):
    counts = left_out.wind_counts({"default": {}})
    one, ten, hundred = pooled_scores(counts, Seeds(1))["ratio"]
    assert 0.85 < one < 1.2 and 0.7 < ten < 1.6 and hundred < 2.5
    assert pooled_scores(counts.query("split == 'halves'"), Seeds(1))["scatter"][0] < 1.5
    assert left_out.twelve_hour_ratios().between(0.75, 1.25).all()


def test_the_default_is_steady_between_stretches_of_real_gauges(shared_data):
    assert pooled_scores(left_out.level_counts({"default": {}}), Seeds(1))["scatter"][0] < 0.3


def test_a_run_shows_the_counts_and_diagnose_pools_the_left_out_years(tmp_path):
    records = {"a": climate("wl", years=24)[0], "b": climate("wl", years=20, seed=2)[0], "short": toy.tides(1, years=6)}
    stations = {
        name: {
            "sources": {"measured_level": toy.write_table(replace(record, direction=None), tmp_path / name)},
            "level": {},
        }
        for name, record in records.items()
    }
    quick = {"diagnose": {"replicates": 0, "fractions": 0.012}, "bootstrap": {"replicates": 0}}
    config, work = write_config(tmp_path, quick | {"stations": stations}), tmp_path / "work"
    stage("run", config, "--station", "a")
    assert read_results(work, "storm_counts")["expected"].tolist() == pytest.approx([24, 2.4], rel=0.01)
    assert "Storms counted" in (work / "report/station-a.html").read_text(encoding="utf-8")
    stage("diagnose", config)
    scores = read_results(work, "left_out_years").query("return_period == 1").set_index("method")
    assert len(scores) == 7 and (scores["stations"] == 2).all()
    assert scores.loc["gw", "expected"] == pytest.approx(2 * 44, rel=0.01)
    assert "it takes 10 years, and there are 6" in (work / "report/left-out-years.html").read_text(encoding="utf-8")
    assert "left-out-years.html" in (work / "report/index.html").read_text(encoding="utf-8")
