"""The CSV files of the BOI set, with the names of TR-406, section 5. Each function gives {file name: text}."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.curves.model import COLUMNS, LOWEST_FREQUENCY, SECTOR_COLUMNS, Curves
from boiwind.outputs.load_curves import LoadCurves

_SUFFIXES = {16: "22hdeg", 12: "30deg"}
_LEVEL_TITLES = {"potwind": "potential wind speed [m/s]", "wind": "wind speed [m/s]", "wl": "high-tide water level [m]"}
_MOST_ROWS = 300


def _line(labels: Iterable[str], numbers: Iterable[float] = (), spec: str = "g") -> str:
    cells = ['"' + label.replace('"', '""') + '"' for label in labels]
    # Adding 0.0 to the rounded number turns -0.0 into 0.0.
    cells += [format(float(format(number, spec)) + 0.0, spec) if math.isfinite(number) else "NA" for number in numbers]
    return ",".join(cells) + "\n"


def _layout(curves: Curves, table: FloatArray, sectors: int) -> tuple[list[str], FloatArray]:
    """The column titles and rows of a file: omni, then the sectors if there are directions."""
    if not curves.has_sectors:
        return ["omni"], table.T
    return ["omni", *_sector_names(sectors)], np.vstack([table[:1], table[SECTOR_COLUMNS[sectors]]]).T


def _sector_names(sectors: int) -> list[str]:
    return [column.sector for column in COLUMNS[SECTOR_COLUMNS[sectors]]]


def weibull_tables(load: LoadCurves, year: int, sd: FloatArray | None = None) -> dict[str, str]:
    """`sd` is by column and return period; by default that of the replicates of the curves."""
    curves = load.curves
    parameters = np.array([tail or (np.nan,) * 3 for tail in load.tails])
    sd = curves.return_values(load.periods)[1].sd if sd is None else sd
    table = np.hstack([parameters, load.return_values(), sd])
    periods = [f"{period:.5g}" for period in load.periods]
    rows = [(name, ".6g") for name in ("shape", "scale", "reffreq")]
    rows += [(f"{kind} {period} yr", ".3g") for kind in ("RV", "SD") for period in periods]
    files = {}
    for sectors, suffix in _SUFFIXES.items():
        titles, numbers = _layout(curves, table, sectors)
        lines = [_line([label], row, spec) for (label, spec), row in zip(rows, numbers, strict=True)]
        files[f"{curves.station}_{year}_{curves.quantity}_Wbltails_{suffix}.csv"] = "".join(
            [_line(["", *titles]), *lines]
        )
    return files


def twelve_hour_tables(load: LoadCurves, year: int, direction_probability: FloatArray) -> dict[str, str]:
    """Rows go to 50 m/s or 10 m, or further if the omnidirectional frequency there is still above 1e-8 a year."""
    curves, omni = load.curves, load.tails[0]
    assert omni is not None
    per_unit, count = (10, 100) if curves.quantity == "wl" else (1, 50)
    count = min(max(count, math.ceil(omni.level(np.array(LOWEST_FREQUENCY)) * per_unit)), _MOST_ROWS)
    levels = np.arange(1, count + 1) / per_unit
    table = load.twelve_hour_probabilities(levels, direction_probability)
    files = {}
    for sectors, suffix in _SUFFIXES.items():
        titles, numbers = _layout(curves, table, sectors)
        lines = [_line([str(index + 1)], [levels[index], *row], ".4g") for index, row in enumerate(numbers)]
        name = f"{curves.station}_{year}_{curves.quantity}_condprob_12hour_{suffix}.csv"
        files[name] = "".join([_line(["", _LEVEL_TITLES[curves.quantity], *titles]), *lines])
    return files


def rounded_probabilities(probabilities: FloatArray, decimals: int = 4) -> FloatArray:
    """Rounded so that they sum to 1: the largest absorbs the difference."""
    units = np.round(probabilities * 10**decimals)
    units[np.argmax(probabilities)] += 10**decimals - units.sum()
    return units / 10**decimals


def direction_tables(station: str, year: int, direction_probability: FloatArray) -> dict[str, str]:
    return {
        f"{station}_{year}_windrichting_{suffix}.csv": f"Kansverdeling van de windrichting te {station}\n"
        + _line(["richting"], map(float, _sector_names(sectors)))
        + _line(["kans"], rounded_probabilities(direction_probability[SECTOR_COLUMNS[sectors]]), ".4f")
        for sectors, suffix in _SUFFIXES.items()
    }


def dependence_tables(
    station: str, year: int, s_values: Mapping[int, FloatArray], correlations: Mapping[int, FloatArray]
) -> dict[str, str]:
    """The header and this station's row of the four files that all tide stations share."""
    files = {}
    for sectors, suffix in _SUFFIXES.items():
        names = ["0" if (sectors, name) == (16, "360") else name for name in _sector_names(sectors)]
        header = _line(["stationsys5", *(f"X{name}" for name in names)])
        files[f"svalues_{year}_{suffix}.csv"] = header + _line([station], s_values[sectors], ".1f")
        files[f"corrcoefs_{year}_{suffix}.csv"] = header + _line([station], correlations[sectors], ".2f")
    return files
