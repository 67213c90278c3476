"""The two CSV exports of Rijkswaterstaat's Waterinfo: the full one in UTC+1, that of a chart in Dutch clock time."""

import re

import numpy as np

from boiwind.errors import DataError
from boiwind.readers.formats import aquo
from boiwind.readers.reading import Reading
from boiwind.readers.text.cells import Column, matching
from boiwind.readers.text.columns import Header, find_header, groups, read_columns
from boiwind.readers.text.times import read_times
from boiwind.series.raw import Piece

MISSING = 999_999_999
_FULL = {
    "date": ("WAARNEMINGDATUM",),
    "clock": ("WAARNEMINGTIJD",),
    "value": ("NUMERIEKEWAARDE", "ALFANUMERIEKEWAARDE"),
    "quality": ("KWALITEITSOORDEEL_CODE",),
    "code": ("LOCATIE_CODE",),
    "place": ("MEETPUNT_IDENTIFICATIE",),
    "quantity": ("GROOTHEID_CODE",),
    "description": ("GROOTHEID_OMSCHRIJVING",),
    "method": ("WAARDEBEPALINGSMETHODE_CODE", "WAARDEBEPALINGSMETHODE_OMSCHRIJVING"),
    "unit": ("EENHEID_CODE",),
    "datum": ("HOEDANIGHEID_CODE",),
    "grouping": ("GROEPERING_CODE",),
}
_CHART = {
    "date": ("Datum",),
    "clock": ("Tijd",),
    "value": ("Meting", "Waarde"),
    "place": ("Locatie",),
    "description": ("Parameter",),
    "unit": ("Eenheid",),
}
_LABELS = ("code", "place", "quantity", "description", "method", "unit", "datum", "grouping")
_DESCRIBED = {
    "waterhoogte berekend": "WATHTBRKD", "waterhoogte astronomisch": "WATHTBRKD",
    "waterhoogte verwacht": "WATHTEVERWACHT",
    "waterhoogte": "WATHTE", "waterstand": "WATHTE", "windsnelheid": "WINDSHD", "windrichting": "WINDRTG",
    "significante golfhoogte": "Hm0",
}  # fmt: skip
_DATUMS = {"normaal amsterdams peil": "NAP", r"\bnap\b": "NAP", "mean sea level": "MSL", r"\bmsl\b": "MSL"}
_GAP = r"(?i)^(99|hiaat.*)$"
_BAD = r"(?i)afgekeurd|onbetrouwbaar|foutie[fv]"


def header_of(text: str) -> Header | None:
    full = find_header(text, lambda it: it.has("WAARNEMINGDATUM") and bool(it.first(*_FULL["value"])), "WAARNEMING")
    return full or find_header(text, _is_chart, "Datum")


def _is_chart(header: Header) -> bool:
    """Datum, Tijd and Waarde alone could be anybody's table, in any zone."""
    marks = (
        header.has("Meting") + header.has("Verwachting") + header.has("Parameter", "Locatie") + header.has("Eenheid")
    )
    return header.has("Datum", "Tijd") and bool(header.first(*_CHART["value"])) and marks > 1


def read_waterinfo(text: str, reading: Reading) -> list[Piece]:
    header = header_of(text) or find_header(text, lambda header: header.has("Datum", "Tijd", "Meting"))
    if header is None:
        raise DataError("it is not a Waterinfo export: no line names WAARNEMINGDATUM, or Datum, Tijd and Meting.")
    is_full = header.has("WAARNEMINGDATUM")
    names = {key: header.first(*options) for key, options in (_FULL if is_full else _CHART).items()}
    columns = read_columns(text, header, names)
    stated = re.search(r"UTC|GMT", header.remark(names["clock"] or names["date"] or ""))
    zone = reading.source.timezone or (stated.string if stated else "UTC+1" if is_full else "Europe/Amsterdam")
    if not re.fullmatch(r"(UTC|GMT)(\+\d)?", zone) and not reading.source.timezone and stated:
        raise DataError(f"its times are in {zone!r}. Give timezone:.")
    pieces, selection = [], aquo.Selection(reading)
    for labels, rows in groups(columns, _LABELS):
        description = labels.get("description", "").lower()
        code = labels.get("quantity") or next((c for text, c in _DESCRIBED.items() if text in description), description)
        if labels.get("grouping", "").upper().startswith("GETET"):
            code = "tidal extremes (ask for the series, or for DIA)"
        if not selection.wants(code, labels.get("method", ""), len(rows["value"])):
            continue
        piece = _piece(rows, zone, reading)
        piece.places = tuple(labels[key] for key in ("code", "place") if labels.get(key))
        piece.unit, piece.usual_unit = labels.get("unit") or None, aquo.usual_unit(reading)
        described = next((datum for pattern, datum in _DATUMS.items() if re.search(pattern, description)), "")
        piece.datum = aquo.datum(labels.get("datum", described)) if reading.quantity == "wl" else None
        piece.directions_only = code.upper() in aquo.DIRECTIONS
        pieces.append(piece)
    return selection.checked(pieces)


def _piece(rows: dict[str, Column], zone: str, reading: Reading) -> Piece:
    when = [rows[key] for key in ("date", "clock") if key in rows]
    time = read_times(when, zone, reading.source.date_format, dutch=True)
    if len(when) == 1 and len(np.unique(time)) < len(time) / 2:
        raise DataError("it has dates but no column WAARNEMINGTIJD.")
    value, rejected = rows["value"].numbers(), None
    missing = np.abs(value) >= MISSING
    if "quality" in rows:
        missing |= matching(rows["quality"].texts(), _GAP)
        rejected = matching(rows["quality"].texts(), _BAD)
    return Piece(time, np.where(missing, np.nan, value), rejected=rejected)
