"""The quality summary of a source, and warnings about whatever could move a tail."""

import calendar
from dataclasses import asdict
from itertools import pairwise
from typing import Any

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.series.flags import Flag, constant_spells, spikes
from boiwind.series.model import HOURS_PER_YEAR, Series
from boiwind.series.raw import Ledger, some, stamp
from boiwind.series.screen import IMPOSSIBLE, SENTINEL
from boiwind.stats.rounding import detect_resolution

HIGHEST = 10
MOST_FLAGS = 100
MOST_YEARS = 500  # an archive on a made-up calendar gets no table by year
COARSE = 0.01  # a resolution matters to a tail from this share of the highest value
COARSEST_HOURS = 6
WINTER = [9, 10, 11, 0, 1, 2]  # October to March
WINTER_SHARE = (0.4, 0.6)
_MONTH_HOURS = 24 * np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def summarise(series: Series, ledger: Ledger) -> dict[str, Any]:
    """The summary as JSON values. Adds its warnings to `ledger`."""
    step = series.step_hours()
    months, hours = _hours_by_month(series, step)
    by_month = np.bincount(months.astype(int) % 12, hours, minlength=12).astype(float)
    flags = constant_spells(series) + spikes(series)
    highest = _highest(series)
    _warn_of_dropped(ledger)
    _warn_of_flags(series, flags, ledger)
    _warn_of_sampling(series, step, by_month, ledger)
    _warn_of_resolution(series, ledger)
    _warn_of_outlier(series, highest, ledger)
    return {
        "quantity": series.quantity,
        "unit": series.unit,
        "datum": series.datum,
        "simulated": series.simulated,
        "high_waters": series.high_waters,
        "rows": len(series),
        "runs": len(series.run_names),
        "start": stamp(series.time.min()),
        "end": stamp(series.time.max()),
        "step_hours": round(step, 4) if np.isfinite(step) else None,
        "years_observed": round(float(hours.sum()) / HOURS_PER_YEAR, 3),
        "coverage_by_year": _by_year(months, hours),
        "years_by_month": np.round(by_month / _MONTH_HOURS, 3).tolist(),
        "resolution": detect_resolution(series.value),
        "with_direction": 0.0 if series.direction is None else round(float(np.isfinite(series.direction).mean()), 4),
        "dropped": [asdict(entry) for _, entry in sorted(ledger.dropped.items())],
        "flags": len(flags),
        "flagged": [asdict(flag) for flag in sorted(flags, key=lambda flag: -flag.value)[:MOST_FLAGS]],
        "highest": highest,
        "warnings": list(ledger.warnings),
    }


def _hours_by_month(series: Series, step: float) -> tuple[Any, FloatArray]:
    """Every month of the period, and the hours observed in it: its rows times its own usual step."""
    first, last = (time.astype("datetime64[M]") for time in (series.time.min(), series.time.max()))
    one = np.timedelta64(1, "M")
    months = np.arange(first, last + one, one)
    edges = np.append(months, last + one).astype("datetime64[s]")
    if not np.isfinite(step):
        return months, np.zeros(len(months))
    if series.run is not None:
        return months, np.histogram(series.time.view(np.int64), edges.view(np.int64))[0] * step
    bounds = np.searchsorted(series.time, edges)
    steps = np.full(len(months), 12.42 if series.high_waters else step)
    if len(months) <= 12 * MOST_YEARS and not series.high_waters:
        for month in np.flatnonzero(np.diff(bounds) > 50):
            steps[month] = np.median(np.diff(series.time[bounds[month] : bounds[month + 1]]).view(np.int64)) / 3600
    hours = np.diff(bounds) * steps
    return months, hours if step > 12 else np.minimum(hours, np.diff(edges).view(np.int64) / 3600)


def _by_year(months: Any, hours: FloatArray) -> dict[str, float]:
    years = months.astype(int) // 12 + 1970
    if years[-1] - years[0] >= MOST_YEARS:
        return {}
    totals = enumerate(np.bincount(years - years[0], hours), int(years[0]))
    return {str(year): round(float(total) / (24 * (365 + calendar.isleap(year))), 3) for year, total in totals}


def _highest(series: Series) -> list[dict[str, Any]]:
    count = min(HIGHEST, len(series))
    rows = np.flatnonzero(series.value >= np.partition(series.value, -count)[-count])
    listed = []
    for row in rows[np.argsort(-series.value[rows], kind="stable")[:count]]:
        direction = np.nan if series.direction is None else float(series.direction[row])
        listed.append(
            {
                "time": stamp(series.time[row]),
                "value": round(float(series.value[row]), 6),
                "direction": round(direction, 1) if np.isfinite(direction) else None,
                "run": None if series.run is None else series.run_names[series.run[row]],
            }
        )
    return listed


def _warn_of_dropped(ledger: Ledger) -> None:
    for reason in (SENTINEL, IMPOSSIBLE):
        if entry := ledger.dropped.get(reason):
            ledger.warn(f"{entry.rows} row(s) left out as {reason}: {'; '.join(entry.examples[:3])}")


def _warn_of_flags(series: Series, flags: list[Flag], ledger: Ledger) -> None:
    for name, what in (("constant", "spell(s) of one constant value"), ("spike", "lone spike(s)")):
        if found := sorted((flag for flag in flags if flag.flag == name), key=lambda flag: -flag.value):
            listing = some(
                (
                    f"{flag.value:g} {series.unit} "
                    + (f"at {flag.start}" if flag.rows == 1 else f"from {flag.start} to {flag.end}")
                    for flag in found
                ),
                3,
            )
            ledger.warn(f"{len(found)} {what}, flagged and kept: {listing}. If wrong, remove with exclude:.")


def _warn_of_sampling(series: Series, step: float, by_month: FloatArray, ledger: Ledger) -> None:
    if by_month.sum() > HOURS_PER_YEAR and step < 24 * 28:
        winter = by_month[WINTER].sum() / by_month.sum()
        if not WINTER_SHARE[0] <= winter <= WINTER_SHARE[1]:
            ledger.warn(
                f"{winter:.0%} of the time observed is in October to March. Frequencies take all seasons as equally "
                f"covered, so they will be too {'high' if winter > 0.5 else 'low'}."
            )
        elif (thin := np.flatnonzero(by_month < 0.25 * by_month.mean())).size and by_month.sum() > 2 * HOURS_PER_YEAR:
            ledger.warn(f"hardly any data in {some((calendar.month_name[month + 1] for month in thin.tolist()), 12)}")
    if not series.high_waters and step > COARSEST_HOURS:
        ledger.warn(f"the rows are {step:g} hours apart, so they miss the peaks of storms unless they are maxima")
    if series.direction is not None and series.has_directions and len(series) > 1000:
        high = series.direction[series.value >= np.quantile(series.value[:: len(series) // 100_000 + 1], 0.99)]
        if (unknown := np.isnan(high).mean()) > 0.1:
            ledger.warn(f"{unknown:.0%} of the highest 1% of the values have no direction")
        if np.nanmax(series.direction) < 37 and np.nanmax(series.direction) > np.nanmin(series.direction):
            ledger.warn(f"no direction exceeds {np.nanmax(series.direction):.3g}: are they in degrees?")


def _warn_of_resolution(series: Series, ledger: Ledger) -> None:
    if series.run is not None or len(series) > 5_000_000:
        return
    years = series.years()
    bounds = np.flatnonzero(np.diff(years, prepend=years[0] - 1, append=years[-1] + 1))
    found = {int(years[a]): detect_resolution(series.value[a:b]) for a, b in pairwise(bounds) if b - a >= 2000}
    coarsest = max(found.values(), default=0)
    finer = [year for year, resolution in found.items() if resolution < 0.75 * coarsest]
    if finer and coarsest >= COARSE * series.value.max():
        coarse = [year for year in found if year not in finer]
        ledger.warn(
            f"the resolution changes: steps of {coarsest:g} {series.unit} in {some(coarse, 3)}, finer in "
            f"{some(finer, 3)}. Ties are spread with one resolution, so check that the tail does not depend on it."
        )


def _warn_of_outlier(series: Series, highest: list[dict[str, Any]], ledger: Ledger) -> None:
    """Whatever its neighbours, a measured wind or level far above the tenth highest deserves a look."""
    if series.run is not None or len(series) < 1000 or series.quantity not in ("wind", "potwind", "wl"):
        return
    top, tenth = highest[0], highest[-1]
    listed = any(top["time"] in warning for warning in ledger.warnings)
    if not listed and top["value"] > 1.75 * tenth["value"] > 0:
        ledger.warn(
            f"the highest value, {top['value']:g} {series.unit} at {top['time']}, is far above the tenth highest, "
            f"{tenth['value']:g}. If wrong, remove it with exclude:."
        )
