"""What the settings of a station ask of one analysis. Planning uses this, so it imports nothing heavy."""

from collections.abc import Collection
from dataclasses import dataclass

from boiwind.config.analysis import (
    LevelSettings,
    MethodName,
    RiseSettings,
    ScaleError,
    StressSettings,
    WindSettings,
)
from boiwind.config.classical import AnnualMaximaSettings, PotSettings
from boiwind.config.record import Selection
from boiwind.config.tr406 import (
    GwLevelBootstrap,
    GwLevelSettings,
    GwWindBootstrap,
    GwWindSettings,
    ReferenceSettings,
    ShapeError,
)
from boiwind.methods.tr406.routes import RecordKind, Route, choose_route

MethodSettings = GwWindSettings | GwLevelSettings | PotSettings | AnnualMaximaSettings

# For wind, and for water level.
_SETTINGS: dict[MethodName, tuple[type[MethodSettings], type[MethodSettings]]] = {
    "gw": (GwWindSettings, GwLevelSettings),
    "pot": (PotSettings, PotSettings),
    "annual_maxima": (AnnualMaximaSettings, AnnualMaximaSettings),
}


@dataclass(frozen=True)
class Choices:
    """All that the estimate depends on. A step that the route lacks is None."""

    method: MethodName
    route: Route
    selection: Selection
    analysis: MethodSettings
    reference: ReferenceSettings | None
    stress: StressSettings | None
    rise: RiseSettings | None
    reference_year: int | None  # None leaves levels in the year for which their data hold

    def selection_of(self, kind: RecordKind) -> Selection:
        """`period` is for the record that gives the scale: the dates of an archive beside it are nominal."""
        return self.selection if kind == self.route.scale else self.selection.model_copy(update={"period": None})


@dataclass(frozen=True)
class Resampling:
    """What the replicates depend on besides."""

    replicates: int = 0
    shape_error: ShapeError | None = None
    scale_error: ScaleError | None = None
    gw: GwWindBootstrap | GwLevelBootstrap | None = None


def choose(
    section: WindSettings | LevelSettings, available: Collection[RecordKind], reference_year: int | None = None
) -> Choices:
    route, is_level = choose_route(section, available), isinstance(section, LevelSettings)
    analysis = _SETTINGS[section.method][is_level].of(section)
    # `resolution` describes measurements as recorded; with exposure factors, the preparation has dealt with it.
    if route.scale == "model" or (isinstance(section, WindSettings) and section.exposure):
        analysis = analysis.model_copy(update={"resolution": None})
    return Choices(
        section.method,
        route,
        Selection.of(section),
        analysis,
        reference=ReferenceSettings.of(section) if route.corrected_by == "reference" else None,
        stress=StressSettings.of(section) if not is_level and route.scale == "model" else None,
        rise=RiseSettings.of(section) if is_level else None,
        reference_year=reference_year if is_level else None,
    )


def resampling(section: WindSettings | LevelSettings, choices: Choices, replicates: int) -> Resampling:
    """Only a GW shape from a model, or an imposed one, has an error that resampling the data does not show."""
    has_shape_error = choices.method == "gw" and choices.route.shape in ("model", "imposed")
    has_shape_error &= "gw" in (section.tail, section.interval_tail)
    options = GwLevelBootstrap.of(section) if isinstance(section, LevelSettings) else GwWindBootstrap.of(section)
    return Resampling(
        replicates,
        ShapeError.of(section) if has_shape_error else None,
        ScaleError.of(section) if choices.stress else None,
        options if choices.method == "gw" else None,
    )
