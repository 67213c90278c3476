"""The tests and tail comparisons of `boiwind diagnose`."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, field_validator

from boiwind.config.analysis import DragSettings
from boiwind.config.base import Fraction, OneOrMore, Positive, Section, Years
from boiwind.config.classical import AnnualMaximaSettings, PotSettings
from boiwind.config.periods import one_or_more_periods
from boiwind.config.tr406 import GwLevelSettings, GwWindSettings

ReturnPeriod = Annotated[float, Field(ge=10, le=1e8)]


class WindChecks(GwWindSettings, PotSettings, AnnualMaximaSettings, DragSettings):
    """The checks are those of all methods, whichever the station uses."""


class LevelChecks(GwLevelSettings, PotSettings, AnnualMaximaSettings):
    pass


class SurgeSettings(Section):
    """De Valk & van den Brink (2020), eq. 19."""

    direction: Annotated[float, Field(ge=0, le=360)] = 315.0
    """Of the highest surge [°]."""
    coefficient: Positive = 0.06
    """From wind to surge."""
    tide: float = 1.1
    """High tide [m]."""


class DiagnoseSettings(Section):
    significance: Annotated[float, Field(ge=0.001, le=0.5)] = 0.05
    """Tests reject at this p-value."""
    peaks_per_year: Annotated[float, Field(gt=0, le=20)] = 4.0
    """In the sample `highest_peaks`."""
    fractions: Annotated[tuple[Fraction, ...], OneOrMore, Field(min_length=1)] = (
        1e-5, 2e-5, 5e-5, 1e-4, 2e-4, 5e-4, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05,
    )  # fmt: skip
    """Shares to fit tails to."""
    return_periods: Annotated[tuple[ReturnPeriod, ...], OneOrMore, Field(min_length=1)] = (1e4, 1e7)
    """In years."""
    periods: Annotated[tuple[Years, ...], BeforeValidator(one_or_more_periods)] | None = None
    """Years to compare; else two halves."""
    trend_periods: Annotated[tuple[Annotated[int, Field(ge=1, le=1000)], ...], OneOrMore] = (10, 50, 100)
    """Return periods under a trend."""
    sigma: Positive = 2.0
    """With separate thresholds, lower takes more values."""
    replicates: Annotated[int, Field(ge=0, le=10_000)] = 50
    """For the tails' SD."""
    subsample_years: Annotated[float, Field(ge=2)] = 72.0
    """Length of an archive's subsamples."""
    surge: SurgeSettings = SurgeSettings()
    """The wind-surge relation."""

    @field_validator("fractions", "return_periods", "trend_periods")
    @classmethod
    def _ascending(cls, values: tuple[float, ...]) -> Any:
        return tuple(sorted(set(values)))
