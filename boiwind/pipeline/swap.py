"""Replace the content of a folder all at once, keeping the files in it that boiwind did not write."""

import ctypes
import os
import shutil
import sys
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from pathlib import Path

from boiwind.pipeline.files import files_below, read_json, write_json

_AT_CWD, _EXCHANGE = -100, 2


class SwappedFolder:
    """`ledger` is the file that lists the names that are boiwind's."""

    def __init__(self, folder: Path, ledger: Path) -> None:
        self.folder = folder.resolve()
        self._ledger = ledger
        self._next, self._previous = (
            self.folder.with_name(f".{self.folder.name}.boiwind-{s}") for s in ("next", "previous")
        )

    def own_names(self) -> list[str]:
        return read_json(self._ledger, [])

    def recover(self) -> None:
        """Finish or undo a replacement that was cut short, and clear away what it left."""
        if self._previous.exists() and not self.folder.exists():
            self._previous.rename(self.folder)
        own = set(self.own_names())
        for spare in (self._next, self._previous):
            for name in files_below(spare):
                if name not in own and not os.path.lexists(self.folder / name):
                    (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
                    (spare / name).rename(self.folder / name)  # a user's file that arrived during the swap
            if spare.exists():
                shutil.rmtree(spare)

    def prepare(self, files: Mapping[str, Callable[[Path], object]]) -> list[str]:
        """Build the next content beside the folder; each function writes a file. Returns foreign files that moved."""
        own, moved = set(self.own_names()), []
        for name in files.keys() - own:
            if os.path.lexists(self.folder / name):
                moved.append(self._move_aside(name))
        write_json(self._ledger, sorted(own | files.keys()))
        self._next.mkdir()
        if self.folder.exists():
            shutil.copytree(self.folder, self._next, symlinks=True, copy_function=_link, dirs_exist_ok=True)
        for name in own & set(files_below(self._next)):
            (self._next / name).unlink()
            with suppress(OSError):
                if Path(name).parent != Path():
                    (self._next / name).parent.rmdir()
        for name, write in files.items():
            (self._next / name).parent.mkdir(parents=True, exist_ok=True)
            write(self._next / name)
        return sorted(moved)

    def swap(self) -> None:
        if not self.folder.exists():
            self._next.rename(self.folder)
        elif not _exchange(self._next, self.folder):
            self.folder.rename(self._previous)
            self._next.rename(self.folder)

    def settle(self, names: Collection[str]) -> None:
        """After `swap` and `recover`: these are now all of boiwind's files."""
        write_json(self._ledger, sorted(names))

    def _move_aside(self, name: str) -> str:
        kept = f"{name}.kept"
        while os.path.lexists(self.folder / kept):
            kept += ".kept"
        (self.folder / name).rename(self.folder / kept)
        return kept


def _link(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, where the system can (Linux, on a local disk)."""
    renameat2 = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    return renameat2 is not None and renameat2(_AT_CWD, bytes(first), _AT_CWD, bytes(second), _EXCHANGE) == 0
