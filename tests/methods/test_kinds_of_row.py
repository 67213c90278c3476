"""One simulated record, saved in each kind of row, from its file to its return values."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boiwind.config.analysis import LevelSettings, WindSettings
from boiwind.errors import BoiwindError
from boiwind.methods.preparation import prepare_measured_level, prepare_wind
from boiwind.series.peaks import peak_rows
from boiwind.stats.resampling.seeds import Seeds
from tests import toy
from tests.readers.made_up import ingest
from tests.support import boiwind, read_results, stage, write_config
from validation import fitting
from validation.gw_climates import gw_climate

YEARS = [1980, 2019]
WINTER = [10, 11, 12, 1, 2, 3]
TAKES = {
    "gw": {"regular", "high_waters", "daily_maxima"},
    "pot": {"regular", "high_waters", "daily_maxima", "peaks"},
    "annual_maxima": {"regular", "high_waters", "daily_maxima", "peaks", "monthly_maxima", "annual_maxima"},
}


@cache
def record(quantity):
    """Its storms fall in winter."""
    series, _ = gw_climate(quantity, 0.8, 40, np.random.default_rng(1))
    value = series.value + np.random.default_rng(2).uniform(-0.5, 0.5, len(series)) * (quantity == "wind")
    value = np.abs(value) * np.where(np.isin(series.months(), WINTER), 1, 0.6)
    return pd.Series(value.round(2) if quantity == "wl" else value, pd.DatetimeIndex(series.time))


def as_kind(values, kind):
    if kind == "peaks":
        near = values.rolling("192h", center=True).max()
        return values[(values == near) & (values > values.quantile(0.9))]
    if kind.endswith("maxima"):
        return values.loc[values.groupby(values.index.to_period({"d": "D", "m": "M", "a": "Y"}[kind[0]])).idxmax()]
    return values


def read(folder, values, quantity, **source):
    path = folder / "record.parquet"
    values.rename_axis("time").rename("value").reset_index().to_parquet(path)
    name, unit = ("measured_level", "m") if quantity == "wl" else ("measured_wind", "m/s")
    return ingest(name, path, unit=unit, timezone="UTC", **source)


def analyse(series, **keys):
    if series.quantity == "wl":
        series = prepare_measured_level(series, None, LevelSettings(trend=False, **keys), Seeds(1)).series
    else:
        series = prepare_wind(series, WindSettings(**keys), Seeds(1)).series
    return fitting.fit(series, **keys)


def ten_years(fit):
    return fit.curves[0].return_values((10,))[0][0, 0]


@settings(max_examples=50)
@given(
    quantity=st.sampled_from(["wind", "wl"]),
    kind=st.sampled_from(["whole", "daily_maxima", "monthly_maxima", "annual_maxima", "peaks"]),
    method=st.sampled_from(list(TAKES)),
    gaps=st.sets(st.integers(1981, 2018), max_size=8),
    stated=st.booleans(),
)
def test_every_kind_of_row_gives_the_same_value_or_a_refusal(tmp_path_factory, quantity, kind, method, gaps, stated):
    """Within 0.3% for the methods that count storms. For gw, whose tail then holds other values, within 3%."""
    folder, whole = tmp_path_factory.mktemp("kinds"), record(quantity)[~record(quantity).index.year.isin(gaps)]
    kind = {"wind": "regular", "wl": "high_waters"}[quantity] if kind == "whole" else kind
    keys = {"method": method} | ({"threshold": float(whole.quantile(0.997))} if method == "pot" else {})
    source = {"rows": kind} if stated else {}
    if stated and kind == "peaks":
        source |= {"observed": YEARS, "exclude": [[year, year] for year in gaps]}
    series = read(folder, as_kind(whole, kind), quantity, **source).series
    if kind == "peaks" and not stated:
        with pytest.raises(BoiwindError, match="rows: peaks and observed:"):
            analyse(series, **keys)
    elif kind not in TAKES[method]:
        with pytest.raises(BoiwindError, match=r"Use method: (pot|annual_maxima)"):
            analyse(series, **keys)
    else:
        fit, expected = analyse(series, **keys), analyse(read(folder, whole, quantity).series, **keys)
        assert series.rows == kind
        assert fit.years == pytest.approx(40 - len(gaps), abs=0.02)
        assert ten_years(fit) == pytest.approx(ten_years(expected), rel=0.03 if method == "gw" else 0.003)


@pytest.mark.parametrize("method", TAKES)
def test_winters_alone_are_as_many_years(tmp_path, method):
    values = record("wind")
    whole, winters = (read(tmp_path, each, "wind").series for each in (values, values[values.index.month.isin(WINTER)]))
    keys = {"method": method} | ({"threshold": 19} if method == "pot" else {})
    found, selected = analyse(winters, **keys), analyse(whole, months=WINTER, **keys)
    assert found.years == pytest.approx(40, abs=0.01)
    assert ten_years(found) == pytest.approx(ten_years(selected), abs=1e-6)
    assert ten_years(found) == pytest.approx(ten_years(analyse(whole, **keys)), rel=0.01)
    assert "little or nothing of April" in str(found.warnings) and "April" not in str(selected.warnings)


@pytest.mark.parametrize("method", TAKES)
def test_a_coarse_part_outside_the_period_changes_nothing(tmp_path, method):
    values = record("wind")
    mixed = values[(values.index.year >= 1985) | (values.index.hour % 6 == 0)]
    fits = [
        analyse(read(tmp_path, each, "wind").series, method=method, period=[1985, 2019]) for each in (values, mixed)
    ]
    assert ten_years(fits[0]) == ten_years(fits[1])


def test_a_change_of_step_costs_no_peak_and_no_year(tmp_path):
    values = record("wind")
    mixed = values[(values.index.year >= 1985) | (values.index.hour % 6 == 0)]
    fit = analyse(read(tmp_path, mixed, "wind").series, method="pot", threshold=20)
    assert set(fit.evidence()["peaks"]["value"]) == {peak for peak in as_kind(mixed, "peaks") if peak > 20}
    assert fit.years == pytest.approx(40, abs=0.01)
    assert "values 6 hours apart (13% of the time) miss the peaks" in str(fit.warnings)


def test_daily_rows_at_one_time_of_day_leave_doubt_where_it_matters(tmp_path):
    daily = record("wind").resample("D").max()
    series = read(tmp_path, daily, "wind").series
    with pytest.raises(BoiwindError, match=r"24 hours apart.*rows: daily_maxima.*rows: regular"):
        analyse(series)
    assert "are taken as daily maxima" in analyse(series, method="pot").warnings[0]
    with pytest.raises(BoiwindError, match=r"so they are not annual maxima.*rows: daily_maxima"):
        read(tmp_path, daily, "wind", rows="annual_maxima")


@pytest.mark.parametrize("share", [0.2, 0.66, 0.97])
def test_high_waters_above_a_threshold_are_never_one_row_a_tide(tmp_path, share):
    values = record("wl")
    high = values[values > values.quantile(share)]
    with pytest.raises(BoiwindError, match="rows: peaks and observed:"):
        analyse(read(tmp_path, high, "wl", high_waters=True).series, method="pot")
    listed = read(tmp_path, high, "wl", high_waters=True, rows="peaks", observed=YEARS).series
    whole = read(tmp_path, values, "wl").series
    assert ten_years(analyse(listed, method="pot")) == pytest.approx(ten_years(analyse(whole, method="pot")), abs=0.002)


def test_low_waters_are_no_tides(tmp_path):
    highs = record("wl")[:2000] + 1
    lows = pd.Series(highs.to_numpy() - 3, highs.index + pd.Timedelta(minutes=373))
    found = read(tmp_path, pd.concat([highs, lows]).sort_index(), "wl", high_waters=True)
    assert found.series.value.tolist() == highs.tolist()
    assert "holds low waters too" in str(found.warnings)


def test_three_hourly_levels_give_every_tide_with_a_warning(tmp_path):
    time = pd.date_range("2001", "2003", freq="3h")
    levels = pd.Series(np.cos(2 * np.pi * np.arange(len(time)) * 3 / 12.42), time)
    series = read(tmp_path, levels, "wl", high_waters=True).series
    prepared = prepare_measured_level(series, None, LevelSettings(trend=False), Seeds(1))
    assert len(prepared.series) == pytest.approx(2 * 365 * 24 / 12.42, abs=2)
    assert prepared.series.value.mean() == pytest.approx(0.91, abs=0.005)
    assert "about 9% of the tide's amplitude" in prepared.warnings[0]


def test_the_peaks_of_brest_with_their_gaps(shared_data):
    gaps = pd.read_csv(shared_data / "peaks/Brest_missing.csv.gz", sep=";")
    # Its gaps end at the start of their last day.
    exclude = [[first, f"{last} 00:00"] for first, last in gaps[["start", "end"]].to_numpy()]
    source = {"unit": "cm", "timezone": "UTC", "columns": {"time": "date", "value": "surge"}, "rows": "peaks"}
    found = ingest(
        "measured_level", shared_data / "peaks/Brest_surge_POT.csv.gz", observed=[1846, 2008], exclude=exclude, **source
    )
    lost = (pd.to_datetime(gaps["end"]) - pd.to_datetime(gaps["start"])).dt.days.sum() / 365.25
    assert found.quality["years_observed"] == pytest.approx(163 - lost, abs=0.01)
    fit = analyse(found.series, method="pot")
    counted = (found.series.value[peak_rows(found.series, 96)] > ten_years(fit)).sum()
    assert counted == pytest.approx(fit.years / 10, abs=8)  # two SDs


def test_knmi_daily_maxima_are_those_of_its_hourly_files(shared_data):
    daily = ingest("measured_wind", shared_data / "knmi/daily/etmgeg_344.zip")
    hourly = ingest("measured_wind", shared_data / "knmi/hourly/uurgeg_344_2011-2020.zip").series
    days = pd.Series(daily.series.value, pd.DatetimeIndex(daily.series.time))["2011":"2020"]
    hours = pd.Series(hourly.value, pd.DatetimeIndex(hourly.time) - pd.Timedelta(minutes=30))
    assert days.to_numpy() == pytest.approx(hours.resample("D").max().to_numpy())
    assert (hours[days.index] == days).mean() > 0.99
    assert daily.series.rows == "daily_maxima" and "coarse" in str(daily.warnings)
    both = [ten_years(analyse(each, period=[2011, 2020])) for each in (daily.series, hourly)]
    assert both[0] == pytest.approx(both[1], rel=0.05)


def test_a_run_states_rows_and_years_and_what_has_no_effect(tmp_path):
    maxima = record("wl").groupby(record("wl").index.year).max()
    maxima.rename_axis("year").rename("value").to_csv(tmp_path / "maxima.csv")
    listed = {"files": "maxima.csv", "unit": "m", "timezone": "UTC+1", "columns": {"time": "year"}}
    tides = toy.write_table(replace(toy.tides(1, years=15), direction=None, stress=None), tmp_path / "tides.parquet")
    stations = {
        "list": {"sources": {"measured_level": listed}, "level": {"method": "annual_maxima", "fraction": 0.05}},
        "model": {"sources": {"model_level": tides}, "level": {}},
        "short": {"sources": {"measured_level": tides}, "level": {"period": [2008, 2019]}},
    }
    shared = {"bootstrap": {"replicates": 0}, "defaults": {"level": {"decluster_hours": 48}}}
    config, work = write_config(tmp_path, shared | {"stations": stations}), tmp_path / "work"
    assert boiwind("check", config).count("no effect") == 1
    output = "".join(
        stage(name, config) for name in ("ingest", "prepare", "fit", "bootstrap", "dependence", "tables", "export")
    )
    output += stage("report", config, "--station", "list")
    for text in (
        "list.level: 40 annual maxima (rows: annual_maxima), counted as 40.0 years",
        "fraction has no effect on the results of method annual_maxima",
        "list.measured_level: no trend correction: annual maxima have no annual mean",
        "model.level: no sea level rise is added",
        "short.measured_level: the trend rests on only 12 complete years",
    ):
        assert text in output
    assert "decluster_hours" not in output
    assert len([line for line in output.splitlines() if line.startswith("warning") and "direction" in line]) == 3
    own = read_results(work, "parameters").query("station == 'list'").set_index("parameter")["value"]
    assert (own["rows_annual_maxima"], own["years"], own["base_year"]) == (40, 40, 2019)
    page = (work / "report/station-list.html").read_text(encoding="utf-8")
    assert "40 annual maxima, counted as 40.0 years" in page and "fraction has no effect" in page
    table = pd.read_csv(work / "tables/list_2035_wl_condprob_12hour_30deg.csv").set_index("high-tide water level [m]")
    assert np.isnan(table.loc[1.0, "omni"]) and 0 < table.loc[3.0, "omni"] < 1 / 365
