"""What a method is given."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from boiwind.methods.choices import Choices, Resampling
from boiwind.methods.tr406.routes import RecordKind
from boiwind.series.model import Series
from boiwind.stats.resampling.seeds import Seeds


class ReferenceFit(NamedTuple):
    """What a station without measurements needs of the fit at one that has them."""

    correction: pd.DataFrame  # its evidence `model_correction`
    base_year: int
    datum: str | None
    simulated: bool


@dataclass(frozen=True)
class Study:
    station: str
    records: Mapping[RecordKind, Series]  # prepared, and only those of the route
    choices: Choices
    resampling: Resampling
    seeds: Seeds
    measured_year: int | None = None  # for which the measured levels hold
    reference: ReferenceFit | None = None
    sector_reference: ReferenceFit | None = None

    @property
    def series(self) -> Series:
        """The record that gives the location and the scale."""
        return self.records[self.choices.route.scale]
