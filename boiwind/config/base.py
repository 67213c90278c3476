"""What all sections of the config share."""

from typing import Annotated, Any, Self, cast

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field


class Section(BaseModel):
    """A part of the config: immutable, and with no keys but its own.

    The string under a key describes it to users, in the JSON Schema and in docs/keys.md.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @classmethod
    def of(cls, whole: "Section") -> Self:
        """These keys alone, from a section that has more: a change to the others then reruns nothing."""
        return cast(Self, cls.model_construct(**{key: getattr(whole, key) for key in cls.model_fields}))


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _lowest_first(bounds: tuple[float, float]) -> tuple[float, float]:
    if bounds[0] > bounds[1]:
        raise ValueError("give the lowest first")
    return bounds


OneOrMore = BeforeValidator(_listed)
LowestFirst = AfterValidator(_lowest_first)
Fraction = Annotated[float, Field(gt=0, le=0.5)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Year = Annotated[int, Field(ge=1600, le=2500)]
Years = Annotated[tuple[Year, Year], LowestFirst]
