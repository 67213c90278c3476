"""Which data gives which parameter: TR-406, tables 2 and 9, and what is done without an archive."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

from boiwind.config.analysis import LevelSettings, WindSettings

RecordKind = Literal["model", "measured"]


@dataclass(frozen=True)
class Route:
    name: str
    shape: Literal[RecordKind, "imposed", "prior"]  # of omni; "prior" is the measured one, drawn towards a prior
    scale: RecordKind  # and its location
    sectors: RecordKind
    corrected_by: Literal["measured", "reference"] | None = None
    scale_tied_to_model: bool = False  # the fitted scale is then multiplied so that the estimate's is the model's

    @property
    def records(self) -> tuple[RecordKind, ...]:
        """The one that gives the scale comes last."""
        return tuple(dict.fromkeys((self.sectors, self.scale)))


# fmt: off
#                                                           shape       scale       sectors     corrected by
MODEL =                  Route("model",                     "model",    "model",    "model")
MODEL_AND_MEASUREMENTS = Route("model and measurements",    "model",    "measured", "model",    "measured")
THROUGH_REFERENCE =      Route("model through a reference", "model",    "model",    "model",    "reference")
MEASUREMENTS =           Route("measurements",              "measured", "measured", "measured")
# fmt: on
# Texel Noordzee in KNMI's revision of February 2026.
MODEL_AT_MEASURED_LOCATION = replace(
    MODEL_AND_MEASUREMENTS, name="model at the measured location", scale_tied_to_model=True
)


def choose_route(settings: WindSettings | LevelSettings, available: Collection[RecordKind]) -> Route:
    """Wind comes from the model if there is one. For levels, the methods other than `gw` prefer measurements."""
    if "model" not in available:
        route = MEASUREMENTS
    elif isinstance(settings, LevelSettings) and settings.reference:
        route = THROUGH_REFERENCE
    elif isinstance(settings, LevelSettings) and "measured" in available:
        route = MODEL_AT_MEASURED_LOCATION if settings.model_scale_factor else MODEL_AND_MEASUREMENTS
        route = route if settings.method == "gw" else MEASUREMENTS
    else:
        route = MODEL
    if settings.shape is not None:
        return replace(route, shape="imposed")
    return replace(route, shape="prior") if route == MEASUREMENTS and settings.shape_prior else route
