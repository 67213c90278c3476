"""The long-term trend in measured high waters: TR-406, section 2 and appendix I."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from boiwind.arrays import FloatArray, IntArray
from boiwind.errors import DataError
from boiwind.series.model import Series
from boiwind.series.observed import Observed
from boiwind.stats.numerics.loess import local_value

_COMPLETE = 0.9  # of a year's tides; the seasonal cycle then moves the mean by about a centimetre at most
_FEWEST_YEARS = 10  # the slope of fewer annual means is mostly weather
_FIRM_YEARS = 30
_FAR_YEARS = 10
_NEAR_YEARS = 3  # about a centimetre of sea level rise


@dataclass(frozen=True)
class Trend:
    """`annual` has a row a year: year, complete, mean, trend, corrected_mean, corrected_q99, corrected_max."""

    series: Series  # as if every high water had occurred in the base year
    base_year: int
    annual: pd.DataFrame
    warnings: list[str]


def correct_trend(
    high_waters: Series,
    span_years: int = 84,
    base_year: int | None = None,
    *,
    to_maximum: bool = False,
    whole_ends: bool = False,
) -> Trend:
    """Shift each year's high waters by the trend in the annual mean, to `base_year` or the last complete year.

    With too few complete years nothing is shifted, `trend` is NaN, and the base year is the record's own last one.
    `to_maximum` takes the highest point of the trend for the level of the base year. With `whole_ends`, the first
    year is complete only with its 1 January, and the last with its 31 December.
    """
    if not len(high_waters):
        raise DataError("there are no high waters to correct for a trend")
    observed = Observed(high_waters)
    labels, which = np.unique(observed.labels, return_inverse=True)
    years, complete = labels + observed.first_year, observed.by_year(observed.season)[labels] >= _COMPLETE
    if whole_ends:
        first_day, last_day = (str(day)[-5:] for day in high_waters.time[[0, -1]].astype("datetime64[D]"))
        complete[0] &= first_day == "01-01" or 1 not in observed.season
        complete[-1] &= last_day == "12-31" or 12 not in observed.season
    # A few summers among many winters would pass for a trend, so the means are those of the season covered.
    weights = np.isin(high_waters.months(), observed.season) | ~complete[which]
    means = np.bincount(which, high_waters.value * weights) / np.bincount(which, weights)
    known = years[complete]
    last = int(known[-1] if len(known) else years[-1])
    if len(known) < _FEWEST_YEARS:
        base, trend, corrected = last, np.full(len(years), np.nan), high_waters
        warnings = [
            f"no trend correction: it takes {_FEWEST_YEARS} complete years, and the record has {len(known)}. The "
            f"levels are taken to hold for {last}" + ("" if base_year in (None, last) else f", not for {base_year}")
        ]
    else:
        base = last if base_year is None else base_year
        line = local_linear(known, means[complete], np.append(years, base), span_years)
        trend = line[:-1]
        target, warnings = line[-1], _extrapolation_warnings(known, base)
        if to_maximum:
            target, warnings = trend[complete].max(), _maximum_warnings(int(known[trend[complete].argmax()]), base)
        corrected = replace(high_waters, value=high_waters.value + (target - trend)[which])
        if len(known) < _FIRM_YEARS:
            warnings.append(
                f"the trend rests on only {len(known)} complete years, in which weather and the 18.6-year tide can "
                f"pass for one. It moves the levels by {np.mean(corrected.value - high_waters.value):+.2f} m on "
                "average; trend: false leaves that out."
            )
    by_year = pd.Series(corrected.value).groupby(which)
    annual = pd.DataFrame({"year": years, "complete": complete, "mean": means, "trend": trend}).assign(
        corrected_mean=by_year.mean(), corrected_q99=by_year.quantile(0.99), corrected_max=by_year.max()
    )
    return Trend(corrected, base, annual, warnings)


def last_year(series: Series) -> int:
    """The last complete year, or else the last."""
    observed = Observed(series)
    shares = observed.by_year(observed.season)
    return observed.first_year + int(np.flatnonzero(shares >= _COMPLETE if shares.max() >= _COMPLETE else shares)[-1])


def local_linear(years: IntArray, values: FloatArray, at: IntArray, span: int) -> FloatArray:
    """Local linear regression with tricube weights over the `span` nearest years, evaluated `at`.

    With fewer years than `span` the weights widen in proportion, so that a short record gets nearly a straight line.
    """
    fitted = []
    for year in at:
        offset = (years - year).astype(float)
        distance = np.sort(np.abs(offset))
        # The farthest year has no weight, so the reach is kept beyond the two years that a line needs.
        reach = max(distance[min(span, len(years)) - 1] * max(1, span / len(years)), distance[1] + 1)
        fitted.append(local_value(offset, values, reach, 1))
    return np.array(fitted)


def _maximum_warnings(highest: int, base_year: int) -> list[str]:
    if abs(highest - base_year) <= _NEAR_YEARS:
        return []
    return [
        f"the levels are corrected to the trend's maximum, in {highest}, and taken to hold for {base_year}, so the "
        f"rise between those years {'counts twice' if highest > base_year else 'is left out'}. base_year: {highest} "
        "mends that."
    ]


def _extrapolation_warnings(known: IntArray, base_year: int) -> list[str]:
    beyond = max(known[0] - base_year, base_year - known[-1])
    if beyond <= _FAR_YEARS:
        return []
    return [
        f"the base year {base_year} lies {beyond} years outside the complete years {known[0]}-{known[-1]}, so the "
        "trend is extrapolated far. Leave out base_year to use sea_level_rise for those years."
    ]
