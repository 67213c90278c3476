"""`boiwind export` on simulated data, with pydra-core as the client."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from boiwind.series.store import read_series, write_series
from tests.support import ROOT, boiwind, read_results, stage, write_config

STAGES = ("ingest", "prepare", "fit", "bootstrap", "dependence", "tables", "export")
RD = [67930, 445000]


def sources(station, *names):
    return {name: {"files": f"{station}_{name}.parquet"} for name in names}


def export(config, status=0):
    return [stage(name, config, "--quiet", status=status) for name in STAGES][-1]


@pytest.fixture(scope="module")
def coast(tmp_path_factory):
    """The work directory and the warnings of export. There is no direction_reference, and the wind roses differ."""
    folder = tmp_path_factory.mktemp("export")
    measured = ("measured_level", "measured_wind")
    settings = {
        "bootstrap": {"replicates": 20},
        "simulate": {"model_years": 60, "measured_years": 20, "sites": {"paired": {"wind": {"direction": 200}}}},
        "stations": {
            "example": {
                "rd": RD,
                "sources": sources("example", "model_stress", "model_level", *measured),
                "wind": {},
                "level": {},
            },
            "paired": {
                "rd": RD,
                "sources": sources("paired", *measured),
                "wind_station": "example",
                "wind": {"method": "annual_maxima"},
                "level": {"method": "pot"},
            },
            "bare": {"sources": sources("bare", "model_level"), "level": {}},
        },
    }
    config = write_config(folder, settings)
    boiwind("simulate", config)
    return folder / "work", " ".join(export(config).split())


def table(work, station, variant, field):
    name = yaml.safe_load((work / "hydra-nl" / f"{station}.yaml").read_text())[variant][field]
    return np.loadtxt(work / "hydra-nl" / name, comments="*")


def summed_frequency(work, station, variant, field):
    """As a load model gets it from one set: the levels, and their yearly frequency."""
    rose, conditional = (table(work, station, variant, key) for key in ("wind_direction_probability", field))
    conditional = conditional[(conditional[:, 1:] < 0.9).all(axis=1)]
    return conditional[:, 0], -365.25 * np.log1p(-conditional[:, 1:]) @ rose[:, 1]


def own_value(work, variant, quantity="wl"):
    results = read_results(work, "return_values" if variant == "plain" else "integrated_return_values")
    rows = results.query("station == 'example' and sector == 'omni' and return_period == 10_000")
    return rows.loc[rows["quantity"] == quantity, "value"].item()


def with_fortran_runtime():
    """pydra-core ships the libgfortran that its overtopping library needs, but does not tell Linux where it is."""
    package = Path(find_spec("pydra_core").origin).parent
    paths = [str(package / "location/profile/lib/CombOverloopOverslag/linux64"), os.environ.get("LD_LIBRARY_PATH")]
    return os.environ | {"LD_LIBRARY_PATH": os.pathsep.join(filter(None, paths))}


_LOADS = """
from pydra_core import ExceedanceFrequencyLine

for name, column in {"water level": "h", "wave height": "hs"}.items():
    found = ExceedanceFrequencyLine(column, model_uncertainty=False).calculate(location)
    print(f"{name}: {found.interpolate_exceedance_probability(1e-4)[0]:.3f} m")
print(f"hydraulic load level: {line.interpolate_exceedance_probability(1e-4)[0]:.3f} m")
"""


def test_the_lines_in_the_docs_compute_our_water_level_waves_and_load_level(coast, shared_data, tmp_path):
    work, _ = coast
    shutil.copytree(work / "hydra-nl", tmp_path / "work/boiwind/hydra-nl")
    shutil.copy(shared_data / "hydra/kust_zuid.sqlite", tmp_path)
    code = re.search(r"```python\n(.*?)```", (ROOT / "docs/walkthrough.md").read_text(), re.DOTALL)[1]
    code = code.replace("scenarios/high/", "").replace("hoek.yaml", "example.yaml") + _LOADS
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=with_fortran_runtime(), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    found = {name: float(value) for name, value in re.findall(r"^([a-z ]+): (\S+) m$", done.stdout, re.MULTILINE)}
    assert found["water level"] == pytest.approx(own_value(work, "with_uncertainty"), abs=0.03)
    assert 1 < found["wave height"] < 5
    assert 1 < (found["hydraulic load level"] - found["water level"]) / found["wave height"] < 3


@pytest.mark.filterwarnings("ignore:::pydra_core.io.database_hr")
@pytest.mark.parametrize("variant", ["plain", "with_uncertainty"])
@pytest.mark.parametrize("three_points", [False, True])
def test_pydra_finds_our_water_level(coast, shared_data, tmp_path, variant, three_points):
    from pydra_core import ExceedanceFrequencyLine, HRDatabase

    work, _ = coast
    database = HRDatabase(shutil.copy(shared_data / "hydra/kust_zuid.sqlite", tmp_path))
    settings = database.get_settings("HK_1_25-1_dk_00046")
    for field, name in yaml.safe_load((work / "hydra-nl/example.yaml").read_text())[variant].items():
        setattr(settings, field, str(work / "hydra-nl" / name))
    settings.periods_block_duration = 365.25
    if three_points:
        text, settings.sea_level_probability = Path(settings.sea_level_probability).read_text(), None
        for point, rd in enumerate(("30480, 385220", "23013, 407778", "67930, 445000"), start=1):
            (path := tmp_path / f"{point}.txt").write_text(text.replace("67930, 445000", rd))
            setattr(settings, f"sea_level_probability_point{point}", str(path))
    line = ExceedanceFrequencyLine("h", model_uncertainty=False).calculate(database.create_location(settings))
    assert line.interpolate_exceedance_probability(1e-4)[0] == pytest.approx(own_value(work, variant), abs=0.03)


@pytest.mark.parametrize("variant", ["plain", "with_uncertainty"])
def test_each_set_adds_up_to_our_return_values(coast, variant):
    work, _ = coast
    for field, quantity, within in (("sea_level_probability", "wl", 0.02), ("wind_speed_probability", "potwind", 0.1)):
        levels, frequency = summed_frequency(work, "example", variant, field)
        found = np.interp(np.log(1e4), -np.log(frequency), levels)
        assert found == pytest.approx(own_value(work, variant, quantity), abs=within)
    assert own_value(work, "with_uncertainty") > own_value(work, "plain") + 0.03


def test_the_wind_of_another_station_is_conditioned_on_the_tide_stations_rose(coast):
    work, _ = coast
    roses = [table(work, station, "plain", "wind_direction_probability")[:, 1] for station in ("example", "paired")]
    assert np.abs(roses[0] - roses[1]).max() > 0.03
    for variant in ("plain", "with_uncertainty"):
        own, paired = (summed_frequency(work, s, variant, "wind_speed_probability")[1] for s in ("example", "paired"))
        assert paired[-80:-20] == pytest.approx(own[-80:-20], rel=1e-4, abs=0)


def test_the_plain_files_agree_with_the_boi_tables(coast):
    work, _ = coast
    for quantity, field in (("wl", "sea_level_probability"), ("potwind", "wind_speed_probability")):
        boi = pd.read_csv(work / f"tables/example_2035_{quantity}_condprob_12hour_30deg.csv").to_numpy()[:, 1:]
        ours = table(work, "example", "plain", field)
        _, in_boi, in_ours = np.intersect1d(boi[:, 0], ours[:, 0], return_indices=True)
        assert len(in_ours) > 45
        assert ours[in_ours, 1:] == pytest.approx(boi[in_boi, 2:], rel=1e-3, abs=1e-30)
    s_values = read_results(work, "dependence").query("station == 'example' and sectors == 12")["s_value"]
    assert table(work, "example", "plain", "sigma_function")[0, 1:] == pytest.approx(s_values.to_numpy(), abs=5e-4)


def test_measured_wind_and_simulated_data_are_called_so(coast):
    work, warnings = coast
    assert "NOT the potential wind" in (work / "hydra-nl/paired_2035_wind_22hdeg_metOnzHeid.txt").read_text()
    assert "the wind speed files of paired hold measured wind" in warnings
    assert "the wind speed files of example" not in warnings
    assert all("SIMULATED" in path.read_text() for path in (work / "hydra-nl").iterdir())
    assert (work / "results/SIMULATED.txt").read_text().count("example wl") == 1


def test_a_station_without_wind_or_coordinates_gets_the_rest_and_one_line(coast):
    work, warnings = coast
    kinds = sorted(path.name.split("_")[2] for path in (work / "hydra-nl").glob("bare*"))
    assert kinds == ["sigmafunctie"] * 2 + ["windrichting"] * 2
    assert warnings.count("bare.hydra_nl") == 1
    assert "set wind_station" in warnings and "set rd" in warnings


@pytest.fixture
def small(coast, tmp_path):
    """Settings for two stations on measurements alone, with no bootstrap."""
    for path in coast[0].parent.glob("*_measured_*.parquet"):
        shutil.copy(path, tmp_path)
    tide = sources("example", "measured_level", "measured_wind")
    return {
        "bootstrap": {"replicates": 0},
        "direction_reference": "mast",
        "stations": {
            "mast": {"sources": sources("paired", "measured_wind"), "wind": {}},
            "tide": {"rd": RD, "sources": tide, "wind_station": "mast", "level": {"shape": 0.9}},
        },
    }


def test_without_replicates_the_set_is_plain_and_a_failed_wind_station_leaves_it_whole(small, tmp_path):
    folder = tmp_path / "work/hydra-nl"
    assert "bootstrap replicates" in " ".join(export(write_config(tmp_path, small)).split())
    assert list(yaml.safe_load((folder / "tide.yaml").read_text())) == ["plain"]
    assert not list(folder.glob("*metOnzHeid*"))
    before = {path.name: path.read_bytes() for path in folder.iterdir()}

    small["stations"]["mast"]["wind"] = {"min_values": 10**6}
    stage("run", write_config(tmp_path, small), status=1)
    assert {name: (folder / name).read_bytes() for name in before} == before
    assert "export/tide/hydra_nl" in (folder / "INCOMPLETE.txt").read_text()


def test_without_directions_there_are_integrated_values_and_no_files(small, tmp_path):
    station = {"rd": RD, "sources": sources("example", "measured_level"), "level": {"shape": 0.9}}
    settings = {"bootstrap": {"replicates": 20}, "stations": {"example": station}}
    values = []
    for distribution in ("lognormal", "normal"):
        config = write_config(tmp_path, settings | {"export": {"error_distribution": distribution}})
        export(config)
        assert set(read_results(tmp_path / "work", "integrated_return_values")["error_distribution"]) == {distribution}
        values.append(own_value(tmp_path / "work", "with_uncertainty"))
    assert not list((tmp_path / "work").glob("hydra-nl/*"))
    assert boiwind("status", config, "--work-dir", tmp_path / "work").count("no sectors, s-values or Hydra-NL") == 1
    assert 0 < values[0] - values[1] < 0.03


def test_where_the_wind_has_no_directions_the_high_waters_give_the_rose(coast, small, tmp_path):
    shutil.copy(coast[0].parent / "bare_model_level.parquet", tmp_path)
    speeds = read_series(tmp_path / "example_measured_wind.parquet")
    write_series(replace(speeds, direction=None), tmp_path / "example_measured_wind.parquet")
    del small["direction_reference"]
    own = sources("example", "measured_wind") | sources("bare", "model_level")
    small["stations"]["tide"] |= {"sources": own, "wind": {}, "level": {}}
    export(write_config(tmp_path, small))
    assert not list((tmp_path / "work").glob("hydra-nl/tide_2035_wind_30deg*"))
    rose = table(tmp_path / "work", "tide", "plain", "wind_direction_probability")
    assert rose == pytest.approx(np.loadtxt(coast[0] / "hydra-nl/bare_2035_windrichting_30deg.txt", comments="*"))


def test_a_lack_of_directions_hides_no_other_cause(coast, small, tmp_path):
    shutil.copy(coast[0].parent / "bare_model_level.parquet", tmp_path)
    speeds = read_series(tmp_path / "example_measured_wind.parquet")
    write_series(replace(speeds, direction=None), tmp_path / "example_measured_wind.parquet")
    own = sources("example", "measured_wind") | sources("bare", "model_level")
    settings = {"bootstrap": {"replicates": 0}, "stations": {"tide": {"sources": own, "wind": {}, "level": {}}}}
    warnings = " ".join(export(write_config(tmp_path, settings)).split())
    assert "set rd" in warnings and "no wind speed files" not in warnings
