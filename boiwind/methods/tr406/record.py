"""A series made ready for the GW method: ranked once, and divided into bootstrap blocks."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from boiwind.arrays import BoolArray, FloatArray
from boiwind.config.tr406 import GwSettings
from boiwind.errors import FitError
from boiwind.series.maxima import DAYS_FOR_BLOCKS
from boiwind.series.model import Series
from boiwind.series.observed import Observed
from boiwind.series.peaks import storms_among_highest
from boiwind.series.regular import thin_to_common_step
from boiwind.stats.resampling.blocks import draw_counts
from boiwind.stats.resampling.ranked import RankedSample
from boiwind.stats.resampling.resample import BATCH, Resample, every_block_once, resamples
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.rounding import detect_resolution, has_mixed_resolution
from boiwind.stats.tails.gw import Estimator, Tail, expected_exponential, tail_count
from boiwind.stats.tails.tail_family import FittedTail, Model, TailFitter

_SHORTEST_YEARS = 0.9  # less than the seasons of one year
_SHORT_YEARS = 10


@dataclass(frozen=True)
class Draw:
    """A record or one of its replicates: all values, and those from which the sectors are estimated."""

    values: Resample
    directed: Resample | None
    _fitters: dict[float, TailFitter] = field(default_factory=dict)

    def _fitter(self, fraction: float) -> TailFitter:
        if fraction not in self._fitters:
            count = tail_count(fraction, self.values.size)
            if count < 4:
                raise FitError(f"only {count} values lie in the tail")
            top, resolution = self.values.top(count), self.values.sample.resolution
            if resolution and top[0] - top[-1] < resolution:
                raise FitError(
                    f"the {count} highest values lie within one step of {resolution:g}, too alike for a tail"
                )
            self._fitters[fraction] = TailFitter(top, self.values.size)
        return self._fitters[fraction]

    def estimator(self, fraction: float) -> Estimator:
        """Of the GW tail."""
        fitter = self._fitter(fraction)
        return fitter.estimator("gw", len(fitter.top))

    def tail(self, model: Model, fraction: float) -> FittedTail:
        fitter = self._fitter(fraction)
        return fitter.fit(model, len(fitter.top), len(fitter.top))

    def levels(self, tail: Tail | FittedTail, rarity: FloatArray) -> FloatArray:
        """The value exceeded a fraction exp(-`rarity`) of the time: the tail above its threshold, the data below."""
        counts, knots = self.values.knot_counts.sum(axis=0)[::-1], self.values.sample.knot_levels[::-1]
        knot_rarity = np.log(self.values.size / np.maximum(counts, 1))
        below = (knot_rarity < tail.threshold) & (knots <= tail.location)
        body = np.interp(rarity, np.append(knot_rarity[below], tail.threshold), np.append(knots[below], tail.location))
        return np.where(rarity < tail.threshold, body, tail.level(np.maximum(rarity, tail.threshold)))


class Record:
    """One source of an analysis. `kind` is "model", "measured" or, for either, "prepared"."""

    def __init__(self, kind: str, series: Series, settings: GwSettings, seeds: Seeds, block_years: int = 1) -> None:
        series, self.warnings = thin_to_common_step(series)
        self.kind, self.series, self.observed = kind, series, Observed(series)
        self.years = self.observed.years()
        self.warnings += self.observed.warnings()
        if series.rows == "daily_maxima":
            self.warnings.append(DAYS_FOR_BLOCKS)
        self._seeds, self._block_years = seeds.child(kind), block_years
        self._check_length(settings)
        configured = settings.resolution if kind != "model" else None
        self.resolution = detect_resolution(series.value) if configured is None else configured
        if configured is None and has_mixed_resolution(series.value):
            self.warnings.append(
                f"part of the {kind} record is rounded more coarsely than {self.resolution:g} {series.unit}, which "
                "distorts the tail. Use a period of one resolution."
            )
        blocks = series.blocks(block_years)
        self.block_count = int(blocks.max()) + 1

        def ranked(rows: slice | BoolArray) -> RankedSample:
            direction = None if series.direction is None else series.direction[rows]
            return RankedSample(
                series.value[rows],
                blocks[rows],
                direction,
                block_count=self.block_count,
                resolution=self.resolution,
                generator=self._seeds.generator("ties"),
                classes_overlap=configured is not None,
            )

        self.sample = ranked(slice(None))
        self._directed = self.sample if series.has_directions else None
        if series.direction is not None and series.quantity == "wl":
            # Wind is often measured over only part of a tide gauge's years: the sectors then come from that part.
            known = np.isfinite(series.direction)
            if 0 < known.mean() < 0.9:
                self._directed = ranked(known)

    def _check_length(self, settings: GwSettings) -> None:
        count = tail_count(settings.fraction, len(self.series))
        if count < settings.min_values:
            raise FitError(
                f"too little data for a tail: the highest {settings.fraction:.1%} of the {len(self.series):,} "
                f"{self.kind} values are {count}, and {settings.min_values} are needed. Use a longer record."
            )
        if self.years < _SHORTEST_YEARS:
            raise FitError(
                f"too little data for a tail: the {self.kind} record covers {self.years:.2f} years, "
                "and yearly frequencies need a whole storm season. Use a longer record."
            )
        if self.years < _SHORT_YEARS:
            self.warnings.append(
                f"the {self.kind} record covers only {self.years:.1f} years: its tail is very uncertain"
            )

    def storms_in_tail(self, fraction: float) -> float:
        return storms_among_highest(self.series, tail_count(fraction, len(self.series)))

    def shape_sd(self, fraction: float) -> float:
        """Of its GW shape. From l independent values that is t_l / sqrt(l); here the storms among them count for l."""
        threshold = expected_exponential(tail_count(fraction, len(self.sample)), len(self.sample))
        return float(threshold / np.sqrt(self.storms_in_tail(fraction)))

    def whole(self) -> Draw:
        """The record itself: every block once."""
        return next(self._draws(lambda sample: [every_block_once(sample)]))

    def draws(self, replicates: int, size: int | None = None, *, split_by_wind: bool = False) -> Iterator[Draw]:
        """With `split_by_wind`, measured blocks with and without directions are drawn apart, each in their number."""
        has_wind = np.zeros(self.block_count, dtype=bool)
        if split_by_wind and self.kind == "measured" and self.series.direction is not None:
            has_wind[self.series.blocks(self._block_years)[np.isfinite(self.series.direction)]] = True
        for start in range(1, replicates + 1, BATCH):
            numbers = range(start, min(start + BATCH, replicates + 1))
            counts = np.empty((len(numbers), self.block_count), dtype=np.int32)
            for part, seeds in ((~has_wind, self._seeds), (has_wind, self._seeds.child("wind"))):
                if blocks := int(part.sum()):
                    own_size = size and max(1, round(size * blocks / self.block_count))
                    counts[:, part] = draw_counts(blocks, seeds, numbers, own_size)
            yield from self._draws(partial(resamples, counts=counts))

    def _draws(self, resamples_of: Callable[[RankedSample], Iterable[Resample]]) -> Iterator[Draw]:
        of_all = resamples_of(self.sample)
        if self._directed is None or self._directed is self.sample:
            return (Draw(values, None if self._directed is None else values) for values in of_all)
        return map(Draw, of_all, resamples_of(self._directed))

    def direction_probability(self) -> FloatArray | None:
        return None if self._directed is None else self._directed.wind_rose()
