"""Steps in a sequence of annual values, told apart from a smooth trend and from persistence."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from boiwind.arrays import FloatArray, IntArray

FEWEST_YEARS = 8
_SIDE = 2  # years at least on each side: one odd year is no step
_REACH = 20  # years on each side, over which a smooth trend is a straight line
_MOST_PERSISTENCE = 0.8
_CONFIRMED = 0.05


class Step(NamedTuple):
    year: int  # the first at the new level
    before: float  # the level just before
    size: float
    p_value: float  # allowing for the search over all years


def find_steps(years: IntArray, values: FloatArray, significance: float, cycle: float | None = None) -> list[Step]:
    """The clearest step, and then those on either side of it, in order of time.

    `significance` is shared out over all years that are tried. A line with a step can mimic a wave, so a step must
    also stand, at 5%, beside a known `cycle` of so many years.
    """
    tries = len(years) - 2 * _SIDE + 1

    def split(start: int, stop: int) -> list[Step]:
        def tested(at: int, cycle: float | None = None) -> Step:
            near = slice(max(start, at - _REACH), min(stop, at + _REACH))
            step = _step_at(years[near], values[near], int(years[at]), cycle)
            return step._replace(p_value=step.p_value * tries)

        if stop - start < FEWEST_YEARS:
            return []
        tried = {at: tested(at) for at in range(start + _SIDE, stop - _SIDE + 1)}
        for at, step in sorted(tried.items(), key=lambda item: item[1].p_value):
            if step.p_value <= significance and (cycle is None or tested(at, cycle).p_value <= _CONFIRMED):
                return [*split(start, at), step, *split(at, stop)]
        return []

    return split(0, len(years))


def _step_at(years: IntArray, values: FloatArray, year: int, cycle: float | None) -> Step:
    """The t-test of a step beside a straight line, with errors that persist from year to year (Prais-Winsten).

    The amplitude of a cycle is taken to be about a year's scatter, so that a part of one can be fitted too.
    """
    time, count = (years - year).astype(float), len(years)
    waves = [wave(2 * np.pi * time / cycle) for wave in (np.sin, np.cos)] if cycle else []
    design = np.column_stack([np.ones(count), time, time >= 0, *waves])
    prior = np.diag([0, 0, 0, *[1.0] * len(waves)])

    def fit(persistence: float) -> tuple[FloatArray, FloatArray, FloatArray]:
        both = np.column_stack([design, values])
        both = np.vstack([np.sqrt(1 - persistence**2) * both[0], both[1:] - persistence * both[:-1]])
        terms, whitened = both[:, :-1], both[:, -1]
        covariance = np.linalg.inv(terms.T @ terms + prior)
        fitted = covariance @ terms.T @ whitened
        return fitted, whitened - terms @ fitted, covariance

    residuals, tiny = fit(0)[1], 1e-18 * (values @ values) + 1e-300  # what rounding leaves of a perfect fit
    lag_one = residuals[1:] @ residuals[:-1] / (residuals @ residuals + tiny)
    # Each of the three terms lowers the correlation of the residuals by about (1 + itself) / count.
    fitted, left, covariance = fit(float(np.clip(lag_one + 3 * (1 + lag_one) / count, 0, _MOST_PERSISTENCE)))
    error = np.sqrt((left @ left + fitted @ prior @ fitted + tiny) / (count - 3) * covariance[2, 2])
    return Step(year, float(fitted[0]), float(fitted[2]), float(2 * stdtr(count - 3, -abs(fitted[2]) / error)))
