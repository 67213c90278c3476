"""Owners, published files, inputs that change, and what a run prints."""

import errno
import json
import os
import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from boiwind import api
from boiwind.cli import closing
from boiwind.pipeline import plan, run, status, swap
from boiwind.pipeline.repeats import new_warnings
from boiwind.pipeline.task import Task
from boiwind.readers import sources
from boiwind.series.model import UNITS
from tests import toy
from tests.support import boiwind, read_results, stage, write_config

TABLE = "tables/a_2035_wind_Wbltails_30deg.csv"


def file_states(project):
    found = json.loads(boiwind("status", project.config, "--work-dir", project.work, "--json"))
    assert not (found["files"] and found["up_to_date"])
    return {file["file"]: file["state"] for file in found["files"]}


def south(project):
    (project.folder / "south").mkdir()
    source = {"files": "../a.parquet", "unit": "m/s", "timezone": "UTC"}
    return write_config(project.folder / "south", {"stations": {"other": {"sources": {"measured_wind": source}}}})


def ingest(config, work, *options, status=0):
    return boiwind("ingest", config, "--work-dir", work, "--jobs", 1, *options, status=status)


def test_a_second_config_is_refused_until_it_takes_over(project):
    before, other = project.published(), south(project)
    assert f"another config, {project.config} (a; b; c)" in ingest(other, project.work, "--force", status=2)
    assert "another config" in boiwind("status", other, "--work-dir", project.work)
    with pytest.raises(api.BoiwindError, match="take_over"):
        api.run(other, work_dir=project.work)
    assert project.published() == before

    output = ingest(other, project.work, "--take-over", "--quiet")
    assert "a is not in config.yaml, so its series and results are removed; 6 file(s) in tables/" in output
    ingest(other, project.work)
    ingest(project.config, project.work, status=2)
    api.run(shutil.copy(other, other.with_name("third.yaml")), work_dir=project.work, take_over=True)
    ingest(other, project.work, status=2)


def test_the_owner_may_move_and_so_may_its_directory(project, tmp_path):
    ingest(project.config, project.work)
    other, renamed = south(project), project.config.rename(project.folder / "north.yaml")
    ingest(other, project.work, status=2)  # its owner is gone, but this is not it
    assert " 0 done" in ingest(renamed, project.work)
    moved = project.work.rename(tmp_path / "elsewhere")
    ingest(shutil.copy(renamed, project.folder / "copy.yaml"), moved, status=2)
    assert " 0 done" in ingest(renamed, moved)


def test_a_directory_without_an_owner_goes_to_the_first_config(project):
    (project.work / ".boiwind/owner.json").unlink()
    assert " 0 done" in ingest(project.config, project.work)
    ingest(south(project), project.work, status=2)


@pytest.mark.parametrize("as_released", [False, True])
def test_missing_and_edited_files_are_named_and_restored(project, as_released):
    before, values = project.published(), project.work / "results/return_values.csv"
    if as_released:
        for receipt in list(project.work.glob(".boiwind/published/*.hashes.json")):
            folder = receipt.name.split(".")[0]
            sizes = [
                [(project.work / folder / name).stat().st_size, 0] for name in sorted(json.loads(receipt.read_text()))
            ]
            receipt.rename(receipt.with_name(f"{folder}.stamp.json")).write_text(json.dumps(["", *sizes]))
    assert file_states(project) == {}
    (project.work / TABLE).unlink()
    values.write_text(edited := "mine" if as_released else values.read_text().replace("1", "2"))
    assert file_states(project) == {TABLE: "missing", "results/return_values.csv": "edited"}
    assert f"{TABLE} is missing" in boiwind("status", project.config, "--work-dir", project.work)

    output = stage("run", project.config, "--quiet")
    assert Path(TABLE).name in output and "results/return_values.csv was edited" in output
    assert [path.read_text() for path in project.work.glob("logs/*/results/*")] == [edited]
    assert project.published() == before and file_states(project) == {}
    assert stage("run", project.config, "--quiet") == ""
    (project.work / "manifest.json").unlink()
    assert file_states(project) == {"manifest.json": "missing"}


@pytest.mark.parametrize("mode", ["exchange", "no exchange", "no way back"])
def test_a_folder_with_an_open_file_leaves_all_old_or_flags_the_mix(project, monkeypatch, mode):
    before, rename, opened, exchange = project.published(), Path.rename, Path.open, swap._exchange
    held = project.work / "results/return_values.csv"

    def windows_rename(path, target):
        if path == held.parent or (mode == "no way back" and Path(target).name == ".tables.boiwind-next"):
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(path, target)

    def windows_open(path, mode="r", *arguments, **options):
        if path == held and "+" in mode:
            raise PermissionError(errno.EACCES, "Access is denied")
        return opened(path, mode, *arguments, **options)

    project.edit(lambda s: s.update(reference_year=2050))
    with monkeypatch.context() as patch:
        patch.setattr(swap, "_exchange", lambda a, b: mode == "exchange" and b != held.parent and exchange(a, b))
        patch.setattr(Path, "rename", windows_rename)
        patch.setattr(Path, "open", windows_open)
        patch.setattr("time.sleep", lambda seconds: None)
        output = stage("tables", project.config, "--station", "a", status=1)
    assert f"replace {held.parent}: Access is denied" in output and "Excel has return_values.csv open" in output
    if mode == "no way back":
        assert "may be of different runs" in output
        assert all((project.work / folder / "INCOMPLETE.txt").exists() for folder in ("", "tables", "results"))
    else:
        assert "All folders are as they were" in output
        assert project.published() == before and not (project.work / "INCOMPLETE.txt").exists()
        assert file_states(project).items() >= {TABLE: "obsolete", TABLE.replace("35", "50"): "unpublished"}.items()
    output = stage("tables", project.config, "--station", "a")
    assert " 0 done" in output and "published in results/" in output and "edited" not in output
    assert "removed from tables/" in output or mode == "no way back"  # there that folder is already the new one
    assert file_states(project) == {} and not (project.work / TABLE).exists()


def test_every_file_is_flushed_before_its_folder_is_swapped(project, monkeypatch):
    flushed, original, checked = set(), swap.SwappedFolder.swap, []

    def checking_swap(folder):
        earlier = set(flushed)
        original(folder)
        checked.extend(path.stat().st_ino in earlier for path in (folder.folder, *folder.folder.rglob("*")))

    monkeypatch.setattr(os, "fsync", lambda descriptor: flushed.add(os.fstat(descriptor).st_ino))
    monkeypatch.setattr(swap.SwappedFolder, "swap", checking_swap)
    shutil.rmtree(project.work / "tables")
    stage("run", project.config)
    assert len(checked) > 10 and all(checked)


def nested_table(job):
    job.path(f"scenarios/{job.part}/tables/{job.station}.csv").write_text("x\n")


def test_a_nested_folder_is_flagged_watched_and_cleared(project, monkeypatch):
    extra = [Task("export", name, "warm", nested_table, None, fills=("scenarios/warm/tables",)) for name in "ab"]
    extra.append(Task("export", "a", "mild", nested_table, None, fills=("scenarios/mild/tables",)))
    for module in (run, status):
        monkeypatch.setattr(module, "plan", lambda config: plan.plan(config) | {task.key: task for task in extra})
    stage("export", project.config, "--station", "a")
    flags = {path.parent: path.read_text() for path in project.work.rglob("INCOMPLETE.txt")}
    assert flags.keys() == {project.work / "scenarios", project.work / "scenarios/warm/tables"}
    assert all("export/b/warm: missing" in text for text in flags.values())
    (project.work / "scenarios/warm/tables/a.csv").unlink()
    assert file_states(project) == {"scenarios/warm/tables/a.csv": "missing"}
    extra[:] = [replace(task, part="hot") for task in extra[:2]]
    stage("export", project.config)
    assert sorted(project.published("scenarios")) == [f"scenarios/hot/tables/{name}.csv" for name in "ab"]
    assert not (project.work / "scenarios/warm").exists()


@pytest.fixture
def mast(tmp_path):
    """A config of one CSV file, with 30 rows."""
    rows = [f"2019-01-{day:02} 00:00,{5 + day % 7}.{day % 3},200\n" for day in range(1, 31)]
    (tmp_path / "mast.csv").write_text("time,value,direction\n" + "".join(rows))
    source = {"files": "mast.csv", "unit": "m/s", "timezone": "UTC"}
    return write_config(tmp_path, {"stations": {"mast": {"sources": {"measured_wind": source}}}})


@pytest.mark.parametrize(("writes", "put_back"), [(1, False), (1, True), (2, False)])
def test_an_input_that_changes_while_it_is_read(mast, monkeypatch, writes, put_back):
    data, read = mast.with_name("mast.csv"), sources.read_sources
    original, pending = data.read_text(), [f"2019-02-0{day + 1} 00:00,9.0,200\n" for day in range(writes)]

    def read_while_written(requests):
        if pending:
            data.write_text(data.read_text() + pending.pop(0))
        results = list(read(requests))
        if put_back and data.read_text() != original:
            data.write_text(original)
        return results

    monkeypatch.setattr(sources, "read_sources", read_while_written)
    output = stage("ingest", mast, status=writes - 1)
    assert "mast.csv changed while it was read" in output and ("twice" in output) == (writes == 2)
    data.write_text(original)
    stage("ingest", mast)
    assert len(pd.read_parquet(mast.parent / "work/series/mast/measured_wind.parquet")) == 30


def test_quiet_prints_a_warning_once(mast):
    data = mast.with_name("mast.csv")
    data.write_text(data.read_text() + "2019-02-01 00:00,900,200\n")
    assert "1 row(s) left out" in stage("ingest", mast, "--quiet")
    data.write_text(data.read_text() + "2019-02-02 00:00,901,200\n")
    assert stage("ingest", mast, "--quiet") == ""
    assert "2 row(s) left out" in (mast.parent / "work/logs/latest.json").read_text()
    assert "warning: mast.measured_wind: 2 row(s) left out" in stage("ingest", mast, "--force")
    mast.write_text(mast.read_text().replace("unit: m/s", ""))
    assert ["unit" in line for line in stage("ingest", mast, "--quiet").splitlines()] == [True]


@pytest.mark.parametrize(
    ("before", "now", "news"),
    [
        (["covers only 2.0 years"], ["covers only 2.1 years"], 0),
        (["1 spike: 31 at 2001-01-02T03:00"], ["1,200 spikes: 31 at 2001-01-02T03:00; -4e+01 at 2002 and 9 more"], 0),
        (["no fit for hm0"], ["no fit for hm1"], 1),
        (["sector 30 is empty"], ["sector 30 is empty", "sector 60 is empty"], 1),
        (["3 rows left out as impossible"], ["3 rows left out as repeated"], 1),
    ],
)
def test_which_warnings_are_new(before, now, news):
    assert new_warnings(before, now) == now[len(now) - news :]


def test_a_first_run_gives_no_reasons_and_keeps_its_notes(mast):
    output = stage("ingest", mast)
    assert output.startswith("ingest mast.measured_wind\nmast.measured_wind: 30 ") and "not done before" not in output


def test_a_run_ends_with_its_values_warnings_and_report(project):
    lines = stage("run", project.config).splitlines()
    rows = read_results(project.work).query("sector == 'omni' and return_period == 10000")
    for line, row in zip(lines[1:-2], rows.itertuples(), strict=True):
        assert line.split()[:5] == [row.station, "wind", "gw", f"{row.value:.2f}", "m/s"]
        assert line.endswith(f"(95%: {row.lower:.2f} to {row.upper:.2f})")
    warnings = json.loads((project.work / "logs/latest.json").read_text())["warnings"]
    assert f"; {len(warnings)} warning(s)" in lines[-2]
    assert lines[-1] == f"Report: {project.work / 'report/index.html'}"
    assert closing.UNITS.items() <= UNITS.items()

    (project.folder / "b.parquet").unlink()
    marked = [line.split()[0] for line in stage("tables", project.config, status=1).splitlines() if "OUT OF" in line]
    assert marked == ["b"]


def test_a_run_name_stays_text(tmp_path):
    wind = toy.wind(1, years=6)
    pd.DataFrame({"time": wind.time, "value": wind.value, "run": "=2+2"}).to_csv(tmp_path / "runs.csv", index=False)
    station = {"sources": {"measured_wind": {"files": "runs.csv", "unit": "m/s"}}, "wind": {"method": "pot"}}
    config = write_config(tmp_path, {"bootstrap": {"replicates": 0}, "stations": {"a": station}})
    for name in ("ingest", "prepare", "fit", "bootstrap", "tables"):
        stage(name, config)
    assert set(read_results(tmp_path / "work", "peaks")["run"]) == {"'=2+2"}
