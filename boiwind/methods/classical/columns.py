"""What `pot` and `annual_maxima` share: the loop over the sectors, and the results."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from boiwind.arrays import FloatArray, IntArray
from boiwind.curves.model import LOWEST_FREQUENCY, OMNI, RETURN_PERIODS, SECTOR_COLUMNS, Column, Curves
from boiwind.errors import FitError
from boiwind.methods.classical.curves import Tail, joined_curves
from boiwind.methods.classical.record import StratifiedRecord
from boiwind.methods.result import Fit, Parameter
from boiwind.methods.study import Study
from boiwind.stats.resampling.seeds import Seeds

_MANY_FAILED = 0.02

Table = dict[str, ArrayLike]


@dataclass(frozen=True)
class ColumnFit:
    tail: Tail
    parameters: dict[str, float]
    evidence: dict[str, Table]
    warnings: list[str] = field(default_factory=list)


def sample_table(record: StratifiedRecord, rows: IntArray, **more: FloatArray) -> Table:
    """The values used, in order of time. `more` are further columns, in the order of `rows`."""
    series, order = record.series, np.argsort(rows)
    rows = rows[order]
    names = np.array(series.run_names or range(0 if series.run is None else int(series.run[-1]) + 1), dtype=object)
    return {
        "time": np.datetime_as_string(series.time[rows], unit="s", timezone="UTC"),
        "value": series.value[rows],
        "direction": np.nan if series.direction is None else series.direction[rows],
        "run": "" if series.run is None else names[series.run[rows]],
        **{name: values[order] for name, values in more.items()},
    }


def fit_columns(record: StratifiedRecord, fit_column: Callable[[Column, Seeds], ColumnFit], study: Study) -> Fit:
    """Fit each column on its own. A sector that cannot be fitted is missing, with a warning."""
    method = study.choices.method
    fits: dict[Column, ColumnFit] = {}
    missing: dict[str, list[Column]] = {}
    for column in record.columns:
        try:
            fits[column] = fit_column(column, study.seeds.child(method, *column))
        except FitError as error:
            if column == OMNI:
                raise
            missing.setdefault(str(error), []).append(column)

    usable = fits[OMNI].tail.usable()
    tails = {column: fit.tail.take(np.flatnonzero(usable)) for column, fit in fits.items()}
    series = record.series
    curves = Curves(
        study.station, series.quantity, method, *joined_curves(record, tails), direction_probability=record.rose,
        datum=series.datum, simulated=series.simulated, interval="percentile",
        whole_range=not series.holds_extremes_only,
    )  # fmt: skip
    warnings = record.warnings() + [warning for fit in fits.values() for warning in fit.warnings]
    warnings += [f"no estimate for {_listed(columns)}: {cause}" for cause, columns in missing.items()]
    warnings += _failures(fits)
    raised: dict[str, float] = {}
    if record.settings.raise_omni:
        curves, raised, said = _with_omni_raised(curves)
        warnings += said
    else:
        warnings += _sectors_above_omni(curves)
    if record.settings.distribution in ("gpd", "gev"):
        warnings += _lopsided(curves)

    all_curves = [curves]
    if curves.has_sectors:
        total = curves.frequency[:, SECTOR_COLUMNS[12]].sum(axis=1, keepdims=True)
        all_curves.append(
            replace(curves, method=f"{method}_sector_sum", frequency=total, direction_probability=None, tabled=False)
        )
        if np.isnan(total[0]).all():
            warnings.append(f"{method}_sector_sum is missing, as it needs all twelve sectors")

    named = {column: fit.parameters for column, fit in fits.items()}
    named[OMNI] = named[OMNI] | {"power": record.power, "resolution": record.resolution} | raised
    parameters = [Parameter(series.quantity, method, c, *item) for c, own in named.items() for item in own.items()]
    return Fit(all_curves, parameters, warnings, lambda: _evidence(fits), int((~usable).sum()))


def _sectors_above_omni(curves: Curves) -> list[str]:
    values = curves.estimate().levels_at(1 / np.array(RETURN_PERIODS))[0]
    above = values > values[0] + 1e-4 * np.abs(values[0])
    if not above.any():
        return []
    found = [column for column, row in zip(curves.columns, above, strict=True) if row.any()]
    shortest = RETURN_PERIODS[above.any(axis=0).argmax()]
    return [
        f"in {_listed(found)}, return values exceed the omnidirectional ones (from {shortest:,} years on), which are "
        f"fitted on their own. Compare {curves.method}_sector_sum in results/return_values.csv, or set "
        "raise_omni: true."
    ]


def _with_omni_raised(curves: Curves) -> tuple[Curves, dict[str, float], list[str]]:
    """Section 5.2: omni as the highest of all columns. Also its rise at 10,000 years, as a parameter and in words.

    The replicates take the highest of the columns that lead somewhere in the estimate. The highest of all 29 would
    mostly be whichever happened to be drawn high, and lift the whole interval.
    """
    if not curves.has_sectors:
        return curves, {}, []
    estimate = np.nan_to_num(curves.frequency[0])
    leading = np.union1d(0, estimate[:, estimate.max(axis=0) >= LOWEST_FREQUENCY].argmax(axis=0))
    frequency = curves.frequency.copy()
    frequency[:, 0] = np.fmax.reduce(frequency[:, leading], axis=1)
    raised = replace(curves, frequency=frequency)
    before, after = (each.estimate().levels_at(np.array([1e-4]))[0, 0, 0] for each in (curves, raised))
    if len(leading) == 1:
        return curves, {"raised_by": 0.0}, []
    said = (
        f"omni is raised to {_listed([curves.columns[index] for index in leading[1:]])} where that is higher: by "
        f"{after - before:.2f} {curves.unit} at 10,000 years. Its parameters are those of its own fit."
    )
    return raised, {"raised_by": float(after - before)}, [said]


def _lopsided(curves: Curves) -> list[str]:
    value, found = replace(curves, frequency=curves.frequency[:, :1]).return_values((10_000,))
    if not found.sd[0, 0] > value[0, 0] - found.lower[0, 0]:
        return []
    return [
        f"with a free shape, the 10,000-year value lies between {found.lower[0, 0]:.1f} and {found.upper[0, 0]:.1f} "
        f"{curves.unit}. No SD describes so lopsided an interval, so distrust the SDs and the files with integrated "
        "uncertainty, or leave out distribution."
    ]


def _listed(columns: list[Column]) -> str:
    groups = [[column for column in columns if column.sectors == count] for count in SECTOR_COLUMNS]
    return " and ".join(
        f"sector{'s' * (len(own) > 1)} {', '.join(column.sector for column in own)} of {own[0].sectors}"
        for own in groups
        if own
    )


def _failures(fits: dict[Column, ColumnFit]) -> list[str]:
    failed = {column: ~fit.tail.usable()[1:] for column, fit in fits.items()}
    found = [f"{column} ({bad.sum()})" for column, bad in failed.items() if bad.sum() > _MANY_FAILED * len(bad)]
    if not found:
        return []
    return [f"of {len(failed[OMNI])} replicates, some have no fit and are left out of the interval: {', '.join(found)}"]


def _evidence(fits: dict[Column, ColumnFit]) -> dict[str, pd.DataFrame]:
    return {
        name: pd.concat(
            [pd.DataFrame(column._asdict() | fit.evidence[name]) for column, fit in fits.items()], ignore_index=True
        )
        for name in fits[OMNI].evidence
    }
