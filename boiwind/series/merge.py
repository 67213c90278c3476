"""From the pieces that the files of one source hold to one clean series."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.config.source import Source
from boiwind.config.units import find_unit
from boiwind.errors import DataError
from boiwind.series.model import Quantity, Series
from boiwind.series.raw import Ledger, Piece, some, stamp
from boiwind.series.screen import check_scale, screen, screen_directions

TIDE_HOURS = (12.05, 12.9)  # a usual step in this range means one row a tide
EQUAL = 1e-6


def clean(pieces: Sequence[Piece], quantity: Quantity, source: Source, ledger: Ledger) -> Series:
    """One series from `pieces`. Quality codes and sentinels are applied first, then duplicates."""
    directions = [screen_directions(piece, source, ledger) for piece in pieces if piece.directions_only]
    pieces = [piece for piece in pieces if not piece.directions_only]
    if not pieces:
        raise DataError(f"{directions[0].file} holds directions only. Add the file with the values to files:.")
    quantity = _quantity(pieces, quantity, source)
    _check_unit(pieces, source)
    datum, offsets = _datum(pieces, source)
    screened = []
    for piece, offset in zip(pieces, offsets, strict=True):
        piece = screen(piece, quantity, source, ledger)
        if len(piece.value):
            screened.append(replace(piece, value=np.round(piece.value + offset, 9)) if offset else piece)
    screened = [piece for piece in _without_excluded(screened, source, ledger) if len(piece.value)]
    if not screened:
        reasons = some(f"{entry.reason}: {entry.rows}" for entry in ledger.dropped.values())
        raise DataError(f"no usable row is left of {some(dict.fromkeys(p.file for p in pieces), 3)} ({reasons}).")
    _agree(screened, lambda piece: "holds model runs" if piece.run is not None else "holds no model runs")
    if quantity == "wl" and not source.high_waters:
        _agree(screened, lambda p: None if len(p.time) < 10 else _KINDS[p.high_waters or _is_tidal(p)])
    series = _merge(screened, quantity, source, ledger)
    if len(screened) > 1 and screened[0].may_have_wrong_unit:  # each file may be too short to tell
        check_scale(series, f"in {some(dict.fromkeys(piece.file for piece in screened), 2)}", quantity, ledger)
    if directions:
        series = _with_directions(series, _merge(directions, quantity, source, ledger))
    return replace(
        series,
        datum=datum if quantity == "wl" else None,
        high_waters=quantity == "wl"
        and (source.high_waters or all(piece.high_waters for piece in screened) or _is_tidal(series)),
        simulated=source.simulated or any(piece.simulated for piece in pieces),
    )


_KINDS = {True: "holds high waters", False: "holds a continuous record"}


def plain_name(name: str) -> str:
    """A name without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFC", name).casefold())


def is_called(places: Sequence[str], location: str) -> bool:
    return plain_name(location) in map(plain_name, places)


def one_place(pieces: Sequence[Piece], location: str | None, ledger: Ledger) -> list[Piece]:
    """The pieces of the station at `location`, or of the only station."""
    stations: dict[str, tuple[str, set[str]]] = {}
    for piece in pieces:
        if piece.places:
            names = set(map(plain_name, piece.places))
            known = next((label for label, (_, others) in stations.items() if names & others), None)
            label = piece.places[0] + (f" ({piece.places[1]})" if len(piece.places) > 1 else "")
            stations.setdefault(known or label, (piece.file, set()))[1].update(names)
    listing = some(f"{label} in {file}" for label, (file, _) in stations.items())
    if location is None or not stations:
        if len(stations) > 1:
            raise DataError(f"the files hold more than one station: {listing}. Pick one with location:.")
        return list(pieces)
    wanted = set().union(*(names for _, names in stations.values() if plain_name(location) in names))
    if not wanted:
        raise DataError(f"there is no location {location!r}. The files hold {listing}.")
    chosen = []
    for piece in pieces:
        if not piece.places or wanted.intersection(map(plain_name, piece.places)):
            chosen.append(piece)
        else:
            ledger.drop("another location", len(piece.value))
    return chosen


def _agree(pieces: Sequence[Piece], describe: Callable[[Piece], str | None]) -> None:
    kinds: dict[str, str] = {}
    for piece in pieces if len(pieces) > 1 else ():
        if (kind := describe(piece)) is not None:
            kinds.setdefault(kind, piece.file)
    if len(kinds) > 1:
        raise DataError(", ".join(f"{file} {kind}" for kind, file in kinds.items()) + ". Use files of one kind.")


def _quantity(pieces: Sequence[Piece], wanted: Quantity, source: Source) -> Quantity:
    if source.potential and wanted != "wind":
        raise DataError("potential: applies to measured_wind only.")
    allowed = ("wind", "potwind") if wanted == "wind" else (wanted,)
    for piece in pieces:
        if piece.quantity not in (None, *allowed):
            raise DataError(f"{piece.file} holds {piece.quantity}, but this source needs {wanted}.")
    if source.potential:
        return "potwind"
    _agree(pieces, lambda piece: f"holds {piece.quantity or wanted}")
    return pieces[0].quantity or wanted


def _check_unit(pieces: Sequence[Piece], source: Source) -> None:
    """The config's unit is for the files that state none; if all do, it must not contradict them."""
    if source.unit and all(piece.unit and find_unit(piece.unit) != find_unit(source.unit) for piece in pieces):
        raise DataError(
            f"{pieces[0].file} says that it is in {pieces[0].unit}, the config says {source.unit}. Remove unit:."
        )


def _datum(pieces: Sequence[Piece], source: Source) -> tuple[str | None, list[float]]:
    """The datum of the result, and what to add to each piece."""
    target = source.datum.upper() if source.datum else None
    by_datum = {name.upper(): size for name, size in source.offset.items()} if isinstance(source.offset, dict) else {}
    stated = {piece.datum: piece.file for piece in reversed(pieces) if piece.datum}
    if unknown := by_datum.keys() - stated.keys():
        raise DataError(f"offset: names {some(sorted(unknown))}, but no file states that datum.")
    left = [(datum, file) for datum, file in reversed(stated.items()) if datum not in by_datum]
    if len(left) > 1:
        (first, first_file), (second, second_file) = left[:2]
        raise DataError(
            f"{second_file} is relative to {second}, {first_file} to {first}. Use files of one datum, or give "
            f"offset: {{{second}: metres to add}} to convert."
        )
    if isinstance(source.offset, dict):
        offsets = [by_datum.get(piece.datum or "", 0.0) for piece in pieces]
    else:
        offsets = [source.offset] * len(pieces)
    if left and target and left[0][0] != target and (by_datum or not source.offset):
        raise DataError(
            f"{left[0][1]} is relative to {left[0][0]}, the config says {target}. Give "
            f"offset: {{{left[0][0]}: metres to add}} to convert."
        )
    return target or (left[0][0] if left else None), offsets


def _is_tidal(rows: Piece | Series) -> bool:
    """Whether the rows are one a tide, also if most tides are absent."""
    time = rows.time[:5000] if rows.run is None else rows.time[rows.run == rows.run[0]][:5000]
    if isinstance(rows, Piece) and rows.run is None:
        time = np.sort(rows.time)[:5000]
    steps = np.diff(np.unique(time)) / np.timedelta64(1, "h")
    # High waters read from an hourly record are 12 or 13 hours apart.
    near = steps[(steps > 10) & (steps < 15)]
    return bool(len(near) > len(steps) / 2 and TIDE_HOURS[0] < near.mean() < TIDE_HOURS[1])


def _without_excluded(pieces: list[Piece], source: Source, ledger: Ledger) -> list[Piece]:
    for first, last in source.exclude:
        inside = [(p.time >= np.datetime64(first, "s")) & (p.time <= np.datetime64(last, "s")) for p in pieces]
        count, period = sum(map(np.count_nonzero, inside)), f"{first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M}"
        if not count:
            ledger.warn(f"the excluded period {period} holds no rows")
        ledger.drop("excluded by the config", count, [period])
        pieces = [piece.take(~rows) if rows.any() else piece for piece, rows in zip(pieces, inside, strict=True)]
    return pieces


def _joined(pieces: Sequence[Piece], name: str) -> Any:
    columns = [getattr(piece, name) for piece in pieces]
    if len(columns) == 1 or all(column is None for column in columns):
        return columns[0]
    return np.concatenate(
        [np.full(len(p.value), np.nan) if column is None else column for p, column in zip(pieces, columns, strict=True)]
    )


def natural_order(name: str) -> list[Any]:
    """A sort key by which run 9 comes before run 10."""
    return [(len(part.lstrip("0")), part.lstrip("0"), part) if index % 2 else part
            for index, part in enumerate(re.split(r"([0-9]+)", name))]  # fmt: skip


def _runs(pieces: Sequence[Piece]) -> tuple[IntArray | None, tuple[str, ...]]:
    """The run of each row, numbered in the order of the names, whatever the order of the files."""
    if len(pieces) == 1 or pieces[0].run is None:
        return pieces[0].run, pieces[0].run_names
    names = sorted({name for piece in pieces for name in piece.run_names}, key=natural_order)
    number = {name: index for index, name in enumerate(names)}
    renumbered = [np.array([number[name] for name in p.run_names], dtype=np.int32)[p.run] for p in pieces]
    return np.concatenate(renumbered), tuple(names)


def _merge(pieces: Sequence[Piece], quantity: Quantity, source: Source, ledger: Ledger) -> Series:
    run, run_names = _runs(pieces)
    columns = {name: _joined(pieces, name) for name in ("time", "value", "direction", "stress", "speed")}
    series = Series(**columns, quantity=quantity, run=run, run_names=run_names)
    ascends = series.time[1:] > series.time[:-1]
    if run is not None:
        ascends = (run[1:] > run[:-1]) | (ascends & (run[1:] == run[:-1]))
    if not ascends.all():
        order = np.argsort(series.time, kind="stable") if run is None else np.lexsort((series.time, run))
        ends = np.cumsum([len(piece.value) for piece in pieces])
        series = _once(
            series.take(order), lambda row: pieces[np.searchsorted(ends, order[row], "right")].file, source, ledger
        )
    return _without_empty_runs(series)


def _without_empty_runs(series: Series) -> Series:
    if series.run is None:
        return series
    used = series.run[np.append(0, np.flatnonzero(series.run[1:] != series.run[:-1]) + 1)]
    if len(used) == len(series.run_names):
        return series
    names = tuple(series.run_names[index] for index in used)
    return replace(series, run=np.searchsorted(used, series.run).astype(np.int32), run_names=names)


def _differ(column: FloatArray, starts: IntArray, tolerance: float) -> BoolArray:
    return np.fmax.reduceat(column, starts) - np.fmin.reduceat(column, starts) > tolerance


def _once(series: Series, file_of: Callable[[int], str], source: Source, ledger: Ledger) -> Series:
    """An ordered series with each time once."""
    repeats = series.time[1:] == series.time[:-1]
    if series.run is not None:
        repeats &= series.run[1:] == series.run[:-1]
    if not repeats.any():
        return series
    starts = np.flatnonzero(np.append(True, ~repeats))
    sizes = np.diff(starts, append=len(series))
    conflict = _differ(series.value, starts, EQUAL)
    if series.direction is not None:
        conflict |= _differ(series.direction, starts, 1e-3)
    if conflict.any() and source.duplicates == "error":
        raise DataError(_conflicts(series, starts[conflict], sizes[conflict], file_of))
    chosen = starts + sizes - 1 if source.duplicates == "last" else starts
    if source.duplicates == "highest":
        chosen = np.lexsort((-series.value, np.repeat(starts, sizes)))[starts]
    ledger.drop("equal duplicate", (sizes[~conflict] - 1).sum())
    ledger.drop("conflicting duplicate", (sizes[conflict] - 1).sum(), map(stamp, series.time[starts[conflict]]))
    if conflict.any():
        ledger.warn(f"{conflict.sum()} times have conflicting values; the {source.duplicates} of each is kept")
    result = series.take(chosen)
    for name in ("direction", "stress", "speed"):  # a copy without the column does not hide a copy with it
        if (column := getattr(result, name)) is not None:
            np.copyto(column, np.fmax.reduceat(getattr(series, name), starts), where=np.isnan(column) & ~conflict)
    return result


def _conflicts(series: Series, starts: IntArray, sizes: IntArray, file_of: Callable[[int], str]) -> str:
    def shown(row: int) -> str:
        known = series.direction is not None and np.isfinite(series.direction[row])
        return f"{series.value[row]:g}" + (f" from {series.direction[row]:g}" if known else "")  # type: ignore[index]

    groups = [range(start, start + min(size, 4)) for start, size in zip(starts[:3], sizes, strict=False)]
    files = some(dict.fromkeys(file_of(row) for rows in groups for row in rows))
    times = "; ".join(f"{stamp(series.time[rows[0]])} UTC: {' and '.join(map(shown, rows))}" for rows in groups)
    return (
        f"{len(starts)} times occur more than once with conflicting values in {files} (first {times}). Remove one "
        "copy, or give duplicates: first, last or highest. If these are clock times, give timezone:. If they are model "
        "runs, name the run column, or name NetCDF files <name>.<date>.<member>.nc."
    )


def _with_directions(series: Series, directions: Series) -> Series:
    nearest = np.searchsorted(directions.time, series.time).clip(max=len(directions) - 1)
    own = np.nan if series.direction is None else series.direction
    return replace(series, direction=np.where(directions.time[nearest] == series.time, directions.value[nearest], own))
