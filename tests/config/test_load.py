import subprocess
import sys

import pytest

from boiwind.config.load import load_config
from boiwind.errors import ConfigError

GAUGE = "sources: {measured_wind: {files: a.csv}, measured_level: {files: b.csv}}"


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "c.yaml").write_text(text, encoding="utf-8")
        return load_config(tmp_path / "c.yaml")

    return load


@pytest.fixture
def refusal(load, tmp_path):
    def refusal(text):
        with pytest.raises(ConfigError) as caught:
            load(text)
        return str(caught.value).replace(str(tmp_path / "c.yaml"), "c.yaml")

    return refusal


def station(body, name="hoek"):
    return f"  {name}:\n    {GAUGE}\n    {body}\n"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("wind: {fracton: 0.01}", "hoek.wind.fracton: unknown key 'fracton'. Did you mean 'fraction'?"),
        ("Wind: {}", "hoek.Wind: unknown key 'Wind'. Did you mean 'wind'?"),
        ("wind: {potential_wind: {slop: 1}}", "Did you mean 'slope'?"),
        ("reference_values: [{sourc: x}]", "Did you mean 'source'?"),
        ("zzzz: 1", "The nearest valid key is"),
        ("wind: {fraction: 2}", "hoek.wind.fraction: expected a number of at most 0.5; found 2."),
        ("wind: {fraction: true}", "expected a number; found 'true'."),
        ("wind: {fraction: nan}", "expected a finite number; found 'nan'."),
        ("wind: {fraction: }", "expected a number; found nothing."),
        ("wind: {fraction: 0,012}", "decimal point"),
        ("wind: {fraction: '0,012'}", "decimal point"),
        ("wind: {method: gev}", "expected 'gw', 'pot' or 'annual_maxima'; found 'gev'."),
        (
            "wind: {clusters_per_hour: often}",
            "clusters_per_hour: expected a number or 'by_level' or 'estimate'; found 'often'.",
        ),
        ("wind: {clusters_per_hour: -1}", "expected a number above 0 or 'by_level' or 'estimate'; found -1."),
        ("wind: {method: pot, shape: 1}", "hoek.wind: shape is imposed on method gw only, not on pot."),
        ("wind: false", "hoek.wind: expected keys with values, or {}; found 'false'."),
        ("rd: [1]", "hoek.rd: expected a list of at least 2; found a list of 1."),
        ("rd: [1, 2, 3]", "hoek.rd: expected a list of at most 2; found a list of 3."),
        ("rd: [1, east]", "hoek.rd: expected a number; found 'east'."),
        ("reference_values: [{source: x, quantity: wl}]", "the key values is missing."),
        ("wind_station: nowhere", "hoek.wind_station: there is no usable station 'nowhere'."),
    ],
)
def test_a_wrong_setting_names_file_line_station_and_cause(refusal, body, message):
    found = refusal("stations:\n" + station(body))
    assert found.startswith("c.yaml, line 4: hoek")
    assert message in found
    assert "\n" not in found


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed: 1\nstatons: {}", "line 2: statons: unknown key 'statons'. Did you mean 'stations'?"),
        ("default: {}", "Did you mean 'defaults'?"),
        ("stations:\n  a:\n    sources:\n      measured_wnd: {files: a}", "line 4: a.sources.measured_wnd: unknown"),
        ("stations:\n  a:\n    sources:\n      hm0:\n        file: a", "line 5: a.sources.hm0.file: unknown key"),
        ("stations:\n  a:\n    sources:\n      hm0:", "line 4: a.sources.hm0: the key files is missing."),
        ("stations:\n  a:\n    wind:", "line 2: a: wind needs the source"),
        ("stations:\n- a", "line 1: stations: expected each station under its id"),
        ("stations:", "nothing to analyse"),
        ("# empty", "found nothing"),
        ("time,value\n1,2", "expected settings"),
        ("defaults:\n  wind:\n    fractoin: 1\nstations: {a: {}}", "line 3: defaults.wind.fractoin: unknown key"),
        ("defaults:\n  level: {fraction: 7}\nstations: {a: {}}", "line 2: defaults.level.fraction: expected"),
        ("defaults: 3\nstations: {a: {}}", "line 1: defaults: expected keys with values"),
        ("stations: {a: {}}\nbootstrap: {replicates: many}", "line 2: bootstrap.replicates: expected a whole number"),
        ("stations: {hoek: {}}\ndirection_reference: hook", "no station 'hook'. The nearest id is 'hoek'."),
        ("stations: {hoek: {}}\ndirection_reference: hoek", "line 2: direction_reference: hoek needs a wind or level"),
    ],
)
def test_errors_that_stop_everything(refusal, text, message):
    assert message in refusal(text)


def test_defaults_go_under_the_sections_that_a_station_has(load):
    stations = load(
        "defaults:\n  wind: {fraction: 0.02, potential_wind: {slope: 0.07, karman: 0.41}}\n  level: {shape: 0.9}\n"
        "stations:\n"
        + station("wind:", "bare")
        + station("wind: {potential_wind: {karman: 0.39}}", "own")
        + station("level: {shape: null}", "unset")
    ).settings.stations
    assert (stations["bare"].wind.fraction, stations["bare"].wind.potential_wind.karman) == (0.02, 0.41)
    assert (stations["own"].wind.potential_wind.slope, stations["own"].wind.potential_wind.karman) == (0.07, 0.39)
    assert stations["bare"].level is None
    assert stations["unset"].wind is None
    assert stations["unset"].level.shape is None


def test_a_default_may_need_a_key_of_the_station(load):
    sources = "sources: {model_level: {files: m}, measured_level: {files: g}}"
    config = load(
        "defaults: {level: {factor: 0.98}}\nstations:\n"
        f"  a: {{{sources}, level: {{factor: 1}}}}\n  b: {{{sources}, level: {{reference: a}}}}\n"
    )
    assert config.settings.stations["b"].level.factor == 0.98


def test_a_broken_station_takes_along_only_those_that_point_to_it(load):
    config = load(
        "direction_reference: bad\nstations:\n"
        + station("wind_station: follower\n    wind:", "last")
        + station("wind_station: bad\n    wind:", "follower")
        + station("wind: {fraction: 9}", "bad")
        + station("wind:", "good")
    )
    assert list(config.settings.stations) == ["good"]
    assert list(config.broken) == ["last", "follower", "bad"]
    assert "line 9: follower.wind_station: there is no usable station 'bad'" in config.broken["follower"]


@pytest.mark.parametrize("name", ["310", "06310", "0330", "no", "1.10", "1e3", "1_000", "2020-01-01", "Den Oever"])
def test_an_id_is_the_text_that_was_written(load, name):
    settings = load(f"direction_reference: {name}\nstations:\n" + station("wind:", name)).settings
    assert list(settings.stations) == [name]
    assert settings.direction_reference == name


@pytest.mark.parametrize("name", ["..", "../up", "/etc", "a/b", "a\\b", "C:", "a.", ".a", "", "=1", "NUL", "x" * 65])
def test_an_id_must_be_a_safe_file_name(refusal, name):
    assert "station id" in refusal("stations:\n" + station("wind:") + station("wind:", f"'{name}'"))


def test_ids_may_not_differ_in_case_alone(refusal):
    assert "line 3: Hoek: differs only in letter case from hoek on line 2" in refusal("stations:\n  hoek:\n  Hoek:")


def test_numbers_and_switches_as_people_write_them(load):
    body = "level: {fraction: 1e-3, sector_fraction: .05, min_values: 030, shape: +0.90, trend: No}"
    level = load("stations:\n" + station(body)).settings.stations["hoek"].level
    assert (level.fraction, level.sector_fraction, level.min_values, level.shape) == (0.001, 0.05, 30, 0.9)
    assert level.trend is False


def test_loading_imports_no_numpy(tmp_path):
    (tmp_path / "c.yaml").write_text("stations:\n" + station("wind:"))
    code = (
        "import pathlib, sys; from boiwind.config.load import load_config; "
        "load_config(pathlib.Path(sys.argv[1])); sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code, tmp_path / "c.yaml"], check=False).returncode == 0


@pytest.mark.parametrize("written", ["1.5", "1.50", "15e-1"])
def test_a_compound_factor_however_it_is_spelled(load, written):
    assert load(f"grid: {{files: a.nc, compound_factor: {written}}}").settings.grid.compound_factor == 1.5
