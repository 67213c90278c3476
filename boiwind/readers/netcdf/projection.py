"""Latitudes and longitudes of a grid that gives only its own coordinates and a grid mapping (CF 5.6)."""

import json
from functools import lru_cache
from typing import Any

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.readers.netcdf import cf
from boiwind.readers.netcdf.layout import Layout
from boiwind.readers.netcdf.units import how_many


def mapping_attributes(mapping: Any) -> dict[str, Any]:
    names = [name for name in mapping.ncattrs() if not name.startswith("_")]
    return {name: np.asarray(mapping.getncattr(name)).tolist() for name in names}


def projected_degrees(dataset: Any, layout: Layout) -> tuple[FloatArray, FloatArray] | None:
    """The latitude and the longitude on (y, x); None without a mapping that PROJ knows."""
    y, x = (dataset.variables.get(layout.dimensions.get(role)) for role in "yx")
    if layout.mapping is None or y is None or x is None:
        return None
    axes = (cf.read_values(axis).astype(float).tobytes() for axis in (y, x))
    return _degrees(json.dumps(mapping_attributes(layout.mapping)), cf.attribute(x, "units"), *axes)


@lru_cache(maxsize=2)  # the files of an archive share their grid
def _degrees(mapping: str, unit: str, y: bytes, x: bytes) -> tuple[FloatArray, FloatArray] | None:
    import pyproj

    if (system := _system(json.loads(mapping))) is None:
        return None
    scale = 1.0
    if system.is_projected and unit and (per_metre := how_many(unit, "m")):
        scale = 1 / per_metre / system.axis_info[0].unit_conversion_factor
    east, north = np.meshgrid(np.frombuffer(x) * scale, np.frombuffer(y) * scale)
    longitude, latitude = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True).transform(east, north)
    return (latitude, longitude) if np.isfinite(longitude).all() and (np.abs(latitude) <= 90).all() else None


def _system(attributes: dict[str, Any]) -> Any:
    import pyproj

    texts = [attributes[key] for key in ("proj4_params", "proj4", "proj4_string", "EPSG_code") if key in attributes]
    for description in (attributes, *texts):
        try:
            return pyproj.CRS.from_cf(description) if description is attributes else pyproj.CRS(description)
        except (pyproj.exceptions.CRSError, KeyError, ValueError, TypeError):
            continue
    return None
