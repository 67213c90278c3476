"""Any table: delimited text, a workbook or Parquet, with its columns named in the config."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from boiwind.config.source import Columns, Source
from boiwind.config.units import find_unit
from boiwind.errors import DataError
from boiwind.readers.reading import Reading
from boiwind.readers.text.cells import Column
from boiwind.readers.text.columns import Header, find_header, groups, read_columns
from boiwind.readers.text.decoding import head
from boiwind.readers.text.times import read_times
from boiwind.series.model import ROW_FIELDS
from boiwind.series.raw import Piece
from boiwind.series.store import read_description, read_series

_OPTIONAL = ("direction", "run", "stress", "location")


def header_of(text: str, names: Columns) -> Header | None:
    return find_header(text, lambda header: header.has(*names.time, names.value))


def read_delimited(text: str, reading: Reading) -> list[Piece]:
    names = reading.source.columns
    header = header_of(text, names)
    header = header or find_header(text, lambda header: header.delimiter != " " and bool(header.first(*names.time)))
    if header is None:
        first = next(line for line in [*head(text), "..."] if line.strip())
        raise DataError(
            f"it is in no known format, and no line names the columns {', '.join(names.time)} and {names.value}. "
            f"It starts with {first.strip()[:120]!r}. If it is a table, name its columns with columns:."
        )
    return _pieces(read_columns(text, header, _wanted(header, reading)), header, reading.source)


def read_parquet(path: Path, reading: Reading) -> list[Piece]:
    try:
        if read_description(path) is not None and reading.source.columns == Columns():
            return [_own(path)]
        with pq.ParquetFile(path) as file:
            header = Header(tuple(file.schema_arrow.names))
            if not file.metadata.num_rows:
                raise DataError("it has a header but no rows.")
            names = {key: header.names[header.index(name)] for key, name in _wanted(header, reading).items()}
            columns = {key: Column(name, file.read([name], use_threads=False)[0]) for key, name in names.items()}
        return _pieces(columns, header, reading.source)
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        cause = " ".join(str(error).split())
        raise DataError(f"it is not a readable Parquet table; is the download truncated? ({cause})") from None
    finally:
        pa.default_memory_pool().release_unused()


def _own(path: Path) -> Piece:
    """A series that this package wrote, which describes itself."""
    if not pq.read_metadata(path).num_rows:
        raise DataError("it has a header but no rows.")
    series = read_series(path)
    fields = (*ROW_FIELDS, "run_names", "unit", "quantity", "datum", "simulated")
    piece = Piece(**{name: getattr(series, name) for name in fields})
    piece.rows = None if series.rows in ("regular", "peaks") else series.rows  # those need checking anew
    if series.run is not None and not series.run_names:
        piece.run, names = Column("run", pa.array(series.run)).labels()
        piece.run_names = tuple(names)
    return piece


def _wanted(header: Header, reading: Reading) -> dict[str, str]:
    """The columns to read. One that the config names must be there; one with its default name may be."""
    names, defaults = reading.source.columns, Columns()
    wanted = {f"time{number}": name for number, name in enumerate(names.time)} | {"value": names.value}
    for key in _OPTIONAL:
        name = getattr(names, key)
        if name != getattr(defaults, key) or (header.has(name) and name not in wanted.values()):
            wanted[key] = name
    if "location" not in wanted and (other := header.first("location", "locatie")):
        wanted["location"] = other
    if reading.quantity != "wl":
        wanted.pop("stress", None)
    elif header.has("datum") and not any(header.matches(name) == header.matches("datum") for name in names.time):
        wanted["datum"] = "datum"
    for name in wanted.values():
        if not header.has(name):
            raise DataError(
                f"it has no column {name!r}, only {', '.join(filter(None, header.names[:20]))}. "
                "Name the right one with columns:."
            )
    return wanted


def _pieces(columns: Mapping[str, Column], header: Header, source: Source) -> list[Piece]:
    remark = header.remark(source.columns.value)
    datum = re.search(r"\b(NAP|MSL|LAT|TAW)\b", remark, re.IGNORECASE)
    unit = find_unit(re.sub(r"(?i)[\s+,]*(t\.?o\.?v\.?|above|boven)?\s*\b(NAP|MSL|LAT|TAW)\b", "", remark))
    in_millimetres = (unit or find_unit(source.unit or "m")) == find_unit("mm")
    zone = source.timezone or _zone_in(header.remark(source.columns.time[-1]))
    if "datum" in columns and not re.fullmatch(r"[A-Za-z][\w .]*", columns["datum"].labels()[1][-1]):
        columns = {key: column for key, column in columns.items() if key != "datum"}  # Dutch for date
    if "location" in columns and len((places := columns["location"].labels())[1]) > 2 and "" in places[1]:
        columns["location"].refuse_any(
            np.equal(places[0], places[1].index("")), "names no station, while other rows do."
        )
    pieces = []
    for labels, rows in groups(columns, ("location", "datum")):
        time_columns = [rows[f"time{number}"] for number in range(len(source.columns.time))]
        piece = Piece(
            time=read_times(time_columns, zone, source.date_format),
            value=rows["value"].numbers(may_be_thousands=in_millimetres),
            direction=rows["direction"].numbers() if "direction" in rows else None,
            stress=rows["stress"].numbers() if "stress" in rows else None,
            unit=unit.name if unit else None,
            places=(labels["location"],) if labels.get("location") else (),
            datum=labels.get("datum", datum[1] if datum else "").upper() or None,
        )
        if "run" in rows:
            piece.run, names = rows["run"].labels()
            piece.run_names = tuple(names)
            if "" in names:
                rows["run"].refuse_any(np.equal(piece.run, names.index("")), "names no run.")
        pieces.append(piece)
    return pieces


def _zone_in(remark: str) -> str:
    """The zone in a header such as `time (UTC+1)`; UTC if there is none."""
    if re.search(r"(?i)\b(CES?T|MEZ?T|local|lokaal|lokale)\b", remark):
        raise DataError(f"its times are in {remark!r}. Give timezone: UTC+1, or Europe/Amsterdam for clock time.")
    return remark if re.fullmatch(r"(?i)(UTC|GMT) ?[+-] ?(0?\d|1[0-4])(:[0-5]\d)?", remark) else "UTC"
