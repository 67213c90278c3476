"""What runs in a worker: an action, into a scratch folder. Only the main process puts files in place."""

import json
import threading
import time
import traceback
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from boiwind.errors import BoiwindError
from boiwind.pipeline.files import files_below, flush
from boiwind.pipeline.hashes import code_version, file_hash
from boiwind.pipeline.task import AnyJob, Batch

# HDF5 and matplotlib cannot be shared by the threads of a Dask worker.
_ONE_AT_A_TIME = threading.Lock()


class MachineError(BoiwindError):
    """A failure of the machine, not of the data: a full disk, a dead worker. Nothing is published after one."""


@dataclass(frozen=True)
class Outcome:
    error: BoiwindError | None = None
    details: str = ""  # for the log file
    folder: Path = Path()
    outputs: dict[str, tuple[str, int, int]] = field(default_factory=dict)
    summary: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    seconds: float = 0.0
    notes: list[str] = field(default_factory=list)


def work(action: Callable[[AnyJob], None] | Batch, jobs: list[AnyJob], code: str) -> list[Outcome]:
    """Run `jobs`, whose `out` is the scratch folder in which each attempt gets a folder of its own."""
    outcomes: dict[int, Outcome] = {}
    with _ONE_AT_A_TIME:
        start = time.perf_counter()
        try:
            if code != code_version():
                raise MachineError(
                    f"the worker runs {code_version()}, but the command {code}. Install the same on both."
                )
            jobs = [replace(job, out=_new_folder(job.out), summary={}, warnings=[], notes=[]) for job in jobs]
            if isinstance(action, Batch):
                for job, error in action.action(jobs):
                    outcomes[id(job)] = Outcome(error) if error else _finished(job, start)
            else:
                action(jobs[0])
                outcomes[id(jobs[0])] = _finished(jobs[0], start)
            failure = Outcome(BoiwindError("internal error: the stage skipped this task"))
        except Exception as error:
            failure = _failed(error)
    return [outcomes.get(id(job), failure) for job in jobs]


def _new_folder(scratch: Path) -> Path:
    """Not `mkdtemp`: on Windows files inherit its owner-only rights, and keep them when they are moved out."""
    folder = scratch / uuid.uuid4().hex[:12]
    folder.mkdir()
    return folder


def _finished(job: AnyJob, start: float) -> Outcome:
    paths = {name: job.out / name for name in files_below(job.out)}
    flush(*paths.values())
    outputs = {name: _described(name, job) for name in paths}
    warnings = list(dict.fromkeys(job.warnings))
    # As the next run will read it. Any other type would make the main process import its module, while workers wait.
    summary = json.loads(json.dumps(job.summary))
    return Outcome(None, "", job.out, outputs, summary, warnings, time.perf_counter() - start, job.notes)


def _described(name: str, job: AnyJob) -> tuple[str, int, int]:
    """The hash, size and time of an output. A link to an upstream archive need not be read again for that."""
    path = job.out / name
    stamp = path.stat().st_size, path.stat().st_mtime_ns
    for upstream in job.upstream.values():
        known = upstream.outputs.get(name)
        if known and tuple(known[1:]) == stamp and path.samefile(upstream.folder / name):
            return known[0], *stamp
    return file_hash(path), *stamp


def _failed(error: Exception) -> Outcome:
    if isinstance(error, BoiwindError):
        return Outcome(error)
    if isinstance(error, MemoryError):
        return Outcome(MachineError("out of memory. Try fewer --jobs."))
    if isinstance(error, OSError) and not isinstance(error, FileNotFoundError):
        return Outcome(MachineError(f"cannot write or read the work directory: {error}"), traceback.format_exc())
    message = f"internal error, please report it with the log file: {type(error).__name__}: {error}"
    return Outcome(BoiwindError(message), traceback.format_exc())
