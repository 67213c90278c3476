"""Records whose time step changes, such as hourly years followed by 10-minute years."""

from typing import NamedTuple

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.series.model import Series

_FEWEST_STEPS = 12  # fewer equal steps in a row can be missing rows that happen to be evenly spaced
_SMALLEST_SHARE = 0.05  # of the time: a briefer coarse period is not worth thinning the whole record for


class Stretches(NamedTuple):
    """Periods with one time step."""

    first_row: IntArray
    step: IntArray  # seconds
    duration: IntArray  # seconds


def seconds(series: Series) -> IntArray:
    return series.seconds_at(slice(None))


def step_text(step_seconds: float) -> str:
    return f"{step_seconds / 3600:.3g} h" if step_seconds >= 3600 else f"{step_seconds / 60:.3g} min"


def regular_stretches(series: Series) -> Stretches:
    """Where one step is kept up. Gaps and the jumps between model runs are in no stretch."""
    time = series.stepped_seconds()
    counts = np.diff(time.corners)
    kept = np.flatnonzero((counts >= _FEWEST_STEPS) & (time.steps > 0))
    return Stretches(time.corners[kept], time.steps[kept], time.steps[kept] * counts[kept])


def local_steps(series: Series) -> FloatArray:
    """In seconds, the step of the stretch that each row lies in or follows; one number if the step never changes."""
    stretches = regular_stretches(series)
    if len(np.unique(stretches.step)) < 2:
        return np.array(3600 * np.nan_to_num(series.step_hours()))
    rows = np.diff(np.append(0, stretches.first_row[1:]), append=len(series))
    return np.repeat(stretches.step.astype(float), rows)


def thin_to_common_step(series: Series) -> tuple[Series, list[str]]:
    """One row per coarsest step of the record, so that every observed hour weighs the same; and warnings.

    Rows are picked, not averaged, which would lower the peaks. A record of one step is returned as it is.
    """
    if series.rows != "regular":
        return series, []
    stretches = regular_stretches(series)
    steps, which = np.unique(stretches.step, return_inverse=True)
    if len(steps) < 2:
        return series, []
    shares = np.bincount(which, stretches.duration) / stretches.duration.sum()
    this_or_coarser = np.cumsum(shares[::-1])[::-1]
    common = steps[this_or_coarser >= _SMALLEST_SHARE][-1]
    found = ", ".join(f"{step_text(step)} ({share:.1%} of the time)" for step, share in zip(steps, shares, strict=True))
    if common == steps[0]:
        return series, [f"the time step varies: {found}. The coarser part is brief and is left to weigh less."]

    time = seconds(series)
    cell = (time - time[stretches.first_row[stretches.step == common][0]]) // common
    first = np.append(True, cell[1:] != cell[:-1])
    if series.run is not None:
        first[1:] |= series.run[1:] != series.run[:-1]
    return series.take(first), [
        f"the time step varies: {found}. One value per {step_text(common)} is used, {first.sum():,} of "
        f"{len(series):,}, so that dense years weigh no more than sparse ones."
    ]
