"""The shipped configs, through the command line."""

import pytest
import yaml

from tests.support import ROOT, boiwind, read_results, stage, write_config

TO_TABLES = ("ingest", "prepare", "fit", "bootstrap", "dependence", "tables")
WIND = ["vlissing", "hoekvanh", "ijmuiden", "denhelde", "westters", "huibertg", "delfzijl"]
LEVEL = [*WIND, "harlinge", "hansweert", "os11", "denoever", "lauwerso"]


def test_the_demo_writes_the_82_tables_of_the_report(tmp_path):
    settings = yaml.safe_load((ROOT / "configs/demo.yaml").read_text().replace("../work/demo-data", "data"))
    settings["simulate"] |= {"model_years": 60, "measured_years": 15}
    config = write_config(tmp_path, settings | {"bootstrap": {"replicates": 4}})
    boiwind("simulate", config)
    for name in TO_TABLES:
        stage(name, config)
    sites = [f"{name}_2035_potwind" for name in WIND] + [f"{name}_2035_wl" for name in LEVEL]
    stems = [f"{site}_{kind}" for site in sites for kind in ("Wbltails", "condprob_12hour")]
    stems += ["hoekvanh_2035_windrichting", "svalues_2035", "corrcoefs_2035"]
    expected = {f"{stem}_{width}.csv" for stem in stems for width in ("22hdeg", "30deg")}
    assert len(expected) == 82
    tables = tmp_path / "work/tables"
    assert {path.name for path in tables.iterdir()} == expected | {"SIMULATED.txt"}
    assert [name for name in expected if "NA" in (tables / name).read_text()] == []
    assert len((tables / "svalues_2035_30deg.csv").read_text().splitlines()) == 1 + 12


def test_measured_wind_and_water_level(shared_data, tmp_path, monkeypatch):
    monkeypatch.setenv("BOIWIND_DATA", str(shared_data))
    settings = yaml.safe_load((ROOT / "configs/measured.yaml").read_text())
    plain = {"trend": False, "sea_level_rise": 0, "resolution": 0}
    settings |= {"bootstrap": {"replicates": 4}, "defaults": {"level": plain}}
    config = write_config(tmp_path, settings)
    for name in TO_TABLES:
        stage(name, config)
    omni = read_results(tmp_path / "work").query("sector == 'omni'")
    value = omni.set_index(["station", "quantity", "return_period"])["value"]
    assert omni.query("quantity == 'wind'")["station"].nunique() == 8
    # From an independent implementation of the same method.
    assert value["hoekvanh", "wind", 10_000] == pytest.approx(29.7, abs=0.05)
    levels = [value[station, "wl", period] for station in ("hoekvanh", "vlissing") for period in (10, 10_000)]
    assert levels == pytest.approx([2.91, 4.43, 3.84, 5.26], abs=0.01)
