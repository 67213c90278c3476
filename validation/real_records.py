"""The public records on which the methods are scored, read and prepared as a run would."""

import os
from functools import cache
from pathlib import Path

import numpy as np

from boiwind.config.analysis import LevelSettings
from boiwind.config.source import Source, SourceName
from boiwind.methods.preparation import prepare_measured_level
from boiwind.readers.sources import Request, read_sources
from boiwind.series.model import Series
from boiwind.stats.resampling.seeds import Seeds

FOLDER = Path(os.environ.get("BOIWIND_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
WIND_STATIONS = (225, 229, 235, 240, 242, 251, 267, 277, 280, 285, 308, 310, 316, 323, 330, 344)
WIND_YEARS = (2011, 2024)
GAUGES = ("Vlissingen", "HoekvanHolland", "IJmuiden", "DenHelder", "Harlingen", "Delfzijl")
_LAST_YEAR = {"DenHelder": 1931, "Harlingen": 1931}  # the Afsluitdijk, closed in 1932, raised their storm levels


def read(name: SourceName, pattern: str) -> Series:
    ((_, result),) = read_sources([Request(name, Source(files=(pattern,)), tuple(sorted(FOLDER.glob(pattern))))])
    if isinstance(result, Exception):
        raise result
    return result.series


@cache
def wind(station: int) -> Series:
    """KNMI's hourly wind, in whole years."""
    series = read("measured_wind", f"knmi/hourly/uurgeg_{station}_*.zip")
    return series.take(np.isin(series.years(), range(WIND_YEARS[0], WIND_YEARS[1] + 1)))


@cache
def gauge(name: str) -> Series:
    """Rijkswaterstaat's high waters up to 1940, without their trend."""
    settings = LevelSettings(period=(1800, _LAST_YEAR.get(name, 1940)))
    return prepare_measured_level(read("measured_level", f"rws/high-waters/{name}_*"), None, settings, Seeds(1)).series
