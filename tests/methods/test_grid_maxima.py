"""From a file of any layout to annual maxima, against plain xarray."""

import zipfile

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from boiwind.config.grid import GridSettings
from boiwind.errors import DataError
from boiwind.gridstore.archive import Archive
from boiwind.gridstore.reduced import ReducedFile, reduce_file
from boiwind.methods.grid.wind import WindConverter, vector_sector
from boiwind.physics.open_water import open_water_wind, pseudo_wind, pseudo_wind_from_wind
from boiwind.readers.grid.file import open_grid
from boiwind.readers.netcdf.layout import Layout
from boiwind.stats.directions import sector_index
from tests.grid_files import made_up_wind, plain_maxima, speed_and_sector


def reduced(path, data=None, encoding=None, mask_file=None, **source):
    if data is not None:
        data.to_netcdf(path, encoding=encoding)
    settings, folder = GridSettings(files="*", **source), path.with_suffix("")
    folder.mkdir(exist_ok=True)
    convert = WindConverter(settings.quantity, settings.conversion)
    with open_grid(path, path.name, settings, mask_file) as grid:
        reduce_file(grid, convert, folder)
    return grid.cells, ReducedFile(path.name, folder, grid.has_directions, "", False, convert.impossible, grid.notes)


def maxima(*arguments, **options):
    cells, file = reduced(*arguments, **options)
    return cells.on_map(Archive([file], 0.5).read(slice(0, len(cells))).maxima, np.nan)


def assert_maxima(found, speed, sector, rtol=1e-6):
    np.testing.assert_allclose(found[:, 0], plain_maxima(speed), rtol=rtol)
    np.testing.assert_allclose(found[:, 1:], plain_maxima(speed, sector), rtol=rtol)


@pytest.fixture(scope="module")
def wind():
    return made_up_wind(end="2001-12-31T23", rows=5, columns=7)


@given(st.integers(-9, 9), st.integers(-9, 9))
def test_sectors_by_comparison_are_those_of_the_angle(east, north):
    for u, v in ((east, north), (east, east), (east, -east), (0, north), (east, 0)):
        angle = round(np.degrees(np.arctan2(-u, -v)), 9) if u or v else np.nan
        assert vector_sector(np.float32([u]), np.float32([v])) == sector_index(np.array([angle]), 12)


@pytest.mark.parametrize("chunks", [None, (1, 5, 7), (2924, 2, 3), (700, 3, 2)])
def test_any_storage_gives_the_same_maxima_and_is_read_once_in_bounded_slabs(tmp_path, monkeypatch, wind, chunks):
    monkeypatch.setattr("boiwind.readers.grid.file.SLAB_VALUES", 6000)
    monkeypatch.setattr("boiwind.methods.grid.maxima._PIECE_VALUES", 1500)
    sizes, read = [], Layout.read
    monkeypatch.setattr(Layout, "read", lambda *a: sizes.append((values := read(*a)).size) or values)
    encoding = {name: {"chunksizes": chunks} for name in wind}
    assert_maxima(maxima(tmp_path / "a.nc", wind, encoding), *speed_and_sector(wind))
    assert sum(sizes) == 2 * wind["u10"].size
    assert max(sizes) <= max(6000, np.prod(chunks or 1))


def test_files_that_split_or_repeat_days_give_one_record(tmp_path):
    wind = made_up_wind(end="2001-12-31T23", step="1h")
    parts = [slice(9000, None), slice(0, 3002), slice(3002, 9100)]
    files = [reduced(tmp_path / f"{i}.nc", wind.isel(time=part))[1] for i, part in enumerate(parts)]
    whole, split = (Archive(each, 0.5).read(slice(0, 6)) for each in ([reduced(tmp_path / "w.nc", wind)[1]], files))
    for one, other in zip(whole, split, strict=True):
        np.testing.assert_array_equal(one, other)
    speed = speed_and_sector(wind)[0]
    np.testing.assert_allclose(split.daily, speed.resample(time="1D").max().to_numpy().reshape(-1, 6), atol=0.0051)
    assert (split.times[0, 0] == speed.sel(time="2000").idxmax("time").to_numpy().ravel()).all()
    np.testing.assert_allclose(split.sample[:5, 0], speed[[6, 36, 66, 72, 102], 0, 0], atol=0.0051)


def test_speed_in_knots_with_direction_in_any_order_of_axes(tmp_path, wind):
    speed, sector = speed_and_sector(wind)
    data = xr.Dataset(
        {
            "ff": (speed * 3600 / 1852).assign_attrs(units="kts"),
            "dd": sector.where(sector > 60, sector + 360).assign_attrs(units="degrees"),
        }
    )
    found = maxima(
        tmp_path / "a.nc", data.transpose("longitude", "time", ...), variables={"speed": "ff", "direction": "dd"}
    )
    assert_maxima(found, speed, sector)


def test_the_three_conversions(tmp_path, wind):
    speed, sector = speed_and_sector(wind)
    stress = {
        name: (0.004 * speed * wind[part]).assign_attrs(units="N m**-2")
        for name, part in (("iews", "u10"), ("inss", "v10"))
    }
    charnock = (0.01 + speed / 1000).assign_attrs(units="~")
    data, size = wind.assign(**stress, chnk=charnock), 0.004 * speed**2
    from_wind = speed.copy(data=pseudo_wind_from_wind(speed.to_numpy(), charnock.to_numpy()))
    for quantity, given_data, variables, expected in (
        ("pseudo_wind", data, {}, pseudo_wind(size)),
        ("pseudo_wind", data, {"charnock": "chnk"}, from_wind),
        ("pseudo_wind", data.drop_vars(stress), {}, from_wind),
        ("open_water_wind", data, {}, speed.copy(data=open_water_wind(speed.to_numpy(), size.to_numpy()))),
    ):
        assert_maxima(
            maxima(tmp_path / "a.nc", given_data, quantity=quantity, variables=variables), expected, sector, 1e-5
        )


def test_components_along_a_projected_grid_are_turned_to_north(tmp_path):
    # A polar stereographic grid: at longitude L its x axis points L degrees clockwise from the east.
    y, x = np.meshgrid(-4000.0 - 10 * np.arange(3), 3000.0 + 10 * np.arange(4), indexing="ij")
    turn, latitude = np.arctan2(x, -y), 90 - 2 * np.degrees(np.arctan(np.hypot(x, y) / 12742))
    wind = made_up_wind(end="2000-12-31T23", step="24h", rows=3, columns=4).rename(latitude="y", longitude="x")
    wind = wind.assign_coords(y=y[:, 0], x=x[0], lat=(("y", "x"), latitude), lon=(("y", "x"), np.degrees(turn)))
    u, v, names = wind["u10"], wind["v10"], ("x_wind", "y_wind")
    along = u * np.cos(turn) - v * np.sin(turn), u * np.sin(turn) + v * np.cos(turn)
    data = xr.Dataset({n: a.assign_attrs(standard_name=n, units="m/s") for n, a in zip(names, along, strict=True)})
    assert_maxima(maxima(tmp_path / "a.nc", data), *speed_and_sector(wind))
    with pytest.raises(DataError, match="follows the grid's axes"):
        maxima(tmp_path / "a.nc", data.drop_vars(["lat", "lon"]))


def test_box_across_greenwich_thinning_and_mask(tmp_path, wind):
    wind = wind.assign_coords(longitude=[0.0, 1, 2, 100, 357, 358, 359])
    land = xr.zeros_like(wind["u10"].isel(time=[0])).assign_attrs(units="(0 - 1)")
    land[0, 1, 0], land[0, 3, 2] = 1, 0.3
    land.to_dataset(name="lsm").to_netcdf(tmp_path / "mask.nc")
    options = {"box": {"lat": (50.5, 53), "lon": (-2, 2)}, "thin": 2, "mask_file": tmp_path / "mask.nc"}
    for mask, most_land in (({"land": "lsm"}, 0), ({"land": "lsm", "min_water": 0.7}, 0.31)):
        kept = wind.where(land[0].drop_vars("time") <= most_land).sel(latitude=[53, 51], longitude=[0, 2, 359])
        assert_maxima(maxima(tmp_path / "a.nc", wind, mask=mask, **options), *speed_and_sector(kept))
    with pytest.raises(DataError, match=r"a.nc: the mask mask.nc: lsm is on another grid"):
        maxima(tmp_path / "a.nc", wind.isel(latitude=slice(None, None, -1)), mask={"land": "lsm"}, **options)


def test_fill_values_are_no_maxima_and_are_counted(tmp_path, wind):
    spoilt = wind.copy(deep=True)
    spoilt["u10"][[5, 6, 7, 8], 0, 0] = [-999, 1e30, np.inf, np.nan]
    file = reduced(tmp_path / "a.nc", spoilt)[1]
    assert file.impossible == 3
    assert "gaps" in file.notes[0]
    assert_maxima(maxima(tmp_path / "a.nc"), *speed_and_sector(spoilt.where(abs(spoilt["u10"]) < 100)))


def on_levels(data, levels, **attributes):
    data = data.expand_dims(level=levels).rename(u10="uas", v10="vas")
    return data.assign_coords(level=data["level"].assign_attrs(attributes))


def with_stress(data):
    wind = next(iter(data.values()))
    return data.assign(dict.fromkeys(["iews", "inss"], xr.full_like(wind, 0.1).assign_attrs(units="Pa")))


@pytest.mark.parametrize(
    ("change", "source", "message"),
    [
        (lambda d: d.rename(u10="a"), {}, "wind needs .* it has a, v10"),
        (lambda d: d, {"quantity": "pseudo_wind"}, "pseudo_wind needs stress"),
        (lambda d: d, {"variables": {"speed": "ff"}}, "no variable 'ff'"),
        (lambda d: d, {"variables": {"u": "v10", "v": "u10"}}, "v10 is the north component"),
        (lambda d: d.assign(u10=d["u10"].assign_attrs(units="K")), {}, "u10 is in 'K'"),
        (lambda d: d.assign(u10=d["u10"].copy(data=100 * d["u10"])), {}, "values are impossible"),
        (lambda d: d.assign(dict.fromkeys(["ewss", "nsss"], d["u10"].assign_attrs(units="N m**-2 s"))),
         {"quantity": "pseudo_wind"}, "Accumulated"),
        (lambda d: d.isel(time=[0, 2, 1]), {}, "times must rise"),
        (lambda d: d.expand_dims(number=[0, 1]), {}, r"2 member\(s\)"),
        (lambda d: d.expand_dims(height=[50, 100]), {}, "There is no 10"),
        (lambda d: on_levels(d, [10, 850, 1000], units="hPa"), {}, "at level = 10, 850, 1000. Give the one to use"),
        (lambda d: on_levels(d, [9, 10, 11]), {}, "at level = 9, 10, 11. Give the one to use"),
        (lambda d: d.expand_dims(level=11), {}, "at level = 0, 1, 2.* Give the one to use"),
        (lambda d: with_stress(d).rename(u10="u100", v10="v100"),
         {"quantity": "open_water_wind", "variables": {"u": "u100", "v": "v100"}}, "at 10 m, but u100 is at 100 m"),
        (lambda d: with_stress(on_levels(d, [100], units="m")), {"quantity": "open_water_wind"}, "is at 100 m"),
        (lambda d: on_levels(d.assign(chnk=xr.full_like(d["u10"], 0.02).drop_attrs()), [50], units="m"),
         {"quantity": "pseudo_wind"}, "is at 50 m"),
        (lambda d: d.isel(latitude=0, longitude=0), {}, "not on a grid"),
        (lambda d: d, {"box": {"lat": (3, 9)}}, "no cell lies in the box: the grid is 5 latitude from 54 to 50"),
        (lambda d: d, {"mask": {"water": "u10"}}, "a mask from 0 to 1"),
        (lambda d: d.assign(sea=0 * d["u10"]), {"mask": {"water": "sea"}}, "leave no cell"),
    ],
)  # fmt: skip
def test_a_file_that_cannot_serve_is_named_with_the_cause(tmp_path, wind, change, source, message):
    with pytest.raises(DataError, match=f"^a.nc: .*{message}"):
        reduced(tmp_path / "a.nc", change(wind.isel(time=slice(8))), **source)


def test_an_archive_with_two_data_files_is_refused_rather_than_half_read(tmp_path, wind):
    wind.to_netcdf(tmp_path / "a.nc")
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        for name in ("1.nc", "2.nc"):
            archive.write(tmp_path / "a.nc", name)
    with pytest.raises(DataError, match=r"both.zip/2.nc: .* so does both.zip/1.nc"):
        reduced(tmp_path / "both.zip")


def test_a_download_that_is_really_a_zip_is_read_from_the_member_with_the_wind(tmp_path, wind):
    with zipfile.ZipFile(tmp_path / "a.nc", "w") as archive:
        for name, data in (("accum.nc", wind.rename(u10="ssr", v10="str")), ("instant.nc", wind)):
            data.to_netcdf(tmp_path / name)
            archive.write(tmp_path / name, name)
    assert_maxima(maxima(tmp_path / "a.nc"), *speed_and_sector(wind))
