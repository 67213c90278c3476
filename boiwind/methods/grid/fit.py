"""Return values of grid cells from their annual maxima: van den Brink & Caires (2015), section 3.1."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.grid import CellSettings, GumbelSettings, OutlierSettings
from boiwind.methods.grid.codes import days_of
from boiwind.methods.grid.record import Record, column_quantile
from boiwind.methods.grid.storms import compound_factor, sectors_per_storm
from boiwind.methods.grid.wind import SECTORS
from boiwind.stats.checks.outliers import exponential_outlier_distance, outlier_distance
from boiwind.stats.resampling.intervals import spread
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails import gev, gumbel
from boiwind.stats.tails.compound import compound_return_value, line_through, return_value, smooth_sectors
from boiwind.stats.tails.gumbel import Gumbel

# Where each estimate lies on an axis of series. Maxima have all but the last.
SERIES: dict[str, slice] = {"omni": slice(0, 1), "directional": slice(1, 13), "compound": slice(13, 14)}
STATISTICS = ("value", "sd", "lower", "upper")
PARAMETERS = ("location", "scale")
DISTRIBUTIONS = ("gumbel", "gev", "exponential")
_GEV_YEARS = 10  # with fewer, the likelihood seldom has a maximum
_SAMPLE_VALUES = 1_000_000  # resampled maxima at a time


class Status(IntEnum):
    """Why an estimate is missing."""

    ok = 0
    masked = 1
    covered_by_main = 2
    no_data = 3
    too_few_years = 4
    identical_maxima = 5
    no_directions = 6
    missing_sector = 7

    @property
    def text(self) -> str:
        return self.name.replace("_", " ")


class CellFits(NamedTuple):
    """The cells are on the last axis."""

    estimates: FloatArray  # (the parameters and then the return periods, statistics, series)
    status: IntArray  # (series)
    years: IntArray  # (series) with a maximum
    maxima: FloatArray  # (years, series)
    months: IntArray  # (12, series): how many of the maxima fell in each
    sectors_per_storm: FloatArray  # as counted, whether or not the compound is corrected by it
    outlier_distance: FloatArray  # (distributions)
    outlier_day: FloatArray  # of the highest value, counted from 1970


def draw_years(years: int, replicates: int, seed: int) -> IntArray:
    """(replicates, years). All cells and sectors draw the same years, which keeps the dependence between them."""
    return Seeds(seed).generator("grid").integers(max(years, 1), size=(replicates, years))


def fit_members(maxima: FloatArray, draws: IntArray, settings: GumbelSettings) -> Gumbel:
    """Fits to (years, series, cells), the sectors smoothed: (series, members, cells). Member 0 is the estimate."""
    enough = np.isfinite(maxima).sum(axis=0) >= settings.min_years
    samples = maxima[:, enough]
    rows = np.vstack([np.arange(len(maxima)), draws])
    fitted = np.full((2, len(rows), *enough.shape), np.nan)
    batch = max(1, _SAMPLE_VALUES // max(1, samples.size))
    for start in range(0, len(rows) if samples.size else 0, batch):
        drawn = samples[rows[start : start + batch].T]  # (years, members, samples)
        fitted[:, start : start + batch, enough] = gumbel.fit_ml(np.moveaxis(drawn, 0, -1))
    fitted = np.ascontiguousarray(np.moveaxis(fitted, 2, 1))
    sectors = SERIES["directional"]
    fitted[:, sectors] = smooth_sectors(Gumbel(*fitted[:, sectors]), settings.smoothing)
    return Gumbel(*fitted)


def estimates(members: Gumbel, factor: FloatArray | float, settings: CellSettings) -> FloatArray:
    """The parameters and return values of `members` and of their compound, with adjusted bootstrap intervals."""
    sectors = Gumbel(*(parameter[SERIES["directional"]] for parameter in members))
    periods = {*settings.line_periods, *settings.return_periods}
    compound = {period: compound_return_value(sectors, period, factor) for period in periods}
    line = line_through(settings.line_periods, *(compound[period] for period in settings.line_periods))

    def statistics(direct: FloatArray, compounded: FloatArray) -> FloatArray:
        values = np.moveaxis(np.concatenate([direct, compounded[None]]), 1, 0)
        return np.array([values[0], *spread(values[0], values[1:], "adjusted")], dtype=np.float32)

    parameters = [statistics(*pair) for pair in zip(members, line, strict=True)]
    return np.array(parameters + [statistics(return_value(members, t), compound[t]) for t in settings.return_periods])


def status_of(record: Record, members: Gumbel, settings: GumbelSettings, has_directions: bool) -> IntArray:
    """The `Status` of each of `members` and of their compound: (series, cells)."""
    years = np.isfinite(record.maxima).sum(axis=0)
    status = np.select(
        [~record.has_data, years < settings.min_years, np.isnan(members.scale[:, 0])],
        [Status.no_data, Status.too_few_years, Status.identical_maxima],
    )
    if not has_directions:
        status[SERIES["directional"]] = Status.no_directions
    alike = (status[1:] == status[1]).all(axis=0)
    return np.vstack([status, np.where(alike, status[1], Status.missing_sector)]).astype(np.int8)


def fit_cells(record: Record, draws: IntArray, settings: CellSettings, has_directions: bool) -> CellFits:
    members = fit_members(record.maxima, draws, settings)
    known = np.isfinite(record.maxima)
    years = known.sum(axis=0)
    month = np.where(known, record.times.astype("datetime64[M]").astype(np.int64) % 12, -1)
    omni = Gumbel(members.location[0, 0], members.scale[0, 0])
    return CellFits(
        estimates(members, compound_factor(record, draws, settings), settings),
        status_of(record, members, settings, has_directions),
        np.vstack([years, years[1 : SECTORS + 1].min(axis=0)]).astype(np.int16),
        record.maxima,
        np.array([(month == index).sum(axis=0) for index in range(12)], dtype=np.int16),
        sectors_per_storm(record, draws[:0], settings.storm_hours)[0].astype(np.float32),
        *_outliers(record, omni, settings.outliers),
    )


def _outliers(record: Record, omni: Gumbel, settings: OutlierSettings) -> tuple[FloatArray, FloatArray]:
    """Section 3.1.2 for each cell that has an omnidirectional fit."""
    fitted = np.flatnonzero(np.isfinite(omni.scale))
    distance, day = np.full((len(DISTRIBUTIONS), len(omni.scale)), np.nan), np.full(len(omni.scale), np.nan)
    if len(fitted):
        maxima = record.maxima[:, 0, fitted].astype(float)
        top = np.nanargmax(maxima, axis=0)
        highest, years = np.nanmax(maxima, axis=0), np.isfinite(maxima).sum(axis=0)
        day[fitted] = days_of(record.times[top, 0, fitted])
        threshold = column_quantile(record.sample[:, fitted], settings.threshold_quantile)
        distance[:, fitted] = [
            outlier_distance(Gumbel(omni.location[fitted], omni.scale[fitted]).frequency(highest), years),
            outlier_distance(gev.fit_ml(np.where(years >= _GEV_YEARS, maxima, np.nan).T).frequency(highest), years),
            exponential_outlier_distance(record.daily[:, fitted], threshold, settings.window_days),
        ]
    return distance, day
