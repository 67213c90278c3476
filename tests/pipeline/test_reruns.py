import hashlib
import json
import shutil
import subprocess
import sys

import pytest

from tests import toy
from tests.support import boiwind, read_results, stage


def summary(project):
    return json.loads((project.work / "logs" / "latest.json").read_text())


def status(project):
    return json.loads(boiwind("status", project.config, "--work-dir", project.work, "--json"))


def through_export(project, *options, status=0):
    """All that fills tables/, results/ and hydra-nl/, without the time that the report takes."""
    stages = ("ingest", "prepare", "fit", "bootstrap", "dependence", "tables", "export")
    return "".join(stage(name, project.config, *options, status=status) for name in stages)


def test_moved_and_touched_files_redo_nothing(project):
    (project.folder / "a.parquet").touch()
    assert status(project)["up_to_date"]
    stage("run", project.config)
    assert summary(project)["ran"] == {}


def test_an_up_to_date_run_loads_no_heavy_library(project):
    call = ["run", str(project.config), "--work-dir", str(project.work)]
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "boiwind", *call], capture_output=True, text=True
    )
    assert result.returncode == 0
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "pydantic" in imported
    assert not imported & {"numpy", "pandas", "scipy", "pyarrow", "matplotlib", "xarray"}


def test_changed_input_redoes_its_station_and_says_why(project):
    toy.write_table(toy.wind(9), project.folder / "b.parquet")
    states = {task["task"]: task["state"] for task in status(project)["tasks"]}
    assert [states[key] for key in ("ingest/b/measured_wind", "fit/b/wind", "fit/a/wind")] == [
        "will run",
        "may run",
        "up to date",
    ]
    assert "ingest b.measured_wind: input b.parquet changed" in stage("run", project.config)
    assert {key.split("/")[1] for key in summary(project)["ran"] if key != "index"} == {"b"}
    assert "b.parquet changed" in max((project.work / "logs").glob("*.log")).read_text()


def test_a_setting_redoes_only_the_stages_that_use_it(project):
    project.edit(lambda s: s["bootstrap"].update(replicates=6))
    assert "0 done" in stage("fit", project.config)
    assert "setting resampling.replicates: 5 -> 6" in stage("bootstrap", project.config)
    assert "out of date" in (project.work / "tables" / "INCOMPLETE.txt").read_text()
    stage("tables", project.config)
    assert not (project.work / "tables" / "INCOMPLETE.txt").exists()
    assert (project.work / "hydra-nl" / "INCOMPLETE.txt").exists()


def test_new_code_redoes_everything(project, monkeypatch):
    monkeypatch.setattr("boiwind.pipeline.fingerprint.code_version", lambda: "another")
    assert all("the code changed" in " ".join(task["reasons"]) for task in status(project)["tasks"])


def test_force_redoes_the_same_bytes(project):
    before = project.published()
    assert "3 done" in stage("bootstrap", project.config, "--force")
    assert project.published() == before
    assert status(project)["up_to_date"]


def test_a_linked_series_is_recorded_with_its_true_hash(finished_project):
    linked = 0
    for path in finished_project.work.glob(".boiwind/records/prepare/**/*.json"):
        record = json.loads(path.read_text())
        for name, (digest, *_) in record["outputs"].items():
            output = finished_project.work / record["folder"] / name
            assert digest == hashlib.sha256(output.read_bytes()).hexdigest()
            linked += output.stat().st_nlink > 1
    assert linked


def test_lost_and_edited_outputs_come_back(project):
    before = project.published()
    (project.work / "series/a/measured_wind.parquet").unlink()
    next((project.work / "stages/bootstrap/b").rglob("*.parquet")).write_bytes(b"damaged")
    (project.work / "results/return_values.csv").write_text("edited")
    shutil.rmtree(project.work / "hydra-nl")
    stage("run", project.config)
    assert set(summary(project)["ran"]) == {"ingest/a/measured_wind", "bootstrap/b/wind"}
    assert project.published() == before


def test_a_stage_names_the_command_to_run_first(project):
    shutil.rmtree(project.work)
    assert "Run `boiwind ingest` first" in stage("tables", project.config, status=1)
    stage("ingest", project.config)
    stage("prepare", project.config)
    output = stage("bootstrap", project.config, status=1)
    assert output.count("a: the stage fit has not been done. Run `boiwind fit` first") == 1
    assert "first" in stage("report", project.config, status=1)


def test_stage_by_stage_and_in_another_order_gives_the_same_bytes(project):
    before = project.published()
    shutil.rmtree(project.work)
    project.edit(lambda s: s.update(stations=dict(reversed(s["stations"].items()))))
    through_export(project)
    assert project.published() == before


def test_one_station_keeps_the_rows_of_the_others_and_flags_them(project):
    before = read_results(project.work).set_index("station")
    project.edit(lambda s: s.update(seed=2))
    through_export(project, "--station", "b")
    after = read_results(project.work).set_index("station")
    assert after.drop("b").equals(before.drop("b"))
    assert not after.loc["b"].equals(before.loc["b"])
    flag = (project.work / "tables" / "INCOMPLETE.txt").read_text()
    assert "tables/a/wind" in flag and "tables/b/" not in flag
    assert "no station 'x'" in stage("run", project.config, "--station", "x", status=2)


def test_a_removed_station_goes_and_foreign_files_stay(project):
    foreign = ["tables/notes.txt", "tables/old/c_2035.csv", "hydra-nl/mine.txt", "series/c/readme", "todo.txt"]
    for name in foreign:
        (project.work / name).parent.mkdir(exist_ok=True)
        (project.work / name).write_text(name)
    (project.work / "tables/link").symlink_to(project.folder)
    project.edit(lambda s: s["stations"].pop("c"))
    stage("run", project.config)
    assert [(project.work / name).read_text() for name in foreign] == foreign
    assert (project.work / "tables/link").readlink() == project.folder
    assert not [name for name in project.published() if name.split("/")[1].startswith(("c_", "c."))]
    assert set(read_results(project.work)["station"]) == {"a", "b"}


def test_a_foreign_file_with_one_of_our_names_is_kept(project):
    (project.work / "tables/a_2050_windrichting_30deg.csv").write_text("mine")
    project.edit(lambda s: s.update(reference_year=2050))
    assert "a_2050_windrichting_30deg.csv.kept" in stage("tables", project.config)
    assert (project.work / "tables/a_2050_windrichting_30deg.csv.kept").read_text() == "mine"
    assert not list(project.work.glob("tables/*2035*"))


@pytest.mark.parametrize(
    ("damage", "cause", "exit_status"),
    [
        (lambda p: (p.folder / "b.parquet").unlink(), "b.parquet", 1),
        (lambda p: toy.write_table(toy.wind(1).take(slice(900)), p.folder / "b.parquet"), "too little data", 1),
        (lambda p: p.edit(lambda s: s["stations"]["b"]["wind"].update(fracton=0.1)), "fraction", 2),
    ],
)
def test_a_failing_station_has_one_message_and_keeps_its_flagged_tables(project, damage, cause, exit_status):
    before = project.published("tables")
    damage(project)
    project.edit(lambda s: s["stations"]["a"]["wind"].update(fraction=0.02))
    errors = [
        line for line in stage("run", project.config, status=exit_status).splitlines() if line.startswith("error")
    ]
    assert len(errors) == 1 and cause in errors[0] and "b." in errors[0]
    after = project.published("tables")
    assert b"tables/b/wind: out of date" in after.pop("tables/INCOMPLETE.txt")
    assert after.keys() == before.keys()
    assert {name[7] for name in after if after[name] != before[name]} == {"a"}
    assert summary(project)["exit_status"] == exit_status


def test_a_failed_direction_reference_costs_only_the_twelve_hour_tables(project):
    shutil.rmtree(project.work)
    (project.folder / "a.parquet").unlink()
    project.edit(lambda s: s.update(direction_reference="a"))
    assert "b: incomplete, as it needs a.measured_wind, which failed" in stage("run", project.config, status=1)
    assert {path.name.split("_")[3] for path in project.work.glob("tables/*.csv")} == {"Wbltails"}


def test_a_newer_work_directory_is_refused(project):
    (project.work / "manifest.json").write_text('{"format_version": 99}')
    before = project.published()
    assert "newer format 99" in stage("run", project.config, "--force", status=2)
    assert "newer format" in boiwind("diff", project.work, project.work, status=2)
    assert project.published() == before


def test_the_manifest_has_the_hash_of_each_input(project):
    manifest = json.loads((project.work / "manifest.json").read_text())
    expected = hashlib.sha256((project.folder / "a.parquet").read_bytes()).hexdigest()
    assert manifest["inputs"]["ingest/a/measured_wind"] == {"a.parquet": expected}
    assert manifest["settings"]["stations"]["a"]["wind"]["fraction"] == 0.012


def test_diff_tells_what_moved_and_why(project, finished_project):
    assert boiwind("diff", finished_project.work, project.work).startswith("0 of 696 return values differ")
    project.edit(lambda s: s["stations"]["a"]["wind"].update(clusters_per_hour=0.55))
    through_export(project)
    call = ("diff", finished_project.work, project.work)
    assert "setting stations.a.wind.clusters_per_hour: null -> 0.55" in boiwind(*call, status=1)
    moves = json.loads(boiwind(*call, "--json", status=1))["moves"]
    old, new = (read_results(work).iloc[0] for work in (finished_project.work, project.work))
    assert {move["station"] for move in moves} == {"a"}
    assert moves[0]["sds"] == pytest.approx((new["value"] - old["value"]) / old["sd"])
    largest = max(abs(move["change"]) for move in moves)
    boiwind(*call, "--tolerance", largest * 1.01)
    boiwind(*call, "--tolerance", largest * 0.99, status=1)
    boiwind(*call, "--sd-tolerance", 1.01 * max(abs(move["sds"]) for move in moves))

    project.edit(lambda s: s["stations"].pop("c"))
    toy.write_table(toy.wind(9), project.folder / "b.parquet")
    through_export(project)
    output = boiwind(*call, "--tolerance", 1000, status=1)
    assert "station c is gone" in output and "b.parquet of ingest/b/measured_wind changed" in output


def test_check_names_what_is_missing(project):
    assert "3 station(s), 3 file(s)" in boiwind("check", project.config)
    (project.folder / "c.parquet").unlink()
    assert "c.measured_wind" in boiwind("check", project.config, status=1)


def test_a_disk_that_fills_while_publishing_leaves_every_folder_as_it_was(project, monkeypatch):
    before, copy = project.published(), shutil.copyfile

    def copy_until_full(source, target):
        if "hydra-nl.boiwind-next" in str(target):
            raise OSError(28, "No space left on device")
        return copy(source, target)

    project.edit(lambda s: s["stations"].pop("c"))
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "copyfile", copy_until_full)
        assert "No space left" in stage("tables", project.config, status=1)
    assert project.published() == before
    assert not list(project.work.glob(".*boiwind-*"))
    stage("tables", project.config)
    assert set(read_results(project.work)["station"]) == {"a", "b"}
