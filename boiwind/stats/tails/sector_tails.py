"""How the exceedances of a level divide over the direction sectors: TR-406, appendix F.3.

All is in terms of the rarity Y = -ln(rank / (N + 1)) of a value in the whole sample (eq. 13).
"""

import math
from typing import NamedTuple

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.stats.directions import Arc, sector_arcs
from boiwind.stats.numerics.counting import log_of_counts
from boiwind.stats.resampling.ranked import SECTORS
from boiwind.stats.resampling.resample import Resample
from boiwind.stats.tails.gw import SHAPE_LIMIT, Estimator, Tail, expected_exponential, summarise, tail_count

_LOWEST_LOG_SHARE = -600.0
_WIDEST, _WIDENING = 45.0, 7.5  # degrees


class Pooling(NamedTuple):
    """A sector is widened, up to 45 degrees, until its tail holds so many values."""

    for_shape: float
    for_scale: float


PUBLISHED = Pooling(math.inf, math.inf)
DIRECT = Pooling(1000, 200)  # independent values then give the shape to 0.14, and the scale to 7%


class Sample(NamedTuple):
    """The `used` highest values in an arc."""

    arc: Arc
    used: int


class SectorTails:
    """GW tails of Y by sector: the location from the sector, shape and scale from as wide an arc as `pooling` asks.

    A sector with fewer than twice `min_values` values has no tail: NaN in `shapes`, None in `tails`.
    """

    def __init__(
        self,
        resample: Resample,
        *,
        fraction: float,
        min_values: int,
        sectors: int = SECTORS,
        pooling: Pooling = PUBLISHED,
    ) -> None:
        self._resample, arcs = resample, sector_arcs(sectors)
        self.sizes = np.array([resample.size_of(arc) for arc in arcs])
        self._fitted: list[int] = np.flatnonzero(self.sizes >= 2 * min_values).tolist()

        def sample(arc: Arc, wanted: float) -> Sample:
            while arc.width < _WIDEST and fraction * resample.size_of(arc) < wanted:
                arc = Arc(arc.centre, _WIDEST if wanted == math.inf else arc.width + _WIDENING)
            return Sample(arc, max(min_values, tail_count(fraction, resample.size_of(arc))))

        self._own = [sample(arcs[sector], 0) for sector in self._fitted]
        self.scale_samples = {sector: sample(arcs[sector], pooling.for_scale) for sector in self._fitted}
        self.shape_samples = self.scale_samples
        if pooling.for_shape != pooling.for_scale:
            self.shape_samples = {sector: sample(arcs[sector], pooling.for_shape) for sector in self._fitted}
        self._thresholds = expected_exponential(np.array([own.used for own in self._own]), self.sizes[self._fitted])
        self._locations, self._estimator = self._summarised(self.scale_samples)

    def _summarised(self, samples: dict[int, Sample]) -> tuple[FloatArray, Estimator | None]:
        """The sectors' own locations, and the estimator for these samples."""
        requests = [(*own, *pooled) for own, pooled in zip(self._own, samples.values(), strict=True)]
        log_size = np.log(self._resample.size + 1)
        locations, summaries = [], []
        for (location, ranks), pooled in zip(self._resample.sector_ranks(requests), samples.values(), strict=True):
            locations.append(location)
            summaries.append(summarise(log_size - log_of_counts(ranks), self._resample.size_of(pooled.arc)))
        return log_size - np.log(locations), Estimator(summaries) if summaries else None

    def shapes(self, highest: float = 1) -> FloatArray:
        """The estimated shapes, held within [-2, `highest`]. Above 1 a sector would be heavier than the whole."""
        shapes, alike = np.full(len(self.sizes), np.nan), self.shape_samples == self.scale_samples
        estimator = self._estimator if alike else self._summarised(self.shape_samples)[1]
        if estimator is not None:
            shapes[self._fitted] = np.clip(estimator.shapes(), -SHAPE_LIMIT, highest)
        return shapes

    def tails(self, shapes: FloatArray) -> list[Tail | None]:
        """The tails with these shapes imposed."""
        tails: list[Tail | None] = [None] * len(self.sizes)
        if self._estimator is None:
            return tails
        shapes = np.minimum(shapes[self._fitted], 1)
        # A GW scale goes with the threshold to the power of the shape; the two differ where min_values binds.
        scales = self._estimator.scales(shapes) * (self._thresholds / self._estimator.thresholds) ** shapes
        scales = np.where(shapes == 1, np.minimum(scales, self._thresholds), scales)
        rows = np.array([self._locations, scales, shapes, self._thresholds]).T
        for sector, row in zip(self._fitted, rows.tolist(), strict=True):
            tails[sector] = Tail(*row) if all(map(math.isfinite, row)) else None
        return tails

    def log_shares(self, tails: list[Tail | None], rarity: FloatArray) -> FloatArray:
        """The log of each sector's share in the exceedances of each `rarity`: eq. 19. (sectors, rarities).

        Below its location, and throughout if it has no tail, a sector is empirical.
        """
        counts = self._resample.sector_knot_counts(len(tails))[:, ::-1]
        with np.errstate(divide="ignore"):
            knots = np.log((self._resample.size + 1) / counts.sum(axis=0))
            log_counts = np.log(counts[:-1])
        logs, is_seen = np.full((len(tails), len(rarity)), -np.inf), np.isfinite(log_counts)
        for sector, seen in enumerate(is_seen):
            if tails[sector] is None and seen.any():
                logs[sector] = np.interp(rarity, knots[seen], log_counts[sector, seen], right=-np.inf)
        if fitted := [sector for sector, tail in enumerate(tails) if tail is not None]:
            own = np.array([tails[sector] for sector in fitted])
            logs[fitted] = _log_counts(own, np.log(self.sizes[fitted]), knots, log_counts[fitted], rarity)
        return normalise(logs)


def _log_counts(
    tails: FloatArray, log_sizes: FloatArray, knots: FloatArray, at_knots: FloatArray, rarity: FloatArray
) -> FloatArray:
    """The log of how many values reach each `rarity`, a row a tail: by that tail, and below it as `at_knots`."""
    location, _, _, threshold = columns = tails.T[:, :, None]
    logs = log_sizes[:, None] - Tail(*columns).rarity(np.maximum(rarity, location))
    at_location = log_sizes[:, None] - threshold
    is_below = (knots < location) & (at_knots > at_location)  # the first so many knots
    x, y = (
        np.concatenate([np.where(is_below, body, end), end], axis=1)
        for body, end in ((knots, location), (at_knots, at_location))
    )
    for row, (split, last) in enumerate(zip(rarity.searchsorted(location[:, 0]), is_below.sum(axis=1), strict=True)):
        logs[row, :split] = np.interp(rarity[:split], x[row, : last + 1], y[row, : last + 1])
    return logs


def normalise(logs: FloatArray) -> FloatArray:
    """Log shares that sum to 1 over axis 0. Beyond the end points of all sectors, the last shares hold."""
    highest = logs.max(axis=0)
    last_known = np.maximum.accumulate(np.where(np.isfinite(highest), np.arange(len(highest)), 0))
    relative = np.maximum(logs[:, last_known] - highest[last_known], _LOWEST_LOG_SHARE)
    return relative - np.log(np.exp(relative).sum(axis=0))


def correction_exponents(measured: FloatArray, model: FloatArray, *, span: float, limit: float) -> FloatArray:
    """The smoothed ratios of measured to modelled log shares: eq. 20 and its loess. NaN marks a sector without a say.

    A ratio is held within [1 / limit, limit]: it diverges where a share nears 1 or a tail nears its end point, and
    the smoothing would carry that into eleven sectors.
    """
    known = np.isfinite(measured) & np.isfinite(model)
    ratios = np.clip(np.minimum(measured, -1e-12) / np.minimum(model, -1e-12), 1 / limit, limit)
    terms, sums = np.stack([np.where(known, ratios, 0), known]), np.zeros((2, *model.shape))
    for distance in range(1 - math.ceil(span), math.ceil(span)):
        tricube = (1 - (abs(distance) / span) ** 3) ** 3
        sums += tricube * terms.take(np.arange(len(model)) - distance, axis=1, mode="wrap")
    total, weight = sums
    return np.divide(total, weight, out=np.ones_like(total), where=weight > 0)


def corrected_log_shares(model: FloatArray, exponents: FloatArray) -> FloatArray:
    """Eq. 21."""
    return normalise(model * exponents)


def sector_frequencies(log_shares: FloatArray, omni: FloatArray) -> FloatArray:
    """Frequencies by sector that sum to the falling `omni` and never rise with the level.

    Shares times omni can rise where other sectors fall away fast. Each step down of omni is therefore divided over
    the sectors that fall there, working down from the top; where no sector rises, that changes nothing.
    """
    raw = np.exp(log_shares) * omni
    steps = np.maximum(-np.diff(raw, axis=1, append=0), 0)
    steps *= -np.diff(omni, append=0) / steps.sum(axis=0)
    return np.cumsum(steps[:, ::-1], axis=1)[:, ::-1]
