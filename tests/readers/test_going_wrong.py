"""The ways in which real files go wrong."""

import gzip
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pydantic import ValidationError

from boiwind.config.source import Source
from boiwind.readers import unpack
from boiwind.readers.text import decoding as text
from tests.readers import made_up
from tests.readers.made_up import LEVEL, SAMPLES, TIME, WIND, dia, dropped, ingest, refusal, save, table


def changed(values, changes):
    values = values.copy()
    values[list(changes)] = list(changes.values())
    return values


def years_of_wind(first, last, freq="h"):
    time = pd.date_range(str(first), str(last + 1), freq=freq, inclusive="left", unit="s")
    hours = np.arange(len(time))
    noise = np.random.default_rng(first).uniform(0, 2, len(time))
    return time, 13 * np.sin(hours / 31) ** 2 * (0.8 + 0.5 * np.sin(hours / 203) ** 2) + noise


def parquet(path, time, value):
    pd.DataFrame({"time": time, "value": value}).to_parquet(path)
    return path


@pytest.mark.parametrize(
    ("name", "unit", "values", "bad"),
    [
        ("measured_wind", "m/s", WIND, [999, -999, 999999999, 99.9, -3, 250]),
        ("measured_wind", "knots", WIND, [99, 99.9, 999, -9999, -3, 400]),
        ("measured_level", "cm", 100 * LEVEL, [999, -999, 999999999, 9999, 2500, -3000]),
        ("measured_level", "m", LEVEL, [9.99, -9.99, -999, 1e20, 25, np.inf]),
    ],
)
def test_sentinels_and_impossible_values_go_and_are_listed(tmp_path, name, unit, values, bad):
    result = ingest(name, table(tmp_path / "a.csv", TIME, changed(values, dict(enumerate(bad)))), unit=unit)
    assert_array_equal(result.series.time, TIME[6:])
    assert sum(dropped(result).values()) == 6 and dropped(result)["sentinel"] >= 4
    assert f"{bad[0]:g} at 2019-10-14 01:00 in a.csv" in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("name", "unit", "values"),
    [
        ("measured_wind", "km/h", changed(3.6 * WIND, {190: 99})),
        ("measured_wind", "m/s", WIND + 40 * (WIND > 15)),
        ("measured_level", "mm", changed(1000 * LEVEL, {3: 999, 9: -999})),
        ("measured_level", "cm", changed(100 * LEVEL, {3: 99, 9: -99, 201: 720})),
        ("hm0", "cm", changed(35 * WIND, {200: 999})),
    ],
)
def test_storms_and_nines_that_can_be_real_stay(tmp_path, name, unit, values):
    assert dropped(ingest(name, table(tmp_path / "a.csv", TIME, values), unit=unit)) == {}


def test_a_sentinel_of_ones_own_and_one_among_directions(tmp_path):
    path = table(tmp_path / "a", TIME[:4], [5, 88.8, 6, 7], direction=[360, 10, -999, 990])
    series = ingest("measured_wind", path, missing=88.8).series
    assert_array_equal([series.value, series.direction], [[5, 6, 7], [0, np.nan, np.nan]])


def test_flags_apply_before_duplicates(tmp_path):
    path = save(tmp_path / "a.dia", dia(level=LEVEL + 1, quality=99) + dia())
    assert_array_equal(ingest("measured_level", path).series.value, LEVEL)
    bad = made_up.waterinfo_full().replace("Normale waarde", "Hiaat waarde").split("\r", 1)[1]
    path = save(tmp_path / "a.csv", made_up.waterinfo_full() + bad.replace(";Hiaat", "1;Hiaat"))
    assert_array_equal(ingest("measured_level", path).series.value, LEVEL)


def test_overlapping_files_merge_or_conflict(tmp_path):
    early = save(tmp_path / "early.dia", dia(rows=slice(0, 250)))
    late = save(tmp_path / "late.dia", dia(rows=slice(200, None)))
    result = ingest("measured_level", late, early)
    assert_array_equal(result.series.value, LEVEL)
    assert dropped(result) == {"equal duplicate": 50} and not result.warnings

    other = changed(LEVEL, {210: 3.0, 211: -1.0})
    save(late, dia(rows=slice(200, None), level=other))
    message = refusal("measured_level", early, late)
    assert all(part in message for part in ("2 times", "early.dia, late.dia", "2019-10-22 19:00", "duplicates:"))
    for rule, expected in (("first", LEVEL), ("last", other), ("highest", np.maximum(LEVEL, other))):
        result = ingest("measured_level", early, late, duplicates=rule)
        assert_array_equal(result.series.value, expected)
        assert "2 times have conflicting values" in result.warnings[0]


def test_a_copy_without_directions_does_not_hide_them(tmp_path):
    series = ingest("measured_wind", table(tmp_path / "a", TIME, WIND), SAMPLES / "mast.csv").series
    assert_array_equal(series.direction, made_up.DIRECTION)


def test_two_datums_are_refused_until_converted(tmp_path):
    nap = save(tmp_path / "1.dia", dia(rows=slice(0, 200)))
    msl = save(tmp_path / "2.dia", dia(datum="MSL", rows=slice(200, None), level=LEVEL - 0.07))
    for settings in ({}, {"offset": 0.07}):
        assert "2.dia is relative to MSL, 1.dia to NAP" in refusal("measured_level", nap, msl, **settings)
    series = ingest("measured_level", nap, msl, offset={"MSL": 0.07}).series
    assert_array_equal(series.value, LEVEL)
    assert series.datum == "NAP"
    assert "the config says NAP" in refusal("measured_level", msl, datum="NAP")
    assert ingest("measured_level", msl, datum="NAP", offset=0.07).series.datum == "NAP"


def test_two_stations_are_refused_until_one_is_picked(tmp_path):
    both = save(tmp_path / "a.dia", dia("HAVEN") + dia("BANK", level=LEVEL + 1))
    assert "HAVEN (Made-up Haven) in a.dia, BANK (Made-up Bank)" in refusal("measured_level", both)
    assert "no location 'pier'" in refusal("measured_level", both, location="pier")
    assert_allclose(ingest("measured_level", both, location="made-up bank").series.value, LEVEL + 1)
    files = [save(tmp_path / f"{number}.txt", made_up.knmi_hourly(number)) for number in (901, 902)]
    assert "901 in 901.txt, 902 in 902.txt" in refusal("measured_wind", *files)
    assert ingest("measured_wind", *files, location=902).quality["location"] == "902"
    mixed = table(tmp_path / "a.csv", TIME, WIND, station=["north", "south"] * 192)
    assert "more than one station" in refusal("measured_wind", mixed)
    assert_array_equal(ingest("measured_wind", mixed, location="South").series.value, WIND[1::2])
    merged_cells = table(tmp_path / "a.csv", TIME[:4], WIND[:4], location=["north", "", "south", ""])
    assert "names no station" in refusal("measured_wind", merged_cells, location="north")


def test_one_station_in_three_formats_is_one_series():
    files = [SAMPLES / name for name in ("levels.dia", "waterinfo_chart.csv", "levels.noos")]
    assert_array_equal(ingest("measured_level", *files).series.value, LEVEL)
    listed = ingest("measured_level", SAMPLES / "extremes.dia").series
    assert_array_equal(ingest("measured_level", files[0], SAMPLES / "extremes.dia").series.value, listed.value)


def test_a_constant_spell_and_a_spike_are_flagged_and_kept_until_excluded(tmp_path):
    path = table(tmp_path / "a", TIME, changed(WIND, dict.fromkeys(range(23, 95), 18.0) | {300: 36.0}))
    result = ingest("measured_wind", path, unit="m/s", timezone="UTC")
    assert len(result.series) == 384 and len(result.warnings) == 2
    assert result.quality["flagged"] == [
        {"flag": "spike", "start": "2019-10-26 13:00", "end": "2019-10-26 13:00", "rows": 1, "value": 36},
        {"flag": "constant", "start": "2019-10-15 00:00", "end": "2019-10-17 23:00", "rows": 72, "value": 18},
    ]
    periods = [["2019-10-15", "2019-10-17"], ["2019-10-26 13:00", "2019-10-26 13:00"]]
    result = ingest("measured_wind", path, unit="m/s", timezone="UTC", exclude=periods)
    assert dropped(result) == {"excluded by the config": 73} and not result.warnings


def test_coverage_counts_time_observed_whatever_the_step(tmp_path):
    parts = [years_of_wind(2001, 2002), years_of_wind(2004, 2004, "10min"), years_of_wind(2005, 2005)]
    time, value = (np.concatenate(columns)[: -8760 + 9] for columns in zip(*parts, strict=True))
    result = ingest("measured_wind", parquet(tmp_path / "a", time, value), unit="m/s", timezone="UTC")
    assert result.quality["coverage_by_year"] == {"2001": 1, "2002": 1, "2003": 0, "2004": 1, "2005": 0}
    assert result.quality["years_observed"] == pytest.approx(3, abs=0.005)
    assert not result.warnings


def test_a_change_of_resolution_is_warned_of(tmp_path):
    time, value = years_of_wind(2001, 2004)
    rounded = np.where(time.year < 2003, value.round(), value.round(1))
    [warning] = ingest("measured_wind", parquet(tmp_path / "a", time, rounded), unit="m/s", timezone="UTC").warnings
    assert "steps of 1 m/s in 2001, 2002, finer in 2003, 2004" in warning


@pytest.mark.parametrize("order", [1, -1])
def test_clock_time_with_its_doubled_and_missing_hour(tmp_path, order):
    time, value = years_of_wind(2019, 2019)
    clock = time.tz_localize("UTC").tz_convert("Europe/Amsterdam").tz_localize(None)
    path = parquet(tmp_path / "a", clock[::order], value[::order])
    series = ingest("measured_wind", path, timezone="Europe/Amsterdam").series
    assert_array_equal(series.time, time)
    assert_array_equal(series.value, value)
    assert "2019-10-27 01:00" in refusal("measured_wind", path, timezone="UTC+1")
    fixed = parquet(tmp_path / "a", time + pd.Timedelta(hours=1), value)
    assert_array_equal(ingest("measured_wind", fixed, timezone="UTC+1").series.time, time)
    assert "skips when summer time starts" in refusal("measured_wind", fixed, timezone="Europe/Amsterdam")


def test_wrong_units_are_stopped_and_right_ones_agree(tmp_path):
    centimetres = table(tmp_path / "cm.csv", TIME, np.round(100 * LEVEL))
    assert_array_equal(ingest("measured_level", centimetres, unit="cm").series.value, LEVEL)
    assert "cm.csv: read as m" in refusal("measured_level", centimetres, unit="m")
    metres = table(tmp_path / "m.csv", TIME + pd.Timedelta(days=30), LEVEL)
    assert "m.csv: read as cm, no value exceeds" in refusal("measured_level", centimetres, metres, unit="cm")
    time, value = years_of_wind(2001, 2001)
    assert "may be knots" in refusal("measured_wind", parquet(tmp_path / "a", time, value * 1.944), unit="m/s")
    months = [parquet(tmp_path / f"{n}", time[time.month == n], 1.944 * value[time.month == n]) for n in range(1, 13)]
    assert "may be knots" in refusal("measured_wind", *months, unit="m/s")
    assert (
        "may be knots"
        in ingest("measured_wind", parquet(tmp_path / "a", time, value * 1.6), unit="m/s", timezone="UTC").warnings[0]
    )
    assert "This may be wind" in refusal("model_stress", parquet(tmp_path / "a", time, value), unit="Pa")
    assert "read as 0.1 m/s" in refusal("measured_wind", parquet(tmp_path / "a", time, value), unit="0.1 m/s")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\n<html><body>Bad gateway</body></html>", "a web page"),
        (b'{"error": "quota"}', "JSON"),
        (b"Service unavailable\n", "no known format"),
        (b"GRIB\0\0\0", "GRIB"),
        (b"\x89PNG\0\0\0\1\2", "neither text nor"),
        (b"time,value\n", "a header but no rows"),
        (b"time,value\n2020-01-01,NaN\n", "no usable row"),
        (made_up.noos().partition("2019")[0], "a header but no rows"),
        (made_up.noos()[:-5], "truncated"),
        (dia()[:-3], "truncated"),
        (dia().rsplit("\n", 2)[0], "promises 384 values, but it has 368"),
        (made_up.dia_extremes()[:900].rpartition(":")[0] + ":", "truncated"),
        (made_up.waterinfo_full()[:-21], "truncated"),
        (gzip.compress(dia().encode())[:-30], "truncated"),
        (b"PK\x03\x04" + bytes(40), "truncated"),
        (b"PAR1" + bytes(40), "truncated"),
        (b"RDX3\nX\n", "RData"),
        ((SAMPLES / "dcsm.19810101.00_his.nc").read_bytes()[:-8], "truncated"),
    ],
    ids=range(19),
)
def test_what_is_not_a_whole_data_file_is_named(tmp_path, content, cause):
    message = refusal("measured_level", save(tmp_path / "download", content))
    assert "download" in message.split(":")[0] and cause in message


def test_limits(tmp_path, monkeypatch):
    assert "line 2 is longer than the limit" in refusal("hm0", save(tmp_path / "a", "time,value\n" + "1," * 50_001))
    nested = dia().encode()
    for _ in range(4):
        nested = gzip.compress(nested)
    assert "packed more than 3 times" in refusal("hm0", save(tmp_path / "a", nested))
    monkeypatch.setattr(unpack, "RATIO_FROM_BYTES", 2**20)
    assert "unpacks to more than" in refusal("hm0", save(tmp_path / "a", gzip.compress(bytes(2**22))))
    with zipfile.ZipFile(tmp_path / "a", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("zeros", bytes(2**22))
    assert "unpacks to more than" in refusal("hm0", tmp_path / "a")
    book = openpyxl.Workbook()
    book.active["XFD1"] = book.active["A1000000"] = 1
    book.save(tmp_path / "a.xlsx")
    assert "50,000,000 cells" in refusal("hm0", tmp_path / "a.xlsx")
    monkeypatch.setattr(text, "MOST_TEXT_BYTES", 1000)
    assert "the limit for text" in refusal("measured_level", SAMPLES / "levels.dia")


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"timezone": "CET"}, "two things"),
        ({"timezone": "../Holland"}, "unknown time zone"),
        ({"unit": "beaufort"}, "unknown unit"),
        ({"exclude": ["2020-01-01", "2020-01-02"]}, "a period is"),
        ({"exclude": [["2020-01-02", "2020-01-01"]]}, "ends before"),
        ({"forecast_months": [7, 2]}, "first, last"),
    ],
)
def test_unclear_settings(settings, cause):
    with pytest.raises(ValidationError, match=cause):
        Source(files="a", **settings)
