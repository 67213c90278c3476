"""How often the warning about a step fires, on simulated annual means and on real records: docs/diagnose.md.

Sixteen hourly KNMI stations (2011-2024) show no step. Five daily ones show De Bilt (-2.19 m/s in 1961) and Rotterdam
(+1.04 m/s in 1972, cause unknown). Six gauges up to 1940 show Vlissingen (+0.14 m in 1903, cause unknown) and Harlingen
(+0.15 m in 1932, the Afsluitdijk), but not Den Helder, where that dike also raised the storm levels.
"""

import numpy as np
from scipy.signal import lfilter

from boiwind.config.analysis import LevelSettings
from boiwind.methods.preparation import prepare_measured_level
from boiwind.methods.steps import steps_in
from boiwind.series.model import Series
from boiwind.stats.resampling.seeds import Seeds
from validation import real_records

RECORDS = 200
CASES = {
    "Wind": {"quantity": "wind"},
    "Wind, persistent": {"quantity": "wind", "persistence": 0.4},
    "Wind, falling 0.3% a year": {"quantity": "wind", "trend": -0.003 * 6},
    "Level, rising ever faster": {"quantity": "wl", "trend": 0.002, "bend": 2e-5},
    "The same, with a nodal tide of 4 cm": {"quantity": "wl", "trend": 0.002, "bend": 2e-5, "nodal": 0.04},
    "Wind, step of 15%": {"quantity": "wind", "step": -0.9},
    "Wind, step of 30%": {"quantity": "wind", "step": -1.8},
    "Level, rising, step of 0.2 m": {"quantity": "wl", "trend": 0.002, "step": 0.2},
}


def record(seed, years, quantity, *, persistence=0.0, trend=0.0, bend=0.0, nodal=0.0, step=0.0):
    """One value a year from 1900, with the scatter of real annual means: 3.5% for wind, 3 cm for high waters."""
    generator, time = np.random.default_rng(seed), np.arange(years)
    mean, sd = (1.0, 0.03) if quantity == "wl" else (6.0, 0.21)
    noise = lfilter([np.sqrt(1 - persistence**2)], [1, -persistence], generator.standard_normal(years + 20))[20:]
    values = mean + sd * noise + trend * time + bend * time**2 + step * (time >= years // 2)
    values += nodal * np.sin(2 * np.pi * (time / 18.61 + generator.random()))
    dates = (np.datetime64("1900") + time).astype("datetime64[s]") + np.timedelta64(180, "D")
    return Series(dates, values, quantity, rows="annual_maxima", simulated=True)


def real():
    for path in sorted(real_records.FOLDER.glob("knmi/daily/*")):
        yield path.name, real_records.read("measured_wind", f"knmi/daily/{path.name}")
    for station in real_records.WIND_STATIONS:
        yield station, real_records.wind(station)
    for name in real_records.GAUGES:
        levels = real_records.read("measured_level", f"rws/high-waters/{name}_*")
        yield name, prepare_measured_level(levels, None, LevelSettings(), Seeds(1)).series


def main():
    lengths = (15, 40)
    print(f"| Simulated record | {' | '.join(f'{years} years' for years in lengths)} |\n|---|--:|--:|")
    for title, case in CASES.items():
        shares = [np.mean([bool(steps_in(record(seed, n, **case))) for seed in range(RECORDS)]) for n in lengths]
        print(f"| {title} | {' | '.join(f'{share:.1%}' for share in shares)} |", flush=True)
    for name, series in real() if real_records.FOLDER.exists() else ():
        print(name, ", ".join(f"{step.size:+.2f} {series.unit} in {step.year}" for step in steps_in(series)) or "none")


if __name__ == "__main__":
    main()
