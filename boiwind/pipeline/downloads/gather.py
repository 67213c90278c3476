"""From the records of single files to stations with their sources."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from boiwind.errors import DataError
from boiwind.pipeline.downloads.record import Record
from boiwind.series.merge import plain_name
from boiwind.series.rows import doubt


@dataclass
class Place:
    records: list[Record] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.records[0].places[-1]


def gather(records: Iterable[Record]) -> list[Place]:
    """A place has each source once, so records that cannot be joined go to a second place of that name."""
    stations: list[tuple[set[str], list[Record]]] = []
    for record in sorted(records, key=lambda record: record.only_directions):
        names = {plain_name(name) or name for name in record.places}
        station = next((station for station in stations if station[0] & names), None)
        if station is None:
            stations.append(station := (set(), []))
        station[0].update(names)
        if (other := next((other for other in station[1] if _go_together(other, record)), None)) is None:
            station[1].append(record)
        else:
            _add(other, record)
    places = []
    for _, sources in stations:
        own: list[Place] = []
        for record in sources:
            place = next((each for each in own if all(other.name != record.name for other in each.records)), None)
            if place is None:
                remarks = ["The same place as above, with files that cannot be joined to those."] if own else []
                own.append(place := Place(remarks=remarks))
            place.records.append(record)
            _judge(record, place)
        places += own
    return places


def _go_together(first: Record, second: Record) -> bool:
    if first.name != second.name:
        return False
    if second.only_directions:
        return True
    settings = [{key: value for key, value in each.settings.items() if key != "location"} for each in (first, second)]
    if settings[0] != settings[1] or ("unit" in first.questions) != ("unit" in second.questions):
        return False
    if first.series is None or second.series is None:
        return first.format == second.format
    a, b = first.series, second.series
    kinds = {a.rows, b.rows} - {None}
    return (
        a.quantity == b.quantity
        and len({a.datum, b.datum} - {None}) < 2
        and (len(kinds) < 2 or kinds == {"regular", "high_waters"})
    )


def _add(record: Record, other: Record) -> None:
    record.files += [path for path in other.files if path != record.files[-1]]
    record.pieces += other.pieces
    record.members += other.members
    record.picks_members |= other.picks_members
    record.settings = other.settings | record.settings
    record.questions = other.questions | record.questions
    if other.format not in record.format.split(" and "):
        record.format += f" and {other.format}"
    if record.period and other.period:
        record.period = min(record.period[0], other.period[0]), max(record.period[1], other.period[1])


def _judge(record: Record, place: Place) -> None:
    """Of the whole record, which may show what none of its files does."""
    try:
        if len(record.pieces) > 1:
            record.study()
    except DataError as error:
        place.remarks.append(f"A run will stop at {record.name}: {error}")
    if record.only_directions:
        place.remarks.append(f"{record.name} has directions only: add the files with its values.")
    if record.series is not None and record.series.rows is None:
        text = doubt(record.series)
        record.questions["rows"] = text[0].upper() + text[1:]
    if record.series is not None and record.series.rows == "annual_maxima":
        record.questions.pop("timezone", None)
