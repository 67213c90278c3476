"""Small made-up grids, and `boiwind grid` on them."""

import numpy as np
import pandas as pd
import xarray as xr

from tests.support import stage, write_config


def made_up_wind(start="2000-01-01", end="2003-12-31T23", step="6h", rows=2, columns=3, seed=0):
    time = pd.date_range(start, end, freq=step)
    u, v = np.random.default_rng(seed).normal(2, 6, (2, len(time), rows, columns)).astype(np.float32)
    dims, units = ("time", "latitude", "longitude"), {"units": "m s**-1"}
    coordinates = {"time": time, "latitude": 54.0 - np.arange(rows), "longitude": 3.0 + np.arange(columns)}
    return xr.Dataset({"u10": (dims, u, units), "v10": (dims, v, units)}, coordinates)


def speed_and_sector(data, u="u10", v="v10"):
    """Plainly, with the sector as its centre."""
    direction = np.degrees(np.arctan2(-data[u].astype(float), -data[v].astype(float)))
    return np.hypot(data[u], data[v]), np.floor((direction - 15) % 360 / 30) * 30 + 30


def plain_maxima(speed, sector=None):
    if sector is None:
        return speed.groupby("time.year").max()
    return xr.concat([plain_maxima(speed.where(sector == s)) for s in range(30, 361, 30)], "sector").transpose(
        "year", ...
    )


def run_grid(folder, *options, files=None, status=0, replicates=0, **grid):
    """Writes `files`, by name, and runs the command on all .nc in `folder`. Returns what it printed, on one line."""
    folder.mkdir(exist_ok=True)
    for name, data in (files or {}).items():
        data.to_netcdf(folder / name)
    settings = {
        "bootstrap": {"replicates": replicates},
        "grid": {"files": grid.pop("pattern", "*.nc"), "min_years": 3, **grid},
    }
    return " ".join(stage("grid", write_config(folder, settings), *options, status=status).split())


def results(folder, name="return_values.nc"):
    return xr.load_dataset(folder / "work" / "grid" / name)


def reasons(status):
    return np.array(status.attrs["flag_meanings"].split())[status.to_numpy()].tolist()
