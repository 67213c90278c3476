"""The shipped configs, through the command line."""

import re
import shutil
import zipfile

import pandas as pd
import pytest
import rdata
import yaml

from boiwind.series.high_waters import high_waters
from boiwind.simulate.site import Site
from boiwind.stats.resampling.seeds import Seeds
from tests.support import ROOT, boiwind, read_results, stage, write_config
from validation import fitting, real_records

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


@pytest.fixture(scope="module")
def measured(shared_data, tmp_path_factory):
    """The stations of measured.yaml that have a gauge, with the wind of Hoek van Holland alone."""
    settings = yaml.safe_load((ROOT / "configs/measured.yaml").read_text().replace("${BOIWIND_DATA}", str(shared_data)))
    config = write_config(tmp_path_factory.mktemp("measured"), settings)
    assert "is valid" in boiwind("check", config)
    settings["stations"] = {name: station for name, station in settings["stations"].items() if "level" in station}
    for name in ("vlissing", "ijmuiden", "denhelde"):
        del settings["stations"][name]["wind"], settings["stations"][name]["sources"]["measured_wind"]
    write_config(config.parent, settings | {"bootstrap": {"replicates": 30}})
    for name in (*TO_TABLES, "export"):
        stage(name, config)
    return settings, config.parent / "work"


def test_the_six_real_gauges_agree_with_the_report(measured):
    settings, work = measured
    ours = read_results(work).query("sector == 'omni' and quantity == 'wl'").set_index(["station", "return_period"])
    published = {
        (name, period): level
        for name, station in settings["stations"].items()
        for reference in station.get("reference_values", ())
        for period, level in reference["values"].items()
    }
    assert len(published) == 6 * 4
    assert {key for key, level in published.items() if abs(ours["value"][key] - level) > 1.5 * ours["sd"][key]} == set()


@pytest.mark.filterwarnings("ignore:::pydra_core.io.database_hr")
def test_pydra_computes_with_a_whole_set_from_real_data(measured, shared_data, tmp_path):
    from pydra_core import ExceedanceFrequencyLine, HRDatabase

    _, work = measured
    database = HRDatabase(shutil.copy(shared_data / "hydra/kust_zuid.sqlite", tmp_path))
    settings = database.get_settings("HK_1_25-1_dk_00046")
    for field, name in yaml.safe_load((work / "hydra-nl/hoekvanh_set.yaml").read_text())["plain"].items():
        setattr(settings, field, str(work / "hydra-nl" / name))
    settings.periods_block_duration = 365.25
    line = ExceedanceFrequencyLine("h", model_uncertainty=False).calculate(database.create_location(settings))
    ours = read_results(work).query("station == 'hoekvanh_set' and sector == 'omni' and return_period == 10000")
    assert line.interpolate_exceedance_probability(1e-4)[0] == pytest.approx(ours["value"].item(), abs=0.03)


def test_real_records_give_the_values_of_an_independent_implementation(shared_data):
    wind = real_records.read("measured_wind", "knmi/hourly/uurgeg_330_*.zip")
    fit = fitting.fit(wind, shape_prior=None, clusters_per_hour=0.5)
    assert fit.curves[0].return_values((10_000,))[0][0] == pytest.approx(29.7, abs=0.05)
    for name, shape, levels in (("HOEKVHLD", 0.92, [2.91, 4.43]), ("VLISSGN", 0.93, [3.84, 5.26])):
        tides = high_waters(real_records.read("measured_level", f"rws/dia/{name}_obs19*"))
        fit = fitting.fit(tides, shape=shape, resolution=0)
        assert fit.curves[0].return_values((10, 10_000))[0][0] == pytest.approx(levels, abs=0.01)


def write_archive(folder):
    """One simulated site in the formats of KNMI's archive, by the name that each of its files has in the config."""
    site = Site()
    model, measured = site.model(24, Seeds(1)), site.measured(12, Seeds(1))
    stress, tides = model["model_stress"], model["model_level"]
    for name, series, columns in (
        ("_wind.RData", stress, {"mstress": stress.value}),
        ("_multi_int.RData", tides, {"wl": tides.value, "mstress": tides.stress}),
    ):
        columns |= {"dt": series.time.astype("int64"), "dstress": series.direction}
        rdata.write_rda(folder / name, {key: column.astype(float) for key, column in columns.items()})

    level, wind = measured["measured_level"], measured["measured_wind"]
    times = (pd.to_datetime(level.time) + pd.Timedelta(hours=1)).strftime("%d-%m-%Y %H:%M")
    rows = (f"{time} 1 {100 * value:.0f}\n" for time, value in zip(times, level.value, strict=True))
    (folder / ".txt").write_text("Simulated high waters\n" + "".join(rows))
    start = pd.to_datetime(wind.time) - pd.Timedelta(hours=1)
    direction = pd.Series(wind.direction).replace(0, 360).fillna(0).astype(int)
    columns = {"# STN": 1, "YYYYMMDD": start.strftime("%Y%m%d"), "HH": start.hour + 1, "DD": direction}
    with zipfile.ZipFile(folder / ".zip", "w") as archive:
        archive.writestr("wind.txt", pd.DataFrame(columns | {"FH": (10 * wind.value).astype(int)}).to_csv(index=False))
    return site.truth(rise=0.048).query("sectors == 1 and return_period == 10").set_index("quantity")["value"]


def test_the_config_of_the_report_runs_on_files_like_the_archive(tmp_path, monkeypatch):
    truth, text = write_archive(tmp_path), (ROOT / "configs/tr406.yaml").read_text()
    for name in set(re.findall(r'"\$\{BOIWIND_ARCHIVE}/([^"]+)"', text)):
        link = tmp_path / "archive" / name.replace("*", "all")
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(tmp_path / re.search(r"(_wind|_multi_int)?\.\w+$", name)[0])
    monkeypatch.setenv("BOIWIND_ARCHIVE", str(tmp_path / "archive"))
    config = write_config(tmp_path, yaml.safe_load(text) | {"bootstrap": {"replicates": 3}})
    for name in TO_TABLES:
        stage(name, config)
    assert len(list(tmp_path.glob("work/tables/*.csv"))) == 82
    omni = read_results(tmp_path / "work").query("sectors == 1 and return_period == 10")
    value = omni.set_index(["station", "quantity"])["value"]
    assert value["hoekvanh", "potwind"] == pytest.approx(truth["potwind"], rel=0.08)
    assert value["hoekvanh", "wl"] == pytest.approx(truth["wl"], rel=0.12)
    # All stations have the same data here, so what is left between them is the report's corrections.
    corrections = {"hansweert": 0, "denoever": 0.1, "westters": 0.05, "lauwerso": 0.2, "huibertg": 0}
    corrections["os11"] = -0.02 * (value["hoekvanh", "wl"] - 0.048)
    assert {name: value[name, "wl"] - value["hoekvanh", "wl"] for name in corrections} == pytest.approx(
        corrections, abs=0.005
    )
