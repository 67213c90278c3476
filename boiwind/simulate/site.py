"""One simulated site in memory: its series for any seed, and its true return values."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.simulate import SimulatedSite
from boiwind.physics.drag import potential_wind
from boiwind.series.model import Quantity, Series
from boiwind.simulate import marginals, storms
from boiwind.simulate.load import Rose, level_load, wind_load
from boiwind.simulate.marginals import LEVEL_RATE, TIDE_HOURS, WIND_RATE, Reference
from boiwind.simulate.weather import draw_sea, draw_weather
from boiwind.stats.directions import SECTOR_COUNTS, centres
from boiwind.stats.resampling.seeds import Seeds

MODEL_SOURCES = ("model_stress", "model_level")
MEASURED_SOURCES = ("measured_wind", "measured_level")
TRUTH_COLUMNS = ("quantity", "sectors", "sector", "return_period", "value", "model_value")

_PERIODS = 10 ** np.arange(8)
_MODEL_STEP_HOURS = 6
_RUN_STEPS, _RUN_TIDES = 731, 352  # half a year
_FIRST_START, _START_MONTHS = np.datetime64("1981-01"), 480  # further runs are further members of the same starts
_RUNS_AT_ONCE = 120
_TIDE_SECONDS = round(TIDE_HOURS * 3600)
_DATUM = "NAP"


class Site:
    """A climate. `model` and `measured` draw from it, independently of each other; `truth` describes it."""

    def __init__(self, settings: SimulatedSite | None = None, reference: Reference | None = None) -> None:
        self.settings = settings = settings or SimulatedSite()
        self._rose = Rose(settings.wind.direction)
        self._wind = wind_load(self._rose, settings.wind.direction)
        self._level = level_load(self._rose, settings.level.direction)
        self._real_stress, self._real_wind = marginals.real_stress(settings.wind), marginals.real_wind(settings.wind)
        self._real_level, self._model_level = marginals.levels(settings.level, reference)

    def _model_stress(self, rarity: FloatArray) -> FloatArray:
        return self._real_stress(rarity) / self.settings.wind.model_factor

    def model(self, years: int, seeds: Seeds, sources: Collection[str] = MODEL_SOURCES) -> dict[str, Series]:
        """An archive of half-year runs, as many from each month: 6-hourly stress, and the high waters that it drives.

        `years` is rounded up to a multiple of 6. A source is the same whether or not the other is asked for.
        """
        number = np.arange(12 * -(-years // 6))
        months = _FIRST_START + number % _START_MONTHS
        starts = months.astype("datetime64[s]").view(np.int64)
        names = tuple(f"{member:03d}.{month}" for member, month in zip(number // _START_MONTHS, months, strict=True))
        stress_of, level_of = self._wind.sampler(self._model_stress), self._level.sampler(self._model_level)
        stress = _Archive(len(starts) if "model_stress" in sources else 0, _RUN_STEPS, "value", "direction")
        level = _Archive(len(starts) if "model_level" in sources else 0, _RUN_TIDES, "value", "direction", "stress")

        for first in range(0, len(starts), _RUNS_AT_ONCE):
            runs, generator = slice(first, first + _RUNS_AT_ONCE), seeds.generator("model", first)
            weather = draw_weather(starts[runs], _RUN_STEPS, _MODEL_STEP_HOURS, generator)
            if "model_stress" in sources:
                direction = self._rose.direction(weather)
                stress.fill(runs, weather.seconds, value=stress_of(weather, direction, 0.0), direction=direction)
            if "model_level" in sources:
                elapsed = 60 * generator.integers(_TIDE_SECONDS // 60, size=(len(starts[runs]), 1))
                elapsed = elapsed + _TIDE_SECONDS * np.arange(_RUN_TIDES)
                # The nearest step, as interpolation would change the distribution.
                weather = weather.at(np.rint(elapsed / (3600 * _MODEL_STEP_HOURS)).astype(np.intp))
                direction = self._rose.direction(weather)
                value = level_of(weather, direction, draw_sea(elapsed.shape, TIDE_HOURS, generator))
                forcing = stress_of(weather, direction, 0.0)
                level.fill(runs, starts[runs, None] + elapsed, value=value, direction=direction, stress=forcing)
        made = {"model_stress": stress.series("stress", names), "model_level": level.series("wl", names)}
        return {source: made[source] for source in sources}

    def measured(self, years: int, seeds: Seeds, last_year: int = 2019) -> dict[str, Series]:
        """Whole calendar years of hourly wind, in whole m/s and tens of degrees, and of high waters in whole cm."""
        start, end = (np.array([last_year - years, last_year]) - 1969).astype("datetime64[Y]").astype("datetime64[s]")
        hours, generator = int((end - start) / np.timedelta64(1, "h")), seeds.generator("measured")
        weather = draw_weather(np.array([start]).view(np.int64), hours, 1, generator)
        direction = self._rose.direction(weather)
        speed = np.rint(self._wind.sampler(self._real_wind)(weather, direction, 0.0))[0]
        vane = np.where(speed > 0, np.rint(direction[0].astype(float) / 10) * 10 % 360, np.nan)
        wind = Series(weather.seconds[0].view("datetime64[s]"), speed, "wind", vane, simulated=True)

        elapsed = np.arange(3 * 3600, 3600 * hours, _TIDE_SECONDS)
        weather = weather.at(elapsed[None] // 3600 - 1)  # the middle one of the three hours before each high water
        sea = draw_sea(elapsed.shape, TIDE_HOURS, generator)
        level = self._level.sampler(self._real_level)(weather, self._rose.direction(weather), sea)[0]
        level += self.settings.level.trend * (years * elapsed / (3600 * hours) - (years - 0.5))
        time = start + elapsed.astype("timedelta64[s]")
        tides = Series(time, level.round(2), "wl", datum=_DATUM, rows="high_waters", simulated=True)
        return {"measured_wind": wind, "measured_level": tides}

    def truth(self, rise: float = 0.0, model_rise: float = 0.0) -> pd.DataFrame:
        """Return values of the real climate, and of the model's without any correction; levels plus their rise [m]."""
        sectors = [(count, centre) for count in (1, *SECTOR_COUNTS) for centre in centres(count)]
        wind, level = (
            np.array([load.rarity_exceeded(1 / (rate * _PERIODS), centre, 360 / count) for count, centre in sectors])
            for load, rate in ((self._wind, WIND_RATE), (self._level, LEVEL_RATE))
        )
        return self._table(sectors, _PERIODS, (wind, wind, level), rise, model_rise)

    def storm_truth(self, rise: float = 0.0, model_rise: float = 0.0) -> pd.DataFrame:
        """As `truth`, the omnidirectional values that one storm passes in 1, 10 and 100 years of the series."""
        stress, wind = storms.wind_rarities(_MODEL_STEP_HOURS), storms.wind_rarities(1)
        level = storms.level_rarities(self.settings.level.direction - self.settings.wind.direction)
        periods = np.array(storms.COUNTED_PERIODS)
        return self._table([(1, 360.0)], periods, (stress[None], wind[None], level[None]), rise, model_rise)

    def _table(
        self,
        sectors: list[tuple[int, float]],
        periods: IntArray,
        rarities: tuple[FloatArray, FloatArray, FloatArray],
        rise: float,
        model_rise: float,
    ) -> pd.DataFrame:
        """From the rarities, (sectors, periods), of stress, wind and level."""
        stress, wind, level = rarities
        real, model = self._real_stress(stress), self._model_stress(stress)
        values = {
            "stress": (real, model),
            "potwind": (potential_wind(real), potential_wind(model)),
            "wind": (self._real_wind(wind), np.full(wind.shape, np.nan)),
            "wl": (self._real_level(level) + rise, self._model_level(level) + model_rise),
        }
        columns = [(count, "omni" if count == 1 else f"{centre:g}") for count, centre in sectors]
        rows = [
            (quantity, *column, period, real[c, p], model[c, p])
            for quantity, (real, model) in values.items()
            for c, column in enumerate(columns)
            for p, period in enumerate(periods)
        ]
        return pd.DataFrame(rows, columns=list(TRUTH_COLUMNS))


class _Archive:
    """Columns of (runs, rows a run), filled in place and in single precision to keep a long archive small."""

    def __init__(self, runs: int, rows: int, *names: str) -> None:
        self._seconds = np.empty((runs, rows), dtype=np.int64)
        self._columns = {name: np.empty((runs, rows), dtype=np.float32) for name in names}

    def fill(self, runs: slice, seconds: IntArray, **columns: FloatArray) -> None:
        self._seconds[runs] = seconds
        for name, column in columns.items():
            self._columns[name][runs] = column

    def series(self, quantity: Quantity, run_names: tuple[str, ...]) -> Series:
        runs, rows = self._seconds.shape
        columns = {name: column.ravel() for name, column in self._columns.items()}
        return Series(
            time=self._seconds.ravel().view("datetime64[s]"),
            value=columns["value"],
            quantity=quantity,
            direction=columns["direction"],
            run=np.repeat(np.arange(runs, dtype=np.int32), rows),
            stress=columns.get("stress"),
            run_names=run_names,
            datum=_DATUM if quantity == "wl" else None,
            rows="high_waters" if quantity == "wl" else "regular",
            simulated=True,
        )
