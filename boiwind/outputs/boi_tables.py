"""The CSV files of the BOI set, with the names of TR-406, section 5. Each function gives {file name: text}."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.tables import Layout
from boiwind.curves.model import COLUMNS, LOWEST_FREQUENCY, SECTOR_COLUMNS, Curves
from boiwind.outputs.load_curves import LoadCurves
from boiwind.outputs.table_sds import table_sds
from boiwind.outputs.tidy import as_text

WIDTHS = {16: "22hdeg", 12: "30deg"}
_LEVEL_TITLES = {"potwind": "potential wind speed [m/s]", "wind": "wind speed [m/s]", "wl": "high-tide water level [m]"}
_MOST_ROWS = 300
_PLAIN = Layout()


def _line(labels: Iterable[str], numbers: Iterable[float] = (), spec: str = "g") -> str:
    cells = ['"' + label.replace('"', '""') + '"' for label in labels]
    cells += [format(number, f"z{spec}") if math.isfinite(number) else "NA" for number in map(float, numbers)]
    return ",".join(cells) + "\n"


def _sector_names(sectors: int) -> list[str]:
    return [column.sector for column in COLUMNS[SECTOR_COLUMNS[sectors]]]


def _files(
    curves: Curves, kind: str, year: int, table: FloatArray, layout: Layout
) -> Iterator[tuple[str, list[str], FloatArray]]:
    """The name, column titles and rows of each file: omni, then the sectors if there are directions."""
    year = year if curves.quantity == "wl" else layout.wind_year or year
    name = f"{curves.station}_{year}_{curves.quantity}_{kind}"
    if not curves.has_sectors and layout.omni_file:
        padded = np.vstack([table, np.full((16, table.shape[1]), np.nan)])
        yield f"{name}_omni{layout.suffix}.csv", ["omni", *_sector_names(16)], padded.T
        return
    for sectors, width in WIDTHS.items():
        titles = ["omni", *(_sector_names(sectors) if curves.has_sectors else ())]
        yield f"{name}_{width}{layout.suffix}.csv", titles, np.vstack([table[:1], table[SECTOR_COLUMNS[sectors]]]).T


def weibull_tables(
    load: LoadCurves, year: int, sd: FloatArray | None = None, layout: Layout = _PLAIN
) -> dict[str, str]:
    """`sd` is by column and return period; by default that of the replicates of the curves."""
    parameters, values = np.array([tail or (np.nan,) * 3 for tail in load.tails]), load.return_values()
    sd, kinds = table_sds(load) if sd is None else sd, {"RV": ".3g", "SD": ".3g"}
    if load.settings.wind_sd == "relative" and load.curves.quantity != "wl":
        printed = np.vectorize(lambda number: float(f"{number:.3g}"))
        with np.errstate(invalid="ignore"):
            sd, kinds = printed(sd) / printed(values), {"RV": ".3g", "SDrel": ".6g"}
    rows = [(name, ".6g") for name in ("shape", "scale", "reffreq")]
    rows += [(f"{kind} {period:.5g} yr", spec) for kind, spec in kinds.items() for period in load.periods]
    files = {}
    for name, titles, numbers in _files(load.curves, "Wbltails", year, np.hstack([parameters, values, sd]), layout):
        lines = [_line([label], row, spec) for (label, spec), row in zip(rows, numbers, strict=True)]
        files[name] = "".join([_line(["", *titles]), *lines])
    return files


def twelve_hour_tables(
    load: LoadCurves, year: int, direction_probability: FloatArray, layout: Layout = _PLAIN
) -> dict[str, str]:
    curves, settings, levels = load.curves, load.settings.twelve_hour, _row_levels(load)
    rose = _as_printed(direction_probability) if settings.rose == "printed" else direction_probability
    table = load.twelve_hour_probabilities(levels, rose)
    if settings.low_rows == "extended" and curves.whole_range:
        table = _with_low_rows(table, levels, curves)
    files = {}
    for name, titles, numbers in _files(curves, "condprob_12hour", year, table, layout):
        lines = [_line([str(index + 1)], [levels[index], *row], ".4g") for index, row in enumerate(numbers)]
        files[name] = "".join([_line(["", _LEVEL_TITLES[curves.quantity], *titles]), *lines])
    return files


def _row_levels(load: LoadCurves) -> FloatArray:
    """To the top of the grid; or to 50 m/s or 10 m, and further while the omnidirectional frequency is above 1e-8."""
    curves, omni = load.curves, load.tails[0]
    assert omni is not None
    per_unit, count = (10, 100) if curves.quantity == "wl" else (1, 50)
    if load.settings.twelve_hour.last_row == "grid":
        count = max(1, math.floor(curves.levels[0, -1] * per_unit))
    else:
        count = max(count, math.ceil(omni.level(np.array(LOWEST_FREQUENCY)) * per_unit))
    return np.arange(1, min(count, _MOST_ROWS) + 1) / per_unit


def _with_low_rows(table: FloatArray, levels: FloatArray, curves: Curves) -> FloatArray:
    """Below the first tabled level, ln(-ln p) of wind is a straight line. For water, p is 1 there and in row 1."""
    first, table = int((levels < curves.levels[0, curves.first_tabled]).sum()), table.copy()
    if curves.quantity == "wl":
        table[~np.isnan(table[:, 0]), : max(first, 1)] = 1
    elif first + 2 <= len(levels):
        has_line = ((table[:, first] < 1) & (table[:, first + 1] > 0)).nonzero()[0]
        start, then = np.log(-np.log(table[has_line, first : first + 2])).T[..., None]
        table[has_line, :first] = np.exp(-np.exp(start + (then - start) * np.arange(-first, 0)))
    return table


def rounded_probabilities(probabilities: FloatArray, decimals: int = 4) -> FloatArray:
    """Rounded so that they sum to 1: the largest absorbs the difference."""
    units = np.round(probabilities * 10**decimals)
    units[np.argmax(probabilities)] += 10**decimals - units.sum()
    return units / 10**decimals


def _as_printed(rose: FloatArray) -> FloatArray:
    """A share that prints as 0 stays as it is."""
    printed = rose.copy()
    for columns in SECTOR_COLUMNS.values() if len(rose) > 1 else ():
        printed[columns] = rounded_probabilities(rose[columns])
    return np.where(printed > 0, printed, rose)


def direction_tables(
    station: str, year: int, direction_probability: FloatArray, layout: Layout = _PLAIN, name: str | None = None
) -> dict[str, str]:
    files, spec = {}, ".4f" if layout.rose_zeros else ".4g"
    for sectors, width in WIDTHS.items():
        words = {"id": station, "name": name or station, "width": f"{360 / sectors:g}"}
        files[f"{station}_{year}_windrichting_{width}{layout.suffix}.csv"] = (
            _title(layout.rose_title, words)
            + _line(["richting"], map(float, _sector_names(sectors)))
            + _line(["kans"], rounded_probabilities(direction_probability[SECTOR_COLUMNS[sectors]]), spec)
        )
    return files


def _title(template: str, words: Mapping[str, str]) -> str:
    """One cell on one line, whatever the words hold."""
    filled = re.sub(r"\{(\w+)}", lambda field: words.get(field[1], field[0]), template)
    title = as_text(" ".join(filled.splitlines()))
    return _line([title]) if {",", '"'} & {*title} else f"{title}\n"


def dependence_tables(
    station: str,
    year: int,
    s_values: Mapping[int, FloatArray],
    correlations: Mapping[int, FloatArray],
    ending: str = "",
) -> dict[str, str]:
    """The header and this station's row of the four files that all tide stations share."""
    files = {}
    for sectors, width in WIDTHS.items():
        names = ["0" if (sectors, name) == (16, "360") else name for name in _sector_names(sectors)]
        header = _line(["stationsys5", *(f"X{name}" for name in names)])
        files[f"svalues_{year}_{width}{ending}.csv"] = header + _line([station], s_values[sectors], ".1f")
        files[f"corrcoefs_{year}_{width}{ending}.csv"] = header + _line([station], correlations[sectors], ".2f")
    return files
