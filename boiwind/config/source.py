"""Where a series comes from, and what its files do not say themselves."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from typing import Annotated, Any, Literal, Self, get_args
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
TableKind = Literal["csv", "tsv", "parquet", "xlsx"]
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


_Flag = Annotated[str, BeforeValidator(_flag_text, json_schema_input_type=str | bool | None)]


class Columns(Section):
    """Each by its name, or by its position from 1."""

    time: Annotated[tuple[str, ...], OneOrMore, Field(min_length=1, max_length=6)] = ("time",)
    """One or several."""
    value: str = "value"
    """The quantity."""
    direction: str = "direction"
    """Where it comes from."""
    run: str = "run"
    """Model run."""
    stress: str = "stress"
    """At high waters."""
    location: str = "station"
    """Station."""
    flag: str | None = None
    """Needs `good_flags`."""


class Source(Section):
    files: Annotated[tuple[str, ...], OneOrMore, Field(min_length=1)]
    """Paths or patterns."""
    member: Annotated[tuple[str, ...], OneOrMore] = ()
    """Files to read within archives; else all."""
    format: Format | None = None
    """Else recognised."""
    location: str | None = None
    """Station code or name, among several."""
    unit: str | None = None
    """Where files state none."""
    timezone: str | None = None
    """Where files state none: `UTC+1`, `Europe/Amsterdam`."""
    datum: str | None = None
    """Of the levels, after `offset`."""
    offset: float | dict[str, float] = 0.0
    """Added, in SI units; or by datum."""
    potential: bool = False
    """Holds potential wind."""
    rows: RowKind | None = None
    """What a row is; else recognised."""
    observed: Annotated[tuple[Period, ...], BeforeValidator(one_or_more_periods)] = ()
    """Periods covered; required for `peaks`."""
    high_waters: bool = False
    """As `rows: high_waters`, unless the spacing differs."""
    simulated: bool = False
    """Marks results as simulated."""
    missing: Annotated[tuple[float, ...], OneOrMore] = ()
    """Further numbers that mean missing."""
    exclude: tuple[Period, ...] = ()
    """Periods to drop; UTC, ends included."""
    duplicates: Literal["error", "first", "last", "highest"] = "error"
    """Which conflicting row to keep."""
    # Tables
    columns: Columns = Columns()
    """Names, or positions from 1."""
    good_flags: Annotated[tuple[_Flag, ...], OneOrMore] = ()
    """Flags to keep, or `all`."""
    date_format: str | None = None
    """strptime format, `excel` or `unix`."""
    sheet: str | None = None
    """Of a workbook."""
    # NetCDF
    point: tuple[float, float] | None = None
    """Latitude and longitude in a grid."""
    variables: Annotated[tuple[str, ...], OneOrMore, Field(max_length=2)] = ()
    """East and north, or size and direction."""
    height: float | None = None
    """Level to take, among several."""
    forecast_months: tuple[Annotated[int, Field(ge=1)], Annotated[int, Field(ge=1)]] | Literal["all"] = (2, 7)
    """First and last month kept of a run."""
    accept_daily_means: bool = False
    """Use stress accumulated over more than 6 hours."""

    @field_validator("format", mode="before", json_schema_input_type=Literal[Format, TableKind] | None)
    @classmethod
    def _kinds_of_table(cls, name: Any) -> Any:
        return "table" if name in get_args(TableKind) else name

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
