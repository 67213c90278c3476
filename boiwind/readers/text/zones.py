"""From the clock of a time zone to UTC."""

import numpy as np
import pandas as pd

from boiwind.arrays import TimeArray
from boiwind.config.source import find_zone
from boiwind.readers.text.cells import Column


def to_utc(clock: TimeArray, zone: str, column: Column) -> TimeArray:
    """Where summer time ends, the first row with a doubled time is summer time and the next is winter time."""
    rules = find_zone(zone)
    if (offset := rules.utcoffset(None)) is not None:
        return clock - np.timedelta64(int(offset.total_seconds()), "s") if offset else clock
    outside = (clock < np.datetime64("1700-01-01")) | (clock > np.datetime64("2200-01-01"))
    column.refuse_any(outside, f"is outside the years for which {zone} is known.")
    index = pd.DatetimeIndex(clock)
    summer = ~index.duplicated(keep="last" if clock[0] > clock[-1] else "first")
    utc = index.tz_localize(rules, ambiguous=summer, nonexistent="NaT").tz_convert(None).to_numpy("datetime64[s]")
    column.refuse_any(
        np.isnat(utc),
        f"falls in the hour that {zone} skips when summer time starts. If the file has no summer time, "
        "give a fixed zone, such as timezone: UTC+1.",
    )
    return utc
