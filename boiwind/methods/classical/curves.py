"""From the fitted tails of `pot` and `annual_maxima` to exceedance curves on one grid."""

from dataclasses import dataclass, replace

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.curves.model import LOWEST_FREQUENCY, RETURN_PERIODS, Column
from boiwind.methods.classical.record import StratifiedRecord
from boiwind.stats.tails.gpd import Gpd

_BODY_POINTS = 100
_TAIL_POINTS = 80
_TOP_FREQUENCY = LOWEST_FREQUENCY / 20  # so that a sum of sectors gets there too
_STEP = 1e-7  # of the range of the data: the width of the step at a joint
_CHUNK = 64  # members whose curves stay in the processor's cache


@dataclass(frozen=True)
class Tail:
    """frequency(x) = rate * GPD survival(x^power - threshold^power), for x from the threshold up.

    A GEV has this form too (Caires 2009, section 2.2.2). Row 0 of each array is the estimate, and the others are
    its replicates, NaN where one failed. A tail may be carried on below its threshold by observed storms.
    """

    threshold: float
    power: float
    rate: FloatArray  # (members, 1), and so are the next two
    scale: FloatArray
    shape: FloatArray
    storm_levels: FloatArray | None = None  # rising to the threshold
    storm_frequency: FloatArray | None = None  # (members, storm levels)

    @property
    def joint(self) -> float:
        """The level below which the 12-hour maxima take over."""
        return self.threshold if self.storm_levels is None else float(self.storm_levels[0])

    def usable(self) -> BoolArray:
        """The members that have a fit. A GEV that is so heavy that it starts above the joint has none."""
        return (np.isfinite(self.level(np.array([_TOP_FREQUENCY]))) & (self.scale > 0) & (self.rate > 0))[:, 0]

    def take(self, members: IntArray | slice) -> "Tail":
        storms = None if self.storm_frequency is None else self.storm_frequency[members]
        return replace(
            self, rate=self.rate[members], scale=self.scale[members], shape=self.shape[members], storm_frequency=storms
        )

    def level(self, frequency: FloatArray) -> FloatArray:
        """Eq. 2.4, and the threshold for a frequency above the rate: (members, frequencies)."""
        with np.errstate(all="ignore"):
            excess = Gpd(self.scale, self.shape).excess(np.minimum(frequency / self.rate, 1))
            return (self.threshold**self.power + excess) ** (1 / self.power)

    def frequency(self, levels: FloatArray) -> FloatArray:
        """At the levels of each member; constant below the joint."""
        above = levels if self.power == 1 else np.maximum(levels, self.threshold) ** self.power
        with np.errstate(all="ignore"):
            frequency = self.rate * Gpd(self.scale, self.shape).survival(above - self.threshold**self.power)
        if self.storm_levels is None or self.storm_frequency is None:
            return frequency
        storms = [np.interp(x, self.storm_levels, y) for x, y in zip(levels, self.storm_frequency, strict=True)]
        return np.where(levels < self.threshold, storms, frequency)


def joined_curves(record: StratifiedRecord, tails: dict[Column, Tail]) -> tuple[FloatArray, FloatArray]:
    """The levels and frequencies of `Curves`. Below its joint, a column follows the observed 12-hour maxima.

    Those count a storm once for every block that it lasts, so a curve mostly steps down at the joint. Where they
    fall short of the tail's rate instead, the curve stays at that rate: it never steps up.
    """
    shared = _shared_levels(record, list(tails.values()))
    levels = _member_levels(shared, list(tails.values()))
    frequency = np.full((len(levels), len(record.columns), levels.shape[1]), np.nan, dtype=np.float32)
    for column, tail in tails.items():
        lower = shared[shared < tail.joint]
        body = record.twelve_hour_frequency(column, lower) if len(lower) else lower
        usable = np.flatnonzero(tail.usable())
        for start in range(0, len(usable), _CHUNK):
            members = usable[start : start + _CHUNK]
            own = levels[members]
            curve = tail.take(members).frequency(own)
            if len(body):
                below = own < tail.joint
                curve[below] = np.maximum(curve[below], np.interp(own[below], shared[: len(body)], body))
            frequency[members, record.columns.index(column)] = curve
    return levels, frequency


def _shared_levels(record: StratifiedRecord, tails: list[Tail]) -> FloatArray:
    """Even steps through the body, and both sides of every joint."""
    joints, thresholds = np.array([(tail.joint, tail.threshold) for tail in tails]).T
    lowest = joints.min() if record.series.holds_extremes_only else min(record.series.value.min(), joints.min())
    step = _STEP * float(np.ptp(record.series.value))
    even = np.linspace(lowest, thresholds.max(), _BODY_POINTS)
    return np.unique(np.concatenate([even, thresholds, joints, np.maximum(joints - step, lowest)]))


def _member_levels(shared: FloatArray, tails: list[Tail]) -> FloatArray:
    """Each member's grid holds the return values of all its columns, so those need no interpolation."""
    frequencies = np.geomspace(max(float(tail.rate[0, 0]) for tail in tails), _TOP_FREQUENCY, _TAIL_POINTS)
    parts, highest = [], np.full((len(tails[0].rate), _TAIL_POINTS), shared[-1])
    for tail in tails:
        usable = tail.usable()[:, None]
        highest = np.where(usable, np.maximum(highest, tail.level(frequencies)), highest)
        parts.append(np.where(usable, tail.level(1 / np.array(RETURN_PERIODS)), tail.threshold))
    levels = np.sort(np.hstack([np.broadcast_to(shared, (len(highest), len(shared))), highest, *parts]), axis=1)
    # Equal levels are parted by far less than the step at a joint.
    ramp = np.arange(levels.shape[1]) * 1e-12 * np.maximum(np.abs(shared).max(), 1e-2 * np.abs(levels[:, -1:]))
    return np.maximum(np.maximum.accumulate(levels - ramp, axis=1) + ramp, levels)
