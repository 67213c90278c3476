"""The HLCD, read by a decoder that shares nothing with the writer and is first tried on the original."""

import shutil
import sqlite3
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
import yaml

from boiwind.config.load import load_config
from boiwind.errors import DataError
from boiwind.outputs.hlcd.database import Statistics, write_hlcd
from boiwind.outputs.hlcd.statistics import Level
from tests.support import ROOT, read_results

COAST = load_config(ROOT / "configs/demo.yaml").settings.coast
BUNDLED = Path(find_spec("pydra_core").origin).parent / "data/statistics"
REGIONS = [region for region in COAST.regions.values() if region.sectors == 12]


def query(path, text, *values):
    with closing(sqlite3.connect(path)) as database, database:
        database.row_factory = sqlite3.Row
        return database.execute(text, values).fetchall()


class Decoder:
    """Everything is by sector from 30° to 360°, as in a Hydra-NL file."""

    def __init__(self, path, region):
        self.path, self.region = path, region
        rows = query(path, "SELECT * FROM WindDirections WHERE RegionId = ?", region)
        self.directions = sorted(rows, key=lambda row: row["Direction"] or 360)
        self.rose = np.array([row["Probability"] for row in self.directions])

    def rows(self, variable):
        text = "SELECT * FROM LoadVariablesData WHERE LoadVariableId = ? AND RegionId = ?"
        rows = {row["WindDirectionId"]: row for row in query(self.path, text, variable, self.region)}
        return [rows[direction["WindDirectionId"]] for direction in self.directions]

    def under(self, table, row, key):
        return query(self.path, f"SELECT * FROM {table} WHERE {key} = ? ORDER BY 1", row[key])

    def rate(self, variable, levels):
        """NaN below the threshold."""
        columns = []
        for row in self.rows(variable):
            ((_, scale, power, threshold, rate),) = self.under("DistributionParameters", row, "DistributionParameterId")
            x = np.where(levels - row["Rise"] > threshold + 1e-6, levels - row["Rise"], np.nan)
            columns.append(rate * np.exp((threshold / scale) ** power - (x / scale) ** power))
        return np.array(columns).T

    def wind(self, variable, speeds):
        tables = (
            np.array(self.under("DistributionParametersElement", row, "DistributionParameterTableId"))[:, 2:]
            for row in self.rows(variable)
        )
        return np.array([np.exp(np.interp(speeds, t[:, 0], np.log(t[:, 1]), right=np.nan)) for t in tables]).T

    def s_values(self, variable, main):
        return [
            self.under("CorrelationParameters", row, "CorrelationParameterId")[0]["Parameter1"]
            if (row["CorrelationTypeId"], row["CorrelatedInputVariable"]) == (4, main)
            else -99
            for row in self.rows(variable)
        ]

    def error(self, variable):
        """Level, mean and SD."""
        rows = self.under("UncertaintyDistributionParameters", self.rows(variable)[0], "UncertaintyId")
        return np.array([(row["Vexcl"], row["Parameter1"], row["Parameter2"]) for row in rows]).T


def agree(decoded, table, within):
    known = np.isfinite(decoded) & (table > 1e-14)
    assert known.sum() > 100
    assert decoded[known] == pytest.approx(table[known], rel=within, abs=0)


def check_against_files(path, find, probability, within, most=np.inf):
    """Levels are compared where a sector has them at `most` times a year."""

    def read(name):
        return np.loadtxt(find(name), comments="*", encoding="latin-1")

    for region in REGIONS:
        decoder = Decoder(path, region.hlcd.region)
        assert decoder.rose == pytest.approx(read(region.bundled.directions)[:, 1], abs=6e-5)
        s_values = decoder.s_values(region.hlcd.wind, COAST.gauges[region.s_values].hlcd)
        assert s_values == pytest.approx(read(region.bundled.s_values)[0, 1:], abs=6e-4)
        table = read(region.bundled.wind)
        table = table[table[:, 0] >= 10]  # some of the original tables lack a low row
        agree(decoder.wind(region.hlcd.wind, table[:, 0]), table[:, 1:], 6e-4)
        for gauge in (COAST.gauges[name] for name in region.levels):
            table = read(gauge.bundled["30deg"])
            rate = decoder.rate(gauge.hlcd, table[:, 0])
            rate[365.25 * decoder.rose * rate > most] = np.nan
            agree(probability(rate), table[:, 1:], within)


@pytest.fixture
def original(shared_data, tmp_path):
    return shutil.copyfile(shared_data / "hydra/hlcd_coast.sqlite", tmp_path / "original.sqlite")


def test_the_decoder_reproduces_the_tables_of_wbi2017(original):
    check_against_files(original, lambda name: BUNDLED / name, lambda rate: rate, 6e-4)


# Around once a year our files pass from the Weibull curve to the data. A scenario's files are interpolated.
@pytest.mark.parametrize(("folder", "within"), [(".", 1e-4), ("scenarios/high", 0.05)])
def test_the_decoder_reproduces_ours_from_the_copy(coast, shared_data, folder, within):
    work = coast.work / folder
    names = yaml.safe_load((work / "hydra-nl/coast.yaml").read_text())
    path = work / "hydra-ring/hlcd.sqlite"
    check_against_files(path, lambda name: work / "hydra-nl" / names[name], lambda rate: -np.expm1(-rate), within, 0.1)

    decoder, own = Decoder(path, 13), read_results(work).query("station == 'hoekvanh' and sector == 'omni'")
    level = own.query("quantity == 'wl' and 10 <= return_period <= 100_000")
    assert decoder.error(35)[:, 1:] == pytest.approx(np.array([level["value"], np.zeros(5), level["sd"]]))
    wind = own.query("quantity == 'potwind' and return_period == 10_000").iloc[0]
    assert decoder.error(57)[:, 0] == pytest.approx([0, 1, wind["sd"] / wind["value"]])
    (row,) = query(path, "SELECT * FROM ScenarioInformation")
    assert row["Year"] == (2035 if folder == "." else 2100) and all(row)
    assert "untried in Hydra-Ring" in row["Comment"] and "SIMULATED" in row["Comment"]
    assert "untried in Hydra-Ring" in coast.log


def test_the_eastern_scheldts_wind_is_reduced_as_in_the_original(coast, original):
    def true_speeds(path):
        speeds, fine = np.array([20, 30, 33, 36.0]), np.arange(10, 41.6, 0.5)
        reduced, true = Decoder(path, 14).wind(60, speeds)[:, 8], Decoder(path, 15).wind(58, fine)[:, 8]
        return np.interp(-np.log(reduced), -np.log(true), fine)

    assert true_speeds(coast.work / "hydra-ring/hlcd.sqlite") == pytest.approx(true_speeds(original), abs=0.03)


def test_all_other_rows_stay_also_those_that_share_parameters_with_the_coast(copy, shared_data):
    original, written = copy.folder / "hlcd.sqlite", copy.work / "hydra-ring/hlcd.sqlite"
    assert original.read_bytes() == (shared_data / "hydra/hlcd_coast.sqlite").read_bytes()
    columns = (
        "LoadVariableId, DistributionParameterId, DistributionParameterTableId, CorrelationParameterId, UncertaintyId"
    )
    query(
        original,
        f"INSERT INTO LoadVariablesData (RegionId, WindDirectionId, {columns}) SELECT 99, 1, {columns} "
        "FROM LoadVariablesData WHERE RegionId = 13 AND WindDirectionId = 11 AND LoadVariableId IN (35, 57)",
    )
    copy.run("export")
    assert Decoder(written, 13).error(57)[2] != Decoder(original, 13).error(57)[2]

    coastal = "RegionId BETWEEN 9 AND 15 AND DistributionTypeId IN (14, 17)"
    kept = {"WindDirections": "RegionId > 15", "LoadVariablesData": f"NOT ({coastal})"}
    for table, key in {
        "DistributionParameters": "DistributionParameterId",
        "DistributionParametersTable": "DistributionParameterTableId",
        "DistributionParametersElement": "DistributionParameterTableId",
        "CorrelationParameters": "CorrelationParameterId",
        "Uncertainties": "UncertaintyId",
        "UncertaintyDistributionParameters": "UncertaintyId",
    }.items():
        used = f"SELECT {key} FROM LoadVariablesData WHERE {key} NOT NULL AND"
        kept[table] = f"{key} NOT IN ({used} {coastal} EXCEPT {used} NOT ({coastal}))"
    for (table,) in query(original, "SELECT name FROM sqlite_master WHERE type = 'table'"):
        text = f"SELECT * FROM {table} WHERE {kept.get(table, 1)}"
        assert {*map(tuple, query(original, text))} == {*map(tuple, query(written, text))}, table


def test_a_database_that_is_not_as_known_is_refused(original, tmp_path):
    demo, given = load_config(ROOT / "configs/demo.yaml").settings, tmp_path / "given.sqlite"
    levels = {g.hlcd: Level(None, 0, None, g.rd or demo.stations[name].rd) for name, g in COAST.gauges.items()}
    winds = {(region.hlcd.region, region.hlcd.wind): None for region in COAST.regions.values()}
    for change, cause in {
        "UPDATE LoadVariablesData SET RegionId = 17 WHERE RegionId = 15": "region 17 uses the level variable 33 too",
        "ALTER TABLE LoadVariablesData ADD Shift": "the table LoadVariablesData has an unknown column Shift",
        "DROP TABLE Uncertainties": "it has no table Uncertainties",
        "UPDATE LoadVariables SET XCoordinate = 0 WHERE LoadVariableId = 35": "no variable 35 within 1000 m",
        "UPDATE LoadVariablesData SET DistributionTypeId = 17 WHERE LoadVariableId = 33": "33 in region 15 is not",
        "UPDATE LoadVariablesData SET LoadVariableId = 40 WHERE LoadVariableId = 33": "uses variable 40",
    }.items():
        query(shutil.copyfile(original, given), change)
        with pytest.raises(DataError, match=cause):
            write_hlcd(given, tmp_path / "new.sqlite", Statistics(None, levels, winds, {}))


def test_a_failure_leaves_the_last_copy_and_a_part_of_the_coast_is_never_written(copy, original):
    given, written = copy.folder / "hlcd.sqlite", copy.work / "hydra-ring/hlcd.sqlite"
    before = written.read_bytes()
    given.write_text("<html>Not found</html>" * 10)
    assert "hlcd.sqlite cannot be read as an HLCD" in copy.run("export", status=1)

    shutil.copyfile(original, given)
    copy.settings["coast"]["regions"]["western_scheldt"]["wind"] = "denoever"
    assert "none of it: it lacks western_scheldt (denoever has no wind section)" in copy.run("export", status=1)
    assert written.read_bytes() == before and (written.parent / "INCOMPLETE.txt").exists()
    copy.settings["export"]["hlcd"] = str(written)
    assert "Keep the original in another folder" in copy.run("export", status=2)
