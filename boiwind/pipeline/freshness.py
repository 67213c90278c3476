"""Whether a task's recorded result still holds."""

from collections.abc import Container, Iterator
from typing import NamedTuple

from boiwind.errors import BoiwindError
from boiwind.pipeline.fingerprint import Fingerprint, fingerprint, reasons
from boiwind.pipeline.task import AnyTask
from boiwind.pipeline.workdir import WorkDir

NEW = "not done before"


def available(task: AnyTask, current: Container[str]) -> dict[str, str]:
    """The upstream tasks that are up to date, by role."""
    return {role: key for role, key in {**task.needs, **task.wants}.items() if key in current}


def current_fingerprint(task: AnyTask, work: WorkDir, current: Container[str]) -> Fingerprint:
    upstream = {
        key if role in (key, *key.split("/")) else f"{key} (as {role})": work.records[key].result_hash
        for role, key in available(task, current).items()
    }
    return fingerprint(task, work.hashes.snapshot(task.files).by_name, upstream)


def why_outdated(task: AnyTask, work: WorkDir, current: Container[str]) -> list[str]:
    """Empty if the task is up to date. `current` has the keys of the tasks before it that are."""
    if task.problem is not None:
        return [str(task.problem)]
    record = work.records.get(task.key)
    if record is None or record.fingerprint is None:
        return [NEW if record is None else "interrupted last time"]
    if waiting := [key for key in task.needs.values() if key not in current]:
        return [f"{key} is not up to date" for key in waiting]
    try:
        changes = reasons(record.fingerprint, current_fingerprint(task, work, current))
        return changes or [f"its output {name} is missing or was changed" for name in work.damaged_outputs(record)]
    except BoiwindError as error:
        return [str(error)]


class Status(NamedTuple):
    task: AnyTask
    reasons: list[str]
    certain: bool  # False if it only waits for upstream tasks, whose results may turn out the same


def survey(tasks: dict[str, AnyTask], work: WorkDir) -> Iterator[Status]:
    """The status of each task, without running or writing anything."""
    current: set[str] = set()
    for key, task in tasks.items():
        recorded = {k for k in (*task.needs.values(), *task.wants.values()) if k in work.records and k in tasks}
        own = why_outdated(task, work, recorded)
        waiting = [f"{other} is not up to date" for other in sorted(recorded - current)]
        if not own and not waiting:
            current.add(key)
        yield Status(task, own or waiting, bool(own))


def brief(lines: list[str], most: int = 3) -> str:
    return "; ".join(lines[:most]) + (f"; and {len(lines) - most} more" if len(lines) > most else "")
