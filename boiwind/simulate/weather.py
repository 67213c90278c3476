"""The random part of a simulated climate: standard normal and uniform processes with memory."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from boiwind.arrays import FloatArray, IntArray

_STORM_HOURS = 16.0  # correlations fall by 1/e over these times
_TURNING_HOURS = 8.0
_SEA_HOURS = 18.0
_TURNS_PER_HOUR = 0.013  # SD of the rate at which the wind goes round the rose
_YEAR_SECONDS = 365.2425 * 86400
_MIDWINTER_SECONDS = 5 * 86400


@dataclass(frozen=True)
class Weather:
    """Arrays of (runs, steps). `storm` and `rose_position` are stationary and independent of each other."""

    seconds: IntArray  # since 1970
    storm: FloatArray  # standard normal
    rose_position: FloatArray  # uniform on [0, 1]: how far round the wind rose, by probability

    @property
    def season(self) -> FloatArray:
        """1 in early January, -1 in early July."""
        years = (self.seconds - _MIDWINTER_SECONDS) / _YEAR_SECONDS
        return np.cos((2 * np.pi * (years - np.floor(years))).astype(np.float32))

    def at(self, steps: IntArray) -> "Weather":
        rows = np.arange(len(steps))[:, None], steps
        return Weather(self.seconds[rows], self.storm[rows], self.rose_position[rows])


def draw_weather(starts: IntArray, steps: int, step_hours: int, generator: np.random.Generator) -> Weather:
    """One independent run from each of `starts` [s]."""
    size = (len(starts), steps)
    storm = _autoregressive(size, step_hours / _STORM_HOURS, generator)
    turning = _autoregressive(size, step_hours / _TURNING_HOURS, generator)
    # A uniform start on a circle stays uniform, whatever is added to it.
    position = generator.random((len(starts), 1)) + _TURNS_PER_HOUR * step_hours * np.cumsum(turning, axis=1)
    return Weather(starts[:, None] + 3600 * step_hours * np.arange(steps), storm, position - np.floor(position))


def draw_sea(size: tuple[int, ...], tide_hours: float, generator: np.random.Generator) -> FloatArray:
    """The standard normal part of each high water that the local wind does not explain."""
    return _autoregressive(size, tide_hours / _SEA_HOURS, generator)


@dataclass(frozen=True)
class Stretches:
    """Weather and sea around a middle step, less all that follows from that step: (stretches, steps)."""

    hours: FloatArray  # from the middle
    storm: FloatArray
    turn: FloatArray
    sea: FloatArray

    @classmethod
    def draw(cls, count: int, reach: int, step_hours: float, generator: np.random.Generator) -> "Stretches":
        """With `reach` steps on either side."""
        hours = step_hours * np.arange(-reach, reach + 1)
        storm, turning, sea = (
            _autoregressive((count, len(hours)), step_hours / memory, generator)
            for memory in (_STORM_HOURS, _TURNING_HOURS, _SEA_HOURS)
        )
        turn = _TURNS_PER_HOUR * step_hours * np.cumsum(turning, axis=1)
        return cls(
            hours,
            storm - storm[:, [reach]] * np.exp(-np.abs(hours) / _STORM_HOURS),
            turn - turn[:, [reach]],
            sea - sea[:, [reach]] * np.exp(-np.abs(hours) / _SEA_HOURS),
        )

    def through(self, middle: Weather, sea: FloatArray) -> tuple[Weather, FloatArray]:
        """The weather and sea that have these middle steps, (stretches, 1), and stay in their season."""
        storm = self.storm + middle.storm * np.exp(-np.abs(self.hours) / _STORM_HOURS)
        position = self.turn + middle.rose_position
        weather = Weather(middle.seconds, storm, position - np.floor(position))
        return weather, self.sea + sea * np.exp(-np.abs(self.hours) / _SEA_HOURS)


def seconds_in(season: FloatArray) -> IntArray:
    """A time at which `Weather.season` has each value."""
    return (_MIDWINTER_SECONDS + _YEAR_SECONDS * np.arccos(season) / (2 * np.pi)).astype(np.int64)


def _autoregressive(size: tuple[int, ...], decay: float, generator: np.random.Generator) -> FloatArray:
    """Standard normal from the first step on, with a correlation exp(-`decay`) between steps along the last axis."""
    memory = np.exp(-decay)
    shocks = generator.standard_normal(size)
    shocks[..., 1:] *= np.sqrt(1 - memory**2)
    return lfilter([1.0], [1.0, -memory], shocks)
