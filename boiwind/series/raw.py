"""What a reader hands over, and the account of what cleaning did to it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray, TimeArray
from boiwind.config.source import RowKind
from boiwind.series.model import ROW_FIELDS, Quantity

EXAMPLES = 10


@dataclass(slots=True)
class Piece:
    """The rows of one place in one file, as the file has them: in its unit and order, NaN where missing."""

    time: TimeArray  # datetime64[s], UTC
    value: FloatArray
    direction: FloatArray | None = None
    run: IntArray | None = None
    stress: FloatArray | None = None
    speed: FloatArray | None = None
    wind_direction: FloatArray | None = None
    run_names: tuple[str, ...] = ()
    rejected: BoolArray | None = None  # by the file's own quality codes
    unit: str | None = None  # as the file states it
    usual_unit: str | None = None  # of the format, for a file that states none
    quantity: Quantity | None = None
    directions_only: bool = False  # `value` holds the directions that go with another file
    places: tuple[str, ...] = ()  # the names of the station, its code first
    cell: str | None = None  # where the grid cell lies
    datum: str | None = None
    rows: RowKind | None = None  # as the format states it
    simulated: bool = False
    file: str = ""
    format: str = ""
    lines: IntArray | None = None  # of each row, in a text file
    factor: float = 1.0  # from what the file holds, in SI units, to `quantity`

    @property
    def may_have_wrong_unit(self) -> bool:
        """Nobody types the unit that a NetCDF file states, or that of our own simulations."""
        return (self.format != "netcdf" or self.unit is None) and not self.simulated

    def line_of(self, row: int | np.integer) -> str:
        """For a message, after the row's time or value."""
        return "" if self.lines is None else f" on line {self.lines[row]}"

    def take(self, rows: BoolArray | IntArray) -> "Piece":
        columns = {name: getattr(self, name) for name in (*ROW_FIELDS, "rejected", "lines")}
        return replace(self, **{name: column[rows] for name, column in columns.items() if column is not None})


@dataclass
class Dropped:
    reason: str
    rows: int = 0
    examples: list[str] = field(default_factory=list)


@dataclass
class Ledger:
    """The rows that were left out of one source, and what its user should be told."""

    dropped: dict[str, Dropped] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    doubted: dict[str, list[TimeArray]] = field(default_factory=dict)
    _kinds: set[str] = field(default_factory=set)

    def drop(self, reason: str, rows: int | np.integer, examples: Iterable[str] = ()) -> None:
        if rows:
            entry = self.dropped.setdefault(reason, Dropped(reason))
            entry.rows += int(rows)
            entry.examples += [text for _, text in zip(range(EXAMPLES - len(entry.examples)), examples, strict=False)]

    def doubt(self, code: str, times: TimeArray) -> None:
        """The rows at `times` stay, although their quality `code` does not vouch for them."""
        if len(times):
            self.doubted.setdefault(code, []).append(times)

    def warn(self, message: str, kind: str = "") -> None:
        """Once for each kind: of thousands of files with one fault, the first stands for all."""
        if (kind or message) not in self._kinds:
            self._kinds.add(kind or message)
            self.warnings.append(message)


def stamp(time: np.datetime64) -> str:
    """A time as messages and summaries write it."""
    return str(time.astype("datetime64[m]")).replace("T", " ")


def some(names: Iterable[object], most: int = 8) -> str:
    """The first of `names`, for a message."""
    texts = [str(name)[:60] for name in names]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")
