"""The files of KNMI's archive behind TR-406: lists of measured high waters, and model series saved by R."""

import re
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from boiwind.arrays import FloatArray, IntArray, TimeArray
from boiwind.errors import DataError
from boiwind.readers.formats import aquo
from boiwind.readers.reading import Reading
from boiwind.readers.text.cells import Column
from boiwind.readers.text.decoding import head
from boiwind.readers.text.statements import unit_above
from boiwind.readers.text.times import read_times
from boiwind.readers.text.zones import Zone, to_utc, zone_above
from boiwind.series.model import HOURS_PER_YEAR
from boiwind.series.raw import Piece, some
from boiwind.series.screen import compass

RUN_GAP = np.timedelta64(2, "D")
_NOMINAL_START = np.datetime64("2000-01-01T00:00:00")
_WHEN = r"(?P<date>[0-9]{1,2}[-/][0-9]{1,2}[-/][0-9]{4})[\s;]+(?P<clock>[0-9]{1,2}:[0-9]{2}(?::00)?)[\s;]+"
_LEVEL = r"[\s;]+(?P<level>[+-]?[0-9]+(?:[.,][0-9]+)?)(?:\s*cm)?[\s;]*"
_CODED = re.compile(rf"{_WHEN}(?P<kind>[1-5]){_LEVEL}")
_NAMED = re.compile(rf"[0-9]+[\s;]+{_WHEN}(?P<kind>(?:hoog|laag)water(?: [12])?|topagger){_LEVEL}", re.IGNORECASE)
_STARTS_AS_ROW = re.compile(rf"(?:[0-9]+[\s;]+)?{_WHEN}[^\s;]+[\s;]+[+-]?[0-9]")
_R_OBJECTS = {"stress": ("mstress", "dstress"), "wind": ("mwind", "dwind"), "wl": ("wl", "dstress")}


def _row(line: str) -> re.Match[str] | None:
    return _CODED.fullmatch(line) or _NAMED.fullmatch(line)


def is_high_waters(text: str) -> bool:
    rows = [line.strip() for line in head(text) if _STARTS_AS_ROW.match(line.strip())]
    kinds = [row["kind"].lower() for row in map(_row, rows) if row]
    return len(kinds) > 0.9 * len(rows) and kinds.count("1") + kinds.count("hoogwater") > 0.2 * len(rows)


def read_high_waters(text: str, reading: Reading) -> list[Piece]:
    rows: list[re.Match[str]] = []
    numbers, title = [], []
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if row := _row(line):
            rows.append(row)
            numbers.append(number)
        elif _STARTS_AS_ROW.match(line) or (rows and re.search(r"\d", line) and not line.startswith("#")):
            raise DataError(f"line {number}, {line[:60]!r}, is not a date, a time, a kind of extreme and a level.")
        elif not rows:
            title.append(line)
    if not rows:
        raise DataError("it has no rows such as '31-01-1953 16:20 1 385'.")
    if not text.endswith("\n") and numbers[-1] == text.count("\n") + 1 and len(rows[-1]["level"]) < 3:
        reading.ledger.warn(f"the last level, {rows[-1]['level']} cm, has no line end; is the file cut short?")
    if computed := next(filter(aquo.is_computed, title), None):
        reading.doubt_measured(f"the file says {computed[:60]!r}")
    day, clock, level = (Column.of(key, [row[key] for row in rows], numbers) for key in ("date", "clock", "level"))
    source, datums = reading.source, set(re.findall(r"\b(NAP|MSL)\b", " ".join(title).replace(".", "")))
    time = read_times([day, clock], Zone(reading, zone_above(title), "UTC+1"), source.date_format, dutch=True)
    high = np.array([row["kind"].lower() in ("1", "hoogwater") for row in rows])
    reading.ledger.drop("not a high water", (~high).sum())
    piece = Piece(time, level.numbers(), usual_unit="cm", quantity="wl", rows="high_waters", lines=level.lines)
    piece.unit = unit_above([f"stand {line}" for line in title], "", reading)
    piece.datum = datums.pop() if len(datums) == 1 else None
    return [piece.take(high)]


def is_rdata(start: bytes) -> bool:
    return bool(re.match(rb"RD[XAB][23]\r?\n", start))


def read_rdata(path: Path, reading: Reading) -> list[Piece]:
    objects = _load(path)
    if reading.quantity not in _R_OBJECTS:
        raise DataError(f"an RData file of KNMI's archive holds no {reading.quantity}.")
    if "hw" in objects and "dt" not in objects:
        return [_undated_high_waters(objects, reading)]
    if reading.quantity != "wl" and "wl" in objects:
        raise DataError("it has one row a high water, which is no sample of the wind. Use <station>_wind.RData.")
    value, direction = _R_OBJECTS[reading.quantity]
    seconds = _numbers(objects, "dt")
    if not len(seconds) or not (np.abs(seconds) < 3e12).all():
        raise DataError("dt is empty, or has missing or impossible times.")
    time = np.round(seconds).astype(np.int64).view("datetime64[s]")
    piece = Piece(time, _numbers(objects, value, len(time)), rows="high_waters" if reading.quantity == "wl" else None)
    piece.usual_unit = {"stress": "Pa", "wind": "m/s", "wl": "m"}[reading.quantity]
    piece.run, piece.run_names = _runs(time)
    if reading.source.timezone:
        piece.time = to_utc(time, reading.source.timezone, Column("dt", pa.array(time)))
    if direction in objects:
        piece.direction = _numbers(objects, direction, len(time))
    if reading.quantity == "wl" and "mstress" in objects:
        piece.stress = _numbers(objects, "mstress", len(time))
    if reading.quantity == "wl" and "dwind" in objects:
        piece.wind_direction = compass(_numbers(objects, "dwind", len(time)), reading.ledger)
    return [piece]


def _undated_high_waters(objects: dict[str, Any], reading: Reading) -> Piece:
    """The column hw of SEAS5_hwloc_<point>.RData. Each year's worth of rows becomes a run, with nominal times."""
    if reading.name != "model_level":
        raise DataError("it holds high waters without times, which can serve as model_level only.")
    value = _numbers(dict(objects["hw"].items()) if hasattr(objects["hw"], "columns") else objects, "hw")
    if not len(value):
        raise DataError("hw is empty.")
    run, tide = np.divmod(np.arange(len(value)), round(HOURS_PER_YEAR / reading.tide_hours))
    time = _NOMINAL_START + np.round(3600 * reading.tide_hours * tide).astype("timedelta64[s]")
    reading.ledger.warn("the high waters have no times. They are taken as all tides of whole years, in nominal months")
    names = tuple(f"year {number + 1}" for number in range(run[-1] + 1))
    return Piece(time, value, run=run.astype(np.int32), run_names=names, usual_unit="m", rows="high_waters")


def _load(path: Path) -> dict[str, Any]:
    try:
        import rdata
    except ImportError:
        raise DataError("reading RData needs the package rdata: pip install rdata.") from None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about R classes without a Python counterpart
        try:
            objects = dict(rdata.read_rda(path))
        except Exception as error:  # the parser passes on whatever it runs into
            raise DataError(f"it is not a readable RData file; is the download truncated? ({error!r:.80})") from None
    only = next(iter(objects.values())) if len(objects) == 1 else None
    return dict(only.items()) if only is not None and hasattr(only, "items") else objects  # a data frame or list


def _numbers(objects: dict[str, Any], name: str, length: int | None = None) -> FloatArray:
    if name not in objects:
        raise DataError(f"it has no object {name}, only {some(objects)}.")
    try:
        values: FloatArray = np.ma.filled(np.ma.asarray(objects[name], dtype=float), np.nan)
    except (TypeError, ValueError):
        raise DataError(f"{name} does not hold numbers.") from None
    if values.ndim != 1 or length not in (None, len(values)):
        raise DataError(f"{name} has shape {values.shape}, where one value for each time in dt is expected.")
    return values


def _runs(time: TimeArray) -> tuple[IntArray, tuple[str, ...]]:
    """The file does not name its runs: each is called by its first month and a count within that month."""
    steps = np.diff(time)
    starts = np.append(0, np.flatnonzero((steps <= np.timedelta64(0, "s")) | (steps > RUN_GAP)) + 1)
    seen: Counter[str] = Counter()
    names = []
    for month in time[starts].astype("datetime64[M]").astype(str):
        names.append(f"{month}.{seen[month]:02}")
        seen[month] += 1
    return np.repeat(np.arange(len(starts), dtype=np.int32), np.diff(starts, append=len(time))), tuple(names)
