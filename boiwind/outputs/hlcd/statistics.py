"""Our statistics in the form that an HLCD holds: plain, by 30° sector with north last, and their error apart."""

from dataclasses import dataclass

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.coast import WindDrag
from boiwind.curves.model import SECTOR_COLUMNS, Curves
from boiwind.errors import FitError
from boiwind.outputs.hydra.files import LEAST_S_VALUE, floored
from boiwind.outputs.hydra.station_set import sectors_in_words
from boiwind.outputs.load_curves import LoadCurves

BLOCKS_PER_YEAR = 365.25  # the database's calculation period, 4383 hours
_SPEEDS = np.append(0, np.arange(4, 121)) / 2
_ERROR_PERIODS = (10, 100, 1000, 10_000, 100_000)
_WIND_ERROR_PERIOD = 10_000


@dataclass(frozen=True)
class Level:
    weibull: FloatArray  # (sectors, 4): scale, exponent, threshold, rate a block at the threshold
    rise: float
    errors: FloatArray  # (rows, 3): level, mean and SD of an additive error
    rd: tuple[float, float]


@dataclass(frozen=True)
class Wind:
    speeds: FloatArray
    probability: FloatArray  # (sectors, speeds)
    errors: FloatArray  # one row: 0, and the mean and SD of a factor
    s_values: FloatArray
    main_level: int  # the variable with which it is correlated


def level_statistics(load: LoadCurves, rose: FloatArray, rise: float, rd: tuple[float, float]) -> Level:
    """The Weibull curves of the BOI tables, as the rate r(x) = rate exp((threshold/scale)^a - (x/scale)^a) a block.

    The threshold is the level at the upper end of the fitted frequencies, and a is 1 / shape.
    """
    curves, tails, frequency = load.curves, load.tails[SECTOR_COLUMNS[12]], load.settings.fit_frequencies[1]
    if gaps := sectors_in_words(np.array([tail is None for tail in tails])):
        raise FitError(f"the level of {curves.station} has no Weibull curve for {gaps}")
    weibull = [
        (tail.scale, 1 / tail.shape, float(tail.level(np.array(frequency))), frequency / (BLOCKS_PER_YEAR * share))
        for tail, share in zip(tails, rose, strict=True)
        if tail is not None
    ]
    values, sd = _omni_error(curves, _ERROR_PERIODS)
    levels, sd = np.append(values[0] - 0.1, values) + rise, np.append(sd[0], sd)
    return Level(np.array(weibull), rise, np.column_stack([levels, np.zeros(len(sd)), sd]), rd)


def wind_statistics(
    plain: Curves, replicated: Curves, rose: FloatArray, s_values: FloatArray, main_level: int, drag: WindDrag | None
) -> Wind:
    """`plain` is the curves of the Hydra-NL files. With `drag`, a row has the probability of a stronger true wind."""
    true = _SPEEDS if drag is None else np.maximum(_SPEEDS, drag.above + (_SPEEDS - drag.above) / drag.factor)
    speeds, true = (each[true <= plain.levels[0, -1]] for each in (_SPEEDS, true))
    frequency = plain.frequency_at(true)[SECTOR_COLUMNS[12]]
    if gaps := sectors_in_words(np.isnan(frequency[:, 0])):
        raise FitError(f"the wind of {plain.station} has no estimate for {gaps}")
    probability = -np.expm1(-frequency / (BLOCKS_PER_YEAR * rose[:, None]))
    probability[:, (speeds < plain.levels[0, 0]) | (speeds == 0)] = 1
    value, sd = _omni_error(replicated, (_WIND_ERROR_PERIOD,))
    errors = np.array([[0, 1, sd[0] / value[0]]])
    return Wind(speeds, floored(probability), errors, np.maximum(s_values, LEAST_S_VALUE), main_level)


def _omni_error(curves: Curves, periods: tuple[int, ...]) -> tuple[FloatArray, FloatArray]:
    values, spread = curves.return_values(periods)
    if not np.isfinite(values[0] + spread.sd[0]).all():
        what = "level" if curves.quantity == "wl" else "wind"
        raise FitError(f"the {what} of {curves.station} has no SD, which needs bootstrap replicates")
    return values[0], spread.sd[0]
