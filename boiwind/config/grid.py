"""Extreme wind over a model grid. The defaults are those of van den Brink & Caires (2015)."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from boiwind.config.base import LowestFirst, NonNegative, OneOrMore, Positive, Section
from boiwind.config.compound import CompoundSettings
from boiwind.config.source import find_zone

GridQuantity = Literal["wind", "pseudo_wind", "open_water_wind"]
Duplicates = Literal["error", "highest"]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=360)]
Period = Annotated[float, Field(gt=1, le=1e9)]


def _ascending(periods: tuple[float, ...]) -> tuple[float, ...]:
    if list(periods) != sorted(set(periods)):
        raise ValueError("give different periods, the shortest first")
    return periods


Ascending = AfterValidator(_ascending)


class GridVariables(Section):
    """Names in the files, for those that are not recognised."""

    u: str | None = None
    """Eastward wind."""
    v: str | None = None
    """Northward wind."""
    speed: str | None = None
    """Wind speed."""
    direction: str | None = None
    """Wind direction."""
    stress_u: str | None = None
    """Eastward stress."""
    stress_v: str | None = None
    """Northward stress."""
    stress: str | None = None
    """Its magnitude."""
    charnock: str | None = None
    """Charnock field."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        for pair, size in ((("u", "v"), "speed"), (("stress_u", "stress_v"), "stress")):
            given = [getattr(self, key) is not None for key in pair]
            if any(given) and not all(given):
                raise ValueError(f"give both {' and '.join(pair)}")
            if all(given) and getattr(self, size) is not None:
                raise ValueError(f"give {' and '.join(pair)} or {size}, not all three")
        if self.u is not None and self.direction is not None:
            raise ValueError("direction goes with speed, not with u and v")
        return self


class WaterMask(Section):
    """A variable with each cell's share of `land` or of `water`, in `file` or else in every data file."""

    file: str | None = None
    """Else each data file."""
    land: str | None = None
    """Variable with the land share."""
    water: str | None = None
    """Variable with the water share."""
    min_water: Annotated[float, Field(gt=0, le=1)] | None = None
    """Least share; else 1, or any for `open_water_wind`."""

    @model_validator(mode="after")
    def _one_variable(self) -> Self:
        if (self.land is None) == (self.water is None):
            raise ValueError("name the mask's variable under land (1 on land) or under water (1 on water)")
        return self


class Box(Section):
    """Bounds, both included. Longitudes run eastwards from the first to the second."""

    lat: Annotated[tuple[Latitude, Latitude], LowestFirst] | None = None
    """South, north."""
    lon: tuple[Longitude, Longitude] | None = None
    """West, east."""
    x: Annotated[tuple[float, float], LowestFirst] | None = None
    """Grid's own."""
    y: Annotated[tuple[float, float], LowestFirst] | None = None
    """Grid's own."""


class GridSource(Section):
    """What is read from each file: which wind, of which cells."""

    quantity: GridQuantity = "wind"
    """Which wind."""
    variables: GridVariables = GridVariables()
    """Names that are not recognised."""
    height: Positive | None = None
    """Level [m]; else the only one, or 10."""
    timezone: str | None = None
    """A fixed zone."""
    good_flags: Annotated[tuple[str, ...], OneOrMore] = ()
    """Flags to keep."""
    mask: WaterMask | None = None
    """Selects cells by water."""
    box: Box = Box()
    """Bounds, both included."""
    thin: Annotated[int, Field(ge=1)] = 1
    """Keep every n-th row and column."""

    @field_validator("timezone")
    @classmethod
    def _fixed_zone(cls, name: str | None) -> str | None:
        if name is not None and find_zone(name).utcoffset(None) is None:
            raise ValueError("a model has no summer time: write a fixed zone, such as UTC+1")
        return name

    @model_validator(mode="after")
    def _conversions_are_at_ten_metres(self) -> Self:
        if self.quantity != "wind" and self.height not in (None, 10):
            raise ValueError(f"{self.quantity} is made from the wind at 10 m, not at {self.height:g} m")
        return self


class GridModel(GridSource):
    """One model's files."""

    files: Annotated[tuple[str, ...], OneOrMore, Field(min_length=1)]
    """Paths or patterns."""
    duplicates: Duplicates = "error"
    """Where overlapping files disagree."""
    simulated: bool = False
    """Marks outputs as simulated."""


class ConversionSettings(Section):
    """Sections 2.3 and 2.4."""

    charnock: Annotated[float, Field(gt=0, le=0.1)] = 0.0185
    """Of open water."""
    air_density: Annotated[float, Field(ge=0.9, le=1.5)] = 1.21
    """In kg/m³."""
    karman: Annotated[float, Field(ge=0.3, le=0.5)] = 0.41
    """Von Kármán's constant."""
    blending_height: Annotated[float, Field(ge=10, le=500)] = 60.0
    """In m."""


class OutlierSettings(Section):
    """Section 3.1.2."""

    separation_days: NonNegative = 5.0
    """Between storms."""
    threshold_quantile: Annotated[float, Field(ge=0.5, le=0.999)] = 0.97
    """For the exponential fit's peaks."""
    window_days: Annotated[int, Field(ge=1, le=30)] = 2
    """A peak is highest this far on either side."""


class GumbelSettings(CompoundSettings):
    """From annual maxima to a Gumbel distribution for each sector, and their compound."""

    min_years: Annotated[int, Field(ge=3)] = 10
    """Fewest annual maxima."""
    year_coverage: Annotated[float, Field(gt=0, le=1)] = 0.5
    """Share of a year that needs data."""
    smoothing: Annotated[float, Field(ge=0, le=1 / 3)] = 0.25
    """Weight of each neighbouring sector."""


class ResultSettings(Section):
    """What the maps and files show."""

    return_periods: Annotated[tuple[Period, ...], OneOrMore, Field(min_length=1, max_length=30), Ascending] = tuple(
        10.0**power for power in range(1, 8)
    )
    """In years."""
    outliers: OutlierSettings = OutlierSettings()
    """The check for outliers."""


class CellSettings(ResultSettings, GumbelSettings):
    """The estimates of every cell."""

    line_periods: Annotated[tuple[Period, Period], Ascending] = (10.0, 1e4)
    """Return periods that fix the compound's parameters."""


class PointSettings(GumbelSettings):
    """The exceedance curves of one cell."""

    clusters_per_hour: Positive = 0.5
    """For low speeds in 12-hour tables."""


class GridSettings(PointSettings, CellSettings, GridModel):
    outer: GridModel | None = None
    """A second model, outside the first's box."""
    conversion: ConversionSettings = ConversionSettings()
    """Between wind and stress."""
    points: dict[str, tuple[Latitude, Longitude]] = {}
    """Latitude and longitude by name; each gets tables."""
    stations: dict[str, tuple[Latitude, Longitude] | None] = {}
    """To check against: position by id, `null` for `rd`."""

    @field_validator("points")
    @classmethod
    def _fit_for_file_names(cls, points: dict[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
        for name in points:
            if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}", name):
                raise ValueError(f"{name!r} goes into file names: use up to 64 letters, digits, _ and -")
        if len({name.lower() for name in points}) < len(points):
            raise ValueError("two names differ in letter case only, and would share their files on some systems")
        return points

    @property
    def sources(self) -> dict[str, GridModel]:
        """By the name that they have in the results."""
        main = GridModel.of(self)
        return {"main": main} if self.outer is None else {"main": main, "outer": self.outer}
