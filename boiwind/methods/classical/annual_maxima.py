"""Annual maxima with a Gumbel or GEV distribution: Caires (2009), sections 2.2.1 and 4.1."""

from functools import partial

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.classical import AnnualMaximaSettings
from boiwind.curves.model import OMNI, Column
from boiwind.errors import FitError
from boiwind.methods.classical.bootstrap import adjusted_bootstrap, pivotal_bootstrap
from boiwind.methods.classical.columns import ColumnFit, Table, fit_columns, sample_table
from boiwind.methods.classical.curves import Tail
from boiwind.methods.classical.record import StratifiedRecord
from boiwind.methods.result import Fit
from boiwind.methods.study import Study
from boiwind.series.rows import ROW_KINDS
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails import gev, gumbel
from boiwind.stats.tails.positions import gringorten

ROWS = ROW_KINDS
_MIN_YEARS = 5
_FEW_YEARS = 10
_JOINT_FREQUENCY = 3.0  # a year: one annual maximum in twenty is lower, so the fit says little below it


def analyse(study: Study, settings: AnnualMaximaSettings) -> Fit:
    record = StratifiedRecord(study.series, settings)
    return fit_columns(record, partial(_fit_column, record, settings, study.resampling.replicates), study)


def _estimate(settings: AnnualMaximaSettings, sample: FloatArray) -> gev.Gev:
    if settings.distribution == "gev":
        return gev.fit_ml(sample) if settings.estimator == "ml" else gev.fit_pwm(sample)
    location, scale = gumbel.fit_ml(sample) if settings.estimator == "ml" else gumbel.fit_pwm(sample)
    return gev.Gev(location, scale, 0 * scale)


def _fit_column(
    record: StratifiedRecord,
    settings: AnnualMaximaSettings,
    replicates: int,
    column: Column,
    seeds: Seeds,
) -> ColumnFit:
    coverage = record.coverage(column)
    complete = record.complete(coverage, settings.year_coverage)
    rows = record.maxima(record.peaks(column), complete)
    # Ties stay as they are: maxima lie on both sides of their mode, so rounding does not bias them.
    maxima = np.sort(record.series.value[rows].astype(float))[::-1]
    enough = f"at least {settings.year_coverage:.0%} complete"
    if len(rows) < _MIN_YEARS:
        raise FitError(f"{len(rows)} years that are {enough} have a maximum; {_MIN_YEARS} are needed")
    if np.ptp(maxima) == 0:
        raise FitError("all annual maxima are equal")

    transformed = record.transformed(maxima)
    estimator = partial(_estimate, settings)
    if settings.interval == "paper":
        fit = gev.Gev(*adjusted_bootstrap(estimator, transformed, replicates, seeds))
    else:
        fit = gev.Gev(*pivotal_bootstrap(estimator, transformed, replicates, seeds.generator("pivots").gumbel))
    empty = int(complete.sum()) - len(rows)
    if record.lacks_maxima(rows, complete):
        raise FitError(
            f"the list has no peak in {empty} of its {complete.sum()} years, so it lacks their maxima. Use method: pot."
        )
    tail = _as_tail(fit, record.power)

    warnings = []
    if column == OMNI:
        warnings += _years_left_out(record, np.flatnonzero((coverage > 0) & ~complete), enough)
        warnings += [f"the fit rests on only {len(rows)} annual maxima"] * (len(rows) < _FEW_YEARS)
    if empty:
        warnings.append(f"{column} has no storm in {empty} of {complete.sum()} years; the fit to the others reads high")
    if fit.frequency(transformed[0])[0, 0] == 0:
        warnings.append(f"{column}: the fitted tail ends below the highest maximum")
    parameters = {"maxima": len(rows), "years": complete.sum()} | {
        name: values[0, 0] for name, values in fit._asdict().items()
    }
    evidence: dict[str, Table] = {
        "maxima": sample_table(record, rows),
        "observed": {"level": maxima, "frequency": -np.log1p(-gringorten(len(rows)))},
    }
    return ColumnFit(tail, parameters, evidence, warnings)


def _as_tail(fit: gev.Gev, power: float) -> Tail:
    """Above any level u, -ln G is its value at u times a GPD with the scale sigma + xi (u - mu)."""
    joint = float(fit.level(_JOINT_FREQUENCY)[0, 0])
    if power != 1:
        joint = max(joint, 0.0)
    scale = fit.scale + fit.shape * (joint - fit.location)
    return Tail(joint ** (1 / power), power, fit.frequency(joint), scale, fit.shape)


def _years_left_out(record: StratifiedRecord, labels: IntArray, enough: str) -> list[str]:
    if not len(labels):
        return []
    if record.series.run is not None:
        return [f"{len(labels)} of the years made up from the runs are not {enough} and have no annual maximum"]
    first = record.observed.first_year
    return [f"no annual maximum for {', '.join(str(first + label) for label in labels)}: not {enough}"]
