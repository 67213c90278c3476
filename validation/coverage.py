"""Bias of the omnidirectional 10,000-year value, and the real coverage of its 95% interval, over simulated climates.

Prints the table of docs/validation.md. Each climate has its own parameters and its own data.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from boiwind.config.analysis import BootstrapSettings, LevelSettings, WindSettings
from boiwind.config.simulate import SimulatedLevel, SimulatedSite, SimulatedWind
from boiwind.errors import FitError
from boiwind.methods.preparation import prepare_measured_level
from boiwind.methods.result import Fit
from boiwind.series.model import Series
from boiwind.simulate.site import Site
from boiwind.stats.resampling.seeds import Seeds
from validation import fitting
from validation.gw_climates import gw_climate

PERIOD = 10_000
MODEL_YEARS, GAUGE_YEARS = 1000, 100
BEND = -0.1
Trial = Callable[[Seeds], tuple[Fit, float]]  # a fit, and the truth


def _site(seeds: Seeds, bend: float) -> Site:
    draw = seeds.generator("climate").uniform
    wind = SimulatedWind(rv10=draw(26.8, 27.6), rv10000=draw(33, 34), shape=draw(1.1, 1.25), bend=bend)
    return Site(SimulatedSite(wind=wind, level=SimulatedLevel(rv10000=draw(4.4, 4.8), shape=draw(0.7, 1.0), bend=bend)))


def _truth(site: Site, quantity: str) -> float:
    query = f"quantity == '{quantity}' and sectors == 1 and return_period == {PERIOD}"
    return float(site.truth().query(query)["value"].item())


def _wind_fit(series: Series, seeds: Seeds, **keys: object) -> Fit:
    replicates = BootstrapSettings().count(str(keys.get("method", "gw")))
    return fitting.fit(replace(series, direction=None), seeds=seeds, replicates=replicates, **keys)


def archive(seeds: Seeds, *, bend: float, shape_sd: float) -> tuple[Fit, float]:
    site = _site(seeds, bend)
    stress = site.model(MODEL_YEARS, seeds, ["model_stress"])["model_stress"]
    return _wind_fit(stress, seeds, shape_sd=shape_sd), _truth(site, "potwind")


def water_level(seeds: Seeds, *, bend: float, shape_sd: float) -> tuple[Fit, float]:
    site, settings = _site(seeds, bend), LevelSettings(shape_sd=shape_sd)
    model = replace(site.model(MODEL_YEARS, seeds, ["model_level"])["model_level"], direction=None)
    measured = prepare_measured_level(site.measured(GAUGE_YEARS, seeds)["measured_level"], None, settings, seeds).series
    return fitting.fit(measured, model=model, seeds=seeds, replicates=100, shape_sd=shape_sd), _truth(site, "wl")


def with_prior(seeds: Seeds, *, quantity: str, years: int, sds_off: float | None) -> tuple[Fit, float]:
    """Measurements alone. The true shape is drawn from the prior, or lies `sds_off` of its SDs away."""
    prior = (LevelSettings if quantity == "wl" else WindSettings)().shape_prior
    shape = prior.mean + prior.sd * (seeds.generator("climate").standard_normal() if sds_off is None else sds_off)
    record, truth = gw_climate(quantity, shape, years, seeds.generator("record"))
    return fitting.fit(record, seeds=seeds, replicates=100), truth(PERIOD)


def trials() -> dict[tuple[str, str], Trial]:
    found: dict[tuple[str, str], Trial] = {}
    for climate, bend in (("GW", 0.0), ("bent", BEND)):
        # Model noise is there for a tail that is not what the fit assumes.
        for noise, shape_sd in (("no model noise", 0.0), ("default model noise", 0.1))[: 2 if bend else 1]:
            found[f"GW, {MODEL_YEARS:,}-year archive, {noise}", climate] = partial(
                archive, bend=bend, shape_sd=shape_sd
            )
            title = f"Water level, archive with {GAUGE_YEARS} measured years, {noise}"
            found[title, climate] = partial(water_level, bend=bend, shape_sd=shape_sd)
    for quantity, name in (("wind", "Wind"), ("wl", "Water level")):
        for years in (15, 40):
            for climate, sds_off in (("GW, from the prior", None), ("GW, 2 SDs below", -2), ("GW, 2 SDs above", 2)):
                if sds_off is None or years == 40 or quantity == "wind":
                    trial = partial(with_prior, quantity=quantity, years=years, sds_off=sds_off)
                    found[f"{name}, {years} measured years alone", climate] = trial
    return found


def outcome(trial: Trial, number: int) -> tuple[str, float, float, bool] | None:
    """The unit, the error, the stated SD, and whether the interval holds the truth; None if the fit failed."""
    try:
        fit, truth = trial(Seeds(1, ("validation", number)))
    except FitError:
        return None
    curves = next(curves for curves in fit.curves if curves.tabled)
    value, spread = curves.return_values((PERIOD,))
    return curves.unit, value[0, 0] - truth, spread.sd[0, 0], bool(spread.lower[0, 0] <= truth <= spread.upper[0, 0])


def print_table(trials: dict[tuple[str, str], Trial]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--climates", type=int, default=200)
    parser.add_argument("--only", default="", help="run the rows whose title holds this text")
    options = parser.parse_args()
    print(
        "| Method | Simulated tail | Bias ± its error | Real SD | Stated SD | Coverage | Failed |\n" + "|---" * 7 + "|"
    )
    with ProcessPoolExecutor() as pool:
        for (title, climate), trial in trials.items():
            if options.only not in title:
                continue
            climates = options.climates * (2 if "alone" in title else 1)  # those are quick
            outcomes = [found for found in pool.map(partial(outcome, trial), range(climates)) if found]
            units, errors, sds, covered = zip(*outcomes, strict=True)
            digits, real_sd = (3 if units[0] == "m" else 2), np.std(errors, ddof=1)
            bias = f"{np.mean(errors):+.{digits}f} ± {real_sd / len(errors) ** 0.5:.{digits}f} {units[0]}"
            spreads = f"{real_sd:.{digits}f} | {np.mean(sds):.{digits}f}"
            failed = climates - len(outcomes)
            print(f"| {title} | {climate} | {bias} | {spreads} | {np.mean(covered):.0%} | {failed} |", flush=True)


if __name__ == "__main__":
    print_table(trials())
