"""The section `tables`: how curves become the BOI files."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from boiwind.config.base import Positive, Section, Year

SUFFIX = r"(_[A-Za-z0-9_-]{1,40})?"


class WeibullShapes(Section):
    lowest: Annotated[float, Field(ge=0.01)] = 0.1
    """First shape."""
    highest: Annotated[float, Field(le=10)] = 2.0
    """Last shape."""
    step: Annotated[float, Field(ge=0.0005)] = 0.002
    """Their spacing."""

    @model_validator(mode="after")
    def _ascending(self) -> Self:
        if self.lowest > self.highest:
            raise ValueError("lowest is above highest")
        return self


class TwelveHourSettings(Section):
    rose: Literal["exact", "printed"] = "exact"
    """Direction probabilities to divide by."""
    low_rows: Literal["curve", "extended"] = "curve"
    """Source of the lowest rows."""
    last_row: Literal["fixed", "grid"] = "fixed"
    """Where tables end."""


class Layout(Section):
    """Names, titles and order. None of it changes a number."""

    suffix: str = ""
    """Ends each file name."""
    wind_year: Year | None = None
    """In wind tables' names; else `reference_year`."""
    fraction_in_name: bool = False
    """Of the dependence tables."""
    omni_file: bool = False
    """One file where directions lack."""
    rose_title: str = "Kansverdeling van de windrichting te {id}"
    """May hold `{id}`, `{name}`, `{width}`."""
    rose_zeros: bool = True
    """Keep trailing zeros."""
    row_order: tuple[str, ...] = ()
    """Station ids that come first."""

    @field_validator("suffix")
    @classmethod
    def _fits_a_file_name(cls, suffix: str) -> str:
        if not re.fullmatch(SUFFIX, suffix):
            raise ValueError("this ends file names: give _ and then at most 40 letters, digits, _ and -")
        return suffix


class TableSettings(Section):
    blocks_per_year: Positive = 365.25
    """12-hour blocks in a winter half year."""
    fit_frequencies: tuple[Positive, Positive] = (1e-10, 1.0)
    """Range of the Weibull fit, per year."""
    weibull_shapes: WeibullShapes | None = None
    """Shapes to try; else any."""
    wind_sd: Literal["absolute", "relative"] = "absolute"
    """Form of the wind's SD rows."""
    sd_30deg: Literal["replicates", "weibull"] = "replicates"
    """Source of 30° SDs made from 22.5° sectors."""
    twelve_hour: TwelveHourSettings = TwelveHourSettings()
    """The 12-hour tables."""
    layout: Layout = Layout()
    """Changes no number."""

    @field_validator("fit_frequencies")
    @classmethod
    def _ascending(cls, bounds: tuple[float, float]) -> tuple[float, float]:
        if bounds[0] >= bounds[1]:
            raise ValueError("give the lowest frequency first")
        return bounds
