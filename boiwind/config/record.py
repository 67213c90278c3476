"""Settings that describe a record and how it is prepared, whichever method fits it."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from boiwind.config.base import NonNegative, OneOrMore, Section, Year

Months = Annotated[tuple[Annotated[int, Field(ge=1, le=12)], ...], OneOrMore]


class Rounding(Section):
    resolution: NonNegative | None = None


class Selection(Section):
    months: Annotated[Months, Field(min_length=1)] | None = None
    period: tuple[Year, Year] | None = None

    @field_validator("period")
    @classmethod
    def _earliest_first(cls, years: tuple[int, int] | None) -> tuple[int, int] | None:
        if years is not None and years[0] > years[1]:
            raise ValueError("give the lowest first")
        return years


class Preparation(Section):
    direction_step: Annotated[float, Field(ge=0, le=45)] | None = None


class WindPreparation(Preparation, Selection, Rounding):
    exposure: tuple[Annotated[float, Field(ge=0.3, le=3)], ...] | None = None

    @field_validator("exposure")
    @classmethod
    def _one_factor_a_sector(cls, factors: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if factors is not None and len(factors) not in (12, 16, 18, 36):
            raise ValueError(f"give 12, 16, 18 or 36 factors, north last; found {len(factors)}")
        return factors


class TidePreparation(Preparation):
    tide_hours: Annotated[float, Field(ge=10, le=26)] = 12.42


class BaseYear(Section):
    base_year: Year | None = None


class PeakRule(Section):
    """High waters as the peaks of a continuous record, in place of one for each tide."""

    above: float = 0.0  # m
    hours: Annotated[float, Field(ge=1, le=26)] = 9.0


class GaugePreparation(TidePreparation, Selection, BaseYear):
    direction_hours: Annotated[int, Field(ge=1, le=12)] = 3
    trend: bool = True
    trend_years: Annotated[int, Field(ge=3)] = 84
    trend_to: Literal["base_year", "maximum"] = "base_year"
    trend_whole_ends: bool = False
    cut_at_july: bool = False
    peak_rule: PeakRule | None = None
