"""The return values in a folder of BOI tables, whoever wrote them. It imports nothing heavy, for `diff`."""

import csv
import math
import re
from dataclasses import dataclass, field
from pathlib import Path

from boiwind.config.tables import SUFFIX
from boiwind.errors import ConfigError

_NAME = re.compile(
    r"(?P<station>.+)_(?P<year>\d{4})_(?P<quantity>potwind|wind|wl)_Wbltails_(?P<width>30deg|22hdeg|omni)"
    rf"(?P<suffix>{SUFFIX})\.csv",
    re.IGNORECASE,
)
_ROW = re.compile(r"(RV|SD|SDrel) +(\S+) +yr")
_SECTORS = {"30deg": 12, "22hdeg": 16, "omni": 16}

Key = tuple[str, ...]  # station, quantity, method, sectors, sector, return period
Values = dict[Key, tuple[float | None, float | None]]  # the value and its SD


@dataclass
class BoiSet:
    values: Values = field(default_factory=dict)
    years: dict[tuple[str, str], str] = field(default_factory=dict)  # by station and quantity


def has_boi_tables(folder: Path) -> bool:
    return folder.is_dir() and any("wbltails" in path.name.lower() for path in folder.iterdir())


def read_boi_set(folder: Path) -> BoiSet:
    """The omnidirectional column is in both files of a quantity. It counts once, unless the two differ."""
    found = BoiSet()
    suffixes: dict[tuple[str, str], str] = {}
    paths = (path for path in folder.iterdir() if re.fullmatch(r"[^.].*wbltails.*\.csv", path.name.lower()))
    for path in sorted(paths, reverse=True):  # 30deg first
        if not (name := _NAME.fullmatch(path.name)):
            raise ConfigError(f"{path}: expected a name like hoekvanh_2035_wl_Wbltails_30deg.csv.")
        site, sectors = (name["station"], name["quantity"].lower()), _SECTORS[name["width"].lower()]
        if found.years.setdefault(site, name["year"]) != name["year"]:
            both = f"{name['year']} and {found.years[site]}"
            raise ConfigError(f"{folder} has tables of {' '.join(site)} for {both}. Give a folder with one year.")
        if suffixes.setdefault(site, name["suffix"]) != name["suffix"]:
            raise ConfigError(f"{folder} has {path.name} beside another version of it. Give a folder with one version.")
        try:
            table = _read_table(path, sectors)
        except (ValueError, csv.Error, OSError) as error:
            raise ConfigError(f"{path} cannot be read as a BOI table: {error}.") from None
        for (sector, period), pair in table.items():
            if sector != "omni" and name["width"].lower() == "omni":
                continue  # such a file is padded with NA
            if sector != "omni" or found.values.setdefault((*site, "weibull", "1", sector, period), pair) != pair:
                found.values[*site, "weibull", str(sectors), sector, period] = pair
    return found


def _read_table(path: Path, sectors: int) -> Values:
    """By sector and return period."""
    with path.open(newline="", encoding="utf-8-sig") as file:
        rows = [[cell.strip() for cell in row] for row in csv.reader(file) if any(row)]
    if not rows or rows[0][1:2] != ["omni"]:
        raise ValueError('its first line should start with "","omni", separated by commas')
    columns = ["omni", *(f"{float(title.removeprefix('X')) or 360:g}" for title in rows[0][2:])]
    if len(columns) > 1 and sorted(columns[1:]) != sorted(f"{360 / sectors * (n + 1):g}" for n in range(sectors)):
        raise ValueError(f"its columns are not the centres of {sectors} sectors")
    numbers: dict[str, dict[Key, float | None]] = {"RV": {}, "SD": {}, "SDrel": {}}
    for label, *cells in rows[1:]:
        if len(cells) != len(columns):
            raise ValueError(f"the row {label!r} has {len(cells)} values for {len(columns)} columns")
        if row := _ROW.fullmatch(label):
            period = f"{float(row[2]):.12g}"
            if ("omni", period) in numbers[row[1]]:
                raise ValueError(f"it has the row {label!r} twice")
            numbers[row[1]] |= {(column, period): _number(cell) for column, cell in zip(columns, cells, strict=True)}
    if not numbers["RV"]:
        raise ValueError("it has no row such as 'RV 10 yr'")
    for key, share in numbers["SDrel"].items():
        if share is not None and (value := numbers["RV"].get(key)) is not None:
            numbers["SD"].setdefault(key, share * value)
    return {key: (value, numbers["SD"].get(key)) for key, value in numbers["RV"].items()}


def _number(cell: str) -> float | None:
    return float(cell) if cell not in ("", "NA") and math.isfinite(float(cell)) else None
