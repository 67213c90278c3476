"""Screened pieces as one series, in order and with each time once."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.config.source import Source
from boiwind.errors import DataError
from boiwind.series.model import WIND_FIELDS, Quantity, Series
from boiwind.series.raw import Ledger, Piece, some, stamp
from boiwind.stats.numerics.groups import group_starts

EQUAL = 1e-6


def joined_column(pieces: Sequence[Piece | Series], name: str) -> Any:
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


def join(pieces: Sequence[Piece], quantity: Quantity, source: Source, ledger: Ledger) -> Series:
    run, run_names = _runs(pieces)
    columns = {name: joined_column(pieces, name) for name in ("time", "value", *WIND_FIELDS)}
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
    used = series.run[group_starts(series.run)]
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
    for name in WIND_FIELDS:  # a copy without the column does not hide a copy with it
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


def with_directions(series: Series, directions: Series) -> Series:
    nearest = np.searchsorted(directions.time, series.time).clip(max=len(directions) - 1)
    own = np.nan if series.direction is None else series.direction
    return replace(series, direction=np.where(directions.time[nearest] == series.time, directions.value[nearest], own))
