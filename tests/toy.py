"""Small simulated records of independent values, for tests that need data but no realistic climate."""

import numpy as np
import pandas as pd

from boiwind.series.model import Series


def wind(seed, years=12, step_hours=6):
    rng = np.random.default_rng(seed)
    time = np.arange("2000-01-01", f"{2000 + years}-01-01", step_hours * 3600, dtype="datetime64[s]")
    direction = np.degrees(rng.vonmises(4.2, 0.4, len(time))) % 360
    speed = rng.weibull(2, len(time)) * (7 + np.cos(np.radians(direction - 260)))
    return Series(time, speed, "wind", direction)


def tides(seed, years=40, location=1.0, scale=0.3, trend=0.0):
    rng = np.random.default_rng(seed)
    time = np.arange(f"{2020 - years}-01-01", "2020-01-01", 44712, dtype="datetime64[s]")
    direction = np.degrees(rng.vonmises(4.2, 0.4, len(time))) % 360
    stress = rng.exponential(0.2, len(time))
    surge = (0.6 * rng.exponential(size=len(time)) + 2 * stress) * (1 + 0.1 * np.cos(np.radians(direction - 300)))
    level = location + scale * surge + trend * np.linspace(-years, 0, len(time))
    return Series(time, level, "wl", direction, stress=stress, rows="high_waters")


def write_table(series, path):
    """As a user's plain table; returns its source for a config."""
    columns = {name: getattr(series, name) for name in ("time", "value", "direction", "stress")}
    pd.DataFrame({name: column for name, column in columns.items() if column is not None}).to_parquet(path)
    return {"files": path.name, "unit": series.unit, "timezone": "UTC"}


def wind_station(folder, name, seed, **settings):
    return {"sources": {"measured_wind": write_table(wind(seed), folder / f"{name}.parquet")}, "wind": settings}
