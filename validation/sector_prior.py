"""The prior of the sector shapes: their scatter on simulated records, and its effect on left-out years of real wind.

`python -m validation.sector_prior` prints the figures of docs/sectors.md.
"""

from contextlib import nullcontext
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pandas as pd

from boiwind.config.simulate import SimulatedSite
from boiwind.curves.model import SECTOR_COLUMNS
from boiwind.errors import FitError
from boiwind.methods.left_out import COUNTED_PERIODS, PERIODS, in_halves, observed_years
from boiwind.methods.storm_counts import passing
from boiwind.methods.tr406.sector_prior import DrawnSectorShapes
from boiwind.series.collocate import with_measured_wind
from boiwind.series.observed import Observed
from boiwind.series.peaks import STORM_HOURS, clock, decluster
from boiwind.series.selection import of_years
from boiwind.simulate.site import Site
from boiwind.stats.directions import sector_index, spread_directions
from boiwind.stats.resampling.seeds import Seeds
from validation import fitting, real_records


def free_sector_shapes():
    """Within it the sectors keep their own shapes, and all else stays as it is. No setting does only that."""
    return patch.object(DrawnSectorShapes, "shapes", lambda self, tails, normals: tails.shapes())


METHODS = {
    "`shape_prior: null`": ({"shape_prior": None}, nullcontext),
    "The prior for omni only": ({}, free_sector_shapes),
    "The default": ({}, nullcontext),
    "`sector_method: direct`": ({"sector_method": "direct"}, nullcontext),
}


def spread(series):
    """As the stage `prepare` does."""
    direction = spread_directions(series.direction, 10, Seeds(1).generator("directions"))
    return replace(series, direction=direction)


def shape_scatter(years, records):
    """By quantity, the SD of a sector's own shape between simulated records, and the SD that its weight assumes."""
    site, rows = Site(SimulatedSite(level={"trend": 0})), []
    for seed in range(records):
        wind, tides = site.measured(years, Seeds(seed)).values()
        wind = spread(wind)
        for series in (wind, with_measured_wind(tides, wind)):
            rows += [(p.quantity, p.column.sector, p.name, p.value) for p in fitting.fit(series).parameters]
    table = pd.DataFrame(rows, columns=["quantity", "sector", "name", "value"]).query("sector != 'omni'")
    found = table.query("name == 'record_shape'").groupby(["quantity", "sector"])["value"].std()
    assumed = table.query("name == 'record_shape_sd'").groupby("quantity")["value"].mean()
    return pd.DataFrame({"found": found.groupby("quantity").mean(), "assumed": assumed})


def left_out(series, keys):
    """A row for each fit and 30 degree sector. A storm counts in every sector in which it passes the level."""
    for split, parts in in_halves(observed_years(series)).items():
        for fitted, others in (parts, parts[::-1]):
            try:
                curves = fitting.fit(of_years(series, fitted), **keys).curves[0]
            except FitError:
                continue
            rest = of_years(series, others)
            sectors, years = sector_index(rest.direction, 12), Observed(rest).years()
            for sector, (*levels, long_value) in enumerate(curves.levels_at(1 / PERIODS)[0, SECTOR_COLUMNS[12]]):
                values = rest.value[sectors == sector]
                peaks = values[decluster(clock(rest)[sectors == sector], values, STORM_HOURS)]
                yield split, sector, years, long_value, *passing(peaks, np.array(levels), 1.0).sum(axis=0)


def real_scores(keys, stations=real_records.WIND_STATIONS):
    """Storms seen over expected at COUNTED_PERIODS, and the SD of the 10,000-year value between halves."""
    records = {station: spread(real_records.wind(station)) for station in stations}
    rows = [
        (station, *row)
        for station, series in records.items()
        if len(observed_years(series)) >= 12
        for row in left_out(series, keys)
    ]
    table = pd.DataFrame(rows, columns=["station", "split", "sector", "years", "value", *COUNTED_PERIODS]).dropna()
    scatter = np.sqrt(table.query("split == 'halves'").groupby(["station", "sector"])["value"].var().mean())
    return [table[period].sum() * period / table["years"].sum() for period in COUNTED_PERIODS], scatter


if __name__ == "__main__":
    for years in (15, 40):
        print(f"SD of a sector's own shape on {years} simulated years\n{shape_scatter(years, 30).round(2)}\n")
    if not real_records.FOLDER.is_dir():
        raise SystemExit(print(f"Skipped: the real records are not in {real_records.FOLDER}."))
    print("| 30° sectors | 1 year | 10 years | 100 years | Scatter [m/s] |\n|---|---|---|---|---|")
    for name, (keys, context) in METHODS.items():
        with context():
            ratios, scatter = real_scores(keys)
        print(f"| {name} | {' | '.join(f'{ratio:.2f}' for ratio in ratios)} | {scatter:.1f} |")
