"""Is the tail of type I? Caires (2009), sections 4.1 and 4.2.2."""

from collections.abc import Sequence

import numpy as np

from boiwind.errors import FitError
from boiwind.methods.diagnosis.extremes import PEAK_SAMPLES, Extremes, Sample
from boiwind.methods.diagnosis.findings import Findings
from boiwind.stats.checks.type_one import gumbel_test, moment_test
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails import gev, gpd

FEWEST_MAXIMA = 10
FEWEST_PEAKS = 20  # with fewer, the moment statistic is not close enough to normal


def check_type_one(
    extremes: Extremes, powers: Sequence[float], significance: float, seeds: Seeds, findings: Findings
) -> None:
    """Both tests on one column, for the values raised to each of `powers`."""
    record, column = extremes.record, extremes.column

    def add(test: str, name: str, power: float, sample: Sample, shape: float, statistic: float, p: float) -> None:
        described = (*column, test, name, power, sample.threshold, len(sample.rows))
        findings.add("type_one", *described, shape, statistic, p, p <= significance)

    with findings.attempt("Anderson-Darling test", str(column)):
        sample = extremes.maxima.at_least(FEWEST_MAXIMA)
        recorded = record.series.value[sample.rows].astype(float)
        for power in powers:
            _check_sign(recorded[-1], power)
            generator = seeds.generator("anderson_darling", *column)
            outcome = gumbel_test(recorded, generator, resolution=record.resolution, power=power)
            shape = float(gev.fit_pwm(recorded**power).shape)
            add("anderson_darling", "annual_maxima", power, sample, shape, *outcome)

    for name in PEAK_SAMPLES:
        with findings.attempt(f"moment test of {name}", str(column)):
            sample = extremes.peaks(name).at_least(FEWEST_PEAKS)
            if np.ptp(record.series.value[sample.rows]) == 0:
                raise FitError("all peaks over the threshold are equal")
            for power in powers:
                _check_sign(sample.threshold, power)
                excesses = sample.values**power - sample.threshold**power
                add("moment", name, power, sample, float(gpd.fit_pwm(excesses).shape), *moment_test(excesses))


def _check_sign(lowest: float, power: float) -> None:
    if power != 1 and lowest < 0:
        raise FitError(f"power {power:.3g} needs values of 0 or more")
