"""A simulated region of wave sites that share their storms, with exactly known return values."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from boiwind.arrays import FloatArray
from boiwind.series.model import Quantity, Series
from boiwind.stats.resampling.seeds import Seeds

STORMS_PER_YEAR = 15.0
PERIOD_LAWS: dict[Quantity, tuple[float, float]] = {  # period = factor * height^exponent
    "hm0": (1.0, 1.0), "tp": (3.3, 0.72), "tm02": (3.2, 0.52), "tm10": (3.0, 0.68),
}  # fmt: skip
_STEP_HOURS = 3
_SLOT_STEPS = 32  # four days, with at most one storm, in the middle
_SCATTER = 0.3  # of a period's normal score around the height's


@dataclass(frozen=True)
class WaveClimate:
    """Storm peaks of wave height are Weibull, given that they exceed `lowest` [m]."""

    depth: float  # m
    fetch: float  # km
    shape: float
    scale: float  # m
    lowest: float

    def return_value(self, quantity: Quantity, period: FloatArray | float) -> FloatArray:
        return self.peak(quantity, np.log(STORMS_PER_YEAR * np.asarray(period)))

    def peak(self, quantity: Quantity, rarity: FloatArray) -> FloatArray:
        """The peak that a storm exceeds with probability exp(-rarity)."""
        factor, exponent = PERIOD_LAWS[quantity]
        return factor * (self.lowest**self.shape + self.scale**self.shape * rarity) ** (exponent / self.shape)


def coast(count: int = 9, fetch_exponent: float = 0.9, depth_exponent: float = -0.1) -> dict[str, WaveClimate]:
    """Sites whose shape is a power law in fetch and depth. With both exponents 0 they differ by a factor only."""
    sites = {}
    for index, fetch in enumerate(np.linspace(230, 410, count).round().tolist()):
        depth = 15.0 + (7 * index) % 18
        shape = 2.4 * (fetch / 320) ** fetch_exponent * (depth / 22) ** depth_exponent
        size = (depth / 22) ** 0.4
        sites[f"site{index + 1}"] = WaveClimate(depth, fetch, shape, 2.9 * size, 2.9 * size)
    return sites


def simulate_region(
    sites: dict[str, WaveClimate],
    years: int,
    seeds: Seeds,
    *,
    quantities: tuple[Quantity, ...] = ("hm0",),
    correlation: float = 0.5,
) -> dict[str, dict[Quantity, Series]]:
    """Three-hourly records from 1979 on. The peaks of one storm at two sites have a normal copula of `correlation`."""
    start = np.datetime64("1979", "Y")
    time = np.arange(start, start + np.timedelta64(years, "Y"), np.timedelta64(_STEP_HOURS, "h")).astype(
        "datetime64[s]"
    )
    slots = len(time) // _SLOT_STEPS
    rng = seeds.generator("storms")
    stormy = np.flatnonzero(rng.random(slots) < STORMS_PER_YEAR * years / slots)
    shared = rng.standard_normal(len(stormy))
    rows = stormy[:, None] * _SLOT_STEPS + np.arange(_SLOT_STEPS)
    profile = np.maximum(0, 1 - np.abs(np.arange(_SLOT_STEPS) - _SLOT_STEPS // 2) / 8)

    region: dict[str, dict[Quantity, Series]] = {name: {} for name in sites}
    for name, site in sites.items():
        height_score = _mixed(shared, np.sqrt(1 - correlation), seeds.generator("site", name))
        for quantity in quantities:
            rng = seeds.generator("site", name, quantity)
            score = height_score if quantity == "hm0" else _mixed(height_score, _SCATTER, rng)
            value = site.peak(quantity, np.array(0.0)) * rng.uniform(0.4, 0.5, len(time))
            value[rows] += (site.peak(quantity, -log_ndtr(-score))[:, None] - value[rows]) * profile
            region[name][quantity] = Series(time, value, quantity, simulated=True)
    return region


def _mixed(score: FloatArray, own_share: float, rng: np.random.Generator) -> FloatArray:
    """A standard normal score that follows `score`, but for noise with SD `own_share`."""
    return np.sqrt(1 - own_share**2) * score + own_share * rng.standard_normal(len(score))
