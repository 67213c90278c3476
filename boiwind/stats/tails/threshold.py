"""The automatic threshold of Caires (2009), section 4.2.1."""

from typing import NamedTuple

import numpy as np
from scipy.special import gammainc

from boiwind.arrays import FloatArray, IntArray
from boiwind.errors import FitError
from boiwind.stats.tails import gpd


class Search(NamedTuple):
    """The numbers of peaks that are fitted, the window, and those numbers that can be chosen."""

    sizes: tuple[int, int]
    window: int
    eligible: IntArray


class Stability(NamedTuple):
    """Moment fits of the GPD to ever more peaks, one for each threshold that can be chosen."""

    peaks: IntArray
    threshold: FloatArray
    scale: FloatArray
    shape: FloatArray
    criterion: FloatArray  # the SD plus the mean absolute value of the shapes in the window around it
    search: Search

    def best(self) -> float:
        """The threshold with the lowest criterion. A window that is cut short counts only if all are."""
        if not len(self.peaks):
            raise FitError("no threshold leaves a sample of varying peaks whose size is within threshold_peaks")
        eligible = np.isin(self.peaks, self.search.eligible)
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
        return Stability(counts, none, none, none, none, Search(sizes, window, counts))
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
    whole = ((counts - window >= counts[0]) & (counts + window <= counts[-1]))[allowed]
    search = Search((int(counts[0]), int(counts[-1])), window, counts[allowed][whole | ~whole.any()])
    criterion = _criterion(fits.shape, window)[allowed]
    return Stability(counts[allowed], thresholds[allowed], fits.scale[allowed], fits.shape[allowed], criterion, search)


def _criterion(shapes: FloatArray, window: int) -> FloatArray:
    """Along the last axis, passing over NaN."""
    from scipy.ndimage import uniform_filter1d  # slow to import, and few fits need it

    width, known = 2 * window + 1, np.nan_to_num(shapes)
    terms = np.array([np.isfinite(shapes), known, known**2, np.abs(known)])
    size, total, squares, absolute = width * uniform_filter1d(terms, width, mode="constant")
    size = np.maximum(size.round(), 1)
    return np.sqrt(np.maximum(squares - total**2 / size, 0) / np.maximum(size - 1, 1)) + absolute / size


def chosen_scale_ranks(spacings: FloatArray, search: Search) -> FloatArray:
    """Where the sum of the excesses lies in its gamma distribution, for exponential peaks at the threshold chosen.

    That would be uniform without the search. `spacings` (samples, most peaks) are standard exponential: the i-th is
    i times the distance from the i-th highest peak to the next, which makes the L-moments cumulative sums.
    """
    fewest, counts = search.sizes[0], np.arange(1, spacings.shape[1] + 1)
    totals, weighted = (np.cumsum(terms, axis=1)[:, fewest - 1 :] for terms in (spacings, spacings * counts))
    counts = counts[fewest - 1 :]
    shapes = 2 - (counts - 1) * totals / (counts * totals - weighted)
    chosen = search.eligible[_criterion(shapes, search.window)[:, search.eligible - fewest].argmin(axis=1)]
    return gammainc(chosen, totals[np.arange(len(totals)), chosen - fewest])


def class_edge(threshold: float, recorded: float, resolution: float) -> float:
    """The class edge that the same values exceed as `threshold`, in a record that holds the value `recorded`."""
    if not resolution:
        return threshold
    return recorded + resolution * (float(np.floor((threshold - recorded) / resolution + 1e-6)) + 0.5)
