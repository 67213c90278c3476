"""How the exceedances of a level divide over the 16 direction sectors: TR-406, appendix F.3.

All is in terms of the rarity Y = -ln(rank / (N + 1)) of a value in the whole sample (eq. 13).
"""

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.stats.resampling.ranked import SECTORS, Resample
from boiwind.stats.tails.gw import SHAPE_LIMIT, Estimator, Tail, expected_exponential, summarise, tail_count

_LOWEST_LOG_SHARE = -600.0


class SectorTails:
    """GW tails of Y by sector: the location from the sector, shape and scale from the 45 degree one around it.

    A sector with fewer than twice `min_values` values has no tail: NaN in `shapes`, None in `tails`.
    """

    def __init__(self, resample: Resample, *, fraction: float, min_values: int) -> None:
        self._resample = resample
        self.sizes = np.array([resample.sector_size(sector, wide=False) for sector in range(SECTORS)])
        self._fitted: list[int] = np.flatnonzero(self.sizes >= 2 * min_values).tolist()
        wide_sizes = [resample.sector_size(sector, wide=True) for sector in self._fitted]

        def count(size: int) -> int:
            return max(min_values, tail_count(fraction, size))

        requests = [(s, count(self.sizes[s]), count(w)) for s, w in zip(self._fitted, wide_sizes, strict=True)]
        log_size = np.log(resample.size + 1)
        locations, summaries = [], []
        for (location, ranks), wide in zip(resample.sector_ranks(requests), wide_sizes, strict=True):
            locations.append(log_size - np.log(location))
            summaries.append(summarise(log_size - np.log(ranks), wide))
        self.used = np.zeros(SECTORS, dtype=int)
        self.used[self._fitted] = [wide for _, _, wide in requests]
        self._locations = np.array(locations)
        self._thresholds = expected_exponential(np.array([r[1] for r in requests]), self.sizes[self._fitted])
        self._estimator = Estimator(summaries) if summaries else None

    def shapes(self) -> FloatArray:
        """The estimated shapes, held within [-2, 1]: no sector can have a heavier tail than the exponential Y."""
        shapes = np.full(SECTORS, np.nan)
        if self._estimator is not None:
            shapes[self._fitted] = np.clip(self._estimator.shapes(), -SHAPE_LIMIT, 1)
        return shapes

    def tails(self, shapes: FloatArray) -> list[Tail | None]:
        """The tails with these shapes imposed."""
        tails: list[Tail | None] = [None] * SECTORS
        if self._estimator is None:
            return tails
        shapes = np.minimum(shapes[self._fitted], 1)
        # A GW scale goes with the threshold to the power of the shape; the two differ where min_values binds.
        scales = self._estimator.scales(shapes) * (self._thresholds / self._estimator.thresholds) ** shapes
        scales = np.where(shapes == 1, np.minimum(scales, self._thresholds), scales)
        for sector, *parameters in zip(self._fitted, self._locations, scales, shapes, self._thresholds, strict=True):
            tails[sector] = Tail(*map(float, parameters)) if np.isfinite(parameters).all() else None
        return tails

    def log_shares(self, tails: list[Tail | None], rarity: FloatArray) -> FloatArray:
        """The log of each sector's share in the exceedances of each `rarity`: eq. 19. (sectors, rarities).

        Below its location, and throughout if it has no tail, a sector is empirical.
        """
        counts = self._resample.knot_counts[:, ::-1]
        with np.errstate(divide="ignore"):
            knots = np.log((self._resample.size + 1) / counts.sum(axis=0))
            log_counts = np.log(counts[:SECTORS])
        logs = np.empty((SECTORS, len(rarity)))
        for sector, tail in enumerate(tails):
            seen = np.isfinite(log_counts[sector])
            if tail is None:
                known = seen.any()
                logs[sector] = (
                    np.interp(rarity, knots[seen], log_counts[sector, seen], right=-np.inf) if known else -np.inf
                )
                continue
            log_size, split = np.log(self.sizes[sector]), np.searchsorted(rarity, tail.location)
            seen &= (knots < tail.location) & (log_counts[sector] > log_size - tail.threshold)
            body = np.append(knots[seen], tail.location), np.append(log_counts[sector, seen], log_size - tail.threshold)
            logs[sector, :split] = np.interp(rarity[:split], *body)
            logs[sector, split:] = log_size - tail.rarity(rarity[split:])
        return normalise(logs)


def normalise(logs: FloatArray) -> FloatArray:
    """Log shares that sum to 1 over axis 0. Beyond the end points of all sectors, the last shares hold."""
    highest = logs.max(axis=0)
    last_known = np.maximum.accumulate(np.where(np.isfinite(highest), np.arange(len(highest)), 0))
    relative = np.maximum(logs[:, last_known] - highest[last_known], _LOWEST_LOG_SHARE)
    return relative - np.log(np.exp(relative).sum(axis=0))


def correction_exponents(measured: FloatArray, model: FloatArray, *, span: int, limit: float) -> FloatArray:
    """The smoothed ratios of measured to modelled log shares: eq. 20 and its loess. NaN marks a sector without a say.

    A ratio is held within [1 / limit, limit]: it diverges where a share nears 1 or a tail nears its end point, and
    the smoothing would carry that into eleven sectors.
    """
    known = np.isfinite(measured) & np.isfinite(model)
    ratios = np.clip(np.minimum(measured, -1e-12) / np.minimum(model, -1e-12), 1 / limit, limit)
    total, weight = np.zeros_like(model), np.zeros_like(model)
    for distance in range(1 - span, span):
        tricube = (1 - (abs(distance) / span) ** 3) ** 3
        total += tricube * np.roll(np.where(known, ratios, 0), distance, axis=0)
        weight += tricube * np.roll(known, distance, axis=0)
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
