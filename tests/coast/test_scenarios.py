import json
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boiwind.config.scenario import Scenario
from boiwind.config.tables import TableSettings
from boiwind.curves.model import Curves
from boiwind.outputs.hydra.curves import raised, row_levels
from boiwind.outputs.report.station.model import page_name
from boiwind.pipeline.stages.horizon import Horizon
from boiwind.pipeline.stages.scenarios import Raising, unchanged
from tests.report_pages import ReadPage
from tests.support import read_results

RISES = {"vlissing": 0.75, "hoekvanh": 2.53, "denoever": -0.26}


@pytest.mark.parametrize(
    ("name", "moving"),
    [("return_values", ["value", "lower", "upper"]), ("integrated_return_values", ["value", "plain"])],
)
def test_levels_move_by_the_rise_and_all_else_stays(coast, name, moving):
    expected, found = (read_results(work, name) for work in (coast.work, coast.work / "scenarios/high"))
    rise = expected["station"].map(RISES) * (expected["quantity"] == "wl")
    expected[moving] = expected[moving].add(rise, axis=0)
    pd.testing.assert_frame_equal(found, expected)


def test_the_folders_are_those_of_the_reference_year_under_another_year(coast):
    high = coast.work / "scenarios/high"
    for folder in ("tables", "hydra-nl"):
        twins = {path: high / folder / path.name.replace("2035", "2100") for path in (coast.work / folder).iterdir()}
        assert set(twins.values()) == set((high / folder).iterdir())
        for path, twin in twins.items():
            if path.suffix != ".yaml":
                assert (path.read_bytes() == twin.read_bytes()) == ("_wl_" not in path.name), path.name
    for station, rise in RISES.items():
        old, new = (
            pd.read_csv(next(work.glob(f"tables/{station}_*_wl_Wbltails_30deg.csv")), index_col=0)
            for work in (coast.work, high)
        )
        pd.testing.assert_frame_equal(old.filter(like="SD", axis=0), new.filter(like="SD", axis=0))
        assert (new - old).filter(like="RV", axis=0)["omni"].to_numpy() == pytest.approx(rise, abs=0.03)
        twelve = pd.read_csv(high / f"tables/{station}_2100_wl_condprob_12hour_30deg.csv", index_col=1)["omni"]
        found = np.interp(np.log(365.25e4), -np.log(twelve[twelve > 0]), twelve[twelve > 0].index)
        assert found == pytest.approx(new.loc["RV 10000 yr", "omni"], abs=0.006)


def test_the_error_in_the_hydra_files_does_not_grow_with_the_rise(coast):
    def levels(work, station):
        table = np.loadtxt(next(work.glob(f"hydra-nl/{station}_*_wl_30deg_metOnzHeid.txt")), comments="*")
        return [np.interp([7, 12, 17], -np.log(column), table[:, 0]) for column in table.T[1:]]

    for station, rise in RISES.items():
        moved = np.subtract(levels(coast.work / "scenarios/high", station), levels(coast.work, station))
        assert moved[7:] == pytest.approx(rise, abs=0.005)


@given(st.floats(-2, 6), st.floats(-1, 2))
def test_an_exponential_curve_is_raised_exactly_on_every_row(rise, lowest):
    rows = row_levels("wl", lowest, 10)
    levels = np.append(lowest, rows[rows > lowest])
    moved = raised(Curves("a", "wl", "gw", levels[None], np.exp(-3 * levels)[None, None]), rise)
    needed = row_levels("wl", moved.levels[0, 0], moved.levels[0, -1])[2:]
    assert moved.frequency_at(needed)[0] == pytest.approx(np.exp(-3 * (needed - rise)), rel=1e-6, abs=0)


def test_a_new_scenario_refits_nothing_and_is_in_the_report_with_the_warnings_of_the_export(copy):
    del copy.settings["stations"]["vlissing"], copy.settings["stations"]["hoekvanh"]
    copy.settings.pop("export", None)
    copy.settings["direction_reference"] = "denoever"
    copy.run("run")
    assert not (copy.work / "scenarios/high").exists()
    assert "set wind_station" in ReadPage(copy.work / "report" / page_name("denoever")).text

    copy.settings["scenarios"] = {"low": {"year": 2050, "rise": 0.25}, "deep": {"year": 1600, "rise": -1.6}}
    copy.run("run")
    ran = json.loads(max(copy.work.glob("logs/*.json"), key=lambda path: path.stat().st_mtime_ns).read_text())["ran"]
    assert [key for key in ran if not key.endswith((".low", ".deep"))] == ["index"]
    index = ReadPage(copy.work / "report/index.html")
    assert index.rows("low") == [["scenarios/low/", "", "2050", "0.25"]]
    own = read_results(copy.work).query("sector == 'omni' and return_period == 10_000")["value"].item()
    assert [f"{own + 0.25:.2f}", f"{own - 1.6:.2f}"] in index.rows("denoever")
    assert "there is no station hoekvanh" in index.text and "denoever.level.deep: " in index.text

    copy.settings["scenarios"]["low"]["rise"] = 0.3
    copy.settings["export"] = {"error_distribution": "normal"}
    copy.run("tables", "report")  # the report does not wait for the export
    flagged = {path.parent.name for path in copy.work.glob("scenarios/low/*/INCOMPLETE.txt")}
    assert flagged == {"hydra-nl", "results"}
    assert ReadPage(copy.work / "report/index.html").rows("low")[0][1] == "hydra-nl, results"


def test_a_wind_year_stays_also_if_it_is_the_reference_year(tmp_path):
    (tmp_path / "tables").mkdir()
    for name in ("a_2023_potwind_Wbltails_30deg.csv", "a_2023_windrichting_30deg.csv"):
        (tmp_path / "tables" / name).touch()
    settings = Raising(Horizon(2023, "high", Scenario(year=2100, rise=1)), TableSettings(layout={"wind_year": 2023}))
    (out := tmp_path / "scenarios/high/tables").mkdir(parents=True)
    unchanged(
        SimpleNamespace(settings=settings, upstream={"base": SimpleNamespace(folder=tmp_path)}, path=tmp_path.joinpath)
    )
    assert {path.name for path in out.iterdir()} == {
        "a_2023_potwind_Wbltails_30deg.csv",
        "a_2100_windrichting_30deg.csv",
    }


def test_the_closing_lines_name_the_folder_of_the_scenarios_if_there_are_any(coast, copy):
    assert coast.log.endswith(f"Scenarios: {coast.work / 'scenarios'}")
    assert "Scenarios:" not in copy.run("export")
