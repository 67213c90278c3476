"""Rijkswaterstaat's data as CSV: Waterinfo's full export in UTC+1, that of a chart in Dutch clock time, and ddlpy's."""

import re
from collections.abc import Iterator

import numpy as np

from boiwind.arrays import TimeArray
from boiwind.config.source import Columns
from boiwind.errors import DataError
from boiwind.readers.formats import aquo
from boiwind.readers.reading import Reading
from boiwind.readers.text.cells import Column, matching
from boiwind.readers.text.columns import groups, read_columns
from boiwind.readers.text.flags import with_flags
from boiwind.readers.text.header import Header, find_header
from boiwind.readers.text.statements import datum_in, stated_unit
from boiwind.readers.text.times import read_times
from boiwind.readers.text.zones import DUTCH, Zone, zone_above, zone_of_columns
from boiwind.series.raw import Piece

_FULL = {
    "date": ("WAARNEMINGDATUM",),
    "clock": ("WAARNEMINGTIJD",),
    "value": ("NUMERIEKEWAARDE", "ALFANUMERIEKEWAARDE"),
    "text": ("ALFANUMERIEKEWAARDE",),
    "quality": ("KWALITEITSOORDEEL_CODE", "KWALITEITSOORDEEL_OMSCHRIJVING"),
    "limit": ("LIMIETSYMBOOL",),
    "code": ("LOCATIE_CODE",),
    "place": ("MEETPUNT_IDENTIFICATIE",),
    "quantity": ("GROOTHEID_CODE",),
    "description": ("GROOTHEID_OMSCHRIJVING",),
    "method": ("WAARDEBEPALINGSMETHODE_CODE", "WAARDEBEPALINGSMETHODE_OMSCHRIJVING"),
    "process": ("PROCESTYPE",),
    "unit": ("EENHEID_CODE",),
    "datum": ("HOEDANIGHEID_CODE",),
    "grouping": ("GROEPERING_CODE",),
    "typing": ("TYPERING_CODE",),
}
_DDLPY = _FULL | {
    "date": ("time", "Tijdstip", "t"),
    "value": ("Meetwaarde.Waarde_Numeriek", "Meetwaarde.Waarde_Alfanumeriek"),
    "text": ("Meetwaarde.Waarde_Alfanumeriek",),
    "quality": ("WaarnemingMetadata.Kwaliteitswaardecode", "WaarnemingMetadata.KwaliteitswaardecodeLijst"),
    "limit": ("Meetwaarde.Waarde_Limietsymbool",),
    "code": ("Code", "Locatie.Code"),
    "place": ("Naam", "Locatie.Naam"),
}
_CHART = {
    "date": ("Datum",),
    "clock": ("Tijd",),
    "value": ("Meting", "Waarde"),
    "place": ("Locatie",),
    "description": ("Parameter",),
    "unit": ("Eenheid",),
}
_LABELS = ("code", "place", "quantity", "description", "method", "process", "unit", "datum", "grouping", "typing")
_DESCRIBED = {
    "waterhoogte berekend": "WATHTBRKD", "waterhoogte": "WATHTE", "waterstand": "WATHTE", "windsnelheid": "WINDSHD",
    "windrichting": "WINDRTG", "significante golfhoogte": "Hm0",
}  # fmt: skip
_KINDS_OF_EXTREME = ("GETETTPE", "GETETCDE")

Group = tuple[dict[str, str], dict[str, Column]]


def header_of(text: str) -> Header | None:
    return (
        find_header(text, lambda it: it.has("WAARNEMINGDATUM") and bool(it.first(*_FULL["value"])), "WAARNEMING")
        or find_header(text, lambda it: all(it.first(*_DDLPY[key]) for key in ("date", "value")), "Meetwaarde")
        or find_header(text, lambda it: _is_chart(it) or bool(_described(it)), "Datum")
    )


def _is_chart(header: Header) -> bool:
    """Datum, Tijd and Waarde alone could be anybody's table, in any zone."""
    marks = (
        header.has("Meting") + header.has("Verwachting") + header.has("Parameter", "Locatie") + header.has("Eenheid")
    )
    return header.has("Datum", "Tijd") and bool(header.first(*_CHART["value"])) and marks > 1


def _described(header: Header) -> list[str]:
    """The columns of today's chart export, each of which has quantity, datum and unit in its name."""
    if not header.has("Datum", "Tijd") or header.first(*_CHART["value"]):
        return []
    start = rf"(?i)({'|'.join(_DESCRIBED)}|astronomisch).*(oppervlaktewater|lucht)"
    return [name for name in header.names if re.match(start, " ".join(name.replace("_", " ").split()))]


def read_waterinfo(text: str, reading: Reading) -> list[Piece]:
    header = header_of(text) or find_header(text, lambda header: header.has("Datum", "Tijd", "Meting"))
    if header is None:
        raise DataError("it is not a Waterinfo export: no line names WAARNEMINGDATUM, or Datum, Tijd and Meting.")
    layout = _FULL if header.has("WAARNEMINGDATUM") else _DDLPY if header.first(*_DDLPY["value"]) else _CHART
    usual = "UTC+1" if layout is _FULL else DUTCH if layout is _CHART else None
    found = list(_groups(text, header, layout, reading))
    stated = zone_of_columns(column.name for column in _when(found[0][1])) or zone_above(header.above)
    zone, pieces, selection = Zone(reading, stated, usual), [], aquo.Selection(reading)
    kinds = [group for group in found if _is_kind_of_extreme(group[0])]
    for labels, rows in (group for group in found if not _is_kind_of_extreme(group[0])):
        description = labels.get("description", "").lower().replace("_", " ")
        code = labels.get("quantity") or next((c for text, c in _DESCRIBED.items() if text in description), description)
        how = " ".join(labels.get(key, "") for key in ("description", "method", "process", "grouping"))
        if not selection.wants(code, how, len(rows["value"])):
            continue
        piece = _piece(labels, rows, zone, reading)
        piece.directions_only = code.upper() in aquo.DIRECTIONS
        if not piece.directions_only:
            piece.unit, piece.usual_unit = _unit(labels, rows["value"], reading), aquo.usual_unit(reading)
        if reading.quantity == "wl":
            piece.datum = aquo.datum(labels.get("datum", datum_in(description) or ""))
        if labels.get("grouping", "").upper().startswith("GETET"):
            piece = _high_waters(piece, labels, kinds, zone, reading)
        pieces.append(piece)
    return selection.checked(pieces)


def _groups(text: str, header: Header, layout: dict[str, tuple[str, ...]], reading: Reading) -> Iterator[Group]:
    names = {key: header.first(*options) for key, options in layout.items()} | {"flag": reading.source.columns.flag}
    described, asked = _described(header), reading.source.columns.value
    if asked != Columns().value and header.has(asked):
        if not any(header.matches(name) == header.matches(asked) for name in (*layout["value"], *described)):
            raise DataError(f"column {asked!r} is not what was measured. Remove columns:, or give format: table.")
        described = [name for name in described if header.matches(name) == header.matches(asked)]
        reading.applied.add("columns")
    if not (names.get("typing") and names.get("grouping") and re.search("GETET|getet", text)):
        names["text"] = names["typing"] = None
    columns = read_columns(text, header, names | {name: name for name in described}, reading.ledger)
    for labels, rows in groups(columns, _LABELS):
        if not described:
            yield labels, rows
        for name in described:
            own = labels | {"description": name}
            if aquo.is_computed(name):  # it shares its rows with the measurements
                filled = np.flatnonzero(matching(rows[name].texts(), r"\d"))
                yield own, rows | {"value": rows[name].take(filled)}
            else:
                yield own, rows | {"value": rows[name]}


def _when(rows: dict[str, Column]) -> list[Column]:
    return [rows[key] for key in ("date", "clock") if key in rows]


def _times(rows: dict[str, Column], zone: Zone) -> TimeArray:
    time = read_times(_when(rows), zone, zone.reading.source.date_format, dutch=True)
    if zone.usual and "clock" not in rows and len(np.unique(time)) < len(time) / 2:
        raise DataError("it has dates but no column WAARNEMINGTIJD.")
    return time


def _unit(labels: dict[str, str], value: Column, reading: Reading) -> str | None:
    if labels.get("unit"):
        return labels["unit"]
    after_in = re.search(r"[ _]in[ _]([^ _]+)$", value.name)
    return after_in[1] if after_in else stated_unit(value.name, (), reading)


def _piece(labels: dict[str, str], rows: dict[str, Column], zone: Zone, reading: Reading) -> Piece:
    piece = Piece(_times(rows, zone), rows["value"].numbers(), lines=rows["value"].lines)
    piece.places = tuple(labels[key] for key in ("code", "place") if labels.get(key))
    if "limit" in rows and aquo.is_asked_for(piece, reading):
        reading.ledger.doubt("limit symbol < or >", piece.time[matching(rows["limit"].texts(), "[<>]")])
    index, texts = rows["quality"].distinct() if "quality" in rows else (np.zeros(len(piece.time), int), [""])
    return with_flags(aquo.with_quality(piece, index, [text.strip("[]'") for text in texts], reading), rows, reading)


def _is_kind_of_extreme(labels: dict[str, str]) -> bool:
    return any(labels.get(key, "").upper() in _KINDS_OF_EXTREME for key in ("typing", "quantity"))


def _high_waters(piece: Piece, labels: dict[str, str], kinds: list[Group], zone: Zone, reading: Reading) -> Piece:
    """Other rows say of each time whether it is a high water. Without those, cleaning tells by the levels."""
    piece.rows = "high_waters"
    own = [rows for of, rows in kinds if all(of.get(key) == labels.get(key) for key in ("code", "place", "grouping"))]
    if not own:
        return piece
    time = np.concatenate([_times(rows, zone) for rows in own])
    texts = [rows.get("text", rows["value"]).texts() for rows in own]
    is_high = np.concatenate([matching(text, r"(?i)^(hoogwater.*|hw|1([.,]0)?)$") for text in texts])
    if unknown := (~np.isin(piece.time, time)).sum():
        reading.ledger.warn(f"{unknown} extreme(s) are left out, since no row says whether they are high waters")
    high = np.isin(piece.time, time[is_high])
    reading.ledger.drop("not a high water", (~high).sum())
    return piece.take(high)
