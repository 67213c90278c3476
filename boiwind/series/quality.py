"""The quality summary of a source, and warnings about whatever could move a tail."""

import calendar
from dataclasses import asdict
from itertools import pairwise
from typing import Any

import numpy as np

from boiwind.series.flags import Flag, constant_spells, doubted, spikes
from boiwind.series.model import Series
from boiwind.series.observed import Observed
from boiwind.series.raw import Ledger, some, stamp
from boiwind.series.screen import IMPOSSIBLE, SENTINEL
from boiwind.stats.rounding import detect_resolution

HIGHEST = 10
MOST_FLAGS = 100
MOST_YEARS = 500  # an archive on a made-up calendar gets no table by year
COARSE = 0.01  # a resolution matters to a tail from this share of the highest value
COARSEST_HOURS = 6


def summarise(series: Series, ledger: Ledger) -> dict[str, Any]:
    """The summary as JSON values. Adds its warnings to `ledger`."""
    step = series.step_hours()
    observed = Observed(series)
    flags = constant_spells(series) + spikes(series) + doubted(series, ledger)
    highest = _highest(series)
    _warn_of_dropped(ledger)
    _warn_of_flags(series, flags, ledger)
    _warn_of_sampling(series, step, ledger)
    _warn_of_resolution(series, ledger)
    _warn_of_outlier(series, highest, ledger)
    return {
        "quantity": series.quantity,
        "unit": series.unit,
        "datum": series.datum,
        "simulated": series.simulated,
        "high_waters": series.high_waters,
        "row_kind": series.rows,
        "rows": len(series),
        "runs": len(series.run_names),
        "start": stamp(series.time.min()),
        "end": stamp(series.time.max()),
        "step_hours": round(step, 4) if np.isfinite(step) else None,
        "years_observed": round(observed.total_years, 3),
        "coverage_by_year": _by_year(observed),
        "years_by_month": np.round(observed.years_by_month, 3).tolist(),
        "resolution": detect_resolution(series.value),
        "with_direction": 0.0 if series.direction is None else round(float(np.isfinite(series.direction).mean()), 4),
        "dropped": [asdict(entry) for _, entry in sorted(ledger.dropped.items())],
        "flags": len(flags),
        "flagged": [asdict(flag) for flag in sorted(flags, key=lambda flag: -flag.value)[:MOST_FLAGS]],
        "highest": highest,
        "warnings": list(ledger.warnings),
    }


def _by_year(observed: Observed) -> dict[str, float]:
    years = observed.month_numbers // 12 + 1970
    if np.ptp(years) >= MOST_YEARS:
        return {}
    totals = enumerate(np.bincount(years - years.min(), observed.hours), int(years.min()))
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
    for flag in (flag for flag in flags if flag.flag in ledger.doubted):
        ledger.warn(
            f"{flag.rows} row(s) of {flag.flag}, which neither approves nor rejects them, flagged and kept: from "
            f"{flag.start} to {flag.end}, the highest {flag.value:g} {series.unit}. If wrong, remove with exclude:."
        )


def _warn_of_sampling(series: Series, step: float, ledger: Ledger) -> None:
    if series.rows == "regular" and step > COARSEST_HOURS:
        ledger.warn(f"the rows are {step:g} hours apart, so they miss the peaks of storms")
    if series.rows == "daily_maxima" and series.has_directions:
        ledger.warn(
            "a day has one direction, which is coarse: the wind turns in a storm, so what rests on these directions "
            "is shifted and smoothed over the sectors"
        )
    if series.direction is not None and series.has_directions and len(series) > 1000:
        high = series.direction[series.value >= np.quantile(series.value[:: len(series) // 100_000 + 1], 0.99)]
        if (unknown := np.isnan(high).mean()) > 0.1:
            ledger.warn(f"{unknown:.0%} of the highest 1% of the values have no direction")
        if np.nanmax(series.direction) < 37 and np.nanmax(series.direction) > np.nanmin(series.direction):
            ledger.warn(f"no direction exceeds {np.nanmax(series.direction):.3g}: are they in degrees?")


def _warn_of_resolution(series: Series, ledger: Ledger) -> None:
    if series.run is not None or len(series) > 5_000_000:
        return
    years = series.month_numbers() // 12 + 1970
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
