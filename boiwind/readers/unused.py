"""Keys of a source that none of its files had a use for."""

from collections.abc import Sequence

from boiwind.config.source import Source
from boiwind.errors import DataError
from boiwind.readers.reading import Reading
from boiwind.series.raw import Piece, some

_DATED = {"table", "knmi_hourly", "knmi_daily", "knmi_potential", "knmi_high_waters", "waterinfo"}
# The formats that always use a key. Other readers add it to `Reading.applied` when they do.
_USED_BY: dict[str, set[str]] = {
    "columns": {"table", "knmi_hourly", "knmi_daily"},
    "date_format": _DATED,
    "sheet": set(),
    "member": set(),
    **{key: {"netcdf"} for key in ("point", "height", "forecast_months", "accept_daily_means", "variables")},
    "good_flags": {"netcdf"},
}
_CHANGE_THE_NUMBERS = ("variables", "good_flags")


def check_unused(reading: Reading, pieces: Sequence[Piece]) -> None:
    """Stop on a key that should have changed the numbers, and warn of any other."""
    source, formats = reading.source, {piece.format for piece in pieces}
    unused = [key for key, users in _USED_BY.items() if not users & formats and key not in reading.applied]
    if reading.quantity != "wl":
        unused += ["datum", "high_waters"]
    if "netcdf" not in formats and not any(piece.places for piece in pieces):
        unused.append("location")
    for key in unused:
        if getattr(source, key) != Source.model_fields[key].default:
            files = f"{some(dict.fromkeys(piece.file for piece in pieces), 2)} ({some(sorted(formats))})"
            if key in _CHANGE_THE_NUMBERS:
                raise DataError(f"{key}: cannot be applied to {files}. Remove it.")
            reading.ledger.warn(f"{key}: does not apply to {files}, and changes nothing")
