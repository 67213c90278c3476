"""The station's own analysis on parts of its record: Caires (2009), table 4.10, and TR-406, figure 1."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from boiwind.arrays import FloatArray
from boiwind.config.classical import ClassicalSettings
from boiwind.errors import FitError
from boiwind.methods.analysis import analyse
from boiwind.methods.diagnosis.findings import PERIOD_TABLES, Findings
from boiwind.methods.left_out import in_halves, observed_years
from boiwind.methods.study import Study
from boiwind.series.selection import select

CHECK = "comparison of periods"
_PLOTTED = (1, 3, 10, 30, 100, 300, 1000, 10_000)
_MOST_POINTS = 60


def compare_periods(
    study: Study, periods: Sequence[tuple[int, int]] | None, return_periods: Sequence[float]
) -> dict[str, pd.DataFrame]:
    """`findings.PERIOD_TABLES`, omnidirectional: for the whole record, and then for `periods` or else its halves.

    A period is cut to the years that the station's own `period` leaves.
    """
    findings, settings = Findings(PERIOD_TABLES), study.choices.analysis
    if not (isinstance(settings, ClassicalSettings) and settings.raise_omni):
        study = replace(study, records={kind: replace(one, direction=None) for kind, one in study.records.items()})
    wanted = np.union1d(_PLOTTED, return_periods).astype(float)
    with findings.attempt(CHECK):
        series = select(study.series, study.choices.selection)
        first, last = int(series.years().min()), int(series.years().max())
        if periods is None:
            later = int(in_halves(observed_years(series))["halves"][1][0])
            periods = [(first, later - 1), (later, last)]
        whole = _add_period(study, (first, last), wanted, None, findings)
        for start, end in periods:
            with findings.attempt(CHECK, f"{start}-{end}"):
                if start > last or end < first:
                    raise FitError(f"it lies outside the years that are analysed, {first}-{last}")
                if (span := (max(start, first), min(end, last))) == (first, last):
                    raise FitError(f"it holds all years that are analysed, {first}-{last}")
                own = study.choices.selection.model_copy(update={"period": span})
                part = replace(study, choices=replace(study.choices, selection=own), seeds=study.seeds.child(*span))
                _add_period(part, span, wanted, whole, findings)
    return {name: table.drop_duplicates() for name, table in findings.tables().items()}


def _add_period(
    study: Study, span: tuple[int, int], wanted: FloatArray, whole: FloatArray | None, findings: Findings
) -> FloatArray:
    fit = analyse(study)
    curves = next(each for each in fit.curves if each.tabled)
    values, spread = curves.return_values(tuple(wanted))
    whole = values[0] if whole is None else whole
    difference = values[0] - whole
    relative = difference / np.where(whole > 0, whole, np.nan)
    for row in zip(wanted, values[0], *(each[0] for each in spread), difference, relative, strict=True):
        findings.add("periods", curves.method, *span, fit.years, *row)
    seen = fit.evidence()["observed"].query("sectors == 1 and frequency <= 1")
    if "source" in seen:
        seen = seen[seen["source"] == study.choices.route.scale]
    for level, frequency in seen.nsmallest(_MOST_POINTS, "frequency")[["level", "frequency"]].to_numpy():
        findings.add("period_points", *span, 1 / frequency, level)
    return values[0]
