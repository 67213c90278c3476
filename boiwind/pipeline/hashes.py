"""Content hashes of inputs and of the code."""

import hashlib
import json
import os
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import boiwind
from boiwind.errors import DataError
from boiwind.pipeline.files import read_json, write_json

_SETTLED_NS = 2_000_000_000  # a file this young could change again without its times showing it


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


class Hashes:
    """SHA-256 of files. A file whose size, times and inode are as last time is not read again."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._known: dict[str, list[Any]] = read_json(path, {})
        self._seen: dict[str, list[Any]] = {}
        self._named: dict[tuple[str, ...], dict[str, str]] = {}

    def of(self, paths: Sequence[str]) -> list[str]:
        try:
            stamps = {path: _stamp(path) for path in paths}
            changed = [path for path, stamp in stamps.items() if self._known.get(path, [None])[0] != stamp]
            with ThreadPoolExecutor(4) as pool:
                fresh = dict(zip(changed, pool.map(file_hash, changed), strict=True))
        except OSError as error:
            raise DataError(f"cannot read {error.filename}: {error.strerror}") from None
        now = time.time_ns()
        for path, stamp in stamps.items():
            if path not in fresh:
                self._seen[path] = self._known[path]
            elif now - stamp[2] > _SETTLED_NS:
                self._seen[path] = self._known[path] = [stamp, fresh[path]]
        return [fresh.get(path) or self._known[path][1] for path in paths]

    def by_name(self, files: Sequence[Path]) -> dict[str, str]:
        """Named from their common folder, so that moving all of them changes nothing."""
        paths = tuple(map(str, files))
        if paths and paths not in self._named:
            start = os.path.commonprefix(paths).rfind(os.sep) + 1  # noqa: RUF071 (cut back to a folder)
            self._named[paths] = {path[start:]: digest for path, digest in zip(paths, self.of(paths), strict=True)}
        return self._named.get(paths, {})

    def save(self) -> None:
        write_json(self._path, self._seen)


def _stamp(path: str) -> list[int]:
    status = os.stat(path)  # noqa: PTH116 (pathlib is slow for thousands of files)
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]
