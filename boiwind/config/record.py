"""Settings that describe a record and how it is prepared, whichever method fits it."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from boiwind.config.base import NonNegative, OneOrMore, Section, Year, Years

Months = Annotated[tuple[Annotated[int, Field(ge=1, le=12)], ...], OneOrMore]


class Rounding(Section):
    resolution: NonNegative | None = None
    """Rounding step of measurements, 0 for none; else detected."""


class Selection(Section):
    months: Annotated[Months, Field(min_length=1)] | None = None
    """The season; frequencies are then that season's, per year."""
    period: Years | None = None
    """First and last year, applied before the trend; an archive beside measured levels stays whole."""


class Preparation(Section):
    direction_step: Annotated[float, Field(ge=0, le=45)] | None = None
    """As `resolution`, for directions [°]."""


class WindPreparation(Preparation, Selection, Rounding):
    exposure: tuple[Annotated[float, Field(ge=0.3, le=3)], ...] | None = None
    """12, 16, 18 or 36 factors to potential wind, north last; their mean without a direction."""

    @field_validator("exposure")
    @classmethod
    def _one_factor_a_sector(cls, factors: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if factors is not None and len(factors) not in (12, 16, 18, 36):
            raise ValueError(f"give 12, 16, 18 or 36 factors, north last; found {len(factors)}")
        return factors


class TidePreparation(Preparation):
    tide_hours: Annotated[float, Field(ge=10, le=26)] = 12.42
    """Between high waters."""


class BaseYear(Section):
    base_year: Year | None = None
    """Measurements are corrected to it; else their last complete year. A model alone holds for it; else no rise."""


class PeakRule(Section):
    """High waters as the peaks of a continuous record, in place of one for each tide."""

    above: float = 0.0
    """Lowest peak [m]."""
    hours: Annotated[float, Field(ge=1, le=26)] = 9.0
    """Least separation."""


class GaugePreparation(TidePreparation, Selection, BaseYear):
    direction_hours: Annotated[int, Field(ge=1, le=12)] = 3
    """Of wind before a high water, for its direction."""
    trend: bool = True
    """Correct measurements for their trend."""
    trend_years: Annotated[int, Field(ge=3)] = 84
    """Its span."""
    trend_to: Literal["base_year", "maximum"] = "base_year"
    """The point corrected to."""
    trend_whole_ends: bool = False
    """Skip incomplete first and last years."""
    cut_at_july: bool = False
    """Drop the last year from 1 July."""
    peak_rule: PeakRule | None = None
    """Peaks, instead of one high water a tide."""
