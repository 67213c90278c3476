"""`boiwind grid` on archives as they come: split, repeated, growing, incomplete and real."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.grid_files import made_up_wind, plain_maxima, reasons, results, run_grid, speed_and_sector

WIND = made_up_wind()


@pytest.fixture(autouse=True)
def no_maps(monkeypatch):
    """Drawing takes longer than all else here; tests/acceptance has the maps."""
    monkeypatch.setattr("boiwind.outputs.report.grid.plot", lambda name, caption, *panels, **options: caption)


def by_year(data):
    return {f"{year}.nc": part for year, part in data.groupby("time.year")}


def published(folder):
    return {path.name: path.read_bytes() for path in (folder / "work/grid").rglob("*") if path.is_file()}


def test_a_new_year_costs_that_file_and_the_refit(tmp_path):
    files = by_year(WIND)
    last = {"2003.nc": files.pop("2003.nc")}
    run_grid(tmp_path, files=files)
    assert set(re.findall(r"main-file-(\d+)-\w+: not done", run_grid(tmp_path, files=last))) == {"2003"}
    np.testing.assert_allclose(results(tmp_path)["omni_maxima"], plain_maxima(speed_and_sector(WIND)[0]), rtol=1e-6)
    assert "grid.main-file" not in run_grid(tmp_path, smoothing=0)
    assert "grid.main-" not in run_grid(tmp_path, smoothing=0, points={"a": [54, 3]})


def test_the_pool_and_dask_give_the_same_bytes(tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"replicates": 10, "points": {"a": [54, 3]}}
    run_grid(tmp_path, "--jobs", 2, files=by_year(made_up_wind(step="24h", rows=15, columns=18)), **options)
    from_pool = published(tmp_path)
    shutil.rmtree(tmp_path / "work")
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None, "local_directory": tmp_path}
    local |= {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=False, **local) as cluster:
        run_grid(tmp_path, "--scheduler", cluster.scheduler_address, **options)
    assert published(tmp_path) == from_pool
    assert np.isfinite(results(tmp_path)["compound_upper"]).all()


def test_a_sliver_of_a_year_is_no_maximum_and_equal_overlaps_merge(tmp_path):
    sliver = made_up_wind("2004-01-01", "2004-01-02")
    packed = WIND.isel(time=slice(1000, 2000)).copy()
    for name in packed:
        packed[name].encoding = {"dtype": "int16", "scale_factor": 0.002, "_FillValue": -32767}
    output = run_grid(tmp_path, files={"a.nc": WIND, "b.nc": packed, "c.nc": sliver})
    assert "give no maximum: 2004 (0%)" in output
    np.testing.assert_allclose(results(tmp_path)["omni_maxima"], plain_maxima(speed_and_sector(WIND)[0]), atol=0.002)


def test_conflicting_overlaps_stop_the_run_unless_the_highest_is_asked_for(tmp_path):
    other = WIND.isel(time=[4, 5]).copy(deep=True)
    other["u10"][:, 0, 0], other["v10"][:, 0, 0] = 50, 0
    output = run_grid(tmp_path, files={"a.nc": WIND, "b.nc": other}, status=1)
    assert "a.nc and b.nc differ at 2 times, first 2000-01-02T00:00" in output
    assert not (tmp_path / "work/grid/return_values.nc").exists()
    run_grid(tmp_path, duplicates="highest")
    assert results(tmp_path)["directional_maxima"].sel(year=2000, sector=270)[0, 0] == 50


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (WIND.assign_coords(longitude=WIND["longitude"] + 0.25), "b.nc is on another grid"),
        (WIND.isel(latitude=[1, 0]), "b.nc is on another grid"),
        (WIND[["u10"]].rename(u10="si10").clip(0), "a.nc has directions and b.nc has none"),
    ],
)
def test_files_that_do_not_belong_together_are_named(tmp_path, other, message):
    assert message in run_grid(
        tmp_path, files={"a.nc": WIND.sel(time="2000"), "b.nc": other.sel(time="2001")}, status=1
    )


def test_a_cell_without_a_fit_is_missing_with_its_reason(tmp_path):
    data = WIND.copy(deep=True)
    u, v = data["u10"].to_numpy(), data["v10"].to_numpy()
    u[:, 0, 0] = np.nan
    u[3500:, 0, 1] = np.nan  # leaves two years and five months
    u[:, 0, 2], v[:, 0, 2] = 5, 5
    u[:, 1, 0] = np.abs(u[:, 1, 0])
    data["sea"] = (("latitude", "longitude"), [[1, 1, 1], [1, 0.5, 1]])
    points = {"fine": [53, 5], "short": [54, 4], "land": [53, 4], "far": [3, 54]}
    output = run_grid(tmp_path, files={"a.nc": data}, mask={"water": "sea"}, points=points, replicates=5, status=1)
    found = results(tmp_path)
    assert reasons(found["omni_status"]) == [["no_data", "too_few_years", "identical_maxima"], ["ok", "masked", "ok"]]
    assert reasons(found["compound_status"][1]) == ["missing_sector", "masked", "ok"]
    for name in ("omni", "compound", "directional"):
        assert (np.isfinite(found[name]) == (found[f"{name}_status"] == 0)).all()
    assert found["omni_years"][0, 1] == 2
    for message in (
        "1 of 5 cells of the main source have no return values: too few years",
        "its cell has no return",
        "The nearest cell",
        "outside the grid",
    ):
        assert message in output
    assert pd.read_csv(tmp_path / "work/grid/points.csv")["point"].tolist() == ["fine"]


def test_the_outer_source_fills_in_round_the_main_one(tmp_path):
    coarse = made_up_wind(rows=3, columns=3, seed=1).assign_coords(
        latitude=[56.0, 53.4, 50.8], longitude=[2.7, 5.3, 7.9]
    )
    files = {"fine.nc": WIND, "coarse.nc": coarse}
    points = {"in": [54, 3], "out": [53.5, 6.7]}
    run_grid(tmp_path, files=files, pattern="fine.nc", outer={"files": "coarse.nc"}, points=points)
    outer = results(tmp_path, "return_values_outer.nc")
    assert reasons(outer["omni_status"]) == [["ok"] * 3, ["covered_by_main", "covered_by_main", "ok"], ["ok"] * 3]
    np.testing.assert_allclose(outer["omni_maxima"][:, 0], plain_maxima(speed_and_sector(coarse)[0])[:, 0], rtol=1e-6)
    table = pd.read_parquet(tmp_path / "work/grid/return_values.parquet")
    assert (table.groupby("source").size() / (14 * 7)).to_dict() == {"main": 6, "outer": 7}
    assert pd.read_csv(tmp_path / "work/grid/points.csv")["source"].tolist() == ["main", "outer"]


def test_a_projected_grid_without_directions_keeps_its_coordinates(tmp_path):
    speed = speed_and_sector(WIND)[0].rename(latitude="y", longitude="x").assign_attrs(units="m/s", grid_mapping="lcc")
    places = {"lat": speed["y"] + speed["x"] / 10, "lon": (speed["x"] - speed["y"] / 10).T}
    data = xr.Dataset(
        {
            "wspeed": speed,
            "lcc": ((), 0, {"grid_mapping_name": "lambert_conformal_conic", "standard_parallel": [52.0, 53.0]}),
        },
        places,
    )
    run_grid(tmp_path, files={"a.nc": data}, points={"a": [54.4, -1.4]})
    found = results(tmp_path)
    assert found["omni"].dims == ("return_period", "y", "x")
    np.testing.assert_array_equal(found["omni"]["lat"], places["lat"])
    assert found[found["omni"].attrs["grid_mapping"]].attrs["standard_parallel"].tolist() == [52, 53]
    assert np.isfinite(found["omni"]).all()
    assert reasons(found["compound_status"][0]) == ["no_directions"] * 3
    assert (tmp_path / "work/grid/tables/a_2035_wind_Wbltails_30deg.csv").read_text().startswith('"","omni"\n')


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ({"points": {"../a": [52, 4]}}, "goes into file names"),
        ({"variables": {"u": "a"}}, "give both u and v"),
        ({"mask": {"file": "m.nc"}}, "under land"),
        ({"return_periods": [1]}, "return_periods"),
        ({"quantity": "pseudo_wind", "height": 100}, "wind at 10 m"),
    ],
)
def test_wrong_settings(tmp_path, grid, message):
    assert message in run_grid(tmp_path, status=2, **grid)


def test_no_files_and_a_file_that_is_not_netcdf(tmp_path):
    assert "no file matches" in run_grid(tmp_path, status=1)
    (tmp_path / "a.nc").write_text("<html>Too many requests</html>")
    assert "a.nc: it is not a NetCDF file" in run_grid(tmp_path, status=1)


@pytest.mark.parametrize(
    ("name", "variables"),
    [
        ("era5_newcds_u10v10.nc", {}),
        ("era5_oldcds_expver_u100v100.nc", {"u": "u100", "v": "v100"}),
        ("wins50_wspeed.nc", {}),
    ],
)
def test_real_layouts_give_their_maxima_and_too_few_years(tmp_path, shared_data, name, variables):
    path = shared_data / "netcdf" / name
    data = xr.load_dataset(path)
    if "wspeed" in data:
        speed = data["wspeed"].sel(height=10)
    else:
        speed = np.hypot(data[variables.get("u", "u10")], data[variables.get("v", "v10")])
        speed = speed.max("expver") if "expver" in speed.dims else speed.rename(valid_time="time")
    assert "too few years" in run_grid(tmp_path, pattern=str(path), variables=variables, year_coverage=1e-4)
    found = results(tmp_path)
    assert found["omni"].isnull().all()
    np.testing.assert_allclose(found["omni_maxima"], plain_maxima(speed), rtol=1e-5)
    for dim in speed.dims[1:]:
        np.testing.assert_array_equal(found[dim], speed[dim])
