"""coast.yaml, with pydra-core as the client."""

import json
import re
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
import yaml

from boiwind.config.load import load_config
from boiwind.errors import ConfigError
from tests.pipeline.test_export import with_fortran_runtime
from tests.support import ROOT, read_results, write_config

CODE = re.search(r"```python\n(.*?)```", (ROOT / "docs/coast.md").read_text(), re.DOTALL)[1]
LOCATIONS = {"kust_zuid": "HK_1_25-1_dk_00046", "waddenzee_west": "WZ_1_4-2_dk_00003"}
TRIANGLES = {"kust_zuid": ("vlissing", "os11", "hoekvanh"), "waddenzee_west": ("denhelde", "denoever", "westters")}
LOADS = """
import json, sys
from pydra_core import HBN, ExceedanceFrequencyLine, Profile
found = {}
for name, place in json.loads(sys.argv[2]).items():
    database = HRDatabase(f"{name}.sqlite")
    location = database.create_location(our_settings(database, place, Path(sys.argv[1])))
    dike = Profile("dike")
    dike.set_dike_orientation(300)
    dike.set_dike_crest_level(10)
    dike.set_dike_geometry([0, 30], [0, 10])
    location.set_profile(dike)
    lines = [ExceedanceFrequencyLine(kind, model_uncertainty=False) for kind in ("h", "hs")]
    lines.append(HBN(0.01, model_uncertainty=False))
    found[name] = [float(line.calculate(location).interpolate_exceedance_probability(1e-4)[0]) for line in lines]
print(json.dumps(found))
"""


def names(work):
    return yaml.safe_load((work / "hydra-nl/coast.yaml").read_text())


def test_the_shipped_coast_has_every_name_that_pydra_can_ask_for(coast):
    demo, report = (load_config(ROOT / f"configs/{name}.yaml").settings for name in ("demo", "tr406"))
    assert demo.coast == report.coast
    path = Path(find_spec("pydra_core").origin).parent / "data/settings/calculation_settings.sqlite"
    with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as bundled:
        rows = bundled.execute("SELECT WaterSystem, SettingName, SettingValue FROM CalculationSettings").fetchall()
        corners = bundled.execute("SELECT * FROM CoastSubSystems UNION SELECT * FROM WaddenSeaSubSystems").fetchall()
    settings = {(system, key): value.replace("_metOnzHeid", "") for system, key, value in rows if ".txt" in str(value)}
    for region in demo.coast.regions.values():
        fields = ("wind_direction_probability", "wind_speed_probability", "sigma_function")
        assert [settings[region.hlcd.region, key] for key in fields] == list(region.bundled.model_dump().values())
    wanted = {name for _, *three in corners for name in three}
    wanted |= {v for system, _, v in rows if 9 <= system <= 15 and ".txt" in str(v) and not v.startswith("Restant")}
    ours = names(coast.work)
    assert wanted | {name.replace("_metOnzHeid", "") for name in wanted} <= ours.keys()
    assert all((path.parents[1] / "statistics" / name).exists() for name in ours)
    for name, file in ours.items():
        table = np.loadtxt(coast.work / "hydra-nl" / file, comments="*")
        sectors = len(table) if name.startswith("Windrichting") else table.shape[1] - 1
        assert (sectors, "_metOnzHeid" in file) == (16 if "16sectoren" in name else 12, "_metOnzHeid" in name)


def test_a_virtual_station_is_a_copy_at_other_coordinates(coast):
    files = [file for name, file in names(coast.work).items() if re.search(r"PovVlissingen.*2017\.txt", name)]
    virtual, real = ((coast.work / "hydra-nl" / file).read_text().splitlines() for file in files)
    assert [pair for pair in zip(virtual, real, strict=True) if len(set(pair)) > 1] == [
        ("* 35480, 393880", "* 30480, 385220")
    ]


@pytest.mark.filterwarnings("ignore:::pydra_core.io.database_hr")
@pytest.mark.parametrize(
    ("database", "folder", "uncertainty"), [("kust_zuid", ".", False), ("waddenzee_west", "scenarios/high", True)]
)
def test_the_level_is_ours_at_a_gauge_and_on_the_plane_between(
    coast, shared_data, tmp_path, database, folder, uncertainty
):
    from pydra_core import ExceedanceFrequencyLine, HRDatabase

    exec(CODE, docs := {})
    work, gauges, stations = coast.work / folder, coast.settings["coast"]["gauges"], coast.settings["stations"]
    results = read_results(work, "integrated_return_values" if uncertainty else "return_values")
    own = results.query("quantity == 'wl' and sector == 'omni' and return_period == 10_000").set_index("station")
    corners = np.array([gauges[name].get("rd") or stations[name]["rd"] for name in TRIANGLES[database]])
    levels = own.loc[[gauges[name].get("copy_of", name) for name in TRIANGLES[database]], "value"].to_numpy()
    assert np.ptp(levels) > 0.5
    hydraulic = HRDatabase(shutil.copy(shared_data / f"hydra/{database}.sqlite", tmp_path))
    for weights in (*np.eye(3), np.array([0.5, 0.2, 0.3])):
        settings = docs["our_settings"](hydraulic, LOCATIONS[database], work / "hydra-nl", uncertainty)
        settings.x_coordinate, settings.y_coordinate = weights @ corners
        settings.m_max = 9.0
        line = ExceedanceFrequencyLine("h", model_uncertainty=False).calculate(hydraulic.create_location(settings))
        assert line.interpolate_exceedance_probability(1e-4)[0] == pytest.approx(weights @ levels, abs=0.03)


def test_water_level_wave_height_and_load_level_compute_in_both_databases(coast, shared_data, tmp_path):
    for name in LOCATIONS:
        shutil.copy(shared_data / f"hydra/{name}.sqlite", tmp_path)
    call = [sys.executable, "-c", CODE + LOADS, coast.work / "hydra-nl", json.dumps(LOCATIONS)]
    done = subprocess.run(call, cwd=tmp_path, env=with_fortran_runtime(), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    for level, height, load in json.loads(done.stdout.splitlines()[-1]).values():
        assert 4 < level < 6.5 and 0.3 < height < 5 and level < load < level + 3 * height


def test_only_whole_regions_are_named_and_the_others_say_why(copy):
    copy.settings.pop("export", None)
    del copy.settings["stations"]["denoever"]["rd"], copy.settings["coast"]["gauges"]["hansweert"]["copy_of"]
    del copy.settings["coast"]["gauges"]["hansweert"]["rd"]
    log, text = copy.run("export"), (copy.work / "hydra-nl/coast.yaml").read_text()
    for line in (
        "wadden_sea_west, coast_north (denoever has no rd)",
        "western_scheldt (there is no station hansweert)",
    ):
        assert line in log and line in text
    ours = names(copy.work)
    assert {name.split("/")[1] for name in ours if name.startswith("Sigma")} == {
        "Waddenzee Oost",
        "Hollandse Kust Midden",
        "Hollandse Kust Zuid",
        "Oosterschelde",
    }
    assert not [name for name in ours if "Kooy" in name or "Vlissingen virtueel" in name or "Westerschelde" in name]
    assert {path.name for path in copy.work.glob("hydra-nl/coast_*")} == set(ours.values())


def test_without_one_wind_rose_no_region_is_named_and_one_station_does_not_run_the_others(copy):
    copy.settings.pop("export", None)
    del copy.settings["direction_reference"]
    copy.run("export", options=("--station", "denoever"))
    assert "export/coast" in (copy.work / "hydra-nl/INCOMPLETE.txt").read_text()
    assert "set direction_reference" in copy.run("export")
    assert names(copy.work) == {}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda s: s["coast"]["gauges"]["os11"].pop("rd"), "needs both copy_of and rd"),
        (lambda s: s["coast"]["gauges"].pop("delfzijl"), "wadden_sea_east needs delfzijl under gauges"),
        (lambda s: s["coast"]["regions"]["wadden_sea_east"].update(wind="vlissing"), "cannot stand for both"),
        (lambda s: s["coast"]["gauges"]["os11"].update(hlcd=35), "variable 35 of the HLCD is given twice"),
        (lambda s: s["coast"]["gauges"]["os11"].pop("hlcd"), "os11: the key hlcd is missing"),
        (lambda s: s.pop("coast"), "export.hlcd: this needs a coast section"),
        (lambda s: s["stations"].update(Coast={}), "Choose another station id"),
        (lambda s: s["stations"].update(os11={}), "cannot have the id of a real one"),
        (lambda s: s["scenarios"]["high"]["rise"].pop("vlissing"), "give a rise for vlissing too"),
        (lambda s: s["scenarios"]["high"]["rise"].update(os11=1), "no station 'os11' with a level section"),
        (lambda s: s["scenarios"]["high"].update(rise=75), "at most 6"),
        (lambda s: s["scenarios"].update({"../up": {"year": 2100, "rise": 1}}), "scenario name is used in file names"),
        (lambda s: s["scenarios"].update(High={"year": 2100, "rise": 1}), "only in letter case"),
    ],
)
def test_wrong_settings_are_refused(coast, tmp_path, change, cause):
    settings = json.loads(json.dumps(coast.settings)) | {"export": {"hlcd": "hlcd.sqlite"}}
    change(settings)
    with pytest.raises(ConfigError, match=re.escape(cause)):
        load_config(write_config(tmp_path, settings))
