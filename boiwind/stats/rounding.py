"""Records that are rounded, such as wind in whole m/s: their ties would wreck a tail estimator."""

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.stats.numerics.ragged import rising_limits
from boiwind.stats.numerics.sorting import ascending

_TOP_FRACTION = 0.05


def _top_classes(values: FloatArray) -> tuple[FloatArray, IntArray]:
    """The distinct values, ascending, and their counts, among the highest of (a thinned copy of) `values`."""
    thinned = values[:: max(1, len(values) // 200_000)].astype(float).round(9)
    if not len(thinned):
        return thinned, np.zeros(0, dtype=int)
    count = min(len(thinned), max(200, int(_TOP_FRACTION * len(thinned))))
    candidates = (thinned[thinned >= -limit] for limit in rising_limits(-thinned[None], count))
    top = ascending(next(each for each in candidates if len(each) >= count))
    return np.unique(top[top >= top[-count]], return_counts=True)


def detect_resolution(values: FloatArray) -> float:
    """The step in which the high values are recorded, or 0 if most of them are not tied."""
    distinct, counts = _top_classes(values)
    if len(distinct) < 2 or counts[counts > 1].sum() < 0.5 * counts.sum():
        return 0.0
    usual_gap = np.median(np.repeat(np.diff(distinct), counts[:-1]))
    return float(f"{usual_gap:.4g}")


def has_mixed_resolution(values: FloatArray) -> bool:
    """Whether some high classes hold far more than both neighbours, as when part of a record is coarser."""
    distinct, counts = _top_classes(values)
    if len(distinct) < 5:
        return False
    neighbours = np.maximum(counts[:-2], counts[2:])
    lumps = counts[1:-1] > 2 * neighbours + 3 * np.sqrt(neighbours) + 5
    return bool(counts[1:-1][lumps].sum() > 0.1 * counts.sum())


def spread_at(descending: FloatArray, ranks: IntArray, resolution: float) -> FloatArray:
    """The values at `ranks` (from 1) of a sorted record, each tie spread over its class as an exponential tail.

    Where value v holds the ranks a+1..b, rank i gets v + d/2 - d ln(i / (a + 1/2)) / ln((b + 1/2) / (a + 1/2)).
    `descending` must hold the whole class of the deepest rank.
    """
    values = descending[ranks - 1]
    if resolution == 0:
        return values
    class_ends = np.append(np.flatnonzero(descending[1:] != descending[:-1]) + 1, len(descending))
    index = np.searchsorted(class_ends, ranks)
    before, last = np.append(0, class_ends)[index] + 0.5, class_ends[index] + 0.5
    spread = values + resolution * (0.5 - np.log(ranks / before) / np.log(last / before))
    # Classes that lie closer together than the resolution would interleave.
    return spread if (np.diff(spread) <= 0).all() else np.sort(spread)[::-1]
