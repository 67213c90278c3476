"""The commented config for the places that were found."""

import glob
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from typing import Any

from boiwind.config.marks import MARK
from boiwind.config.paths import find_files
from boiwind.errors import BoiwindError
from boiwind.methods.analysis import METHODS
from boiwind.pipeline.downloads.gather import Place
from boiwind.pipeline.downloads.names import station_id
from boiwind.pipeline.downloads.record import Record
from boiwind.series.observed import Observed
from boiwind.series.rows import IN_WORDS, possible_kinds

MOST_LISTED = 6  # more files get a pattern, if one fits them exactly
FEWEST_YEARS = 1
_SECTIONS = {"wind": ("model_stress", "measured_wind"), "level": ("model_level", "measured_level")}
_UNSPELLABLE = re.compile(r"[\\\x00-\x1f\x85\u2028\u2029\ud800-\udfff\ufffd]|\$(?=\{)|^~")
_YAML_WORDS = ("null", "true", "false", "yes", "no", "on", "off")
_HEAD = """\
# Written by `boiwind init --from`. Paths are relative to this file. `boiwind check` validates it, and points to
# each line that is left for you to fill in.

seed: 1
reference_year: 2035  # water levels are raised to this year

stations:"""


def config_text(places: Sequence[Place], folder: Path) -> str:
    lines, taken = [_HEAD], set[str]()
    for place in places:
        taken.add(name := station_id(place.name, taken))
        lines += [f"  {_spelled(name)}:", *(f"    {line}" for line in _station(place, folder)), ""]
    return "\n".join(lines)


def _station(place: Place, folder: Path) -> Iterator[str]:
    yield from map(_comment, place.remarks)
    yield f"name: {_spelled(place.name)}"
    yield "sources:"
    for record in place.records:
        yield from (f"  {line}" for line in _source(record, folder))
    by_name = {record.name: record for record in place.records}
    for section, sources in _SECTIONS.items():
        if record_of_section := next((by_name[name] for name in sources if name in by_name), None):
            yield _analysis(section, record_of_section)
    if "measured_level" in by_name:
        yield _comment("For a load model, add rd: [x, y] of the gauge, and a wind_station: see docs/walkthrough.md.")
    if None in by_name:
        yield _analysis(MARK, by_name[None])
    if "hm0" in by_name:
        yield _comment("Waves are analysed by region: add a waves section, as docs/regional.md describes.")


def _source(record: Record, folder: Path) -> Iterator[str]:
    yield _comment(record.describe())
    unknown = "What do the files hold: measured_wind, measured_level, hm0, model_stress or model_level?"
    yield f"{record.name}:" if record.name else f"{MARK}:  {_comment(unknown)}"
    yield "  files:"
    yield from (f"    - {_spelled(pattern)}" for pattern in _patterns(record.files, folder))
    members = list(dict.fromkeys(map(glob.escape, record.members)))
    settings: dict[str, Any] = record.settings | ({"member": members} if record.picks_members else {})
    columns = settings.pop("columns", {})
    yield from (f"  {key}: {_spelled(value)}" for key, value in settings.items() if key not in record.questions)
    questions = dict(record.questions)
    value = questions.pop("columns.value", None)
    if (columns or value) and "columns" not in questions:
        yield "  columns:"
        yield from (f"    {key}: {_spelled(name)}" for key, name in columns.items())
        yield from [f"    value: {MARK}  {_comment(value)}"] if value else []
    yield from (f"  {key}: {MARK}  {_comment(question)}" for key, question in questions.items())


def _analysis(section: str, record: Record) -> str:
    """With the first method of the table that is sound on the record's rows."""
    series, method, reason = record.series, "gw", "the default method, gw"
    if series is not None:
        kind = series.rows or possible_kinds(series)[0]
        method = next(name for name, each in METHODS.items() if kind in each.rows)
        reason = f"method {method}, which is sound on {IN_WORDS[kind]}"
    line = f"{section}: " + ("{}" if method == "gw" else f"{{method: {method}}}")
    if section == MARK:
        return f"{line}  {_comment('Is it wind or level that is analysed? For waves, remove this line.')}"
    if series is not None and series.rows is not None:
        if series.quantity == "wl" and series.rows == "regular" and series.step_hours() > 3:
            return _comment(f"{line}  is left out: levels {series.step_hours():g} hours apart miss the high waters")
        if (years := Observed(series).total_years) < FEWEST_YEARS:
            return _comment(f"{line}  is left out: {365.25 * years:.0f} days are too few for return values")
    return f"{line}  {_comment(reason)}"


def _patterns(files: Sequence[Path], folder: Path) -> list[str]:
    names = [_relative(path, folder) for path in files]
    if len(names) > MOST_LISTED:
        start = _shared_start(names)
        end = _shared_start([name[len(start) :][::-1] for name in names])[::-1]
        pattern = _escaped(start.rstrip("0123456789")) + "*" + _escaped(end.lstrip("0123456789"))
        with suppress(BoiwindError):
            if {path.resolve() for path in find_files([pattern], folder)} == {path.resolve() for path in files}:
                return [pattern]
    return [_escaped(name) if _UNSPELLABLE.search(name) else name for name in names]


def _shared_start(texts: Sequence[str]) -> str:
    return "".join(
        letters[0] for letters in takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))
    )


def _relative(path: Path, folder: Path) -> str:
    """From the config's folder, unless the two share no more than the root."""
    path, folder = path.parent.resolve() / path.name, folder.resolve()
    is_near = path.parts[:2] == folder.parts[:2]
    return Path(os.path.relpath(path, folder) if is_near else path).as_posix()


def _escaped(name: str) -> str:
    """A pattern that matches the name, in which nothing is taken for a variable or a separator."""
    return _UNSPELLABLE.sub(lambda found: f"[{found[0]}]" if found[0] in "$~" else "?", glob.escape(name))


def _spelled(value: Any) -> str:
    if isinstance(value, list):
        return _spelled(value[0]) if len(value) == 1 else f"[{', '.join(map(_spelled, value))}]"
    if re.fullmatch(r"[A-Za-z][\w./-]*", value, re.ASCII) and value.lower() not in _YAML_WORDS:
        return str(value)
    text = re.sub(r"[\ud800-\udfff\ufffd]", "?", value).replace("\\", "\\\\").replace('"', '\\"')
    return '"' + "".join(c if c.isprintable() else f"\\U{ord(c):08X}" for c in text) + '"'


def _comment(text: str) -> str:
    return "# " + "".join(c if c.isprintable() else " " for c in text)
