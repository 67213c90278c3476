"""The GW method in the order of TR-406, appendix F, for wind and water level alike."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.tr406 import GwLevelSettings, GwWindSettings
from boiwind.curves.model import LOWEST_FREQUENCY
from boiwind.methods.tr406.clustering import yearly_rate
from boiwind.methods.tr406.record import Draw, Record
from boiwind.methods.tr406.routes import RecordKind, Route
from boiwind.methods.tr406.sectors import SectorRecipe, Sectors
from boiwind.stats.resampling.ranked import SECTORS
from boiwind.stats.tails.gw import Tail

GRID_POINTS = 400


@dataclass(frozen=True)
class Member:
    """The estimate, or one replicate."""

    tail: Tail
    levels: FloatArray  # at the recipe's rarities
    sectors: Sectors | None


class Recipe:
    """A level's `rarity` is minus the log of the fraction of time above it: the Y of eq. 11."""

    def __init__(
        self, records: Mapping[RecordKind, Record], route: Route, settings: GwWindSettings | GwLevelSettings
    ) -> None:
        self.records, self.route, self.settings = records, route, settings
        longest = max(records.values(), key=lambda record: record.years)
        self.rate = yearly_rate(longest.series, records[route.scale].observed, settings)
        # The grid reaches just past the lowest frequency, so that this can be interpolated.
        self.rarity = np.linspace(0, np.log(self.rate / LOWEST_FREQUENCY) + 1e-6, GRID_POINTS)
        self.omni = self.rate * np.exp(-self.rarity)
        self.sectors = SectorRecipe(records, route, settings, self.rarity)
        self.whole = {kind: record.whole() for kind, record in records.items()}
        self.estimate = self.member(self.whole, np.zeros(1 + SECTORS))

    def member(self, draws: Mapping[RecordKind, Draw], noise: FloatArray) -> Member:
        """`noise` is the error in the omnidirectional shape, and then in those of the sectors."""
        # F.2, eq. 9: the omnidirectional tail.
        estimator = draws[self.route.scale].estimator(self.settings.fraction)
        if self.route.shape == "imposed":
            assert self.settings.shape is not None
            shape = self.settings.shape
        else:
            shape = (
                draws["model" if self.route.shape == "model" else "measured"].estimator(self.settings.fraction).shape()
            )
        tail = estimator.tail(float(shape + noise[0]))
        # F.3, eq. 18: the tails of the sectors.
        sectors = self.sectors.fit(draws, noise[1:])
        # F.3, eq. 20: their correction by measurements.
        if self.route.corrected_by == "measured":
            sectors = self.sectors.corrected(sectors, draws)
        return Member(tail, draws[self.route.scale].levels(tail, self.rarity), sectors)

    def frequencies(self, member: Member) -> FloatArray:
        """Eqs. 10, 19 and 21: by column, at the member's levels."""
        if self.estimate.sectors is None:
            return self.omni[None]
        return np.vstack([self.omni, self.sectors.frequencies(member.sectors, self.estimate.sectors, self.omni)])
