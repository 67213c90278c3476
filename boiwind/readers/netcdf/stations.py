"""The stations of a file of time series (CF appendix H), by whatever they are called."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from boiwind.arrays import BoolArray
from boiwind.errors import DataError
from boiwind.readers.netcdf import cf
from boiwind.readers.netcdf.layout import Layout
from boiwind.series.merge import is_called
from boiwind.series.raw import some

_LABEL = re.compile(r"((station|site|location|platform)s?_?)?(name|id|code|number)s?|stations?|wsi", re.IGNORECASE)


@dataclass(frozen=True)
class Stations:
    names: list[tuple[str, ...]]  # of each station, the usual one first
    owner: Any = None  # in a ragged array, the station of each step

    def find(self, location: str | None) -> int:
        listing = some((names[0] + (f" ({names[1]})" if len(names) > 1 else "") for names in self.names), 20)
        if location is None and len(self.names) != 1:
            raise DataError(f"it holds the stations {listing}. Pick one with location:.")
        found = [index for index, names in enumerate(self.names) if location is None or location == names[0]]
        found = found or [index for index, names in enumerate(self.names) if _answers_to(names, location or "")]
        if len(found) != 1:
            raise DataError(f"it has {len(found) or 'no'} stations called {location!r}. It holds {listing}.")
        return found[0]

    def steps(self, station: int) -> BoolArray | slice:
        return cf.ALL if self.owner is None else self.owner == station


def _answers_to(names: tuple[str, ...], location: str) -> bool:
    """WMO's 06330 is 330 to KNMI."""
    numbers = [
        short for name in names if name.isdigit() for short in (name.lstrip("0"), re.sub("^0?6(?=...$)", "", name))
    ]
    return is_called([*names, *numbers], location)


def find_stations(dataset: Any, layout: Layout) -> Stations | None:
    """None for a grid, and for a series that does not say where it is."""
    if "y" in layout.dimensions:
        return None
    axis, owner = (layout.dimensions["x"], None) if "x" in layout.dimensions else _ragged(dataset, layout)
    labels = [
        variable
        for name, variable in dataset.variables.items()
        if (name == axis or _LABEL.fullmatch(name) or cf.attribute(variable, "cf_role") == "timeseries_id")
        and (cf.text_dimensions(variable) == (axis,) if axis else not cf.text_dimensions(variable))
        and name != "number"  # ECMWF's member
    ]
    if not labels and axis is None:
        return None
    labels.sort(
        key=lambda label: (label.name != "station_name", not cf.attribute(label, "cf_role"), label.name == "wsi")
    )
    count = len(dataset.dimensions[axis]) if axis else 1
    columns = [cf.read_texts(label) for label in labels]
    names = [tuple(dict.fromkeys(column[row] for column in columns if column[row])) for row in range(count)]
    return Stations([own or (str(number),) for number, own in enumerate(names, 1)], owner)


def _ragged(dataset: Any, layout: Layout) -> tuple[str | None, Any]:
    steps = layout.dimensions.get("step")
    for variable in dataset.variables.values():
        if variable.ndim == 1 and cf.attribute(variable, "sample_dimension") == steps:
            counts = np.nan_to_num(cf.read_values(variable)).astype(int)
            return variable.dimensions[0], np.searchsorted(counts.cumsum(), np.arange(layout.time.size), side="right")
        if variable.dimensions == (steps,) and cf.attribute(variable, "instance_dimension") in dataset.dimensions:
            return cf.attribute(variable, "instance_dimension"), cf.read_values(variable)
    return None, None
