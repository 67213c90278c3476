"""A unit, zone, flag or component that a file or the config states is applied, or stops the run with its name."""

import io
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from boiwind.readers.text.cells import Column
from tests.readers import made_up
from tests.readers.made_up import DIRECTION, LEVEL, SAMPLES, TIME, WIND, dropped, ingest, refusal, save

CLOCK = TIME.tz_localize("UTC").tz_convert("Europe/Amsterdam")
DUTCH, WINTER = CLOCK.tz_localize(None), TIME + pd.Timedelta(hours=1)
SI = {"unit": "m/s", "timezone": "UTC"}


@pytest.fixture
def csv(tmp_path):
    def write(columns, above="", below="", **options):
        text = pd.DataFrame(columns).to_csv(index=False, lineterminator="\n", **options)
        return save(tmp_path / "a.csv", above + text + below)

    return write


def assert_is_wind(result, warnings=0):
    assert_array_equal(result.series.time, TIME)
    assert_allclose(result.series.value, WIND)
    assert len(result.warnings) == warnings, result.warnings


@pytest.mark.parametrize(
    ("above", "name", "time"),
    [
        ("", "time (Europe/Amsterdam)", DUTCH),
        ("", "Tijd (NL tijd)", DUTCH),
        ("", "time [CET/CEST]", DUTCH),
        ("", "time (+01:00)", WINTER),
        ("", "time (yyyy-mm-dd hh:mm, GMT+1)", WINTER),
        ("", "tijd (wintertijd)", WINTER),
        ("", "time_utc", TIME),
        ("", "time UTC+1", WINTER),
        ("# Timezone: Europe/Amsterdam\n", "time", DUTCH),
        ("# TIME ZONE HOURS 1\n", "time", WINTER),
        ("# UTC offset: +1\n", "time", WINTER),
        ("# utc_offset_seconds = 3600\n", "time", WINTER),
        ("Tijdzone;UTC+01:00\n", "time", WINTER),
        ("Alle tijden in MET (wintertijd)\n", "time", WINTER),
        ("Made on 2024-01-12 10:00 CET by MET Norway\nAll times are UTC.\n", "time", TIME),
        ("", "time", CLOCK.strftime("%Y-%m-%d %H:%M:%S %Z")),
        ("", "time", CLOCK.strftime("%d-%m-%Y %H:%M Europe/Amsterdam")),
        ("", "time", CLOCK.strftime("%Y-%m-%dT%H:%M:%S%z[Europe/Amsterdam]")),
    ],
)
def test_a_stated_zone_is_applied(csv, above, name, time):
    path = csv({name: time, "value": WIND}, above, sep=";")
    assert_is_wind(ingest("measured_wind", path, unit="m/s", columns={"time": name}))


@pytest.mark.parametrize(
    "name", ["time (MET)", "time (local)", "time_cet", "time (EST)", "time (MT)", "time (UTC+1.5)", "time (zonnetijd)"]
)
def test_a_zone_that_is_not_clear_is_asked_for(csv, name):
    path, settings = csv({name: WINTER, "value": WIND}), {"unit": "m/s", "columns": {"time": name}}
    assert name in refusal("measured_wind", path, **settings)
    assert_is_wind(ingest("measured_wind", path, timezone="UTC+1", **settings))


def test_zones_of_file_and_config_must_agree(csv):
    for name in ("time (UTC+1)", "time (CET)"):
        assert f"{name!r}, the config says UTC" in refusal("measured_wind", csv({name: WINTER, "value": WIND}), **SI)
    assert "GMT" in refusal("measured_wind", SAMPLES / "knmi_potential.txt", timezone="UTC+1")


def test_zone_on_the_date_or_in_a_column_of_its_own(csv):
    path = csv({"date (UTC+1)": WINTER.date, "hour": WINTER.hour, "value": WIND})
    assert_is_wind(ingest("measured_wind", path, unit="m/s", columns={"time": ["date", "hour"]}))
    path = csv({"time": DUTCH, "tz": CLOCK.strftime("%Z"), "value": WIND})
    assert_is_wind(ingest("measured_wind", path, unit="m/s"))


def test_cet_after_every_time_is_clear_in_winter_only(csv):
    assert "CET" in refusal("measured_wind", csv({"time": DUTCH.strftime("%F %R CET"), "value": WIND}))
    path = csv({"time": ["2020-01-01 12:00 CET"], "value": [5]})
    assert ingest("measured_wind", path).quality["start"] == "2020-01-01 11:00"


def test_no_zone_is_warned_of_where_there_are_hours(csv):
    [warning] = ingest("measured_wind", SAMPLES / "mast.csv", unit="m/s").warnings
    assert "UTC is assumed" in warning
    assert not ingest("measured_level", csv({"time": range(1950, 1990), "value (m)": LEVEL[:40] + 3})).warnings


def test_rdata_and_lists_of_high_waters_follow_their_zone(tmp_path):
    plain, shifted = (ingest("model_stress", SAMPLES / "haven_wind.RData", timezone=z) for z in (None, "UTC+1"))
    assert_array_equal(plain.series.time - shifted.series.time, np.timedelta64(1, "h"))
    usual = ingest("measured_level", SAMPLES / "knmi_high_waters.txt").series
    text = "Tijd in GMT\n" + made_up.high_waters().replace("in cm", "in mm")
    other = ingest("measured_level", save(tmp_path / "a", text)).series
    assert_array_equal(other.time - usual.time, np.timedelta64(1, "h"))
    assert_allclose(other.value, usual.value / 10)


@pytest.mark.parametrize(
    ("above", "name", "per_si"),
    [
        ("", "value (km/h) (10 m)", 3.6),
        ("", "value (in knots)", 3600 / 1852),
        ("", "value [meters/second]", 1),
        ("", "value (km.h-1)", 3.6),
        ("", "value (0,1 m/s)", 10),
        ("", "wind_kmh", 3.6),
        ("", "wind_kmh_avg", 3.6),
        ("", "value (km/h at 10 m)", 3.6),
        ("# wind speed unit: km/h\n# Units: metric\n", "value", 3.6),
        ("", "Windsnelheid in km/u", 3.6),
        ("# Unit: knots\n", "value", 3600 / 1852),
        ("Windsnelheid in km/h; hoogte in m\n", "value", 3.6),
    ],
)
def test_a_stated_unit_is_applied(csv, above, name, per_si):
    path = csv({"time": TIME, name: WIND * per_si}, above)
    assert_is_wind(ingest("measured_wind", path, timezone="UTC", columns={"value": name}))


@pytest.mark.parametrize(
    ("above", "name", "units"),
    [
        ("", "value (cm) (NAP)", ""),
        ("", "value [cm+NAP]", ""),
        ("", "value", ",cm t.o.v. N.A.P.\n"),
        ("", "value", "-,cmNAP\n,Avg\n"),
        ("Waterstanden in cm t.o.v. NAP\nHoogte van het station in m boven MSL\n", "value", ""),
    ],
)
def test_unit_and_datum_wherever_they_stand(tmp_path, above, name, units):
    rows = "".join(f"{time},{100 * level:.0f}\n" for time, level in zip(TIME, LEVEL, strict=True))
    result = ingest("measured_level", save(tmp_path / "a", f"{above}time,{name}\n{units}{rows}"), timezone="UTC")
    assert_array_equal(result.series.value, LEVEL)
    assert (result.series.datum, result.warnings) == ("NAP", [])


@pytest.mark.parametrize(
    ("name", "named"),
    [
        ("value (Bft)", "Bft"),
        ("value (ft/s)", "ft/s"),
        ("value (K)", "'K'"),
        ("value (m/s x10)", "x10"),
        ("value (km/h gust)", "km/h"),
    ],
)
def test_a_unit_that_cannot_be_used_stops_whatever_the_config_says(csv, name, named):
    assert named in refusal("measured_wind", csv({"time": TIME, name: WIND}), **SI)


def test_other_text_in_brackets_is_never_dropped(csv):
    path = csv({"time": TIME, "value (sensor B)": WIND})
    assert "'sensor B'" in refusal("measured_wind", path)
    assert "'sensor B'" in ingest("measured_wind", path, **SI).warnings[0]
    assert_is_wind(ingest("measured_wind", path, columns={"value": "value (sensor B)"}, **SI))
    assert "gon" in refusal("measured_wind", csv({"time": TIME, "value": WIND, "direction (gon)": DIRECTION}))


@pytest.mark.parametrize(("old", "new"), [("   FH,", "FH (km/h),"), ("#\n", "# FH = Wind (in km/h)\n")])
def test_unit_in_a_knmi_header(tmp_path, old, new):
    path = save(tmp_path / "a", made_up.knmi_hourly().replace(old, new).replace("# FH =", "# FX = in knots\n# FH ="))
    stated = ingest("measured_wind", path).series.value
    path.write_text(path.read_text().replace("km/h", "0.1 m/s"))
    assert_allclose(stated * 3.6, 10 * ingest("measured_wind", path).series.value)


@pytest.mark.parametrize(("roughness", "factor"), [("0.03", 1), ("0.002", 18.50 / 20)])
def test_potential_wind_is_that_over_open_land(tmp_path, roughness, factor):
    text = made_up.knmi_potential().replace("MADE-UP", f"WITH ROUGHNESS LENGTH {roughness} METER\n")
    result = ingest("measured_wind", save(tmp_path / "a", text))
    assert_allclose(result.series.value, WIND * factor, rtol=3e-4)
    assert ["0.002 m" in warning for warning in result.warnings] == [True] * (factor != 1)


@pytest.mark.parametrize(
    ("name", "cells", "degrees"),
    [
        ("direction (rad)", [np.pi, -np.pi / 2, 999], [180, 270, np.nan]),
        ("direction (deg, going to)", [0, 270, 999], [180, 90, np.nan]),
        ("direction (deg, going to)", [0, 270, -99], [180, 90, np.nan]),
        ("direction (deg, going to)", [-90, 170, -99], [90, 350, 81]),
        ("direction", ["ZZW", "O", "VRB"], [202.5, 90, np.nan]),
        ("direction", ["n", "ESE", "250°"], [0, 112.5, 250]),
        ("direction", ["Zuid-West", "north northeast", "windstil"], [225, 22.5, np.nan]),
    ],
)
def test_directions(csv, name, cells, degrees):
    path = csv({"time": TIME[:3], "value": WIND[:3], name: cells})
    assert_allclose(ingest("measured_wind", path).series.direction, degrees)


def test_radians_and_beaufort_above_the_header(csv):
    columns = {"time": TIME, "value": WIND, "direction": np.radians(DIRECTION)}
    assert_allclose(ingest("measured_wind", csv(columns, "# direction in radians\n")).series.direction, DIRECTION)
    assert "radians" in refusal("measured_wind", csv({"time": TIME, "value": WIND, "direction (rad)": 200}))
    assert "Bft" in refusal("measured_wind", csv(columns, "# Wind speed (Bft)\n"), **SI)


def test_no_wind_from_zero_is_calm(csv):
    path = csv({"time": TIME[:4], "value": [0, 3, 0, 4], "direction": [0, 0, 90, 360]})
    assert_array_equal(ingest("measured_wind", path).series.direction, [np.nan, 0, 90, 0])


def test_components(csv):
    east, north = made_up.components(WIND, DIRECTION + 5)
    path = csv({"valid_time": TIME, "u10": east, "v10": north, "w": WIND, "dir": DIRECTION + 5})
    settings = SI | {"columns": {"time": "valid_time"}}
    for variables in (["u10", "v10"], ["v10", "u10"], [2, 3], ["w", "dir"]):
        assert_is_wind(result := ingest("measured_wind", path, variables=variables, **settings))
        assert_allclose(result.series.direction, DIRECTION + 5)
    assert "variables: [u10, v10]" in refusal("measured_wind", path, **settings)
    assert "one component" in refusal("measured_wind", path, variables="u10", **settings)
    assert "do not show" in refusal("measured_wind", path, variables=["u10", "w"], **settings)
    for sample in ("mast.csv", "knmi_hourly.txt"):
        assert "variables: cannot be applied" in refusal("measured_wind", SAMPLES / sample, variables=["u10", "v10"])


def test_flag_columns(csv):
    path = csv({"time": TIME, "value": WIND, "qc_flag": np.where(WIND > 20, 4.0, 1.0)})
    assert "qc_flag" in ingest("measured_wind", path, **SI).warnings[0]
    assert_is_wind(ingest("measured_wind", path, good_flags="all", **SI))
    result = ingest("measured_wind", path, columns={"flag": "qc_flag"}, good_flags=[0, 1], **SI)
    assert_array_equal(result.series.value, WIND[WIND <= 20])
    assert dropped(result) == {"rejected by its quality code": (WIND > 20).sum()} and not result.warnings
    assert "flag: NAME" in refusal("measured_wind", path, good_flags=[1])
    with pytest.raises(ValueError, match="good_flags"):
        ingest("measured_wind", path, columns={"flag": "qc_flag"})


@given(st.lists(st.integers(-99_999, 99_999), max_size=8), st.sampled_from([".,", ",.", " ,", "'."]))
def test_thousands_where_the_notation_shows_them(tenths, marks):
    numbers = [1100.5, *(number / 10 for number in tenths)]
    texts = [f"{number:,.1f}".translate(str.maketrans(",.", marks)) for number in numbers]
    assert_array_equal(Column.of("value", texts).numbers(may_be_thousands=True), numbers)


@pytest.mark.parametrize("cell", ["1.100.123", "1100123", "1100", "1-okt"])
def test_a_number_mangled_by_a_spreadsheet_is_no_sentinel(csv, cell):
    message = refusal("measured_level", csv({"time": TIME[:3], "value (m)": ["0.060123", cell, "0.960123"]}))
    assert cell in message and "line 3" in message and "spreadsheet" in message


def test_a_row_dated_centuries_from_the_rest_is_named(csv):
    result = ingest("measured_wind", csv({"time": TIME, "value": WIND}, below="2999-01-01 00:00,5\n"), **SI)
    assert_is_wind(result, warnings=1)
    assert "2999-01-01 00:00 on line 386" in result.warnings[0]
    floods = ingest("measured_level", csv({"time": [1570, *range(1950, 1990)], "value (m)": LEVEL[:41] + 3}))
    assert len(floods.series) == 41 and "are kept: 1570" in floods.warnings[0]


@pytest.mark.parametrize(
    "footer", ["Totaal;3184,3\n", "\nBron: KNMI, opgehaald 12-01-2024;;\n* voorlopig", "---\nn;384\n"]
)
def test_footers_are_left_out_with_a_warning(csv, footer):
    result = ingest("measured_wind", csv({"time": TIME, "value": WIND}, below=footer, sep=";", decimal=","), **SI)
    assert_is_wind(result, warnings=1)
    assert footer.split()[0][:4] in result.warnings[0]


@pytest.mark.parametrize("line", ["{};;", '"{}"', '"{}";'])
def test_knmi_file_saved_by_dutch_excel(tmp_path, line):
    text = "".join(line.format(row) + "\n" for row in made_up.knmi_hourly().splitlines())
    assert_is_wind(ingest("measured_wind", save(tmp_path / "a", text)))
    assert "spreadsheet has rounded" in refusal(
        "measured_wind", save(tmp_path / "a", "STN;YYYYMMDD;HH;FH\n901;2,02E+07;1;70\n")
    )


def test_the_limit_on_lines_above_a_header(csv):
    assert_is_wind(ingest("measured_wind", csv({"time": TIME, "value": WIND}, "title\n" * 500), **SI))
    assert "limit of 500" in refusal("measured_wind", csv({"time": TIME, "value": WIND}, "title\n" * 501))


@pytest.mark.parametrize("sep", [",", " ", "\t"])
@pytest.mark.parametrize(("above", "header"), [("", False), ("", True), ("Mast of 2019\n\n", False)])
def test_columns_by_position(csv, sep, above, header):
    path = csv(
        {"y": TIME.year, "m": TIME.month, "d": TIME.day, "h": TIME.hour, "u": WIND}, above, header=header, sep=sep
    )
    settings = SI | {"columns": {"time": [1, 2, 3, 4], "value": 5}}
    assert_is_wind(ingest("measured_wind", path, **settings))
    path.write_text(path.read_text().replace(f"2019{sep}", f"x{sep}", 1))
    assert "'x'" in refusal("measured_wind", path, **settings)


def test_a_header_counts_also_for_columns_by_position(csv):
    path = csv({"t (UTC+1)": WINTER, "u (km/h)": WIND * 3.6, "3": WIND / 2})
    assert_is_wind(ingest("measured_wind", path, columns={"time": 1, "value": 2}))
    path = csv({"time": TIME, "other": WIND / 2, "2": WIND})
    assert_is_wind(ingest("measured_wind", path, columns={"value": 2}, **SI))  # a name goes first


def test_ndbc_with_month_and_minute_that_differ_in_case(tmp_path):
    rows = "".join(f"{time:%Y %m %d %H %M} 250 {wind:4}\n" for time, wind in zip(TIME, WIND, strict=True))
    path = save(tmp_path / "a", 2 * f"#YY  MM DD hh mm WDIR WSPD\n#yr  mo dy hr mn degT m/s\n{rows}")
    columns = {"time": ["YY", "MM", "DD", "hh", "mm"], "value": "WSPD", "direction": "WDIR"}
    assert_is_wind(ingest("measured_wind", path, columns=columns, timezone="UTC"))


def test_gesla_describes_itself_and_bodc_is_refused_by_name(tmp_path):
    names = ["Date yyyy/mm/dd", "Time hh:mm:ss", "Observed sea level (m)", "QC flag", "Use-in-analysis flag (1 = use)"]
    text = "# TIME ZONE HOURS 1\n# DATUM INFORMATION NAP\n# NULL VALUE -99.9999\n"
    text += "".join(f"# COLUMN {number} {name}\n" for number, name in enumerate(names, 1))
    text += "".join(f"{t:%Y/%m/%d %T} {v:9.4f} 1 {int(v < 2)}\n" for t, v in zip(WINTER, LEVEL, strict=True))
    path = save(tmp_path / "a", text + "2019/11/01 00:00:00 -99.9999 1 1\n")
    for settings in ({}, {"columns": {"time": [1, 2], "value": 3, "flag": 5}, "good_flags": 1}):
        result = ingest("measured_level", path, **settings)
        assert_array_equal(result.series.time, TIME[LEVEL < 2])
        assert_array_equal(result.series.value, LEVEL[LEVEL < 2])
        assert (result.series.datum, result.warnings) == ("NAP", [])
    assert "BODC" in refusal("measured_level", save(path, "Port: P0\nSite: A\n Cycle Date Time ASLVBG02\n"))


def test_member_picks_files_within_any_archive(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "a.zip", "w") as archive:
        archive.writestr("Metadaten.html", "<html>")
        archive.write(SAMPLES / "mast.csv", "data/produkt_1.txt")
        archive.write(SAMPLES / "dcsm.19810101.00_his.nc", "dcsm.19810101.00_his.nc")
    with tarfile.open(outer := tmp_path / "b.tgz", "w:gz") as tar:
        tar.add(path, "a.zip")
        tar.addfile(tarfile.TarInfo("empty"), io.BytesIO())
    assert "member:" in refusal("measured_wind", path)
    for file in (path, outer):
        assert_is_wind(ingest("measured_wind", file, member="Produkt_*", **SI))
        assert ingest("model_level", file, member="*.nc", location="HAVEN").quality["formats"] == ["netcdf"]
        assert "Metadaten.html, data/produkt_1.txt" in refusal("measured_wind", file, member="x*")


@pytest.mark.parametrize(
    "key", [{"member": "a"}, {"sheet": "a"}, {"point": [52, 4]}, {"height": 10}, {"location": "a"}]
)
def test_a_key_that_does_not_apply_is_warned_of(key):
    result = ingest("measured_wind", SAMPLES / "mast.csv", **SI, **key)
    assert_is_wind(result, warnings=1)
    assert result.warnings[0].startswith(f"{next(iter(key))}: does not apply")


def test_knmi_daily_sample():
    series = ingest("measured_wind", SAMPLES / "knmi_daily.txt").series
    days = pd.Series(WIND, TIME).groupby((TIME - pd.Timedelta(hours=1)).date)
    assert_array_equal(series.value, days.max())
    assert_array_equal(series.time, days.idxmax() - pd.Timedelta(minutes=30))
    assert series.rows == "daily_maxima"


def test_two_digit_years_from_before_1950_do_not_become_the_future(csv):
    keys = {"date_format": "%d-%m-%y", "unit": "m", "rows": "annual_maxima"}

    def maxima(first):
        years = range(first, 2020)
        return csv({"time": [f"15-01-{year % 100:02}" for year in years], "value": np.linspace(2, 3, len(years))})

    assert ingest("measured_level", maxima(1950), **keys).quality["start"].startswith("1950")
    assert "'15-01-49' in column 'time' would be in 2049" in refusal("measured_level", maxima(1940), **keys)


@pytest.mark.parametrize(
    ("name", "text", "warned"),
    [
        ("measured_level", "# Source : observed\n" + made_up.noos(), None),
        ("measured_level", "# Source : dcsm6_kf\n" + made_up.noos(), "dcsm6_kf"),
        ("model_level", "# Source : dcsm6_kf\n" + made_up.noos(), None),
        ("measured_level", "Opgetreden hoog- en laagwaters\n" + made_up.high_waters(), None),
        ("measured_level", "Astronomische hoog- en laagwaters\n" + made_up.high_waters(), "Astronomische"),
    ],
    ids=["observed", "forecast", "as a model", "occurred", "tide table"],
)
def test_a_header_that_says_computed_is_warned_of(tmp_path, name, text, warned):
    warnings = [each for each in ingest(name, save(tmp_path / "a.txt", text)).warnings if "not measured" in each]
    assert [warned in each for each in warnings] == [True] * bool(warned)
