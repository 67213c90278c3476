"""How often storms, not hours, pass a level.

A storm that holds n rows above a level counts 1/n for each. So storms a year are rows a year above the level, which
is known exactly, times the mean of 1/n. That mean is counted in stretches of weather drawn around such a row, which
gives a century's storm as precisely as a year's: frequencies to about 2%.
"""

from functools import cache

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.series.model import HOURS_PER_YEAR
from boiwind.series.peaks import STORM_HOURS
from boiwind.simulate.load import Load, Rose, level_load, wind_load
from boiwind.simulate.marginals import TIDE_HOURS
from boiwind.simulate.weather import Stretches
from boiwind.stats.resampling.seeds import Seeds

COUNTED_PERIODS = (1, 10, 100)
_ROW_PERIODS = np.array([0.1, 1, 10, 100])  # years between rows above the levels at which storms are counted
_STRETCHES = 3000
_ANY_DIRECTION = 0.0


@cache
def wind_rarities(step_hours: int) -> FloatArray:
    """The rarities that storms pass once in `COUNTED_PERIODS`. Rose and storms turn together, so all sites agree."""
    rose = Rose(_ANY_DIRECTION)
    return _rarities(rose, wind_load(rose, _ANY_DIRECTION), step_hours)


@cache
def level_rarities(turn: float) -> FloatArray:
    """The same for high waters, where the highest surges come from `turn` degrees right of the strongest storms."""
    rose = Rose(_ANY_DIRECTION)
    return _rarities(rose, level_load(rose, _ANY_DIRECTION + turn), TIDE_HOURS)


def _rarities(rose: Rose, load: Load, step_hours: float) -> FloatArray:
    generator = Seeds(0).generator("storms")
    stretches = Stretches.draw(_STRETCHES, int(STORM_HOURS // step_hours), step_hours, generator)
    rarities, periods = np.log(_ROW_PERIODS * HOURS_PER_YEAR / step_hours), []
    for row_period, rarity in zip(_ROW_PERIODS, rarities, strict=True):
        score = load.score_at(rarity)
        weather, sea = stretches.through(*load.draw_above(score, _STRETCHES, generator))
        rows = (load.score(weather, rose.direction(weather), sea) > score).sum(axis=1)
        periods.append(row_period / np.mean(1 / np.maximum(rows, 1)))  # rounding may lose the middle one
    return np.interp(np.log(COUNTED_PERIODS), np.log(periods), rarities)
