"""Exceedance curves in the form that load models take: a Weibull tail, and probabilities per 12 hours."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.tables import TableSettings
from boiwind.curves.model import COLUMNS, RETURN_PERIODS, Curves
from boiwind.errors import FitError
from boiwind.methods.result import Parameter
from boiwind.stats.tails.weibull_curve import WeibullCurve, fit_weibull_curve


@dataclass(frozen=True)
class LoadCurves:
    """The estimate of `curves` with eq. 5 of TR-406 fitted to each column; None where that is missing."""

    curves: Curves
    tails: list[WeibullCurve | None]
    settings: TableSettings
    problems: list[str]

    @property
    def periods(self) -> tuple[int, ...]:
        """The return periods of the tables."""
        return RETURN_PERIODS if self.curves.quantity == "wl" else RETURN_PERIODS[1:]

    def return_values(self) -> FloatArray:
        """From the Weibull fit: (columns, periods)."""
        frequencies = 1 / np.array(self.periods)
        return np.array([tail.level(frequencies) if tail else np.full(len(frequencies), np.nan) for tail in self.tails])

    def misfits(self) -> FloatArray:
        """By column, the largest distance between a return value of the fit and that of the curve."""
        direct = self.curves.estimate().levels_at(1 / np.array(self.periods))[0]
        return np.fmax.reduce(np.abs(self.return_values() - direct), axis=1)

    def parameters(self) -> list[Parameter]:
        return [
            Parameter(self.curves.quantity, self.curves.method, column, f"weibull_{name}", value)
            for column, tail, misfit in zip(self.curves.columns, self.tails, self.misfits(), strict=True)
            if tail is not None
            for name, value in (*tail._asdict().items(), ("misfit", misfit))
        ]

    def frequency_at(self, levels: FloatArray) -> FloatArray:
        """Yearly frequencies at rising `levels`, (columns, levels): from the fit in its range, else from the curve."""
        highest = self.settings.fit_frequencies[1]
        fitted = np.array([tail.frequency(levels) if tail else np.full(len(levels), np.nan) for tail in self.tails])
        # The curve decides where the joint is. If the fit is higher there, the frequency waits: it never steps up.
        own = self.curves.frequency_at(levels)
        return np.where((own > highest) & ~np.isnan(fitted), own, np.minimum(fitted, highest))

    def twelve_hour_probabilities(self, levels: FloatArray, direction_probability: FloatArray) -> FloatArray:
        """The probability that a 12-hour maximum exceeds each level, given its sector: (columns, levels).

        1 - exp(-frequency / (365.25 P)), P being the column's `direction_probability`. Below the lowest level it
        is 1, or NaN if the data hold extremes only.
        """
        blocks = self.settings.blocks_per_year * direction_probability[: len(self.tails), None]
        probability = -np.expm1(-self.frequency_at(levels) / np.where(blocks > 0, blocks, np.nan))
        below = 1.0 if self.curves.whole_range else np.nan
        return np.where((levels < self.curves.levels[0, 0]) & ~np.isnan(probability), below, probability)


def allowed_shapes(settings: TableSettings) -> FloatArray | None:
    if (shapes := settings.weibull_shapes) is None:
        return None
    return np.arange(shapes.lowest, shapes.highest + 1e-9, shapes.step).round(9)


def fit_load_curves(curves: Curves, settings: TableSettings) -> LoadCurves:
    lowest, highest = settings.fit_frequencies
    tails: list[WeibullCurve | None] = []
    problems = []
    for column, frequency in zip(curves.columns, curves.frequency[0], strict=True):
        inside = (frequency > lowest) & (frequency <= highest)
        try:
            points = ((each[inside].tobytes(), each.dtype.str) for each in (curves.levels[0], frequency))
            tails.append(None if np.isnan(frequency).all() else _remembered_fit(*points, settings))
        except FitError as error:
            if not tails:
                raise
            tails.append(None)
            problems.append(f"{column} is NA in the tables: {error}")
    return LoadCurves(curves, tails, settings, problems)


@lru_cache(maxsize=40 * len(COLUMNS))
def _remembered_fit(levels: tuple[bytes, str], frequencies: tuple[bytes, str], settings: TableSettings) -> WeibullCurve:
    """Several tasks need the fit of one curve, and it is most of their work. Arrays come as bytes and their type."""
    reach, shapes = max(settings.fit_frequencies[1], 1), allowed_shapes(settings)
    return fit_weibull_curve(np.frombuffer(*levels), np.frombuffer(*frequencies), reach=reach, shapes=shapes)
