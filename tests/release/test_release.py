"""What release d63b4ce offers keeps working, and what it wrote still opens. Additions are free.

A failure here is a broken promise: mend the code, not the archive (see remake.py).
"""

import csv
import json
import shutil
import tarfile

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
import xarray as xr
import yaml
from pydantic_core import to_jsonable_python

from boiwind import api
from boiwind.config.load import load_config
from tests.release import surface
from tests.support import boiwind, read_results, stage, write_config

# What the station `measured` (gw on measurements alone) must add to get the release's numbers, by section:
# {"wind": {...}, "level": {...}}.
UPGRADE = {"wind": {"shape_prior": None, "clusters_per_hour": 0.5}, "level": {"shape_prior": None}}

ROW = ["station", "quantity", "method", "sectors", "sector"]
WITH_SD = ["value", "sd", "lower", "upper"]
HELD = dict.fromkeys(("archive", "borrowed", "referred", "model", "imposed"), WITH_SD)
HELD |= {station: ["value"] for station in ("peaks", "maxima", "gauge_peaks", "gauge_maxima")}
CLOSE = {"rtol": 1e-6, "atol": 1e-6}


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    """The study as the release left it."""
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(surface.ARCHIVE) as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture(scope="module")
def new(old, tmp_path_factory):
    """A copy of it, run again by today's code."""
    folder = shutil.copytree(old, tmp_path_factory.mktemp("rerun") / "study")
    surface.run_study(folder)
    return folder


@pytest.fixture(scope="module")
def released(old):
    return read_json(old / "released.json")


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


def pairs(old, new, pattern):
    """Each released output that matches, by name, with its two paths."""
    names = [name for name in surface.outputs(old / "work") if (old / "work" / name).match(pattern)]
    assert names
    return [(name, old / "work" / name, new / "work" / name) for name in names]


def key_paths(content, opaque=(), path=""):
    """The dotted keys in JSON. The keys of an `opaque` mapping are data, and become *."""
    if isinstance(content, list):
        return {found for item in content for found in key_paths(item, opaque, path)}
    if not isinstance(content, dict):
        return set()
    inner = [(f"{path}.{'*' if path in opaque else key}", value) for key, value in content.items()]
    return {found for name, value in inner for found in (name, *key_paths(value, opaque, name))}


def contains(now, then):
    """Whether `now` is `then`, but for more keys."""
    if isinstance(then, dict):
        return isinstance(now, dict) and all(key in now and contains(now[key], then[key]) for key in then)
    if isinstance(then, list):
        return isinstance(now, list) and len(now) == len(then) and all(map(contains, now, then))
    return now == then


def assert_same_numbers(then, now, columns):
    keys = [key for key in (*ROW, "return_period") if key in then]
    then, now = then.set_index(keys)[columns], now.set_index(keys)[columns]
    assert then.notna().any().all()
    pd.testing.assert_frame_equal(now.loc[then.index], then, **CLOSE)


def parameter_names(work, name):
    rows = read_results(work, name)
    return set(rows[[key for key in (*ROW, "parameter") if key in rows]].fillna("").itertuples(index=False, name=None))


def test_commands_and_flags(released):
    now = surface.commands()
    for command, parameters in released["commands"].items():
        for name, traits in parameters.items():
            assert set(now[command][name]) in (set(traits), set(traits) - {"required"}), (command, name)
        assert [name for name in now[command].keys() - parameters if "required" in now[command][name]] == []


def test_config_keys(tmp_path):
    for dotted, value, config, shown in surface.key_cases():
        loaded = load_config(write_config(tmp_path, config))
        assert not loaded.broken, (dotted, value)
        if shown:
            found = loaded.settings
            for key in dotted.split("."):
                found = found[key] if isinstance(found, dict) else getattr(found, key)
            assert contains(plain(found), plain(value)), (dotted, value, found)


def plain(value):
    """As JSON values, in which the keys 10 and 10.0 are one."""
    return json.loads(
        json.dumps(to_jsonable_python(value)),
        object_hook=lambda mapping: {key.removesuffix(".0"): inner for key, inner in mapping.items()},
    )


@pytest.mark.parametrize("name", ["demo", "measured", "starter", "tr406", "waves", "wbi2017"])
def test_the_shipped_configs_load(old, name):
    path = old / "configs" / f"{name}.yaml"
    loaded = load_config(path)
    assert not loaded.broken
    assert len(loaded.settings.stations) == len(yaml.safe_load(path.read_text(encoding="utf-8"))["stations"])


def test_api_signatures_and_values(released):
    for name, then in released["signatures"].items():
        now = surface.signatures()[name]
        positional = [parameter for parameter in then if parameter[1] != "KEYWORD_ONLY"]
        assert now[: len(positional)] == positional
        assert [parameter for parameter in then if parameter not in now] == []
        assert [parameter for parameter in now if parameter not in then and "empty" in parameter[2]] == []
    values = surface.api_values()
    for name, then in released["api_values"].items():
        np.testing.assert_allclose(values[name], then, **CLOSE, err_msg=name)
    with pytest.raises(api.BoiwindError):
        api.fit_gw_tail([1.0, 2.0])


def test_the_released_directory_opens_and_is_left_as_it_is(old, released):
    def contents():
        return {path: path.read_bytes() for path in old.rglob("*") if path.is_file()}

    before, work = contents(), old / "work"
    boiwind("check", old / "study.yaml")
    code, status = surface.printed_json("status", old / "study.yaml", "--work-dir", work)
    assert (code, status["errors"], status["to_remove"]) == (0, [], [])
    done = {task["task"] for task in released["status"]["tasks"] if task["state"] == "up to date"}
    known = {t["task"] for t in status["tasks"] if t["state"] != "will fail" and "not done before" not in t["reasons"]}
    assert done - known == set()
    assert "0 beyond the tolerance" in boiwind("diff", work, work)
    values, written = api.return_values(work), read_results(work)
    pd.testing.assert_frame_equal(values[written.columns], written, check_dtype=False)
    assert contents() == before


def test_a_rerun_of_one_station_keeps_the_released_results_of_the_others(old, tmp_path):
    folder = shutil.copytree(old, tmp_path / "study")
    work = api.run(folder / "study.yaml", work_dir=folder / "work", stations=["gauge_maxima"], jobs=1)
    assert work == folder / "work"
    assert "fit/gauge_maxima/level" in read_json(work / "logs/latest.json")["ran"]
    assert_same_numbers(api.return_values(old / "work"), api.return_values(work), ["value"])
    for name, then, now in pairs(old, folder, "tables/archive_*") + pairs(old, folder, "hydra-nl/archive*"):
        assert now.read_bytes() == then.read_bytes(), name


def test_the_rerun_is_up_to_date(new, released):
    _, status = surface.printed_json("status", new / "study.yaml", "--work-dir", new / "work")
    assert key_paths(released["status"]) - key_paths(status) == set()
    assert {task["stage"] for task in status["tasks"] if task["state"] != "up to date"} <= {
        "report",
        "diagnose",
        "index",
    }
    assert [path.parent.name for path in new.glob("work/*/INCOMPLETE.txt")] == ["report"]  # not all have a page


def test_diff_compares_the_release_with_the_rerun(old, new, released, tmp_path):
    _, difference = surface.printed_json("diff", old / "work", new / "work", "--tolerance", 1e-4)
    assert difference["compared"] >= len(read_results(old / "work")) + len(read_results(old / "work", "regional"))
    moved = {move["station"] for move in difference["moves"] if move["beyond_tolerance"] and move["old"] is not None}
    assert moved <= {"measured"}
    assert [cause for cause in difference["causes"] if cause.startswith(("input ", "station "))] == []

    shutil.copy(new / "work/manifest.json", tmp_path)
    (tmp_path / "results").mkdir()
    read_results(new / "work").eval("value = value + 1").to_csv(tmp_path / "results/return_values.csv", index=False)
    code, difference = surface.printed_json("diff", old / "work", tmp_path)
    assert code == 1
    assert key_paths(released["diff"]) - key_paths(difference) == set()


def test_output_names(new, released):
    assert set(released["outputs"]) - set(surface.outputs(new / "work")) == set()


def test_released_columns_come_first_and_in_order(old, new):
    def header(path):
        with path.open(newline="", encoding="utf-8") as file:
            return next(csv.reader(file))

    for pattern, columns in (("*.csv", header), ("*.parquet", lambda path: pq.read_schema(path).names)):
        for name, then, now in pairs(old, new, pattern):
            assert columns(now)[: len(columns(then))] == columns(then), name


def test_the_rows_of_the_boi_tables_and_the_keys_of_a_hydra_set(old, new):
    for name, then, now in pairs(old, new, "tables/archive_*.csv"):
        assert list(pd.read_csv(now).iloc[:, 0]) == list(pd.read_csv(then).iloc[:, 0]), name
    for name, then, now in pairs(old, new, "hydra-nl/*.yaml"):
        assert key_paths(yaml.safe_load(then.read_text())) - key_paths(yaml.safe_load(now.read_text())) == set(), name


@pytest.mark.parametrize("name", ["parameters", "regional_parameters"])
def test_parameter_names(old, new, name):
    lost = parameter_names(old / "work", name) - parameter_names(new / "work", name)
    assert {row for row in lost if row[0] != "measured"} == set()


def test_json_keys(old, new):
    for name, then, now in pairs(old, new, "*.quality.json"):
        assert key_paths(read_json(then)) - key_paths(read_json(now)) == set(), name
    for name, opaque in (("logs/latest.json", [".ran"]), ("manifest.json", [".inputs", ".inputs.*"])):
        then, now = (key_paths(read_json(folder / "work" / name), opaque) for folder in (old, new))
        # A station's settings need not list the keys of methods that it does not use.
        assert {key for key in then - now if not key.startswith(".settings.stations.") or key.count(".") < 5} == set()


def test_netcdf_variables_and_the_grid_estimates(old, new):
    then, now = (xr.load_dataset(folder / "work/grid/return_values.nc") for folder in (old, new))
    for name, variable in then.variables.items():
        assert (now[name].dims, now[name].attrs.get("units")) == (variable.dims, variable.attrs.get("units")), name
        if variable.dtype.kind == "f" and not name.endswith(("_sd", "_lower", "_upper")):
            np.testing.assert_allclose(now[name], variable, rtol=1e-5, atol=1e-5, err_msg=name)  # single precision


@pytest.mark.parametrize("station", HELD)
def test_return_values(old, new, station):
    then, now = (api.return_values(folder / "work") for folder in (old, new))
    assert_same_numbers(then[then["station"] == station], now, HELD[station])


def test_regional_estimates(old, new):
    assert_same_numbers(read_results(old / "work", "regional"), read_results(new / "work", "regional"), ["value"])


def test_gw_on_measurements_alone_can_give_the_released_numbers(old, tmp_path):
    study = yaml.safe_load((old / "study.yaml").read_text())
    settings = {key: study[key] for key in ("seed", "reference_year", "bootstrap")}
    settings["stations"] = {"measured": surface.merged(study["stations"]["measured"], UPGRADE)}
    shutil.copytree(old / "data", tmp_path / "data")
    config = write_config(tmp_path, settings)
    for name in ("ingest", "prepare", "fit", "bootstrap", "dependence", "tables"):
        stage(name, config)
    then, work = api.return_values(old / "work"), tmp_path / "work"
    assert_same_numbers(then[then["station"] == "measured"], api.return_values(work), WITH_SD)
    lost = parameter_names(old / "work", "parameters") - parameter_names(work, "parameters")
    assert {row for row in lost if row[0] == "measured"} == set()
