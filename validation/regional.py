"""Error and interval coverage of the four regional methods, on simulated regions with a known truth."""

import argparse
import time

import numpy as np

from boiwind.config.waves import REGIONAL_METHODS, RegionalSettings, WaveSite
from boiwind.methods.regional.analyse import analyse_region
from boiwind.methods.regional.result import PERIODS, Key, Site
from boiwind.methods.regional.storms import select_storms
from boiwind.simulate.region import coast, simulate_region
from boiwind.stats.resampling.seeds import Seeds

PERIOD = 10_000
SHAPES = {"equal": coast(9, 0, 0), "by fetch, depth": coast()}
CASES = ((24, 200, "equal"), (24, 200, "by fetch, depth"), (15, 120, "equal"), (40, 320, "equal"))  # years, peaks


def trials(truth, regions, replicates, *, years=24, peaks=200, interval="pivotal"):
    """By method, an array (regions, sites, 3): the 10,000-year wave height and its bounds, less the truth."""
    settings, index = (
        RegionalSettings(peaks=peaks, simulations=100, interval=interval),
        np.searchsorted(PERIODS, PERIOD),
    )
    errors = {method: np.full((regions, len(truth), 3), np.nan) for method in REGIONAL_METHODS}
    for trial in range(regions):
        records = simulate_region(truth, years, Seeds(trial))
        sites = {
            name: Site(
                WaveSite(depth=site.depth, fetch=site.fetch), {"hm0": select_storms(records[name]["hm0"], settings)[0]}
            )
            for name, site in truth.items()
        }
        levels = analyse_region(sites, settings, replicates, Seeds(trial)).levels
        for method in REGIONAL_METHODS:
            for column, (name, site) in enumerate(truth.items()):
                if found := levels.get(Key(name, "hm0", method)):
                    numbers = np.array([found.value, found.spread.lower, found.spread.upper])[:, index]
                    errors[method][trial, column] = numbers - site.return_value("hm0", PERIOD)
    return errors


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--regions", type=int, default=100)
    parser.add_argument("--interval", choices=("pivotal", "paper"), default="pivotal")
    options, start = parser.parse_args(), time.process_time()
    print(f"{PERIOD}-year wave height, {options.regions} simulated regions of 9 sites, 300 replicates")
    print("years shapes            method      bias [m]  RMSE [m]  coverage  truth above  no result")
    for years, peaks, label in CASES:
        outcomes = trials(SHAPES[label], options.regions, 300, years=years, peaks=peaks, interval=options.interval)
        for method, errors in outcomes.items():
            found = np.isfinite(errors[..., 0])
            error, lower, upper = errors[found].T
            print(
                f"{years:5} {label:17} {method:11} {error.mean():+8.2f}  {np.sqrt((error**2).mean()):8.2f}  "
                f"{((lower <= 0) & (upper >= 0)).mean():8.1%}  {(upper < 0).mean():11.1%}  {1 - found.mean():9.1%}",
                flush=True,
            )
    print(f"{time.process_time() - start:.0f} s of CPU")


if __name__ == "__main__":
    main()
