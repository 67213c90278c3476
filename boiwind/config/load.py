"""From a YAML file to validated settings."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from boiwind.config.editions import EDITIONS
from boiwind.config.explain import Keys, explain, line_of, shown
from boiwind.config.links import section_problems, station_problems
from boiwind.config.marks import open_marks
from boiwind.config.root import Config, Defaults, Settings
from boiwind.config.schema import with_empty_sections
from boiwind.config.station import Station
from boiwind.config.yaml_tree import Keyed, read_yaml
from boiwind.errors import ConfigError

_STATION_ID = re.compile(r"\w([\w .-]{0,62}[\w-])?")
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)


@dataclass(frozen=True)
class _File:
    path: Path
    tree: Keyed

    def message(self, keys: Keys, cause: str) -> str:
        """`config.yaml, line 12: hoekvanh.wind.fraction: cause`."""
        named = keys[1:] if keys[:1] == ("stations",) and len(keys) > 1 else keys
        place = ".".join(key[:70] if key.isprintable() else repr(key[:70]) for key in named if isinstance(key, str))
        return f"{self.path}, line {line_of(self.tree, keys)}: {place}{': ' if place else ''}{cause}"

    def error(self, keys: Keys, cause: str) -> ConfigError:
        return ConfigError(self.message(keys, cause))


def load_config(path: Path) -> Config:
    """The settings of the file. A wrong station is set aside in `Config.broken`; any other error is raised."""
    if marks := open_marks(path):
        raise ConfigError("\n".join(marks))
    tree = read_yaml(path)
    if not isinstance(tree, Keyed):
        raise ConfigError(f"{path}: expected settings such as stations:; found {shown(tree)}.")
    file = _with_edition(_File(path, with_empty_sections(tree, Settings)))
    own_keys = _own_keys(file.tree.get("stations"))
    _merge_defaults(file)
    stations, broken = _stations(file)
    top = file.tree.clone()
    top.pop("defaults", None)
    try:
        settings = Settings.model_validate({**top, "stations": stations})
    except ValidationError as error:
        raise file.error(*explain(error.errors(), Settings, top)) from None
    if not stations and settings.grid is None:
        raise ConfigError("\n".join(broken.values()) or f"{path}: nothing to analyse. Add a station under stations:.")
    _check_ids(file, ("scenarios",), file.tree.get("scenarios", Keyed()), "scenario name")
    if settings.coast is not None:
        _check_ids(file, ("coast", "gauges"), file.tree["coast"]["gauges"], "gauge id")
    if problem := next(section_problems(settings, broken), None):
        raise file.error(*problem)
    return Config(path.absolute(), settings, broken, own_keys)


def _with_edition(file: _File) -> _File:
    """The file on top of the defaults of its edition, which count as written on the line of that key."""
    name = file.tree.get("edition", Settings().edition)
    if not isinstance(name, str) or name not in EDITIONS:
        raise file.error(("edition",), f"expected {' or '.join(EDITIONS)}; found {shown(name)}.")
    own, line = file.tree.clone(), line_of(file.tree, ("edition",))
    if (defaults := own.pop("defaults", None)) is not None:
        own["defaults"] = with_empty_sections(defaults, Defaults)
    return _File(file.path, _merged(_keyed(EDITIONS[name], line), own))


def _keyed(value: Any, line: int) -> Any:
    if not isinstance(value, dict):
        return value
    keyed = Keyed()
    for key, inner in value.items():
        keyed.put(key, _keyed(inner, line), line)
    return keyed


def _own_keys(stations: Any) -> dict[tuple[str, str], list[str]]:
    return {
        (name, section): [key for key, value in keys.items() if value is not None]
        for name, station in (stations.items() if isinstance(stations, Keyed) else ())
        for section, keys in (station.items() if isinstance(station, Keyed) else ())
        if section in Defaults.model_fields and isinstance(keys, Keyed)
    }


def _merge_defaults(file: _File) -> None:
    """Put `defaults` under the sections that each station has, in the file's own copy of the tree."""
    defaults = file.tree.get("defaults")
    if defaults is None:
        return
    defaults = with_empty_sections(defaults, Defaults)
    try:
        Defaults.model_validate(defaults)
    except ValidationError as error:
        # A rule that ties several keys can be judged only once a station has added its own.
        ties = ("missing", "value_error")
        errors = [one for one in error.errors() if not (one["type"] in ties and isinstance(one["input"], dict))]
        if errors:
            keys, cause = explain(errors, Defaults, defaults)
            raise file.error(("defaults", *keys), cause) from None
    stations = file.tree.get("stations")
    for station in stations.values() if isinstance(stations, Keyed) else ():
        for section in defaults:
            if isinstance(station, Keyed) and section in station:
                station[section] = _merged(defaults[section], station[section])


def _merged(under: Any, over: Any) -> Any:
    if not (isinstance(under, Keyed) and isinstance(over, Keyed)):
        return over
    merged = under.clone()
    for key, value in over.items():
        merged.put(key, _merged(under.get(key), value), over.lines[key])
    return merged


def _stations(file: _File) -> tuple[dict[str, Station], dict[str, str]]:
    """The usable stations, and the message of each of the others."""
    written = file.tree.get("stations", Keyed())
    if not isinstance(written, Keyed):
        raise file.error(("stations",), f"expected each station under its id, with no dash; found {shown(written)}.")
    _check_ids(file, ("stations",), written, "station id")
    stations: dict[str, Station] = {}
    broken: dict[str, str] = {}
    for name, data in written.items():
        try:
            stations[name] = Station.model_validate(data)
        except ValidationError as error:
            keys, cause = explain(error.errors(), Station, data)
            broken[name] = file.message(("stations", name, *keys), cause)
    while unlinked := {name: found for name in stations if (found := next(station_problems(name, stations), None))}:
        for name, (keys, cause) in unlinked.items():
            broken[name] = file.message(("stations", name, *keys), cause)
            del stations[name]
    return stations, {name: broken[name] for name in written if name in broken}


def _check_ids(file: _File, section: Keys, names: Keyed, what: str) -> None:
    """Ids name files and folders, so a wrong one stops everything, and never reaches the work directory."""
    seen: dict[str, str] = {}
    for name in names:
        if not _STATION_ID.fullmatch(name):
            raise file.error(
                (*section, name),
                f"a {what} is used in file names. Use at most 64 letters, digits and _, with -, . or spaces "
                f"between them{'; any other text can go in name:' * (section == ('stations',))}.",
            )
        if _DEVICE.fullmatch(name):
            raise file.error((*section, name), f"Windows allows no file of this name. Choose another {what}.")
        other = seen.setdefault(unicodedata.normalize("NFKC", name).casefold(), name)
        if other != name:
            cause = f"differs only in letter case from {other} on line {names.lines[other]}, so they can share files"
            raise file.error((*section, name), f"{cause}. Choose another {what}.")
