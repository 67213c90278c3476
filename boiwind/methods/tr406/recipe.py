"""The GW method of TR-406, appendix F, and its block bootstrap (section 3.2), for wind and water level alike.

With a model archive and measurements, shapes come from the first and locations and scales from the second.
With one of them, everything comes from that one.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import repeat

import numpy as np

from boiwind.arrays import BoolArray, FloatArray
from boiwind.config.analysis import AnalysisSettings, LevelSettings
from boiwind.curves.model import COLUMNS, LOWEST_FREQUENCY, OMNI, SECTOR_COLUMNS, Curves
from boiwind.errors import FitError
from boiwind.methods.result import Parameter
from boiwind.methods.tr406.record import Draw, Record
from boiwind.stats.directions import sixteen_to_twelve
from boiwind.stats.resampling.ranked import SECTORS
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails.gw import SHAPE_LIMIT, Tail, tail_count
from boiwind.stats.tails.sector_tails import SectorTails, corrected_log_shares, correction_exponents, sector_frequencies

GRID_POINTS = 400
_FEWEST_BLOCKS, _FEW_BLOCKS = 3, 10
_UNLIKELY = 0.01
_SIXTEEN = COLUMNS[SECTOR_COLUMNS[16]]


@dataclass(frozen=True)
class SectorFit:
    tails: list[Tail | None]
    used: list[int]
    log_shares: FloatArray

    @property
    def missing(self) -> BoolArray:
        return np.array([tail is None for tail in self.tails])


@dataclass(frozen=True)
class Member:
    """The estimate, or one replicate."""

    tail: Tail
    levels: FloatArray
    sectors: SectorFit | None  # from the model if that has directions
    measured_sectors: SectorFit | None = None  # and the measurements that correct it
    exponents: FloatArray | None = None


class Analysis:
    """`rate` is the yearly number of independent values: the extremal index over the time step (eq. 10)."""

    def __init__(self, model: Record | None, measured: Record | None, settings: AnalysisSettings, rate: float) -> None:
        self.model, self.measured, self.settings, self.rate = model, measured, settings, rate
        self.records = [record for record in (model, measured) if record is not None]
        # The grid reaches just past the lowest frequency, so that this can be interpolated.
        self.rarity = np.linspace(0, np.log(rate / LOWEST_FREQUENCY) + 1e-6, GRID_POINTS)
        self.omni = rate * np.exp(-self.rarity)
        self.whole = {record.kind: record.whole() for record in self.records}
        self.estimate = self._member(self.whole.get("model"), self.whole.get("measured"), noise=np.zeros(1 + SECTORS))

    def _member(self, model: Draw | None, measured: Draw | None, *, noise: FloatArray) -> Member:
        settings, source = self.settings, measured or model
        assert source is not None
        estimator = source.estimator(settings.fraction)
        if settings.shape is not None:
            shape = settings.shape + noise[0]
        elif model is not None:
            shape = (estimator if measured is None else model.estimator(settings.fraction)).shape() + noise[0]
        else:
            shape = estimator.shape()  # no model, so no model uncertainty
        tail = estimator.tail(float(shape))
        levels = source.levels(tail, self.rarity)

        of_model = self._sector_tails(model, settings.sector_fraction)
        of_measured = self._sector_tails(
            measured, getattr(settings, "measured_sector_fraction", settings.sector_fraction)
        )
        if of_model is None:
            return Member(tail, levels, self._fit_sectors(of_measured, of_measured.shapes()) if of_measured else None)
        shapes = of_model.shapes() + noise[1:]
        sectors = self._fit_sectors(of_model, shapes)
        if of_measured is None or not isinstance(settings, LevelSettings):
            return Member(tail, levels, sectors)
        corrector = self._fit_sectors(of_measured, shapes)
        exponents = correction_exponents(
            np.where(corrector.missing[:, None], np.nan, corrector.log_shares),
            sectors.log_shares,
            span=settings.correction_span,
            limit=settings.correction_limit,
        )
        return Member(tail, levels, sectors, corrector, exponents)

    def _sector_tails(self, draw: Draw | None, fraction: float) -> SectorTails | None:
        if draw is None or draw.directed is None or not draw.directed.knot_counts[:SECTORS].any():
            return None
        return SectorTails(draw.directed, fraction=fraction, min_values=self.settings.min_values)

    def _fit_sectors(self, sectors: SectorTails, shapes: FloatArray) -> SectorFit:
        tails = sectors.tails(shapes)
        return SectorFit(tails, sectors.used.tolist(), sectors.log_shares(tails, self.rarity))

    def frequencies(self, member: Member) -> FloatArray:
        """By column, at the member's levels."""
        if self.estimate.sectors is None:
            return self.omni[None]
        sixteen = np.full((SECTORS, GRID_POINTS), np.nan)
        if member.sectors is not None:
            shares = member.sectors.log_shares
            if member.exponents is not None:
                shares = corrected_log_shares(shares, member.exponents)
            known = ~(member.sectors.missing | self.estimate.sectors.missing)
            sixteen[known] = sector_frequencies(shares, self.omni)[known]
        return np.vstack([self.omni, sixteen_to_twelve(sixteen), sixteen])

    def _replicates(self, count: int, seeds: Seeds) -> Iterator[Member | FitError]:
        model, measured = (
            record.draws(count) if record else repeat(None, count) for record in (self.model, self.measured)
        )
        for replicate, draws in enumerate(zip(model, measured, strict=True), start=1):
            noise = self.settings.shape_sd * seeds.generator("shape", replicate).standard_normal(1 + SECTORS)
            try:
                yield self._member(*draws, noise=noise)
            except FitError as error:
                yield error

    def curves(self, station: str, replicates: int, seeds: Seeds) -> tuple[Curves, int, list[str]]:
        """The estimate with its replicates, the number that failed, and warnings about them."""
        warnings = []
        blocks = min(record.block_count for record in self.records)
        if replicates and blocks < _FEWEST_BLOCKS:
            warnings.append(f"no SD or interval: a bootstrap needs {_FEWEST_BLOCKS} years or model runs, not {blocks}")
            replicates = 0
        elif replicates and blocks < _FEW_BLOCKS:
            warnings.append(
                f"the bootstrap draws from only {blocks} years or model runs: its SDs are rough and too low"
            )
        levels, frequencies, failures = [self.estimate.levels], [self.frequencies(self.estimate)], []
        for member in self._replicates(replicates, seeds):
            if isinstance(member, FitError):
                failures.append(member)
            else:
                levels.append(member.levels)
                frequencies.append(self.frequencies(member))
        if failures:
            message = f"{len(failures)} of {replicates} bootstrap replicates failed; the first because {failures[0]}"
            if 2 * len(failures) >= replicates:
                raise FitError(f"{message}. Impose a shape, or use a longer record.")
            warnings.append(f"{message}. The SDs leave them out, and so are too low.")
        series = self.records[-1].series
        roses = (record.direction_probability() for record in self.records)
        curves = Curves(
            station=station,
            quantity=series.quantity,
            method="gw",
            levels=np.array(levels),
            frequency=np.array(frequencies),
            direction_probability=next((rose for rose in roses if rose is not None), None),
            datum=series.datum,
            simulated=any(record.series.simulated for record in self.records),
        )
        return curves, len(failures), warnings

    def parameters(self) -> list[Parameter]:
        """The omnidirectional tail is in the unit of the data, before any correction; those of sectors are of Y."""
        record, estimate = self.records[-1], self.estimate
        rows = [(OMNI, name, value) for name, value in estimate.tail._asdict().items()]
        rows += [
            (OMNI, "values_used", tail_count(self.settings.fraction, len(record.sample))),
            (OMNI, "rate", self.rate),
        ]
        for each in self.records:
            rows += [(OMNI, f"{each.kind}_years", each.years), (OMNI, f"{each.kind}_resolution", each.resolution)]
        for prefix, sectors in (("", estimate.sectors), ("measured_", estimate.measured_sectors)):
            for column, tail, used in zip(_SIXTEEN, sectors.tails, sectors.used, strict=True) if sectors else ():
                if tail is not None:
                    rows += [
                        (column, prefix + name, value)
                        for name, value in (*tail._asdict().items(), ("values_used", used))
                    ]
        return [Parameter(record.series.quantity, "gw", *row) for row in rows]

    def _outlier(self) -> list[str]:
        record = self.records[-1]
        highest, tail = float(record.sample.values[0]), self.estimate.tail
        rarity = tail.rarity(np.array(max(highest - record.resolution / 2, tail.location)))
        if len(record.sample) * np.exp(-rarity) >= _UNLIKELY:
            return []
        return [
            f"the fitted tail gives the highest {record.kind} value, {highest:.3g} {record.series.unit}, under a "
            f"{_UNLIKELY:.0%} chance in a record this long. Either that value is wrong, or the tail is too light."
        ]

    def warnings(self) -> list[str]:
        warnings = [warning for record in self.records for warning in record.warnings] + self._outlier()
        sectors, corrector = self.estimate.sectors, self.estimate.measured_sectors
        if sectors is None:
            return [*warnings, "no wind directions, so omnidirectional results only"]

        def names(chosen: list[bool] | BoolArray) -> str:
            return ", ".join(column.sector for column, yes in zip(_SIXTEEN, chosen, strict=True) if yes)

        fewest = 2 * self.settings.min_values
        if missing := names(sectors.missing):
            warnings.append(
                f"sectors {missing} hold fewer than {fewest} values: they, and the 30 degree sectors that they "
                "overlap, are missing"
            )
        if bounded := names([tail is not None and tail.shape == -SHAPE_LIMIT for tail in sectors.tails]):
            warnings.append(f"the shape of sectors {bounded} is held at its limit of -2: their tails may be too light")
        if corrector is not None and (silent := names(corrector.missing & ~sectors.missing)):
            warnings.append(
                f"sectors {silent} hold fewer than {fewest} measurements and do not count in the correction"
            )
        if corrector is None and len(self.records) == 2:
            both = self.model is not None and self.model.series.has_directions
            warnings.append(
                "the measured high waters have no wind directions, so the model's sector shares are not corrected"
                if both
                else "the model high waters have no wind directions, so the sectors come from the measurements alone"
            )
        return warnings
