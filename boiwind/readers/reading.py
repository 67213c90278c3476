"""What every reader is told."""

from collections.abc import Callable
from dataclasses import dataclass, field

from boiwind.config.source import Source, SourceName
from boiwind.errors import DataError
from boiwind.series.model import TIDE_HOURS, Quantity
from boiwind.series.raw import Ledger

Warn = Callable[[str], None]

_QUANTITIES: dict[SourceName, Quantity] = {
    "model_stress": "stress", "measured_wind": "wind", "model_level": "wl", "measured_level": "wl",
    "hm0": "hm0", "tp": "tp", "tm02": "tm02", "tm10": "tm10",
}  # fmt: skip


@dataclass(frozen=True)
class Reading:
    """One source while its files are being read."""

    name: SourceName
    source: Source
    tide_hours: float = TIDE_HOURS
    ledger: Ledger = field(default_factory=Ledger)
    applied: set[str] = field(default_factory=set)  # the keys that a reader has found a use for

    @property
    def quantity(self) -> Quantity:
        return _QUANTITIES[self.name]

    def doubt_measured(self, statement: str) -> None:
        """For a file whose `statement` about itself suggests that its values are computed."""
        if self.name.startswith("measured"):
            self.ledger.warn(f"{statement}, so its values may be computed, not measured. They are used as measurements")


class NotDataError(DataError):
    """A file that is not the data asked for, as archives hold beside the data."""


class NotInFileError(DataError):
    """A sound file without the variable wanted, which another file in the same archive may have."""
