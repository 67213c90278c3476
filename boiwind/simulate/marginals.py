"""The omnidirectional distributions of a simulated site, as functions of the rarity -ln(fraction exceeded)."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq
from scipy.special import exprel, ndtri

from boiwind.arrays import FloatArray
from boiwind.config.analysis import LevelSettings, WindSettings
from boiwind.config.simulate import SimulatedLevel, SimulatedTail, SimulatedWind
from boiwind.errors import ConfigError
from boiwind.physics.drag import charnock_wind, potential_wind
from boiwind.series.model import HOURS_PER_YEAR
from boiwind.simulate.load import Marginal

# The published definitions. They are not read from a station, so that tuning an analysis leaves its data alone.
_WIND = WindSettings()
TIDE_HOURS = LevelSettings().tide_hours
WIND_RATE = HOURS_PER_YEAR * float(_WIND.clusters(modelled=True))
LEVEL_RATE = HOURS_PER_YEAR / TIDE_HOURS
_THRESHOLD = -np.log(_WIND.fraction)
_MEDIAN = np.log(2)
_ANCHOR_PERIODS = np.array([10.0, 10_000.0])


@dataclass(frozen=True)
class Tail:
    """location + scale (x^shape - 1) / shape with x = rarity / threshold.

    A bend b turns ln x into ln x + b (ln x)^2 / 2, which takes the tail out of the GW family.
    """

    location: float
    scale: float
    shape: float
    bend: float

    def __call__(self, rarity: FloatArray) -> FloatArray:
        log = np.log(np.maximum(rarity / _THRESHOLD, 1))
        log = log + self.bend * log**2 / 2
        return self.location + self.scale * log * exprel(self.shape * log)

    def with_power_body(self, rarity: FloatArray) -> FloatArray:
        """Below the threshold a Weibull distribution, which starts at 0 and joins without a kink."""
        body = self.location * np.minimum(rarity / _THRESHOLD, 1) ** (self.scale / self.location)
        return np.where(rarity < _THRESHOLD, body, self(rarity))

    def with_normal_body(self, rarity: FloatArray) -> FloatArray:
        """Below the threshold a distribution that joins without a kink and narrows to a normal one."""
        edge = -ndtri(np.exp(-_THRESHOLD))
        depth = edge + ndtri(np.exp(-np.minimum(rarity, _THRESHOLD)))
        slope = self.scale / _THRESHOLD * np.exp(_THRESHOLD - edge**2 / 2) / np.sqrt(2 * np.pi)
        return self(rarity) - slope * (0.3 * depth - 0.7 * 0.8 * np.expm1(-depth / 0.8))


def _through(values: FloatArray, rate: float, shape: float, bend: float) -> Tail:
    """The tail with these 10- and 10,000-year values."""
    unit = Tail(0, 1, shape, bend)
    low, high = unit(np.log(rate * _ANCHOR_PERIODS))
    scale = (values[1] - values[0]) / (high - low)
    return replace(unit, location=values[0] - scale * low, scale=scale)


def _anchors(settings: SimulatedTail) -> FloatArray:
    return np.array([settings.rv10, settings.rv10000])


def _stress_tail(wind: SimulatedWind) -> Tail:
    stress = [brentq(lambda x, u: potential_wind(np.array(x)) - u, 1e-3, 1e3, args=(u,)) for u in _anchors(wind)]
    tail = _through(np.array(stress), WIND_RATE, wind.shape, wind.bend)
    if tail.location < tail.scale / 4:
        raise ConfigError(
            f"wind rv10 ({wind.rv10:g}) is too far below rv10000 ({wind.rv10000:g}) for shape {wind.shape:g}: "
            "that leaves next to no wind on ordinary days. Raise rv10 or the shape."
        )
    return tail


def real_stress(wind: SimulatedWind) -> Marginal:
    return _stress_tail(wind).with_power_body


def real_wind(wind: SimulatedWind) -> Marginal:
    """The tail that equals the Charnock wind of the real stress at the threshold and at 10 and 10,000 years."""
    stress = _stress_tail(wind)(np.append(_THRESHOLD, np.log(WIND_RATE * _ANCHOR_PERIODS)))
    speed = charnock_wind(stress, charnock=_WIND.charnock, air_density=_WIND.air_density)
    shape = brentq(lambda shape: _through(speed[1:], WIND_RATE, shape, wind.bend).location - speed[0], -3, 3)
    return _through(speed[1:], WIND_RATE, shape, wind.bend).with_power_body


@dataclass(frozen=True)
class Reference:
    """The site whose ratio of real to model levels, times `factor` and plus `offset`, also holds at another."""

    level: SimulatedLevel
    factor: float = 1.0
    offset: float = 0.0


def levels(level: SimulatedLevel, reference: Reference | None = None) -> tuple[Marginal, Marginal]:
    """The real and the model's high waters, in the last measured year."""
    if reference is None:
        real = _through(_anchors(level), LEVEL_RATE, level.shape, level.bend).with_normal_body
        return real, lambda rarity: (real(rarity) - level.model_offset) / level.model_factor

    real_there, model_there = levels(reference.level)
    if min(each(np.array(_MEDIAN)) for each in (real_there, model_there)) <= 0:
        raise ConfigError("the median high water of the reference station is below the datum, so it gives no ratio")

    def ratio(rarity: FloatArray) -> FloatArray:
        upper = np.maximum(rarity, _MEDIAN)  # as in the analysis: lower high waters can be near 0
        return reference.factor * real_there(upper) / model_there(upper)

    anchors = (_anchors(level) - reference.offset) / ratio(np.log(LEVEL_RATE * _ANCHOR_PERIODS))
    model = _through(anchors, LEVEL_RATE, level.shape, level.bend).with_normal_body
    return lambda rarity: model(rarity) * ratio(rarity) + reference.offset, model
