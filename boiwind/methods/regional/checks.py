"""The assumptions behind pooling: that the sites are alike, and that period follows height."""

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.waves import MIN_PEAKS, WAVE_QUANTITIES
from boiwind.errors import FitError
from boiwind.methods.regional.result import REGION, Key, RegionalResult, Site
from boiwind.physics.waves import steepness
from boiwind.stats.checks.homogeneity import critical_discordancy, discordancy, heterogeneity, l_ratios, regional_ratios
from boiwind.stats.resampling.intervals import reflected
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails.conditional_weibull import ConditionalWeibull

_HETEROGENEOUS = 2.0  # "definitely", in the words of Hosking & Wallis
_RATIOS = ("l_cv", "l_skewness", "l_kurtosis")


def check_homogeneity(result: RegionalResult, sites: dict[str, Site], simulations: int, seeds: Seeds) -> None:
    """Hosking & Wallis's measures, on the peaks of each wave parameter. They warn, and remove no site."""
    for quantity in WAVE_QUANTITIES:
        peaks = {name: site.storms[quantity].peaks for name, site in sites.items() if quantity in site.storms}
        if len(peaks) < 2:
            continue
        ratios = np.array([l_ratios(sample) for sample in peaks.values()])
        sizes = np.array([len(sample) for sample in peaks.values()])
        region = Key(REGION, quantity, "homogeneity")
        for name, row in zip([*peaks, REGION], [*ratios, regional_ratios(ratios, sizes)], strict=True):
            result.add(region._replace(station=name), **dict(zip(_RATIOS, row, strict=True)))
        try:
            _add_discordancy(result, region, dict(zip(peaks, discordancy(ratios), strict=True)))
        except FitError as error:
            result.warnings.append(f"the discordancy of {quantity} is left out: {error}.")
        try:
            first, second, third = heterogeneity(ratios, sizes, simulations, seeds.generator("heterogeneity", quantity))
        except FitError as error:
            result.warnings.append(f"the heterogeneity of {quantity} is left out: {error}.")
            continue
        result.add(region, h1=first, h2=second, h3=third)
        if first >= _HETEROGENEOUS:
            result.warnings.append(
                f"the region is heterogeneous in {quantity} (H1 = {first:.1f}), against what method ordinary assumes."
            )


def _add_discordancy(result: RegionalResult, region: Key, measures: dict[str, float]) -> None:
    critical = critical_discordancy(len(measures))
    result.add(region, critical_discordancy=critical)
    for name, measure in measures.items():
        result.add(region._replace(station=name), discordancy=measure)
        if measure > critical:
            result.warnings.append(
                f"{name}.{region.quantity} is discordant ({measure:.2f}, above {critical:.2f}). Check its peaks."
            )


def relate_period_to_height(
    result: RegionalResult,
    name: str,
    site: Site,
    weights: FloatArray,
    height_fit: ConditionalWeibull | None,
    *,
    pivotal: bool,
) -> None:
    """Section 2.3: period = factor * height^exponent over the storms, by least squares on the logarithms.

    `weights` (members, storms) says how often each storm of wave height is drawn.
    """
    for quantity, storms in site.storms.items():
        if storms.in_height_storms is None:
            continue
        paired = storms.in_height_storms > 0
        heights, periods = site.storms["hm0"].peaks[paired], storms.in_height_storms[paired]
        if len(np.unique(heights)) < MIN_PEAKS:
            result.warnings.append(
                f"{name}.{quantity}: the height-period relation is left out: it needs {MIN_PEAKS} storms of different "
                f"height with both values at the same times, and has {len(np.unique(heights))}."
            )
            continue
        factor, exponent = _power_law(heights, periods, weights[:, paired])
        if pivotal:  # as `height_fit` is
            factor, exponent = reflected(factor), 2 * exponent[0] - exponent
        key = Key(name, quantity, "height_period")
        result.add(key, factor=factor, exponent=exponent, storms=len(heights))
        result.add(key, steepness=float(np.median(steepness(heights, periods))))
        if height_fit is not None and exponent[0] > 0:
            implied = height_fit.power(factor, np.where(exponent > 0, exponent, np.nan))
            result.add(key, shape=implied.shape, scale=implied.scale)


def _power_law(heights: FloatArray, periods: FloatArray, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
    total = weights.sum(axis=1, keepdims=True)
    shares = weights / np.where(total > 0, total, np.nan)
    mean_height, mean_period = ((shares * np.log(values)).sum(axis=1) for values in (heights, periods))
    deviation = np.log(heights) - mean_height[:, None]
    variance = (shares * deviation**2).sum(axis=1)
    exponent = (shares * deviation * np.log(periods)).sum(axis=1) / np.where(variance > 1e-12, variance, np.nan)
    return np.exp(mean_period - exponent * mean_height), exponent
