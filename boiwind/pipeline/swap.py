"""Replace the content of a folder all at once, keeping the files in it that boiwind did not write."""

import ctypes
import os
import shutil
import stat
import sys
from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import Path, PurePosixPath

from boiwind.pipeline.files import files_below, flush, patiently, read_json, remove_file, stays_inside, write_json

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
        return list(filter(stays_inside, read_json(self._ledger, [])))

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
                else:
                    _remove(spare / name)
            if spare.exists():
                shutil.rmtree(spare)

    def prepare(self, names: Collection[str], write: Callable[[str, Path], None]) -> list[str]:
        """Build the next content beside the folder, and flush it to the disk. Returns foreign files that moved."""
        own = set(self.own_names())
        moved = [self._move_aside(name) for name in names if name not in own and os.path.lexists(self.folder / name)]
        self.settle(own.union(names))
        self._next.mkdir()

        def ours(folder: str, entries: list[str]) -> list[str]:
            paths = (Path(folder, entry) for entry in entries)
            return [p.name for p in paths if p.relative_to(self.folder).as_posix() in own and not p.is_dir()]

        if self.folder.exists():
            shutil.copytree(self.folder, self._next, True, ours, _link, dirs_exist_ok=True)
        for name in own.difference(names):
            remove_file(self._next / name, self._next)  # for the folders that this leaves empty
        paths = {name: self._next / name for name in names}
        folders = {self._next / folder for folder in folders_of(names)}
        for folder in folders:
            folder.mkdir(parents=True, exist_ok=True)
        for name, path in paths.items():
            write(name, path)
        flush(*paths.values(), *folders)
        return sorted(moved)

    def swap(self) -> None:
        self._rotate(self._next, self._previous)

    def swap_back(self) -> None:
        """Undo a `swap`, before `recover` has cleared the old content away."""
        if self._previous.exists():
            self._rotate(self._previous, self._next)
        elif self._next.exists():
            self._rotate(self._next, self._previous)
        else:
            patiently(self.folder.rename, self._next)

    def add(self, name: str, content: bytes) -> None:
        """Write one file into the folder as it is."""
        self.settle({*self.own_names(), name})
        (self.folder / name).write_bytes(content)

    def settle(self, names: Collection[str]) -> None:
        """These are now all of boiwind's files."""
        write_json(self._ledger, sorted(names), durable=True)

    def held_files(self) -> list[str]:
        """Those that cannot be opened for writing, as on Windows when Excel shows them."""
        held = []
        for name in files_below(self.folder):
            try:
                if (self.folder / name).is_file():
                    (self.folder / name).open("r+b").close()
            except OSError:
                held.append(name)
        return held

    def _rotate(self, incoming: Path, outgoing: Path) -> None:
        if not self.folder.exists():
            patiently(incoming.rename, self.folder)
        elif not _exchange(incoming, self.folder):
            patiently(self.folder.rename, outgoing)
            try:
                patiently(incoming.rename, self.folder)
            except BaseException:
                outgoing.rename(self.folder)
                raise

    def _move_aside(self, name: str) -> str:
        kept = f"{name}.kept"
        while os.path.lexists(self.folder / kept):
            kept += ".kept"
        (self.folder / name).rename(self.folder / kept)
        return kept


def folders_of(names: Collection[str]) -> set[PurePosixPath]:
    """All that these relative names lie in, up to and including `.`."""
    parents = map(PurePosixPath, {name.rpartition("/")[0] for name in names})
    return {folder for parent in parents for folder in (parent, *parent.parents)}


def _remove(path: Path) -> None:
    try:
        path.unlink()
    except PermissionError:
        path.chmod(stat.S_IREAD | stat.S_IWRITE)  # Windows does not remove a read-only file
        path.unlink()


def _link(source: str, target: str) -> None:
    """A read-only file is copied, since a link shares the rights that `_remove` may have to change."""
    if os.access(source, os.W_OK):
        with suppress(OSError):
            os.link(source, target)
            return
    shutil.copy2(source, target)
    flush(Path(target))


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, where the system can (Linux, on a local disk)."""
    renameat2 = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    return renameat2 is not None and renameat2(_AT_CWD, bytes(first), _AT_CWD, bytes(second), _EXCHANGE) == 0
