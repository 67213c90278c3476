"""The yearly frequencies behind the Hydra-NL files: as in the BOI tables, and with the uncertainty integrated out."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from boiwind.arrays import FloatArray
from boiwind.curves.model import LOWEST_FREQUENCY, RETURN_PERIODS, SECTOR_COLUMNS, Curves
from boiwind.outputs.load_curves import LoadCurves
from boiwind.stats.integration import IntegratedCurve
from boiwind.stats.intervals import spread

_FREQUENCIES = 1 / np.array(RETURN_PERIODS, dtype=float)
_MOST_ROWS = 600
_FINE_POINTS = 4000
_CHECKED_PERIOD = 10_000
_SUM_TOLERANCE = {"m": 0.03, "m/s": 0.5}
_LARGE_RISE = 1.2


@dataclass(frozen=True)
class HydraCurves:
    """Estimates alone, at the lowest level in the data and at the rows above it. Without SDs, nothing is integrated."""

    plain: Curves
    integrated: Curves | None
    return_values: pd.DataFrame | None
    warnings: list[str]


def row_levels(quantity: str, lowest: float, highest: float) -> FloatArray:
    """The first column of a file, for a curve between these levels.

    Water levels go by 0.1 m from below `lowest` to 10 m or more. Wind speeds go to 60 m/s or more, which is past
    the point from where pydra-core would extrapolate.
    """
    if quantity == "wl":
        first = math.ceil(round(lowest * 10, 6)) - 1
        return np.arange(first, max(100, math.ceil(min(round(highest * 10, 6), first + _MOST_ROWS))) + 1) / 10
    return np.append(0, np.arange(4, max(120, math.ceil(min(highest * 2, _MOST_ROWS))) + 1)) / 2


def hydra_curves(load: LoadCurves, error_distribution: str) -> HydraCurves:
    curves, omni = load.curves, load.tails[0]
    assert omni is not None
    lowest = float(curves.levels[0, 0])
    rows = row_levels(curves.quantity, lowest, float(omni.level(np.array(LOWEST_FREQUENCY))))
    levels = np.append(lowest, rows[rows > lowest])
    plain = replace(curves, levels=levels[None], frequency=_plain_frequency(load, levels)[None])

    # What lies beyond the last row can come down into the table.
    fine = np.linspace(lowest, 2 * levels[-1] - lowest, _FINE_POINTS)
    on_fine = replace(curves, levels=fine[None], frequency=_plain_frequency(load, fine)[None])
    plain_values = on_fine.levels_at(_FREQUENCIES)[0]
    lognormal = error_distribution == "lognormal"
    frequency, values = np.full(plain.frequency.shape, np.nan), np.full(plain_values.shape, np.nan)
    for index, (column, sd) in enumerate(zip(on_fine.frequency[0], _sds(curves, lognormal), strict=True)):
        known = np.isfinite(sd)
        if known.sum() >= 2 and np.isfinite(column).all():
            curve = IntegratedCurve(fine, column, _FREQUENCIES[known], sd[known], lognormal=lognormal)
            frequency[0, index], values[index] = curve.frequency(levels), curve.level(_FREQUENCIES, float(fine[-1]))
    if np.isnan(frequency).all():
        return HydraCurves(plain, None, None, _sum_warnings(plain, None))

    integrated = replace(plain, method=f"{curves.method}_integrated", frequency=frequency, tabled=False)
    table = pd.DataFrame(
        [
            (curves.station, curves.quantity, curves.method, *column, period, values[c, p], plain_values[c, p])
            for c, column in enumerate(curves.columns)
            for p, period in enumerate(RETURN_PERIODS)
        ],
        columns=["station", "quantity", "method", "sectors", "sector", "return_period", "value", "plain"],
    ).assign(error_distribution=error_distribution)
    warnings = _sum_warnings(plain, integrated)
    before, after = (each[0, RETURN_PERIODS.index(_CHECKED_PERIOD)] for each in (plain_values, values))
    if np.isfinite(frequency[0, 0, 0]) and not after <= _LARGE_RISE * before:
        warnings.append(
            f"its uncertainty takes the {_CHECKED_PERIOD:,}-year value from {before:.2f} to "
            f"{f'{after:.2f}' if np.isfinite(after) else f'over {fine[-1]:.0f}'} {curves.unit}: the _metOnzHeid files "
            "say more about the shortness of the record than about the climate"
        )
    return HydraCurves(plain, integrated, table, warnings)


def _plain_frequency(load: LoadCurves, levels: FloatArray) -> FloatArray:
    """As in the BOI tables. A sector that no Weibull curve fits keeps its own curve, and is 0 above that."""
    own = np.where(levels > load.curves.levels[0, -1], 0, load.curves.frequency_at(levels))
    fitted = np.array([tail is not None for tail in load.tails])
    frequency = np.where(fitted[:, None], load.frequency_at(levels), own)
    return np.where(np.isnan(load.curves.frequency[0, :, :1]), np.nan, frequency)


def _sds(curves: Curves, lognormal: bool) -> FloatArray:
    """Of the return values or their logarithms, over the replicates: (columns, periods)."""
    values = curves.levels_at(_FREQUENCIES)
    if lognormal:
        values = np.log(np.where(values > 0, values, np.nan))
    return spread(values[0], values[1:], "normal").sd


def _sum_warnings(plain: Curves, integrated: Curves | None) -> list[str]:
    """A load model adds up the sectors, and so never sees the omnidirectional curve."""
    found = []
    for name, curves in (("plain", plain), ("with uncertainty", integrated)):
        if curves is not None and curves.has_sectors:
            total = curves.frequency[:, SECTOR_COLUMNS[12]].sum(axis=1)
            both = replace(curves, frequency=np.stack([curves.frequency[:, 0], total], axis=1))
            omni, summed = both.levels_at(np.array([1 / _CHECKED_PERIOD]))[0, :, 0]
            if abs(summed - omni) > _SUM_TOLERANCE[curves.unit]:
                found.append(f"{summed:.2f} instead of {omni:.2f} {curves.unit} ({name})")
    message = f"a load model adds up the 12 sectors, which gives a {_CHECKED_PERIOD:,}-year value of "
    return [message + " and ".join(found)] if found else []
