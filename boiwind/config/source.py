"""Where a series comes from, and what its files do not say themselves."""

from typing import Annotated, Literal

from pydantic import Field

from boiwind.config.base import OneOrMore, Section

SourceName = Literal["model_stress", "model_level", "measured_level", "measured_wind", "hm0", "tp", "tm02", "tm10"]


class Columns(Section):
    time: Annotated[tuple[str, ...], OneOrMore] = ("time",)
    value: str = "value"
    direction: str = "direction"
    run: str = "run"
    stress: str = "stress"


class Source(Section):
    files: Annotated[tuple[str, ...], OneOrMore, Field(min_length=1)]
    format: str | None = None
    location: str | None = None
    point: tuple[float, float] | None = None
    columns: Columns = Columns()
    unit: str | None = None
    timezone: str | None = None
    simulated: bool = False
