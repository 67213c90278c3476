"""Small files that are either whole or absent."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any


def write_json(path: Path, content: Any, *, indent: int | None = None) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.boiwind-partial")
    try:
        partial.write_text(json.dumps(content, indent=indent) + "\n", encoding="utf-8")
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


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
