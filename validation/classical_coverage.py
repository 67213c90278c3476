"""Bias and interval coverage of `pot` and `annual_maxima` over simulated climates: the table of docs/classical.md."""

from validation.coverage import PERIOD, Trial, print_table  # isort: skip  # first, as it limits numpy's threads

from functools import partial

import numpy as np

from boiwind.methods.result import Fit
from boiwind.stats.resampling.seeds import Seeds
from validation import fitting
from validation.storms import STORMS_PER_YEAR, StormClimate

_METHODS = (("pot", "exponential"), ("annual_maxima", "gumbel"), ("pot", "gpd"), ("annual_maxima", "gev"))
_SHAPES = (-0.2, 0.1)


def classical(seeds: Seeds, *, years: int, tail: str, **keys: str) -> tuple[Fit, float]:
    draw = seeds.generator("climate").uniform
    base, extreme, power = draw(14, 16), draw(35, 39), 0.7 if tail == "Weibull" else 1.0
    scale = (extreme - base) / np.log(STORMS_PER_YEAR * PERIOD) ** power
    climate = StormClimate(base, scale, power)
    if tail == "GPD":  # with the same scale at the 1-year value, so that the rounding is no coarser
        shape = draw(*_SHAPES)
        climate = StormClimate(base, scale / STORMS_PER_YEAR**shape, power, shape)
    record = climate.record(years, seeds.generator("record"))
    return fitting.fit(record, seeds=seeds, replicates=1000, **keys), climate.return_value(PERIOD)


def trials() -> dict[tuple[str, str], Trial]:
    found: dict[tuple[str, str], Trial] = {}
    for method, distribution in _METHODS:
        others = [(40, "Weibull")] if distribution in ("exponential", "gumbel") else [(15, "GPD"), (40, "GPD")]
        for years, tail in [(15, "exponential"), (40, "exponential"), *others]:
            trial = partial(classical, years=years, tail=tail, method=method, distribution=distribution)
            found[f"`{method}`, {distribution}, {years} years", tail] = trial
    return found


if __name__ == "__main__":
    print_table(trials())
