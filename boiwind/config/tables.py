"""The section `tables`: how curves become the BOI files."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from boiwind.config.base import Positive, Section, Year

SUFFIX = r"(_[A-Za-z0-9_-]{1,40})?"


class WeibullShapes(Section):
    lowest: Annotated[float, Field(ge=0.01)] = 0.1
    highest: Annotated[float, Field(le=10)] = 2.0
    step: Annotated[float, Field(ge=0.0005)] = 0.002

    @model_validator(mode="after")
    def _ascending(self) -> Self:
        if self.lowest > self.highest:
            raise ValueError("lowest is above highest")
        return self


class TwelveHourSettings(Section):
    rose: Literal["exact", "printed"] = "exact"
    low_rows: Literal["curve", "extended"] = "curve"
    last_row: Literal["fixed", "grid"] = "fixed"


class Layout(Section):
    """Names, titles and order. None of it changes a number."""

    suffix: str = ""
    wind_year: Year | None = None
    fraction_in_name: bool = False
    omni_file: bool = False
    rose_title: str = "Kansverdeling van de windrichting te {id}"
    rose_zeros: bool = True
    row_order: tuple[str, ...] = ()

    @field_validator("suffix")
    @classmethod
    def _fits_a_file_name(cls, suffix: str) -> str:
        if not re.fullmatch(SUFFIX, suffix):
            raise ValueError("this ends file names: give _ and then at most 40 letters, digits, _ and -")
        return suffix


class TableSettings(Section):
    blocks_per_year: Positive = 365.25
    fit_frequencies: tuple[Positive, Positive] = (1e-10, 1.0)
    weibull_shapes: WeibullShapes | None = None
    wind_sd: Literal["absolute", "relative"] = "absolute"
    sd_30deg: Literal["replicates", "weibull"] = "replicates"
    twelve_hour: TwelveHourSettings = TwelveHourSettings()
    layout: Layout = Layout()

    @field_validator("fit_frequencies")
    @classmethod
    def _ascending(cls, bounds: tuple[float, float]) -> tuple[float, float]:
        if bounds[0] >= bounds[1]:
            raise ValueError("give the lowest frequency first")
        return bounds
