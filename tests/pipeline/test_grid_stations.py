"""The grid against stations whose wind is a known multiple of their cell's, and the compound's factor."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from boiwind.config.grid import ConversionSettings, GumbelSettings
from boiwind.config.load import load_config
from boiwind.gridstore.places import rd_to_degrees
from boiwind.methods.grid.stations import CellMaxima, check_station
from boiwind.pipeline.plan import plan
from boiwind.series.model import Series
from tests import toy
from tests.grid_files import made_up_wind, results
from tests.report_pages import ReadPage
from tests.support import stage, write_config


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Every wind blows twice, the second time from the next sector."""
    folder = tmp_path_factory.mktemp("stations")
    data = made_up_wind(end="2011-12-31T23", rows=3)
    wind = data["u10"].to_numpy() + 1j * data["v10"].to_numpy()
    wind[1::2] = wind[::2] * np.exp(1j * np.radians(30))
    data["u10"][:], data["v10"][:] = wind.real, wind.imag
    data.to_netcdf(folder / "grid.nc")
    time = data["time"].to_numpy().astype("datetime64[s]")
    series = Series(time, np.abs(wind[:, 2, 1]).astype(float) / 1.1, "wind", np.degrees(np.angle(wind[:, 2, 1])) % 360)
    records = {
        "mast": series.take(time >= np.datetime64("2002-09-01")),
        "exposed": series,
        "short": series.take(time < np.datetime64("2003-01-01")),
        "far": series,
    }
    stations = {
        name: {"rd": [67930, 445000], "sources": {"measured_wind": toy.write_table(each, folder / f"{name}.parquet")}}
        for name, each in records.items()
    }
    stations["exposed"]["wind"] = {"exposure": [1.1] * 12}
    stations["lost"] = {"sources": {"measured_wind": {"files": "lost.csv"}}}
    grid = {"files": "grid.nc", "min_years": 5, "compound_factor": "counted"}
    grid["stations"] = {"mast": None, "exposed": [52.2, 4.1], "short": None, "far": [60, 4], "lost": [52, 4]}
    config = write_config(folder, {"bootstrap": {"replicates": 10}, "grid": grid, "stations": stations})
    assert "far is not compared" in stage("grid", config, status=1)
    return folder


def test_the_difference_is_the_known_one(folder):
    table = pd.read_csv(folder / "work/grid/station_check.csv", index_col="station")
    mast = table.loc["mast"]
    assert mast[["latitude", "longitude", "grid_years", "station_years", "like_with_like"]].tolist() == [52, 4, 9, 9, 1]
    assert mast[["difference", "lower", "upper"]].tolist() == pytest.approx([0.1] * 3, abs=1e-5)
    maxima = results(folder)["omni_maxima"].sel(latitude=52, longitude=4, year=slice(2003, None)).astype(float)
    assert mast["grid_value"] == pytest.approx(stats.gumbel_r.ppf(0.9, *stats.gumbel_r.fit(maxima)), rel=1e-6)
    assert table.loc["exposed", "difference"] == pytest.approx(0, abs=1e-5)
    assert not table.loc["exposed", "like_with_like"]

    page = ReadPage(folder / "work/report/grid.html")
    assert page.rows("mast")[0][-1].startswith("+10.0")
    assert "differs by +10.0% on average from 1 station" in page.text
    assert "At 1 of 2 stations this is not like with like" in page.text
    causes = {"exposed": "model's own roughness", "short": "has 3 years", "far": "outside", "lost": "not available"}
    for name, cause in causes.items():
        assert cause in page.rows(name)[0][1]


def test_the_counted_factor_is_in_the_file_and_on_the_page(folder):
    found = results(folder)
    median = float(found["sectors_per_storm"].median())
    assert 1.8 < median <= 2  # less where a higher storm of the same year hides one of the two
    cell = found.isel(latitude=0, longitude=0).sel(return_period=10)
    sectors = stats.gumbel_r(cell["directional_location"].astype(float), cell["directional_scale"].astype(float))
    probability = sectors.cdf(float(cell["compound"])).prod() ** (1 / float(cell["sectors_per_storm"]))
    assert probability == pytest.approx(0.9, abs=1e-5)
    page = ReadPage(folder / "work/report/grid.html")
    assert "counted factor" in found.attrs["comment"] and found.attrs["comment"] in page.text
    assert page.rows("main")[1][0].startswith(f"{median:.2f}")


def test_stations_that_cannot_be_placed_or_read_are_a_wrong_config(tmp_path):
    stations = {"a": {"sources": {"measured_wind": {"files": "a.csv"}}}, "b": {"rd": [0, 0]}}
    settings = {"grid": {"files": "*.nc", "stations": dict.fromkeys("abc")}, "stations": stations}
    problem = str(plan(load_config(write_config(tmp_path, settings)))["grid/stations"].problem)
    assert all(cause in problem for cause in ("a has no rd", "b needs the source", "no station 'c'"))


def test_the_origin_of_the_dutch_grid_is_in_amersfoort():
    assert rd_to_degrees((155_000, 463_000)) == pytest.approx((52.1552, 5.3872), abs=2e-4)


def check(modelled, measured, quantities=("wind", "wind"), shift=0, step_hours=1.0, replicates=0):
    years = 1980 + np.arange(len(measured))
    time = (years + shift - 1970).astype("datetime64[Y]").astype("datetime64[s]")
    wind = Series(time, measured, quantities[1], rows="annual_maxima")
    cell = CellMaxima(years, modelled, quantities[0], step_hours, None)
    return check_station(cell, wind, GumbelSettings(), ConversionSettings(), replicates, 1)


def test_wind_over_open_water_meets_potential_wind_at_the_blending_height():
    over_water = np.random.default_rng(0).gumbel(22, 2, 30)

    def at(height, friction):
        return friction / 0.41 * np.log(height * 9.81 / (0.0185 * friction**2))

    friction = optimize.newton(lambda friction: at(10, friction) - over_water, np.ones(30))
    potential = at(60, friction) * np.log(10 / 0.03) / np.log(60 / 0.03)
    found = check(over_water, potential, ("pseudo_wind", "potwind"))
    assert found.like_with_like
    assert found.difference == pytest.approx(0, abs=1e-5)
    assert "not potential wind" in check(over_water, potential, ("pseudo_wind", "wind")).remarks


def test_other_years_and_steps_are_named():
    maxima = np.random.default_rng(0).gumbel(22, 2, 30)
    found = check(maxima, maxima, shift=25, step_hours=6)
    assert (found.grid_years, found.difference, found.like_with_like) == (30, pytest.approx(0), False)
    assert "every 6 h" in found.remarks and "share 5 years" in found.remarks


def test_the_sd_is_the_scatter_of_the_difference():
    rng = np.random.default_rng(0)
    storms = rng.gumbel(22, 2, (100, 30))
    found = pd.DataFrame(check(0.95 * each, each + rng.normal(0, 0.5, 30), replicates=50) for each in storms)
    assert found["sd"].mean() == pytest.approx(found["difference"].std(), rel=0.2)


def test_a_height_that_only_the_files_state_is_unlike(folder, tmp_path):
    made_up_wind(end="2011-12-31T23", rows=3).rename(u10="u100", v10="v100").to_netcdf(tmp_path / "grid.nc")
    grid = {"files": "grid.nc", "min_years": 5, "variables": {"u": "u100", "v": "v100"}, "stations": {"mast": [52, 4]}}
    stations = {"mast": {"sources": {"measured_wind": {"files": str(folder / "mast.parquet")}}}}
    stage("grid", write_config(tmp_path, {"bootstrap": {"replicates": 0}, "grid": grid, "stations": stations}))
    mast = pd.read_csv(tmp_path / "work/grid/station_check.csv").iloc[0]
    assert not mast["like_with_like"] and mast["remarks"] == "the grid's wind is at 100 m"
