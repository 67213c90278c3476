"""Files that are either whole or absent, also after a power cut."""

import errno
import json
import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any


def write_json(path: Path, content: Any, *, indent: int | None = None, durable: bool = False) -> None:
    """`durable` is for what cannot be rebuilt."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.boiwind-partial")
    try:
        partial.write_bytes(f"{json.dumps(content, indent=indent)}\n".encode())
        if durable:
            flush(partial)
        patiently(partial.replace, path)
    finally:
        partial.unlink(missing_ok=True)


def patiently(move: Callable[[Path], object], target: Path) -> None:
    """On Windows a virus scanner or an indexer holds a new file for a moment, during which it cannot move."""
    for pause in (0.02, 0.1, 0.5):
        with suppress(PermissionError):
            move(target)
            return
        time.sleep(pause)
    move(target)


def flush(*paths: Path) -> None:
    """Have files and folders written to the disk, as far as the system can: Windows cannot for a folder."""
    for path in paths:
        try:
            descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)  # Windows syncs only for a writer
        except PermissionError:
            continue
        try:
            os.fsync(descriptor)
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOSYS, errno.EOPNOTSUPP, errno.EBADF):
                raise
        finally:
            os.close(descriptor)


def read_json(path: Path, default: Any) -> Any:
    """For state that can be rebuilt: a file that is absent or damaged gives `default`."""
    try:
        content = json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return default
    return content if default is None or isinstance(content, type(default)) else default


def remove_file(path: Path, stop: Path) -> None:
    """Remove a file, and the folders below `stop` that this leaves empty."""
    path.unlink(missing_ok=True)
    with suppress(OSError):
        for folder in path.parents:
            if stop not in folder.parents:
                break
            folder.rmdir()


def files_below(folder: Path) -> list[str]:
    """The relative names of all that is not a real folder, sorted."""
    found = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return sorted(path.relative_to(folder).as_posix() for path in found)


def stays_inside(name: str) -> bool:
    """Whether a name from a state file is one that boiwind can have written."""
    return not Path(name).is_absolute() and ".." not in Path(name).parts
