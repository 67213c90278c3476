"""Points of NetCDF grids in each layout, and history files."""

import tracemalloc
import zipfile

import netCDF4
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from boiwind.config.source import Source
from boiwind.errors import DataError
from boiwind.readers.netcdf.runs import run_in_name
from boiwind.readers.sources import Request, read_sources
from tests.readers.made_up import (
    LATITUDES,
    LONGITUDES,
    SAMPLES,
    components,
    dcsm_run,
    hours,
    ingest,
    refusal,
    run_time,
    seas5_run,
    stress_field,
    write_netcdf,
)
from tests.support import stage, write_config

POINT = (52.6, 3.9)  # row 1, column 2
SPACE = {"latitude": (LATITUDES, "degrees_north"), "longitude": (LONGITUDES, "degrees_east")}
KEPT = slice(31 * 4, 212 * 4)  # February to July of a run from 1 January 1981


def at_point(steps, member=0, rows=KEPT):
    return [field[rows, 1, 2] for field in stress_field(steps, member)]


def pair(names, dimensions, values, **attributes):
    return {name: (tuple(dimensions), part, attributes) for name, part in zip(names.split(), values, strict=True)}


def stress_file(path, axes, values, names="iews inss", units="N m**-2", **options):
    return write_netcdf(path, axes, pair(names, axes, values, units=units), **options)


def assert_runs(series, members):
    size, direction = np.concatenate([at_point(860, member) for member in members], axis=1)
    assert_allclose(series.value, size, atol=2e-4)
    assert_allclose(series.direction, direction, atol=0.05)
    assert series.run_names == tuple(f"19810101.{member:02}" for member in members)
    assert_array_equal(series.time, np.tile(run_time()[KEPT], len(members)))
    assert_array_equal(series.run, np.repeat(range(len(members)), 724))


def test_a_file_a_run_each_with_its_own_packing(tmp_path):
    files = [
        seas5_run(tmp_path, member=10),
        seas5_run(tmp_path, member=3, file_format="NETCDF3_64BIT_OFFSET", scale_factor=5e-5, add_offset=0.2),
        SAMPLES / "seasonal_system5.19810101.00.nc",
    ]
    result = ingest("model_stress", *files, point=POINT)
    assert_runs(result.series, [0, 3, 10])
    assert result.quality["location"] == "52.500 N, 4.000 E"


def test_months_are_kept_by_the_calendar(tmp_path):
    path = seas5_run(tmp_path, "1983-08-01")
    quality = ingest("model_stress", path, point=POINT).quality
    assert (quality["start"], quality["end"]) == ("1983-09-01 00:00", "1984-02-29 18:00")
    assert ingest("model_stress", path, point=POINT, forecast_months="all").quality["rows"] == 860
    assert "no step in months 9 to 10" in refusal("model_stress", path, point=POINT, forecast_months=[9, 10])


def test_copernicus_forecasts_old_and_new(tmp_path):
    fields = np.array([components(*stress_field(860, member)) for member in (4, 5)]).swapaxes(0, 1)
    number = {"number": ([4, 5], "1")}
    old = stress_file(tmp_path / "old.nc", {"time": hours(run_time())} | number | SPACE, fields.swapaxes(1, 2))
    assert_runs(ingest("model_stress", old, point=POINT).series, [4, 5])
    axes = {"forecast_reference_time": hours(run_time()[:1]), "forecast_period": (6 * np.arange(860), "hours")}
    new = stress_file(tmp_path / "new.nc", number | axes | SPACE, fields[:, :, None])
    assert_runs(ingest("model_stress", new, point=POINT).series, [4, 5])


def test_several_starts_in_one_file(tmp_path):
    starts = pd.to_datetime(["1981-01-01", "1981-02-01"])
    axes = {"forecast_reference_time": hours(starts), "forecast_period": (6 * np.arange(860), "hours")} | SPACE
    fields = np.array([components(*stress_field(860, member)) for member in (0, 1)]).swapaxes(0, 1)
    series = ingest("model_stress", stress_file(tmp_path / "a.nc", axes, fields), point=POINT).series
    assert series.run_names == ("19810101.00", "19810201.00")
    assert_allclose(series.value[series.run == 1], at_point(860, 1, slice(28 * 4, 212 * 4))[0], rtol=1e-6)


def test_era5_with_expver_western_longitudes_and_a_zip(tmp_path):
    size, direction = stress_field(40)
    slices = np.full((2, 40, 2, 3, 4), np.nan)
    slices[:, :25, 0], slices[:, 25:, 1] = np.split(np.array(components(20 * size, direction)), [25], axis=1)
    axes = {"time": hours(run_time(steps=40)), "expver": ([1, 5], "1")} | SPACE
    axes["longitude"] = ([358.5, 359.0, 359.5, 0.0], "degrees_east")
    write_netcdf(tmp_path / "b.nc", axes, pair("u10 v10", axes, slices, units="m s**-1", scale_factor=1e-3))
    write_netcdf(tmp_path / "a.nc", axes, pair("sst", axes, slices[:1], units="K"))
    with zipfile.ZipFile(path := tmp_path / "era5_19810101_03.nc", "w") as archive:
        for name in ("a.nc", "b.nc"):
            archive.write(tmp_path / name, name)
    series = ingest("measured_wind", path, point=(52.5, -0.6)).series
    assert series.run is None
    assert_allclose([series.value / 20, series.direction], at_point(40, rows=slice(None)), rtol=2e-3)
    assert "outside its grid" in refusal("measured_wind", path, point=(52.5, 3))
    assert "it has no stress (iews and inss)" in refusal("model_stress", path, point=(52.5, 0))


def test_accumulated_stress(tmp_path):
    fields = np.array(components(*stress_field(215)))
    axes = {"forecast_reference_time": hours(run_time()[:1]), "forecast_period": (24 * np.arange(1, 216), "hours")}
    totals = 86400 * fields.cumsum(axis=1)[:, None]
    path = stress_file(tmp_path / "a.nc", axes | SPACE, totals, "ewss nsss", "N m**-2 s")
    assert "accept_daily_means" in refusal("model_stress", path, point=POINT)
    result = ingest("model_stress", path, point=POINT, accept_daily_means=True)
    assert_allclose(result.series.value, at_point(215, rows=slice(30, 211))[0], rtol=1e-4)
    assert "24 hours apart" in result.warnings[0]
    era5 = {"valid_time": hours(run_time(steps=215))} | SPACE
    path = stress_file(tmp_path / "b.nc", era5, 3600 * fields, "ewss nsss", "N m**-2 s")
    assert_allclose(ingest("model_stress", path, point=POINT).series.value, at_point(215, 0, slice(None))[0], 1e-6)


def test_a_projected_grid_turns_its_components_to_north(tmp_path):
    y, x = np.mgrid[:5, :5] * 0.05
    place = (x + 1j * y) * np.exp(-1j * np.radians(30))  # the y axis points to 30 degrees
    axes = {"time": ([0, 1], "hours since 2020-01-01 01:00 +1:00"), "height": ([10, 100], "m")}
    axes |= {"y": (y[:, 0], "m"), "x": (x[0], "m")}
    along_y = np.broadcast_to(np.arange(50.0).reshape(2, 5, 5), (2, 2, 5, 5))
    variables = {
        "lat": (("y", "x"), 52 + place.imag, {}),
        "lon": (("y", "x"), 4 + place.real / np.cos(np.radians(52)), {}),
        "a": (tuple(axes), 0 * along_y, {"standard_name": "x_wind", "units": "m s-1"}),
        "b": (tuple(axes), along_y, {"standard_name": "y_wind", "units": "m s-1"}),
    }
    path = write_netcdf(tmp_path / "a.nc", axes, variables)
    point = variables["lat"][1][2, 3] + 0.01, variables["lon"][1][2, 3]
    series = ingest("measured_wind", path, point=point, height=100).series
    assert_allclose([series.value[0], series.direction[0]], [25 + 13, 210], atol=0.2)
    assert series.time[0] == np.datetime64("2020-01-01T00")
    assert "height = 10, 100" in refusal("measured_wind", path, point=point)
    assert "outside its grid" in refusal("measured_wind", path, point=(52.15, 4.0), height=10)


def test_each_file_is_opened_once_and_a_bad_point_stops_no_other(tmp_path, monkeypatch):
    files = tuple(seas5_run(tmp_path, member=member) for member in (0, 1))
    with netCDF4.Dataset(files[1], "a") as dataset:
        dataset["iews"][:, 0, 0] = np.ma.masked
    opened, real = [], netCDF4.Dataset
    monkeypatch.setattr(netCDF4, "Dataset", lambda path: opened.append(path) or real(path))
    points = [(53.0, 3.0), POINT, (3.9, 52.6), (52.0, 4.76), None, (52.0, 4.74)]
    results = dict(read_sources([Request("model_stress", Source(files="*", point=point), files) for point in points]))
    assert opened == list(files)
    assert_runs(results[1].series, [0, 1])
    assert results[5].quality["location"] == "52.000 N, 4.500 E"
    for index, cause in {0: "01.nc: iews has no data", 2: "outside", 3: "outside", 4: "Give point:"}.items():
        assert isinstance(results[index], DataError) and cause in str(results[index])


@pytest.mark.parametrize("storage", [{}, {"chunksizes": (10, 100, 100), "zlib": True}])
def test_memory_does_not_follow_the_grid(tmp_path, storage):
    axes = {"time": hours(run_time(steps=40)), "lat": (np.arange(200) / 4, ""), "lon": (np.arange(200) / 4, "")}
    field = np.full((40, 200, 200), 0.3, dtype=np.float32)
    path = stress_file(tmp_path / "a.nc", axes, [field, field], **storage)
    requests = [Request("model_stress", Source(files="*", point=(at, at)), (path,)) for at in (1, 48)]
    tracemalloc.start()
    lengths = [len(result.series) for _, result in read_sources(requests)]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert lengths == [40, 40] and peak < field.nbytes / 10


@pytest.mark.parametrize(
    ("name", "run"),
    [
        ("seasonal_system5.19810101.03.nc", ("1981-01-01", 3)),
        ("198102_24/DCSM-FM_0000_his.nc", ("1981-02-01", 24)),
        ("wl_1981030100_ens7.nc", ("1981-03-01", 7)),
        ("era5_19810101_03.nc", None),
        ("era5.19810101.19811231.nc", None),
    ],
)
def test_runs_in_file_names(name, run):
    assert run_in_name(name) == (run and (np.datetime64(run[0]), run[1]))


def test_history_stations_and_a_file_that_is_no_run(tmp_path):
    path = dcsm_run(tmp_path / "model_his.nc", days=3)
    series = ingest("model_level", path, location="outer bank").series
    assert (len(series), series.run, series.high_waters) == (144, None, False)
    assert series.value.max() == pytest.approx(2, abs=0.01)
    assert "HAVEN, Outer Bank, DRY" in refusal("model_level", path)
    assert "no data at DRY" in refusal("model_level", path, location="DRY")


def test_high_waters_of_each_run_get_the_stress_of_that_run(tmp_path):
    for member in (0, 1, 2):
        seas5_run(tmp_path, member=member)
    for member in (2, 0):
        dcsm_run(tmp_path / f"dcsm.19810101.{member:02}_his.nc")
    sources = {
        "model_stress": {"files": "seasonal*.nc", "point": list(POINT)},
        "model_level": {"files": "*_his.nc", "location": "HAVEN"},
    }
    config = write_config(tmp_path, {"stations": {"haven": {"sources": sources, "level": {}}}})
    stage("ingest", config)
    stage("prepare", config)
    [prepared] = (path for path in (tmp_path / "work").rglob("model_level.parquet") if "series" not in path.parts)
    crests = 3 + 12.42 * np.arange(60, 87)  # hours, in February
    for member, (_, rows) in zip((0, 2), pd.read_parquet(prepared).groupby("run"), strict=True):
        elapsed = ((rows["time"] - pd.Timestamp("1981-01-01", tz="UTC")) / pd.Timedelta(hours=1)).to_numpy()
        assert_allclose(elapsed, crests, atol=0.26)
        parts = components(*at_point(860, member, slice(None)))
        assert_allclose(rows["stress"], np.hypot(*(np.interp(elapsed / 6, range(860), p) for p in parts)), rtol=1e-5)
