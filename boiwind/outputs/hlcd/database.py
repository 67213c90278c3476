"""A copy of the user's HLCD, with the statistics of the coast replaced."""

import shutil
import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from boiwind.arrays import FloatArray
from boiwind.errors import DataError
from boiwind.outputs.hlcd.schema import DIRECTIONS, SCENARIO, check_coast, check_schema
from boiwind.outputs.hlcd.statistics import Level, Wind

_PCR = 4  # CorrelationTypeId
# By column of LoadVariablesData, the tables that hold what it points to.
_TARGETS = {
    "DistributionParameterId": ("DistributionParameters",),
    "DistributionParameterTableId": ("DistributionParametersTable", "DistributionParametersElement"),
    "CorrelationParameterId": ("CorrelationParameters",),
    "UncertaintyId": ("Uncertainties", "UncertaintyDistributionParameters"),
}


@dataclass(frozen=True)
class Statistics:
    rose: FloatArray
    levels: Mapping[int, Level]  # by variable
    winds: Mapping[tuple[int, int], Wind]  # by region and variable
    scenario: Mapping[str, str | int]  # columns of ScenarioInformation; the others keep what they have


def write_hlcd(original: Path, target: Path, statistics: Statistics) -> None:
    """SQLite never opens `original`, since even a reader may write to it."""
    for ending in ("-wal", "-journal"):
        if (journal := original.with_name(original.name + ending)).exists() and journal.stat().st_size:
            raise DataError(f"{original} has unfinished changes in {journal.name}. Close the program that has it open.")
    shutil.copyfile(original, target)
    try:
        with closing(sqlite3.connect(target)) as database, database:
            check_schema(database)
            check_coast(database, statistics.levels, dict(statistics.winds.keys()))
            _replace(database, statistics)
            _describe(database, statistics.scenario)
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorname.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
            raise OSError(f"{target}: {error}") from None
        raise DataError(f"{original} cannot be read as an HLCD: {error}") from None
    except DataError as error:
        raise DataError(f"{original} is refused, as {error}.") from None


def _replace(database: sqlite3.Connection, statistics: Statistics) -> None:
    regions = [region for region, _ in statistics.winds]
    database.executemany(
        "UPDATE WindDirections SET Probability = ? WHERE RegionId = ? AND WindDirectionId = ?",
        [(p, region, d) for region in regions for p, d in zip(statistics.rose.tolist(), DIRECTIONS, strict=True)],
    )
    for variable, level in statistics.levels.items():
        rows = f"LoadVariableId = {variable} AND RegionId IN ({', '.join(map(str, regions))})"
        database.execute(f"UPDATE LoadVariablesData SET Rise = ? WHERE {rows}", [level.rise])
        _replace_error(database, rows, level.errors)
        for direction, weibull in zip(DIRECTIONS, level.weibull.tolist(), strict=True):
            key = _claim(database, f"{rows} AND WindDirectionId = {direction}", "DistributionParameterId")
            _insert(database, "DistributionParameters", ["DistributionParameterId"], [(key, *weibull)])
    for (region, variable), wind in statistics.winds.items():
        _replace_wind(database, f"LoadVariableId = {variable} AND RegionId = {region}", wind)


def _replace_wind(database: sqlite3.Connection, rows: str, wind: Wind) -> None:
    _replace_error(database, rows, wind.errors)
    database.execute(
        f"UPDATE LoadVariablesData SET CorrelationTypeId = ?, CorrelatedInputVariable = ? WHERE {rows}",
        [_PCR, wind.main_level],
    )
    for direction, probability, s_value in zip(DIRECTIONS, wind.probability, wind.s_values.tolist(), strict=True):
        row, column = f"{rows} AND WindDirectionId = {direction}", "DistributionParameterTableId"
        key = _claim(database, row, column)
        _insert(database, "DistributionParametersTable", [column], [(key,)])
        pairs = enumerate(zip(wind.speeds.tolist(), probability.tolist(), strict=True), start=1)
        elements = [(number, key, *pair) for number, pair in pairs]
        _insert(database, "DistributionParametersElement", ["DistributionParameterElementId", column], elements)
        key = _claim(database, row, "CorrelationParameterId")
        _insert(database, "CorrelationParameters", ["CorrelationParameterId"], [(key, s_value)])


def _replace_error(database: sqlite3.Connection, rows: str, errors: FloatArray) -> None:
    columns = ["UncertaintyId", "VariableId", "DistributionType", "UncertaintyType"]
    kind = database.execute(
        f"SELECT {', '.join(columns[1:])} FROM LoadVariablesData JOIN Uncertainties USING (UncertaintyId) WHERE {rows}"
    ).fetchone()
    if kind is None:
        return  # a gauge that no region of this database uses
    key = _claim(database, rows, "UncertaintyId")
    _insert(database, "Uncertainties", columns, [(key, *kind)])
    numbered = [(number, key, *row) for number, row in enumerate(errors.tolist(), start=1)]
    columns = ["UncertaintyDistributionParameterId", "UncertaintyId", "Vexcl"]
    _insert(database, "UncertaintyDistributionParameters", columns, numbered)


def _claim(database: sqlite3.Connection, rows: str, column: str) -> int:
    """Point these rows of LoadVariablesData to an empty id: their own, or a new one if other rows share that."""
    own = f"SELECT {column} FROM LoadVariablesData WHERE {rows} AND {column} NOT NULL"
    others = f"SELECT {column} FROM LoadVariablesData WHERE ({rows}) IS NOT 1"
    freed = [key for (key,) in database.execute(f"{own} EXCEPT {others} ORDER BY 1")]
    for table in _TARGETS[column]:
        database.executemany(f"DELETE FROM {table} WHERE {column} = ?", [(key,) for key in freed])
    taken = " UNION ".join(f"SELECT MAX({column}) AS id FROM {t}" for t in ("LoadVariablesData", *_TARGETS[column]))
    key: int = freed[0] if freed else database.execute(f"SELECT IFNULL(MAX(id), 0) + 1 FROM ({taken})").fetchone()[0]
    database.execute(f"UPDATE LoadVariablesData SET {column} = ? WHERE {rows}", [key])
    return key


def _insert(database: sqlite3.Connection, table: str, first: Iterable[str], rows: Sequence[Sequence[object]]) -> None:
    """What a row has after the columns `first` goes in Parameter1, Parameter2 and so on."""
    columns = [*first, *(f"Parameter{number}" for number in range(1, 5))][: len(rows[0])]
    database.executemany(f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})", rows)


def _describe(database: sqlite3.Connection, scenario: Mapping[str, str | int]) -> None:
    """Riskeer wants exactly one row."""
    columns = SCENARIO.split()
    declared = ", ".join(f"{name} {'INTEGER' if name == 'Year' else 'TEXT'} NOT NULL" for name in columns)
    database.execute(f"CREATE TABLE IF NOT EXISTS ScenarioInformation ({declared})")
    before = database.execute(f"SELECT {', '.join(columns)} FROM ScenarioInformation").fetchone()
    kept = zip(columns, before or ["As in the original database"] * len(columns), strict=True)
    database.execute("DELETE FROM ScenarioInformation")
    _insert(database, "ScenarioInformation", columns, [[scenario.get(name, value) for name, value in kept]])
