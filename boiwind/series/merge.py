"""From the pieces that the files of one source hold to one clean series."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from boiwind.config.source import RowKind, Source
from boiwind.config.units import find_unit
from boiwind.errors import DataError
from boiwind.series.high_waters import joined_high_waters
from boiwind.series.joining import join, with_directions
from boiwind.series.model import TIDE_HOURS, Quantity, Series
from boiwind.series.raw import Ledger, Piece, some, stamp
from boiwind.series.rows import IN_WORDS, is_one_a_tide, with_kind
from boiwind.series.screen import check_scale, screen, screen_directions, without_calms
from boiwind.series.selection import as_periods, within, without
from boiwind.series.strays import without_strays


def clean(
    pieces: Sequence[Piece], quantity: Quantity, source: Source, ledger: Ledger, tide_hours: float = TIDE_HOURS
) -> Series:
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
    screened = [without_strays(piece, source, ledger) for piece in screened]
    if not screened:
        reasons = some(f"{entry.reason}: {entry.rows}" for entry in ledger.dropped.values())
        raise DataError(f"no usable row is left of {some(dict.fromkeys(p.file for p in pieces), 3)} ({reasons}).")
    _agree(screened, lambda piece: "holds model runs" if piece.run is not None else "holds no model runs")
    parts = [
        replace(join(group, quantity, source, ledger), rows=kind, tide_hours=tide_hours)
        for kind, group in _by_kind(screened, quantity, tide_hours).items()
    ]
    series = with_kind(parts[0], source, ledger)
    series = _in_observed(series if len(parts) == 1 else joined_high_waters(series, parts[1], ledger), source, ledger)
    if len(screened) > 1 and screened[0].may_have_wrong_unit:  # each file may be too short to tell
        check_scale(series, f"in {some(dict.fromkeys(piece.file for piece in screened), 2)}", quantity, ledger)
    if directions:
        series = with_directions(series, join(directions, quantity, source, ledger))
        series = replace(series, direction=without_calms(series, quantity))
    return replace(
        series,
        datum=datum if quantity == "wl" else None,
        simulated=source.simulated or any(piece.simulated for piece in pieces),
    )


def _by_kind(pieces: list[Piece], quantity: Quantity, tide_hours: float) -> dict[RowKind | None, list[Piece]]:
    """One group, by the kind of row that its files state; or two, of high waters and of a continuous record."""
    if quantity != "wl":
        _agree(pieces, lambda piece: f"holds {IN_WORDS[piece.rows or 'regular']}")
    if quantity != "wl" or len(pieces) == 1 or all(piece.rows == pieces[0].rows is not None for piece in pieces):
        return {pieces[0].rows: pieces}
    times = [np.unique(piece.time) for piece in pieces]
    spaced = [Series(time, np.zeros(len(time)), "wl", tide_hours=tide_hours) for time in times]
    tidal = [piece.rows == "high_waters" or is_one_a_tide(each) for piece, each in zip(pieces, spaced, strict=True)]
    dense = [not yes and len(each) >= 10 and each.step_hours() <= 3 for yes, each in zip(tidal, spaced, strict=True)]
    if not (any(tidal) and any(dense)):
        return {None: pieces}
    return {
        "high_waters": [piece for piece, yes in zip(pieces, dense, strict=True) if not yes],
        "regular": [piece for piece, yes in zip(pieces, dense, strict=True) if yes],
    }


def _in_observed(series: Series, source: Source, ledger: Ledger) -> Series:
    if not source.observed:
        return series
    periods = without(as_periods(source.observed), as_periods(source.exclude))
    if not (inside := within(series, periods)).any():
        raise DataError(
            f"the rows, from {stamp(series.time.min())} to {stamp(series.time.max())}, all lie outside observed:."
        )
    if outside := series.time[~inside].size:
        ledger.drop("outside observed", outside, map(stamp, series.time[~inside]))
        highest = f"{series.value[~inside].max():.3g} {series.unit}"
        ledger.warn(f"{outside:,} row(s) lie outside observed: and are left out, the highest being {highest}")
    return replace(series.take(inside), observed=periods if series.rows == "peaks" else ())


@lru_cache(maxsize=4096)  # the search for a header asks for the same few names on every line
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


def _without_excluded(pieces: list[Piece], source: Source, ledger: Ledger) -> list[Piece]:
    for first, last in source.exclude:
        inside = [(p.time >= np.datetime64(first, "s")) & (p.time <= np.datetime64(last, "s")) for p in pieces]
        count, period = sum(map(np.count_nonzero, inside)), f"{first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M}"
        if not count and source.rows != "peaks":
            ledger.warn(f"the excluded period {period} holds no rows")
        ledger.drop("excluded by the config", count, [period])
        pieces = [piece.take(~rows) if rows.any() else piece for piece, rows in zip(pieces, inside, strict=True)]
    return pieces
