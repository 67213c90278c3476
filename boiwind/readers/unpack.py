"""The plain files inside zip, gzip, bzip2, xz and tar files."""

import bz2
import gzip
import lzma
import re
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from typing import Any

from boiwind.errors import DataError
from boiwind.series.raw import some

MOST_BYTES = 20 * 2**30  # unpacked from one file
MOST_RATIO = 200  # of unpacked to packed size ...
RATIO_FROM_BYTES = 100 * 2**20  # ... once this much has come out
MOST_MEMBERS = 100_000
MOST_NESTING = 3

_STREAMS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
)
_PACKED = re.compile(r"\.(zip|tar|tgz|gz|bz2|xz)$", re.IGNORECASE)
_NOT_DATA = re.compile(r"(^|/)(__MACOSX/|\.[^/.]|(readme|leesmij|licen[cs]e)[^/]*$)|\.pdf$", re.IGNORECASE)


@dataclass(frozen=True)
class Member:
    """A plain file. One that was unpacked exists only until the next is asked for."""

    name: str  # for messages
    path: Path
    start: bytes  # its first bytes
    has_siblings: bool = False  # in its archive
    is_picked: bool = False  # by a pattern

    @property
    def is_parquet(self) -> bool:
        return self.start.startswith(b"PAR1")

    @property
    def is_workbook(self) -> bool:
        """Any other zip has been unpacked."""
        return self.start.startswith(b"PK\x03\x04")


@dataclass
class _Choice:
    """Which files to take from an archive; all if there are no patterns."""

    patterns: Sequence[str]
    passed_over: list[str] = field(default_factory=list)

    def picks(self, inner: str) -> bool:
        """By the path in the archive or by the name alone, in any case."""
        names = inner.casefold(), PurePosixPath(inner).name.casefold()
        patterns = [pattern.casefold().replace("\\", "/") for pattern in self.patterns]
        return any(name == pattern or fnmatchcase(name, pattern) for name in names for pattern in patterns)


@dataclass
class _Allowance:
    """What may still come out of one file."""

    limit: int
    used: int = 0

    def spend(self, size: int) -> None:
        self.used += size
        if self.used > self.limit:
            raise DataError(
                f"it unpacks to more than {self.limit / 2**20:,.0f} MB, the limit for a file of its size. "
                "If it is sound, unpack it first."
            )


def unpack(path: Path, name: str, patterns: Sequence[str] = ()) -> Generator[Member, None, None]:
    """`path` itself, or each file inside it that fits one of `patterns`, if there are any. Errors name the file."""
    try:
        if path.is_dir():
            raise DataError(f"it is a folder. Name the files in it, as in {path.name}/*.")
        if not path.is_file():
            raise DataError("there is no such file.")
        allowance = _Allowance(min(MOST_BYTES, max(RATIO_FROM_BYTES, MOST_RATIO * path.stat().st_size)))
        choice, count = _Choice(patterns), 0
        for member in _members(Member(name, path, b""), allowance, choice, 0):
            count += 1
            yield member
        if not count:
            raise DataError(f"member: {some(patterns)} fits none of its files, {some(choice.passed_over)}.")
    except DataError as error:
        raise DataError(f"{name}: {error}") from None
    except PermissionError:
        raise DataError(f"{name}: there is no permission to read it.") from None
    except _DAMAGE as error:
        raise DataError(f"{name}: it cannot be unpacked; is the download truncated or damaged? ({error})") from None


def _members(outer: Member, allowance: _Allowance, choice: _Choice, depth: int, listed: str = "") -> Iterator[Member]:
    """`listed` is the name of `outer` in the archive that it came from."""
    path = outer.path
    with path.open("rb") as file:
        start = file.read(512)
    opener = next((opener for magic, opener in _STREAMS.items() if start.startswith(magic)), None)
    is_zip, is_tar = start.startswith((b"PK\x03\x04", b"PK\x05\x06")), start[257:262] == b"ustar"
    if not (opener or is_zip or is_tar) or (is_zip and _is_workbook(path, allowance)):
        if listed and choice.patterns and not outer.is_picked:
            choice.passed_over.append(listed)
        else:
            yield replace(outer, start=start)
        return
    if depth == MOST_NESTING:
        raise DataError(f"it is packed more than {MOST_NESTING} times over.")
    entries = [("", opener(path), 1)] if opener else _zipped(path, allowance) if is_zip else _tarred(path)
    count = 0
    with tempfile.TemporaryDirectory(prefix="boiwind-") as folder:
        plain = Path(folder) / "member"  # never the name in the archive, which could lead anywhere
        for count, (inner, stream, files) in enumerate(entries, 1):
            picked = outer.is_picked or bool(inner and choice.picks(inner))
            if inner and choice.patterns and not picked and not _PACKED.search(inner):
                choice.passed_over.append(inner)
                stream.close()
                continue
            with stream, plain.open("wb") as file:
                if count > MOST_MEMBERS:
                    raise DataError(f"it holds more than {MOST_MEMBERS:,} files.")
                while chunk := stream.read(2**20):
                    allowance.spend(len(chunk))
                    file.write(chunk)
            name = f"{outer.name}/{PurePosixPath(inner)}" if inner else outer.name
            member = Member(name, plain, b"", outer.has_siblings or files > 1, picked)
            yield from _members(member, allowance, choice, depth + 1, inner or listed)
            plain.unlink()
    if not count:
        raise DataError("the archive holds no data files.")


def _is_workbook(path: Path, allowance: _Allowance) -> bool:
    with zipfile.ZipFile(path) as archive:
        if "content.xml" in archive.namelist() and "mimetype" in archive.namelist():
            raise DataError("it is an OpenDocument file. Save it as .xlsx or CSV.")
        if "xl/workbook.xml" not in archive.namelist():
            return False
        allowance.spend(sum(entry.file_size for entry in archive.infolist()))
        return True


def _zipped(path: Path, allowance: _Allowance) -> Iterator[tuple[str, Any, int]]:
    """The name and content of each file, and how many there are."""
    with zipfile.ZipFile(path) as archive:
        _Allowance(allowance.limit, allowance.used).spend(sum(entry.file_size for entry in archive.infolist()))
        files = [entry for entry in archive.infolist() if not entry.is_dir() and not _NOT_DATA.search(entry.filename)]
        for entry in sorted(files, key=lambda entry: entry.filename):
            yield entry.filename, archive.open(entry), len(files)


def _tarred(path: Path) -> Iterator[tuple[str, Any, int]]:
    with tarfile.open(path, "r:") as archive:
        files = [entry for entry in archive if entry.isfile() and not _NOT_DATA.search(entry.name)]
        for entry in sorted(files, key=lambda entry: entry.name):
            yield entry.name, archive.extractfile(entry), len(files)
