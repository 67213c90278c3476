"""Does a tail give one answer for the wind and for the surge that it raises? De Valk & van den Brink (2020), 3.5."""

from functools import partial

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.analysis import DragSettings
from boiwind.config.diagnose import SurgeSettings
from boiwind.errors import FitError
from boiwind.methods.diagnosis.findings import Findings
from boiwind.methods.diagnosis.tails import Comparison
from boiwind.methods.tr406.record import Record
from boiwind.physics.drag import wu_wind
from boiwind.physics.surge import equilibrium_level
from boiwind.series.model import Series
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails.tail_family import TailFitter


def check_surge(
    record: Record, wind: DragSettings, surge: SurgeSettings, comparison: Comparison, seeds: Seeds, findings: Findings
) -> None:
    """Both are fitted to the same moments, so a difference is the tail's own doing."""
    series, counts = record.series, comparison.counts(len(record.series))
    if not counts:
        raise FitError(f"no fraction leaves {comparison.fewest} values")
    onshore = _onshore_wind(series, record.resolution, wind, surge.direction, seeds)
    level = partial(equilibrium_level, coefficient=surge.coefficient, tide=surge.tide)
    fitters = TailFitter(onshore, len(series)), TailFitter(level(onshore), len(series))
    for (variant, of_wind), (_, of_level) in zip(*(comparison.fits(each, counts) for each in fitters), strict=True):
        with findings.attempt("wind-surge check", str(variant)):
            for fit in (of_wind, of_level):
                if isinstance(fit, FitError):
                    raise fit
            levels = zip(
                comparison.periods, level(comparison.levels(of_wind)), comparison.levels(of_level), strict=True
            )
            for period, from_wind, from_level in levels:
                findings.add("surge", *variant, period, from_wind, from_level, from_level - from_wind)


def _onshore_wind(series: Series, resolution: float, wind: DragSettings, direction: float, seeds: Seeds) -> FloatArray:
    """The positive components from `direction`, sorted downwards. Stress becomes the 10 m wind over water."""
    if series.direction is None or not series.has_directions:
        raise FitError("the series has no directions")
    share = np.cos(np.radians(series.direction - direction))
    speed, share = series.value[share > 0].astype(float), share[share > 0]
    if resolution:
        speed += resolution * (seeds.generator("surge").random(len(speed)) - 0.5)
    if series.quantity == "stress":
        drag = wind.potential_wind
        speed = wu_wind(speed, air_density=wind.air_density, intercept=drag.intercept, slope=drag.slope)
    speed *= share
    return np.sort(speed[speed > 0])[::-1]
