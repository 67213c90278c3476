"""Scores on years that a fit has not seen: a 10-year value should be passed by one storm in ten of those years."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from boiwind.arrays import FloatArray, IntArray
from boiwind.errors import FitError
from boiwind.methods.analysis import METHODS, analyse, usable
from boiwind.methods.choices import Choices, Resampling
from boiwind.methods.storm_counts import passing
from boiwind.methods.study import Study
from boiwind.series.model import Series
from boiwind.series.observed import Observed
from boiwind.series.peaks import STORM_HOURS, peak_rows
from boiwind.series.rows import IN_WORDS
from boiwind.series.selection import of_years
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.rounding import detect_resolution

COUNTED_PERIODS = (1, 10, 100)
SCATTER_PERIOD = 10_000
PERIODS = np.array([*COUNTED_PERIODS, SCATTER_PERIOD], dtype=float)
FEWEST_YEARS = 10
COLUMNS = ["method", "split", "part", "long_value", "year", "return_period", "seen", "expected"]
_RESAMPLES = 1000

Candidate = Callable[[Series], FloatArray]  # the values at PERIODS, fitted to a record
Splits = Mapping[str, list[IntArray]]  # by name, the years of each part. A part is fitted, and the others are counted.


def candidate(choices: Choices, seeds: Seeds) -> Candidate:
    def fitted(series: Series) -> FloatArray:
        study = Study("", {"measured": replace(series, direction=None)}, choices, Resampling(), seeds)
        return analyse(study).curves[0].levels_at(1 / PERIODS)[0, 0]

    return fitted


def observed_years(series: Series) -> IntArray:
    observed = Observed(series)
    return observed.first_year + np.flatnonzero(observed.by_year(observed.counted) >= 0.5)


def in_halves(years: IntArray) -> Splits:
    if len(years) < FEWEST_YEARS:
        raise FitError(f"it takes {FEWEST_YEARS} years, and there are {len(years)}")
    return {"alternate years": [years[::2], years[1::2]], "halves": np.array_split(years, 2)}


def left_out_counts(series: Series, candidates: Mapping[str, Candidate], splits: Splits) -> pd.DataFrame:
    """A row for each fit, year left out and return period. A fit that fails has one row, with no year."""
    observed, resolution = Observed(series), detect_resolution(series.value)
    shares, storms = observed.by_year(observed.counted), peak_rows(series, STORM_HOURS)
    years, rows = observed.first_year + np.arange(len(shares)), list[tuple[object, ...]]()
    for split, parts in splits.items():
        for part, fitted_years in enumerate(parts):
            record = of_years(series, fitted_years)
            others = np.flatnonzero(~np.isin(years, fitted_years) & (shares > 0))
            for method, fit in candidates.items():
                try:
                    *levels, long_value = fit(record)
                except FitError:
                    rows.append((method, split, part, np.nan, np.nan, np.nan, np.nan, np.nan))
                    continue
                passed = passing(series.value[storms], np.array(levels), resolution)
                for period, level, each in zip(COUNTED_PERIODS, levels, passed.T, strict=True):
                    seen = np.bincount(observed.labels[storms], each, len(years))
                    own = others if np.isfinite(level) else others[:0]
                    rows += [
                        (method, split, part, long_value, years[y], period, seen[y], shares[y] / period) for y in own
                    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def score_record(series: Series, methods: Mapping[str, Choices], seeds: Seeds) -> pd.DataFrame:
    """`left_out_counts` in halves, for those of `methods` that take this kind of row."""
    series = usable(series, "annual_maxima")[0]
    if series.rows in ("monthly_maxima", "annual_maxima"):
        raise FitError(f"{IN_WORDS[series.rows]} do not hold every storm")
    fits = {name: candidate(each, seeds) for name, each in methods.items() if series.rows in METHODS[each.method].rows}
    return left_out_counts(series, fits, in_halves(observed_years(series)))


def pooled_scores(counts: pd.DataFrame, seeds: Seeds) -> pd.DataFrame:
    """By method and return period, over all of `counts`, which has a column `station` too.

    Stations share their storms, so the 95% interval resamples years, the same ones at all stations. It holds the fits
    fixed. `scatter` is the SD of the 10,000-year value between the parts of one station.
    """
    years, rows = np.unique(counts["year"].dropna()), []
    drawn = np.zeros((_RESAMPLES, 0), dtype=np.int64)  # if every fit failed, no year is counted
    if len(years):
        drawn = seeds.generator("years").multinomial(len(years), np.full(len(years), 1 / len(years)), _RESAMPLES)
    for method, own in counts.groupby("method", sort=False):
        fits = own.drop_duplicates(["station", "split", "part"])
        scatter = np.sqrt(fits.groupby(["station", "split"])["long_value"].var().mean())
        about = (scatter, own["station"].nunique(), len(fits), int(fits["year"].isna().sum()))
        for period in COUNTED_PERIODS:
            by_year = own[own["return_period"] == period].groupby("year")[["seen", "expected"]].sum()
            table = by_year.reindex(years, fill_value=0).to_numpy()
            with np.errstate(invalid="ignore"):
                (seen, expected), again = table.sum(axis=0), np.divide(*(drawn @ table).T)
                bounds = np.nanquantile(again, [0.025, 0.975]) if expected else (np.nan, np.nan)
                rows.append((method, period, seen, expected, seen / expected, *bounds, *about))
    names = ["seen", "expected", "ratio", "lower", "upper", "scatter", "stations", "fits", "failed"]
    return pd.DataFrame(rows, columns=["method", "return_period", *names])
