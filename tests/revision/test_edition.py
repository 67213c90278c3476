"""The key `edition`, and the settings that reach across stations."""

import json
import math

import pytest

from boiwind.config.load import load_config
from boiwind.errors import ConfigError
from boiwind.pipeline.stages.fit import setting_warnings
from tests import toy
from tests.support import boiwind, read_results, stage, write_config

SOURCES = {name: {"files": "a.csv"} for name in ("measured_wind", "measured_level")}


def load(folder, station=None, **top):
    station = {"sources": SOURCES, "wind": {}, "level": {}} | (station or {})
    return load_config(write_config(folder, {"edition": "knmi-2026", "stations": {"a": station}} | top))


def test_a_station_overrides_defaults_which_override_the_edition(tmp_path):
    own = {"wind": {"fraction": 0.01, "frequency_grid": None, "potential_wind": {"karman": 0.41}}}
    top = {"defaults": {"wind": {"fraction": 0.02, "shape_sd": 0.2}}, "tables": {"layout": {"wind_year": None}}}
    settings = load(tmp_path, own, **top).settings
    wind, layout = settings.stations["a"].wind, settings.tables.layout
    assert (wind.fraction, wind.shape_sd, wind.bias_factor, wind.frequency_grid) == (0.01, 0.2, 1.15, None)
    assert (wind.potential_wind.karman, wind.potential_wind.land_roughness) == (0.41, pytest.approx(0.030891, abs=5e-7))
    assert (layout.wind_year, layout.suffix, settings.dependence.count) == (None, "_versionFeb2026", None)


@pytest.mark.parametrize("top", [{"defaults": None}, {"defaults": {"wind": None}}, {"tables": None}])
def test_an_empty_section_undoes_nothing(tmp_path, top):
    assert load(tmp_path, **top).settings == load(tmp_path).settings


@pytest.mark.parametrize("method", ["gw", "pot", "annual_maxima"])
def test_its_keys_suit_every_method(tmp_path, method):
    config = load(tmp_path, {"wind": {"method": method}, "level": {"method": method, "trend": False}})
    assert not config.broken and setting_warnings(config, "a", "wind") == setting_warnings(config, "a", "level") == []


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"edition": "knmi2026"}, "line 1: edition: expected tr406 or knmi-2026"),
        ({"edition": ["tr406"]}, "expected tr406 or knmi-2026"),
        ({"tables": {"layout": {"suffix": "_a/b"}}}, "this ends file names"),
        ({"station": {"wind": {"cluster_line": {"stations": ["b"]}}}}, "no usable station 'b' with measured_wind"),
        ({"station": {"wind": {"cluster_line": {"stations": "a", "slope": 0.3}}}}, r"set stations: \[\]"),
        ({"station": {"level": {"model_scale_factor": 1.15}}}, "needs both a model archive and measured_level"),
    ],
)
def test_wrong_settings(tmp_path, keys, message):
    with pytest.raises(ConfigError, match=message):
        load(tmp_path, **keys)


def test_the_coefficients_are_fitted_to_the_listed_stations_and_used(tmp_path):
    """Values that each last 6 hours have an index of 1/6 an hour in the tail, far from the default line."""
    stations = {name: {"sources": toy.wind_station(tmp_path, name, seed)["sources"]} for seed, name in enumerate("bc")}
    stations["a"] = toy.wind_station(tmp_path, "a", 5, cluster_line={"stations": ["b", "c"]})
    quick = {"bootstrap": {"replicates": 0}, "diagnose": {"replicates": 0, "fractions": 0.012}}
    config = write_config(tmp_path, quick | {"stations": stations})
    for name in ("ingest", "prepare", "fit", "bootstrap", "dependence", "tables", "diagnose"):
        stage(name, config)
    ratios = read_results(tmp_path / "work", "left_out_years").query("return_period == 1").set_index("method")["ratio"]
    assert ratios["as configured"] != ratios["gw"]  # which has the default line
    found = read_results(tmp_path / "work", "parameters").set_index("parameter")["value"]
    assert found["cluster_intercept"] + 3 * found["cluster_slope"] == pytest.approx(-math.log(6), abs=0.1)

    stations["c"]["sources"]["measured_wind"] = toy.write_table(
        toy.wind(1).take(slice(500, 1000)), tmp_path / "x.parquet"
    )
    stage("ingest", write_config(tmp_path, {"stations": stations}))
    assert "the measured wind of c: too few high values" in stage("fit", config, status=1)


def test_scenarios_export_report_and_diff_under_the_edition(tmp_path):
    def gauge(name, seed):
        return {"measured_level": toy.write_table(toy.tides(seed, years=12), tmp_path / f"{name}.parquet")}

    first = toy.wind_station(tmp_path, "wind", 1)
    first = first | {"sources": first["sources"] | gauge("a", 1), "level": {}, "rd": [60000, 440000]}
    stations = {"a_2035_x": first, "vlissing": {"sources": gauge("b", 2), "level": {}}}
    scenarios = {"high": {"year": 2100, "rise": {"a_2035_x": 0.5, "vlissing": 0.6}}}
    settings = {"edition": "knmi-2026", "bootstrap": {"replicates": 3}, "scenarios": scenarios, "stations": stations}
    config, work = write_config(tmp_path, settings), tmp_path / "work"
    for name in ("ingest", "prepare", "fit", "bootstrap", "dependence", "tables", "export"):
        stage(name, config)
    stage("report", config, "--station", "a_2035_x")
    assert "_versionFeb2026" in (work / "report/station-a_2035_x.html").read_text()
    assert list(work.glob("scenarios/high/hydra-nl/a_2035_x_2100_wl*"))

    def lines(name, folder="scenarios/high/tables"):
        return (work / folder / f"{name}_versionFeb2026.csv").read_text().splitlines()

    assert [row.split(",")[0] for row in lines("svalues_2100_30deg_0p012")[1:]] == ['"vlissing"', '"a_2035_x"']
    assert lines("a_2035_x_2023_wind_Wbltails_30deg") == lines("a_2035_x_2023_wind_Wbltails_30deg", "tables")
    assert lines("vlissing_2100_wl_Wbltails_30deg")[-8:] == lines("vlissing_2035_wl_Wbltails_30deg", "tables")[-8:]
    assert lines("vlissing_2100_wl_condprob_12hour_30deg")[15].startswith('"15",1.5,1,1,')

    moves = json.loads(boiwind("diff", work / "tables", work / "scenarios/high/tables", "--json", status=1))["moves"]
    assert {move["quantity"] for move in moves} == {"wl"}
    (work / "tables/vlissing_2035_wl_Wbltails_30deg.csv").write_text("")
    assert "beside another version" in boiwind("diff", work / "tables", work / "scenarios/high/tables", status=2)
