"""How the exceedances divide over the direction sectors: TR-406, appendix F.3."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from boiwind.arrays import BoolArray, FloatArray
from boiwind.config.tr406 import GwLevelSettings, GwSettings
from boiwind.curves.model import COLUMNS, SECTOR_COLUMNS, Column
from boiwind.methods.tr406.record import Draw, Record
from boiwind.methods.tr406.routes import RecordKind, Route
from boiwind.stats.directions import sixteen_to_twelve
from boiwind.stats.resampling.ranked import SECTORS
from boiwind.stats.tails.gw import SHAPE_LIMIT, Tail
from boiwind.stats.tails.sector_tails import SectorTails, corrected_log_shares, correction_exponents, sector_frequencies

SIXTEEN = COLUMNS[SECTOR_COLUMNS[16]]
EXPONENT_COLUMNS = [f"exponent_{column.sector}" for column in SIXTEEN]


@dataclass(frozen=True)
class SectorFit:
    tails: list[Tail | None]
    used: list[int]
    log_shares: FloatArray

    @property
    def missing(self) -> BoolArray:
        return np.array([tail is None for tail in self.tails])


@dataclass(frozen=True)
class Sectors:
    """Of the estimate or of one replicate."""

    fit: SectorFit
    measured: SectorFit | None = None  # the measurements that correct it
    exponents: FloatArray | None = None


class SectorRecipe:
    """The sectors come from the first record of the route that has directions."""

    def __init__(
        self, records: Mapping[RecordKind, Record], route: Route, settings: GwSettings, rarity: FloatArray
    ) -> None:
        self._route, self._settings, self._rarity = route, settings, rarity
        self._directed = [kind for kind in route.records if records[kind].series.has_directions]

    def fit(self, draws: Mapping[RecordKind, Draw], noise: FloatArray) -> Sectors | None:
        """Eq. 18. `noise` is the error in each shape, if that is a model's."""
        tails = self._tails(draws, self._directed[0]) if self._directed else None
        if tails is None:
            return None
        return Sectors(self._fitted(tails, tails.shapes() + (noise if self._directed[0] == "model" else 0)))

    def corrected(self, sectors: Sectors | None, draws: Mapping[RecordKind, Draw]) -> Sectors | None:
        """Eq. 20, from the measurements fitted with the model's shapes."""
        tails, settings = self._tails(draws, "measured") if len(self._directed) == 2 else None, self._settings
        if sectors is None or tails is None or not isinstance(settings, GwLevelSettings):
            return sectors
        measured = self._fitted(tails, np.array([tail.shape if tail else np.nan for tail in sectors.fit.tails]))
        exponents = correction_exponents(
            np.where(measured.missing[:, None], np.nan, measured.log_shares),
            sectors.fit.log_shares,
            span=settings.correction_span,
            limit=settings.correction_limit,
        )
        return Sectors(sectors.fit, measured, exponents)

    def _tails(self, draws: Mapping[RecordKind, Draw], kind: RecordKind) -> SectorTails | None:
        directed, settings = draws[kind].directed, self._settings
        if directed is None or not directed.knot_counts[:SECTORS].any():
            return None
        fraction = settings.sector_fraction
        if kind == "measured" and isinstance(settings, GwLevelSettings):
            fraction = settings.measured_sector_fraction
        return SectorTails(directed, fraction=fraction, min_values=settings.min_values)

    def _fitted(self, sectors: SectorTails, shapes: FloatArray) -> SectorFit:
        tails = sectors.tails(shapes)
        return SectorFit(tails, sectors.used.tolist(), sectors.log_shares(tails, self._rarity))

    def frequencies(self, sectors: Sectors | None, estimate: Sectors, omni: FloatArray) -> FloatArray:
        """Eqs. 19, 21 and 4: of the 12 and then the 16 sectors. What the estimate lacks, its replicates lack too."""
        sixteen = np.full((SECTORS, len(omni)), np.nan)
        if sectors is not None:
            shares = sectors.fit.log_shares
            if sectors.exponents is not None:
                shares = corrected_log_shares(shares, sectors.exponents)
            known = ~(sectors.fit.missing | estimate.fit.missing)
            sixteen[known] = sector_frequencies(shares, omni)[known]
        return np.vstack([sixteen_to_twelve(sixteen), sixteen])

    def parameters(self, estimate: Sectors) -> list[tuple[Column, str, float]]:
        return [
            (column, prefix + name, value)
            for prefix, fit in (("", estimate.fit), ("measured_", estimate.measured))
            if fit is not None
            for column, tail, used in zip(SIXTEEN, fit.tails, fit.used, strict=True)
            if tail is not None
            for name, value in (*tail._asdict().items(), ("values_used", used))
        ]

    def warnings(self, estimate: Sectors) -> list[str]:
        def names(chosen: list[bool] | BoolArray) -> str:
            return ", ".join(column.sector for column, yes in zip(SIXTEEN, chosen, strict=True) if yes)

        warnings, fit, fewest = [], estimate.fit, 2 * self._settings.min_values
        if missing := names(fit.missing):
            warnings.append(
                f"sectors {missing} hold fewer than {fewest} values: they, and the 30 degree sectors that they "
                "overlap, are missing"
            )
        if bounded := names([tail is not None and tail.shape == -SHAPE_LIMIT for tail in fit.tails]):
            warnings.append(f"the shape of sectors {bounded} is held at its limit of -2: their tails may be too light")
        if estimate.measured is not None and (silent := names(estimate.measured.missing & ~fit.missing)):
            warnings.append(
                f"sectors {silent} hold fewer than {fewest} measurements and do not count in the correction"
            )
        if estimate.measured is None and self._route.corrected_by == "measured":
            warnings.append(
                "the measured high waters have no wind directions, so the model's sector shares are not corrected"
                if "model" in self._directed
                else "the model high waters have no wind directions, so the sectors come from the measurements alone"
            )
        return warnings
