"""`boiwind simulate`: the files that a config's sources name, and their truth beside them."""

import hashlib
import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pandas as pd
import pyarrow as pa

from boiwind.config.paths import expand
from boiwind.config.root import Config
from boiwind.config.simulate import SimulateSettings
from boiwind.errors import ConfigError, DataError
from boiwind.series.model import Series
from boiwind.series.store import read_description, write_series
from boiwind.simulate.marginals import Reference
from boiwind.simulate.site import MEASURED_SOURCES, MODEL_SOURCES, TRUTH_COLUMNS, Site
from boiwind.stats.resampling.seeds import Seeds

TRUTH_FILE = "truth.csv"
_TRUTHS = {TRUTH_FILE: Site.truth, "truth_storms.csv": Site.storm_truth}
_RECORD_FILE = ".boiwind-simulated.json"
_TRUTH_HEADER = ",".join(("station", *TRUTH_COLUMNS)).encode()
_QUANTITIES = {
    "model_stress": ["stress", "potwind"],
    "measured_wind": ["wind"],
    "model_level": ["wl"],
    "measured_level": ["wl"],
}


def simulate(config: Config, *, force: bool = False, progress: Callable[[str], None]) -> list[Path]:
    """Write what is missing or out of date, or with `force` everything, and return the files written.

    Nothing is written if any of the files exists and is not simulated, with or without `force`.
    """
    settings = _settings(config)
    targets = target_files(config)
    paths = [path for files in targets.values() for path in files.values()]
    truth_path = paths[0].parent / TRUTH_FILE
    for path in (*paths, *map(truth_path.with_name, _TRUTHS)):
        if path.exists() and not _is_simulated(path):
            raise DataError(f"{path} exists and is not simulated, so it is left alone. Move it, or name another file.")
    sites = {name: _site(config, settings, name) for name in targets}

    record, written = _Record(truth_path.parent / _RECORD_FILE), []
    for name, files in targets.items():
        recipes = {source: _recipe(config, settings, name, source) for source in files}
        due = [source for source, path in files.items() if force or not record.holds(path, recipes[source])]
        if due:
            progress(f"{name}: simulating {', '.join(due)}")
        for source, series in _draw(sites[name], settings, Seeds(config.settings.seed, (name, "simulate")), due):
            with _replacing(files[source]) as draft:
                write_series(series, draft)
            record.add(files[source], recipes[source])
            written.append(files[source])

    for file, table in _TRUTHS.items():
        truth = pd.concat(_truth(config, settings, name, partial(table, site)) for name, site in sites.items())
        path, text = truth_path.with_name(file), truth.to_csv(index=False, lineterminator="\n").encode()
        if force or not path.exists() or path.read_bytes() != text:
            with _replacing(path) as draft:
                draft.write_bytes(text)
            written.append(path)
    progress(f"the true return values are in {truth_path}" if written else "the simulated files are up to date")
    return written


def _settings(config: Config) -> SimulateSettings:
    settings = config.settings.simulate
    if settings is None:
        raise ConfigError(f"{config.path} has no simulate section. Add `simulate: {{}}` to simulate its sources.")
    if config.broken:
        raise ConfigError("\n".join(config.broken.values()))
    if unknown := settings.sites.keys() - config.settings.stations.keys():
        raise ConfigError(f"{config.path}: simulate.sites has {', '.join(sorted(unknown))}, which stations does not")
    return settings


def target_files(config: Config) -> dict[str, dict[str, Path]]:
    """By station and source, the file to write. Wave sources are not simulated."""
    targets: dict[str, dict[str, Path]] = {}
    owners: dict[Path, str] = {}
    for name, station in config.settings.stations.items():
        for part, source in station.sources.items():
            if part not in _QUANTITIES:
                continue
            label, pattern = f"{name}.{part}", source.files[0]
            path = expand(pattern, config.folder)
            if len(source.files) > 1 or path.suffix != ".parquet" or set(pattern) & set("*?["):
                raise ConfigError(f"{label}: a simulated source is one .parquet file, not {', '.join(source.files)}")
            if owners.setdefault(path.resolve(), label) != label:
                raise ConfigError(f"{label} and {owners[path.resolve()]} both name {path}. Give each its own file.")
            targets.setdefault(name, {})[part] = path
    if not targets:
        raise ConfigError(f"{config.path} has no station with a wind or level source to simulate")
    return targets


def _is_simulated(path: Path) -> bool:
    try:
        if path.name in _TRUTHS:
            with path.open("rb") as file:
                return file.readline().rstrip() == _TRUTH_HEADER
        return bool((read_description(path) or {}).get("simulated"))
    except (OSError, ValueError, pa.ArrowException):
        return False


def _reference(config: Config, settings: SimulateSettings, name: str) -> Reference | None:
    level = config.settings.stations[name].level
    if level is None or level.reference is None:
        return None
    return Reference(settings.site(level.reference).level, level.factor, level.offset)


def _site(config: Config, settings: SimulateSettings, name: str) -> Site:
    reference = _reference(config, settings, name)
    try:
        if reference and settings.site(name).level.model_fields_set & {"model_factor", "model_offset"}:
            raise ConfigError("the model's bias follows from level.reference; leave out model_factor and model_offset")
        return Site(settings.site(name), reference)
    except ConfigError as error:
        raise ConfigError(f"{config.path}: simulate.sites.{name}: {error}") from None


def _draw(site: Site, settings: SimulateSettings, seeds: Seeds, sources: list[str]) -> Iterator[tuple[str, Series]]:
    if modelled := [source for source in sources if source in MODEL_SOURCES]:
        yield from site.model(settings.model_years, seeds, modelled).items()
    if measured := [source for source in sources if source in MEASURED_SOURCES]:
        series = site.measured(settings.measured_years, seeds, settings.last_year)
        yield from ((source, series[source]) for source in measured)


def _truth(
    config: Config, settings: SimulateSettings, name: str, table: Callable[[float, float], pd.DataFrame]
) -> pd.DataFrame:
    station, year = config.settings.stations[name], config.settings.reference_year
    rise = model_rise = 0.0
    if level := station.level:
        rise = level.sea_level_rise * (year - settings.last_year)
        model_rise = level.sea_level_rise * (year - (level.base_year or year))
    truth = table(rise, model_rise)
    if "model_level" not in station.sources:
        truth.loc[truth["quantity"] == "wl", "model_value"] = float("nan")
    quantities = [quantity for source in station.sources for quantity in _QUANTITIES.get(source, [])]
    if level:
        quantities.append("wl")
    truth.insert(0, "station", name)
    return truth[truth["quantity"].isin(quantities)]


def _recipe(config: Config, settings: SimulateSettings, name: str, source: str) -> str:
    """A hash of all that a file depends on, the simulator's own code included."""
    length = settings.model_years if source in MODEL_SOURCES else (settings.measured_years, settings.last_year)
    facts = (config.settings.seed, name, source, length, settings.site(name), _reference(config, settings, name))
    code = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    return hashlib.sha256(repr(facts).encode() + code).hexdigest()


class _Record:
    """Which recipe made each file, and how the file was left."""

    def __init__(self, path: Path) -> None:
        self._path = path
        try:
            self._entries = dict(json.loads(path.read_bytes()))
        except (OSError, ValueError, TypeError):
            self._entries = {}

    def _key(self, path: Path) -> str:
        return os.path.relpath(path, self._path.parent)

    def holds(self, path: Path, recipe: str) -> bool:
        return path.exists() and self._entries.get(self._key(path)) == [recipe, *_size_and_time(path)]

    def add(self, path: Path, recipe: str) -> None:
        self._entries[self._key(path)] = [recipe, *_size_and_time(path)]
        with _replacing(self._path) as draft:
            draft.write_text(json.dumps(self._entries, indent=1), encoding="utf-8")


def _size_and_time(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    """A draft that takes the place of `path` only once it is whole."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise DataError(f"cannot write {path}: {error.strerror or error}") from None
