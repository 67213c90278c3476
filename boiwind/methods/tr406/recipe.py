"""The GW method in the order of TR-406, appendix F, for wind and water level alike."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.tr406 import GwLevelSettings, GwWindSettings
from boiwind.methods.tr406.clustering import clustering
from boiwind.methods.tr406.frequency_grid import rarities
from boiwind.methods.tr406.omni import OmniRecipe
from boiwind.methods.tr406.ordinary import with_ordinary_winds
from boiwind.methods.tr406.record import Draw, Record
from boiwind.methods.tr406.routes import RecordKind, Route
from boiwind.methods.tr406.sectors import SectorRecipe, Sectors
from boiwind.stats.resampling.ranked import SECTORS
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails.tail_family import FittedTail


@dataclass(frozen=True)
class Member:
    """The estimate, or one replicate."""

    tail: FittedTail
    levels: FloatArray  # at the recipe's rarities
    sectors: Sectors | None


class Recipe:
    """A level's `rarity` is minus the log of the fraction of time above it: the Y of eq. 11."""

    def __init__(
        self,
        records: Mapping[RecordKind, Record],
        route: Route,
        settings: GwWindSettings | GwLevelSettings,
        seeds: Seeds,
    ) -> None:
        self.records, self.route, self.settings = records, route, settings
        longest, scaling = max(records.values(), key=lambda record: record.years), records[route.scale]
        self.clustering = clustering(longest.series, scaling.observed, settings, seeds, modelled="model" in records)
        self.rarity, self.first_tabled = rarities(self.clustering.rate, settings.frequency_grid)
        self.omni = self.clustering.frequency(self.rarity)
        if self.clustering.line and route.scale == "measured":
            self.omni = with_ordinary_winds(self.omni, self.rarity, scaling)
        self.omni_tail = OmniRecipe(records, route, settings)
        self.sectors = SectorRecipe(records, route, settings, self.rarity)
        self.whole = {kind: record.whole() for kind, record in records.items()}
        self.estimate = self.member(self.whole, np.zeros(1 + SECTORS))

    def member(self, draws: Mapping[RecordKind, Draw], noise: FloatArray, shape: float | None = None) -> Member:
        """`noise` is the error in the omnidirectional shape, and then in those of the sectors.

        A given omnidirectional `shape` takes the place of that of the draws.
        """
        # F.2, eq. 9: the omnidirectional tail.
        tail = self.omni_tail.tail(draws, float(noise[0]), shape)
        # F.3, eq. 18: the tails of the sectors.
        sectors = self.sectors.fit(draws, noise[1:])
        # F.3, eq. 20: their correction by measurements.
        if self.route.corrected_by == "measured":
            sectors = self.sectors.corrected(sectors, draws)
        return Member(tail, draws[self.route.scale].levels(tail, self.rarity), sectors)

    @property
    def rate(self) -> float:
        return self.clustering.rate

    def frequency(self, rarity: FloatArray) -> FloatArray:
        """Eq. 10: the omnidirectional frequency at any rarity within the grid."""
        return np.exp(np.interp(rarity, self.rarity, np.log(self.omni)))

    def frequencies(self, member: Member) -> FloatArray:
        """Eqs. 10, 19 and 21: by column, at the member's levels."""
        if self.estimate.sectors is None:
            return self.omni[None]
        return np.vstack([self.omni, self.sectors.frequencies(member.sectors, self.estimate.sectors, self.omni)])
