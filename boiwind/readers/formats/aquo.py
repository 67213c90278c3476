"""The codes by which Rijkswaterstaat says what a series is, in DIA and Waterinfo files alike."""

import re
from dataclasses import dataclass, field

from boiwind.errors import DataError
from boiwind.readers.reading import Reading
from boiwind.series.raw import Piece, some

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
_ASTRONOMICAL = re.compile(r"WATHTBRKD|GETETBRKD|\bF012\b|astronomisch", re.IGNORECASE)


@dataclass
class Selection:
    """Picks the measurements of one quantity from a file that may hold more."""

    reading: Reading
    others: dict[str, None] = field(default_factory=dict)

    def wants(self, code: str, description: str, rows: int) -> bool:
        """Whether the series with this quantity code is to be read. One without a code is."""
        if _ASTRONOMICAL.search(f"{code} {description}"):
            self.others["astronomical tide, which is computed and has no storms"] = None
            self.reading.ledger.drop("astronomical tide", rows)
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
