"""Steps in a sequence of annual values, told apart from a smooth trend and from persistence."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from boiwind.arrays import FloatArray, IntArray

FEWEST_YEARS = 8
_SIDE = 2  # years at least on each side: one odd year is no step
_REACH = 20  # years on each side, over which a smooth trend is a straight line
_MOST_PERSISTENCE = 0.8


class Step(NamedTuple):
    year: int  # the first at the new level
    before: float  # the level just before
    size: float
    p_value: float  # allowing for the search over all years


def find_steps(years: IntArray, values: FloatArray, significance: float) -> list[Step]:
    """The clearest step, and then those on either side of it, in order of time.

    `significance` is shared out over all years that are tried.
    """
    tries = len(years) - 2 * _SIDE + 1

    def split(start: int, stop: int) -> list[Step]:
        if stop - start < FEWEST_YEARS:
            return []
        tried = {}
        for at in range(start + _SIDE, stop - _SIDE + 1):
            near = slice(max(start, at - _REACH), min(stop, at + _REACH))
            tried[at] = _step_at(years[near], values[near], int(years[at]))
        at = min(tried, key=lambda index: tried[index].p_value)
        step = tried[at]._replace(p_value=tried[at].p_value * tries)
        return [*split(start, at), step, *split(at, stop)] if step.p_value <= significance else []

    return split(0, len(years))


def _step_at(years: IntArray, values: FloatArray, year: int) -> Step:
    """The t-test of a step beside a straight line, with errors that persist from year to year (Prais-Winsten)."""
    time = (years - year).astype(float)
    design = np.column_stack([np.ones(len(time)), time, time >= 0])
    count, terms = design.shape
    residuals = values - design @ np.linalg.lstsq(design, values)[0]
    tiny = 1e-18 * (values @ values) + 1e-300  # what rounding leaves of a perfect fit
    lag_one = residuals[1:] @ residuals[:-1] / (residuals @ residuals + tiny)
    # Each fitted term lowers the correlation of the residuals by about (1 + itself) / count.
    persistence = np.clip(lag_one + terms * (1 + lag_one) / count, 0, _MOST_PERSISTENCE)
    whiten = np.eye(count) - persistence * np.eye(count, k=-1)
    whiten[0, 0] = np.sqrt(1 - persistence**2)
    inverse = np.linalg.pinv(whiten @ design)
    fitted = inverse @ whiten @ values
    left = whiten @ (values - design @ fitted)
    error = np.sqrt((left @ left + tiny) / (count - terms) * (inverse[2] @ inverse[2]))
    p_value = 2 * stdtr(count - terms, -abs(fitted[2]) / error)
    return Step(year, float(fitted[0]), float(fitted[2]), float(p_value))
