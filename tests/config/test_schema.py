"""`boiwind schema` as an editor uses it, and the reference of the keys."""

import json
import re

import pytest
import yaml
from jsonschema import Draft7Validator

from boiwind.config.load import load_config
from boiwind.errors import ConfigError
from docs import keys
from tests.release import surface
from tests.support import ROOT, boiwind

CONFIGS = [*sorted(ROOT.glob("configs/*.yaml")), ROOT / "boiwind/simulate/starter.yaml"]
CONFIGS += [ROOT / "data-samples/samples.yaml", ROOT / "tests/release/study.yaml"]


class Editor(yaml.CSafeLoader if yaml.__with_libyaml__ else yaml.SafeLoader):
    """As in YAML 1.2: 1e-3 is a number, and a date and `no` are text."""


Editor.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"[\d.]+e[-+]?\d+$"), list("0123456789"))
Editor.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)
Editor.add_constructor(
    "tag:yaml.org,2002:bool", lambda _, node: {"true": True, "false": False}.get(node.value, node.value)
)


@pytest.fixture(scope="module")
def schema():
    return json.loads(boiwind("schema"))


def complaints(schema, text):
    content = json.loads(json.dumps(yaml.load(text, Editor)))
    return [f"{error.json_path}: {error.message}" for error in Draft7Validator(schema).iter_errors(content)]


def test_it_is_a_schema_of_the_draft_that_it_names(schema):
    assert schema["$schema"] == Draft7Validator.META_SCHEMA["$id"]
    Draft7Validator.check_schema(schema)


@pytest.mark.parametrize("path", CONFIGS, ids=lambda path: path.name)
def test_our_configs_are_accepted(schema, path):
    assert complaints(schema, path.read_text(encoding="utf-8")) == []


def test_every_key_of_the_release_is_accepted(schema):
    for dotted, value, config, _ in surface.key_cases():
        assert complaints(schema, json.dumps(config, default=str)) == [], (dotted, value)


def station(source="", wind="", more="", top=""):
    return (
        f"stations: {{a: {{sources: {{measured_wind: {{files: a.csv, {source}}}}}, wind: {{{wind}}}, {more}}}}}\n{top}"
    )


VALID = [
    station(source="columns: {time: MESS_DATUM, value: 3}, variables: windspeed, location: 330, format: csv"),
    station(source="observed: [1950, 2019], exclude: [[1990-01-25, 1990-01-27 18:00]], missing: -999"),
    station(source="observed: [[1950, 1960], [1970, 2019]], potential: no, good_flags: [0, true, null, ok]"),
    station(wind="method: pot, threshold: 20, months: 1, summer_months: []"),
    station(wind="method: pot, threshold: {omni: 20, 270: 18}, max_peaks_per_year: null"),
    station(wind="fraction: 1e-3, frequency_grid: {per_decade: 50}, cluster_line: null", top="edition: knmi-2026"),
    station(more="waves: {threshold: 3.5, shape: {tp: 4}}", top="regional: {methods: at_site}"),
    station(top="bootstrap:\nscenarios:\ndefaults: {wind: , level: {trend: off}}"),
    station(top="diagnose: {periods: [1950, 1980], fractions: 0.01}\ngrid: {files: a.nc, compound_factor: 2}"),
]
INVALID = [
    station(top="sead: 1"),
    station(top="defaults: {wind: {fracton: 0.01}}"),
    station(top="defaults: {waves: {}}"),
    station(top="grid: {files: a.nc, compound_factor: 13}"),
    station(top="scenarios: {high: {year: 2100}}"),
    station(source="unti: m"),
    station(source="format: grib"),
    station(source="variables: [u, v, w]"),
    station(source="point: [52, north]"),
    station(source="exclude: [1990, 1991]"),
    station(wind="fraction: 0.6"),
    station(wind="months: 13"),
    station(wind="months: []"),
    station(wind="trend: false"),
    station(more="waves: {threshold: {hs: 3}}"),
    station().replace("measured_wind", "wind"),
    station().replace("{files: a.csv, }", "a.csv"),
]


@pytest.mark.parametrize("text", VALID + INVALID)
def test_the_schema_and_the_loader_agree(schema, tmp_path, text):
    (path := tmp_path / "c.yaml").write_text(text)
    try:
        loads = not load_config(path).broken
    except ConfigError:
        loads = False
    assert (loads, not complaints(schema, text)) == (text in VALID,) * 2


def every_key(schema):
    sections = {"the top level": schema, **schema["$defs"]}
    return [(name, key, rules) for name, section in sections.items() for key, rules in section["properties"].items()]


def test_every_key_has_a_description(schema):
    assert [(name, key) for name, key, rules in every_key(schema) if not rules["description"]] == []


def test_the_reference_is_current_and_whole(schema):
    text = keys.PATH.read_text(encoding="utf-8")
    assert text == keys.page(), "run: python -m docs.keys"
    for name, key, rules in every_key(schema):
        assert re.search(rf"- `{key}[=`].*: {re.escape(rules['description'])}", text), (name, key)
