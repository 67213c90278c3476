"""The place of a file that names it only in its title or its own name, and station ids."""

import re
import unicodedata
from collections.abc import Collection
from pathlib import Path, PurePosixPath

_SUFFIXES = re.compile(r"(\.[A-Za-z][A-Za-z0-9]{0,6})+$")
_DATES = re.compile(r"(?<!\d)(1[89]|20)\d\d([-_]?[01]\d([-_]?[0-3]\d(\d{2,6})?)?)?(?!\d)([.-]\d\d?(?!\d))?|\(\d+\)")
_WHAT = re.compile(
    r"(?<![^\W_])(measured|model|wind|speed|direction|stress|(water_?)?levels?|waterstand(en)?|multi_int|his)(?![^\W_])",
    re.IGNORECASE,
)
_NO_NAME = re.compile(r"water|datum|stand|bron|source|knmi|numbers|data|\b(NAP|cm)\b", re.IGNORECASE)
_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


def place_in_name(name: str, path: Path) -> str:
    """The name of a file without its dates and its quantity; else that of its folder. Other numbers stay."""
    stem = _WHAT.sub("", _DATES.sub("", _SUFFIXES.sub("", PurePosixPath(name).name)))
    return re.sub(r"[\s_.-]+", " ", stem).strip() or path.absolute().parent.name or "station"


def place_in_title(text: str) -> str | None:
    """Rijkswaterstaat's lists start with a line that holds the name of the gauge and nothing else."""
    first = re.sub(r"(?i)^(station|locatie)\s*:?", "", text.lstrip().partition("\n")[0].strip("# ")).strip()
    is_name = re.fullmatch(r"[^\W\d_]?['\w .()-]{2,40}", first) and not re.search(r"\d{4}", first)
    return first if is_name and len(first.split()) <= 4 and not _NO_NAME.search(first) else None


def station_id(place: str, taken: Collection[str]) -> str:
    plain = unicodedata.normalize("NFKD", place).encode("ascii", "ignore").decode().lower()
    stem = re.sub(r"[^a-z0-9]+", "_", plain)[:50].strip("_") or "station"
    stem = f"station_{stem}" if stem.isdigit() or _DEVICE.fullmatch(stem) else stem
    return next(name for n in range(1, len(taken) + 2) if (name := stem if n == 1 else f"{stem}_{n}") not in taken)
