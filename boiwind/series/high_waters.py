"""One high water a tide.

Peaks alone do not count tides: a double low water adds one, and a rising surge hides one. So the record is first
cut into tides by the phase of its main tidal wave, and each tide then gives its highest peak.
"""

from dataclasses import replace

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.errors import DataError
from boiwind.series.model import Series
from boiwind.series.regular import regular_stretches, seconds, step_text

_LONGEST_STEP = 1 / 8  # of a tide; a longer one is a gap, as it can miss the crest by over 8% of the amplitude
_CREST = 0.2  # of a tide, on either side of the wave's crest: no gap may reach into this
_LONGEST_COARSE_DAYS = 30
_PHASE_WEIGHTS = np.array([1.0, 2, 3, 4, 3, 2, 1])  # by tide: long enough to outlast a surge


def high_waters(series: Series, tide_hours: float = 12.42) -> Series:
    """The row of each tide's high water. A tide whose crest may lie in a gap, or outside its run, gives none."""
    if series.high_waters:
        return series if series.tide_hours == tide_hours else replace(series, tide_hours=tide_hours)
    _check_step(series, tide_hours)
    # In tides. Between runs and over long gaps the clock moves just so far that one side cannot affect the other.
    steps = np.minimum(np.diff(seconds(series)) / (3600 * tide_hours), len(_PHASE_WEIGHTS))
    if series.run is not None:
        steps[series.run[1:] != series.run[:-1]] = len(_PHASE_WEIGHTS)
    gaps = np.concatenate([[True], steps > _LONGEST_STEP, [True]])  # gaps[i] lies before row i
    phase = _tidal_phase(series.value, steps, gaps)
    rows = _highest_peaks(series.value, phase, gaps)
    rows = rows[_crest_is_observed(rows, phase, gaps)]
    if not len(rows):
        raise DataError(f"the {len(series):,} water levels cover no whole high water")
    return replace(series.take(rows), high_waters=True, tide_hours=tide_hours)


def _check_step(series: Series, tide_hours: float) -> None:
    if len(series) < 3:
        raise DataError(f"{len(series)} water levels cover no whole high water")
    longest, usual = 3600 * tide_hours * _LONGEST_STEP, 3600 * series.step_hours()
    need = f"too coarse to find high waters, which takes a step of at most {step_text(longest)}"
    if usual > longest:
        raise DataError(
            f"the water levels are {step_text(usual)} apart, {need}. If each row is a high water already, give the "
            "source high_waters: true."
        )
    stretches = regular_stretches(series)
    coarse = stretches.step > longest
    if stretches.duration[coarse].sum() > _LONGEST_COARSE_DAYS * 86400:
        start, step, duration = (column[coarse] for column in stretches)
        first, last = series.time[[start[0], start[-1] + duration[-1] // step[-1]]].astype("datetime64[D]")
        raise DataError(
            f"between {first} and {last} the water levels are {step_text(step[0])} apart, {need}. "
            "Leave that period out with exclude:."
        )


def _tidal_phase(value: FloatArray, steps: FloatArray, gaps: BoolArray) -> FloatArray:
    """A count of tides that is whole at each crest of the main wave, by complex demodulation."""
    clock = np.append(0, np.cumsum(steps))
    period = clock.astype(np.int64)
    observed = np.where(gaps, 0, np.pad(steps, 1))
    weight = observed[:-1] + observed[1:]

    def smoothed(values: FloatArray) -> FloatArray:
        sums, half = np.bincount(period, weight * values), len(_PHASE_WEIGHTS) // 2
        return np.convolve(sums, _PHASE_WEIGHTS)[half:-half]

    anomaly = value - (smoothed(value) / np.maximum(smoothed(np.ones(1)), 1e-12))[period]
    angle = 2 * np.pi * clock
    lag = np.unwrap(np.arctan2(smoothed(anomaly * np.sin(angle)), smoothed(anomaly * np.cos(angle))))
    return clock - np.interp(clock, np.arange(len(lag)) + 0.5, lag / (2 * np.pi))


def _highest_peaks(value: FloatArray, phase: FloatArray, gaps: BoolArray) -> IntArray:
    """Per tide, the row of its highest peak; of the wave's crest if a surge leaves the tide without a peak."""
    tide, rise = np.rint(phase), np.diff(value)
    peak = (gaps[:-1] | np.append(True, rise > 0)) & (gaps[1:] | np.append(rise <= 0, True))
    score = np.where(peak, value, value.min() - 1 - np.abs(phase - tide))
    starts = np.append(0, np.flatnonzero(np.diff(tide)) + 1)
    best = np.flatnonzero(score == np.repeat(np.maximum.reduceat(score, starts), np.diff(starts, append=len(tide))))
    return best[np.searchsorted(best, starts)]


def _crest_is_observed(rows: IntArray, phase: FloatArray, gaps: BoolArray) -> BoolArray:
    edges = np.flatnonzero(gaps)
    after = np.searchsorted(edges, rows, side="right")
    first, last = edges[after - 1], edges[after] - 1  # of the unbroken piece that holds each row
    crest = np.rint(phase[rows])
    return (first < rows) & (rows < last) & (phase[first] <= crest - _CREST) & (phase[last] >= crest + _CREST)
