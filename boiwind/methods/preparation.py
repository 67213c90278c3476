"""What is done to an ingested series before any tail is fitted: TR-406, section 2."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from boiwind.config.record import GaugePreparation, PeakRule, TidePreparation, WindPreparation
from boiwind.errors import DataError
from boiwind.series.collocate import with_measured_wind, with_model_stress
from boiwind.series.high_waters import high_waters, missed_crests, separated_peaks, until_july
from boiwind.series.model import Series
from boiwind.series.rows import IN_WORDS, doubt, has_own_times
from boiwind.series.selection import select
from boiwind.series.trend import correct_trend, last_year
from boiwind.stats.directions import direction_step, sector_index, spread_directions
from boiwind.stats.numerics.sorting import ascending_order
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.rounding import detect_resolution, spread_at


@dataclass(frozen=True)
class Prepared:
    """`series` is the very object that went in if nothing had to be done."""

    series: Series
    warnings: list[str] = field(default_factory=list)
    base_year: int | None = None  # for which measured levels hold
    annual: pd.DataFrame | None = None
    notes: list[str] = field(default_factory=list)  # for the log


def _with_spread_directions(series: Series, step: float | None, seeds: Seeds) -> Series:
    for name, stream in (("direction", "directions"), ("wind_direction", "wind directions")):
        direction = getattr(series, name)
        if direction is not None and (own := direction_step(direction) if step is None else step):
            spread: dict[str, Any] = {name: spread_directions(direction, own, seeds.generator(stream))}
            series = replace(series, **spread)
    return series


def prepare_wind(series: Series, settings: WindPreparation, seeds: Seeds) -> Prepared:
    series = _with_spread_directions(select(series, settings), settings.direction_step, seeds)
    return Prepared(series if settings.exposure is None else _exposure_corrected(series, settings, seeds))


def _exposure_corrected(series: Series, settings: WindPreparation, seeds: Seeds) -> Series:
    """Potential wind. Ties are spread first, as the factors would hide them; without a direction, the mean factor."""
    if series.quantity == "potwind":
        raise DataError("these files hold potential wind already. Leave out wind.exposure.")
    if series.direction is None or not series.has_directions:
        raise DataError("wind.exposure gives factors by direction, but these files hold no directions")
    resolution = detect_resolution(series.value) if settings.resolution is None else settings.resolution
    order = ascending_order(series.value.round(9), seeds.generator("ties"))[::-1]
    values = np.empty(len(series))
    values[order] = np.maximum(spread_at(series.value[order].round(9), np.arange(1, len(series) + 1), resolution), 0)
    factors = np.array(settings.exposure)
    factor = np.append(factors, factors.mean())[sector_index(series.direction, len(factors))]
    return replace(series, value=values * factor, quantity="potwind")


def _as_high_waters(series: Series, rule: PeakRule | None = None) -> tuple[Series, list[str]]:
    """Lists of high waters, maxima or peaks stay as they are."""
    if series.rows is None:
        raise DataError(doubt(series))
    if rule is not None and series.rows == "regular":
        peaks, warnings = separated_peaks(series, rule.above, rule.hours)
        return peaks, warnings + missed_crests(series)
    return high_waters(series), missed_crests(series)


def lacks_forcing(level: Series) -> bool:
    return not (level.has_column("direction") and level.has_column("stress"))


def prepare_model_level(series: Series, stress: Series | None, settings: TidePreparation, seeds: Seeds) -> Prepared:
    """High waters; where their files hold no directions or stress, those of `stress` at their times."""
    tides, warnings = _as_high_waters(series)
    if stress is not None and lacks_forcing(tides):
        try:
            forced = with_model_stress(tides, stress)
        except DataError as error:
            warnings.append(f"no wind at the high waters from model_stress: {error}")
        else:
            tides = forced if tides.direction is None else replace(forced, direction=tides.direction)
            warnings += _partly_directed(tides, "model_stress")
    return Prepared(_with_spread_directions(tides, settings.direction_step, seeds), warnings)


def prepare_measured_level(series: Series, wind: Series | None, settings: GaugePreparation, seeds: Seeds) -> Prepared:
    tides, warnings = _as_high_waters(select(series, settings), settings.peak_rule)
    tides = _with_spread_directions(tides, settings.direction_step, seeds)
    is_timed = tides.high_waters or (tides.rows == "daily_maxima" and has_own_times(tides))
    if wind is not None and is_timed and not wind.holds_extremes_only:
        wind = _with_spread_directions(wind, settings.direction_step, seeds.child("wind"))
        with_wind = with_measured_wind(tides, wind, settings.direction_hours)
        tides = replace(with_wind, direction=tides.direction) if tides.has_directions else with_wind
        warnings += _partly_directed(tides, "measured_wind")
    prepared = _at_base_year(tides, settings, warnings)
    if not settings.cut_at_july or tides.holds_extremes_only:
        return prepared
    kept = until_july(prepared.series)
    note = f"cut_at_july leaves out the last {len(tides) - len(kept):,} {IN_WORDS[tides.rows]}"
    return replace(prepared, series=kept, notes=[note])


def _at_base_year(tides: Series, settings: GaugePreparation, warnings: list[str]) -> Prepared:
    if settings.trend and not tides.holds_extremes_only:
        rules = {"to_maximum": settings.trend_to == "maximum", "whole_ends": settings.trend_whole_ends}
        trend = correct_trend(tides, settings.trend_years, settings.base_year, **rules)
        return Prepared(trend.series, warnings + trend.warnings, trend.base_year, trend.annual)
    base_year = settings.base_year or last_year(tides)
    if settings.trend:
        warnings.append(
            f"no trend correction: {IN_WORDS[tides.rows]} have no annual mean to take it from. The levels are taken "
            f"to hold for {base_year}. Correct them beforehand, or give the year that they stand for as base_year; "
            "then set trend: false."
        )
    return Prepared(tides, warnings, base_year)


def _partly_directed(tides: Series, source: str) -> list[str]:
    """That there are no directions at all is told by the fit."""
    known = 0 if tides.direction is None else int(np.isfinite(tides.direction).sum())
    if not 0 < known < 0.9 * len(tides):
        return []
    return [f"{source} gives a direction at {known:,} of the {len(tides):,} high waters; the sectors rest on those"]
