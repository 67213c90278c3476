"""The work directory: its format, its lock, and the record of each finished task."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from boiwind.errors import BoiwindError, ConfigError
from boiwind.pipeline import lock
from boiwind.pipeline.files import files_below, read_json, remove_file, stays_inside, write_json
from boiwind.pipeline.fingerprint import Fingerprint
from boiwind.pipeline.hashes import Hashes, json_hash

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Record:
    """What a task wrote, and from what. Without a fingerprint, its files were being put in place."""

    station: str
    folder: str
    outputs: dict[str, tuple[str, int, int]]  # by name: hash, size, modification time
    fingerprint: Fingerprint | None
    summary: dict[str, Any]
    warnings: list[str]

    @cached_property
    def result_hash(self) -> str:
        return json_hash([{name: output[0] for name, output in self.outputs.items()}, self.summary, self.warnings])


def read_manifest(root: Path) -> dict[str, Any] | None:
    """The manifest, if there is one and this release can read the directory."""
    path = root / "manifest.json"
    if not path.exists():
        return None
    manifest = read_json(path, {})
    version = manifest.get("format_version")
    if not isinstance(version, int):
        raise ConfigError(f"{path} is damaged or not boiwind's. Move it away, or use another --work-dir.")
    if version > FORMAT_VERSION:
        raise ConfigError(
            f"{root} has the newer format {version}; this boiwind reads formats up to {FORMAT_VERSION}. "
            "Upgrade boiwind, or use another --work-dir."
        )
    return manifest


class WorkDir:
    def __init__(self, root: Path) -> None:
        self.root = root.absolute()
        if self.root.exists() and not self.root.is_dir():
            raise ConfigError(f"the work directory {root} is a file")
        read_manifest(self.root)
        self.state = self.root / ".boiwind"
        self.scratch = self.state / "scratch"

    @cached_property
    def hashes(self) -> Hashes:
        return Hashes(self.state / "hashes.json")

    @cached_property
    def records(self) -> dict[str, Record]:
        records = {}
        for name in files_below(self.state / "records"):
            try:
                raw = read_json(self.state / "records" / name, {})
                record = Record(**raw | {"fingerprint": raw["fingerprint"] and Fingerprint(*raw["fingerprint"])})
            except (KeyError, TypeError):
                continue  # damaged: its task runs again
            if name.endswith(".json") and all(map(stays_inside, [record.folder, *record.outputs])):
                records[name.removesuffix(".json")] = record
        return records

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Hold the directory, which is made if it is new."""
        with self._plainly():
            self.state.mkdir(parents=True, exist_ok=True)
            held = lock.acquire(self.state)
        try:
            with self._plainly():
                shutil.rmtree(self.scratch, ignore_errors=True)
                self.scratch.mkdir(exist_ok=True)
                probe = self.root / ".boiwind-probe"  # os.access knows neither Windows' rights nor a server's
                probe.touch()
                probe.unlink()
                if read_manifest(self.root) is None:
                    write_json(self.root / "manifest.json", {"format_version": FORMAT_VERSION}, durable=True)
                (self.root / "logs").mkdir(exist_ok=True)
            yield
        finally:
            shutil.rmtree(self.scratch, ignore_errors=True)
            held.release()

    @contextmanager
    def _plainly(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise BoiwindError(
                f"the work directory {self.root} is not writable ({error.strerror or error}). "
                "Mend that, or name another with --work-dir."
            ) from None

    def damaged_outputs(self, record: Record) -> list[str]:
        """The files of a record that are gone or are not what was written."""
        damaged = []
        for name, (digest, size, modified) in record.outputs.items():
            path = self.root / record.folder / name
            status = path.stat() if path.is_file() else None
            untouched = status is not None and (status.st_size, status.st_mtime_ns) == (size, modified)
            if not untouched and (status is None or self.hashes.of([str(path)]) != [digest]):
                damaged.append(f"{record.folder}/{name}")
        return damaged

    def commit(self, key: str, record: Record, written: Path) -> None:
        """Move a task's files from `written` into place. Until all are, its record lists them but counts as undone."""
        old = self.records[key].outputs if key in self.records else {}
        self._write_record(key, Record(record.station, record.folder, old | record.outputs, None, {}, []))
        for name in old.keys() - record.outputs.keys():
            remove_file(self.root / record.folder / name, self.root)
        for name in record.outputs:
            target = self.root / record.folder / name
            target.parent.mkdir(parents=True, exist_ok=True)
            target.unlink(missing_ok=True)  # it may be a link shared with another stage
            shutil.move(written / name, target)
        self._write_record(key, record)

    def forget(self, key: str) -> None:
        """Remove a task that the config no longer has, with the files that it wrote."""
        record = self.records.pop(key)
        for name in record.outputs:
            remove_file(self.root / record.folder / name, self.root)
        remove_file(self.state / "records" / f"{key}.json", self.state)

    def _write_record(self, key: str, record: Record) -> None:
        fields = {name: getattr(record, name) for name in Record.__dataclass_fields__}
        write_json(self.state / "records" / f"{key}.json", fields)
        self.records[key] = record
