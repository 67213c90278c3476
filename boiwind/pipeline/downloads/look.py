"""What one file holds, found by offering it to the readers as each kind of source."""

from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any

from boiwind.config.source import SourceName
from boiwind.config.units import find_unit
from boiwind.errors import DataError
from boiwind.pipeline.downloads import tables
from boiwind.pipeline.downloads.names import place_in_name, place_in_title
from boiwind.pipeline.downloads.record import Record, advised_key, reading_of
from boiwind.readers.detect import reader_of
from boiwind.readers.formats.ddlpy_netcdf import is_ddlpy
from boiwind.readers.netcdf import cf
from boiwind.readers.netcdf.layout import find_layout
from boiwind.readers.netcdf.runs import run_in_name
from boiwind.readers.netcdf.stations import find_stations
from boiwind.readers.netcdf.variables import find_quantity
from boiwind.readers.text.decoding import read_text
from boiwind.readers.unpack import Member, unpack
from boiwind.series.raw import Piece, some

MOST_STATIONS = 12  # of one NetCDF file; of more, the user picks
_NAMES: tuple[SourceName, ...] = ("measured_wind", "measured_level", "model_stress", "hm0", "tp", "tm02", "tm10")
_BY_UNIT: dict[str, SourceName] = {"m/s": "measured_wind", "Pa": "model_stress"}


def look(path: Path) -> tuple[list[Record], list[str]]:
    """The records in a file, and why it, or a part of it, is of no use."""
    records: list[Record] = []
    refusals, count = [], 0
    try:
        with closing(unpack(path, path.name)) as members:
            for member in members:
                count += 1
                inner = member.name.removeprefix(path.name).lstrip("/")
                try:
                    found = list(_netcdf(member, path) if cf.is_netcdf(member.start) else _other(member, path))
                except DataError as error:
                    found = []
                    refusals.append(f"{inner}: {error}" if inner else str(error))
                for record in found:
                    record.members = [inner] if inner else []
                    try:
                        record.study()
                        records.append(record)
                    except DataError as error:
                        refusals.append(f"{record.places[-1]}: {error}")
    except DataError as error:
        return [], [str(error).removeprefix(f"{path.name}: ")]
    shares = Counter((record.name, record.places) for record in records)
    for record in records:
        record.picks_members = shares[record.name, record.places] < count
    return records, refusals


def _read(member: Member, path: Path, name: SourceName, settings: dict[str, Any]) -> list[Record]:
    """A record for each station."""
    reading = reading_of(name, **settings)
    with ExitStack() as stack:
        found, pieces = reader_of(member, [reading], stack)(reading)
    stations: dict[tuple[str, ...], list[Piece]] = {}
    for piece in pieces:
        piece.file, piece.format = member.name, found
        stations.setdefault(piece.places, []).append(piece)
    title = place_in_title(read_text(member.path)) if found == "knmi_high_waters" else None
    records = []
    for places, own in stations.items():
        modelled = name == "measured_level" and (own[0].run is not None or "_his" in member.name)
        names = places[:2] or (title or place_in_name(member.name, path),)
        record = Record("model_level" if modelled else name, found, names, [path], dict(settings), pieces=own)
        if places and len(stations) > 1:
            record.settings["location"] = places[0]
        if not (own[0].unit or own[0].usual_unit):
            record.questions["unit"] = "The files state no unit. Is it m, cm, mm, m/s, knots, km/h, Pa or s?"
        if found == "table" and any("timezone:" in warning for warning in reading.ledger.warnings):
            record.questions["timezone"] = "The files state no zone. Is it UTC, UTC+1 or Europe/Amsterdam (clock time)?"
        records.append(record)
    return records


def _unread(member: Member, path: Path, name: SourceName | None, found: str, settings: dict[str, Any]) -> Record:
    return Record(name, found, (place_in_name(member.name, path),), [path], settings)


def _other(member: Member, path: Path) -> list[Record]:
    records: list[Record] = []
    errors: list[DataError] = []
    for name in _NAMES:
        try:
            found = _read(member, path, name, {})
        except DataError as error:
            errors.append(error)
            if advised_key(error) == "columns":
                break
            continue
        if found and (stated := found[0].pieces[0].quantity) is not None:  # the file holds this and nothing else
            if stated.removeprefix("pot") == reading_of(name).quantity:
                return found
        elif found and found[0].format == "table":
            return list(_table(member, path)) or _by_content(found)
        else:
            records += found
    names = {record.name for record in records}
    if len(names) >= len(_NAMES):  # it yields to whatever is asked
        return _by_content([record for record in records if record.name == "measured_level"])
    if records:  # beside the stress, the wind of KNMI's archive is no measurement
        return [each for each in records if not (each.format == "rdata" and each.name == "measured_wind")]
    if any(map(advised_key, errors)) and (records := list(_table(member, path))):
        return records
    if advised_key(errors[-1]) == "columns" and tables.has_rows_of_numbers(member):
        record = _unread(member, path, None, "table", {})
        record.ask(errors[-1])
        return [record]
    raise next((error for error in errors if not any(w in str(error) for w in ("holds", "needs"))), errors[0])


def _table(member: Member, path: Path) -> Iterator[Record]:
    names = tables.column_names(member)
    for name, columns in tables.guesses(names) if names else ():
        named = {key: column for key, column in columns.items() if column not in (key, [key])}
        settings: dict[str, Any] = {"columns": named} if named else {}
        if name == "measured_wind" and "value" not in columns and (pair := tables.components(names)):
            settings["variables"] = pair
        unread = _unread(member, path, name, "table", settings)
        if "value" not in columns and "variables" not in settings:
            unread.questions["columns.value"] = f"Which column holds the values? There are {some(names, 20)}."
            yield unread
            continue
        try:
            found = _read(member, path, name or "measured_level", settings)
        except DataError as error:
            if not unread.ask(error):
                raise
            yield unread
        else:
            yield from found if name else _by_content(found)


def _source_by_unit(text: str) -> SourceName | None:
    unit = find_unit(text)
    return None if unit is None else _BY_UNIT.get(unit.si)


def _by_content(records: list[Record]) -> list[Record]:
    """Of a column that could be anything: its unit or datum may tell what it is."""
    for record in records:
        piece = record.pieces[0]
        if name := _source_by_unit(piece.unit or ""):
            record.name = name
        elif piece.datum is None:
            record.name = None
    return records


def _netcdf(member: Member, path: Path) -> Iterator[Record]:
    with cf.open_dataset(member.path) as dataset, cf.damage_as_error():
        offers = [(name, [None], None) for name in _NAMES] if is_ddlpy(dataset) else list(_offers(dataset, member))
        others = cf.data_variables(dataset)
        speeds = [name for name in others if _source_by_unit(cf.attribute(dataset[name], "units")) == "measured_wind"]
        is_grid = any(dataset[name].ndim > 2 and min(dataset[name].shape[-2:]) > 1 for name in others)
    # A reader stops at its first doubt, but all that is certain to come is asked at once.
    point = {"point": "It holds a grid. Which [latitude, longitude] is meant?"} if is_grid else {}
    if not offers and speeds:
        record = _unread(member, path, "measured_wind", "netcdf", {})
        record.questions = {"variables": f"Which of {some(speeds)} are the wind, as [east, north] or [speed]?"} | point
        yield record
    elif not offers and others and not is_grid and run_in_name(member.name):
        record = _unread(member, path, "model_level", "netcdf", {})
        record.questions["location"] = f"Which variable is the station? There are {some(others, 20)}."
        yield record
    elif not offers:
        raise DataError(f"it has no wind, stress, level or waves by a known name, only {some(others)}.")
    errors = []
    for name, locations, period in offers:
        for location in locations:
            try:
                yield from _read(member, path, name, {} if location is None else {"location": location})
            except DataError as error:
                modelled = name == "measured_level" and run_in_name(member.name) is not None
                record = _unread(member, path, "model_level" if modelled else name, "netcdf", {})
                record.period = period
                if record.ask(error):
                    record.questions = point | record.questions
                    yield record
                else:
                    errors.append(error)
    if errors and len(errors) == sum(len(locations) for _, locations, _ in offers):
        raise errors[0]


def _offers(dataset: Any, member: Member) -> Iterator[tuple[SourceName, list[Any], Any]]:
    """Each source that the file could be, the locations to read, and its period."""
    for name in _NAMES:
        locations: list[str | None] = [None]
        period = None
        with suppress(DataError):  # it comes again when the file is read
            found = find_quantity(dataset, reading_of(name).quantity, (), None, lambda _: None)
            if found is None:
                continue
            layout = find_layout(dataset, found.variables[0])
            period, stations = (layout.time.min(), layout.time.max()), find_stations(dataset, layout)
            if stations and 1 < len(stations.names) <= MOST_STATIONS and not run_in_name(member.name):
                locations = [names[0] for names in stations.names]
        yield name, locations, period
