"""From the files of a source to its clean series and quality summary."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from boiwind.config.source import Source, SourceName
from boiwind.errors import DataError
from boiwind.readers.detect import reader_of
from boiwind.readers.reading import NotDataError, NotInFileError, Reading
from boiwind.readers.unpack import Member, unpack
from boiwind.readers.unused import check_unused
from boiwind.series.merge import clean, one_place
from boiwind.series.model import TIDE_HOURS, Series
from boiwind.series.quality import summarise
from boiwind.series.raw import Piece, some


@dataclass(frozen=True)
class Request:
    name: SourceName
    source: Source
    files: tuple[Path, ...]
    tide_hours: float = TIDE_HOURS


@dataclass(frozen=True)
class Ingested:
    series: Series
    quality: dict[str, Any]  # JSON values; docs/inputs.md lists the keys
    warnings: list[str]


@dataclass
class _Progress:
    reading: Reading
    pieces: list[Piece] = field(default_factory=list)
    error: DataError | None = None


def read_sources(requests: Sequence[Request]) -> Iterator[tuple[int, Ingested | DataError]]:
    """The outcome of each request, with its index. Requests with the same files share one pass over them."""
    batches: dict[tuple[tuple[Path, ...], tuple[str, ...]], dict[int, _Progress]] = {}
    for index, request in enumerate(requests):
        batches.setdefault((request.files, request.source.member), {})[index] = _Progress(
            Reading(request.name, request.source, request.tide_hours)
        )
    for (files, _), batch in batches.items():
        for path, name in zip(files, _short_names(files), strict=True):
            if active := [progress for progress in batch.values() if progress.error is None]:
                _read_file(path, name, active)
        for index in list(batch):
            yield index, _finish(batch.pop(index), len(files))


def _short_names(files: Sequence[Path]) -> list[str]:
    """File names, with as much of their folders as tells them apart."""
    names = [path.name for path in files]
    if len(set(names)) == len(names) or len({path.absolute().anchor for path in files}) > 1:
        return names
    common = os.path.commonpath([path.absolute().parent for path in files])
    return [path.absolute().relative_to(common).as_posix() for path in files]


def _read_file(path: Path, name: str, batch: list[_Progress]) -> None:
    before = [len(progress.pieces) for progress in batch]
    absent: dict[int, DataError] = {}
    try:
        with closing(unpack(path, name, batch[0].reading.source.member)) as members:
            for member in members:
                _read_member(member, batch, absent)
    except DataError as error:
        for progress in batch:
            progress.error = progress.error or error
    for index, error_of_one in absent.items():
        if len(batch[index].pieces) == before[index]:
            batch[index].error = batch[index].error or error_of_one


def _read_member(member: Member, batch: list[_Progress], absent: dict[int, DataError]) -> None:
    with ExitStack() as stack:
        read = reader_of(member, [progress.reading for progress in batch], stack)
        for index, progress in enumerate(batch):
            if progress.error is not None:
                continue
            try:
                found, pieces = read(progress.reading)
            except NotInFileError as error:
                absent.setdefault(index, DataError(f"{member.name}: {error}"))
            except DataError as error:
                is_extra = isinstance(error, NotDataError) and member.has_siblings
                advice = " If the data are in other files of the archive, pick those with member:." if is_extra else ""
                progress.error, progress.pieces = DataError(f"{member.name}: {error}{advice}"), []
            else:
                if member.is_picked:
                    progress.reading.applied.add("member")
                for piece in pieces:
                    piece.file, piece.format = member.name, found
                progress.pieces += pieces


def _finish(progress: _Progress, files: int) -> Ingested | DataError:
    if progress.error is not None:
        return progress.error
    if not progress.pieces:
        return DataError("there are no files to read.")
    reading = progress.reading
    try:
        check_unused(reading, progress.pieces)
        pieces, progress.pieces = one_place(progress.pieces, reading.source.location, reading.ledger), []
        cells = list(dict.fromkeys(piece.cell for piece in pieces if piece.cell))
        if len(cells) > 1:
            reading.ledger.warn(f"the files have different grids, so the point lies in different cells: {some(cells)}")
        origin = {
            "files": files,
            "formats": sorted({piece.format for piece in pieces}),
            "location": next((piece.places[0] for piece in pieces if piece.places), some(cells) or None),
        }
        series = clean(pieces, reading.quantity, reading.source, reading.ledger, reading.tide_hours)
    except DataError as error:
        return error.with_traceback(None)
    del pieces
    return Ingested(series, origin | summarise(series, reading.ledger), reading.ledger.warnings)
