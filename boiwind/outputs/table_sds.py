"""The SDs that the BOI tables print."""

from contextlib import suppress

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.curves.model import RETURN_PERIODS, SECTOR_COLUMNS, Curves, level_at
from boiwind.errors import FitError
from boiwind.outputs.load_curves import LoadCurves, allowed_shapes
from boiwind.stats.directions import sixteen_to_twelve
from boiwind.stats.resampling.intervals import spread
from boiwind.stats.tails.weibull_curve import fit_weibull_curve

_FITTED = 1 / np.array(RETURN_PERIODS[1:], dtype=float)
_POINTS = 500


def table_sds(load: LoadCurves) -> FloatArray:
    """(columns, periods). Where the Weibull curves of the replicates give none, the replicates themselves do."""
    curves, twelve = load.curves, SECTOR_COLUMNS[12]
    values, found = curves.return_values(load.periods)
    if load.settings.sd_30deg == "weibull" and curves.replicates and _is_made_from_sixteen(curves):
        sd = spread(values[twelve], _through_weibull_curves(load), "normal").sd
        found.sd[twelve] = np.where(np.isnan(sd), found.sd[twelve], sd)
    return found.sd


def _is_made_from_sixteen(curves: Curves) -> bool:
    if not curves.has_sectors:
        return False
    twelve, sixteen = (curves.frequency[0, SECTOR_COLUMNS[count]] for count in (12, 16))
    return np.allclose(twelve, sixteen_to_twelve(sixteen), rtol=1e-6, atol=0, equal_nan=True)


def _through_weibull_curves(load: LoadCurves) -> FloatArray:
    """Each replicate's 30 degree return values, by eq. 4 from curves through its 22.5 degree ones."""
    replicates, shapes = load.curves.levels_at(_FITTED)[1:, SECTOR_COLUMNS[16]], allowed_shapes(load.settings)
    levels = np.linspace(0, 1.5 * load.curves.levels[1:, -1], _POINTS, axis=1)
    frequency = np.full((16, *levels.shape), np.nan)
    for replicate, sector in np.ndindex(replicates.shape[:2]):
        own = replicates[replicate, sector]
        with suppress(FitError):
            curve = fit_weibull_curve(own[np.isfinite(own)], _FITTED[np.isfinite(own)], shapes=shapes)
            frequency[sector, replicate] = curve.frequency(levels[replicate])
    combined = sixteen_to_twelve(frequency).swapaxes(0, 1)
    return np.stack([level_at(levels, combined, 1 / period) for period in load.periods], axis=-1)
