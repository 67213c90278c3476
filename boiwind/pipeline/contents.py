"""What each published folder should hold, gathered from the tasks' files, and how the disk differs from that."""

import hashlib
import shutil
from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Literal

from boiwind.errors import DataError
from boiwind.pipeline.files import read_json, write_json
from boiwind.pipeline.swap import SwappedFolder, folders_of
from boiwind.pipeline.task import PUBLISHED_FOLDERS, AnyTask
from boiwind.pipeline.workdir import WorkDir

FLAG = "INCOMPLETE.txt"
_FLAG_HEAD = "This folder is not the whole, current result of the config. `boiwind status` tells why.\n\n"
_FILLS = {"tables": ("tables", "results"), "export": ("hydra-nl",), "report": ("report",)}  # by stage

Fault = Literal["missing", "edited", "unpublished", "obsolete"]
_Parts = dict[str, tuple[Path, bool]]  # by hash: a task's file, and whether the task is current
_Problems = dict[str, Collection[str]]  # by line of a flag file: the folders or files that it concerns


def swapped_folder(work: WorkDir, folder: str) -> SwappedFolder:
    return SwappedFolder(work.root / folder, work.state / "published" / f"{folder}.json")


class Content:
    """`files` has, by name, the task's file to copy or the bytes to write."""

    def __init__(self, work: WorkDir, name: str, pieces: dict[str, _Parts], flags: dict[str, bytes]) -> None:
        self.name, self.swapped, self.incomplete = name, swapped_folder(work, name), bool(flags)
        self._work, self._receipt = work, work.state / "published" / f"{name}.hashes.json"
        self._stamps = self._receipt.with_name(f"{name}.stamp.json")  # what the first release wrote instead
        self.files = {file: _joined(file, list(parts.values())) for file, parts in pieces.items()}
        self.files.update(flags)
        copied = {path: digest for parts in pieces.values() for digest, (path, _) in parts.items()}
        self._hashes = {
            file: copied[source] if isinstance(source, Path) else hashlib.sha256(source).hexdigest()
            for file, source in self.files.items()
        }

    def write(self, name: str, target: Path) -> None:
        if isinstance(source := self.files[name], Path):
            shutil.copyfile(source, target)
        else:
            target.write_bytes(source)

    @cached_property
    def faults(self) -> dict[str, Fault]:
        """By name, the files that are not as they should be. Judged by content, so a copied directory has none."""
        own = set(self.swapped.own_names())
        on_disk = self._on_disk(sorted(own | self.files.keys()))
        published = self._published(on_disk)
        faults: dict[str, Fault] = {}
        for name, found in on_disk.items():
            wanted = self._hashes.get(name)
            if found == wanted and (name in own or found is None):
                continue
            if name in published and found not in (published[name], wanted):
                faults[name] = "missing" if found is None else "edited"
            else:
                faults[name] = "obsolete" if wanted is None else "unpublished"
        return faults

    def settle(self) -> None:
        """Record that the folder holds this content."""
        if self.swapped.own_names() != sorted(self.files):
            self.swapped.settle(self.files)
        if read_json(self._receipt, {}) != self._hashes:
            write_json(self._receipt, self._hashes)
        self._stamps.unlink(missing_ok=True)

    def _published(self, on_disk: dict[str, str | None]) -> dict[str, str | None]:
        """The hash of each file when it was put in place. The first release kept only its size and time."""
        names, stamps = self.swapped.own_names(), read_json(self._stamps, [])[1:]
        if not names or len(stamps) != len(names):
            return read_json(self._receipt, {})
        sizes = {name: (self.swapped.folder / name).stat().st_size for name in names if on_disk[name]}
        return {
            name: on_disk[name] if stamp and stamp[0] == sizes.get(name) else "another"
            for name, stamp in zip(names, stamps, strict=True)
        }

    def _on_disk(self, names: list[str]) -> dict[str, str | None]:
        present = {name: str(path) for name in names if (path := self.swapped.folder / name).is_file()}
        try:
            return dict.fromkeys(names) | dict(zip(present, self._work.hashes.of([*present.values()]), strict=True))
        except DataError as error:
            raise DataError(f"{error}. If a program has it open, close it.") from None


def gather(work: WorkDir, tasks: dict[str, AnyTask], current: set[str], broken: Collection[str]) -> list[Content]:
    """A task that is not `current` keeps its last files, and is listed in the folder's flag file."""
    usable = [
        key for key, r in work.records.items() if key in current or (r.fingerprint and not work.damaged_outputs(r))
    ]
    usable.sort(key=lambda key: key.split("/"))
    begun = {key.split("/")[0] for key in usable}  # a stage that has never run leaves nothing lacking
    problems: _Problems = {}
    for task in (tasks[key] for key in tasks.keys() - usable if tasks[key].stage in begun):
        problems[f"{task.key}: missing"] = _FILLS.get(task.stage, ()) if task.fills is None else task.fills
    filled = {folder for folders in (*_FILLS.values(), *(t.fills or () for t in tasks.values())) for folder in folders}
    problems |= {f"{station}: its settings are wrong": filled for station in broken}
    pieces: dict[str, dict[str, _Parts]] = {folder: defaultdict(dict) for folder in PUBLISHED_FOLDERS}
    for key in usable:
        record = work.records[key]
        if key not in current:
            problems[f"{key}: out of date; its files are those of an earlier run"] = record.outputs
        for name, (digest, *_) in record.outputs.items():
            folder, slash, file = name.partition("/")
            if slash and folder in pieces:
                pieces[folder][file][digest] = (work.root / record.folder / name, key in current)
    return [Content(work, folder, files, _flags(folder, files, problems)) for folder, files in pieces.items()]


def _flags(folder: str, files: Collection[str], problems: _Problems) -> dict[str, bytes]:
    """A set within the folder, such as a scenario's tables/, may be taken on its own, and so has its own flag."""
    flags = {}
    for inner in folders_of(files):
        if inner.name in ("", *PUBLISHED_FOLDERS):
            start = f"{folder / inner}/"
            lines = [f"{line}\n" for line, places in problems.items() if any(f"{p}/".startswith(start) for p in places)]
            if lines:
                flags[str(inner / FLAG)] = "".join([_FLAG_HEAD, *sorted(lines)]).encode()
    return flags


def _joined(name: str, parts: list[tuple[Path, bool]]) -> Path | bytes:
    """One file from those that several tasks wrote under its name. Where they cannot be joined, a current one wins."""
    leader = next((path for path, is_current in parts if is_current), parts[0][0])
    if len(parts) == 1 or not (name.endswith(".csv") or PurePosixPath(name).name == "SIMULATED.txt"):
        return leader
    header = leader.read_bytes().partition(b"\n")[0]
    joined = [header + b"\n"]
    for path, is_current in parts:
        first, _, rows = path.read_bytes().partition(b"\n")
        if first == header:
            joined.append(rows)
        elif is_current:
            raise RuntimeError(f"{path} and {leader} have different headers")
    return b"".join(joined)
