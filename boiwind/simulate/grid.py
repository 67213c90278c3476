"""A simulated wind grid with a known field of return values, in the layout of ERA5.

Every step of every cell is independent. The wind comes from sector k with probability p_k, and its speed is then
Gumbel with the cell's scale. The maximum of the n p_k such steps of a year is Gumbel too, located ln(n p_k) scales
higher, to within a relative error of 1/n in its frequency. The sectors are independent and share a scale, so the
omnidirectional maximum is Gumbel as well, and equals the compound.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.readers.netcdf.paths import writing
from boiwind.stats.directions import centres
from boiwind.stats.resampling.seeds import Seeds

_WESTERLY = np.cos(np.radians(centres(12) - 240))
_SLAB_VALUES = 2_000_000


@dataclass(frozen=True)
class SimulatedGrid:
    """The storms grow towards the north, and vary more towards the west."""

    rows: int = 6
    columns: int = 8
    step_hours: int = 6
    latitudes: tuple[float, float] = (56.0, 51.0)
    longitudes: tuple[float, float] = (1.0, 8.0)
    seed: int = 1

    @property
    def latitude(self) -> FloatArray:
        return np.linspace(*self.latitudes, self.rows)

    @property
    def longitude(self) -> FloatArray:
        return np.linspace(*self.longitudes, self.columns)

    @property
    def rose(self) -> FloatArray:
        return (1 + 0.5 * _WESTERLY) / 12

    @property
    def scale(self) -> FloatArray:
        """(rows, columns), in m/s."""
        return np.broadcast_to(1.7 + 0.3 * np.cos(np.radians(20 * self.longitude)), (self.rows, self.columns))

    @property
    def location(self) -> FloatArray:
        """(13, rows, columns), in m/s: omnidirectional, then the sectors."""
        north = np.broadcast_to(np.tanh((self.latitude[:, None] - 53.5) / 3), self.scale.shape)
        sectors = 18 + 3 * north + 2.5 * _WESTERLY[:, None, None]
        return np.concatenate([[self.scale * np.log(np.exp(sectors / self.scale).sum(axis=0))], sectors])

    def return_values(self, period: float) -> FloatArray:
        """The truth, laid out as `location`."""
        return self.location - self.scale * np.log(-np.log(1 - 1 / period))

    def write_year(self, path: Path, year: int, *, compress: bool = False) -> Path:
        start, end = (np.datetime64(str(y), "h") for y in (year, year + 1))
        time = np.arange(start, end, np.timedelta64(self.step_hours, "h"))
        generator = Seeds(self.seed).generator("grid", year)
        step_location = self.location[1:] - self.scale * np.log(len(time) * self.rose)[:, None, None]
        with writing(path) as file:
            file.setncatts({"Conventions": "CF-1.8", "title": "SIMULATED wind", "simulated": "true"})
            for name, values, units in (
                ("time", time.astype(np.int64), "hours since 1970-01-01"),
                ("latitude", self.latitude, "degrees_north"),
                ("longitude", self.longitude, "degrees_east"),
            ):
                file.createDimension(name, len(values))
                file.createVariable(name, values.dtype, (name,)).setncatts({"units": units, "standard_name": name})
                file[name][:] = values
            steps = min(len(time), max(1, _SLAB_VALUES // self.scale.size))
            chunks = (min(steps, 24), self.rows, self.columns) if compress else None
            for name in ("u10", "v10"):
                file.createVariable(name, "f4", tuple(file.dimensions), zlib=compress, complevel=1, chunksizes=chunks)
                file[name].units = "m s-1"
            for first in range(0, len(time), steps):
                shape = (min(steps, len(time) - first), self.rows, self.columns)
                sector = generator.choice(12, shape, p=self.rose)
                speed = np.take_along_axis(step_location, sector, axis=0) + self.scale * generator.gumbel(size=shape)
                origin = np.radians(centres(12)[sector] + generator.uniform(-15, 15, shape)).astype(np.float32)
                for name, part in (("u10", np.sin), ("v10", np.cos)):
                    file[name][first : first + shape[0]] = -np.maximum(speed, 0) * part(origin)
        return path

    def write(self, folder: Path, years: range, *, compress: bool = False) -> list[Path]:
        folder.mkdir(parents=True, exist_ok=True)
        return [self.write_year(folder / f"simulated_{year}.nc", year, compress=compress) for year in years]
