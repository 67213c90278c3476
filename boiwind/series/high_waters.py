"""One high water a tide.

Peaks alone do not count tides: a double low water adds one, and a rising surge hides one. So the record is first
cut into tides by the phase of its main tidal wave, and each tide then gives its highest peak.
"""

from dataclasses import replace

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.errors import DataError
from boiwind.series.joining import joined_column
from boiwind.series.model import WIND_FIELDS, Series
from boiwind.series.observed import Observed
from boiwind.series.peaks import decluster
from boiwind.series.raw import Ledger
from boiwind.series.regular import local_steps, regular_stretches, seconds, step_text
from boiwind.series.rows import IN_WORDS

_FINE_STEP = 1 / 8  # of a tide; a longer one can miss the crest by over 8% of the amplitude
_LONGEST_STEP = 3 / 12.42 + 1e-9  # beyond it, tides can no longer be told apart
_CREST = 0.2  # of a tide, on either side of the wave's crest: no gap may reach into this
_LONGEST_COARSE_DAYS = 30
_MISCOUNT = 0.05  # of the tides; frequencies are off by as much
_PHASE_WEIGHTS = np.array([1.0, 2, 3, 4, 3, 2, 1])  # by tide: long enough to outlast a surge


def high_waters(series: Series) -> Series:
    """The row of each tide's high water. A tide whose crest may lie in a gap, or outside its run, gives none."""
    if series.rows != "regular":
        return series
    tide_hours = series.tide_hours
    _check_step(series, tide_hours)
    # In tides. Between runs and over long gaps the clock moves just so far that one side cannot affect the other.
    steps = np.minimum(np.diff(seconds(series)) / (3600 * tide_hours), len(_PHASE_WEIGHTS))
    if series.run is not None:
        steps[series.run[1:] != series.run[:-1]] = len(_PHASE_WEIGHTS)
    usual = np.broadcast_to(local_steps(series) / (3600 * tide_hours), len(series))[:-1]
    longest = np.clip(usual * (1 + 1e-9), _FINE_STEP, _LONGEST_STEP)
    gaps = np.concatenate([[True], steps > longest, [True]])  # gaps[i] lies before row i
    phase = _tidal_phase(series.value, steps, gaps)
    rows = _highest_peaks(series.value, phase, gaps)
    rows = rows[_crest_is_observed(rows, phase, gaps)]
    if not len(rows):
        raise DataError(f"the {len(series):,} water levels cover no whole high water")
    return replace(series.take(rows), rows="high_waters")


def separated_peaks(series: Series, above: float, hours: float) -> tuple[Series, list[str]]:
    """As high waters, the peaks of a regular record over a level that have no higher peak less than `hours` away."""
    _check_step(series, series.tide_hours)
    value = series.value
    rows = 1 + np.flatnonzero((value[1:-1] > value[:-2]) & (value[1:-1] >= value[2:]) & (value[1:-1] > above))
    if not len(rows):
        raise DataError(f"the water levels have no peak above {above:g} m. Lower peak_rule.above.")
    peaks = replace(series.take(rows[decluster(seconds(series)[rows], value[rows], hours)]), rows="high_waters")
    share = len(peaks) * series.tide_hours / Observed(series).hours.sum()
    if abs(share - 1) <= _MISCOUNT:
        return peaks, []
    return peaks, [
        f"peak_rule finds {share:.2f} peaks a tide, yet each counts as one tide, so frequencies read "
        f"{1 / share:.2f} times what they are. Leave out peak_rule for one high water a tide."
    ]


def until_july(high_waters: Series) -> Series:
    """Without what follows 30 June of the last year, so that the record ends between two winters."""
    july = np.datetime64(f"{high_waters.years().max()}-07-01")
    if not (kept := high_waters.time < july).any():
        raise DataError(f"cut_at_july leaves no high water, as all are from {july} on. Set it to false.")
    return high_waters.take(kept)


def missed_crests(series: Series) -> list[str]:
    """A warning if part of a regular record is so coarse that its high waters read low."""
    if series.rows != "regular":
        return []
    stretches = regular_stretches(series)
    coarse = stretches.step > 3600 * series.tide_hours * _FINE_STEP
    if stretches.duration[coarse].sum() <= 0.01 * stretches.duration.sum():
        return []
    step, share = stretches.step[coarse].max(), stretches.duration[coarse].sum() / stretches.duration.sum()
    lost = 1 - np.sinc(step / (3600 * series.tide_hours))
    return [
        f"levels {step_text(step)} apart ({share:.0%} of the time) miss the crests: the high waters read low, by "
        f"about {lost:.0%} of the tide's amplitude and by more in a storm"
    ]


def joined_high_waters(listed: Series, continuous: Series, ledger: Ledger) -> Series:
    """A list of high waters, and for the tides that it lacks, those of a continuous record."""
    if not listed.high_waters or listed.run is not None:
        raise DataError(
            f"some files hold a continuous record, and others {IN_WORDS[listed.rows]}. Use files of one kind."
        )
    found, time = high_waters(continuous), seconds(listed)
    reach = 1800 * listed.tide_hours
    is_new = np.searchsorted(time, seconds(found) - reach) == np.searchsorted(time, seconds(found) + reach)
    ledger.drop("not a high water", len(continuous) - len(found))
    ledger.drop("a tide that a list of high waters has too", (~is_new).sum())
    for warning in missed_crests(continuous):
        ledger.warn(warning)
    parts = listed, found.take(is_new)
    columns = {name: joined_column(parts, name) for name in ("time", "value", *WIND_FIELDS)}
    return replace(listed, **columns).take(np.argsort(columns["time"]))


def _check_step(series: Series, tide_hours: float) -> None:
    if len(series) < 3:
        raise DataError(f"{len(series)} water levels cover no whole high water")
    longest, usual = 3600 * tide_hours * _LONGEST_STEP, 3600 * series.step_hours()
    need = f"too coarse to find high waters, which takes a step of at most {step_text(longest)}"
    if usual > longest:
        raise DataError(f"the water levels are {step_text(usual)} apart, {need}.")
    stretches = regular_stretches(series)
    coarse = stretches.step > longest
    if stretches.duration[coarse].sum() > _LONGEST_COARSE_DAYS * 86400:
        start, step, duration = (column[coarse] for column in stretches)
        first, last = series.time[[start[0], start[-1] + duration[-1] // step[-1]]].astype("datetime64[D]")
        raise DataError(
            f"between {first} and {last} the water levels are {step_text(step[0])} apart, {need}. "
            "Leave that period out with period: or exclude:."
        )


def _tidal_phase(value: FloatArray, steps: FloatArray, gaps: BoolArray) -> FloatArray:
    """A count of tides that is whole at each crest of the main wave, by complex demodulation."""
    clock = np.append(0, np.cumsum(steps))
    period = clock.astype(np.int64)
    observed = np.where(gaps, 0, np.pad(steps, 1))
    weight = observed[:-1] + observed[1:]

    def smoothed(values: FloatArray) -> FloatArray:
        sums, half = np.bincount(period, weight * values), len(_PHASE_WEIGHTS) // 2
        return np.convolve(sums.astype(float, copy=False), _PHASE_WEIGHTS)[half:-half]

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
