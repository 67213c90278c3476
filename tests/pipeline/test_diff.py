"""`diff` on BOI tables, and its causes across releases."""

import json
import shutil

import pandas as pd
import pytest

from boiwind.config.root import Settings
from boiwind.pipeline.causes import manifest_changes
from tests.support import boiwind


@pytest.fixture
def delivered(finished_project, tmp_path):
    """The project's tables as someone else's: for another year, with Windows line ends."""
    for path in (finished_project.work / "tables").glob("*.csv"):
        (tmp_path / path.name.replace("2035", "2023")).write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    return tmp_path


def test_a_folder_of_tables_is_compared_with_a_runs_tables_on_either_side(finished_project, delivered):
    work = finished_project.work
    same = boiwind("diff", delivered, work)
    assert same.startswith(f"0 of {3 * 29 * 7} return values differ") and "the year: 2023 -> 2035" in same
    path = delivered / "b_2023_wind_Wbltails_22hdeg.csv"
    table = pd.read_csv(path, index_col=0)
    table.loc["RV 1e+05 yr", "292.5"] -= 2
    table.rename(columns={"360": "0"}).to_csv(path)
    sds = 2 / table.loc["SD 1e+05 yr", "292.5"]
    for sides, sign in (((delivered, work), 1), ((work / "tables", delivered), -1)):
        (move,) = json.loads(boiwind("diff", *sides, "--json", status=1))["moves"]
        assert [move[key] for key in ("station", "sectors", "sector", "return_period")] == [
            "b",
            "16",
            "292.5",
            "100000",
        ]
        assert (move["change"], move["sds"]) == pytest.approx((2 * sign, sds * sign))
    boiwind("diff", delivered, work, "--sd-tolerance", sds * 1.01)
    table.loc["RV 10 yr", "omni"] += 1  # in one of the two files only
    table.to_csv(path)
    assert boiwind("diff", delivered, work, status=1).startswith("2 of")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (",", ";", "separated by commas"),
        ('"330"', '"335"', "centres of 12"),
        ("RV", "rv", "no row such as"),
        ('"RV 10 yr",', '"RV 10 yr",1,', "14 values for 13"),
        ('"RV 10 yr",', '"RV 10 yr",x', "could not convert"),
    ],
)
def test_a_table_that_cannot_be_read_is_named(finished_project, delivered, old, new, cause):
    path = delivered / "a_2023_wind_Wbltails_30deg.csv"
    path.write_text(path.read_text().replace(old, new))
    output = " ".join(boiwind("diff", delivered, finished_project.work, status=2).split())
    assert path.name in output and cause in output


def test_a_folder_needs_tables_of_one_year(finished_project, delivered):
    (delivered / "empty").mkdir()
    assert "nor a folder of BOI tables" in boiwind("diff", delivered / "empty", finished_project.work, status=2)
    shutil.copy(finished_project.work / "tables/a_2035_wind_Wbltails_30deg.csv", delivered)
    assert "one year" in boiwind("diff", delivered, finished_project.work, status=2)


def test_a_key_that_the_first_release_lacked_is_a_cause_only_where_it_moves_results():
    def manifest(**model):
        winds = {
            "model": ("model_stress", model),
            "mast": ("measured_wind", {}),
            "imposed": ("measured_wind", {"shape": 0.5}),
            "pot": ("measured_wind", {"method": "pot"}),
        }
        stations = {name: {"sources": {kind: {"files": "a"}}, "wind": wind} for name, (kind, wind) in winds.items()}
        return {"settings": Settings.model_validate({"stations": stations}).model_dump(mode="json")}

    released = manifest()
    del released["settings"]["scenarios"], released["settings"]["export"]["hlcd"]
    del released["settings"]["regional"]["interval"]
    for station in released["settings"]["stations"].values():
        del station["wind"]["shape_prior"], station["wind"]["cluster_line"], station["wind"]["sector_method"]
        del station["wind"]["interval"]
        station["wind"]["clusters_per_hour"] = 0.5
    causes = [
        "setting stations.mast.wind.clusters_per_hour: 0.5 -> null",
        "setting stations.mast.wind.shape_prior.mean: null -> 0.8",
        "setting stations.mast.wind.shape_prior.sd: null -> 0.13",
        'setting stations.pot.wind.interval: "paper" -> "pivotal"',
    ]
    assert manifest_changes(released, manifest()) == causes
    assert len(manifest_changes(manifest(), released)) == 4
    changed = 'setting stations.model.wind.sector_method: "published" -> "direct"'
    assert manifest_changes(released, manifest(sector_method="direct")) == sorted([*causes, changed])


def test_the_regional_interval_of_the_first_release_is_a_cause():
    site = {"sources": {"hm0": {"files": "a"}}, "waves": {}}
    released, now = (Settings.model_validate({"stations": {"buoy": site}}).model_dump(mode="json") for _ in range(2))
    del released["regional"]["interval"]
    cause = 'setting regional.interval: "paper" -> "pivotal"'
    assert manifest_changes({"settings": released}, {"settings": now}) == [cause]
    now["regional"]["interval"] = "paper"
    assert manifest_changes({"settings": released}, {"settings": now}) == []
