"""From the patterns of a config to files."""

import glob
import os
from collections.abc import Sequence
from pathlib import Path

from boiwind.errors import DataError


def expand(pattern: str, folder: Path) -> Path:
    """`pattern` with its variables filled in, relative to `folder`."""
    return Path(os.path.normpath(folder / os.path.expandvars(pattern)))


def find_files(patterns: Sequence[str], folder: Path) -> tuple[Path, ...]:
    """The files that `patterns` name, each once: patterns in their order, the matches of one sorted."""
    found: dict[Path, None] = {}
    for pattern in patterns:
        matches = sorted(glob.glob(str(expand(pattern, folder))))  # noqa: PTH207
        if not matches:
            raise DataError(f"no file matches {expand(pattern, folder)}")
        found |= dict.fromkeys(map(Path, matches))
    return tuple(found)
