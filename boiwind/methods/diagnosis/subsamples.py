"""How well each tail extrapolates, judged on parts of a long archive: de Valk & van den Brink (2020), 3.2 and 3.3."""

from collections import defaultdict

import numpy as np

from boiwind.arrays import IntArray
from boiwind.errors import FitError
from boiwind.methods.diagnosis.findings import Findings
from boiwind.methods.diagnosis.tails import Comparison, Variant
from boiwind.methods.tr406.record import Record
from boiwind.series.model import Series
from boiwind.stats.checks.subsamples import gumbel_positions, worst_case_ratio
from boiwind.stats.numerics.groups import group_starts
from boiwind.stats.resampling.resample import every_block_once, resamples
from boiwind.stats.tails.tail_family import FittedTail

FEWEST_SUBSAMPLES = 10


def subsample_count(years: float, subsample_years: float) -> int:
    count = round(years / subsample_years)
    if count < FEWEST_SUBSAMPLES:
        raise FitError(
            f"it takes an archive of {FEWEST_SUBSAMPLES} times {subsample_years:g} years, and this has {years:.0f}"
        )
    return count


def deal_blocks(series: Series, count: int) -> IntArray:
    """The subsample of each block. Blocks are dealt by starting month and date, so all get every season and period."""
    starts = series.take(group_starts(series.blocks()))
    subsample = np.empty(len(starts), dtype=int)
    subsample[np.lexsort((starts.time, starts.months()))] = np.arange(len(starts)) % count
    return subsample


def check_subsamples(record: Record, comparison: Comparison, count: int, findings: Findings) -> None:
    """Each subsample is fitted on as many values as the whole archive is for its reference value."""
    if record.block_count < count:
        raise FitError(f"{record.block_count} years or model runs cannot make {count} subsamples")
    whole = every_block_once(record.sample)
    counts = comparison.counts(whole.size // count)
    if not counts:
        raise FitError(f"no fraction leaves {comparison.fewest} values of a subsample")
    # The index is that at the level of a subsample's maximum. A sample cannot hold more independent values than
    # values, whatever the rate makes up for a long time step.
    rarity = float(comparison.clustering.rarity(np.array(count / record.years)))
    extremal_index = min(1.0, np.exp(rarity) * count / whole.size)
    fits: dict[Variant, list[FittedTail]] = defaultdict(list)
    maxima: dict[Variant, list[float]] = defaultdict(list)
    members = deal_blocks(record.series, count) == np.arange(count)[:, None]
    for subsample in resamples(record.sample, members.astype(np.int32)):
        fitter = comparison.fitter(subsample, counts)
        for variant, fit in comparison.fits(fitter, counts, record.resolution):
            if not isinstance(fit, FitError):
                fits[variant].append(fit)
                maxima[variant].append(float(fit.rarity(fitter.top[0]) - np.log(subsample.size * extremal_index)))

    for variant, reference in comparison.fits(comparison.fitter(whole, counts), counts, record.resolution):
        with findings.attempt("subsample checks", str(variant)):
            own = fits[variant]
            if 2 * len(own) <= count:
                raise FitError("half of the subsamples or more have no fit")
            ranked = zip(np.sort(maxima[variant]), *gumbel_positions(len(own)), strict=True)
            for rank, point in enumerate(ranked, start=1):
                findings.add("subsample_maxima", *variant, rank, *point)
            if isinstance(reference, FitError):
                raise FitError(f"the whole archive gives no reference value: {reference}")
            sizes = (len(own), count - len(own), record.years / count)
            _add_differences(
                variant, own, reference, comparison, sizes, counts[variant.fraction] / whole.size, findings
            )


def _add_differences(
    variant: Variant,
    fits: list[FittedTail],
    reference: FittedTail,
    comparison: Comparison,
    sizes: tuple[int, int, float],
    reference_fraction: float,
    findings: Findings,
) -> None:
    shape, threshold = np.mean([(fit.shape, fit.threshold) for fit in fits], axis=0)
    estimates, references = np.array([comparison.levels(fit) for fit in fits]).T, comparison.levels(reference)
    for period, rarity, values, value in zip(
        comparison.periods, comparison.rarities, estimates, references, strict=True
    ):
        with np.errstate(over="ignore", invalid="ignore"):  # a log-GW tail of a few values can be beyond all bounds
            mean, sd, rms = values.mean(), values.std(ddof=1), np.sqrt(np.mean((values - value) ** 2))
            difference = mean - value
        ratio = worst_case_ratio(comparison.models[variant.tail], shape, threshold, reference.threshold, rarity)
        described = (*variant, period, *sizes, mean, sd, reference_fraction, value)
        findings.add("subsamples", *described, difference, rms, (1 + ratio) * difference, ratio * difference)
