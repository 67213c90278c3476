"""Block maxima: of years (Caires 2009, section 4.1) and of 12 hours."""

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.series.model import Series
from boiwind.series.peaks import clock, group_maxima, group_starts, season_hours

_BLOCK_HOURS = 12


def year_labels(series: Series, step_hours: float) -> IntArray:
    """The year of each row, counted from 0: the calendar year, or a year put together from model runs.

    A run may last only months. Year k of an archive therefore holds its k-th January, its k-th February and so on,
    in the order of the runs. For runs of whole calendar years, those are the calendar years.
    """
    if series.run is None:
        years = series.years()
        return years - years.min()
    months = series.months()
    # By month and year, since a season of one month puts a run's Januaries next to each other.
    starts = group_starts(series.run.astype(np.int64) * 2**32 + series.time.astype("datetime64[M]").view(np.int64))
    rows, month = np.diff(starts, append=len(series)), months[starts]
    calendar = series.time[starts].astype("datetime64[M]")
    hours = ((calendar + np.timedelta64(1, "M")).astype("datetime64[h]") - calendar.astype("datetime64[h]")).astype(
        float
    )
    share = rows * step_hours / hours
    share[np.abs(rows * step_hours - hours) < step_hours] = 1  # tides do not divide a month evenly
    label = np.zeros(len(starts), dtype=np.int32)
    for number in np.unique(month):
        own = share[month == number]
        label[month == number] = np.cumsum(own) - own / 2
    return np.repeat(label, rows)


def year_coverage(labels: IntArray, step_hours: float, months: tuple[int, ...], years: int = 0) -> FloatArray:
    """For each year, the share of these calendar `months` that rows with these `labels` cover."""
    return np.bincount(labels, minlength=years) * step_hours / season_hours(months)


def annual_maxima(rows: IntArray, values: FloatArray, labels: IntArray) -> IntArray:
    """Of `rows`, the highest in each year, in order of the years; the first of equals.

    Give the rows of the storm peaks, and a storm around New Year counts once, in the year of its peak.
    """
    by_year = rows[np.argsort(labels[rows], kind="stable")]
    return by_year[group_maxima(values[by_year], group_starts(labels[by_year]))]


def twelve_hour_maxima(series: Series, step_hours: float) -> IntArray:
    """The row of the maximum of each block from 0 or 12 UTC that is at least half observed; every high water."""
    if series.high_waters:
        return np.arange(len(series))
    starts = group_starts(clock(series) // (_BLOCK_HOURS * 3600))
    observed = np.diff(starts, append=len(series)) * step_hours
    return group_maxima(series.value, starts)[observed >= _BLOCK_HOURS / 2 - 1e-9]
