import pandas as pd
import pytest

from boiwind.config.load import load_config
from boiwind.series.store import read_series
from boiwind.simulate.write import target_files
from tests.support import ROOT, boiwind, read_results, stage, write_config

SOURCES = ("model_stress", "model_level", "measured_level", "measured_wind")


def config(folder, sources=None, simulate=None, **settings):
    sources = sources or {source: {"files": f"data/{source}.parquet"} for source in SOURCES}
    simulate = {"model_years": 6, "measured_years": 2} | (simulate or {})
    return write_config(folder, {"simulate": simulate, "stations": {"a": {"sources": sources, "level": {}}}} | settings)


def contents(folder):
    return {path.name: path.read_bytes() for path in (folder / "data").glob("[!.]*")}


def times(folder):
    return {path.name: path.stat().st_mtime_ns for path in (folder / "data").glob("[!.]*")}


def rewritten(folder, *arguments):
    before = times(folder)
    boiwind("simulate", *arguments)
    return {name.split(".")[0] for name, time in times(folder).items() if before.get(name) != time}


def test_writes_marked_series_and_the_truth_at_the_reference_year(tmp_path):
    boiwind("simulate", config(tmp_path, reference_year=2119))
    assert all(read_series(tmp_path / "data" / f"{source}.parquet").simulated for source in SOURCES)
    truth = pd.read_csv(tmp_path / "data/truth.csv").query("sector == 'omni' and return_period == 10000")
    truth = truth.set_index("quantity")
    assert list(truth.index) == ["stress", "potwind", "wind", "wl"]
    assert truth.loc["wl", "value"] == pytest.approx(4.6 + 100 * 0.003)
    assert truth.loc["wl", "model_value"] == pytest.approx((4.6 - 0.12) / 1.06)
    counted = pd.read_csv(tmp_path / "data/truth_storms.csv").set_index(["quantity", "return_period"])["value"]
    assert len(counted) == 4 * 3
    assert counted["wl", 10] == pytest.approx(3.0 + 100 * 0.003, abs=0.05)  # high waters hardly cluster


def test_only_what_is_out_of_date_is_made_again_and_to_the_same_bytes(tmp_path):
    path = config(tmp_path)
    boiwind("simulate", path)
    first = contents(tmp_path)
    assert rewritten(tmp_path, path) == set()
    assert rewritten(tmp_path, path, "--force") == {*SOURCES, "truth", "truth_storms"}
    (tmp_path / "data/model_level.parquet").unlink()
    assert rewritten(tmp_path, path) == {"model_level"}
    assert contents(tmp_path) == first
    assert rewritten(tmp_path, config(tmp_path, reference_year=2050)) == {"truth", "truth_storms"}
    assert rewritten(tmp_path, config(tmp_path, simulate={"model_years": 12}, reference_year=2050)) == set(SOURCES[:2])
    assert rewritten(tmp_path, config(tmp_path, seed=2, reference_year=2050)) == set(SOURCES)


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("measured_wind.parquet", lambda path: pd.DataFrame({"value": [1.0]}).to_parquet(path)),
        ("measured_wind.parquet", lambda path: path.write_text("no Parquet")),
        ("truth.csv", lambda path: path.write_text("my,own\n")),
        ("truth_storms.csv", lambda path: path.write_text("my,own\n")),
    ],
)
def test_a_file_that_is_not_simulated_stops_everything_even_by_force(tmp_path, name, write):
    (tmp_path / "data").mkdir()
    write(tmp_path / "data" / name)
    before = contents(tmp_path)
    assert "not simulated" in boiwind("simulate", config(tmp_path), "--force", status=1)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"sources": {"model_level": {"files": "*.parquet"}}}, "one .parquet file"),
        ({"sources": {"model_level": {"files": "a.csv"}}}, "one .parquet file"),
        ({"sources": {source: {"files": "a.parquet"} for source in SOURCES}}, "its own file"),
        ({"simulate": {"sites": {"b": {}}}}, "simulate.sites has b"),
        ({"simulate": {"sites": {"a": {"level": {"rv10": 5}}}}}, "must be above rv10"),
        ({"simulate": {"sites": {"a": {"wind": {"rv10": 15}}}}}, "next to no wind"),
    ],
)
def test_a_wrong_config_writes_nothing(tmp_path, settings, message):
    assert message in " ".join(boiwind("simulate", config(tmp_path, **settings), status=2).split())
    assert [path.name for path in tmp_path.iterdir()] == ["config.yaml"]


def test_init_writes_a_config_that_runs_and_overwrites_nothing(tmp_path):
    path = tmp_path / "my [first] #1.yaml"
    boiwind("init", path)
    stage("run", path)
    assert set(read_results(tmp_path / "work")["quantity"]) == {"stress", "potwind", "wl"}
    path.write_text("mine")
    assert "exists already" in " ".join(boiwind("init", path, status=2).split())
    assert path.read_text() == "mine"


def test_the_demo_has_the_sites_and_routes_of_the_report(monkeypatch):
    monkeypatch.setenv("BOIWIND_ARCHIVE", "archive")
    demo, report = (load_config(ROOT / "configs" / f"{name}.yaml") for name in ("demo", "tr406"))
    assert not demo.broken | report.broken
    assert len(target_files(demo)) == 12
    assert sum(len(station.analyses) for station in report.settings.stations.values()) == 19
    for name, station in report.settings.stations.items():
        twin = demo.settings.stations[name]
        assert (twin.rd, twin.wind, twin.wind_station) == (station.rd, station.wind, station.wind_station)
        assert twin.level.model_copy(update={"base_year": 2019}) == station.level


def test_the_report_s_levels_in_the_config_are_those_of_its_tables(shared_data, monkeypatch):
    monkeypatch.setenv("BOIWIND_ARCHIVE", "archive")
    table = pd.read_csv(shared_data.parent / "reference/tr406_water_level.csv")
    for station in load_config(ROOT / "configs/tr406.yaml").settings.stations.values():
        rows = table[table["station"].str.lower() == station.name.lower().replace("-", " ")].set_index("return_period")
        (published,) = (each for each in station.reference_values if each.source == "TR-406, tables 5 and 6")
        assert (published.values, published.sd) == (rows["level_m_2019"].to_dict(), rows["sd_m"].to_dict())
