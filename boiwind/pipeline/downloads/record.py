"""One quantity at one place, as far as it can be told from its files."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from boiwind.config.source import Source, SourceName
from boiwind.errors import DataError
from boiwind.readers.reading import Reading
from boiwind.series.merge import clean
from boiwind.series.model import Series
from boiwind.series.raw import Ledger, Piece
from boiwind.series.rows import IN_WORDS

QUANTITY_WORDS = {
    "wind": "wind", "potwind": "potential wind", "stress": "wind stress", "wl": "water level", "hm0": "wave height",
    "tp": "peak period", "tm02": "wave period Tm02", "tm10": "wave period Tm-1,0",
}  # fmt: skip
_UNITS_TO_TRY = {"wl": ("m", "cm", "mm"), "hm0": ("m", "cm"), "wind": ("m/s", "knots", "0.1 m/s")}


@dataclass
class Record:
    name: SourceName | None  # None if the files do not show what they hold
    format: str
    places: tuple[str, ...]  # the names of the station
    files: list[Path]
    settings: dict[str, Any] = field(default_factory=dict)  # keys of the source
    questions: dict[str, str] = field(default_factory=dict)  # the keys that only the user can give
    pieces: list[Piece] = field(default_factory=list)
    series: Series | None = None
    period: tuple[np.datetime64, np.datetime64] | None = None
    members: list[str] = field(default_factory=list)  # where it lies in archives
    picks_members: bool = False  # they hold other files too

    @property
    def quantity(self) -> str | None:
        if self.name is None:
            return None
        return reading_of(self.name).quantity if self.series is None else self.series.quantity

    @property
    def only_directions(self) -> bool:
        return bool(self.pieces) and all(piece.directions_only for piece in self.pieces)

    def describe(self) -> str:
        what = QUANTITY_WORDS.get(self.quantity or "", "an unknown quantity") + " directions" * self.only_directions
        parts = [self.format, f"station {self.places[-1]}", what]
        if self.period is not None:
            parts.append(" to ".join(str(time.astype("datetime64[D]")) for time in self.period))
        if self.series is not None:
            parts.append(IN_WORDS[self.series.rows])
        return ", ".join(parts)

    def study(self) -> None:
        """Cleans the pieces as a run would. An error that a key can mend becomes a question."""
        if not self.pieces:
            return
        times = [piece.time for piece in self.pieces if len(piece.time)]
        self.period = (min(map(np.min, times)), max(map(np.max, times))) if times else None
        if self.only_directions:
            return
        self.series = None
        reading = reading_of(self.name or "measured_level", **self.settings)
        try:
            self.series = clean(self.pieces, reading.quantity, reading.source, Ledger())
        except DataError as error:
            if "unit" not in self.questions and not self.ask(error):
                raise
        # The kind of row does not depend on the unit, so any that fits will do to find it.
        for unit in _UNITS_TO_TRY.get(reading.quantity, ()) if "unit" in self.questions else ():
            with suppress(DataError):
                pieces = [replace(piece, unit=unit) for piece in self.pieces]
                self.series = self.series or clean(pieces, reading.quantity, reading.source, Ledger())

    def ask(self, error: DataError) -> bool:
        """Whether the error advises a key, which is then left to the user with that advice."""
        if key := advised_key(error):
            self.questions[key] = re.sub(r"^(it|its)\b", lambda word: word[0].title(), str(error))
        return key is not None


def reading_of(name: SourceName, **settings: Any) -> Reading:
    return Reading(name, Source(files=("*",), **settings))


def advised_key(error: DataError) -> str | None:
    keys = "|".join(key for key in Source.model_fields if key not in ("files", "format"))
    found = re.search(rf"(?<!Remove )\b({keys})(?::|(?<=_format))", str(error))
    return found[1] if found else None
