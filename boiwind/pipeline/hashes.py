"""Content hashes of inputs and of the code."""

import hashlib
import json
import os
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import boiwind
from boiwind.errors import DataError
from boiwind.pipeline.files import read_json, write_json

_SETTLED_NS = 2_000_000_000  # a file this young could change again without its times showing it
# Where st_ctime is the creation time, nothing shows a rewrite that keeps the size and puts the time back.
_ALWAYS_READ_BYTES = 4_000_000
_WORTH_A_THREAD = 200_000  # bytes


def file_hash(path: Path | str) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def json_hash(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


@cache
def code_version() -> str:
    """The release, a hash of the package's own files, and the versions of the libraries that compute."""
    package = Path(boiwind.__file__).parent
    sources = sorted(path for suffix in ("py", "html", "css") for path in package.rglob(f"*.{suffix}"))
    own = json_hash([(path.relative_to(package).as_posix(), file_hash(path)) for path in sources])[:12]
    libraries = (f"{name} {metadata.version(name)}" for name in ("numpy", "scipy", "pandas"))
    return ", ".join([f"boiwind {boiwind.__version__} ({own})", *libraries])


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Input files at the moment that they were hashed."""

    stamps: dict[str, list[int]]  # by path
    by_name: dict[str, str]  # hashes, named from the common folder, so that moving all files changes nothing


class Hashes:
    """SHA-256 of files. A file whose size, times and inode are as last time is not read again."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._known: dict[str, list[Any]] = read_json(path, {})
        self._seen: dict[str, list[Any]] = {}
        self._snapshots: dict[tuple[str, ...], Snapshot] = {}

    def of(self, paths: Sequence[str]) -> list[str]:
        return self._hashed(paths)[1]

    def snapshot(self, files: Sequence[Path]) -> Snapshot:
        """The same one for the same files, until `changed` finds it outdated."""
        paths = tuple(map(str, files))
        if paths not in self._snapshots:
            start = os.path.commonprefix(paths).rfind(os.sep) + 1  # noqa: RUF071 (cut back to a folder)
            stamps, digests = self._hashed(paths)
            self._snapshots[paths] = Snapshot(stamps, {p[start:]: d for p, d in zip(paths, digests, strict=True)})
        return self._snapshots[paths]

    def changed(self, snapshot: Snapshot) -> list[str]:
        """The names of the files that were written to since, also if they were put back as they were."""
        changed = []
        for (path, stamp), (name, digest) in zip(snapshot.stamps.items(), snapshot.by_name.items(), strict=True):
            try:
                if _stamp(path) != stamp or (not self._is_known(path, stamp) and file_hash(path) != digest):
                    changed.append(name)
                    self._known.pop(path, None)
                    self._seen.pop(path, None)
            except OSError:
                changed.append(name)
        if changed:
            self._snapshots.pop(tuple(snapshot.stamps), None)
        return changed

    def _is_known(self, path: str, stamp: list[int]) -> bool:
        telling = sys.platform != "win32" or stamp[0] > _ALWAYS_READ_BYTES
        return telling and self._known.get(path, [None])[0] == stamp

    def _hashed(self, paths: Sequence[str]) -> tuple[dict[str, list[int]], list[str]]:
        now = time.time_ns()
        try:
            stamps = {path: _stamp(path) for path in paths}
            changed = [path for path, stamp in stamps.items() if not self._is_known(path, stamp)]
            with ThreadPoolExecutor(4) as pool:
                large = {path: pool.submit(file_hash, path) for path in changed if stamps[path][0] > _WORTH_A_THREAD}
                fresh = {path: file_hash(path) for path in changed if path not in large}
                fresh |= {path: digest.result() for path, digest in large.items()}
        except OSError as error:
            raise DataError(f"cannot read {error.filename}: {error.strerror}") from None
        for path, stamp in stamps.items():
            if path not in fresh:
                self._seen[path] = self._known[path]
            elif now - max(stamp[1:3]) > _SETTLED_NS:
                self._seen[path] = self._known[path] = [stamp, fresh[path]]
        return stamps, [fresh.get(path) or self._known[path][1] for path in paths]

    def save(self) -> None:
        write_json(self._path, self._seen)


def _stamp(path: str) -> list[int]:
    status = os.stat(path)  # noqa: PTH116 (pathlib is slow for thousands of files)
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]
