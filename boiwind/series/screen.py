"""From the numbers in a file to SI values: missing values, sentinels and impossible values go, wrong units stop."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from boiwind.arrays import BoolArray, FloatArray
from boiwind.config.source import Source
from boiwind.config.units import Unit, find_unit, known_units
from boiwind.errors import DataError
from boiwind.series.model import UNITS, Quantity, Series
from boiwind.series.raw import EXAMPLES, Ledger, Piece, stamp

SENTINEL = "sentinel"
IMPOSSIBLE = "impossible value"
IMPOSSIBLE_DIRECTIONS = "directions outside -180 to 450 degrees are taken as unknown"
MOST_IMPOSSIBLE = 0.1  # of the rows of a file; more means a wrong unit or column
_ROUNDED_NINES = tuple(10.0**power for power in range(6, 18))
_FILL_VALUES = (8888, 2**15 - 1, 2**15, 2**16 - 1, 2**31 - 1, 2**31, *_ROUNDED_NINES)


class Bounds(NamedTuple):
    lowest: float
    highest: float  # far above any storm
    rare: float  # from here up, a value of nines only that stands far above all others is a sentinel
    least_peak: float  # a long record that stays below this is in a larger unit than it says


_WIND, _PERIOD = Bounds(0, 90, 40, 4), Bounds(0, 40, 25, 1)
BOUNDS: dict[Quantity, Bounds] = {
    "wind": _WIND,
    "potwind": _WIND,
    "stress": Bounds(0, 60, 9, 0.02),
    "wl": Bounds(-15, 15, 6, 0.1),
    "hm0": Bounds(0, 35, 9, 0.15),
    "tp": _PERIOD,
    "tm02": _PERIOD,
    "tm10": _PERIOD,
}


def unit_of(piece: Piece, quantity: Quantity, source: Source, ledger: Ledger) -> Unit:
    """The unit that the file states, else that of the config, else that of its format."""
    name = piece.unit or source.unit or piece.usual_unit
    if name is None:
        name = UNITS[quantity]
        ledger.warn(f"neither the file nor the config gives a unit, so {name} is assumed. Give unit: to confirm it.")
    unit = find_unit(name)
    if unit is None:
        raise DataError(f"{piece.file} is in {name!r}, which is not one of {known_units()}.")
    if unit.si != UNITS[quantity]:
        raise DataError(f"{piece.file} is in {unit.name}, but this source needs {quantity} in {UNITS[quantity]}.")
    return unit


def screen(piece: Piece, quantity: Quantity, source: Source, ledger: Ledger) -> Piece:
    """`piece` in SI units, without the rows that hold no usable value."""
    unit, bounds = unit_of(piece, quantity, source, ledger), BOUNDS[quantity]
    piece = _present(piece, source, ledger)
    if not len(piece.value):
        return piece
    value = piece.value if unit.per_si == 1 else piece.value / unit.per_si
    keep = None
    if value.min() < max(bounds.lowest, -bounds.rare) or value.max() >= bounds.rare:
        keep = _possible(piece, value, unit, bounds, ledger)
    value, direction = value if piece.factor == 1 else value * piece.factor, without_calms(piece, quantity)
    piece = replace(piece, value=value, direction=compass(direction, ledger), stress=_stress(piece, ledger))
    piece = piece if keep is None or keep.all() else piece.take(keep)
    if piece.may_have_wrong_unit:
        check_scale(piece, f"{piece.file}: read as {unit.name}", quantity, ledger)
    return piece


def screen_directions(piece: Piece, source: Source, ledger: Ledger) -> Piece:
    """The same for a file of directions alone."""
    piece = _present(piece, source, ledger)
    direction = compass(piece.value, ledger)
    assert direction is not None
    return replace(piece, value=direction).take(np.isfinite(direction))


def without_calms(rows: Piece | Series, quantity: Quantity) -> FloatArray | None:
    """The directions of `rows`. No wind from direction 0 is calm, not north."""
    if rows.direction is None or quantity not in ("wind", "potwind", "stress") or rows.value.all():
        return rows.direction
    return np.where((rows.value == 0) & (rows.direction == 0), np.nan, rows.direction)


def compass(direction: FloatArray | None, ledger: Ledger) -> FloatArray | None:
    """Directions in [0, 360); NaN for variable wind (990) and for sentinels."""
    if direction is None or not ((direction < 0) | (direction >= 360)).any():
        return direction
    unknown = (direction < -180) | (direction > 450)
    if any(code != 990 and not _all_nines(code) for code in np.unique(direction[unknown])):
        ledger.warn(IMPOSSIBLE_DIRECTIONS)
    negative = direction[(direction < 0) & ~unknown]
    if len(negative) and np.isin(negative, (-1, -9, -99, -99.9)).all():  # codes, not a scale from -180 to 180
        unknown |= direction < 0
    return np.where(unknown, np.nan, direction) % 360 % 360  # -1e-20 % 360 is 360


def _present(piece: Piece, source: Source, ledger: Ledger) -> Piece:
    absent = np.isnan(piece.value)
    if source.missing:
        absent |= np.isin(piece.value, np.array(source.missing, dtype=piece.value.dtype))
    ledger.drop("missing value", np.count_nonzero(absent))
    if piece.rejected is not None:
        rejected = piece.rejected & ~absent
        ledger.drop("rejected by its quality code", np.count_nonzero(rejected), _examples(piece, rejected))
        absent |= rejected
    return piece.take(~absent) if absent.any() else piece


def _all_nines(number: float) -> bool:
    return bool(re.fullmatch(r"99+|1e\+\d+|9{2,}e\+\d+", f"{abs(number):.7g}".replace(".", ""))) or abs(number) >= 1e18


def _check_decimal_marks(piece: Piece, impossible: BoolArray) -> None:
    """A spreadsheet that takes the mark for a thousands separator turns 1.234 into 1234, and leaves 0.234 as it is."""
    size = np.abs(np.nan_to_num(piece.value.astype(float), posinf=0, neginf=0))
    whole = np.flatnonzero(impossible & (size >= 1000) & (size == np.round(size)) & (size % 1000 != 0))
    fine = size[np.abs(size - np.round(size, 2)) > 1e-6] if len(whole) else size[:0]
    if len(fine) and fine.max() < 1:
        raise DataError(
            f"{piece.file}: {piece.value[whole[0]]:.0f}{piece.line_of(whole[0])} has lost its decimal mark, as all "
            "values from 1 up do in a spreadsheet that expects the other mark. Use the original file."
        )


def _possible(piece: Piece, value: FloatArray, unit: Unit, bounds: Bounds, ledger: Ledger) -> BoolArray:
    outside = (value < bounds.lowest) | (value > bounds.highest)
    unusual = np.unique(piece.value[outside | (np.abs(value) >= bounds.rare)])
    candidates = unusual[np.log10(np.minimum(np.abs(unusual), 1e30)) % 1 > 0.995]  # these start with 99
    nines = np.isin(piece.value, [number for number in candidates if _all_nines(number)])
    nines |= (np.abs(piece.value) >= 1e18) | np.isin(np.abs(piece.value), _FILL_VALUES)
    others = np.abs(value[~outside & ~nines]).max(initial=0)
    sentinel = nines & (outside | (np.abs(value) > 1.25 * others))
    impossible = outside & ~sentinel
    if piece.may_have_wrong_unit and impossible.any():
        _check_decimal_marks(piece, impossible)
    distinct = len(np.unique(value[impossible]))
    if distinct > 2 and impossible.sum() > MOST_IMPOSSIBLE * (~sentinel).sum():
        raise DataError(
            f"{piece.file}: read as {unit.name}, {impossible.sum()} of {len(value)} values lie outside "
            f"{bounds.lowest:g} to {bounds.highest:g} {unit.si} (the first is {piece.value[impossible][0]:g}). "
            "Is the unit right? Give the right one as unit:."
        )
    ledger.drop(SENTINEL, sentinel.sum(), _examples(piece, sentinel))
    ledger.drop(IMPOSSIBLE, impossible.sum(), _examples(piece, impossible))
    return ~(sentinel | impossible)


def _stress(piece: Piece, ledger: Ledger) -> FloatArray | None:
    if piece.stress is None:
        return None
    outside = (piece.stress < 0) | (piece.stress > BOUNDS["stress"].highest)
    if not outside.any():
        return piece.stress
    ledger.warn(f"stresses outside 0 to {BOUNDS['stress'].highest:g} Pa are taken as unknown")
    return np.where(outside, np.nan, piece.stress)


def _examples(piece: Piece, rows: BoolArray) -> list[str]:
    first = np.flatnonzero(rows)[:EXAMPLES]
    return [f"{piece.value[row]:.10g} at {stamp(piece.time[row])} in {piece.file}" for row in first]


def check_scale(rows: Piece | Series, name: str, quantity: Quantity, ledger: Ledger) -> None:
    """Stop on a record whose ordinary values, not its storms, are out of scale. Warn if weather could explain it."""
    value, si = rows.value, UNITS[quantity]
    if len(value) < 200:
        return
    days = float((rows.time.max() - rows.time.min()) / np.timedelta64(1, "D"))
    long = days >= (2 if quantity == "wl" else 180)  # tides come daily, while a calm or a gale can last for weeks
    peak, finding, certain = max(value.max(), -value.min()), None, False
    if 0 < peak < BOUNDS[quantity].least_peak and (long or days >= 14):
        finding, certain = f"no value exceeds {peak:.3g} {si}", long
    elif quantity in ("wind", "potwind", "stress"):
        lull, usual, strong = np.quantile(value[:: max(1, len(value) // 100_000)], [0.02, 0.5, 0.99])
        if lull >= 0.35 * usual:  # storm peaks or daily maxima, not a whole record
            return
        if quantity == "stress" and usual > 3:
            finding, certain = f"half of the stresses exceed {usual:.1f} Pa, as in a storm. This may be wind", long
        elif quantity != "stress" and (usual > 15 or (long and strong > 24)):
            finding = (
                f"the wind exceeds {usual:.1f} m/s half of the time and {strong:.1f} m/s 1% of the time. "
                "These may be knots or km/h"
            )
            certain = usual > 25 or (long and (usual > 15 or strong > 29))
    if finding is not None:
        message = f"{name}, {finding}. Is the unit right? If not, give the right one as unit:."
        if certain:
            raise DataError(message)
        ledger.warn(message, kind="scale")
