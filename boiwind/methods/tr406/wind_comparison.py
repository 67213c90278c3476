"""Model stress, converted to wind, beside measured wind from the sea: TR-406, section 3.1.2 and figure 6."""

import numpy as np
import pandas as pd

from boiwind.config.analysis import ComparisonSettings
from boiwind.config.tr406 import GwWindSettings
from boiwind.curves.model import SECTOR_COLUMNS, Curves, level_at
from boiwind.errors import FitError
from boiwind.methods.tr406.clustering import clustering
from boiwind.physics.drag import charnock_wind
from boiwind.series.model import Series
from boiwind.series.observed import Observed
from boiwind.series.regular import thin_to_common_step
from boiwind.series.rows import IN_WORDS
from boiwind.stats.directions import sector_index, within_circle
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.rounding import detect_resolution, spread_at


def compare_with_measured_wind(
    stress: Curves, measured: Series, settings: ComparisonSettings, gw: GwWindSettings
) -> pd.DataFrame:
    """The `measured` and `modelled` wind [m/s] that is exceeded with each yearly `frequency` within the sector."""
    if measured.quantity != "wind":
        raise FitError("the measurements are potential wind, not wind over water")
    if measured.rows != "regular":
        raise FitError(f"it needs values at a regular step, and the measurements are {IN_WORDS[measured.rows]}")
    measured = thin_to_common_step(measured)[0]
    if measured.direction is None or not measured.has_directions or not stress.has_sectors:
        raise FitError("it needs directions in both the model and the measurements")
    start, stop = settings.comparison_sector
    width = (stop - start) % 360 or 360
    arc = start + (np.arange(round(width * 8)) + 0.5) / 8
    overlap = np.bincount(sector_index(arc, 16), minlength=16) / (22.5 * 8)
    frequency = (overlap[:, None] * stress.frequency[0, SECTOR_COLUMNS[16]])[overlap > 0].sum(axis=0)

    inside = np.sort(measured.value[within_circle(measured.direction - start) < width].round(9))[::-1]
    if len(inside) < 2 * gw.min_values:
        raise FitError(f"only {len(inside)} measurements lie in the sector {start:g}-{stop:g}")
    ranks = np.unique(np.geomspace(1, len(inside) // 10, 120).round().astype(int))
    # A sector's frequency is its share in the exceedances of a level, times the frequency of them all.
    known = np.sort(measured.value[np.isfinite(measured.direction)].round(9))
    in_all = np.maximum(
        ranks,
        len(known)
        - (np.searchsorted(known, inside[ranks - 1]) + np.searchsorted(known, inside[ranks - 1], "right")) / 2,
    )
    clusters = clustering(measured, Observed(measured), gw, Seeds(0), modelled=True)
    observed = ranks / in_all * clusters.frequency(np.log(len(known) / in_all))
    levels = np.array([level_at(stress.levels[:1], frequency[None, None], target)[0, 0] for target in observed])
    return pd.DataFrame(
        {
            "frequency": observed,
            "measured": spread_at(inside, ranks, detect_resolution(measured.value)),
            "modelled": charnock_wind(levels, charnock=settings.charnock, air_density=settings.air_density),
        }
    )
