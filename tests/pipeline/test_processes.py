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

# Runs the command line, and copies the work directory as a kill would leave it: before each move of a published
# folder, and before every so many other changes to the file system.
WATCHED = """
import shutil, sys
from pathlib import Path
from boiwind.cli.main import main
from boiwind.pipeline import swap
copies, mode, work = Path(sys.argv.pop(1)), sys.argv.pop(1), Path(sys.argv[-1]).resolve()
step, copying, exchange = 0, False, swap._exchange
def change(always):
    global step, copying
    step += 1
    if always or step % 29 == 1:
        copying = True
        shutil.copytree(work, copies / str(step))
        copying = False
def watch(event, arguments):
    if not copying and event in ("os.rename", "os.remove", "os.rmdir", "os.link", "shutil.copyfile"):
        change(event == "os.rename" and Path(arguments[1]).parent == work)
swap._exchange = lambda first, second: mode == "exchange" and (change(True) or exchange(first, second))
sys.addaudithook(watch)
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
        children = psutil.Process(process.pid).children()
        return [child for child in children if "resource_tracker" not in " ".join(child.cmdline())]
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


def test_the_main_process_leaves_the_heavy_imports_to_its_workers(project):
    """They would wait for it."""
    code = "from boiwind.cli.main import main; import sys\ntry: main()\nfinally: print('numpy' in sys.modules)"
    options = ["--work-dir", project.work, "--jobs", "2", "--force", "--station", "a"]
    run = subprocess.run([sys.executable, "-c", code, "report", project.config, *options], capture_output=True)
    assert (run.returncode, run.stdout.strip()) == (0, b"False")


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
    folders = ("tables", "results", "hydra-nl")
    old = {folder: project.published(folder) for folder in folders}
    call = [sys.executable, "-c", WATCHED, tmp_path / "kills", mode, "tables", project.config]
    subprocess.run([*call, "--work-dir", project.work], check=True, capture_output=True)
    new = {folder: project.published(folder) for folder in folders}
    assert all(old[folder] != new[folder] for folder in folders)

    seen = set()
    for killed in (tmp_path / "kills").iterdir():
        shutil.rmtree(project.work)
        killed.rename(project.work)
        state = tuple([old[f], new[f], {}].index(project.published(f)) for f in folders)
        assert mode == "no exchange" or 2 not in state  # without an exchange, a folder is absent for an instant
        assert len(set(state)) == 1 or (project.work / "INCOMPLETE.txt").exists()
        seen.add(state)
        assert "edited" not in stage("tables", project.config)
        assert {folder: project.published(folder) for folder in folders} == new
        assert not [*project.work.glob(".*boiwind-*"), *project.work.glob("INCOMPLETE.txt")]
    assert {(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 1, 1)} <= seen


def test_a_folder_that_was_moved_out_is_put_back(project):
    (project.work / "tables/mine.txt").write_text("mine")
    before = project.published()
    (project.work / "tables").rename(project.work / ".tables.boiwind-previous")
    stage("run", project.config)
    assert project.published() == before


@pytest.fixture
def dask(tmp_path):
    """Starts a scheduler and two workers, and gives the address and the processes."""
    address_file, cluster = tmp_path / "scheduler.json", []
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(tmp_path)}

    def launch(*arguments):
        call = [sys.executable, "-m", "dask", *arguments, *common, "--scheduler-file", address_file]
        cluster.append(subprocess.Popen(call, stderr=subprocess.PIPE, text=True, env=environment))

    try:
        launch("scheduler", "--port", "0")
        wait_until(lambda: address_file.exists() and address_file.read_text().endswith("}"))
        for _ in range(2):
            launch("worker", "--nthreads", "1", "--no-nanny")
        for worker in cluster[1:]:
            wait_for_line(worker, "Registered to")
        yield json.loads(address_file.read_text())["address"], cluster
    finally:
        for process in cluster:
            process.kill()
            process.communicate()


def ending(run):
    try:
        return run.communicate(timeout=120)[1]
    finally:
        run.kill()


def test_a_dask_cluster_may_lose_a_worker_but_the_run_ends_with_the_last_one_or_the_scheduler(project, dask):
    before = project.published()
    shutil.rmtree(project.work)
    address, (scheduler, spare, worker) = dask
    run = start(project, "--scheduler", address)
    wait_for_line(run, "fit b")
    spare.kill()
    output = ending(run)
    assert run.returncode == 0, output
    assert project.published() == before

    options = ("--scheduler", address, "--cluster-timeout", "3", "--force")
    for cue, victim, cause in (
        ("prepare ", worker, f"cluster at {address} lost its last worker, and none came in 3 s"),
        ("has no workers; waiting", scheduler, f"scheduler at {address} is gone"),
    ):
        run = start(project, *options)
        wait_for_line(run, cue)
        victim.kill()
        output = ending(run)
        assert run.returncode == 1 and cause in output, output
        assert "Traceback" not in output and "--jobs" not in output
        assert project.published() == before
