"""Which columns of a table hold what."""

import re

from boiwind.config.source import Columns, Source
from boiwind.errors import DataError
from boiwind.readers.reading import NotDataError, Reading
from boiwind.readers.text.header import Header
from boiwind.series.raw import some

_OPTIONAL = ("direction", "run", "stress", "location")
_UNASKED = {
    "location": ("location", "locatie"),
    "unit": ("unit", "units", "eenheid"),
    "zone": ("timezone", "tijdzone", "tz"),
}
_FLAG = re.compile(
    r"(?i)flag|vlag|qualit|kwaliteit|(?<![a-z])(qc|qa|qf|qn|qflag|status|valid(?!.?(time|date)))(?![a-z])|^q$"
)
_DIRECTION = re.compile(r"(?i)dir|richting|^(d|dd|wd|mwd|th0)\b|[(\[](deg|°|gra|rad)")
# From the name of an east component to that of its north component.
_PAIRS = (("eastward", "northward"), ("east", "north"), ("oost", "noord"), ("ews", "nss"), ("zonal", "meridional"),
          ("u", "v"), ("x", "y"), ("e", "n"))  # fmt: skip


def wanted_columns(header: Header, reading: Reading) -> dict[str, int]:
    """The positions to read. A column that the config names must be there; one with its default name may be."""
    source, defaults = reading.source, Columns()
    wanted = {f"time{number}": _index(header, name) for number, name in enumerate(source.columns.time)}
    if source.variables and (header.first(*source.variables) or not header.has(source.columns.value)):
        wanted |= _variables(header, reading)
    else:
        wanted["value"] = _index(header, source.columns.value)
    if "north" not in wanted and reading.quantity in ("wind", "stress"):
        _check_is_no_component(header, wanted["value"])
    for key in _OPTIONAL:
        name = getattr(source.columns, key)
        if key == "stress" and reading.quantity != "wl":
            continue
        if name != getattr(defaults, key) or (key not in wanted and _is_free(header, name, wanted)):
            wanted[key] = _index(header, name)
    for key, options in (_UNASKED | ({"datum": ("datum",)} if reading.quantity == "wl" else {})).items():
        if key not in wanted and (other := header.first(*options)) and _is_free(header, other, wanted):
            wanted[key] = header.index(other)
    return wanted | _flag(header, wanted, reading)


def is_spelled_out(name: str, source: Source) -> bool:
    return name in (source.columns.value, source.columns.direction, *source.variables)


def _is_free(header: Header, name: str, wanted: dict[str, int]) -> bool:
    return header.has(name) and not set(header.matches(name)) & set(wanted.values())


def _index(header: Header, name: str, key: str = "columns") -> int:
    if header.has(name):
        return header.index(name)
    pairs = ((east, north) for east in header.names[:50] for north in header.names[:50] if _is_pair(east, north))
    pair = next((pair for pair in pairs if _is_wind(pair[0])), None) if name == Columns().value else None
    raise NotDataError(
        f"it has no column {name!r}, only {', '.join(filter(None, header.names[:20]))}. Name the right one with {key}:"
        + (f", or its components with variables: [{pair[0]}, {pair[1]}]." if pair else ".")
    )


def _is_pair(east: str, north: str) -> bool:
    east, north = (re.sub(r"\s*[(\[].*", "", name).lower() for name in (east, north))
    return any(
        east[: found.start()] + other + east[found.end() :] == north
        for own, other in _PAIRS
        for found in re.finditer(own, east)
    )


def _is_wind(east: str) -> bool:
    return bool(re.search(r"(?i)^u|^10+u|eastward|ews|[_ ]u\b|wind|tau|stress", east))


def _check_is_no_component(header: Header, position: int) -> None:
    name = header.names[position]
    for other in header.names:
        for east, north in ((name, other), (other, name)):
            if _is_wind(east) and _is_pair(east, north):
                raise DataError(
                    f"column {name!r} is one component of a vector. Give both, as variables: [{east}, {north}]."
                )


def _variables(header: Header, reading: Reading) -> dict[str, int]:
    """A size, a size and a direction, or east and north components."""
    source = reading.source
    positions = [_index(header, name, "variables") for name in source.variables]
    names = [header.names[position] for position in positions]
    if source.columns.value != Columns().value and header.matches(source.columns.value) != positions[:1]:
        raise DataError(f"variables: names {some(names)}, and columns: {source.columns.value}. Remove one of them.")
    reading.applied.add("variables")
    if len(names) == 1 or _DIRECTION.search(names[1]):
        return dict(zip(("value", "direction"), positions, strict=False))
    if _is_pair(names[1], names[0]):
        positions.reverse()
    elif not _is_pair(*names) and not all(name.isdigit() for name in source.variables):
        raise DataError(
            f"the names {some(names)} do not show east and north components. If they are, give their positions, as "
            f"variables: [{positions[0] + 1}, {positions[1] + 1}]; a size and a direction go in columns:."
        )
    if reading.quantity not in ("wind", "stress"):
        raise DataError(f"variables: names two components, but {reading.quantity} has none.")
    if source.columns.direction != Columns().direction:
        raise DataError("the components in variables: give the direction. Remove it from columns:.")
    return {"value": positions[0], "north": positions[1]}


def _flag(header: Header, wanted: dict[str, int], reading: Reading) -> dict[str, int]:
    source = reading.source
    unused = [name for at, name in enumerate(header.names) if at not in wanted.values() and _FLAG.search(name)]
    if source.columns.flag is not None or source.good_flags == ("all",):
        reading.applied.add("good_flags")
    elif source.good_flags:
        raise DataError("good_flags: needs the column that holds them, as in columns: {flag: NAME}.")
    elif unused:
        reading.ledger.warn(
            f"the column(s) {some(unused)} look like quality flags, and are not used: bad rows may be in the series. "
            "Give columns: {flag: NAME} and good_flags: [...], or good_flags: all to keep every row."
        )
    return {} if source.columns.flag is None else {"flag": _index(header, source.columns.flag)}
