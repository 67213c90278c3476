"""The settings by which the revision differs for water levels."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import rdata

from boiwind.config.record import GaugePreparation, TidePreparation
from boiwind.config.source import Source
from boiwind.config.tr406 import GwLevelSettings
from boiwind.curves.model import SECTOR_COLUMNS, Curves
from boiwind.errors import DataError
from boiwind.methods.preparation import prepare_measured_level, prepare_model_level
from boiwind.methods.tr406.record import Record
from boiwind.methods.tr406.references import with_mapped_replicates
from boiwind.readers.sources import Request, read_sources
from boiwind.series.model import Series
from boiwind.series.observed import Observed
from boiwind.stats.numerics.loess import loess
from boiwind.stats.resampling.seeds import Seeds
from tests import toy
from validation import fitting, real_records


def tides(first, end, level):
    time = np.arange(np.datetime64(first, "s"), np.datetime64(end, "s"), np.timedelta64(44712, "s"))
    return Series(time, level(time.astype("datetime64[Y]").astype(int) + 1970.0), "wl", rows="high_waters")


def prepared(series, **keys):
    return prepare_measured_level(series, None, GaugePreparation(**keys), Seeds(1))


def omni(fit):
    return {p.name: p.value for p in fit.parameters if p.column.sector == "omni"}


def read(path, name="model_level"):
    return next(read_sources([Request(name, Source(files="*"), (path,))]))[1]


def test_levels_go_to_the_maximum_of_the_trend_and_a_distant_one_is_told():
    falling = prepared(
        tides("1980", "2020", lambda year: 1 - 0.002 * (year - 1980)), trend_to="maximum", base_year=2019
    )
    assert falling.series.value == pytest.approx(1) and falling.base_year == 2019
    assert "maximum, in 1980" in falling.warnings[0] and "is left out" in falling.warnings[0]
    rising = prepared(tides("1980", "2019", lambda year: 1 + 0.002 * (year - 2018)), trend_to="maximum", base_year=2019)
    assert rising.series.value == pytest.approx(1) and rising.warnings == []


@pytest.mark.parametrize(
    ("first", "end", "complete"), [("1980-01-03", "2020-01-01", [False, True]), ("1980", "2019-12-30", [True, False])]
)
def test_end_years_need_their_first_and_last_day(first, end, complete):
    series = tides(first, end, np.ones_like)
    assert prepared(series).annual["complete"].all()
    assert prepared(series, trend_whole_ends=True).annual["complete"].iloc[[0, -1]].tolist() == complete


def test_the_last_half_year_counts_in_the_trend_and_is_then_cut():
    result = prepared(tides("1980", "2020", np.ones_like), cut_at_july=True)
    assert (str(result.series.time[-1])[:10], result.base_year) == ("2019-06-30", 2019)
    assert "355 high waters" in result.notes[0]
    with pytest.raises(DataError, match="leaves no high water"):
        prepared(tides("2019-08", "2020", np.ones_like), cut_at_july=True)


def test_the_peak_rule_finds_the_high_waters_of_a_real_record(shared_data):
    levels = real_records.read("measured_level", "rws/dia/HOEKVHLD_obs19*")
    levels = levels.take(levels.years() < levels.years()[0] + 5)
    by_tide, by_rule = (prepared(levels, trend=False, **keys) for keys in ({}, {"peak_rule": {}}))
    assert len(by_rule.series) == pytest.approx(len(by_tide.series), rel=0.02) and by_rule.warnings == []
    assert np.sort(by_rule.series.value)[-40:] == pytest.approx(np.sort(by_tide.series.value)[-40:], abs=0.02)


def test_the_peak_rule_drops_low_and_close_peaks_and_says_if_tides_are_lost():
    hours = np.arange(0, 12.42 * 100, 1 / 6)
    phase = 2 * np.pi * (hours / 12.42 + 0.5)
    value = np.cos(phase) + 0.4 * np.cos(3 * phase) - 2 * (hours > 12.42 * 50)  # three peaks a tide
    series = Series(np.datetime64("2000-01-01") + np.round(3600 * hours).astype("timedelta64[s]"), value, "wl")
    result = prepared(series, trend=False, peak_rule={"above": -0.3})
    assert result.series.value == pytest.approx(np.full(50, 1.4), abs=0.01)
    assert "0.50 peaks a tide" in result.warnings[0]


def test_dwind_sorts_the_sectors_while_the_series_keeps_dstress_for_dependence(tmp_path):
    model = toy.tides(1, years=20)
    columns = {"dt": model.time.astype("int64").astype(float), "wl": model.value, "mstress": model.stress}
    rdata.write_rda(tmp_path / "a.RData", columns | {"dstress": model.direction, "dwind": model.direction + 90})
    series = prepare_model_level(read(tmp_path / "a.RData").series, None, TidePreparation(), Seeds(1)).series
    assert series.direction == pytest.approx(model.direction)
    by_stress, by_wind = (
        fitting.fit(None, model=series, sector_direction=name).curves[0].return_values()[0][SECTOR_COLUMNS[16]]
        for name in ("stress", "wind")
    )
    assert by_wind == pytest.approx(np.roll(by_stress, 4, axis=0), nan_ok=True)
    assert "no dwind" in fitting.fit(None, model=model, sector_direction="wind").notes[-1]


@pytest.mark.parametrize("others", [{}, {"note": np.ones(1)}])
def test_high_waters_without_times_count_a_tide_each(tmp_path, others):
    values = toy.tides(1, years=10).value
    rdata.write_rda(tmp_path / "a.RData", {"hw": pd.DataFrame({"hw": values, "surge": values - 1})} | others)
    result = read(tmp_path / "a.RData")
    assert result.series.value == pytest.approx(values) and "no times" in result.warnings[0]
    assert Observed(result.series).years() == pytest.approx(10, abs=0.02)
    assert "model_level only" in str(read(tmp_path / "a.RData", "measured_level"))


def test_the_scale_is_a_multiple_of_the_models_and_the_location_is_measured():
    model, measured = (
        replace(each, direction=None) for each in (toy.tides(1, years=60), toy.tides(2, location=2, scale=0.6))
    )
    alone, usual = omni(fitting.fit(None, model=model)), fitting.fit(measured, model=model, replicates=30, shape_sd=0)
    keys = {"model": model, "model_scale_factor": 1.15, "replicates": 30, "shape_sd": 0}
    tied = fitting.fit(measured, **keys)
    assert (omni(tied)["shape"], omni(tied)["scale"]) == pytest.approx((alone["shape"], 1.15 * alone["scale"]))
    assert omni(tied)["location"] == omni(usual)["location"]

    def rise(fit):
        return np.diff(fit.curves[0].levels_at(np.array([1, 1e-4]))[:, 0])

    assert rise(tied) == pytest.approx(omni(tied)["scale_ratio"] * rise(usual))

    def bend(fit):
        """The SD of what depends on the shape alone."""
        low, middle, high = fit.curves[0].levels_at(np.array([1, 1e-3, 1e-7]))[1:, 0].T
        return np.std(np.log((high - middle) / (middle - low)))

    assert bend(fitting.fit(measured, shape_sampling_sd=0, **keys)) < 1e-9
    both = fitting.fit(measured, shape_sampling_sd=0.3, **keys | {"shape_sd": 0.4, "replicates": 200})
    one = fitting.fit(measured, shape_sampling_sd=0, **keys | {"shape_sd": 0.5, "replicates": 200})
    assert bend(both) == pytest.approx(bend(one), rel=0.12)


def test_sector_replicates_can_follow_the_measurements_without_smoothing():
    """The smoothing cannot follow a single sector that is measured 0.3 m higher than the model has it."""
    model, measured = toy.tides(1, years=100), toy.tides(2, years=60)
    measured = replace(measured, value=measured.value + 0.3 * (np.abs(measured.direction - 270) < 11.25))
    observed = np.sort(measured.value[np.abs(measured.direction - 270) < 11.25])[-60]
    smoothed, own = (
        fitting.fit(measured, model=model, replicates=8, sector_replicates=name).curves[0].levels_at(np.ones(1))
        for name in ("corrected", "measured")
    )
    assert (own[0] == smoothed[0]).all() and (own[:, 0] == smoothed[:, 0]).all()
    assert own[1:, 24].mean() == pytest.approx(observed, abs=0.05)
    assert smoothed[1:, 24].mean() < observed - 0.1


def test_years_with_and_without_wind_keep_their_numbers():
    series = toy.tides(1, years=30)
    series = replace(series, direction=np.where(series.years() >= 2010, series.direction, np.nan))
    record = Record("measured", series, GwLevelSettings(), Seeds(1))

    def years_with_wind(**keys):
        return {round(draw.directed.size / 706) for draw in record.draws(20, **keys)}

    assert years_with_wind(split_by_wind=True) == {10} and len(years_with_wind()) > 3


def test_loess_against_weighted_least_squares():
    x, y = np.arange(9.0) ** 1.2, np.random.default_rng(1).normal(size=9)
    near = np.argsort(np.abs(x - 5))[:6]
    weights = np.diag((1 - (np.abs(x[near] - 5) / np.abs(x[near] - 5).max()) ** 3) ** 3)
    design = np.vander(x[near], 3)
    expected = np.polyval(np.linalg.solve(design.T @ weights @ design, design.T @ weights @ y[near]), 5)
    assert loess(x, y, np.array([5.0]), span=0.75, degree=2) == pytest.approx([expected])


def test_the_smoothed_map_keeps_a_parabola_and_irons_out_a_ripple():
    def curves(levels_of, points, scales=(1,)):
        rarity = np.linspace(0, 26, points)
        frequency = np.tile(700 * np.exp(-rarity), (len(scales), 1, 1))
        return Curves("a", "wl", "gw", np.outer(scales, levels_of(1 + 0.2 * rarity)), frequency)

    def parabola(level):
        return level + 0.05 * level**2

    reference, frequencies = curves(lambda level: level, 400, (1, 0.95, 1.05)), np.logspace(-1, -5, 9)
    expected = parabola(reference.levels_at(frequencies)[1:])
    mapped = with_mapped_replicates(curves(parabola, 450), reference, smooth=True)
    assert mapped.levels_at(frequencies)[1:] == pytest.approx(expected, abs=1e-3)
    rippled = curves(lambda level: parabola(level) + 0.05 * np.sin(7 * level), 450)
    linear, smooth = (
        np.abs(with_mapped_replicates(rippled, reference, smooth=yes).levels_at(frequencies)[1:] - expected).max()
        for yes in (False, True)
    )
    assert smooth < 0.6 * linear
