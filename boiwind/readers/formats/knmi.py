"""KNMI's hourly and daily station data and its potential wind series."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from boiwind.arrays import FloatArray, TimeArray
from boiwind.config.source import Columns
from boiwind.errors import DataError
from boiwind.physics.roughness import LAND_ROUGHNESS, to_land_roughness
from boiwind.readers.reading import Reading
from boiwind.readers.text.cells import Column
from boiwind.readers.text.columns import groups, read_columns
from boiwind.readers.text.directions import read_directions
from boiwind.readers.text.flags import with_flags
from boiwind.readers.text.header import Header, find_header
from boiwind.readers.text.statements import stated_unit
from boiwind.readers.text.times import read_times
from boiwind.readers.text.zones import Zone, zone_above, zone_of_columns
from boiwind.series.raw import Piece, some

USABLE, MISSING, SUSPECT = (0, 2, 3, 6), (-1, 7), 100  # quality codes of potential wind


def _station_header(text: str) -> Header | None:
    header = find_header(text, lambda it: it.has("YYYYMMDD") and bool(it.first("STN", "FH", "FHX")), "YYYYMMDD")
    if header is not None and header.names[-2:] == ("HH", "YYYYMMDD") and len(header.matches("YYYYMMDD")) > 1:
        return replace(header, names=(*header.names[:-2], "", ""))  # the download service repeats these two
    return header


def hourly_header(text: str) -> Header | None:
    return None if daily_header(text) else _station_header(text)


def daily_header(text: str) -> Header | None:
    header = _station_header(text)
    return header if header is not None and not header.first("HH", "H", "FH") else None


def potential_header(text: str) -> Header | None:
    return find_header(text, lambda header: header.has("DATE", "TIME", "UP"), "UP")


def read_hourly(text: str, reading: Reading) -> list[Piece]:
    header, source = hourly_header(text), reading.source
    if header is None:
        raise DataError("it is not a KNMI hourly file: no line names the columns STN and YYYYMMDD.")
    hour = header.first("HH", "H", *source.columns.time[1:2])
    speed = "FH" if source.columns.value == Columns().value else source.columns.value
    if hour is None:
        raise DataError(
            "it is a KNMI hourly file without the column HH. Name its hour: columns: {time: [YYYYMMDD, NAME]}."
        )
    if not header.has(speed):
        raise DataError(f"it is a KNMI hourly file without wind: no column {speed}, only {some(header.names, 12)}.")
    direction = header.first("DD") if source.columns.direction == Columns().direction else source.columns.direction
    wanted = {"station": header.first("STN"), "date": "YYYYMMDD", "hour": hour, "speed": speed, "direction": direction}
    return [
        _piece(_times([rows["date"], rows["hour"]], header, reading), places, rows, header, reading)
        for places, rows in _stations(text, header, wanted, reading)
    ]


def read_daily(text: str, reading: Reading) -> list[Piece]:
    """The highest hourly mean of each day, timed at the middle of its hour, or else at noon."""
    header, source = daily_header(text), reading.source
    if header is None:
        raise DataError("it is not a KNMI daily file: no line names the columns STN and YYYYMMDD without an hour.")
    speed = "FHX" if source.columns.value == Columns().value else source.columns.value
    if not header.has(speed):
        raise DataError(
            f"it is a KNMI daily file without wind maxima: no column {speed}, only {some(header.names, 12)}."
        )
    if speed.upper() in ("FG", "FHVEC", "FHN"):
        raise DataError(f"{speed} is not the highest wind of its day. Leave out columns: to read FHX.")
    direction = header.first("DDVEC") if source.columns.direction == Columns().direction else source.columns.direction
    wanted = {"station": header.first("STN"), "date": "YYYYMMDD", "speed": speed, "direction": direction}
    pieces = []
    for places, rows in _stations(text, header, wanted | {"hour": header.first(f"{speed}H")}, reading):
        hour = rows["hour"].numbers() if "hour" in rows else np.full(len(rows["date"]), np.nan)
        minutes = np.where((hour >= 1) & (hour <= 24), 60 * hour - 30, 720).astype("timedelta64[m]")
        piece = _piece(_times([rows["date"]], header, reading) + minutes, places, rows, header, reading)
        pieces.append(replace(piece, rows="daily_maxima"))
    return pieces


def _piece(
    time: TimeArray, places: tuple[str, ...], rows: Mapping[str, Column], header: Header, reading: Reading
) -> Piece:
    piece = Piece(
        time=time,
        value=rows["speed"].numbers(),
        direction=_direction(rows["direction"], reading) if "direction" in rows else None,
        unit=_unit(rows["speed"], header, reading),
        usual_unit="0.1 m/s",
        quantity="wind",
        places=places,
        lines=rows["speed"].lines,
    )
    return with_flags(piece, rows, reading)


def _times(columns: list[Column], header: Header, reading: Reading) -> TimeArray:
    above = (re.sub(r"12 UT ?= ?13 MET\W+14 MEZT", "", line) for line in header.above)  # an example in the legend
    stated = zone_of_columns(column.name for column in columns) or zone_above(above)
    return read_times(columns, Zone(reading, stated, "UTC"), reading.source.date_format)


def _unit(speed: Column, header: Header, reading: Reading) -> str | None:
    return stated_unit(speed.name, header.above, reading, spelled_out=speed.name == reading.source.columns.value)


def _stations(
    text: str, header: Header, wanted: Mapping[str, str | None], reading: Reading
) -> Iterator[tuple[tuple[str, ...], Mapping[str, Column]]]:
    columns = read_columns(text, header, {**wanted, "flag": reading.source.columns.flag}, reading.ledger)
    for labels, rows in groups(columns, ["station"]):
        if "station" in rows and not labels["station"].removesuffix(".0").isdigit():
            rows["station"].refuse(0, "is not a station number.")
        yield tuple(label.removesuffix(".0") for label in labels.values()), rows


def read_potential(text: str, reading: Reading) -> list[Piece]:
    header = potential_header(text)
    if header is None:
        raise DataError("it is not a KNMI potential wind file: no line names the columns DATE, TIME and UP.")
    optional = {name: header.first(name) for name in ("DD", "QDD", "QUP")}
    rows = read_columns(text, header, {"date": "DATE", "TIME": "TIME", "UP": "UP"} | optional, reading.ledger)
    speed = rows["UP"].numbers()
    quality = _quality(rows["QUP"]) if "QUP" in rows else np.zeros(len(speed))
    direction = _direction(rows["DD"], reading) if "DD" in rows else None
    if direction is not None and "QDD" in rows:
        direction[~np.isin(_quality(rows["QDD"]), USABLE)] = np.nan
    if (suspect := (quality == SUSPECT) & (speed >= 0)).any():
        highest = speed[suspect].max() / 10
        reading.ledger.warn(f"{suspect.sum()} suspect value(s) (quality 100) left out, the highest {highest:g} m/s")
    station = re.search(r"(?i)POTENTIAL WIND STATION\W+(\d+)", "\n".join(header.above))
    piece = Piece(
        time=_times([rows["date"], rows["TIME"]], header, reading),
        unit=_unit(rows["UP"], header, reading),
        lines=rows["UP"].lines,
        factor=_to_land(header, reading),
        value=np.where((speed == -1) | np.isin(quality, MISSING), np.nan, speed),
        direction=direction,
        rejected=~np.isin(quality, USABLE),
        usual_unit="0.1 m/s",
        quantity="potwind",
        places=(station[1],) if station else (),
    )
    return [piece]


def _to_land(header: Header, reading: Reading) -> float:
    """The factor to potential wind over open land from that over the roughness in the header."""
    above = " ".join(" ".join(header.above).split())
    stated = re.findall(r"(?i)ROUGHNESS(?: LENGTH)?(?: OF| Z0)?[\s:=;,]*(\d*[.,]\d+)", above)
    lengths = sorted({float(length.replace(",", ".")) for length in stated})
    if len(lengths) > 1 or not all(0 < length < 5 for length in lengths):
        raise DataError(f"its header states the roughness length {some(lengths)} m, where one below 5 m is expected.")
    if lengths in ([], [LAND_ROUGHNESS]):
        return 1.0
    factor = to_land_roughness(lengths[0])
    reading.ledger.warn(
        f"the file holds potential wind over a roughness of {lengths[0]:g} m, not over the {LAND_ROUGHNESS} m that "
        f"load models expect. It is converted through a height of 60 m: times {factor:.3f}."
    )
    return factor


def _quality(column: Column) -> FloatArray:
    codes = np.nan_to_num(column.numbers(), nan=-1)
    column.refuse_any(~np.isin(codes, (*USABLE, *MISSING, SUSPECT)), "is not a known quality code.")
    return codes


def _direction(column: Column, reading: Reading) -> FloatArray:
    """North is 360; 0 is calm and 990 variable."""
    degrees = read_directions(column, spelled_out=column.name == reading.source.columns.direction)
    return np.where((degrees <= 0) | (degrees == 990), np.nan, degrees)
