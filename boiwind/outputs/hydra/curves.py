"""The yearly frequencies behind the Hydra-NL files: as in the BOI tables, and with the uncertainty integrated out."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from boiwind.arrays import FloatArray
from boiwind.curves.model import LOWEST_FREQUENCY, RETURN_PERIODS, SECTOR_COLUMNS, Curves, level_at, log_frequency
from boiwind.outputs.load_curves import LoadCurves
from boiwind.outputs.tidy import rows_by_period
from boiwind.stats.resampling.integration import held_to_total, integrated_frequency
from boiwind.stats.resampling.intervals import spread

_FREQUENCIES = 1 / np.array(RETURN_PERIODS, dtype=float)
_MOST_ROWS = 600
_FINE_POINTS = 4000
_POINTS_BEYOND = 25
_CHECKED_PERIOD = 10_000
_SUM_TOLERANCE = {"m": 0.03, "m/s": 0.5}
_LARGE_RISE = 0.2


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
    # Return values are read between the rows and beyond them, from where the error also carries levels down.
    beyond = np.linspace(levels[-1], 2 * levels[-1] - lowest, _POINTS_BEYOND)
    grid = np.unique(np.concatenate([levels, (levels[1:] + levels[:-1]) / 2, beyond]))
    plain, fine = (
        replace(curves, levels=each[None], frequency=_plain_frequency(load, each)[None])
        for each in (grid, np.linspace(lowest, grid[-1], _FINE_POINTS))
    )
    integrated = _integrated(curves, plain, fine, lognormal=error_distribution == "lognormal")
    warnings = _warnings(plain, integrated)
    if integrated is None:
        return HydraCurves(_at(plain, levels), None, None, warnings)

    values, plain_values = (each.levels_at(_FREQUENCIES)[0] for each in (integrated, fine))
    table = rows_by_period(curves, value=values, plain=plain_values).assign(error_distribution=error_distribution)
    return HydraCurves(_at(plain, levels), _at(integrated, levels), table, warnings)


def raised(curves: Curves, rise: float) -> Curves:
    """Curves of `hydra_curves`, moved up by `rise` and put on the rows again.

    The error is integrated out before the move: a log-normal one would otherwise grow with the rise.
    """
    from scipy.interpolate import PchipInterpolator

    # The lowest level can lie so close under the first row that adding the rise makes them equal.
    old, distinct = np.unique(curves.levels[0] + rise, return_index=True)
    logs = log_frequency(curves.frequency[0][:, distinct])
    rows = row_levels(curves.quantity, old[0], old[-1] - 0.1)
    levels = np.append(old[0], rows[rows > old[0]])
    slope = (logs[:, -1:] - logs[:, -2:-1]) / (old[-1] - old[-2])  # for the rows that a fall leaves uncovered
    known = np.isfinite(logs).all(axis=1)
    moved = slope * np.maximum(levels - old[-1], 0)
    moved[known] += PchipInterpolator(old, logs[known], axis=1)(np.minimum(levels, old[-1]))
    return replace(curves, levels=levels[None], frequency=np.exp(moved)[None])


def _at(curves: Curves, levels: FloatArray) -> Curves:
    return replace(curves, levels=levels[None], frequency=curves.frequency[..., np.isin(curves.levels[0], levels)])


def _integrated(curves: Curves, plain: Curves, fine: Curves, *, lognormal: bool) -> Curves | None:
    """`fine` with the error of the replicates of `curves` integrated out, at the levels of `plain`."""
    frequency = np.full(plain.frequency.shape[1:], np.nan)
    for index, (column, sd) in enumerate(zip(fine.frequency[0], _sds(curves, lognormal), strict=True)):
        known = np.isfinite(sd)
        if known.sum() >= 2 and np.isfinite(column).all():
            frequency[index] = integrated_frequency(
                plain.levels[0], fine.levels[0], column, _FREQUENCIES[known], sd[known], lognormal=lognormal
            )
    if np.isnan(frequency).all():
        return None
    for sectors in SECTOR_COLUMNS.values() if curves.has_sectors else ():
        adds_up = np.allclose(curves.frequency[0, sectors].sum(axis=0), curves.frequency[0, 0], rtol=1e-6, atol=0)
        if adds_up and np.isfinite(frequency[0]).all() and np.isfinite(frequency[sectors]).all():
            frequency[sectors] = held_to_total(frequency[sectors], frequency[0], plain.frequency[0, sectors])
    return replace(plain, method=f"{curves.method}_integrated", frequency=frequency[None], tabled=False)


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


def _warnings(plain: Curves, integrated: Curves | None) -> list[str]:
    """`pot` and `annual_maxima` fit each sector on its own, so the sum of their sectors can be far from omni."""

    def text(value: float) -> str:
        return f"{value:.2f}" if np.isfinite(value) else f"over {plain.levels[0, -1]:.0f}"

    found = {"plain": _checked_values(plain)}
    if integrated is not None:
        found["with uncertainty"] = _checked_values(integrated)
    warnings, value = [], f"{_CHECKED_PERIOD:,}-year value"
    if differences := [
        f"{text(summed)} instead of {text(omni)} {plain.unit} ({name})"
        for name, (omni, summed) in found.items()
        if abs(summed - omni) > _SUM_TOLERANCE[plain.unit]
    ]:
        warnings.append(f"a load model adds up the 12 sectors, which gives a {value} of {' and '.join(differences)}")
    before, after = found["plain"][0], list(found.values())[-1][0]
    if after > before + _LARGE_RISE * abs(before):
        warnings.append(
            f"its uncertainty takes the {value} from {text(before)} to {text(after)} {plain.unit}: the _metOnzHeid "
            "files say more about the shortness of the record than about the climate"
        )
    return warnings


def _checked_values(curves: Curves) -> list[float]:
    """The omnidirectional return value and that of the sum of the 12 sectors; infinite above the grid."""
    total = curves.frequency[0, SECTOR_COLUMNS[12]].sum(axis=0) if curves.has_sectors else curves.frequency[0, 0]
    both, target = np.stack([curves.frequency[0, 0], total]), 1 / _CHECKED_PERIOD
    return np.where(both[:, -1] >= target, np.inf, level_at(curves.levels, both[None], target)[0]).tolist()
