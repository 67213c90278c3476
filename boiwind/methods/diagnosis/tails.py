"""The five tails over a range of sample fractions: de Valk & van den Brink (2020), sections 2 and 3.4."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.errors import FitError
from boiwind.methods.diagnosis.findings import Findings
from boiwind.methods.tr406.clustering import Clustering
from boiwind.methods.tr406.record import Record
from boiwind.stats.resampling.intervals import spread
from boiwind.stats.resampling.resample import Resample, every_block_once
from boiwind.stats.tails.gw import tail_count
from boiwind.stats.tails.tail_family import FittedTail, Model, TailFitter, shape_count

MOST_FOR_BOOTSTRAP = 30_000  # values in a tail: more would take minutes


class Variant(NamedTuple):
    """`thresholds` of shape and scale are `equal` or `separate`; a tail with a fixed shape has only the first."""

    tail: str
    thresholds: str
    fraction: float

    def __str__(self) -> str:
        return f"{self.tail} at {self.fraction:g}" + " (separate)" * (self.thresholds == "separate")


@dataclass(frozen=True)
class Comparison:
    """What is compared."""

    models: Mapping[str, Model]
    fractions: tuple[float, ...]
    periods: tuple[float, ...]
    sigma: float
    clustering: Clustering
    fewest: int

    @cached_property
    def rarities(self) -> FloatArray:
        """Minus the log of the fraction of time in which each return value is exceeded: eq. 6."""
        return self.clustering.rarity(1 / np.array(self.periods))

    def counts(self, size: int) -> dict[float, int]:
        """The number of values in the tail, for the fractions that leave enough of `size`."""
        return {p: count for p in self.fractions if (count := tail_count(p, size)) >= self.fewest}

    def for_shape(self, thresholds: str, count: int, size: int) -> int:
        return count if thresholds == "equal" else shape_count(count, size, self.sigma)

    def fitter(self, sample: Resample, counts: Mapping[float, int]) -> TailFitter:
        return TailFitter(sample.top(self.for_shape("separate", max(counts.values()), sample.size)), sample.size)

    def fits(
        self, fitter: TailFitter, counts: Mapping[float, int], resolution: float = 0.0
    ) -> Iterator[tuple[Variant, FittedTail | FitError]]:
        for fraction, count in counts.items():
            for name, model in self.models.items():
                for thresholds in ("equal", "separate") if model.shape is None else ("equal",):
                    variant = Variant(name, thresholds, fraction)
                    try:
                        if count <= len(fitter.top) and fitter.top[0] - fitter.top[count - 1] < resolution:
                            raise FitError(f"its values lie within one step of {resolution:g}")
                        yield variant, fitter.fit(model, count, self.for_shape(thresholds, count, fitter.size))
                    except FitError as error:
                        yield variant, error

    def levels(self, fit: FittedTail | FitError) -> FloatArray:
        """The return values; NaN for a failed fit, and for one that would lie below the threshold."""
        if isinstance(fit, FitError):
            return np.full(len(self.periods), np.nan)
        return np.where(self.rarities >= fit.threshold, fit.level(self.rarities), np.nan)


def compare_tails(record: Record, comparison: Comparison, replicates: int, findings: Findings) -> None:
    whole = every_block_once(record.sample)
    counts = comparison.counts(whole.size)
    if not counts:
        raise FitError(f"no fraction leaves {comparison.fewest} of the {whole.size:,} values")
    resampled: dict[Variant, FloatArray] = {}
    with findings.attempt("SD of the tails"):
        if replicates and record.block_count < 3:
            raise FitError(f"a bootstrap needs 3 years or model runs, not {record.block_count}")
        affordable = [fraction for fraction, count in counts.items() if count <= MOST_FOR_BOOTSTRAP]
        resampled = _resampled((draw.values for draw in record.draws(replicates)), comparison, affordable)
    if replicates and (large := [f"{fraction:g}" for fraction in counts if counts[fraction] > MOST_FOR_BOOTSTRAP]):
        reason = f"tails of over {MOST_FOR_BOOTSTRAP:,} values take too long to resample"
        findings.add("left_out", "SD of the tails", f"fractions from {large[0]}", reason)

    for variant, fit in comparison.fits(comparison.fitter(whole, counts), counts, record.resolution):
        with findings.attempt("tails", str(variant)):
            if isinstance(fit, FitError):
                raise fit
            values, count = comparison.levels(fit), counts[variant.fraction]
            draws = resampled.get(variant, np.zeros((0, len(values))))
            sd, fitted = spread(values, draws, "normal").sd, np.isfinite(draws).sum(axis=0)
            fixed = comparison.models[variant.tail].shape is not None
            used = (count, 0 if fixed else comparison.for_shape(variant.thresholds, count, whole.size))
            for estimate in zip(comparison.periods, values, sd, fitted, strict=True):
                findings.add("tails", *variant, *used, fit.location, fit.scale, fit.shape, *estimate)


def _resampled(draws: Iterable[Resample], comparison: Comparison, fractions: list[float]) -> dict[Variant, FloatArray]:
    """The return values of each variant: (replicates, periods)."""
    levels = defaultdict(list)
    for draw in draws if fractions else ():
        counts = {fraction: max(comparison.fewest, tail_count(fraction, draw.size)) for fraction in fractions}
        for variant, fit in comparison.fits(comparison.fitter(draw, counts), counts):
            levels[variant].append(comparison.levels(fit))
    return {variant: np.array(rows) for variant, rows in levels.items()}
