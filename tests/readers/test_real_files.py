"""Real public files, against counts and storms known from elsewhere."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from tests.readers.made_up import dropped, ingest, refusal

BUOY = {"columns": {"value": "significant wave height"}, "timezone": "UTC"}
WAVES = ["Europlatform", "K13a", "OS11", "Schier*", "eurogeul*", "ijmuiden*", "wadden*"]


@pytest.fixture
def files(shared_data):
    return lambda pattern: sorted(shared_data.glob(pattern))


@pytest.mark.parametrize(
    ("name", "pattern", "settings", "years"),
    [
        *[("measured_wind", f"knmi/hourly/*_{n}_2021*", {}, (3, 4.5)) for n in (225, 229, 240, 242, 285, 308, 310)],
        *[("hm0", f"noos/waves/*/wave*__{site}.noos.gz", {}, (3.99, 4.01)) for site in WAVES],
        ("measured_wind", "knmi/header-variants/hourly_download*", {}, (1, 1.01)),
        ("measured_wind", "knmi/header-variants/hourly_newapi*", {}, (0.016, 0.017)),
        ("measured_wind", "knmi/hourly-speed-only/240*", {}, (20.98, 20.99)),
        ("measured_level", "rws/dia/HOEKVHLD*", {}, (18.99, 19.01)),
        ("measured_level", "rws/dia/VLISSGN*", {}, (22.99, 23.01)),
        ("measured_level", "rws/dia/D15*", {}, (0.08, 0.09)),
        ("measured_level", "rws/waterinfo/2023*", {}, (0, 0.001)),
        ("measured_level", "noos/VLISSGN*", {}, (0.24, 0.25)),
        ("hm0", "buoys/*", BUOY, (19.99, 20.01)),
    ],
)
def test_clean_files_are_read_whole_and_quietly(files, name, pattern, settings, years):
    result = ingest(name, *files(pattern), **settings)
    assert years[0] <= result.quality["years_observed"] <= years[1]
    assert result.warnings == []


def test_knmi_saved_by_pandas_equals_knmi_as_published(files):
    result = ingest("measured_wind", *files("knmi/hourly-speed-only/330*"), *files("knmi/hourly/*_330_*"))
    assert dropped(result)["equal duplicate"] > 70_000
    assert result.quality["highest"][0] == {"time": "2018-01-18 09:00", "value": 30, "direction": 280, "run": None}
    assert result.quality["resolution"] == 1 and result.quality["flags"] == 0


def test_high_waters_lie_on_the_hourly_record(files):
    tides = ingest("measured_level", *files("rws/dia/hoek_har*"), location="HOEKVHLD").series
    hourly = ingest("measured_level", *files("rws/dia/HOEKVHLD*")).series
    assert (len(tides), len(hourly), tides.high_waters) == (8470, 166_560, True)
    assert 0 < np.median(tides.value - np.interp(tides.time.view(int), hourly.time.view(int), hourly.value)) < 0.08


def test_both_waterinfo_exports_give_the_same_day(files):
    assert dropped(ingest("measured_level", *files("rws/waterinfo/*20200507.csv")))["equal duplicate"] == 138


@pytest.mark.parametrize(
    ("name", "pattern", "settings", "cause"),
    [
        ("measured_wind", "knmi/header-variants/daily*", {}, "more than one station"),
        ("measured_wind", "knmi/header-variants/*no_wind*", {}, "without wind"),
        ("measured_wind", "knmi/header-variants/*header_only*", {}, "no rows"),
        ("measured_level", "rws/dia/diawia*", {}, "astronomical"),
        ("measured_level", "rws/dia/hoek_har*", {}, "HARVT10"),
        ("measured_wind", "netcdf/era5_newcds_really*", {}, "has no wind"),
        ("measured_wind", "netcdf/seas5_newcds*", {"variables": "t2m"}, "monthly means"),
        ("measured_wind", "netcdf/wins50*", {"point": (3.5, 52.5), "height": 10}, "outside its grid"),
    ],
)
def test_refusals(files, name, pattern, settings, cause):
    assert cause in refusal(name, *files(pattern), **settings)


@pytest.mark.parametrize(
    ("pattern", "names", "where", "settings"),
    [
        ("era5_newcds_u10v10.nc", ["u10", "v10"], {"latitude": 27.1, "longitude": 87.3}, {}),
        ("era5_oldcds*", ["u100", "v100"], {"latitude": 43.1, "longitude": 7.3}, {}),
        ("wins50*", ["wspeed"], {"y": 3e5, "x": 2e5, "height": 100}, {"height": 100}),
        ("harmonie*", ["wind-speed-hagl"], {"y": 7e6, "x": 5e5}, {"forecast_months": "all"}),
        ("seas5_oldcds*", ["tprate"], {"latitude": 55, "longitude": -5}, {"forecast_months": "all"}),
    ],
)
def test_netcdf_points_equal_xarray(files, pattern, names, where, settings):
    [path] = files(f"netcdf/{pattern}")
    series = ingest("measured_wind", path, point=list(where.values())[:2], variables=names, **settings).series
    with xr.open_dataset(path) as dataset:
        cell = dataset.sel(where, method="nearest")
        speed = np.sqrt(sum(cell[name] ** 2 for name in names)).squeeze()
        speed = speed.max("expver") if "expver" in speed.dims else speed
        speed = speed.transpose(..., speed.dims[0]) * (1852 / 3600 if "harmonie" in pattern else 1)
        assert_allclose(series.value, speed.values.ravel(), rtol=1e-5)
        assert_array_equal(np.unique(series.time), speed[speed.dims[-1]].dt.round("s"))


def test_history_file(files):
    [path] = files("netcdf/cb_2d*")
    with xr.open_dataset(path) as dataset:
        series = ingest("model_level", path, location="Mid inner area").series
        assert_array_equal(series.value, dataset["waterlevel"][:, 4])
        assert_array_equal(series.time, dataset["time"])


@pytest.mark.parametrize(("name", "stem", "rows"), [("model_stress", "wind", 2912), ("model_level", "multi_int", 1408)])
def test_files_saved_by_r(files, name, stem, rows):
    pytest.importorskip("rdata")
    series = ingest(name, *files(f"rdata/example_{stem}.RData")).series
    assert (len(series), len(series.run_names), series.has_directions) == (rows, 4, True)


@pytest.mark.parametrize(
    ("pattern", "column", "unit", "highest"),
    [("portpirie*", "SeaLevel", "m", 4.69), ("fremantle*", "SeaLevel", "m", 1.92), ("delfzijl*", "abm", "cm", 4.83)],
)
def test_tables_of_annual_maxima(files, pattern, column, unit, highest):
    result = ingest(
        "measured_level", *files(f"classic/{pattern}"), columns={"time": "year", "value": column}, unit=unit
    )
    assert result.series.value.max() == highest


def test_the_wind_of_a_weather_model_is_read_with_a_warning(files):
    result = ingest("measured_wind", *files("noos/waves/*/wind*"))
    assert 3.8 <= result.quality["years_observed"] <= 3.9
    assert ["knmi_harmonie40_wind" in warning for warning in result.warnings] == [True]
