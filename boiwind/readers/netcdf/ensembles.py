"""Whether a file holds forecasts or a reanalysis, and so over what time its stress is accumulated."""

from typing import Any

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.units import find_unit
from boiwind.errors import DataError
from boiwind.readers.netcdf import cf
from boiwind.readers.netcdf.layout import MEMBERS, Layout
from boiwind.readers.netcdf.runs import run_in_name, run_name
from boiwind.readers.netcdf.units import how_many, stated_unit
from boiwind.readers.reading import Reading

SEAS5_RUN = np.timedelta64(216, "D")
LONGEST_RUN = np.timedelta64(400, "D")
ERA5_MEMBERS = 10

Run = tuple[np.datetime64 | None, list[str]]  # the start, and the name of the run of each member


def find_runs(dataset: Any, name: str, layout: Layout, variable: Any, reading: Reading) -> list[Run]:
    """What the file states about its runs, else what its name does. A reanalysis has no start."""
    named = run_in_name(name)
    members = layout.members or (named[1] if named else 0,)
    starts = list(layout.starts) if layout.starts is not None else [named[0]] if named else None
    if starts is None and layout.members is not None:
        everything = reading.source.forecast_months == "all"
        if (reanalysis := _is_reanalysis(dataset, layout, variable)) and len(members) > 1:
            reading.ledger.warn(
                f"its {len(members)} members are read as runs, but those of a reanalysis share their storms: the "
                "years observed are too many, and the intervals too narrow. Download the reanalysis itself."
            )
        if everything or reanalysis:
            return [(None, [f"{member:02}" for member in members] if everything or len(members) > 1 else [])]
        starts = [_unstated_start(layout, reading)]
    if starts is None:
        return [(None, [])]
    return [(start, [run_name(start, member) for member in members]) for start in starts]


def _step_hours(layout: Layout) -> float | None:
    steps = np.diff(layout.time[0]) / np.timedelta64(1, "h")
    return float(np.median(steps)) if len(steps) else None


def _is_reanalysis(dataset: Any, layout: Layout, variable: Any) -> bool:
    """By what the Copernicus store's SEAS5 never has: it is 6-hourly, sums by the day, and now states its start."""
    hours = _step_hours(layout) or 24
    marks = layout.dimensions.get("step") == "valid_time" or "expver" in dataset.variables
    era5 = max(layout.members or [0]) < ERA5_MEMBERS
    return era5 and (marks or hours <= 3 or (hours < 24 and is_accumulated(variable)))


def _unstated_start(layout: Layout, reading: Reading) -> np.datetime64:
    """Of a forecast in the store's old layout."""
    told = "forecast_months" in reading.source.model_fields_set
    if np.ptp(layout.time) > (LONGEST_RUN if told else SEAS5_RUN):
        raise DataError(
            "it has ensemble members over more time than a SEAS5 forecast, and states no start. If it is no forecast, "
            "give forecast_months: all. Otherwise download one start date a file, and give forecast_months: [2, 7]."
        )
    if not told and max(layout.members or [0]) < ERA5_MEMBERS:
        reading.ledger.warn(
            "members without a start time are read as a forecast from their first month, which is left out. Give "
            "forecast_months: [2, 7] to confirm it, or forecast_months: all for a reanalysis."
        )
    return np.datetime64(layout.time.min().astype("datetime64[M]"), "s")


def is_accumulated(variable: Any) -> bool:
    unit = stated_unit(variable)[0]
    if not unit or find_unit(unit) is not None:
        return bool(variable.name == "ewss")
    return unit.lower().replace(" ", "") in ("n/m2s", "nm-2s", "pas") or how_many(unit, "Pa s") == 1


def rates(totals: FloatArray, dataset: Any, variable: Any, layout: Layout, runs: list[Run], reading: Reading) -> Any:
    """Stress from its sum over time: over the past step of ERA5's model, or since the start in a forecast."""
    hours = _step_hours(layout) or 1.0
    if runs[0][0] is None and hours < 24:
        return totals / (3600 * _era5_hours(dataset, variable, layout, hours, reading))
    if hours > 6 and not reading.source.accept_daily_means:
        raise DataError(
            f"its stress is accumulated over steps of {hours:g} hours, and such means understate the peaks. Use "
            "instantaneous stress (iews, inss), or give accept_daily_means: true."
        )
    if runs[0][0] is None:
        raise DataError("its stress is accumulated, but it does not say from when. Name it <name>.<date>.<member>.nc.")
    starts = np.array([start for start, _ in runs])[:, None]
    seconds = np.diff(layout.time, prepend=starts) / np.timedelta64(1, "s")
    seconds[(seconds <= 0) | (seconds > 3600 * hours)] = np.nan  # the first step of a download that starts late
    return np.diff(totals.astype(float), prepend=0) / seconds[:, None]


def _era5_hours(dataset: Any, variable: Any, layout: Layout, step: float, reading: Reading) -> int:
    number = cf.find_variable(dataset, MEMBERS)
    member = number is not None and number.size == 1 and cf.holds_numbers(number) and cf.read_values(number).max() > 0
    if layout.members is not None or member or cf.attribute(variable, "GRIB_dataType") == "em":
        return 3
    if step % 3 == 0:
        reading.ledger.warn(
            f"{variable.name} is taken as a sum over 1 hour, as in ERA5. If it is from ERA5's ensemble, which sums "
            "over 3, the stress is 3 times too high: use instantaneous stress (iews, inss)."
        )
    return 1
