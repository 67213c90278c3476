"""What a NetCDF file states is applied or refused, for series and for whole grids."""

import tempfile
from datetime import datetime, timedelta

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from boiwind.config.grid import GridSource
from boiwind.errors import DataError
from boiwind.readers.grid.file import open_grid
from boiwind.readers.netcdf.times import read_time
from boiwind.simulate.grid import SimulatedGrid
from tests.grid_files import made_up_wind, run_grid
from tests.readers.made_up import dropped, ingest, refusal, tide

SPEED = np.array([5.0, 20, 10, 5])
POINT = (52.5, 3.5)
POLE = {
    "grid_mapping_name": "rotated_latitude_longitude",
    "grid_north_pole_latitude": 39.25,
    "grid_north_pole_longitude": -162.0,
}
MPS = {"units": "m s-1"}
QC = {"flag_values": [0, 1, 3, 4], "flag_meanings": "no_qc_performed good_data suspect_or_of_high_interest bad_data"}


def clock(counts=range(4), units="hours since 2020-01-01 00:00:00", name="time", **attributes):
    return {name: (name, np.array(counts, float), {"units": units, **attributes})}


def save(path, variables, coordinates, **options):
    attributes = options.pop("attrs", {})
    xr.Dataset(variables, coordinates, attributes).to_netcdf(path, **options)
    return path


def grid(path, time=None, axes=None, extra=None, **fields):
    """Each field is a series for all four cells, and its attributes."""
    axes = axes or {"lat": ("lat", [52.5, 53.0]), "lon": ("lon", [3.5, 4.0])}
    fields = fields or {"u10": (SPEED, MPS), "v10": (0 * SPEED, MPS)}
    maps = {name: (("time", *axes), np.tile(np.reshape(v, (-1, 1, 1)), (2, 2)), a) for name, (v, a) in fields.items()}
    return save(path, maps | (extra or {}), (time or clock()) | axes)


def both_ways(path, point=POINT, **settings):
    """The series at the first cell, after a check that the reader of whole grids sees the same."""
    series = ingest("measured_wind", path, point=point, **settings).series
    with open_grid(path, path.name, GridSource(**settings)) as whole:
        [slab] = next(whole.tiles()).slabs
        field = {key: values[:, 0] for key, values in slab.fields(slab.steps).items()}
        speed = field["speed"] if "speed" in field else np.hypot(field["u"], field["v"])
        direction = field["direction"] if "speed" in field else np.degrees(np.arctan2(-field["u"], -field["v"])) % 360
        kept = ~np.isnan(speed)
        assert_array_equal(whole.time[kept], series.time)
    assert_allclose(speed[kept], series.value, rtol=1e-6)
    assert_allclose(direction[kept], series.direction, atol=0.3)
    return series


def refused_both_ways(path, cause, **settings):
    assert cause in refusal("measured_wind", path, point=POINT, **settings)
    with pytest.raises(DataError, match=cause), open_grid(path, path.name, GridSource(**settings)) as whole:
        list(next(whole.tiles()).slabs)


@pytest.mark.parametrize(
    ("unit", "size"),
    [("m.s-1", 1), ("meter second-1", 1), ("meters/second", 1), ("cm s-1", 0.01), ("nautical_mile/h", 1852 / 3600)],
)
def test_any_spelling_of_a_unit(tmp_path, unit, size):
    path = grid(tmp_path / "a.nc", u10=(SPEED / size, {"units": unit}), v10=(0 * SPEED, {"units": unit}))
    assert_allclose(both_ways(path).value, SPEED, rtol=1e-6)


def test_units_and_the_config(tmp_path):
    def speeds(unit):
        return grid(tmp_path / "a.nc", si10=(SPEED, {"units": unit}))

    assert ingest("measured_wind", speeds("m.s-1"), point=POINT, unit="m/s").series.value.max() == 20
    assert "Remove unit:" in refusal("measured_wind", speeds("m.s-1"), point=POINT, unit="knots")
    assert "with unit:" in refusal("measured_wind", speeds("meter per seconde"), point=POINT)
    assert "seconde" in ingest("measured_wind", speeds("meter per seconde"), point=POINT, unit="m/s").warnings[0]
    refused_both_ways(speeds("K"), "'K', which cannot be converted")
    stress = {"units": "kg m-1 s-2"}
    path = grid(tmp_path / "b.nc", iews=(SPEED / 10, stress), inss=(0 * SPEED, stress))
    assert ingest("model_stress", path, point=POINT).series.value.max() == 2


@pytest.mark.parametrize(
    ("name", "value", "attributes"),
    [
        ("wdir10", 250, {"units": "Degree true"}),
        ("a", np.radians(250), {"units": "rad", "standard_name": "wind_from_direction"}),
        ("a", 70, {"units": "degree", "standard_name": "wind_to_direction"}),
    ],
)
def test_directions(tmp_path, name, value, attributes):
    path = grid(tmp_path / "a.nc", si10=(SPEED, MPS), **{name: (np.full(4, value), attributes)})
    assert_allclose(both_ways(path).direction, 250)
    for named in (["si10"], ["si10", name]):
        assert_allclose(ingest("measured_wind", path, point=POINT, variables=named).series.direction, 250)


def test_components_and_heights_are_not_mistaken(tmp_path):
    parts = {"u10": SPEED, "v10": 0 * SPEED, "u100": 0 * SPEED, "v100": 2 * SPEED}
    path = grid(tmp_path / "a.nc", **{name: (values, MPS) for name, values in parts.items()})
    assert both_ways(path, height=100).value.max() == 40
    refused_both_ways(path, "u10 is at 10 m", height=50)
    assert ingest("measured_wind", path, point=POINT, missing=[20]).series.value.max() == 10
    assert "one component" in refusal("measured_wind", path, point=POINT, variables="u10")
    assert "north component" in refusal("measured_wind", path, point=POINT, variables=["v10", "u10"])
    path = grid(tmp_path / "b.nc", si10=(SPEED, MPS), richting=(SPEED, {"units": "degrees"}))
    assert "If richting is its direction" in ingest("measured_wind", path, point=POINT).warnings[0]


@pytest.mark.parametrize(
    ("origin", "settings", "first"),
    [
        ("2020-01-01 00:00:00 UTC+1", {}, "2019-12-31T23"),
        ("2020-1-1 0:0:0 -6:00", {}, "2020-01-01T06"),
        ("2020-01-01T00:00:00+0100", {"timezone": "UTC+1"}, "2019-12-31T23"),
        ("2020-01-01 00:00:0.0 0:00", {}, "2020-01-01T00"),
        ("20200101T060000Z", {}, "2020-01-01T06"),
        ("2020-01-01", {"timezone": "UTC+1"}, "2019-12-31T23"),
        ("2020-01-01 00:00 MET", {"timezone": "UTC+1"}, "2019-12-31T23"),
    ],
)
def test_zones(tmp_path, origin, settings, first):
    path = grid(tmp_path / "a.nc", clock(units=f"hours since {origin}"))
    assert both_ways(path, **settings).time[0] == np.datetime64(first)


def test_zones_that_cannot_be_applied(tmp_path):
    path = tmp_path / "a.nc"
    refused_both_ways(grid(path, clock(units="hours since 2020-01-01 00:00 MET")), "'MET'")
    refused_both_ways(grid(path, clock(time_zone="local")), "'local'")
    refused_both_ways(grid(path, clock(units="hours since 2020-01-01 00:00Z")), "Remove timezone:", timezone="UTC+1")
    refused_both_ways(grid(path, clock(units="hours since 01-02-2020")), "not a date")
    refused_both_ways(grid(path, clock(units="months since 2020-01-01")), "not in seconds, hours or days")
    grid(path, clock([1, 2, 2, 3], "hr since 2020-10-25"))
    time = ingest("measured_wind", path, point=POINT, timezone="Europe/Amsterdam").series.time
    assert_array_equal(time, pd.date_range("2020-10-24 23:00", periods=4, freq="h"))


def times(counts, units, calendar):
    with netCDF4.Dataset("memory", "w", diskless=True) as file:
        file.createDimension("time", len(counts))
        file.createVariable("time", "f8", "time")[:] = counts
        file["time"].setncatts({"units": units, "calendar": calendar})
        return pd.DatetimeIndex(read_time(file["time"]))


@given(st.datetimes(datetime(1700, 1, 1), datetime(2200, 1, 1)), st.integers(-11 * 60, 12 * 60), st.integers(0, 10**6))
def test_an_origin_with_any_offset(origin, minutes, count):
    origin, offset = origin.replace(microsecond=0), f"{'-+'[minutes >= 0]}{abs(minutes) // 60}:{abs(minutes) % 60:02}"
    assert times([count], f"min since {origin} {offset}", "standard")[0] == origin + timedelta(minutes=count - minutes)


def test_model_calendars(tmp_path):
    series = both_ways(
        grid(tmp_path / "a.nc", clock([58, 59, 365, 365.25], "days since 2020-01-01", calendar="noleap"))
    )
    assert list(series.time.astype("datetime64[h]").astype(str)) == [
        "2020-02-28T00", "2020-03-01T00", "2021-01-01T00", "2021-01-01T06"
    ]  # fmt: skip
    found = times(np.arange(4 * 720) / 4, "days since 2019-01-01", "360_day")
    assert found.is_unique and found.is_monotonic_increasing
    assert_array_equal([found.year, found.hour], [np.repeat([2019, 2020], 1440), np.tile([0, 6, 12, 18], 720)])
    assert times([0], "days since 1917-10-25", "julian")[0] == pd.Timestamp("1917-11-07")
    assert times([17_067_072], "hours since 1-1-1 00:00:0.0", "standard")[0] == pd.Timestamp("1948-01-01")  # NCEP
    with pytest.raises(DataError, match="2019-02-29"):
        times([59], "days since 2019-01-01", "all_leap")


def test_coordinates_known_by_their_units(tmp_path):
    axes = {"a": ("a", [52.5, 53.0], {"units": "degrees_north"}), "b": ("b", [3.5, 4.0], {"units": "degreeE"})}
    path = grid(tmp_path / "a.nc", axes=axes)
    assert both_ways(path).value.max() == 20
    assert ingest("measured_wind", path, point=(53.1, 3.4)).quality["location"] == "53.000 N, 3.500 E"


def test_a_rotated_pole(tmp_path):
    axes = {"rlat": ("rlat", [2.5, 2.6], {"units": "degrees"}), "rlon": ("rlon", [-9.0, -8.9], {"units": "degrees"})}
    along = {name: MPS | {"grid_mapping": "pole", "standard_name": f"{name}_wind"} for name in "xy"}
    path = grid(
        tmp_path / "a.nc", None, axes, {"pole": ((), 0, POLE)}, a=(0 * SPEED, along["x"]), b=(SPEED, along["y"])
    )
    # By spherical trigonometry: the place of the cell, and from there the bearing of the grid's pole.
    y, x, pole = np.radians([2.5, -9, 39.25])
    north = np.arcsin(np.sin(y) * np.sin(pole) + np.cos(y) * np.cos(x) * np.cos(pole))
    east = 18 + np.degrees(np.arcsin(np.cos(y) * np.sin(x) / np.cos(north)))
    apart = np.radians(-162 - east)
    bearing = np.arctan2(np.sin(apart), np.cos(north) * np.tan(pole) - np.sin(north) * np.cos(apart))
    assert_allclose(both_ways(path, (np.degrees(north), east)).direction, 180 + np.degrees(bearing), atol=0.1)
    own = ingest("measured_wind", path, point=(2.5, -9.0)).quality
    assert own["location"] == f"{np.degrees(north):.3f} N, {east:.3f} E"
    assert "or [y, x] within y 2.5 to 2.6" in refusal("measured_wind", path, point=(40, 3))


def test_a_projection_in_kilometres(tmp_path):
    axes = {"y": ("y", [463.0, 465.0], {"units": "km"}), "x": ("x", [155.0, 157.0], {"units": "km"})}
    mapping = {"crs": ((), 0, {"EPSG_code": "EPSG:28992"})}
    path = grid(tmp_path / "a.nc", None, axes, mapping, si10=(SPEED, MPS | {"grid_mapping": "crs"}))
    assert ingest("measured_wind", path, point=(52.155, 5.387)).quality["location"] == "52.155 N, 5.387 E"  # Amersfoort


def flagged(path, codes, attributes, name="quality"):
    linked = MPS | ({"ancillary_variables": name} if name == "quality" else {})
    return grid(path, u10=(SPEED, linked), v10=(0 * SPEED, MPS), **{name: (np.array(codes, "i1"), attributes)})


def test_flags(tmp_path):
    path = flagged(tmp_path / "a.nc", [0, 4, 3, 1], QC)
    assert_array_equal(both_ways(path).value, [5, 10, 5])
    result = ingest("measured_wind", path, point=POINT)
    assert dropped(result) == {"rejected by its quality code": 1} and "suspect_or" in result.warnings[0]
    masks = {"flag_masks": [1, 2], "flag_meanings": "interpolated sensor_failure"}
    assert_array_equal(both_ways(flagged(path, [0, 3, 2, 1], masks, "U10_QC")).value, [5, 5])
    refused_both_ways(flagged(path, [0, 1, 0, 0], {"flag_values": [0, 1], "flag_meanings": "good icing"}), "icing")
    refused_both_ways(flagged(path, [0, 7, 0, 0], QC), "flag 7")
    by_time = {"quality": ("time", [1, 4, 1, 1], QC)}
    grid(path, None, None, by_time, u10=(SPEED, MPS), v10=(0 * SPEED, MPS | {"ancillary_variables": "quality"}))
    assert both_ways(path).value.max() == 10


def test_flags_that_the_config_keeps(tmp_path):
    path = flagged(tmp_path / "a.nc", [0, 4, 3, 1], QC)
    assert_array_equal(both_ways(path, good_flags=["good_data", 4]).value, [20, 5])
    assert_array_equal(both_ways(flagged(path, [0, 7, 0, 0], {}), good_flags=[0]).value, [5, 10, 5])


def test_a_gauge_with_a_flag_on_a_depth_axis(tmp_path):
    level = {"units": "cm NAP", "ancillary_variables": "SLEV_QC"}
    dims = ("TIME", "DEPTH")
    data = {"SLEV": (dims, [[50], [340], [194.4], [0]], level), "SLEV_QC": (dims, [[1], [4], [1], [1]], QC)}
    series = ingest("measured_level", save(tmp_path / "a.nc", data, clock(name="TIME"))).series
    assert (len(series), series.value.max(), series.datum) == (3, 1.944, "NAP")


def members(path, steps, hours, names, size, count=2, name="valid_time"):
    dims, units = ("number", name, "lat", "lon"), {"units": "N m**-2 s" if "ewss" in names else "N m**-2"}
    fields = {key: (dims, np.full((count, steps, 1, 1), v), units) for key, v in zip(names, (size, 0.0), strict=True)}
    return save(path, fields, clock(hours * np.arange(steps), name=name) | {"lat": [52.5], "lon": [3.5]})


@pytest.mark.parametrize("settings", [{}, {"forecast_months": "all"}])
@pytest.mark.parametrize("name", ["time", "valid_time"])
def test_era5s_members_sum_over_three_hours(tmp_path, settings, name):
    result = ingest("model_stress", members(tmp_path / "a.nc", 32, 3, ("ewss", "nsss"), 10800.0, name=name), **settings)
    assert_array_equal(result.series.value, np.ones(64))
    assert "share their storms" in result.warnings[0]


def test_a_year_of_members_is_no_forecast(tmp_path):
    assert len(ingest("model_stress", members(tmp_path / "a.nc", 1464, 6, ("iews", "inss"), 0.3, 1)).series) == 1464
    old = members(tmp_path / "b.nc", 1464, 6, ("iews", "inss"), 0.3, 1, "time")
    assert "forecast_months: all" in refusal("model_stress", old)
    assert len(ingest("model_stress", old, forecast_months=[2, 7]).series) == 728


def test_components_at_a_station(tmp_path):
    parts = {
        name: (("time", "station"), np.outer(SPEED / 20, [1, size]), MPS | {"standard_name": f"{way}ward_wind"})
        for name, size, way in (("a", 15, "east"), ("b", -20, "north"))
    }
    path = save(tmp_path / "a.nc", parts | {"station_name": ("station", [b"A", b"TEST"])}, clock())
    series = ingest("measured_wind", path, location="test").series
    assert_allclose([series.value.max(), series.direction[1]], [25, 323.13], atol=0.01)


@pytest.mark.parametrize("location", [330, "06330", "Hoek van Holland", "0-20000-0-06330"])
def test_knmis_ten_minute_files(tmp_path, location):
    for step, speed in enumerate([12.5, np.nan, 25.0]):
        dims, turning = ("station", "time"), {"units": "degree", "standard_name": "wind_from_direction"}
        data = {
            "stationname": ("station", ["DE KOOY VK", "HOEK VAN HOLLAND"]),
            "wsi": ("station", ["0-20000-0-06235", "0-20000-0-06330"]),
            "lat": ("station", [52.93, 51.99]),
            "lon": ("station", [4.78, 4.12]),
            "dx": (dims, [[1], [2]], turning),
            "dd": (dims, [[10], [250]], turning),
            "ffs": (dims, [[1], [2]], MPS | {"standard_name": "wind_speed"}),
            "ff": (dims, [[3], [speed]], MPS | {"standard_name": "wind_speed"}),
        }
        codes = {"station": ("station", ["06235", "06330"], {"cf_role": "timeseries_id"})}
        save(tmp_path / f"{step}.nc", data, codes | clock([600 * step], "seconds since 2020-01-01"))
    files = sorted(tmp_path.iterdir())
    series = ingest("measured_wind", *files, location=location).series
    assert_array_equal([series.value, series.direction], [[12.5, 25], [250, 250]])
    assert "06235 (DE KOOY VK), 06330 (HOEK VAN HOLLAND). Pick one with location:" in refusal("measured_wind", *files)
    assert_array_equal(ingest("measured_wind", *files, point=(52.9, 4.8)).series.value, [3, 3, 3])


def test_stations_by_number_and_in_ragged_arrays(tmp_path):
    levels = {"waterlevel": (("time", "stations"), np.arange(12).reshape(4, 3) / 10, {"units": "m"})}
    path = save(tmp_path / "a.nc", levels, clock() | {"stations": [11, 12, 13]})
    assert_allclose(ingest("model_level", path, location=12).series.value, [0.1, 0.4, 0.7, 1.0])
    assert "11, 12, 13. Pick one with location:" in refusal("model_level", path)
    data = {
        "waterlevel": ("obs", [0.1, 0.2, 0.3, 0.4], {"units": "m"}),
        "t": ("obs", [0, 0, 1, 2], {"units": "hours since 2020-01-01"}),
        "label": ("site", ["a", "b"], {"cf_role": "timeseries_id"}),
    }
    for ragged in (
        ("site", [1, 3], {"sample_dimension": "obs"}),
        ("obs", [0, 1, 1, 1], {"instance_dimension": "site"}),
    ):
        path = save(tmp_path / "b.nc", data | {"rows": ragged}, {})
        assert_allclose(ingest("model_level", path, location="b").series.value, [0.2, 0.3, 0.4])


def test_a_variable_for_each_station(tmp_path):
    minutes = np.arange(24 * 1440, 38 * 1440, 20)
    for member in (0, 1):
        data = {"haven": ("time", (1 + member) * tide(minutes / 60)), "other": ("time", tide(minutes / 60) / 2)}
        save(tmp_path / f"SEAS5_tide_198701-0{member}.nc", data, clock(minutes, "minutes since 1987-01-01 00:00"))
    files = sorted(tmp_path.iterdir())
    series = ingest("model_level", *files, location="Haven").series
    assert (series.run_names, series.rows) == (("19870101.00", "19870101.01"), "high_waters")
    assert_allclose(series.value, 1 + series.run, atol=0.01)
    assert set(series.months()) == {2}
    assert "only haven, other" in refusal("model_level", *files)


def test_as_ddlpy_saves_it(tmp_path):
    data = {
        "Meetwaarde.Waarde_Numeriek": ("time", [51, 999999999, 222, 340, 400]),
        "WaarnemingMetadata.Kwaliteitswaardecode": ("time", [b"00", b"99", b"91", b"70", b"00"]),
        "WaardeBepalingsMethode.Code": ("time", [b"other:F007"] * 4 + [b"RWSM-F232"]),
    }
    stated = {"Eenheid.Code": "cm", "Grootheid.Code": "WATHTE", "Hoedanigheid.Code": "NAP", "Code": "haven"}
    path = save(tmp_path / "a.nc", data, clock(range(5)), attrs=stated, format="NETCDF4_CLASSIC")
    result = ingest("measured_level", path)
    assert (list(result.series.value), result.series.datum, result.quality["location"]) == (
        [0.51, 2.22],
        "NAP",
        "haven",
    )
    assert dropped(result) == {"forecast": 1, "missing value": 1, "rejected by its quality code": 1}
    assert "only WATHTE" in refusal("measured_wind", path)


@pytest.mark.parametrize(
    ("case", "rows", "highest", "direction", "first"),
    [
        ("cerra-direction", 24, 20, 250, None),
        ("era5-ensemble-accumulation", 64, 1, 270, None),
        ("era5-ensemble-as-forecast", 1464, 3, 270, None),
        ("history-wind-components", 24, 25, 323.1, None),
        ("latitude-by-units", 24, 20, 270, None),
        ("misleading-ddlpy-netcdf", 71, 2.22, None, None),
        ("misleading-select-key", 240, 1.92, None, None),
        ("misleading-variable-per-station", None, 2.364, None, None),
        ("netcdf-timezone-ignored", 24, 20, 270, "2019-12-31 23:00"),
        ("rotated-pole-point", 24, 20, 270, None),
        ("silent-quality-flag-netcdf", 234, 1.944, None, None),
        ("station-series-direction", 24, 25, 250, None),
        ("time-origin-with-zone-name", 24, 20, 270, "2019-12-31 23:00"),
        ("unit-spellings", 24, 20, 270, None),
    ],
)
def test_files_that_were_once_misread(shared_data, case, rows, highest, direction, first):
    folder = shared_data.parent / "cases/inputs" / case
    [station] = yaml.safe_load(next(folder.glob("*.yaml")).read_text())["stations"].values()
    [(name, settings)] = station["sources"].items()
    whole = {} if rows else {"forecast_months": "all"}
    quality = ingest(name, *sorted(folder.glob(settings.pop("files"))), **settings, **whole).quality
    assert (quality["highest"][0]["value"], quality["highest"][0]["direction"]) == (highest, direction)
    assert rows in (None, quality["rows"]) and first in (None, quality["start"])


@pytest.fixture
def like_windows(monkeypatch):
    """Afterwards the library fails on any path that is not ASCII."""
    real = netCDF4.Dataset

    def dataset(path, *arguments, **options):
        if not str(path).isascii():
            raise FileNotFoundError(2, "No such file or directory", str(path))
        return real(path, *arguments, **options)

    return lambda: monkeypatch.setattr(netCDF4, "Dataset", dataset)


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_a_grid_in_a_folder_that_is_not_ascii(tmp_path, like_windows, monkeypatch, kind):
    (folder := tmp_path / "Fryslân").mkdir()
    (wind := made_up_wind(step="24h")).to_netcdf(folder / "a.nc", format=kind)
    like_windows()
    run_grid(folder)
    series = ingest("measured_wind", folder / "a.nc", point=(54, 3)).series
    assert_allclose(series.value, np.hypot(wind["u10"], wind["v10"])[:, 0, 0])
    monkeypatch.undo()
    with xr.open_dataset(folder / "work/grid/return_values.nc") as written:
        assert written.sizes["sector"] == 12


@pytest.mark.parametrize("scratch", ["plain", "Renée"])
def test_writing_whatever_the_temporary_folder(tmp_path, like_windows, monkeypatch, scratch):
    model = SimulatedGrid(rows=2, columns=2, step_hours=24)
    [plain] = model.write(tmp_path / scratch, range(2000, 2001))
    expected = xr.load_dataset(plain)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / scratch))
    like_windows()
    [path] = model.write(tmp_path / "Fryslân", range(2000, 2001))
    monkeypatch.undo()
    xr.testing.assert_identical(xr.load_dataset(path), expected)
