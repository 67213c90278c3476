"""How weather becomes a load with an exactly known distribution, overall and by direction.

A score is exposure(direction) x (storm + mean + amplitude x season) + noise x sea. Given direction and season it
is normal, so its exceedance probability is a sum of normal ones. Minus the logarithm of that probability, the
rarity, is standard exponential, and a marginal distribution turns it into pascals or metres.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.simulate.weather import Weather, seconds_in

Marginal = Callable[[FloatArray], FloatArray]  # from rarity to value, rising

_CELL = 1.25  # degrees over which rose and exposure are constant; every sector edge is a cell edge
_EDGES = np.arange(0, 360 + _CELL, _CELL)
_CENTRES = _EDGES[:-1] + _CELL / 2
_STORM_MEAN, _SEASON_AMPLITUDE = 2.0, 0.5
_SEASONS = np.cos(np.pi * (np.arange(6) + 0.5) / 6)  # Gauss-Chebyshev nodes: the mean over a year
_SEA_NOISE = 0.7
_SCORES = np.linspace(-7, 13, 501)
_FINE_SCORES = np.linspace(-7, 13, 10_001)


def _bump(centre: float, width: float) -> FloatArray:
    """A von Mises curve of height 1 over the cells, with an SD of about `width` degrees."""
    return np.exp((np.cos(np.radians(_CENTRES - centre)) - 1) / np.radians(width) ** 2)


def _cells(centre: float, width: float) -> BoolArray:
    return (_CENTRES - centre + width / 2) % 360 < width


class Rose:
    """The distribution of the direction: a peak just left of the storms, a wide shoulder, and a low one opposite."""

    def __init__(self, storm_direction: float) -> None:
        bumps = ((0.072, -28, 22), (0.038, 30, 48), (0.017, 170, 32))
        density = 0.032 + sum(height * _bump(storm_direction + turn, width) for height, turn, width in bumps)
        self.probability: FloatArray = density / np.sum(density)
        self._cumulative = np.append(0, np.cumsum(self.probability))

    def share(self, centre: float, width: float) -> float:
        return float(self.probability[_cells(centre, width)].sum())

    def direction(self, weather: Weather) -> FloatArray:
        direction = np.interp(weather.rose_position, self._cumulative, _EDGES).astype(np.float32)
        direction[direction >= 360] = 0
        return direction


class Load:
    """A score, and its distribution. `exposure` is by cell of direction."""

    def __init__(self, rose: Rose, exposure: FloatArray, noise: float) -> None:
        self._probability, self._exposure, self._noise = rose.probability, exposure, noise
        mean = exposure[:, None, None] * (_STORM_MEAN + _SEASON_AMPLITUDE * _SEASONS[:, None])
        sd = np.hypot(exposure, noise)[:, None, None]
        self._by_cell = rose.probability[:, None] * ndtr((mean - _SCORES) / sd).mean(axis=1)
        self._overall = self._quantiles(0, 360)

    def _quantiles(self, centre: float, width: float) -> FloatArray:
        """Each score's exceedance probability jointly with a sector, as a normal quantile: that is nearly linear."""
        return -ndtri(np.clip(self._by_cell[_cells(centre, width)].sum(axis=0), 1e-300, 1 - 1e-12))

    def _rarity(self, score: FloatArray) -> FloatArray:
        return -log_ndtr(-np.interp(score, _SCORES, self._overall))

    def rarity_exceeded(self, probability: FloatArray, centre: float, width: float) -> FloatArray:
        """The rarity that is exceeded, with the direction in this sector, with each `probability`."""
        return self._rarity(np.interp(-ndtri(probability), self._quantiles(centre, width), _SCORES))

    def score_at(self, rarity: float) -> float:
        return float(np.interp(-ndtri(np.exp(-rarity)), self._overall, _SCORES))

    def score(self, weather: Weather, direction: FloatArray, sea: FloatArray | float) -> FloatArray:
        cell: IntArray = np.minimum((direction / _CELL).astype(np.intp), len(_CENTRES) - 1)
        forcing = weather.storm + _STORM_MEAN + _SEASON_AMPLITUDE * weather.season
        return self._exposure[cell] * forcing + self._noise * sea

    def draw_above(self, score: float, count: int, generator: np.random.Generator) -> tuple[Weather, FloatArray]:
        """Independent moments at which `score` is exceeded: their weather and sea, (count, 1)."""
        mean = self._exposure[:, None] * (_STORM_MEAN + _SEASON_AMPLITUDE * _SEASONS)
        sd = np.hypot(self._exposure, self._noise)
        chance = ndtr((mean - score) / sd[:, None])
        weights = (self._probability[:, None] * chance).ravel()
        cell, season = np.divmod(generator.choice(len(weights), (count, 1), p=weights / weights.sum()), len(_SEASONS))
        # Storm and sea are a standard normal pair, of which the score fixes one direction.
        along = -ndtri(chance[cell, season] * (1 - generator.random(cell.shape)))
        across, cosine, sine = (
            generator.standard_normal(cell.shape),
            (self._exposure / sd)[cell],
            self._noise / sd[cell],
        )
        position = np.cumsum(self._probability)[cell] - self._probability[cell] * generator.random(cell.shape)
        weather = Weather(seconds_in(_SEASONS[season]), cosine * along - sine * across, position)
        return weather, sine * along + cosine * across

    def sampler(self, marginal: Marginal) -> Callable[[Weather, FloatArray, FloatArray | float], FloatArray]:
        """A function from the weather, its directions and the sea's noise to values with this marginal."""
        table = marginal(self._rarity(_FINE_SCORES))
        rises, step = np.diff(table), _FINE_SCORES[1] - _FINE_SCORES[0]

        def values(weather: Weather, direction: FloatArray, sea: FloatArray | float) -> FloatArray:
            position = (self.score(weather, direction, sea) - _FINE_SCORES[0]) / step
            row = np.clip(position.astype(np.intp), 0, len(rises) - 1)
            return table[row] + (position - row) * rises[row]

        return values


def wind_load(rose: Rose, storm_direction: float) -> Load:
    return Load(rose, 0.77 + 0.23 * _bump(storm_direction, 64), 0.0)


def level_load(rose: Rose, surge_direction: float) -> Load:
    """Onshore, the wind sets most of the level; offshore, little of it."""
    return Load(rose, 0.05 + 0.95 * _bump(surge_direction, 68), _SEA_NOISE)
