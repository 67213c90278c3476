"""Windows and shared drives, by simulating what they do differently."""

import errno
import fcntl
import os
import platform
import stat
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from boiwind.errors import BoiwindError
from boiwind.pipeline import executors, hashes, swap
from boiwind.pipeline.files import write_json
from boiwind.pipeline.hashes import Hashes, code_version, file_hash
from boiwind.pipeline.task import Job
from boiwind.pipeline.workdir import WorkDir
from boiwind.pipeline.worker import work
from tests.support import stage

WINDOWS = SimpleNamespace(platform="win32")


def failing(number):
    def fail(*arguments, **options):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.mark.parametrize(("call", "number"), [("mkdir", errno.EROFS), ("touch", errno.EACCES)])
def test_an_unwritable_directory_gets_a_plain_message(project, monkeypatch, call, number):
    monkeypatch.setattr(Path, call, failing(number))
    output = stage("ingest", project.config, status=1)
    assert f"{project.work} is not writable" in output and "--work-dir" in output and "Errno" not in output


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_flock_still_admits_one_run(tmp_path, monkeypatch, number):
    monkeypatch.setattr(fcntl, "flock", failing(number))
    for _ in range(2):
        refused = pytest.raises(BoiwindError, match=r"another boiwind .* delete .*running")
        with WorkDir(tmp_path).locked(), refused, WorkDir(tmp_path).locked():
            pass


def test_a_task_writes_in_a_folder_with_ordinary_rights(tmp_path):
    (tmp_path / "ordinary").mkdir()
    (outcome,) = work(lambda job: None, [Job("", "", None, (), {}, tmp_path)], code_version())
    assert outcome.folder.stat().st_mode == (tmp_path / "ordinary").stat().st_mode


REFILLED = """
import resource
from boiwind.pipeline.memory import reuse_freed_memory
reuse_freed_memory()
for _ in range(2):
    before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
    bytearray(30_000_000)
    print(resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before)
"""


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc's allocator is tuned")
@pytest.mark.parametrize(("own", "is_reused"), [({}, True), ({"MALLOC_TRIM_THRESHOLD_": "4096"}, False)])
def test_a_freed_array_is_reused_unless_the_user_has_tuned_the_allocator(own, is_reused):
    untuned = {name: value for name, value in os.environ.items() if not name.startswith(("MALLOC_", "GLIBC_"))}
    printed = subprocess.check_output([sys.executable, "-c", REFILLED], env=untuned | own)
    first, second = map(int, printed.split())  # the new pages that each took
    assert (second < first / 2) == is_reused


def test_no_more_workers_than_windows_allows(monkeypatch):
    assert executors.local_executor(128).slots == 128
    monkeypatch.setattr(executors, "sys", WINDOWS)
    assert executors.local_executor(128).slots == 61


@pytest.mark.parametrize(("size", "modified"), [(10, 10**18), (5_000_000, None)], ids=["time put back", "same tick"])
def test_a_rewrite_is_seen_where_ctime_is_the_creation_time(tmp_path, monkeypatch, size, modified):
    path, stamp = tmp_path / "data.csv", [size, modified or 2 * 10**18, 0, 1]
    monkeypatch.setattr(hashes, "sys", WINDOWS)
    monkeypatch.setattr(hashes, "time", SimpleNamespace(time_ns=lambda: 2 * 10**18))
    monkeypatch.setattr(hashes, "_stamp", lambda path: stamp)
    for content in (b"1", b"2"):
        path.write_bytes(content * size)
        known = Hashes(tmp_path / "hashes.json")
        snapshot = known.snapshot([path])
        assert snapshot.by_name == {"data.csv": file_hash(path)}
        known.save()
    path.write_bytes(b"3" * size)
    assert known.changed(snapshot) == ["data.csv"]


def test_a_file_that_is_held_for_a_moment_is_replaced(tmp_path, monkeypatch):
    attempts = [failing(errno.EACCES), Path.replace]
    monkeypatch.setattr(Path, "replace", lambda *paths: attempts.pop(0)(*paths))
    write_json(tmp_path / "a.json", [1])
    assert (tmp_path / "a.json").read_bytes() == b"[1]\n"


def test_a_read_only_file_of_the_user_does_not_stop_publishing(project, monkeypatch):
    mine, unlink = project.work / "tables/mine.txt", os.unlink
    mine.write_text("mine")
    mine.chmod(stat.S_IREAD)

    def writable(path, mode=None, dir_fd=None):
        return bool(os.stat(path, dir_fd=dir_fd).st_mode & stat.S_IWRITE)

    def windows_unlink(path, *, dir_fd=None):
        return unlink(path, dir_fd=dir_fd) if writable(path, dir_fd=dir_fd) else failing(errno.EACCES)()

    next(project.work.glob("tables/*.csv")).unlink()
    with monkeypatch.context() as patch:
        patch.setattr(os, "unlink", windows_unlink)
        patch.setattr(swap.os, "access", writable)
        stage("run", project.config)
    assert mine.read_text() == "mine" and not writable(mine)
    assert not list(project.work.glob(".*boiwind-*"))


def test_a_name_outside_the_code_page_is_spelled_out(project):
    project.edit(lambda s: s["stations"].update({"Świnoujście": s["stations"]["a"]}))
    call = [sys.executable, "-m", "boiwind", "status", project.config, "--work-dir", project.work]
    result = subprocess.run(call, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert result.returncode == 0 and rb"ingest/\u015awinouj\u015bcie" in result.stdout
