"""Where a series comes from, and what its files do not say themselves."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import BeforeValidator, Field, field_validator, model_validator

from boiwind.config.base import OneOrMore, Section
from boiwind.config.periods import Period, one_or_more_periods
from boiwind.config.units import find_unit, known_units

SourceName = Literal["model_stress", "model_level", "measured_level", "measured_wind", "hm0", "tp", "tm02", "tm10"]
Format = Literal[
    "knmi_hourly", "knmi_daily", "knmi_potential", "knmi_high_waters", "dia", "waterinfo", "noos", "rdata", "netcdf",
    "table",
]  # fmt: skip
RowKind = Literal["regular", "high_waters", "daily_maxima", "monthly_maxima", "annual_maxima", "peaks"]


def find_zone(name: str) -> tzinfo:
    """The time zone called `name`: UTC, a fixed offset such as UTC+1, or clock time such as Europe/Amsterdam."""
    compact = name.upper().replace(" ", "")
    if compact in ("UTC", "UT", "GMT", "Z"):
        return UTC
    if fixed := re.fullmatch(r"(?:UTC|UT|GMT)?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?", compact):
        offset = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return timezone(offset if fixed[1] == "+" else -offset)
    if compact in ("CET", "MET"):
        raise ValueError(f"{name} is used for two things: write UTC+1, or Europe/Amsterdam if there is summer time")
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"unknown time zone {name!r}: write UTC, UTC+1 or a name such as Europe/Amsterdam") from None


def _flag_text(flag: Any) -> Any:
    return str(flag) if isinstance(flag, bool) else "" if flag is None else flag


class Columns(Section):
    """Each by its name, or by its position from 1."""

    time: Annotated[tuple[str, ...], OneOrMore, Field(min_length=1, max_length=6)] = ("time",)
    value: str = "value"
    direction: str = "direction"
    run: str = "run"
    stress: str = "stress"
    location: str = "station"
    flag: str | None = None


class Source(Section):
    files: Annotated[tuple[str, ...], OneOrMore, Field(min_length=1)]
    member: Annotated[tuple[str, ...], OneOrMore] = ()
    format: Format | None = None
    location: str | None = None
    unit: str | None = None
    timezone: str | None = None
    datum: str | None = None
    offset: float | dict[str, float] = 0.0
    potential: bool = False
    rows: RowKind | None = None
    observed: Annotated[tuple[Period, ...], BeforeValidator(one_or_more_periods)] = ()
    high_waters: bool = False
    simulated: bool = False
    missing: Annotated[tuple[float, ...], OneOrMore] = ()
    exclude: tuple[Period, ...] = ()
    duplicates: Literal["error", "first", "last", "highest"] = "error"
    # Tables
    columns: Columns = Columns()
    good_flags: Annotated[tuple[Annotated[str, BeforeValidator(_flag_text)], ...], OneOrMore] = ()
    date_format: str | None = None
    sheet: str | None = None
    # NetCDF
    point: tuple[float, float] | None = None
    variables: Annotated[tuple[str, ...], OneOrMore, Field(max_length=2)] = ()
    height: float | None = None
    forecast_months: tuple[Annotated[int, Field(ge=1)], Annotated[int, Field(ge=1)]] | Literal["all"] = (2, 7)
    accept_daily_means: bool = False

    @field_validator("format", mode="before")
    @classmethod
    def _kinds_of_table(cls, name: Any) -> Any:
        return "table" if name in ("csv", "tsv", "parquet", "xlsx") else name

    @field_validator("unit")
    @classmethod
    def _known_unit(cls, name: str | None) -> str | None:
        if name is not None and find_unit(name) is None:
            raise ValueError(f"unknown unit {name!r}: use one of {known_units()}")
        return name

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        if name is not None:
            find_zone(name)
        return name

    @model_validator(mode="after")
    def _peaks_have_a_length(self) -> Self:
        if self.rows == "peaks" and not self.observed:
            raise ValueError(
                "rows: peaks needs the time in which storms would have been listed, as in observed: [1950, 2019]"
            )
        return self

    @model_validator(mode="after")
    def _flags_have_a_meaning(self) -> Self:
        if self.columns.flag is not None and not self.good_flags:
            raise ValueError("a flag column needs the flags of the rows to keep, as in good_flags: [0, 1]")
        return self

    @model_validator(mode="after")
    def _months_ascend(self) -> Self:
        if self.forecast_months != "all" and self.forecast_months[0] > self.forecast_months[1]:
            raise ValueError("forecast_months is [first, last]")
        return self
