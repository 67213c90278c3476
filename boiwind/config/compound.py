"""The correction of a grid's compound for correlated sectors: van den Brink & Caires (2015), chapter 6."""

from contextlib import suppress
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from boiwind.config.base import Section

_Factor = Annotated[float, Field(ge=1, le=12)]


class CompoundSettings(Section):
    """The summed frequencies of the sectors are divided by `compound_factor`."""

    compound_factor: float | Literal["counted"] = 1.0
    """Divides the sectors' summed frequencies."""
    storm_hours: Annotated[float, Field(gt=0, le=240)] = 48.0
    """Closer maxima count as one storm."""

    @field_validator("compound_factor", mode="before", json_schema_input_type=_Factor | Literal["counted"])
    @classmethod
    def _sectors_of_a_storm(cls, factor: Any) -> Any:
        with suppress(TypeError, ValueError):  # 1.50 comes as text
            if factor == "counted" or (not isinstance(factor, bool) and 1 <= float(factor) <= 12):
                return factor
        raise ValueError("give counted, or a number from 1 (no correction) to 12")
