"""KNMI's hourly and daily station data and its potential wind series."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.source import Columns
from boiwind.errors import DataError
from boiwind.readers.reading import Reading
from boiwind.readers.text.cells import Column
from boiwind.readers.text.columns import Header, find_header, groups, read_columns
from boiwind.readers.text.decoding import head
from boiwind.readers.text.times import read_times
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
        Piece(
            time=read_times([rows["date"], rows["hour"]], source.timezone or "UTC", source.date_format),
            value=rows["speed"].numbers(),
            direction=_direction(rows["direction"]) if direction else None,
            usual_unit="0.1 m/s",
            quantity="wind",
            places=places,
        )
        for places, rows in _stations(text, header, wanted)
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
    for places, rows in _stations(text, header, wanted | {"hour": header.first(f"{speed}H")}):
        value = rows["speed"].numbers()
        hour = rows["hour"].numbers() if "hour" in rows else np.full(len(value), np.nan)
        minutes = np.where((hour >= 1) & (hour <= 24), 60 * hour - 30, 720).astype("timedelta64[m]")
        pieces.append(
            Piece(
                time=read_times([rows["date"]], source.timezone or "UTC", source.date_format) + minutes,
                value=value,
                direction=_direction(rows["direction"]) if direction else None,
                usual_unit="0.1 m/s",
                quantity="wind",
                places=places,
                rows="daily_maxima",
            )
        )
    return pieces


def _stations(
    text: str, header: Header, wanted: Mapping[str, str | None]
) -> Iterator[tuple[tuple[str, ...], Mapping[str, Column]]]:
    for labels, rows in groups(read_columns(text, header, wanted), ["station"]):
        if "station" in rows and not labels["station"].removesuffix(".0").isdigit():
            rows["station"].refuse(0, "is not a station number.")
        yield tuple(label.removesuffix(".0") for label in labels.values()), rows


def read_potential(text: str, reading: Reading) -> list[Piece]:
    header, source = potential_header(text), reading.source
    if header is None:
        raise DataError("it is not a KNMI potential wind file: no line names the columns DATE, TIME and UP.")
    optional = {name: header.first(name) for name in ("DD", "QDD", "QUP")}
    rows = read_columns(text, header, {"DATE": "DATE", "TIME": "TIME", "UP": "UP"} | optional)
    speed = rows["UP"].numbers()
    quality = _quality(rows["QUP"]) if "QUP" in rows else np.zeros(len(speed))
    direction = _direction(rows["DD"]) if "DD" in rows else None
    if direction is not None and "QDD" in rows:
        direction[~np.isin(_quality(rows["QDD"]), USABLE)] = np.nan
    if (suspect := (quality == SUSPECT) & (speed >= 0)).any():
        highest = speed[suspect].max() / 10
        reading.ledger.warn(f"{suspect.sum()} suspect value(s) (quality 100) left out, the highest {highest:g} m/s")
    station = re.search(r"(?i)POTENTIAL WIND STATION\W+(\d+)", "\n".join(head(text)[: header.line]))
    piece = Piece(
        time=read_times([rows["DATE"], rows["TIME"]], source.timezone or "UTC", source.date_format),
        value=np.where((speed == -1) | np.isin(quality, MISSING), np.nan, speed),
        direction=direction,
        rejected=~np.isin(quality, USABLE),
        usual_unit="0.1 m/s",
        quantity="potwind",
        places=(station[1],) if station else (),
    )
    return [piece]


def _quality(column: Column) -> FloatArray:
    codes = np.nan_to_num(column.numbers(), nan=-1)
    column.refuse_any(~np.isin(codes, (*USABLE, *MISSING, SUSPECT)), "is not a known quality code.")
    return codes


def _direction(column: Column) -> FloatArray:
    """North is 360; 0 is calm and 990 variable."""
    degrees = column.numbers()
    return np.where((degrees <= 0) | (degrees == 990), np.nan, degrees)
