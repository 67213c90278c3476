"""Kills, full disks and dead workers, with real processes."""

import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest

from tests.support import stage

# Runs the command line, and kills itself at its n-th change to the file system.
SUICIDAL = """
import os, sys
from boiwind.cli.main import main
from boiwind.pipeline import swap
left = int(sys.argv.pop(1))
if sys.argv.pop(1) == "no exchange":
    swap._exchange = lambda first, second: False
def count(event, arguments):
    global left
    if event in ("os.rename", "os.remove", "os.rmdir", "os.link", "shutil.copyfile"):
        left -= 1
        if left == 0:
            os.kill(os.getpid(), 9)
sys.addaudithook(count)
main()
"""


def start(project, *options, command="run", **popen):
    call = [sys.executable, "-m", "boiwind", command, project.config, "--work-dir", project.work, *options]
    return subprocess.Popen(call, stderr=subprocess.PIPE, text=True, **popen)


def wait_for_line(process, text):
    assert any(text in line for line in process.stderr), f"the run ended without printing {text!r}"


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def workers(process):
    try:
        return [child for child in psutil.Process(process.pid).children() if "spawn_main" in " ".join(child.cmdline())]
    except psutil.Error:
        return []


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_dead_worker_is_replaced_and_jobs_do_not_change_the_bytes(project):
    before = project.published()
    shutil.rmtree(project.work)
    run = start(project, "--jobs", "2")
    wait_for_line(run, "fit ")
    workers(run)[0].kill()
    output = run.communicate()[1]
    assert run.returncode == 0, output
    assert project.published() == before


def test_workers_that_keep_dying_leave_the_last_set(project):
    before = project.published()
    project.edit(lambda s: s.update(seed=2))
    run = start(project, "--jobs", "2")
    while run.poll() is None:
        for worker in workers(run):
            worker.kill()
        time.sleep(0.02)
    output = run.communicate()[1]
    assert run.returncode == 1
    assert "a worker died twice" in output and "Traceback" not in output
    assert project.published() == before


def test_a_second_run_is_refused_and_a_killed_one_leaves_no_lock_or_worker(project):
    before = project.published()
    run = start(project, "--jobs", "2", "--force")
    wait_for_line(run, "prepare ")
    run.send_signal(signal.SIGSTOP)
    children = workers(run)
    assert "another boiwind is running" in stage("run", project.config, status=1)
    run.kill()
    run.communicate()
    wait_until(lambda: all(map(is_gone, children)))
    assert children and project.published() == before
    stage("run", project.config)
    assert project.published() == before


def test_a_full_disk_leaves_the_last_set(project):
    before = project.published()
    project.edit(lambda s: s.update(seed=2))

    def limit_files():  # a write beyond the limit fails, as it does on a full disk
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    run = start(project, "--jobs", "1", preexec_fn=limit_files)
    output = run.communicate()[1]
    assert run.returncode == 1
    assert "cannot write" in output and "Traceback" not in output
    assert project.published() == before
    stage("run", project.config, "--station", "a")
    assert project.published() != before


@pytest.mark.parametrize("mode", ["exchange", "no exchange"])
def test_a_kill_at_any_step_of_publishing_leaves_whole_folders(project, tmp_path, mode):
    (project.work / "tables/mine.txt").write_text("mine")
    project.edit(lambda s: s.update(stations={"a": s["stations"]["a"]}))
    start_from = shutil.copytree(project.work, tmp_path / "start")
    folders = ("tables", "results", "hydra-nl")
    old = {folder: project.published(folder) for folder in folders}
    stage("tables", project.config)
    new = {folder: project.published(folder) for folder in folders}
    assert all(old[folder] != new[folder] for folder in folders)

    seen = set()
    for step in range(1, 2000, 17):
        shutil.rmtree(project.work)
        shutil.copytree(start_from, project.work)
        call = [sys.executable, "-c", SUICIDAL, str(step), mode, "tables", project.config, "--work-dir", project.work]
        if subprocess.run(call, capture_output=True).returncode == 0:
            break
        state = tuple([old[f], new[f], {}].index(project.published(f)) for f in folders)
        assert mode == "no exchange" or 2 not in state  # without an exchange, a folder is absent for an instant
        seen.add(state)
        stage("tables", project.config)
        assert {folder: project.published(folder) for folder in folders} == new
        assert not list(project.work.glob(".*boiwind-*"))
    assert {(0, 0, 0), (1, 1, 1)} <= seen


def test_a_folder_that_was_moved_out_is_put_back(project):
    (project.work / "tables/mine.txt").write_text("mine")
    before = project.published()
    (project.work / "tables").rename(project.work / ".tables.boiwind-previous")
    stage("run", project.config)
    assert project.published() == before


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_bytes(project, tmp_path):
    before = project.published()
    shutil.rmtree(project.work)
    address_file = tmp_path / "scheduler.json"
    common = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        address_file,
    ]

    def dask(*arguments):
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
        return subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *common], stderr=subprocess.PIPE, text=True, env=environment
        )

    cluster = [dask("scheduler", "--port", "0")]
    try:
        wait_until(lambda: address_file.exists() and address_file.read_text().endswith("}"))
        cluster += [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        for worker in cluster[1:]:
            wait_for_line(worker, "Registered to")
        run = start(project, "--scheduler", json.loads(address_file.read_text())["address"])
        wait_for_line(run, "fit b")
        cluster[1].kill()
        output = run.communicate()[1]
        assert run.returncode == 0, output
    finally:
        for process in cluster:
            process.kill()
            process.communicate()
    assert project.published() == before
