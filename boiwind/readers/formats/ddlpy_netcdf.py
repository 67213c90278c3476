"""Rijkswaterstaat's data as ddlpy saves it: a column that varies is a variable, and any other a global attribute."""

from typing import Any

import numpy as np
import pandas as pd

from boiwind.errors import DataError
from boiwind.readers.formats import aquo
from boiwind.readers.netcdf import cf
from boiwind.readers.netcdf.layout import find_layout
from boiwind.readers.reading import Reading
from boiwind.series.raw import Piece

_VALUE = "Meetwaarde.Waarde_Numeriek"
_COLUMNS = {
    "code": ("Grootheid.Code",),
    "method": ("WaardeBepalingsMethode.Code", "WaardeBepalingsmethode.Code"),
    "process": ("ProcesType",),
    "group": ("Groepering.Code",),
    "unit": ("Eenheid.Code",),
    "datum": ("Hoedanigheid.Code",),
    "station": ("Code",),
    "name": ("Naam",),
}
_QUALITY = ("WaarnemingMetadata.Kwaliteitswaardecode", "WaarnemingMetadata.KwaliteitswaardecodeLijst")


def is_ddlpy(dataset: Any) -> bool:
    return _VALUE in dataset.variables


def read_ddlpy(dataset: Any, reading: Reading) -> list[Piece]:
    source, variable = reading.source, dataset.variables[_VALUE]
    if variable.ndim != 1:
        raise DataError(f"{_VALUE} is not on time alone. Save one station a file.")
    if source.variables not in ((), (_VALUE,)):
        raise DataError(f"ddlpy's files have their values in {_VALUE}. Remove variables:.")
    if source.good_flags:
        raise DataError("its quality codes are judged by Rijkswaterstaat's own table. Remove good_flags:.")
    time, value = find_layout(dataset, variable, zone=source.timezone).time[0], cf.read_values(variable).astype(float)
    columns = pd.DataFrame({key: _column(dataset, names, len(time)) for key, names in _COLUMNS.items()})
    quality, qualities = pd.factorize(pd.Series(_column(dataset, _QUALITY, len(time))))
    selection, pieces = aquo.Selection(reading), []
    for rows in columns.groupby(list(_COLUMNS), sort=False).indices.values():
        own = columns.iloc[rows[0]]
        if not selection.wants(own["code"], f"{own['method']} {own['process']} {own['group']}", len(rows)):
            continue
        piece = Piece(time[rows], value[rows], unit=own["unit"] or None, usual_unit=aquo.usual_unit(reading))
        piece.datum, piece.places = aquo.datum(own["datum"]), tuple(filter(None, (own["station"], own["name"])))
        piece.directions_only = own["code"].upper() in aquo.DIRECTIONS
        piece.rows = "high_waters" if own["group"].upper().startswith("GETETM") else None
        pieces.append(aquo.with_quality(piece, quality[rows].astype(np.int64), list(qualities), reading))
    return selection.checked(pieces)


def _column(dataset: Any, names: tuple[str, ...], length: int) -> list[str]:
    if (variable := cf.find_variable(dataset, names)) is None:
        return [next(filter(None, (cf.attribute(dataset, name) for name in names)), "")] * length
    texts = cf.read_texts(variable)
    if len(texts) not in (1, length):
        raise DataError(f"{variable.name} does not have one value for each time.")
    return texts * (length // len(texts))
