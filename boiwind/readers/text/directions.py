"""A column of directions: degrees, radians, or points of the compass in Dutch or English."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from boiwind.arrays import FloatArray
from boiwind.errors import DataError
from boiwind.readers.text.cells import Column
from boiwind.readers.text.statements import remarks, without_height
from boiwind.series.raw import Ledger
from boiwind.series.screen import compass

_ENGLISH = ("nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw", "n")
_POINTS = {
    spelling: str(22.5 * number)
    for number, point in enumerate(_ENGLISH, 1)
    for spelling in (point, point.replace("e", "o").replace("s", "z"))
} | dict.fromkeys(("vrb", "var", "variable", "variabel", "veranderlijk", "c", "calm", "stil", "windstil"), "")
_WINDS = re.compile(r"(n)(?:orth|oord(?:en)?)|(e)ast|(o)ost(?:en)?|(s)outh|(z)uid(?:en)?|(w)est(?:en)?|[ -]|\.(?!\d)")
_DEGREES = re.compile(
    r"(?i)deg(ree)?s?[tn]?|gr|graad|graden|true|north|noord|n|t|from|coming|uit|in|nautical|meteorological|compass"
    r"|kompas|clockwise|avg|smp|mean|0|360"
)
_RADIANS = re.compile(r"(?i)rad|radians?|radia(al|len)")
_TOWARDS = re.compile(r"(?i)to|towards?|going|naar|oceanographic")
_OTHER_SCALE = re.compile(r"(?i)\b(gon|grad|tens|deca\w*|cartesi\w+|math\w*|(counter|anti)-?clockwise|east)\b|0[.,]1")


def read_directions(column: Column, above: Sequence[str] = (), *, spelled_out: bool = False) -> FloatArray:
    """Degrees that the wind comes from. A config that has `spelled_out` the name has taken note of its brackets."""
    parts = (without_height(part) for remark in remarks(column.name) for part in re.split(r";|,(?!\d)", remark))
    said = re.sub(r"(?i)\b(rel\w*\.?|respect) to\b|\b0 to 360|t\.o\.v\.?", "", " ".join(parts))
    words = re.findall(r"[^\W_º]+", said)
    unknown = [word for word in words if not any(kind.fullmatch(word) for kind in (_DEGREES, _RADIANS, _TOWARDS))]
    if _OTHER_SCALE.search(said) or (unknown and not spelled_out):
        advice = "Convert it" if _OTHER_SCALE.search(said) else "If it is, write the whole name in columns:"
        raise DataError(f"{said!r} in column {column.name!r} is not known as degrees from north. {advice}.")
    words += re.findall(r"(?i)[_ ](rad|radians|to|towards)(?=$|_direction)", column.name)
    words += re.findall(r"(?i)(?:direction|richting)\W+(?:is |in |unit\W+)*(rad|radians|radialen)\b", "\n".join(above))
    numbers = _as_numbers(column).numbers()
    if any(map(_RADIANS.fullmatch, words)):
        is_code = np.abs(numbers) > 7
        is_sentinel = np.isin(np.abs(numbers), (99, 99.9, 99.99)) | (np.abs(numbers) >= 990)
        column.refuse_any(is_code & ~is_sentinel, "is no angle in radians.")
        numbers = np.where(is_code, np.nan, np.degrees(numbers) % 360)
    if any(map(_TOWARDS.fullmatch, words)):
        known = compass(numbers, Ledger())
        assert known is not None
        # Codes stay as they are, for the cleaning to find and report.
        numbers = np.where(np.isnan(known), numbers, (numbers + 180) % 360)
    return numbers


def _as_numbers(column: Column) -> Column:
    if pa.types.is_floating(column.cells.type) or pa.types.is_integer(column.cells.type):
        return column
    cells = column.texts()
    words = pc.unique(cells.filter(pc.not_equal(pc.ascii_ltrim(cells, "0123456789.,-"), "")))
    if all(_in_degrees(word) == word for word in words.to_pylist()):
        return column
    codes, texts = column.distinct()
    return Column(column.name, pa.array(map(_in_degrees, texts), pa.string()).take(codes), column.lines)


def _in_degrees(text: str) -> str:
    letters = _WINDS.sub(lambda word: "".join(word.groups("")), text.lower())
    return _POINTS.get(letters, text.removesuffix("°"))
