"""The series type."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray, TimeArray
from boiwind.config.source import RowKind
from boiwind.series.stepped import Stepped
from boiwind.stats.numerics.chunks import chunks
from boiwind.stats.numerics.groups import group_starts

Quantity = Literal["stress", "wind", "potwind", "wl", "hm0", "tp", "tm02", "tm10"]
UNITS: dict[str, str] = {
    "stress": "Pa", "wind": "m/s", "potwind": "m/s", "wl": "m", "hm0": "m", "tp": "s", "tm02": "s", "tm10": "s",
}  # fmt: skip
WIND_FIELDS = ("direction", "stress", "speed", "wind_direction")
ROW_FIELDS = ("time", "value", "direction", "run", "stress", "speed", "wind_direction")
HOURS_PER_YEAR = 365.25 * 24
TIDE_HOURS = 12.42
ALL_MONTHS = tuple(range(1, 13))
_FEW_ROWS = 100_000  # for which a table of days does not pay

Periods = tuple[tuple[int, int], ...]  # from and until, in seconds since 1970; ascending and apart


def has_numbers(column: FloatArray) -> bool:
    return any(np.isfinite(column[part]).any() for part in chunks(len(column)))


@dataclass(frozen=True)
class Series:
    """Clean values of one quantity at one place, in SI units, ordered by run and then by time.

    A missing value is an absent row: `value` is never NaN. `rows`, `observed` and `season` say what it is a sample
    of; `series.observed` turns them into years.
    """

    time: TimeArray  # datetime64[s], UTC
    value: FloatArray
    quantity: Quantity
    direction: FloatArray | None = None  # degrees in [0, 360) that the wind comes from; NaN if calm or unknown
    run: IntArray | None = None  # the model run, as an index into `run_names`
    stress: FloatArray | None = None  # Pa, beside a modelled water level
    speed: FloatArray | None = None  # m/s, the wind beside a measured high water
    wind_direction: FloatArray | None = None  # beside a modelled water level whose `direction` is that of the stress
    run_names: tuple[str, ...] = ()
    datum: str | None = None
    rows: RowKind | None = "regular"  # None where there is doubt
    observed: Periods = ()  # of a list of peaks; a row of any other kind stands for its own step, tide or block
    season: tuple[int, ...] = ALL_MONTHS  # the calendar months that were selected
    tide_hours: float = TIDE_HOURS
    simulated: bool = False

    def __len__(self) -> int:
        return len(self.value)

    @property
    def unit(self) -> str:
        return UNITS[self.quantity]

    @property
    def high_waters(self) -> bool:
        return self.rows == "high_waters"

    @property
    def holds_extremes_only(self) -> bool:
        """Such a list says nothing about ordinary weather or tides."""
        return self.rows in ("monthly_maxima", "annual_maxima", "peaks")

    def has_column(self, name: str) -> bool:
        return getattr(self, name) is not None

    @property
    def has_directions(self) -> bool:
        return self.direction is not None and has_numbers(self.direction)

    def take(self, rows: BoolArray | IntArray | slice) -> "Series":
        return replace(
            self, **{name: column[rows] for name in ROW_FIELDS if (column := getattr(self, name)) is not None}
        )

    def seconds_at(self, rows: IntArray | slice) -> IntArray:
        """The times of these rows, in seconds since 1970."""
        return self.time[rows].astype("datetime64[s]", copy=False).view(np.int64)

    def stepped_seconds(self) -> Stepped:
        return Stepped.of(map(self.seconds_at, chunks(len(self))))

    def years(self) -> IntArray:
        if len(self) < _FEW_ROWS:
            return self.time.astype("datetime64[Y]").astype(np.int64) + 1970
        return self._by_month(lambda numbers: numbers // 12 + 1970)

    def months(self) -> IntArray:
        """Calendar months, January being 1."""
        return self._by_month(lambda numbers: (numbers % 12 + 1).astype(np.int8))

    def month_numbers(self) -> IntArray:
        """Counted from January 1970."""
        return self._by_month(lambda numbers: numbers.astype(np.int32))

    def _by_month(self, label: Callable[[IntArray], IntArray]) -> IntArray:
        """The `label` of each row's month number, through a table of days: numpy's own calendar is slow."""
        seconds = self.seconds_at(slice(None))
        first, last = seconds.min() // 86400, seconds.max() // 86400
        table = label(np.arange(first, last + 1).astype("datetime64[D]").astype("datetime64[M]").view(np.int64))
        labels = np.empty(len(self), dtype=table.dtype)
        for part in chunks(len(self)):
            labels[part] = table.take(seconds[part] // 86400 - first)
        return labels

    def step_hours(self) -> float:
        """The usual time between rows; NaN if there are none to compare."""
        rows = np.arange(0, len(self) - 1, max(1, len(self) // 100_000) | 1)
        steps = (self.seconds_at(rows + 1) - self.seconds_at(rows)) / 3600
        return float(np.median(steps[steps > 0])) if (steps > 0).any() else float("nan")

    def blocks(self, years: int = 1) -> IntArray:
        """The bootstrap block of each row, counted from 0: its model run, or else its calendar year.

        With more `years`, a block is that many calendar years, or all runs that start in them.
        """
        label = self.run if self.run is not None else self.years()
        starts = group_starts(label)
        block = np.arange(len(starts))
        if years > 1:
            first = self.seconds_at(starts).astype("datetime64[s]").astype("datetime64[Y]").view(np.int64)
            block = np.unique((first - first.min()) // years, return_inverse=True)[1]
        if np.array_equal(label[starts], block):
            return label  # an archive's runs, without a copy
        return np.repeat(block.astype(np.int32), np.diff(starts, append=len(self)))
