"""Every method, and pyextremes' usual choices, on years of real records that the fit has not seen.

Prints the tables of docs/validation.md. The records are in ../shared/data, or in the folder BOIWIND_DATA.
"""

import warnings
from functools import partial

import numpy as np
import pandas as pd

from boiwind.config.analysis import LevelSettings, WindSettings
from boiwind.config.tables import TableSettings
from boiwind.errors import FitError
from boiwind.methods.choices import choose
from boiwind.methods.left_out import PERIODS, candidate, in_halves, left_out_counts, observed_years, pooled_scores
from boiwind.outputs.load_curves import fit_load_curves
from boiwind.series.model import Series
from boiwind.stats.resampling.seeds import Seeds
from validation import fitting, real_records

STRETCH_YEARS = 20
METHODS = {
    "`gw`, the default": {},
    "`gw`, `shape_prior: null`": {"shape_prior": None},
    "`pot`, exponential": {"method": "pot"},
    "`pot`, gpd": {"method": "pot", "distribution": "gpd"},
    "`annual_maxima`, gumbel": {"method": "annual_maxima"},
    "`annual_maxima`, gev": {"method": "annual_maxima", "distribution": "gev"},
}
WIND_METHODS = {
    "`gw`, `clusters_per_hour: estimate`": {"clusters_per_hour": "estimate"},
    "`gw`, free shape, 0.5 an hour": {"shape_prior": None, "clusters_per_hour": 0.5},
}
LEVEL_METHODS = {"`gw`, `extremal_index: estimate`": {"extremal_index": "estimate"}}


def pyextremes_values(series: Series, *, by_year: bool) -> np.ndarray:
    """Its defaults: maximum likelihood, and the distribution with the lowest AIC. The threshold is the 99% quantile."""
    from pyextremes import EVA

    # It takes the length of a record from its first and last time, so the years are laid end to end.
    step = pd.Timedelta(hours=series.tide_hours if series.high_waters else 1)
    model = EVA(pd.Series(series.value, pd.date_range("2001-01-01", periods=len(series), freq=step)))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if by_year:
            model.get_extremes("BM", min_last_block=0.5)
        else:
            model.get_extremes("POT", threshold=np.quantile(series.value, 0.99))
        model.fit_model()
        # Its return period of maxima is one over a probability, ours one over a frequency.
        values = np.array(model.get_return_value(-1 / np.expm1(-1 / PERIODS) if by_year else PERIODS)[0])
    if not np.isfinite(values).all():
        raise FitError("no return values")
    return values


def candidates(section, methods, *, with_pyextremes):
    found = {name: candidate(choose(section(**keys), ["measured"]), Seeds(1)) for name, keys in methods.items()}
    if with_pyextremes:
        found["pyextremes, block maxima"] = partial(pyextremes_values, by_year=True)
        found["pyextremes, peaks"] = partial(pyextremes_values, by_year=False)
    return found


def wind_counts(methods, stations=real_records.WIND_STATIONS, *, with_pyextremes=False):
    """The stations with 12 years or more, since annual maxima need five a half."""
    fits, records = candidates(WindSettings, methods, with_pyextremes=with_pyextremes), map(real_records.wind, stations)
    return pd.concat(
        left_out_counts(series, fits, in_halves(years)).assign(station=station)
        for station, series in zip(stations, records, strict=True)
        if len(years := observed_years(series)) >= 12
    )


def level_counts(methods, *, with_pyextremes=False):
    fits, tables = candidates(LevelSettings, methods, with_pyextremes=with_pyextremes), []
    for name in real_records.GAUGES:
        years = observed_years(series := real_records.gauge(name))
        stretches = list(years[len(years) % STRETCH_YEARS :].reshape(-1, STRETCH_YEARS))
        tables.append(left_out_counts(series, fits, {"stretches": stretches}).assign(station=name))
    return pd.concat(tables)


def twelve_hour_ratios(stations=real_records.WIND_STATIONS) -> pd.Series:
    """The omnidirectional 12-hour table over the observed winter share, by speed up to each station's 1-year wind."""
    rows = []
    for series in map(real_records.wind, stations):
        curves = fitting.fit(series).curves[0].estimate()
        speeds = np.arange(10.0, curves.levels_at(np.ones(1))[0, 0, 0])
        table = fit_load_curves(curves, TableSettings()).twelve_hour_probabilities(speeds, curves.direction_probability)
        hourly = pd.Series(series.value, pd.DatetimeIndex(series.time))
        maxima = hourly[hourly.index.month.isin([10, 11, 12, 1, 2, 3])].resample("12h").max().dropna().to_numpy()
        shares = np.clip(maxima[:, None] - speeds + 0.5, 0, 1).mean(axis=0)  # whole m/s: half of a class lies above it
        rows += zip(speeds, table[0], shares, strict=True)
    sums = pd.DataFrame(rows, columns=["speed", "table", "observed"]).groupby("speed").sum()
    return sums["table"] / sums["observed"]


def print_scores(counts: pd.DataFrame, scatter_split: str, unit: str) -> None:
    scores = pooled_scores(counts, Seeds(1))
    scatter = pooled_scores(counts[counts["split"] == scatter_split], Seeds(1)).groupby("method")["scatter"].first()
    print(f"\n{scores['stations'].max()} stations\n")
    print(f"| Method | 1 year | 10 years | 100 years | Scatter [{unit}] | Failed fits |\n" + "|---" * 6 + "|")
    for method, rows in scores.groupby("method", sort=False):
        ratios = (f"{row.ratio:.2f} ({row.lower:.1f}-{row.upper:.1f})" for row in rows.itertuples())
        failed = f"{rows['failed'].iloc[0]} of {rows['fits'].iloc[0]}"
        print(f"| {method} | {' | '.join(ratios)} | {scatter[method]:.3g} | {failed} |")


if __name__ == "__main__":
    if not real_records.FOLDER.is_dir():
        raise SystemExit(print(f"Skipped: the real records are not in {real_records.FOLDER}."))
    print_scores(wind_counts(METHODS | WIND_METHODS, with_pyextremes=True), "halves", "m/s")
    print_scores(level_counts(METHODS | LEVEL_METHODS, with_pyextremes=True), "stretches", "m")
    print(f"\nThe 12-hour table over the observed share, by m/s: {twelve_hour_ratios().round(2).to_dict()}")
