import shutil

import pytest
import yaml

from tests.conftest import SHARED
from tests.support import ROOT, boiwind, stage, write_config

REAL = {"vlissing": 3.8, "hoekvanh": 3.05, "denoever": 3.4}  # the 10-year level
COPIES = {"os11": "denoever", "westters": "vlissing", "vlissing_virtual": "vlissing", "hansweert": "vlissing"}


def small_coast():
    """The demo's coast on three simulated stations, of which all other gauges are copies."""
    demo = yaml.safe_load((ROOT / "configs/demo.yaml").read_text())
    coast, stations = demo["coast"], {}
    for name, gauge in coast["gauges"].items():
        rd = gauge.get("rd") or demo["stations"][name]["rd"]
        if name not in REAL:
            gauge |= {"copy_of": COPIES.get(name, "hoekvanh"), "rd": rd}
            continue
        sources = {source: {"files": f"{name}_{source}.parquet"} for source in ("model_level", "model_stress")}
        stations[name] = {"rd": rd, "sources": sources, "level": {"sea_level_rise": 0}, "wind": {}}
    del stations["denoever"]["wind"], stations["denoever"]["sources"]["model_stress"]
    for region in coast["regions"].values():
        region["wind"] = region["wind"] if region["wind"] in REAL else "hoekvanh"
    sites = {name: {"level": {"rv10": level, "rv10000": level + 1.5}} for name, level in REAL.items()}
    sites["vlissing"]["wind"] = {"direction": 200}
    return {
        "direction_reference": "hoekvanh",
        "bootstrap": {"replicates": 10},
        "simulate": {"model_years": 60, "sites": sites},
        "scenarios": {"high": {"year": 2100, "rise": {"vlissing": 0.75, "hoekvanh": 2.53, "denoever": -0.26}}},
        "coast": coast,
        "stations": stations,
    }


class Coast:
    def __init__(self, folder):
        self.folder, self.config, self.work = folder, folder / "config.yaml", folder / "work"
        self.settings = yaml.safe_load(self.config.read_text())

    def run(self, *commands, options=(), status=0):
        """With `settings` as they now are. Gives what the last command printed."""
        write_config(self.folder, self.settings)
        for command in commands[:-1]:
            stage(command, self.config, *options)
        return " ".join(stage(commands[-1], self.config, *options, status=status).split())


@pytest.fixture(scope="session")
def coast(tmp_path_factory):
    folder, settings = tmp_path_factory.mktemp("coast"), small_coast()
    if (original := SHARED / "data/hydra/hlcd_coast.sqlite").exists():
        shutil.copyfile(original, folder / "hlcd.sqlite")
        settings["export"] = {"hlcd": "hlcd.sqlite"}
    boiwind("simulate", write_config(folder, settings))
    made = Coast(folder)
    made.log = made.run("ingest", "prepare", "fit", "bootstrap", "dependence", "tables", "export")
    return made


@pytest.fixture
def copy(coast, tmp_path):
    """To change and run again; without the scenario, which saves time."""
    made = Coast(shutil.copytree(coast.folder, tmp_path / "copy"))
    del made.settings["scenarios"]
    return made
