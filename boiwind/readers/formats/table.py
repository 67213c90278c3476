"""Any table: delimited text, a workbook or Parquet, with its columns named in the config or, in GESLA's, known."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from boiwind.config.source import Columns, Source
from boiwind.errors import DataError
from boiwind.readers.formats.table_columns import is_spelled_out, wanted_columns
from boiwind.readers.reading import NotDataError, Reading
from boiwind.readers.text.cells import Column
from boiwind.readers.text.columns import groups, read_positions
from boiwind.readers.text.decoding import MOST_TITLE_LINES, head
from boiwind.readers.text.directions import read_directions
from boiwind.readers.text.flags import with_flags
from boiwind.readers.text.header import Header, find_header
from boiwind.readers.text.positions import header_by_position
from boiwind.readers.text.statements import datum_above, datum_in, missing_above, stated_unit
from boiwind.readers.text.times import looks_like_date, read_times
from boiwind.readers.text.zones import Stated, Zone, zone_above, zone_in, zone_of_columns
from boiwind.series.model import ROW_FIELDS
from boiwind.series.raw import Piece, some
from boiwind.series.store import read_description, read_series

_GESLA = {"columns": Columns(time=("1", "2"), value="3", flag="5"), "good_flags": ("1",)}


def header_of(text: str, source: Source) -> Header | None:
    time = source.columns.time
    for names in filter(None, (source.variables, (source.columns.value,))):
        wanted = (*time, *names)
        if all(re.fullmatch(r"[1-9][0-9]{0,2}", name) for name in wanted):
            return header_by_position(text, int(time[0]), max(map(int, wanted)))
        if header := find_header(text, lambda header, wanted=wanted: header.has(*wanted)):  # type: ignore[misc]
            return header
    return None


def read_delimited(text: str, reading: Reading) -> list[Piece]:
    if re.match(r"Port:.*\nSite:", text) and re.search(r"(?m)^ *Cycle +Date +Time", text[:5000]):
        raise DataError(
            "it is in the format of BODC, which joins flags to the values, and cannot be read. GESLA has the same "
            "gauges in a form that can."
        )
    if reading.source.columns == Columns() and re.search(r"(?im)^# COLUMN 5 Use.in.analysis", text[:20_000]):
        reading = replace(reading, source=reading.source.model_copy(update=_GESLA))
    time = reading.source.columns.time
    names = [name for name in time if not name.isdigit()]
    header = header_of(text, reading.source)
    header = header or find_header(text, lambda header: header.delimiter != " " and bool(header.first(*names)))
    if header is None:
        raise NotDataError(_unknown(text, reading.source))
    return _pieces(read_positions(text, header, wanted_columns(header, reading), reading.ledger), header, reading)


def _unknown(text: str, source: Source) -> str:
    lines, names = head(text), some((*source.columns.time, *(source.variables or (source.columns.value,))))
    first = next(line for line in [*lines, "..."] if line.strip()).strip()[:120]
    has_rows = any(map(looks_like_date, re.split(r"[\n\t;,|]", "\n".join(lines[:MOST_TITLE_LINES]))))
    if len(lines) > MOST_TITLE_LINES and not has_rows:
        advice = f"If it is a table, it passes the limit of {MOST_TITLE_LINES} lines above a header: remove some."
    else:
        advice = "If it is a table, give its columns by name or position, as in columns: {time: [1, 2], value: 3}."
    return f"it is in no known format, and no line names the columns {names}. It starts with {first!r}. {advice}"


def read_parquet(path: Path, reading: Reading) -> list[Piece]:
    source = reading.source
    try:
        if read_description(path) is not None and source.columns == Columns():
            return [_own(path)]
        with pq.ParquetFile(path) as file:
            header = Header(tuple(file.schema_arrow.names))
            if not file.metadata.num_rows:
                raise DataError("it has a header but no rows.")
            names = {key: header.names[at] for key, at in wanted_columns(header, reading).items()}
            columns = {key: Column(name, file.read([name], use_threads=False)[0]) for key, name in names.items()}
        return _pieces(columns, header, reading)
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


def _pieces(columns: Mapping[str, Column], header: Header, reading: Reading) -> list[Piece]:
    source = reading.source
    if "datum" in columns and not re.fullmatch(r"[A-Za-z][\w .]*", columns["datum"].labels()[1][-1]):
        columns = {key: column for key, column in columns.items() if key != "datum"}  # Dutch for date
    if "location" in columns and len((places := columns["location"].labels())[1]) > 2 and "" in places[1]:
        columns["location"].refuse_any(
            np.equal(places[0], places[1].index("")), "names no station, while other rows do."
        )
    times = [f"time{number}" for number in range(len(source.columns.time))]
    zone = Zone(reading, _zone(columns, times, header))
    datum = datum_in(columns["value"].name) or datum_above(header.above) if reading.quantity == "wl" else None
    pieces = []
    for labels, rows in groups(columns, ("location", "datum", "unit")):
        time = read_times([rows[key] for key in times], zone, source.date_format)
        piece = _values(Piece(time, np.empty(0)), rows, labels.get("unit"), header, reading)
        piece.stress = rows["stress"].numbers() if "stress" in rows else None
        piece.places = (labels["location"],) if labels.get("location") else ()
        piece.datum, piece.lines = labels.get("datum", datum or "").upper() or None, rows["value"].lines
        if "run" in rows:
            piece.run, names = rows["run"].labels()
            piece.run_names = tuple(names)
            if "" in names:
                rows["run"].refuse_any(np.equal(piece.run, names.index("")), "names no run.")
        pieces.append(with_flags(piece, rows, reading))
    return pieces


def _zone(columns: Mapping[str, Column], times: list[str], header: Header) -> Stated | None:
    if "zone" in columns and (text := " ".join(columns["zone"].labels()[1]).strip()):
        return zone_in(text) or Stated(text)
    return zone_of_columns(columns[key].name for key in times) or zone_above(header.above)


def _values(piece: Piece, rows: Mapping[str, Column], unit: str | None, header: Header, reading: Reading) -> Piece:
    """`piece` with the size and direction that `rows` give as such, or as east and north components."""
    source, sizes = reading.source, [rows[key] for key in ("value", "north") if key in rows]
    units = {
        stated_unit(
            f"{column.name} ({unit})" if unit else column.name,
            header.above,
            reading,
            spelled_out=is_spelled_out(column.name, source),
        )
        for column in sizes
    } - {None}
    if len(units) > 1:
        raise DataError(f"the components {some(column.name for column in sizes)} are in different units.")
    piece.unit = next(iter(units), None)
    numbers = [column.numbers(may_be_thousands=(piece.unit or source.unit) == "mm") for column in sizes]
    if missing := [*missing_above(header.above), *(source.missing if "north" in rows else ())]:
        numbers = [np.where(np.isin(each, missing), np.nan, each) for each in numbers]
    piece.value = numbers[0]
    if "north" in rows:
        east, north = numbers
        piece.value = np.hypot(east, north)
        piece.direction = np.where(piece.value > 0, np.degrees(np.arctan2(-east, -north)) % 360, np.nan)
    elif "direction" in rows:
        piece.direction = read_directions(
            rows["direction"], header.above, spelled_out=is_spelled_out(rows["direction"].name, source)
        )
    return piece
