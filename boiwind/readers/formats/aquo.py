"""The codes by which Rijkswaterstaat says what a series is, in DIA and Waterinfo files alike."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from boiwind.arrays import IntArray
from boiwind.errors import DataError
from boiwind.readers.reading import Reading
from boiwind.series.merge import is_called
from boiwind.series.raw import Piece, some, stamp

QUANTITIES = {
    "WATHTE": "wl",
    "WINDSHD": "wind",
    "HM0": "hm0",
    "TP": "tp",
    "TM02": "tm02",
    "TM-10": "tm10",
    "TM_10": "tm10",
}
DIRECTIONS = {"WINDRTG": "wind", "TH0": "hm0"}
MISSING = 999_999_999
_ASTRONOMICAL = re.compile(r"WATHTBRKD|GETETBRKD|\bF(012|227)\b|astronomisch", re.IGNORECASE)
_FORECAST = re.compile(r"\bF232\b|verwacht|voorspel", re.IGNORECASE)

Verdict = Literal["keep", "reject", "reject and warn", "gap", "doubt"]
# The Aquo table Kwaliteitsoordeel: codes, and how their texts start. 90 and 91 are unusual but approved: the storms.
_QUALITY: dict[Verdict, tuple[Sequence[int], str]] = {
    "keep": (
        (0, 3, 4, 5, 6, 7, 10, 20, 25, 30, 40, 61, 90, 91),
        r"$|normale|waarde heeft|bepaald|in (de )?(ruimte|tijd)|waarde be\S+nvloed|gecorrigeerde"
        r"|afwijkende waarde (na validatie goedgekeurd|i\.?v\.?m\.? extreme)",
    ),
    "reject": ((50, *range(70, 83)), r"niet.?plausibel|.*(afgekeurd|onbetrouwbaar|foutie[fv])"),
    "reject and warn": ((83, 84), r"afwijkende waarde als gevolg van"),
    "gap": ((99,), r"hiaat"),
}


def verdict(quality: str) -> Verdict:
    """What to do with a value of this quality, which is a code or its Dutch text."""
    text = " ".join(quality.lower().split())
    code = re.fullmatch(r"([0-9]{1,9})(?:[.,]0)?", text)
    for found, (codes, start) in _QUALITY.items():
        if int(code[1]) in codes if code else re.match(start, text):
            return found
    return "doubt"


def is_computed(description: str) -> bool:
    return bool(_ASTRONOMICAL.search(description) or _FORECAST.search(description))


def is_asked_for(piece: Piece, reading: Reading) -> bool:
    """The flaws of another station in the same file are nothing to warn of."""
    location = reading.source.location
    return not (location and piece.places) or is_called(piece.places, location)


def with_quality(piece: Piece, index: IntArray, qualities: Sequence[str], reading: Reading) -> Piece:
    """`piece` with its gaps missing and its bad rows rejected. Row i has the quality `qualities[index[i]]`."""
    verdicts = [verdict(quality) for quality in qualities]
    gap = np.array([found == "gap" for found in verdicts])[index] | (np.abs(piece.value) >= MISSING)
    value = np.where(gap, np.nan, piece.value)
    rejected = np.array([found.startswith("reject") for found in verdicts])[index]
    for number, found in enumerate(verdicts if is_asked_for(piece, reading) else ()):
        if found == "reject and warn" and len(rows := np.flatnonzero((index == number) & ~np.isnan(value))):
            top = rows[value[rows].argmax()]
            reading.ledger.warn(
                f"{len(rows)} value(s) of quality {qualities[number]!r} are left out, the highest {value[top]:g} at "
                f"{stamp(piece.time[top])}. A gauge that was out of its range may hide a storm.",
                kind=f"quality {qualities[number]}",
            )
        elif found == "doubt":
            rows = np.flatnonzero((index == number) & ~np.isnan(value))
            reading.ledger.doubt(f"quality {qualities[number]}", piece.time[rows])
    return replace(piece, value=value, rejected=rejected)


@dataclass
class Selection:
    """Picks the measurements of one quantity from a file that may hold more."""

    reading: Reading
    others: dict[str, None] = field(default_factory=dict)

    def wants(self, code: str, description: str, rows: int) -> bool:
        """Whether the series with this quantity code is to be read; one without is. `description` has its method."""
        if _ASTRONOMICAL.search(f"{code} {description}"):
            self.others["astronomical tide, which is computed and has no storms"] = None
            self.reading.ledger.drop("astronomical tide", rows)
            return False
        if _FORECAST.search(f"{code} {description}"):
            self.others["forecasts"] = None
            self.reading.ledger.drop("forecast", rows)
            return False
        if code and (QUANTITIES | DIRECTIONS).get(code.upper()) != self.reading.quantity:
            self.others[code] = None
            self.reading.ledger.drop("another quantity", rows)
            return False
        return True

    def checked(self, pieces: list[Piece]) -> list[Piece]:
        if not pieces:
            raise DataError(f"it holds no measured {self.reading.quantity}, only {some(self.others)}.")
        return pieces


def usual_unit(reading: Reading) -> str | None:
    return "cm" if reading.quantity in ("wl", "hm0") else None


def datum(code: str) -> str | None:
    return None if code.upper() in ("", "NVT") else code.upper()
