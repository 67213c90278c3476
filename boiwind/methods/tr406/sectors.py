"""How the exceedances divide over the direction sectors: TR-406, appendix F.3."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from boiwind.arrays import BoolArray, FloatArray
from boiwind.config.tr406 import GwLevelSettings, GwSettings
from boiwind.curves.model import COLUMNS, SECTOR_COLUMNS, Column
from boiwind.methods.tr406.record import Draw, Record
from boiwind.methods.tr406.routes import RecordKind, Route
from boiwind.methods.tr406.sector_prior import DrawnSectorShapes
from boiwind.stats.directions import centres, sector_index, sixteen_to_twelve
from boiwind.stats.resampling.ranked import SECTORS
from boiwind.stats.tails.gw import SHAPE_LIMIT, Tail
from boiwind.stats.tails.sector_tails import (
    DIRECT,
    PUBLISHED,
    Sample,
    SectorTails,
    corrected_log_shares,
    correction_exponents,
    normalise,
    sector_frequencies,
)

_SECTORS = {count: COLUMNS[part] for count, part in SECTOR_COLUMNS.items()}
EXPONENT_COLUMNS = {
    16: [f"exponent_{column.sector}" for column in _SECTORS[16]],
    12: [f"exponent_{column.sector}_of_12" for column in _SECTORS[12]],
}
_NEAREST_OF_SIXTEEN = {count: sector_index(centres(count), SECTORS) for count in _SECTORS}


@dataclass(frozen=True)
class SectorFit:
    tails: list[Tail | None]
    shape_samples: dict[int, Sample]
    scale_samples: dict[int, Sample]
    log_shares: FloatArray

    @property
    def missing(self) -> BoolArray:
        return np.array([tail is None for tail in self.tails])


@dataclass(frozen=True)
class Division:
    """The sectors of one width."""

    fit: SectorFit
    measured: SectorFit | None = None  # the measurements that correct it
    exponents: FloatArray | None = None


Sectors = dict[int, Division]  # of the estimate or of one replicate, by the number of sectors


def as_measured(sectors: Sectors | None) -> Sectors | None:
    """With the fits to the measurements in place of the corrected model, in the sectors that have one."""

    def own(division: Division) -> Division:
        if division.measured is None or division.exponents is None:
            return division
        corrected = corrected_log_shares(division.fit.log_shares, division.exponents)
        shares = np.where(division.measured.missing[:, None], corrected, division.measured.log_shares)
        return Division(replace(division.fit, log_shares=normalise(shares)))

    return sectors and {count: own(division) for count, division in sectors.items()}


class SectorRecipe:
    """The sectors come from the first record of the route that has directions.

    The published method fits 16 sectors and makes the 12 from those. The direct one fits both.
    """

    def __init__(
        self, records: Mapping[RecordKind, Record], route: Route, settings: GwSettings, rarity: FloatArray
    ) -> None:
        self._route, self._settings, self._rarity = route, settings, rarity
        self._directed = [kind for kind in route.records if records[kind].series.has_directions]
        self._direct = settings.sector_method == "direct"
        self._drawn: dict[int, DrawnSectorShapes] = {}
        if route.shape == "prior" and self._directed:
            record = records["measured"]
            whole = self._tails(record.whole(), "measured")
            self._drawn = {count: DrawnSectorShapes(record.series, tails) for count, tails in whole.items()}

    def fit(self, draws: Mapping[RecordKind, Draw], noise: FloatArray) -> Sectors | None:
        """Eq. 18. `noise` is the error in each of 16 shapes, if that is a model's or a prior's."""
        if not self._directed:
            return None
        kind = self._directed[0]
        return {
            count: Division(self._fitted(tails, self._shapes(tails, noise[_NEAREST_OF_SIXTEEN[count]])))
            for count, tails in self._tails(draws[kind], kind).items()
        } or None

    def _shapes(self, tails: SectorTails, noise: FloatArray) -> FloatArray:
        if self._drawn and (prior := self._settings.shape_prior):
            return self._drawn[len(noise)].shapes(tails, noise / prior.sd)
        return tails.shapes() + (noise if self._directed[0] == "model" else 0)

    def corrected(self, sectors: Sectors | None, draws: Mapping[RecordKind, Draw]) -> Sectors | None:
        """Eq. 20, from the measurements fitted with the model's shapes."""
        settings = self._settings
        if sectors is None or len(self._directed) < 2 or not isinstance(settings, GwLevelSettings):
            return sectors
        corrected = dict(sectors)
        for count, tails in self._tails(draws["measured"], "measured").items():
            model = sectors[count].fit
            measured = self._fitted(tails, np.array([tail.shape if tail else np.nan for tail in model.tails]))
            exponents = correction_exponents(
                np.where(measured.missing[:, None], np.nan, measured.log_shares),
                model.log_shares,
                span=settings.correction_span * count / SECTORS,  # as many degrees for both widths
                limit=settings.correction_limit,
            )
            corrected[count] = replace(sectors[count], measured=measured, exponents=exponents)
        return corrected

    def _tails(self, draw: Draw, kind: RecordKind) -> dict[int, SectorTails]:
        directed, settings = draw.directed, self._settings
        if directed is None or not directed.knot_counts[:SECTORS].any():
            return {}
        fraction = settings.sector_fraction
        if kind == "measured" and isinstance(settings, GwLevelSettings):
            fraction = settings.measured_sector_fraction
        counts, pooling = ((12, 16), DIRECT) if self._direct else ((16,), PUBLISHED)
        return {
            count: SectorTails(
                directed, fraction=fraction, min_values=settings.min_values, sectors=count, pooling=pooling
            )
            for count in counts
        }

    def _fitted(self, sectors: SectorTails, shapes: FloatArray) -> SectorFit:
        tails = sectors.tails(shapes)
        return SectorFit(tails, sectors.shape_samples, sectors.scale_samples, sectors.log_shares(tails, self._rarity))

    def frequencies(self, sectors: Sectors | None, estimate: Sectors, omni: FloatArray) -> FloatArray:
        """Eqs. 19, 21 and 4: of the 12 and then the 16 sectors. What the estimate lacks, its replicates lack too."""
        found = {count: np.full((count, len(omni)), np.nan) for count in estimate}
        for count, division in (sectors or {}).items():
            shares = division.fit.log_shares
            if division.exponents is not None:
                shares = corrected_log_shares(shares, division.exponents)
            known = ~(division.fit.missing | estimate[count].fit.missing)
            found[count][known] = sector_frequencies(shares, omni)[known]
        return np.vstack([found[12] if self._direct else sixteen_to_twelve(found[16]), found[16]])

    def parameters(self, estimate: Sectors) -> list[tuple[Column, str, float]]:
        rows = []
        for count, division in estimate.items():
            for prefix, fit in (("", division.fit), ("measured_", division.measured)):
                for sector, tail in enumerate(fit.tails if fit else ()):
                    if fit is None or tail is None:
                        continue
                    values = tail._asdict() | {"values_used": fit.scale_samples[sector].used}
                    if self._direct:
                        values["scale_width"] = fit.scale_samples[sector].arc.width
                    if self._direct and fit is division.fit:
                        values["shape_width"] = fit.shape_samples[sector].arc.width
                    if self._drawn:
                        values |= self._drawn[count].by_sector[sector].parameters()
                    rows += [(_SECTORS[count][sector], prefix + name, value) for name, value in values.items()]
        return rows

    def warnings(self, estimate: Sectors) -> list[str]:
        warnings = [warning for count, division in estimate.items() for warning in self._warnings(count, division)]
        if estimate[SECTORS].measured is None and self._route.corrected_by == "measured":
            warnings.append(
                "the measured high waters have no wind directions, so the model's sector shares are not corrected"
                if "model" in self._directed
                else "the model high waters have no wind directions, so the sectors come from the measurements alone"
            )
        return warnings

    def _warnings(self, count: int, division: Division) -> list[str]:
        def names(chosen: list[bool] | BoolArray) -> str:
            listed = ", ".join(column.sector for column, yes in zip(_SECTORS[count], chosen, strict=True) if yes)
            return f"{listed} of {count}" if listed and self._direct else listed

        warnings, fit, fewest = [], division.fit, 2 * self._settings.min_values
        if missing := names(fit.missing):
            also = "" if self._direct else ", and the 30 degree sectors that they overlap,"
            warnings.append(f"sectors {missing} hold fewer than {fewest} values: they{also} are missing")
        if bounded := names([tail is not None and tail.shape == -SHAPE_LIMIT for tail in fit.tails]):
            warnings.append(f"the shape of sectors {bounded} is held at its limit of -2: their tails may be too light")
        if division.measured is not None and (silent := names(division.measured.missing & ~fit.missing)):
            warnings.append(
                f"sectors {silent} hold fewer than {fewest} measurements and do not count in the correction"
            )
        return warnings
