"""Peaks over threshold on 39 years of simulated hourly wind: a whole station, and one series beside pyextremes.

Both tools start from the hourly series, fit a GPD to the same peaks by maximum likelihood, and give the 10,000-year
value with the interval of 1000 replicates. Times are CPU seconds, as pyextremes spreads its work over all cores.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import resource
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd
from pyextremes import EVA
from scipy.signal import lfilter

from boiwind.methods.result import Fit
from boiwind.series.model import Series
from validation import fitting

YEARS, REPLICATES, PERIOD = 39, 1000, 10_000
Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[float, Result]:
    def used() -> float:
        return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))

    start, result = used(), work()
    return used() - start, result


def simulated_wind() -> Series:
    noise = np.random.default_rng(1).standard_normal((2, YEARS * 8766))
    east, north = 5 * lfilter([np.sqrt(1 - 0.96**2)], [1, -0.96], noise) + [[2], [1]]
    time = np.datetime64("1970-01-01", "s") + np.arange(len(east)) * np.timedelta64(3600, "s")
    return Series(time, np.hypot(east, north), "wind", np.degrees(np.arctan2(-east, -north)) % 360, simulated=True)


def ours(series: Series, estimator: str) -> tuple[Fit, list[float]]:
    fit = fitting.fit(series, replicates=REPLICATES, method="pot", distribution="gpd", estimator=estimator)
    value, spread = fit.curves[0].return_values((PERIOD,))
    return fit, [value[0, 0], spread.lower[0, 0], spread.upper[0, 0]]


def theirs(series: Series, fit: Fit) -> list[float]:
    """The peaks are handed over: pyextremes declusters in another way, and is spared that work."""
    peaks = fit.evidence()["peaks"]
    threshold = next(each.value for each in fit.parameters if each.name == "threshold")
    data = pd.Series(series.value, pd.DatetimeIndex(series.time), name="wind")
    model = EVA(data)
    model.set_extremes(data[pd.to_datetime(peaks["time"]).dt.tz_localize(None)], method="POT", threshold=threshold)
    model.fit_model("MLE", "genpareto")
    return list(model.get_return_value(PERIOD, alpha=0.95, n_samples=REPLICATES))


def main() -> None:
    series = simulated_wind()
    for estimator in ("pwm", "ml"):
        seconds, _ = timed(lambda: ours(series, estimator))  # noqa: B023
        print(f"station, 29 series (omni, 12 and 16 sectors), {estimator}: {seconds:.2f} s (target for 13: under 3 s)")

    omni = replace(series, direction=None)
    fast, (fit, own) = timed(lambda: ours(omni, "ml"))
    slow, other = timed(lambda: theirs(omni, fit))
    print(f"one series, {len(fit.evidence()['peaks'])} peaks, maximum likelihood, {PERIOD}-year value:")
    for name, seconds, (value, lower, upper) in (("boiwind", fast, own), ("pyextremes", slow, other)):
        print(f"  {name:<11}{seconds:7.3f} s   {value:.2f} m/s ({lower:.2f} to {upper:.2f})")
    print(f"  {slow / fast:.0f} times faster (target: 50)")
    if abs(own[0] - other[0]) > 0.02:
        raise SystemExit("the two estimates differ, so this compares nothing")


if __name__ == "__main__":
    main()
