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
from boiwind.pipeline.task import PUBLISHED_FOLDERS, Task
from boiwind.pipeline.workdir import WorkDir

FLAG = "INCOMPLETE.txt"
_FILLED_BY = {"tables": "tables", "results": "tables", "hydra-nl": "export", "report": "report"}


def _swapped(work: WorkDir, folder: str) -> SwappedFolder:
    return SwappedFolder(work.root / folder, work.state / "published" / f"{folder}.json")


def recover(work: WorkDir) -> None:
    for folder in PUBLISHED_FOLDERS:
        _swapped(work, folder).recover()


def publish(work: WorkDir, tasks: dict[str, Task], current: set[str], broken: list[str], journal: Journal) -> None:
    """A task that is not `current` keeps its last files, and is listed in the folder's flag file."""
    usable = [
        key for key, r in work.records.items() if key in current or (r.fingerprint and not work.damaged_outputs(r))
    ]
    for folder in PUBLISHED_FOLDERS:
        pieces: dict[str, dict[str, tuple[Path, bool]]] = defaultdict(dict)  # by name and hash: file, whether current
        problems = {f"{station}: its settings are wrong" for station in broken if folder in _FILLED_BY}
        for key in sorted(usable, key=lambda key: key.split("/")):
            record = work.records[key]
            for name, (digest, *_) in record.outputs.items():
                if name.startswith(f"{folder}/"):
                    pieces[name.removeprefix(f"{folder}/")][digest] = (work.root / record.folder / name, key in current)
                    if key not in current:
                        problems.add(f"{key}: out of date; its files are those of an earlier run")
        absent = [key for key, task in tasks.items() if task.stage == _FILLED_BY.get(folder) and key not in current]
        # Only a folder that the main stages have written to can lack their files.
        if any(key.startswith(f"{_FILLED_BY.get(folder)}/") for key in usable):
            problems |= {f"{key}: missing" for key in absent if key not in usable}
        flag = "".join(f"{line}\n" for line in sorted(problems)) if pieces else ""
        _publish_folder(work, folder, pieces, flag, journal)


def _publish_folder(
    work: WorkDir, folder: str, pieces: dict[str, dict[str, tuple[Path, bool]]], flag: str, journal: Journal
) -> None:
    writers: dict[str, Callable[[Path], object]] = {
        name: partial(_join, list(parts.values())) for name, parts in pieces.items()
    }
    if flag:
        text = f"This folder is not the whole, current result of the config. `boiwind status` tells why.\n\n{flag}"
        writers[FLAG] = lambda path: path.write_text(text, encoding="utf-8")
        journal.say("info", f"{folder}/ is not complete and current: see {work.root / folder / FLAG}")
    swapped, stamp_file = _swapped(work, folder), work.state / "published" / f"{folder}.stamp.json"
    content = json_hash([flag, {name: list(parts) for name, parts in pieces.items()}])

    def stamp() -> list[object]:
        paths = [swapped.folder / name for name in sorted(writers)]
        return [content, *([path.stat().st_size, path.stat().st_mtime_ns] if path.exists() else None for path in paths)]

    if sorted(writers) == swapped.own_names() and (not writers or read_json(stamp_file, []) == stamp()):
        return
    stamp_file.unlink(missing_ok=True)
    for kept in swapped.replace(writers):
        journal.say(
            "warning", f"a file that boiwind did not write had the name of one of its own; it is now {folder}/{kept}"
        )
    write_json(stamp_file, stamp())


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
