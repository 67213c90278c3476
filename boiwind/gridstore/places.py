"""Which source and which of its stored cells hold a point."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from boiwind.errors import DataError
from boiwind.readers.grid.cells import Cells


class Place(NamedTuple):
    source: str
    cell: int  # among the analysed ones
    latitude: float
    longitude: float


def find_point(point: tuple[float, float], grids: Mapping[str, Cells]) -> Place:
    """The cell that holds `point`, in the first of `grids` that reaches it."""
    for source, cells in grids.items():
        index = int(cells.locate(np.array(point[:1]), np.array(point[1:]))[0])
        if index < 0:
            continue
        if not cells.analysed.flat[index]:
            latitude, longitude = (place[cells.analysed] for place in cells.degrees)
            east = ((longitude - point[1] + 180) % 360 - 180) * np.cos(np.radians(point[0]))
            nearest = np.argmin(np.hypot(latitude - point[0], east))
            raise DataError(
                f"the mask leaves out the cell at {list(point)}. The nearest cell that is analysed is at "
                f"[{latitude[nearest]:.4f}, {longitude[nearest]:.4f}]."
            )
        cell = int(cells.analysed.ravel()[:index].sum())
        return Place(source, cell, *(float(place.flat[index]) for place in cells.degrees))
    raise DataError(f"{list(point)} is outside the grid, or outside its box. Give [latitude, longitude].")


def rd_to_degrees(rd: tuple[float, float]) -> tuple[float, float]:
    """The latitude and longitude of Dutch grid coordinates [m]."""
    from pyproj import Transformer

    latitude, longitude = Transformer.from_crs("EPSG:28992", "EPSG:4326").transform(*rd)
    return round(latitude, 4), round(longitude, 4)
