"""How long a series was observed. Every yearly frequency is a count over a time that comes from here."""

import calendar
from collections.abc import Collection
from functools import cached_property

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.series.model import ALL_MONTHS, HOURS_PER_YEAR, Series
from boiwind.series.months import month_start, months_of
from boiwind.series.peaks import clock
from boiwind.series.regular import local_steps, seconds
from boiwind.series.rows import block_numbers, is_evenly_spaced

SUMMER_MONTHS = (6, 7, 8, 9)
_STORM_MONTHS = (11, 12, 1, 2)  # no record can do without these
_MONTH_HOURS = 24 * np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_EVEN_SEASONS = 0.1  # a record that starts and ends in different seasons stays within this


def season_hours(months: Collection[int]) -> float:
    """The hours that these calendar months have in an average year."""
    return float(_MONTH_HOURS[np.array(sorted(set(months))) - 1].sum())


def _lengths(month_numbers: IntArray) -> FloatArray:
    return (month_start(month_numbers + 1) - month_start(month_numbers)) / 3600


class Observed:
    """The time observed, as the `hours` in each month of the record or of each of its runs.

    A gap in `summer_months`, when hardly a storm is missed, does not shorten the record: Caires (2009), table 4.8.
    Nor does one of up to `bridged_hours` between regular rows.
    """

    def __init__(
        self, series: Series, summer_months: Collection[int] = SUMMER_MONTHS, bridged_hours: float = 0
    ) -> None:
        self._series, self._bridged_hours = series, bridged_hours
        if series.rows == "peaks" or (series.rows is None and not is_evenly_spaced(series)):
            self.month_numbers, self.hours = self._of_periods()
        elif series.rows == "annual_maxima":
            self.month_numbers = (12 * block_numbers(series)[:, None] + np.arange(12)).ravel()
            self.hours = _MONTH_HOURS[self.month_numbers % 12]
        elif series.rows == "monthly_maxima":
            self.month_numbers = block_numbers(series)
            self.hours = _lengths(self.month_numbers)
        else:
            self._stretches = months_of(series)
            self.month_numbers, self.hours = self._stretches.numbers, self._summed(self.row_hours)
        self._months = self.month_numbers % 12 + 1
        self.hours = self.hours * np.isin(self._months, series.season)
        self.years_by_month = np.bincount(self._months, self.hours, 13)[1:] / _MONTH_HOURS

        # A record of winters alone is not a shorter record: its season is what it covers.
        winter = min((self.years_by_month[month - 1] for month in _STORM_MONTHS if month in series.season), default=0)
        least = winter / 2 if summer_months else 0
        self.season = tuple(month for month in series.season if self.years_by_month[month - 1] >= least)
        self.counted = tuple(month for month in self.season if month not in summer_months) or self.season

    def _of_periods(self) -> tuple[IntArray, FloatArray]:
        time = seconds(self._series)
        edges = np.array(self._series.observed or [(time.min(), time.max() + 1)]).ravel()
        first, last = (edges[[0, -1]] - [0, 1]).astype("datetime64[s]").astype("datetime64[M]").view(np.int64)
        so_far = np.append(0, np.cumsum(np.diff(edges) * (np.arange(len(edges) - 1) % 2 == 0)))
        numbers = np.arange(first, last + 2)
        return numbers[:-1], np.diff(np.interp(month_start(numbers), edges, so_far)) / 3600

    @cached_property
    def row_hours(self) -> FloatArray:
        """The time for which each regular row, high water or daily maximum stands."""
        series = self._series
        if series.rows in ("high_waters", "daily_maxima"):
            return np.broadcast_to(series.tide_hours if series.high_waters else 24.0, len(series))
        step = local_steps(series) / 3600
        if series.run is not None or len(series) < 2:
            return np.broadcast_to(step, len(series))
        to_next = np.append(np.diff(clock(series)) / 3600, np.inf)
        return np.where(to_next <= np.maximum(1.5 * step, self._bridged_hours), to_next, step)

    def rows_in(self, months: Collection[int]) -> BoolArray:
        """Which regular rows, high waters or daily maxima lie in these calendar months."""
        return self._stretches.rows_in(months)

    def _summed(self, row_hours: FloatArray) -> FloatArray:
        return np.add.reduceat(row_hours, self._stretches.first_rows)

    def _hours_in(self, months: Collection[int], rows: BoolArray | None) -> FloatArray:
        return (self.hours if rows is None else self._summed(self.row_hours * rows)) * np.isin(
            self._months, list(months)
        )

    @property
    def total_years(self) -> float:
        """All hours observed, whatever their season."""
        return float(self.hours.sum()) / HOURS_PER_YEAR

    def years(self, rows: BoolArray | None = None) -> float:
        """The years over which storms are counted; if `rows` is given, by those rows alone."""
        return float(self._hours_in(self.counted, rows).sum()) / season_hours(self.counted)

    @property
    def hours_a_year(self) -> float:
        """Of record, for each year counted: about half a year for winters alone."""
        share = self.total_years / self.years()
        is_whole = self._series.season == ALL_MONTHS and abs(share - 1) <= _EVEN_SEASONS
        return HOURS_PER_YEAR * (1 if is_whole else share)

    @property
    def rows_a_year(self) -> float:
        """Of a series with one step."""
        return self.hours_a_year / self.step_hours

    @property
    def step_hours(self) -> float:
        """The usual time for which a row stands."""
        return float(np.median(self.row_hours[:: len(self._series) // 100_000 + 1]))

    @cached_property
    def first_year(self) -> int:
        return int(self.month_numbers.min()) // 12 + 1970

    @cached_property
    def _month_labels(self) -> IntArray:
        if self._series.run is None:
            return self.month_numbers // 12 + 1970 - self.first_year
        lengths, labels = _lengths(self.month_numbers), np.zeros(len(self.hours), dtype=np.int32)
        # Tides do not divide a month evenly.
        share = np.where(np.abs(self.hours - lengths) < self.step_hours, 1, self.hours / lengths)
        for month in np.unique(self._months):
            own = share[self._months == month]
            labels[self._months == month] = np.cumsum(own) - own / 2
        return labels

    @cached_property
    def labels(self) -> IntArray:
        """The year of each row, counted from 0: the calendar year, or a year put together from model runs.

        A run may last only months. Year k of an archive therefore holds its k-th January, its k-th February and so
        on, in the order of the runs. For runs of whole calendar years, those are the calendar years.
        """
        series = self._series
        if series.rows in ("annual_maxima", "monthly_maxima"):
            return block_numbers(series) // (1 if series.rows == "annual_maxima" else 12) + 1970 - self.first_year
        if series.run is None:
            return series.years() - self.first_year
        return np.repeat(self._month_labels, self._stretches.sizes)

    def by_year(self, months: Collection[int], rows: BoolArray | None = None) -> FloatArray:
        """For each label, the share of these calendar `months` that was observed."""
        return np.bincount(self._month_labels, self._hours_in(months, rows)) / season_hours(months)

    def warnings(self) -> list[str]:
        """About the seasons."""
        if absent := [month for month in self._series.season if month not in self.season]:
            missed = "are missed, so the results read low" if {10, 3} & {*absent} else "are taken not to matter"
            return [
                f"the record has little or nothing of {', '.join(calendar.month_name[month] for month in absent)}. "
                f"Years are counted by the other months; storms in these {missed}."
            ]
        covered = self.years_by_month[np.array(self.counted) - 1]
        if covered.min() < covered.max() / 2 and (self._series.holds_extremes_only or self.step_hours <= 24):
            least, most = (calendar.month_name[self.counted[index]] for index in (covered.argmin(), covered.argmax()))
            return [
                f"the record covers {least} {covered.min():.1f} times and {most} {covered.max():.1f} times, which "
                "biases the yearly frequencies. Set months to the season that it covers."
            ]
        return []
