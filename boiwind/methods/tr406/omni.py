"""The omnidirectional tail: TR-406, appendix F.2, with the alternatives of de Valk & van den Brink (2020)."""

from collections.abc import Mapping
from dataclasses import dataclass

from boiwind.config.tr406 import GwLevelSettings, GwSettings
from boiwind.methods.tr406.fraction import refined_fraction
from boiwind.methods.tr406.prior import DrawnShape
from boiwind.methods.tr406.record import Draw, Record
from boiwind.methods.tr406.routes import RecordKind, Route
from boiwind.stats.tails.gw import tail_count
from boiwind.stats.tails.tail_family import MODELS, FittedTail, Model, shape_count


@dataclass
class OmniRecipe:
    """Whatever is chosen from the data, such as a fraction, is chosen once and holds for the replicates too."""

    records: Mapping[RecordKind, Record]
    route: Route
    settings: GwSettings

    def __post_init__(self) -> None:
        settings, route = self.settings, self.route
        self.model = (
            MODELS[settings.tail] if settings.shape is None else Model(MODELS[settings.tail].family, settings.shape)
        )
        self.shaping: RecordKind = "model" if route.shape == "model" else route.scale
        record, self.warnings = self.records[self.shaping], list[str]()
        self.fractions = dict.fromkeys(self.records, settings.fraction)
        if settings.refine_fraction and settings.shape is None:
            self.fractions[self.shaping], self.warnings = refined_fraction(record, settings.fraction)
        self.shape_fraction, size = self.fractions[self.shaping], len(record.sample)
        if settings.thresholds == "separate":
            self.shape_fraction = shape_count(tail_count(self.shape_fraction, size), size, settings.sigma) / size
        self.drawn = None
        if route.shape == "prior" and settings.shape_prior is not None and settings.tail == "gw":
            self.drawn = DrawnShape.of(record, self.shape_fraction, settings.shape_prior)
        self.scale_ratio = self._scale_ratio() if route.scale_tied_to_model else 1.0

    def tail(self, draws: Mapping[RecordKind, Draw], error: float, shape: float | None = None) -> FittedTail:
        """Eq. 9. `error` is that in the shape of a model, in an imposed one, or one of the prior's size.

        A given `shape` takes the place of that of the draws.
        """
        shape = self._shape(draws[self.shaping], error) if shape is None else shape + error
        tail = self.at_shape(draws, self.route.scale, shape)
        return tail._replace(scale=tail.scale * self.scale_ratio)

    def _shape(self, draw: Draw, error: float) -> float:
        if self.drawn is not None:
            return self.drawn.shape(error)
        if self.model.shape is None:
            return draw.tail(self.model, self.shape_fraction).shape + error
        return self.model.shape + error

    def _scale_ratio(self) -> float:
        """What takes the measured scale to `model_scale_factor` times the model's."""
        assert isinstance(self.settings, GwLevelSettings) and self.settings.model_scale_factor is not None
        whole = {kind: record.whole() for kind, record in self.records.items()}
        shape = self._shape(whole[self.shaping], 0.0)
        model, measured = self.at_shape(whole, "model", shape), self.at_shape(whole, "measured", shape)
        return self.settings.model_scale_factor * model.scale / measured.scale

    def at_shape(self, draws: Mapping[RecordKind, Draw], kind: RecordKind, shape: float) -> FittedTail:
        """The location and the scale of one record."""
        return draws[kind].tail(Model(self.model.family, float(shape)), self.fractions[kind])
