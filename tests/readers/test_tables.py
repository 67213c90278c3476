"""Plain tables as people save them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from boiwind.readers.text.cells import Column
from boiwind.readers.text.times import read_times
from boiwind.series.model import Series
from boiwind.series.store import write_series
from tests.readers.made_up import DIRECTION, LEVEL, PEAKS, SAMPLES, TIME, WIND, ingest, refusal, save, table

FRAME = pd.DataFrame({"time": TIME, "value": WIND, "direction": DIRECTION})
CLEAN = FRAME.to_csv(index=False, lineterminator="\n")


def assert_is_mast(path, **settings):
    result = ingest("measured_wind", path, **{"unit": "m/s"} | settings)
    assert_array_equal(result.series.time, TIME)
    assert_array_equal([result.series.value, result.series.direction], [WIND, DIRECTION])
    assert [warning for warning in result.warnings if "UTC is assumed" not in warning] == []


TEXTS = {
    "sample": (SAMPLES / "mast.csv").read_text(),
    "semicolons": FRAME.to_csv(index=False, sep=";", decimal=","),
    "quoted decimal commas": FRAME.to_csv(index=False, decimal=","),
    "tabs and an index": FRAME.to_csv(sep="\t"),
    "spaces": FRAME.to_csv(index=False, sep=" ", date_format="%Y-%m-%dT%H:%M").replace(" ", "   "),
    "separator hint": "sep=;\n" + FRAME.to_csv(index=False, sep=";"),
    "headers": CLEAN.replace("time,value,direction", " Time , VALUE [m/s],Direction (deg) "),
    "titles": 'Mast 3\n"time, value and direction",,\ntime,value\nare the columns\n,,\n' + CLEAN,
    "row of units": CLEAN.replace("direction\n", "direction\nUTC,m/s,deg\n# comment, in words\n"),
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "unsorted": FRAME.sample(frac=1, random_state=1).to_csv(index=False),
    "joined files": FRAME[:200].to_csv(index=False) + FRAME[190:].to_csv(index=False),
    "no last line end": CLEAN.rstrip(),
    "offsets": FRAME.assign(time=TIME.tz_localize("UTC").tz_convert("Europe/Amsterdam")).to_csv(index=False),
    "zone in the header": FRAME.assign(time=TIME + pd.Timedelta(hours=1)).to_csv().replace("time", "time (UTC+1)"),
}


@pytest.mark.parametrize("name", TEXTS)
def test_saved_forms_equal_the_clean_file(tmp_path, name):
    assert_is_mast(save(tmp_path / "mast", TEXTS[name]))


SPELLINGS = [
    "%Y-%m-%dT%H:%M:%SZ", "%Y/%m/%d %H:%M", "%d-%m-%Y %H:%M", "%m/%d/%Y %I:%M:%S %p", "%d.%m.%Y %H.%M", "%Y%m%d%H",
    "%Y%m%d%H%M", "%Y%m%dT%H%M%S", "%Y-%m-%d-%H", "%d %b %Y %H:%M", "%A, %B %d, %Y %H:%M", "%Y-%m-%d %H:%M:%S.%f",
]  # fmt: skip


@given(st.sampled_from(SPELLINGS), st.lists(st.integers(-700_000, 700_000), max_size=20))
def test_date_spellings(spelling, hours):
    time = pd.to_datetime([12 * 24, *hours], unit="h")  # the first is a 13th
    assert_array_equal(read_times([Column.of("time", list(time.strftime(spelling)))], "UTC"), time)


@pytest.mark.parametrize(
    ("columns", "date_format"),
    [
        ({"date": TIME.strftime("%d-%m-%Y"), "hour": TIME.hour}, None),
        ({"date": TIME.strftime("%Y%m%d"), "clock": TIME.hour * 100}, None),
        ({"date": TIME.strftime("%d/%m/%y"), "clock": TIME.strftime("%H:%M")}, "%d/%m/%y"),
        ({"year": TIME.year, "month": TIME.month, "day": TIME.day, "hour": TIME.hour}, None),
        ({"t": TIME.strftime("%Hh %d.%m.%y")}, "%Hh %d.%m.%y"),
        ({"t": (TIME - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)}, "excel"),
        ({"t": TIME.asi8}, "unix"),
    ],
)
@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_time_in_other_columns(tmp_path, columns, date_format, suffix):
    frame = pd.DataFrame(columns | {"speed": WIND, "dir": DIRECTION})
    getattr(frame, f"to_{suffix}")(path := tmp_path / "mast")
    names = {"time": list(columns), "value": "speed", "direction": "dir"}
    assert_is_mast(path, columns=names, date_format=date_format)


def test_day_or_month_first_is_decided_by_the_whole_column_or_asked(tmp_path):
    path = table(tmp_path / "a.csv", ["01/02/2020 00:00", "02/02/2020 00:00"], [5, 6])
    assert "line 2: '01/02/2020 00:00'" in (message := refusal("measured_wind", path)) and "date_format" in message
    assert ingest("measured_wind", path, date_format="%m/%d/%Y %H:%M").quality["start"] == "2020-01-02 00:00"
    table(path, ["01/02/2020 00:00", "13/02/2020 00:00"], [5, 6])
    assert ingest("measured_wind", path).quality["start"] == "2020-02-01 00:00"
    table(path, ["01/13/2020 00:00", "13/02/2020 00:00"], [5, 6])
    assert "has its month first, but '13/02/2020' its day" in refusal("measured_wind", path)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2019-11-01 00:00,7,5,200", "line 386 has 4 fields"),
        ('2019-11-01 00:00,"1,234",200', "mix points and commas"),
        ("2019-11-01 00:00,storm,200", "line 386: 'storm' in column 'value' is not a number"),
        ("2019-02-30 00:00,7,200", "not a date in the calendar"),
        ("2019-11-01 25:00,7,200", "no readable time of day"),
        ("01-11-19 00:00,7,200", "year of four digits"),
        ("43770.5,7,200", "date_format: excel"),
        (",7,200", "is not a date"),
        ("########,7,200", "is not a date"),
        ("2019-11-01 00:00+01:00,7,200", "has no offset from UTC"),
    ],
)
def test_a_row_that_is_not_clear_stops_the_file(tmp_path, row, cause):
    assert cause in refusal("measured_wind", save(tmp_path / "a.csv", f"{CLEAN}{row}\n"))


def test_millimetres_with_a_thousands_separator_are_not_read_as_decimals(tmp_path):
    path = save(tmp_path / "a.csv", "time;value\n2020-01-01 00:00;950\n2020-01-01 01:00;1.234\n")
    assert "thousands separator" in refusal("measured_level", path, unit="mm")


def test_columns_must_be_there_and_be_one(tmp_path):
    assert "no column 'dir'" in refusal("measured_wind", SAMPLES / "mast.csv", columns={"direction": "dir"})
    assert "only time, value, direction" in refusal("measured_wind", SAMPLES / "mast.csv", columns={"value": "u"})
    assert "2 columns" in refusal("measured_wind", save(tmp_path / "a", CLEAN.replace("direction", "value")))


def test_units_come_from_the_header_or_the_config_and_are_never_assumed_silently(tmp_path):
    path = table(tmp_path / "a.csv", TIME, WIND * 3600 / 1852)
    assert_allclose(ingest("measured_wind", path, unit="kn").series.value, WIND)
    assert "m/s is assumed" in ingest("measured_wind", path, timezone="UTC").warnings[0]
    save(path, path.read_text().replace("value", "value (knots)"))
    assert_allclose(ingest("measured_wind", path).series.value, WIND)
    assert "says that it is in knots" in refusal("measured_wind", path, unit="m/s")
    logger = save(tmp_path / "b.csv", path.read_text().replace(" (knots)", "\n,[kt]"))
    assert_allclose(ingest("measured_wind", logger).series.value, WIND)
    assert "needs wl in m" in refusal("measured_level", path)


def test_workbook_sheets(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "a.xlsx") as book:
        pd.DataFrame({"About": ["a mast"]}).to_excel(book, sheet_name="notes", index=False)
        FRAME.to_excel(book, sheet_name="data", startrow=3, startcol=1, index=False)
    assert_is_mast(path)
    with pd.ExcelWriter(path, mode="a") as book:
        FRAME[:9].to_excel(book, sheet_name="old")
    assert "notes, data, old. Pick one with sheet:" in refusal("measured_wind", path)
    assert_is_mast(path, sheet="Data")


def test_parquet_times_with_a_zone_ignore_that_of_the_config(tmp_path):
    FRAME.assign(time=TIME.tz_localize("UTC").tz_convert("Asia/Tokyo")).to_parquet(path := tmp_path / "a")
    assert_is_mast(path, timezone="UTC+1")


def test_runs_may_repeat_times_and_come_in_any_order(tmp_path):
    time = np.datetime64("7001-01-01", "s") + np.arange(50) * np.timedelta64(6, "h")
    frame = pd.DataFrame({"time": np.tile(time, 3), "run": np.repeat([2, 9, 10], 50), "value": np.arange(150) / 100})
    frame.sample(frac=1, random_state=1).to_parquet(path := tmp_path / "a")
    series = ingest("model_stress", path, unit="Pa").series
    assert series.run_names == ("2", "9", "10")
    assert_array_equal(series.time, frame["time"])
    assert_array_equal(series.value, frame["value"])


def test_our_own_parquet_needs_no_config(tmp_path):
    run = np.repeat(np.int32([0, 1]), 192)
    series = Series(
        TIME.to_numpy(), LEVEL, "wl", DIRECTION, run, WIND / 10, run_names=("b", "a"), datum="NAP", simulated=True
    )
    write_series(series, path := tmp_path / "a")
    np.testing.assert_equal(vars(ingest("model_level", path).series), vars(series))
    write_series(replace(series, quantity="hm0"), path)
    assert "holds hm0, but this source needs wl" in refusal("model_level", path)


def test_a_table_of_high_waters_is_known_by_its_step(tmp_path):
    def is_tidal(rows, **settings):
        return ingest("measured_level", table(tmp_path / "a", TIME[rows], LEVEL[rows]), **settings).series.high_waters

    assert is_tidal(PEAKS) and is_tidal(PEAKS, high_waters=True) and not is_tidal(PEAKS[::3], high_waters=True)
    assert not is_tidal(slice(None)) and not is_tidal(slice(None, None, 12))
