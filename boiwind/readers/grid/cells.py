"""The cells of a grid: where they lie, and which of them are analysed."""

import json
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.config.grid import Box
from boiwind.errors import DataError

_ARRAYS = ("y", "x", "latitude", "longitude", "in_box", "analysed")
_SAME_DEGREES = 1e-4


@dataclass(frozen=True)
class Cells:
    """A rectangle of cells, (y, x). The analysed ones are numbered row by row."""

    dims: tuple[str, str]
    y: FloatArray
    x: FloatArray
    attributes: dict[str, dict[str, Any]]  # of y, x and, if there is one, the grid's `mapping`
    regular: bool  # y and x are the latitude and the longitude
    latitude: FloatArray | None  # None for a projected grid that does not give them
    longitude: FloatArray | None
    in_box: BoolArray
    analysed: BoolArray

    def __len__(self) -> int:
        return int(self.analysed.sum())

    @property
    def extent(self) -> str:
        spans = (
            f"{len(values)} {name} from {values[0]:g} to {values[-1]:g}"
            for name, values in zip(self.dims, (self.y, self.x), strict=True)
        )
        return " by ".join(spans)

    def cut(self, rows: IntArray, columns: IntArray) -> "Cells":
        maps = {name: a[np.ix_(rows, columns)] for name in _ARRAYS[2:] if (a := getattr(self, name)) is not None}
        return replace(self, y=self.y[rows], x=self.x[columns], **maps)

    def same_places(self, other: "Cells") -> bool:
        """Within the rounding of float32, and whichever way longitudes are counted."""
        if self.analysed.shape != other.analysed.shape:
            return False
        if self.latitude is not None and other.latitude is not None:
            return bool(np.abs(self._vectors - other._vectors).max() < np.radians(_SAME_DEGREES))
        return all(np.allclose(a, b, rtol=1e-6) for a, b in ((self.y, other.y), (self.x, other.x)))

    def on_map(self, values: np.ndarray[Any, Any], fill: float) -> np.ndarray[Any, Any]:
        """(..., analysed cells) as (..., y, x)."""
        mapped = np.full((*values.shape[:-1], *self.analysed.shape), fill, dtype=values.dtype)
        mapped[..., self.analysed] = values
        return mapped

    def locate(self, latitude: FloatArray, longitude: FloatArray) -> IntArray:
        """The cell in which each point lies, as an index into the flattened rectangle; -1 outside the box."""
        from scipy.spatial import KDTree

        points = _unit_vectors(latitude, longitude)
        nearest = KDTree(self._vectors.reshape(-1, 3)).query(points)[1]
        offset = points - self._vectors.reshape(-1, 3)[nearest]
        inside = self.in_box.ravel()[nearest]
        for axis, step in enumerate(self._steps()):
            along, length = step.reshape(-1, 3)[nearest], np.linalg.norm(step.reshape(-1, 3)[nearest], axis=-1)
            if self.analysed.shape[axis] > 1:
                inside &= np.abs((offset * along).sum(axis=-1)) <= 0.51 * length**2
        reach = np.hypot(*(np.linalg.norm(step, axis=-1).ravel()[nearest] for step in self._steps()))
        inside &= np.linalg.norm(offset, axis=-1) <= np.maximum(reach, np.radians(_SAME_DEGREES))
        return np.where(inside, nearest, -1)

    def x_axis_bearing(self) -> FloatArray:
        """Radians anticlockwise from the east to the direction in which x grows."""
        along = np.gradient(self._vectors, axis=1, edge_order=min(2, len(self.x) - 1))  # type: ignore[call-overload]
        latitude, longitude = np.radians(self.degrees)
        east = along[..., 1] * np.cos(longitude) - along[..., 0] * np.sin(longitude)
        sign = np.sign(self.x[-1] - self.x[0])
        return np.arctan2(sign * along[..., 2] / np.cos(latitude), sign * east)

    @property
    def degrees(self) -> tuple[FloatArray, FloatArray]:
        """The latitude and the longitude, for those that cannot do without."""
        if self.latitude is None or self.longitude is None:
            raise DataError(
                f"the grid has the coordinates {' and '.join(self.dims)} but no latitude and longitude, "
                "which points and outer need. Add them to the files."
            )
        return self.latitude, self.longitude

    @cached_property
    def _vectors(self) -> FloatArray:
        return _unit_vectors(*self.degrees)

    def _steps(self) -> list[FloatArray]:
        """Along y and x, the vector to the nearer neighbour, so that a gap in the rectangle widens no cell."""
        steps = []
        for axis in (0, 1):
            between = np.moveaxis(np.diff(self._vectors, axis=axis), axis, 0)
            if not len(between):
                steps.append(np.zeros_like(self._vectors))
                continue
            before, after = np.concatenate([between[:1], between]), np.concatenate([between, between[-1:]])
            nearer = np.linalg.norm(before, axis=-1) < np.linalg.norm(after, axis=-1)
            steps.append(np.moveaxis(np.where(nearer[..., None], before, after), 0, axis))
        return steps

    def save(self, path: Path) -> None:
        arrays = {name: array for name in _ARRAYS if (array := getattr(self, name)) is not None}
        np.savez(path, labels=json.dumps([self.dims, self.attributes, self.regular]), **arrays)

    @classmethod
    def load(cls, path: Path) -> "Cells":
        with np.load(path) as stored:
            dims, attributes, regular = json.loads(str(stored["labels"]))
            arrays = {name: stored.get(name) for name in _ARRAYS}
        return cls(tuple(dims), attributes=attributes, regular=regular, **arrays)


def _unit_vectors(latitude: FloatArray, longitude: FloatArray) -> FloatArray:
    north, east = np.radians(latitude, dtype=float), np.radians(longitude, dtype=float)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def inside_box(cells: Cells, box: Box) -> BoolArray:
    inside = np.ones(cells.analysed.shape, dtype=bool)
    if (box.lat or box.lon) and cells.latitude is None:
        raise DataError("the grid has no latitude and longitude. Give box in its own coordinates, as x and y.")
    for bounds, values in ((box.lat, cells.latitude), (box.y, cells.y[:, None]), (box.x, cells.x)):
        if bounds is not None and values is not None:
            slack = 1e-6 * max(map(abs, bounds))
            inside &= (values >= bounds[0] - slack) & (values <= bounds[1] + slack)
    if box.lon is not None and cells.longitude is not None and box.lon[1] - box.lon[0] < 360:
        west, east = box.lon
        inside &= (cells.longitude - west + _SAME_DEGREES) % 360 <= (east - west) % 360 + 2 * _SAME_DEGREES
    return inside
