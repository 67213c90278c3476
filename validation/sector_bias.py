"""What each sector method gives on an endless simulated archive, computed without the package's estimator.

Its distance from the truth is the bias of the method itself. `python -m validation.sector_bias` prints it.
"""

import numpy as np
import pandas as pd

from boiwind.config.simulate import SimulatedSite
from boiwind.physics.drag import potential_wind
from boiwind.simulate import marginals
from boiwind.simulate.load import Rose, level_load, wind_load
from boiwind.simulate.site import Site
from validation import plain_gw as plain

PERIODS = 10 ** np.arange(8)
RARITY = np.linspace(0, 30, 3001)
COUNT = 200


def fitted_frequencies(rose, load, rate, sectors, pooled, fraction):
    """By sector and RARITY, with shape and scale from `pooled` degrees."""
    size, width = round(COUNT / fraction), 360 / sectors
    expected = np.cumsum(1 / np.arange(size, 0, -1.0))[::-1][:COUNT]  # a sample without sampling error
    fitted = []
    for centre in width * np.arange(1, sectors + 1):
        share = rose.share(centre, width)
        sample = load.rarity_exceeded(rose.share(centre, pooled) * np.exp(-expected), centre, pooled)
        _, scale, shape, threshold = plain.fit(sample, size, COUNT, clip=(-2, 1))
        scale = min(scale, threshold) if shape == 1 else scale
        within = np.linspace(0.01, 200, 4000)
        exact = load.rarity_exceeded(share * np.exp(-np.minimum(within, threshold)), centre, width)
        rarity = exact + scale * plain.h(shape, np.maximum(within / threshold, 1))
        fitted.append(share * np.exp(-np.interp(RARITY, rarity, within)))
    return np.array(fitted) / np.sum(fitted, axis=0) * rate * np.exp(-RARITY)


def sector_rarities(rose, load, rate, method, fraction):
    """The rarity at each return period, for the 12 and then the 16 sectors."""
    if method == "direct":
        twelve, sixteen = (fitted_frequencies(rose, load, rate, count, 360 / count, fraction) for count in (12, 16))
    else:
        sixteen = fitted_frequencies(rose, load, rate, 16, 45.0, fraction)
        slices = np.roll(np.repeat(sixteen / 6, 6, axis=0), -1, axis=0)  # of 3.75 degrees, from 15 degrees on
        twelve = slices.reshape(12, 8, -1).sum(axis=1)
    return np.array([np.interp(np.log(PERIODS), -np.log(row), RARITY) for row in (*twelve, *sixteen)])


def method_bias(site=None, reference=None, method="published", fraction=0.012):
    """The truth of a site's sectors, with `bias` and `model_bias`: the limit minus `value` and `model_value`."""
    site = site or SimulatedSite()
    rose = Rose(site.wind.direction)
    wind = sector_rarities(rose, wind_load(rose, site.wind.direction), marginals.WIND_RATE, method, fraction)
    level = sector_rarities(rose, level_load(rose, site.level.direction), marginals.LEVEL_RATE, method, fraction)
    stress = marginals.real_stress(site.wind)(wind)
    real, model = (marginal(level) for marginal in marginals.levels(site.level, reference))
    limits = [stress, potential_wind(stress), marginals.real_wind(site.wind)(wind), real]
    table = Site(site, reference).truth().query("sectors > 1").copy()
    table["bias"] = np.ravel(limits) - table["value"]
    table["model_bias"] = np.append(np.full(3 * model.size, np.nan), model) - table["model_value"]
    return table


if __name__ == "__main__":
    for method in ("published", "direct"):
        rows = method_bias(method=method).query("quantity in ('potwind', 'wl') and return_period in (1, 100, 10000)")
        extremes = rows.groupby(["quantity", "sectors", "return_period"])["bias"].agg(["min", "max"])
        with pd.option_context("display.float_format", "{:+.2f}".format):
            print(f"sector_method: {method}; bias over the sectors, in m/s and m\n{extremes}\n")
