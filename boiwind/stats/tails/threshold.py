"""The automatic threshold of Caires (2009), section 4.2.1."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.errors import FitError
from boiwind.stats.tails import gpd


class Stability(NamedTuple):
    """Moment fits of the GPD to ever more peaks, one for each threshold that can be chosen."""

    peaks: IntArray
    threshold: FloatArray
    scale: FloatArray
    shape: FloatArray
    criterion: FloatArray  # the SD plus the mean absolute value of the shapes in the window around it
    whole_window: BoolArray

    def best(self) -> float:
        """The threshold with the lowest criterion. A window that is cut short counts only if all are."""
        if not len(self.peaks):
            raise FitError("no threshold leaves a sample of varying peaks whose size is within threshold_peaks")
        eligible = self.whole_window | ~self.whole_window.any()
        return float(self.threshold[eligible][np.argmin(self.criterion[eligible])])


def stability(
    descending: FloatArray, sizes: tuple[int, int] = (10, 300), window: int = 10, edges: FloatArray | None = None
) -> Stability:
    """Fits to the n highest peaks, for n within `sizes`, each judged by those from n - `window` to n + `window`.

    The threshold of n peaks is the next peak, or lies halfway between the two where either is tied. For a rounded
    record give the peaks spread over their classes, and the class `edges`: only those can then be chosen.
    """
    counts = np.arange(sizes[0], min(sizes[1], len(descending) - 1) + 1)
    if not len(counts):
        none = np.zeros(0)
        return Stability(counts, none, none, none, none, none > 0)
    last, following = descending[counts - 1], descending[counts]
    tied = (last == descending[counts - 2]) | (following == np.append(descending, np.nan)[counts + 1])
    thresholds = np.where(last > following, np.where(tied, (last + following) / 2, following), np.nan)
    allowed = np.full(len(counts), edges is None)
    if edges is not None:
        position = np.searchsorted(-descending, -edges) - counts[0]
        inside = (position >= 0) & (position < len(counts))
        thresholds[position[inside]], allowed[position[inside]] = edges[inside], True

    excesses = descending[: counts[-1]] - thresholds[:, None]
    fits = gpd.fit_pwm(np.where(excesses > 0, excesses, np.nan))
    allowed &= np.isfinite(fits.shape)
    around = sliding_window_view(np.pad(fits.shape, window, constant_values=np.nan), 2 * window + 1)[allowed]
    size = np.isfinite(around).sum(axis=1)
    deviation = np.nanstd(around, axis=1) * np.sqrt(size / np.maximum(size - 1, 1))
    whole = (counts - window >= counts[0]) & (counts + window <= counts[-1])
    criterion = deviation + np.nanmean(np.abs(around), axis=1)
    return Stability(
        counts[allowed], thresholds[allowed], fits.scale[allowed], fits.shape[allowed], criterion, whole[allowed]
    )


def class_edge(threshold: float, recorded: float, resolution: float) -> float:
    """The class edge that the same values exceed as `threshold`, in a record that holds the value `recorded`."""
    if not resolution:
        return threshold
    return recorded + resolution * (float(np.floor((threshold - recorded) / resolution + 1e-6)) + 0.5)
