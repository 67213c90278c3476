"""`refine_fraction` against the fixed 0.012, on simulated archives of high waters whose tails bend.

Prints the figures of docs/tails.md. The rule's guard against short records is lifted, to show why it is there.
"""

import numpy as np
from scipy.integrate import cumulative_trapezoid

from boiwind.methods.tr406 import fraction
from boiwind.stats.tails.gw import Estimator, expected_exponential, summarise, tail_count

RATE, FRACTION, PERIOD, ARCHIVES = 705.8, 0.012, 10_000, 200
RARITY, THRESHOLD = np.linspace(0.5, 40, 8000), -np.log(FRACTION)
# The local GW shape: it drifts on for ever, or settles at 1.
SHAPES = {
    "None": 1 + 0 * RARITY,
    **{f"Drifting, {bend:+g}": 1 + bend * np.log(RARITY / THRESHOLD) for bend in (-0.1, -0.3, 0.3)},
    **{f"Settling, {bend:+g}": 1 + bend * np.exp((THRESHOLD - RARITY) / 2).clip(max=3) for bend in (-0.3, 0.3, -0.8)},
}


def quantiles(shape: np.ndarray) -> np.ndarray:
    """At RARITY, for a GW scale of 1.1 m at the threshold."""
    slope = np.exp(cumulative_trapezoid((shape - 1) / RARITY, RARITY, initial=0))
    return cumulative_trapezoid(slope, RARITY, initial=0) * 1.1 / THRESHOLD / np.interp(THRESHOLD, RARITY, slope)


class Top:
    """The highest of `size` independent values, with as much of a `Record` as the rule uses."""

    def __init__(self, levels: np.ndarray, size: int, generator: np.random.Generator) -> None:
        shares = np.cumsum(generator.exponential(size=tail_count(FRACTION, size))) / size
        self.values, self.size = np.interp(-np.log(shares), RARITY, levels), size

    def whole(self) -> "Top":
        return self

    def estimator(self, share: float) -> Estimator:
        return Estimator([summarise(self.values[: tail_count(share, self.size)], self.size)])

    def storms_in_tail(self, share: float) -> float:
        return np.inf

    def shape_sd(self, share: float) -> float:
        return expected_exponential(count := tail_count(share, self.size), self.size) / count**0.5

    def return_value(self, share: float) -> float:
        estimator = self.estimator(share)
        return estimator.tail(estimator.shapes().clip(-2, 2)[0]).level(np.log(RATE * PERIOD))


def rms_errors(shape: np.ndarray, years: int, archives: int = ARCHIVES) -> np.ndarray:
    """Of the fixed fraction, and of the refined one."""
    levels, generator = quantiles(shape), np.random.default_rng(1)
    tops = (Top(levels, round(RATE * years), generator) for _ in range(archives))
    values = [
        [top.return_value(FRACTION), top.return_value(fraction.refined_fraction(top, FRACTION)[0])] for top in tops
    ]
    return np.sqrt(np.mean((np.array(values) - np.interp(np.log(RATE * PERIOD), RARITY, levels)) ** 2, axis=0))


if __name__ == "__main__":
    lengths = (100, 1000, 3000, 8000)
    print(f"| Bend | {' | '.join(f'{years:,} years' for years in lengths)} |\n" + "|---" * 5 + "|")
    for name, shape in SHAPES.items():
        print(
            f"| {name} | " + " | ".join("{:.2f}, {:.2f}".format(*rms_errors(shape, years)) for years in lengths) + " |"
        )
