"""The wind that goes with each high water: TR-406, section 2."""

from dataclasses import replace

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.errors import DataError
from boiwind.series.model import Series
from boiwind.series.regular import seconds
from boiwind.series.rows import block_numbers

_CALM = 1e-7  # a shorter vector has no direction
_BRIDGED_HOURS = 6.0  # stress is interpolated over this, or over its usual step if that is longer
_ROWS_AT_ONCE = 500_000


def with_measured_wind(high_waters: Series, wind: Series, hours: int = 3) -> Series:
    """`direction` and `speed` of the vector mean of the winds in the `hours` up to each high water; NaN if none.

    A calm counts as a zero vector. A wind of unknown direction does not count. Daily maxima give the day's.
    """
    if wind.run is not None and len(wind) and wind.run[0] != wind.run[-1]:
        raise DataError("the measured wind has several runs, so a high water has no single wind")
    direction = np.full(len(wind), np.nan) if wind.direction is None else wind.direction
    if wind.rows == "daily_maxima":
        days, wanted = block_numbers(wind), seconds(high_waters) // 86400
        row = np.searchsorted(days, wanted).clip(max=len(days) - 1)
        speed, of_day = np.where(days[row] == wanted, [wind.value[row], direction[row]], np.nan)
        return replace(high_waters, direction=of_day, speed=speed)
    usable = np.isfinite(direction) | (wind.value == 0)
    time, at = seconds(wind)[usable], seconds(high_waters)
    start, stop = (np.searchsorted(time, edge, side="right") for edge in (at - 3600 * hours, at))
    sums = np.pad(np.cumsum(_components(wind.value[usable], direction[usable]), axis=1), ((0, 0), (1, 0)))
    speed, mean_direction = _polar((sums[:, stop] - sums[:, start]) / np.where(stop > start, stop - start, np.nan))
    return replace(high_waters, direction=mean_direction, speed=speed)


def with_model_stress(high_waters: Series, stress: Series) -> Series:
    """`direction` and `stress` of the stress vector, interpolated in time within the run of the same name.

    NaN outside that run and in its gaps.
    """
    if stress.direction is None or not len(stress):
        raise DataError("the stress has no directions")
    runs = _matching_runs(high_waters, stress)
    origin = min(seconds(stress).min(), seconds(high_waters).min())
    reach = 3600 * np.fmax(1.5 * stress.step_hours(), _BRIDGED_HOURS)
    # One clock for all runs, on which they lie too far apart to be interpolated between.
    run_length = int(max(seconds(stress).max(), seconds(high_waters).max()) - origin + 2 * reach)
    clock = seconds(stress) - origin
    if stress.run is not None:
        clock += stress.run * np.int64(run_length)

    result = np.empty((2, len(high_waters)))
    for start in range(0, len(high_waters), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        at = seconds(high_waters)[rows] - origin + runs[rows] * np.int64(run_length)
        before = np.maximum(np.searchsorted(clock, at, side="right") - 1, 0)
        after = np.minimum(before + (clock[before] < at), len(clock) - 1)
        width = clock[after] - clock[before]
        inside = (clock[before] <= at) & (at <= clock[after]) & (width <= reach)
        share = np.where(inside, (at - clock[before]) / np.maximum(width, 1), np.nan)
        earlier, later = (_components(stress.value[row], stress.direction[row]) for row in (before, after))
        result[:, rows] = _polar(earlier + share * (later - earlier))
    if np.isnan(result[0]).all():
        raise DataError("the stress covers the time of none of the high waters")
    return replace(high_waters, stress=result[0], direction=result[1])


def _matching_runs(high_waters: Series, stress: Series) -> IntArray:
    """For each high water, the index of its run among those of `stress`; -1 if that lacks it."""
    if high_waters.run is None and stress.run is None:
        return np.zeros(len(high_waters), dtype=np.int32)
    if high_waters.run is None or stress.run is None:
        has, lacks = ("stress", "water level") if high_waters.run is None else ("water level", "stress")
        raise DataError(f"the {has} is divided into model runs and the {lacks} is not. Give both a run column.")
    index = {name: number for number, name in enumerate(stress.run_names)}
    matches = np.array([index.get(name, -1) for name in high_waters.run_names], dtype=np.int32)
    if not (matches >= 0).any():
        level_runs, stress_runs = (", ".join(series.run_names[:2]) for series in (high_waters, stress))
        raise DataError(
            f"no run of the water level ({level_runs}, ...) has the name of a run of the stress ({stress_runs}, ...)"
        )
    return matches[high_waters.run]


def _components(length: FloatArray, direction: FloatArray) -> FloatArray:
    """East and north, on axis 0. Without a direction: zero if calm, else NaN."""
    angle = np.radians(np.where(length == 0, 0, direction), dtype=float)
    return np.array([length * np.sin(angle), length * np.cos(angle)])


def _polar(vector: FloatArray) -> tuple[FloatArray, FloatArray]:
    length = np.hypot(*vector)
    direction = (np.degrees(np.arctan2(*vector)) + 360) % 360
    return length, np.where(length > _CALM, direction, np.nan)
