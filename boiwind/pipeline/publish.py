"""Gathers the tasks' files into the folders that users read, and flags one that is not whole and current."""

import shutil
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

from boiwind.pipeline.files import read_json, write_json
from boiwind.pipeline.hashes import json_hash
from boiwind.pipeline.journal import Journal
from boiwind.pipeline.swap import SwappedFolder
from boiwind.pipeline.task import PUBLISHED_FOLDERS, AnyTask
from boiwind.pipeline.workdir import WorkDir

FLAG = "INCOMPLETE.txt"
_FILLED_BY = {"tables": "tables", "results": "tables", "hydra-nl": "export", "report": "report"}


def _swapped(work: WorkDir, folder: str) -> SwappedFolder:
    return SwappedFolder(work.root / folder, work.state / "published" / f"{folder}.json")


def recover(work: WorkDir) -> None:
    for folder in PUBLISHED_FOLDERS:
        _swapped(work, folder).recover()


def publish(work: WorkDir, tasks: dict[str, AnyTask], current: set[str], broken: list[str], journal: Journal) -> None:
    """A task that is not `current` keeps its last files, and is listed in the folder's flag file.

    All folders are built before any is swapped in, so that a full disk leaves all of them as they were.
    """
    usable = [
        key for key, r in work.records.items() if key in current or (r.fingerprint and not work.damaged_outputs(r))
    ]
    contents = [_gather(work, folder, tasks, usable, current, broken) for folder in PUBLISHED_FOLDERS]
    for content in contents:
        if content.flag:
            journal.say("info", f"{content.name}/ is not complete and current: see {work.root / content.name / FLAG}")
    due = [content for content in contents if not content.is_in_place()]
    try:
        for content in due:
            content.stamp_file.unlink(missing_ok=True)
            for kept in content.swapped.prepare(content.writers):
                journal.say("warning", f"a file of yours had the name of an output; it is now {content.name}/{kept}")
        for content in due:
            content.swapped.swap()
    finally:
        recover(work)
    for content in due:
        content.swapped.settle(content.writers)
        write_json(content.stamp_file, content.stamp())


class _Content:
    """What a published folder should hold. `pieces` has, by name and hash, each file and whether it is current."""

    def __init__(self, work: WorkDir, name: str, pieces: dict[str, dict[str, tuple[Path, bool]]], flag: str) -> None:
        self.name, self.flag, self.swapped = name, flag, _swapped(work, name)
        self.stamp_file = work.state / "published" / f"{name}.stamp.json"
        self._hash = json_hash([flag, {file: list(parts) for file, parts in pieces.items()}])
        self.writers: dict[str, Callable[[Path], object]] = {
            file: partial(_join, list(parts.values())) for file, parts in pieces.items()
        }
        if flag:
            text = f"This folder is not the whole, current result of the config. `boiwind status` tells why.\n\n{flag}"
            self.writers[FLAG] = lambda path: path.write_text(text, encoding="utf-8")

    def stamp(self) -> list[object]:
        paths = [self.swapped.folder / name for name in sorted(self.writers)]
        return [self._hash, *([p.stat().st_size, p.stat().st_mtime_ns] if p.exists() else None for p in paths)]

    def is_in_place(self) -> bool:
        same_names = sorted(self.writers) == self.swapped.own_names()
        return same_names and (not self.writers or read_json(self.stamp_file, []) == self.stamp())


def _gather(
    work: WorkDir, folder: str, tasks: dict[str, AnyTask], usable: list[str], current: set[str], broken: list[str]
) -> _Content:
    pieces: dict[str, dict[str, tuple[Path, bool]]] = defaultdict(dict)
    problems = {f"{station}: its settings are wrong" for station in broken if folder in _FILLED_BY}
    for key in sorted(usable, key=lambda key: key.split("/")):
        record = work.records[key]
        for name, (digest, *_) in record.outputs.items():
            if name.startswith(f"{folder}/"):
                pieces[name.removeprefix(f"{folder}/")][digest] = (work.root / record.folder / name, key in current)
                if key not in current:
                    problems.add(f"{key}: out of date; its files are those of an earlier run")
    # Only a folder that the main stages have written to can lack their files.
    stage = _FILLED_BY.get(folder)
    if any(key.startswith(f"{stage}/") for key in usable):
        problems |= {f"{key}: missing" for key in tasks.keys() - usable if tasks[key].stage == stage}
    return _Content(work, folder, pieces, "".join(f"{line}\n" for line in sorted(problems)) if pieces else "")


def _join(parts: list[tuple[Path, bool]], target: Path) -> None:
    """One file from those that several tasks wrote under its name. Where they cannot be joined, a current one wins."""
    leader = next((path for path, is_current in parts if is_current), parts[0][0])
    if len(parts) == 1 or not (target.suffix == ".csv" or target.name == "SIMULATED.txt"):
        shutil.copyfile(leader, target)
        return
    header = leader.read_bytes().partition(b"\n")[0]
    with target.open("wb") as joined:
        joined.write(header + b"\n")
        for path, is_current in parts:
            first, _, rows = path.read_bytes().partition(b"\n")
            if first == header:
                joined.write(rows)
            elif is_current:
                raise RuntimeError(f"{path} and {leader} have different headers")
