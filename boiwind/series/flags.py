"""Values that look wrong but could be real. They are listed and stay in the series."""

from dataclasses import dataclass

import numpy as np

from boiwind.series.model import Series
from boiwind.series.raw import Ledger, stamp

CONSTANT_HOURS = 48
CONSTANT_ROWS = 8
# By how much a spike stands above both neighbours: more than weather does within SPIKE_HOURS.
SPIKE_HEIGHT = {"wind": 12.0, "potwind": 12.0, "wl": 1.0, "hm0": 3.0}
SPIKE_HOURS = {"wind": 3.0, "potwind": 3.0, "wl": 1.0, "hm0": 3.0}
HIGH_WATER_SPIKE = (3.0, 15.0)  # metres, hours


@dataclass(frozen=True)
class Flag:
    flag: str  # "constant", "spike", or a quality code
    start: str
    end: str
    rows: int
    value: float


def constant_spells(series: Series) -> list[Flag]:
    """Days on end of one value, as from a stuck instrument."""
    same = series.value[1:] == series.value[:-1]
    edges = np.flatnonzero(np.diff(same, prepend=False, append=False))
    first, last = edges[::2], edges[1::2]
    step = series.step_hours()
    hours = np.minimum((series.time[last] - series.time[first]) / np.timedelta64(1, "h"), (last - first) * 6 * step)
    stuck = (last - first + 1 >= CONSTANT_ROWS) & (hours + step >= CONSTANT_HOURS)
    return [_flag("constant", series, *rows) for rows in zip(first[stuck], last[stuck], strict=True)]


def spikes(series: Series) -> list[Flag]:
    """Lone values far above the rows just before and after them. Model output has no instrument to fail."""
    if series.quantity not in SPIKE_HEIGHT or series.run is not None:
        return []
    usual = SPIKE_HEIGHT[series.quantity], SPIKE_HOURS[series.quantity]
    height, hours = HIGH_WATER_SPIKE if series.high_waters else usual
    value, time = series.value, series.time
    rows = np.flatnonzero(value[1:-1] - np.maximum(value[:-2], value[2:]) > height) + 1
    reach = np.maximum(time[rows] - time[rows - 1], time[rows + 1] - time[rows]) / np.timedelta64(1, "h")
    return [_flag("spike", series, row, row) for row in rows[reach <= hours]]


def doubted(series: Series, ledger: Ledger) -> list[Flag]:
    """For each quality code that neither approves nor rejects: its rows, their period and the highest of them."""
    flags = []
    for code, times in ledger.doubted.items():
        if (rows := np.isin(series.time, np.concatenate(times))).any():
            time, highest = series.time[rows], round(float(series.value[rows].max()), 6)
            flags.append(Flag(code, stamp(time.min()), stamp(time.max()), len(time), highest))
    return flags


def _flag(name: str, series: Series, first: int, last: int) -> Flag:
    value = round(float(series.value[first]), 6)
    return Flag(name, stamp(series.time[first]), stamp(series.time[last]), int(last - first + 1), value)
