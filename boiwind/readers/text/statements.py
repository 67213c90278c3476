"""What the name of a column, or a line above the header, says of units, datum and missing values."""

import re
from collections.abc import Sequence

from boiwind.config.units import find_unit, known_units, unit_of_size
from boiwind.errors import DataError
from boiwind.readers.reading import Reading
from boiwind.series.model import UNITS

BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_DATUMS = {
    "NAP": r"N\.?A\.?P\.?|normaal amsterdams peil", "MSL": "MSL|mean sea level", "LAT": "(?-i:LAT)", "TAW": "TAW",
    "NHN": "NHN", "ODN": "ODN", "MLLW": "MLLW", "CD": "(?-i:A?CD)|chart datum",
}  # fmt: skip
_ANY_DATUM = re.compile(
    rf"[\s+,]*(t\.?o\.?v\.?|above|boven|rel(\.|ative)? to|w\.?r\.?t\.?)?\s*(?<![a-z])({'|'.join(_DATUMS.values())})"
    r"(?![a-z])\s*\+?|(?<=m)NAP",
    re.IGNORECASE,
)
_BEAUFORT = re.compile(r"(?i)(?<![a-z])(bft|beaufort|windkracht)(?![a-z])")
_NO_UNIT = re.compile(r"(?i)[\W_]*|avg|smp|mean|max|gem\.?|gemiddeld|measured|gemeten|observed")
_OF_THE_SITE = re.compile(
    r"(?i)(station|sensor|site|mast|gauge)s?[ _]?(height|hoogte|elevation)|altitude|^\W*(height|hoogte|elevation)\b"
)
_HEIGHT = re.compile(r"(?i)(\b(at|op) |@ ?|^)[1-9]\d* ?m\b( height| hoogte)?(?!/| ?s)")
_QUANTITY_WORDS = {
    "m": r"level|stand|waterhoogte|wave|golf|surge|value|waarde",
    "m/s": r"wind|speed|snelheid|value|waarde",
    "Pa": r"stress|spanning|value|waarde",
    "s": r"period",
}


def remarks(name: str) -> list[str]:
    """What stands in brackets in the name of a column."""
    return [remark.strip() for remark in BRACKETS.findall(name)]


def datum_in(text: str) -> str | None:
    """The vertical datum that `text` names, if it names just one."""
    found = [name for name, word in _DATUMS.items() if re.search(rf"(?i)(?<![a-ln-z])({word})(?![a-z])", text)]
    return found[0] if len(found) == 1 else None


def datum_above(lines: Sequence[str]) -> str | None:
    about_datum = r"(?i)t\.?o\.?v|above|boven|relative|referen|datum\b|m ?\+? ?NAP"
    said = (line for line in lines if re.search(about_datum, line) and not _OF_THE_SITE.search(line))
    return datum_in(re.sub(r"\bLAT\b", "", " ".join(said)))


def missing_above(lines: Sequence[str]) -> list[float]:
    keyed = r"(?i)\W*(?:null|missing|no.?data|fill|ontbrekende)[ _]?(?:value|waarde)?s?[\s:=;,]+(-?\d+(?:\.\d+)?)\W*$"
    return [float(found[1]) for line in lines if (found := re.match(keyed, line)) and re.search("99|^-", found[1])]


def is_unit(text: str) -> bool:
    """Whether this is surely a unit, with or without a datum."""
    return bool(find_unit(_ANY_DATUM.sub("", text)) or _BEAUFORT.fullmatch(text))


def stated_unit(name: str, above: Sequence[str], reading: Reading, *, spelled_out: bool = False) -> str | None:
    """The unit of the column called `name`, by that name or else by the lines `above` the header.

    Brackets that are not understood stop the file, or are warned of if the unit is known otherwise. A config that has
    `spelled_out` the name has taken note of them.
    """
    si = UNITS[reading.quantity]
    _refuse_beaufort(name, f"column {name!r}")
    texts = [part for remark in remarks(name) for part in re.split(r";|,(?!\d)", _ANY_DATUM.sub("", remark))]
    texts = [without_height(text) if si == "m/s" else text.strip() for text in texts]
    texts = [
        part
        for text in texts
        for part in _unit_apart(re.sub(r"(?i)^in ", "", text), si)
        if not _NO_UNIT.fullmatch(part)
    ]
    units = {text: _unit(text, name, si) for text in texts}
    stated = {unit for unit in units.values() if unit}
    if len(stated) > 1:
        raise DataError(f"column {name!r} states more than one unit: {', '.join(sorted(stated))}.")
    unit = next(iter(stated), None) or _last_words(BRACKETS.sub("", name), si) or unit_above(above, name, reading)
    if unknown := next((text for text, found in units.items() if not found), None):
        if not (unit or reading.source.unit):
            raise DataError(
                f"{unknown!r} in column {name!r} is not a known unit. If it is no unit, give one as unit:, from "
                f"{known_units()}."
            )
        if not spelled_out:
            reading.ledger.warn(
                f"{unknown!r} in column {name!r} is not understood, and the values are read as "
                f"{unit or reading.source.unit}. To confirm that, write the whole name in columns:."
            )
    return unit


def _refuse_beaufort(text: str, subject: str) -> None:
    if found := _BEAUFORT.findall(text):
        raise DataError(
            f"{subject} is in {found[-1]}. A Beaufort force is a class, too coarse for a tail (10 is 24.5 to "
            "28.4 m/s). Use the speeds that were measured."
        )


def without_height(text: str) -> str:
    """Without the height at which wind was measured."""
    return _HEIGHT.sub("", text.strip()).strip()


def _unit_apart(text: str, si: str) -> list[str]:
    """`km/h gust` is a unit and a word. `m/s x 10` and `m per s` are more than their first word."""
    first, _, rest = text.partition(" ")
    unit = find_unit(first)
    is_apart = unit is not None and unit.si == si and not find_unit(text) and not re.search(r"\d|^per\b|^/", rest)
    return [first, rest] if is_apart else [text]


def _unit(text: str, name: str, si: str) -> str | None:
    """The unit that `text` is. None if it is no unit, and an error if it is one that cannot be used."""
    if unit := find_unit("m/s" if (text, si) == ("ms", "m/s") else text):
        return unit.name
    if re.search(r"(?i)[x*/] ?10+\b|\b10+ ?[x*]", text) and not text.startswith("1/"):
        raise DataError(f"column {name!r} is scaled, by {text!r}. Convert it to one of {known_units()}.")
    if not re.fullmatch(r"(0[.,]\d+|1/10+|1e-\d)? ?[A-Za-z%°][\w ./*^-]*", text):  # 10 m is a height
        return None
    import cf_units

    try:
        with cf_units.suppress_errors():
            parsed = cf_units.Unit(text)
    except ValueError:
        return None
    if parsed.is_unknown() or parsed.is_no_unit():
        return None
    if parsed.is_convertible(si) and (unit := unit_of_size(si, parsed.convert(1.0, si))):
        return unit.name
    raise DataError(f"column {name!r} is in {text!r}. Convert it to one of {known_units()}.")


def _last_words(name: str, si: str) -> str | None:
    """The unit that ends a name such as `level_cm` or `Windsnelheid in m/s`, or stands in `wind_kt_avg`."""
    words = re.split(r"[\s_]+", _ANY_DATUM.sub("", name).strip("_ "))
    for count in range(min(3, len(words) - 1), 0, -1):
        for text in (" ".join(words[-count:]), "/".join(words[-count:])):
            if (unit := find_unit("m/s" if text == "ms" else text)) and unit.si == si:
                return unit.name
    units = (find_unit(word) for word in words[1:] if word.lower() not in ("m", "s", "sec", "second"))
    return next((unit.name for unit in units if unit and unit.si == si), None)


def unit_above(lines: Sequence[str], name: str, reading: Reading) -> str | None:
    """The unit in a line `Unit: cm`, or in a line on the column `name` or on the quantity."""
    si, bare = UNITS[reading.quantity], re.escape(BRACKETS.sub("", name).strip())
    own = [line for line in lines if bare and re.match(rf"\W*{bare}\s*[=:]", line)]  # a legend
    others = [line for line in lines if not re.match(r"\W*[A-Z0-9]{1,6}\s*[=:]", line) or "UNIT" in line]
    found = set()
    for line in own or others:
        about = own or re.search(rf"(?i){_QUANTITY_WORDS[si]}", re.sub(r"(?i)(above|mean) sea level", "", line))
        keyed = re.match(r"(?i)(.*?)\b(?:units?|eenheid)\s*[:=;,\t]+\s*\"?(.*?)[\s;,\"]*$", line)
        if keyed and (about or not re.search(r"\w", keyed[1])):
            texts = [text.strip() for text in re.split(r";|,(?!\d)", _ANY_DATUM.sub("", keyed[2]))]
            found.add(_unit(texts[0], name, si) if len(texts) == 1 and texts[0] else None)
        elif about and not _OF_THE_SITE.search(line):
            texts = [*remarks(line), *re.findall(r"(?i)\bin ((?:0[.,]\d+ ?)?[a-z/]+(?: ?s-1)?)", line)]
        else:
            continue
        units = [unit for text in texts if (unit := find_unit(_ANY_DATUM.sub("", text))) and unit.si == si]
        found |= {unit.name for unit in units}
        if si == "m/s" and not units:
            _refuse_beaufort(" ".join(texts), f"by the line {line.strip()[:60]!r} it")
    names = sorted(filter(None, found))
    if len(names) > 1 and reading.source.unit is None:
        raise DataError(f"the lines above its header name the units {', '.join(names)}. Pick one with unit:.")
    return names[0] if len(names) == 1 else None
