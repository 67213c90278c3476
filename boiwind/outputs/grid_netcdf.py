"""grid/return_values.nc: CF NetCDF on the input's coordinates, written one set of maps at a time."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from boiwind import __version__
from boiwind.gridstore.results import GridResults
from boiwind.methods.grid.fit import DISTRIBUTIONS, PARAMETERS, SERIES, STATISTICS, Status
from boiwind.methods.grid.storms import compound_in_words
from boiwind.methods.grid.wind import SECTORS
from boiwind.readers.netcdf.paths import writing
from boiwind.stats.directions import centres

QUANTITY_TITLES = {"wind": "wind speed", "pseudo_wind": "pseudo-wind", "open_water_wind": "open-water potential wind"}
_ESTIMATES = {
    "omni": "omnidirectional, direct Gumbel fit",
    "directional": "by sector, smoothed Gumbel fit",
    "compound": "omnidirectional, compound of the sectors",
}
_STATISTICS = {
    "value": "",
    "sd": "bootstrap standard deviation of the ",
    "lower": "lower end of the 95% interval of the ",
    "upper": "upper end of the 95% interval of the ",
}
_SPEED = "m s-1"


class _Writer:
    def __init__(self, file: netCDF4.Dataset, results: GridResults) -> None:
        self._file, self._cells = file, results.cells
        self._placing: dict[str, str] = {}
        cells = results.cells
        for dim, values, key in zip(cells.dims, (cells.y, cells.x), "yx", strict=True):
            self.coordinate(dim, values, cells.attributes[key])
        if not cells.regular and cells.latitude is not None:
            for name, place, towards in zip(("latitude", "longitude"), cells.degrees, ("north", "east"), strict=True):
                variable = file.createVariable(name[:3], "f8", cells.dims, zlib=True)
                variable.setncatts({"standard_name": name, "units": f"degrees_{towards}"})
                variable[:] = place
            self._placing["coordinates"] = "lat lon"
        if "mapping" in cells.attributes:
            file.createVariable("crs", "i4").setncatts(cells.attributes["mapping"])
            self._placing["grid_mapping"] = "crs"

    def coordinate(self, name: str, values: np.ndarray[Any, Any], attributes: Mapping[str, Any]) -> None:
        self._file.createDimension(name, len(values))
        variable = self._file.createVariable(name, values.dtype, (name,))
        variable.setncatts(dict(attributes))
        variable[:] = values

    def put(
        self,
        name: str,
        values: np.ndarray[Any, Any],
        attributes: Mapping[str, Any],
        along: tuple[str, int] | None = None,
    ) -> None:
        """`values` is (1 or sectors, cells). `along` is a leading dimension and the position on it."""
        is_status = "flag_values" in attributes
        fill = Status.masked if is_status else -1 if values.dtype.kind == "i" else np.nan
        maps = self._cells.on_map(values if len(values) > 1 else values[0], fill)
        if name not in self._file.variables:
            dims = (*(along[:1] if along else ()), *(("sector",) if len(values) > 1 else ()), *self._cells.dims)
            variable = self._file.createVariable(
                name, values.dtype, dims, zlib=True, complevel=1, fill_value=False if is_status else fill,
                chunksizes=(*(1,) * (len(dims) - 2), *maps.shape[-2:]),
            )  # fmt: skip
            variable.set_var_chunk_cache(size=1)  # or each of the many variables would keep its maps in memory
            variable.setncatts({**attributes, **self._placing})
        self._file[name][along[1] if along else ...] = maps


def write_netcdf(results: GridResults, path: Path, replicates: int) -> None:
    quantity = QUANTITY_TITLES[results.quantity]
    with writing(path) as file:
        file.setncatts(
            {
                "Conventions": "CF-1.8",
                "title": f"Return values of the {quantity}" + (", from SIMULATED data" if results.simulated else ""),
                "source": f"boiwind {__version__}",
                "history": "boiwind grid",
                "references": "van den Brink & Caires (2015), Deltares/KNMI report 1220082-007",
                "quantity": results.quantity,
                "input_variables": results.variables,
                "comment": compound_in_words(results.compound),
                "bootstrap_replicates": np.int32(replicates),
            }
        )
        writer = _Writer(file, results)
        writer.coordinate("return_period", np.array(results.periods), {"long_name": "return period", "units": "year"})
        attributes = {"standard_name": "wind_from_direction", "long_name": "centre of the sector", "units": "degree"}
        writer.coordinate("sector", centres(SECTORS), attributes)
        _write_estimates(writer, results)
        _write_evidence(writer, results)


def _write_estimates(writer: _Writer, results: GridResults) -> None:
    value = f"return value of the {QUANTITY_TITLES[results.quantity]}"
    rows: list[tuple[str, str, tuple[str, int] | None]] = [(f"_{p}", f"Gumbel {p}", None) for p in PARAMETERS]
    rows += [("", value, ("return_period", index)) for index in range(len(results.periods))]
    for row, (suffix, title, along) in enumerate(rows):
        for index, statistic in enumerate(STATISTICS):
            values = results.read("estimates", row, index)
            for estimate, series in SERIES.items():
                name = estimate + suffix
                attributes = {"long_name": f"{_STATISTICS[statistic]}{title}, {_ESTIMATES[estimate]}", "units": _SPEED}
                if statistic == "value":
                    others = [f"{name}_{other}" for other in STATISTICS[1:]]
                    attributes["ancillary_variables"] = " ".join([*others, f"{estimate}_status"])
                writer.put(name if statistic == "value" else f"{name}_{statistic}", values[series], attributes, along)
    flags = {"flag_values": np.array(list(Status), dtype=np.int8), "flag_meanings": " ".join(s.name for s in Status)}
    years = results.read("years")
    for estimate, series in SERIES.items():
        writer.put(f"{estimate}_status", results.status[series], {"long_name": f"why {estimate} is missing", **flags})
        writer.put(f"{estimate}_years", years[series], {"long_name": "number of annual maxima", "units": "1"})


def _write_evidence(writer: _Writer, results: GridResults) -> None:
    if not len(results.years):
        return
    writer.coordinate("year", results.years.astype(np.int32), {"long_name": "calendar year"})
    writer.coordinate("month", np.arange(1, 13, dtype=np.int32), {"long_name": "calendar month"})
    for field, dim, count, attributes in (
        ("maxima", "year", len(results.years), {"long_name": "annual maximum", "units": _SPEED}),
        ("months", "month", 12, {"long_name": "number of annual maxima in this month", "units": "1"}),
    ):
        for index in range(count):
            values = results.read(field, index)
            for estimate in ("omni", "directional"):
                writer.put(f"{estimate}_{field}", values[SERIES[estimate]], attributes, (dim, index))
    attributes = {"long_name": "number of sectors in which a storm passes the median annual maximum", "units": "1"}
    writer.put("sectors_per_storm", results.read("sectors_per_storm")[None], attributes)
    for name, distance in zip(DISTRIBUTIONS, results.read("outlier_distance"), strict=True):
        attributes = {"long_name": f"distance of the highest value from the {name} fit (eq. 3.3)", "units": "1"}
        writer.put(f"outlier_{name}", distance[None].astype(np.float32), attributes)
