"""A cell's 10-year value against that of a station: van den Brink & Caires (2015), section 3.3.

Both get the grid's own fit, over the years that they share, so that those years' storms cancel in the difference.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.grid import ConversionSettings, GridQuantity, GumbelSettings
from boiwind.errors import FitError
from boiwind.methods.grid.fit import draw_years, fit_members
from boiwind.physics.drag import potential_wind
from boiwind.physics.open_water import friction_velocity
from boiwind.series.maxima import annual_maxima
from boiwind.series.model import ALL_MONTHS, Series
from boiwind.series.observed import Observed
from boiwind.series.rows import IN_WORDS
from boiwind.stats.resampling.intervals import spread
from boiwind.stats.tails.compound import return_value

PERIOD = 10.0
_WHOLE_YEAR = 0.8  # of a station's months outside the summer; the grid has no gaps to match larger ones


class CellMaxima(NamedTuple):
    """The omnidirectional annual maxima of a cell, and what they are of."""

    years: IntArray
    values: FloatArray  # NaN for a year without one
    quantity: GridQuantity
    step_hours: float
    height: float | None


class StationCheck(NamedTuple):
    """`difference` is the grid's value over the station's, less one; `sd`, `lower` and `upper` are of that."""

    grid_quantity: str = ""
    station_quantity: str = ""
    grid_years: int = 0
    station_years: int = 0
    grid_value: float = np.nan
    station_value: float = np.nan
    difference: float = np.nan
    sd: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    like_with_like: bool = False
    remarks: str = ""


def check_station(
    cell: CellMaxima, wind: Series, settings: GumbelSettings, conversion: ConversionSettings, replicates: int, seed: int
) -> StationCheck:
    """Wind over open water becomes potential wind if the station has that. Other differences are left, and named."""
    quantity: str = cell.quantity
    modelled = cell.values.astype(float)
    if wind.quantity == "potwind" and quantity != "wind":
        quantity, modelled = "potwind", np.array([_as_potential(value, conversion) for value in modelled])
    observed = Observed(wind)
    station_years, measured = _station_maxima(wind, observed)
    years = np.union1d(cell.years, station_years)
    maxima = np.full((len(years), 2), np.nan)
    maxima[np.searchsorted(years, cell.years), 0] = modelled
    maxima[np.searchsorted(years, station_years), 1] = measured

    known, unlike = np.isfinite(maxima), list(_differences(cell, quantity, wind, observed))
    for whose, count in zip(("its cell", "it"), known.sum(axis=0), strict=True):
        if count < settings.min_years:
            raise FitError(f"{whose} has {count} years with enough data, and grid.min_years is {settings.min_years}")
    if (shared := known.all(axis=1)).sum() >= settings.min_years:
        maxima = maxima[shared]
    else:
        unlike.append(f"they share {shared.sum()} years, so each is fitted to its own")

    members = fit_members(maxima[:, None], draw_years(len(maxima), replicates, seed), settings)
    values = return_value(members, PERIOD)[0]  # (members, 2)
    if np.isnan(values[0]).any():
        raise FitError("its annual maxima, or those of its cell, are all equal")
    difference = values[:, :1] / values[:, 1:] - 1
    sd, lower, upper = (float(each[0]) for each in spread(difference[0], difference[1:], "adjusted"))
    grid_years, own_years = np.isfinite(maxima).sum(axis=0)
    return StationCheck(
        quantity, wind.quantity, grid_years, own_years, values[0, 0], values[0, 1], difference[0, 0], sd, lower, upper,
        not unlike, "; ".join(unlike),
    )  # fmt: skip


def _as_potential(over_water: FloatArray, conversion: ConversionSettings) -> FloatArray:
    """Up to the blending height with the drag of Charnock's relation at this wind, and down over short grass."""
    friction = friction_velocity(over_water, conversion.charnock, karman=conversion.karman)
    profile = {"karman": conversion.karman, "blending_height": conversion.blending_height}
    drag = float(friction / over_water) ** 2
    return potential_wind(friction**2, air_density=1.0, intercept=1000 * drag, slope=0.0, **profile)


def _station_maxima(wind: Series, observed: Observed) -> tuple[IntArray, FloatArray]:
    """The calendar years that are whole enough, and their maxima."""
    if wind.run is not None:
        raise FitError("its measured wind is divided into runs, so it has no calendar years")
    whole = observed.by_year(observed.counted) >= _WHOLE_YEAR
    rows = annual_maxima(np.flatnonzero(whole[observed.labels]), wind.value, observed.labels)
    return observed.first_year + observed.labels[rows], wind.value[rows]


def _differences(cell: CellMaxima, quantity: str, wind: Series, observed: Observed) -> Iterator[str]:
    """In what the two are unlike."""
    if quantity == "wind" and wind.quantity == "potwind":
        yield "the station has potential wind, and the grid the wind over the model's own roughness"
    elif quantity != wind.quantity:
        yield "the grid has wind over open water, and the station the wind at its mast, not potential wind"
    if cell.height not in (None, 10):
        yield f"the grid's wind is at {cell.height:g} m"
    if wind.rows != "regular":
        if cell.step_hours > 1:
            yield f"the grid has a value every {cell.step_hours:g} h, and the station {IN_WORDS[wind.rows]}"
    elif abs(np.log(observed.step_hours / cell.step_hours)) > 0.1:
        yield f"the grid has a value every {cell.step_hours:g} h, and the station every {observed.step_hours:.2g} h"
    if observed.season != ALL_MONTHS:
        yield f"the station has only {len(observed.season)} months of the year"
