"""From the patterns of a config to files."""

import glob
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from boiwind.errors import ConfigError, DataError

_VARIABLE = re.compile(r"\$\{([^}]*)\}")
_ESCAPED = re.compile("[\x00-\x1f\x85\u2028\u2029]")


def expand(pattern: str, folder: Path) -> Path:
    """`pattern` with its variables filled in, relative to `folder`."""
    return Path(_fill(pattern, folder, str))


def find_files(patterns: Sequence[str], folder: Path) -> tuple[Path, ...]:
    """The files that `patterns` name, each once: patterns in their order, the matches of one sorted."""
    return tuple(dict.fromkeys(path for pattern in patterns for path in _matches(pattern, folder)))


def _matches(pattern: str, folder: Path) -> list[Path]:
    path = expand(pattern, folder)
    if os.path.isdir(path):  # noqa: PTH112 (Path's own tests raise where a name is too long or out of reach)
        raise DataError(f"{path} is a folder. Name its files, as in {pattern.rstrip('/')}/*")
    if os.path.exists(path):  # noqa: PTH110 (a name such as gauge[1].csv is a file before it is a pattern)
        return [path]
    names = glob.glob(_fill(pattern, folder, glob.escape), recursive=True)  # noqa: PTH207
    # Sorted with / on every system, since the order of the files is the order of the runs.
    files = sorted((Path(name) for name in names if not os.path.isdir(name)), key=Path.as_posix)  # noqa: PTH112
    if files:
        return files
    if os.name != "nt" and re.match(r"[A-Za-z]:[\\/]|\\\\", pattern):
        raise DataError(f"{pattern} is a Windows path that this system lacks. Use a relative path or ${{VAR}}.")
    raise DataError(f"no file matches {path}")


def _fill(pattern: str, folder: Path, literal: Callable[[str], str]) -> str:
    """The whole path, with `literal` applied to every part that the pattern does not spell out itself."""
    if _ESCAPED.search(pattern):
        raise ConfigError(
            f"the path {pattern!r} holds a control character: between double quotes a backslash is an escape. "
            "Write it with / or in single quotes."
        )
    parts = _VARIABLE.split(pattern.replace("\\", "/"))
    for index in range(1, len(parts), 2):
        value = os.environ.get(parts[index])
        if not value:
            state = "not set" if value is None else "empty"
            raise ConfigError(f"the environment variable {parts[index]} is {state}, and the path {pattern} needs it.")
        parts[index] = literal(value)
    text = os.path.normpath("".join(parts))
    if text.startswith(f"~{os.sep}"):
        folder, text = Path.home(), text[2:]
    elif text.startswith(os.pardir):
        folder = folder.resolve()  # the parent of a linked folder is that of its target
    return os.path.normpath(Path(literal(str(folder))) / text)
