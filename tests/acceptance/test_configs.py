"""The shipped configs, through the command line."""

import re
import shutil
import zipfile

import numpy as np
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
        (
            "_multi_int.RData",
            tides,
            {"wl": tides.value, "mstress": tides.stress, "dwind": (tides.direction + 30) % 360},
        ),
    ):
        columns |= {"dt": series.time.astype("int64"), "dstress": series.direction}
        rdata.write_rda(folder / name, {key: column.astype(float) for key, column in columns.items()})

    rdata.write_rda(folder / ".RData", {"hw": pd.DataFrame({"hw": tides.value.astype(float)})})

    level, wind = measured["measured_level"], measured["measured_wind"]
    # Four years of 10-minute levels whose crests are the high waters.
    step = np.arange(4 * 365 * 144)
    tide = step / (6 * 12.42)
    continuous = (level.value[np.rint(tide).astype(int)] + 1) * np.cos(np.pi * tide) ** 2 - 1
    time = np.datetime64("2014-01-01T00:00") + 10 * step
    pd.DataFrame({"time": np.char.add(time.astype(str), "Z"), "value [m]": continuous.round(3)}).to_csv(
        folder / ".csv", index=False
    )
    times = (pd.to_datetime(level.time) + pd.Timedelta(hours=1)).strftime("%d-%m-%Y %H:%M")
    rows = (f"{time} 1 {100 * value:.0f}\n" for time, value in zip(times, level.value, strict=True))
    (folder / ".txt").write_text("Simulated high waters\n" + "".join(rows))
    wind = wind.take(slice(-3 * 8766, None))  # as in the archive, part of the years of the gauge
    start = pd.to_datetime(wind.time) - pd.Timedelta(hours=1)
    direction = pd.Series(wind.direction).replace(0, 360).fillna(0).astype(int)
    columns = {"# STN": 1, "YYYYMMDD": start.strftime("%Y%m%d"), "HH": start.hour + 1, "DD": direction}
    with zipfile.ZipFile(folder / ".zip", "w") as archive:
        archive.writestr("wind.txt", pd.DataFrame(columns | {"FH": (10 * wind.value).astype(int)}).to_csv(index=False))
    return site.truth(rise=0.048).query("sectors == 1 and return_period == 10").set_index("quantity")["value"]


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    return folder, write_archive(folder)


def on_the_archive(config, files, tmp_path, monkeypatch):
    """The settings of a shipped config, with each of its files linked to one of `write_archive`."""
    text = (ROOT / "configs" / config).read_text()
    for name in set(re.findall(r'"\$\{BOIWIND_ARCHIVE}/([^"]+)"', text)):
        link = tmp_path / "archive" / name.replace("*", "all")
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(files / re.search(r"(_wind|_multi_int)?\.\w+$", name)[0])
    monkeypatch.setenv("BOIWIND_ARCHIVE", str(tmp_path / "archive"))
    return yaml.safe_load(text) | {"bootstrap": {"replicates": 3}}


def test_the_config_of_the_report_runs_on_files_like_the_archive(archive, tmp_path, monkeypatch):
    files, truth = archive
    config = write_config(tmp_path, on_the_archive("tr406.yaml", files, tmp_path, monkeypatch))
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


def test_the_config_of_the_revision_writes_its_84_files(archive, tmp_path, monkeypatch):
    files, truth = archive
    settings = on_the_archive("knmi-2026.yaml", files, tmp_path, monkeypatch)
    config = write_config(tmp_path, settings)
    printed = "".join(stage(name, config) for name in TO_TABLES)
    assert "no effect" not in printed

    sites = [f"{name}_2023_potwind" for name in WIND] + [f"{name}_2035_wl" for name in LEVEL]
    stems = [f"{site}_{kind}_{{}}" for site in sites for kind in ("Wbltails", "condprob_12hour")]
    stems += ["hoekvanh_2035_windrichting_{}", "svalues_2035_{}_0p012", "corrcoefs_2035_{}_0p012"]
    names = {stem.format(width) for stem in stems for width in ("22hdeg", "30deg")}
    names |= {"texeln_2035_wl_Wbltails_omni", "texeln_2035_wl_condprob_12hour_omni"}
    tables = tmp_path / "work/tables"
    assert len(names) == 84
    assert {path.name for path in tables.iterdir()} == {f"{name}_versionFeb2026.csv" for name in names}

    def table(name):
        return pd.read_csv(tables / f"{name}_versionFeb2026.csv", index_col=0)

    assert [name for name in names if "NA" in (tables / f"{name}_versionFeb2026.csv").read_text()] == [
        name for name in names if name.startswith("texeln")
    ]
    texel = table("texeln_2035_wl_Wbltails_omni")
    assert texel.shape[1] == 17 and texel.dropna(axis=1).columns.tolist() == ["omni"]
    rows = table("svalues_2035_30deg_0p012")
    assert " ".join(rows.index) == (
        "hansweert vlissing os11 hoekvanh ijmuiden denhelde denoever westters harlinge lauwerso huibertg delfzijl"
    )
    assert rows.loc["hansweert"].tolist() == rows.loc["vlissing"].tolist()
    title, _, shares = (tables / "hoekvanh_2035_windrichting_22hdeg_versionFeb2026.csv").read_text().splitlines()
    assert title == "Windsnelheidsverdeling Hoek van Holland (22.5 graden)"
    assert not re.search(r"0(,|$)", shares)

    values = read_results(tmp_path / "work").query("return_period == 10 and sectors == 1").set_index("station")
    assert values.query("quantity == 'potwind'")["value"]["hoekvanh"] == pytest.approx(truth["potwind"], rel=0.08)
    assert values["value"]["texeln"] == pytest.approx(truth["wl"], rel=0.15)
    parameters = read_results(tmp_path / "work", "parameters").query("parameter == 'sea_level_rise'")
    assert parameters.set_index("station")["value"]["texeln"] == pytest.approx(0.054)

    compared = (7 * 7 + 12 * 8) * 29 + 8
    assert f"0 of {compared} return values differ" in boiwind("diff", tables, tmp_path / "work")
