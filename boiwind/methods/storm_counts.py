"""The plainest check of a return value: count the storms that pass it."""

import numpy as np
import pandas as pd
from scipy.special import gammainc

from boiwind.arrays import FloatArray
from boiwind.curves.model import Curves
from boiwind.series.model import Series
from boiwind.series.peaks import STORM_HOURS, peak_rows
from boiwind.stats.rounding import detect_resolution

PERIODS = (1, 10)
_BEYOND_CHANCE = 0.01


def passing(peaks: FloatArray, levels: FloatArray, resolution: float) -> FloatArray:
    """(peaks, levels): 1 or 0, and for a rounded peak its chance to lie above the level."""
    above = peaks[:, None] - levels
    return np.clip(above / resolution + 0.5, 0, 1) if resolution else (above > 0).astype(float)


def storm_counts(series: Series, curves: Curves, years: float, hours: float = STORM_HOURS) -> pd.DataFrame:
    """`curves` are in the unit of `series`. `p_value` is the two-sided chance of a Poisson count this far off."""
    periods = np.array(PERIODS)
    levels = curves.estimate().levels_at(1 / periods)[0, 0]
    periods, levels, resolution = periods[~np.isnan(levels)], levels[~np.isnan(levels)], detect_resolution(series.value)
    if series.rows == "annual_maxima":  # a year shows one storm at most
        peaks, expected = series.value, -years * np.expm1(-1 / periods)
    else:
        peaks = series.value[peak_rows(series, hours, levels.min(initial=np.inf) - resolution)]
        expected = years / periods
    counted = passing(peaks, levels, resolution).sum(axis=0)
    at_least, at_most = (
        np.where(counted > 0, gammainc(counted + 1e-300, expected), 1),
        1 - gammainc(counted + 1, expected),
    )
    columns = {"return_period": periods, "level": levels, "years": years, "expected": expected, "counted": counted}
    return pd.DataFrame(
        {"method": curves.method, **columns, "p_value": np.minimum(2 * np.minimum(at_least, at_most), 1)}
    )


def count_warnings(counts: pd.DataFrame, series: Series) -> list[str]:
    """Values some hours apart miss peaks, so that a low count of those says nothing."""
    misses_peaks = series.rows == "regular" and series.step_hours() > 1
    columns = (counts[name].tolist() for name in ("return_period", "counted", "expected", "p_value"))
    return [
        f"{counted:.0f} storms in the record pass its {period}-year value, where {expected:.1f} are expected: "
        f"that value reads {'low' if counted > expected else 'high'}"
        for period, counted, expected, p_value in zip(*columns, strict=True)
        if p_value < _BEYOND_CHANCE and (counted > expected or not misses_peaks)
    ]
