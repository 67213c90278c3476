"""Steps in a measured record, as when a mast is moved or a datum changes: Caires (2009), section 4.3.1."""

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.series.model import Series
from boiwind.series.observed import Observed
from boiwind.stats.checks.steps import Step, find_steps

_SIGNIFICANCE = 0.01  # for a whole record
_NODAL_YEARS = 18.61  # the tide of this period moves the mean high water by some centimetres
_COVERED = 0.5  # of a year, for its mean
# Smaller steps are far within the interval of any return value.
_LEAST_SHARE, _LEAST_METRES = 0.05, 0.05


def annual_levels(series: Series) -> tuple[IntArray, FloatArray]:
    """The years and their means. The seasonal cycle is taken out first, so that a gap does not move a mean."""
    observed, values = Observed(series), series.value.astype(float)
    if series.rows not in ("annual_maxima", "peaks"):
        months = series.months()
        values += values.mean() - (np.bincount(months, values) / np.maximum(np.bincount(months), 1))[months]
    covered = observed.by_year(observed.season) >= _COVERED
    totals, counts = (np.bincount(observed.labels, terms, len(covered))[: len(covered)] for terms in (values, None))
    known = np.flatnonzero(covered & (counts > 0))
    return known + observed.first_year, totals[known] / counts[known]


def steps_in(series: Series) -> list[Step]:
    """Those that are both clear and large enough to matter."""
    if series.run is not None or series.rows is None or len(series) < 2:
        return []
    is_level = series.quantity == "wl"
    found = find_steps(*annual_levels(series), _SIGNIFICANCE, _NODAL_YEARS if is_level else None)
    return [step for step in found if abs(step.size) >= (_LEAST_METRES if is_level else _LEAST_SHARE * step.before)]


def step_warnings(series: Series) -> list[str]:
    if not (steps := steps_in(series)):
        return []
    described = [
        f"{step.size:+.2f} {series.unit}"
        + (f" ({step.size / step.before:+.0%})" if series.quantity != "wl" and step.before > 0 else "")
        + f" around {step.year}"
        for step in steps
    ]
    # A step may lie anywhere in the year before or the year after the New Year at which it is found.
    years = series.years()
    firsts, lasts = [years.min(), *(s.year + 1 for s in steps)], [*(s.year - 2 for s in steps), years.max()]
    first, last = max(zip(firsts, lasts, strict=True), key=lambda span: (span[1] - span[0], span[0]))
    cause = "a new datum or works near the gauge" if series.quantity == "wl" else "a moved mast or a new instrument"
    advice = f"period: [{first}, {last}] is the longest stretch without one"
    if last < firsts[-1] <= lasts[-1]:
        advice += f", and period: [{firsts[-1]}, {lasts[-1]}] the latest"
    return [
        f"the annual mean steps by {', '.join(described)}, as after {cause}. A fit across a step mixes two records. "
        f"Correct the values, or choose the years: {advice}."
    ]
