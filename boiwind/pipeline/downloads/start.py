"""`boiwind init --from`, from the paths given to the config written."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from boiwind.errors import ConfigError, DataError
from boiwind.pipeline.downloads.config_text import config_text
from boiwind.pipeline.downloads.gather import gather
from boiwind.pipeline.downloads.look import look
from boiwind.pipeline.downloads.record import Record


def write_config(config: Path, paths: Sequence[Path], say: Callable[[str], None]) -> int:
    """Says what each file is, and returns the number of stations."""
    if config.exists() or config.is_symlink():
        raise ConfigError(f"{config} exists already and is left alone. Give the config another name.")
    records: list[Record] = []
    for path in {path.resolve(): path for given in paths for path in _files(given)}.values():
        found, refusals = look(path)
        for text in [*(record.describe() for record in found), *(f"not used: {why}" for why in refusals)]:
            say(f"{path}: {text}")
        records += found
    if not records:
        raise DataError("no file holds wind, water levels or waves that can be read, so no config is written.")
    places = gather(records)
    try:
        config.parent.mkdir(parents=True, exist_ok=True)
        text = config_text(places, config.parent)
        with config.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise DataError(f"cannot write {config}: {error.strerror or error}") from None
    return len(places)


def _files(given: Path) -> Iterator[Path]:
    """A file, or all below a folder that are not hidden."""
    if not given.is_dir():
        yield given
        return
    for path in sorted(given.rglob("*"), key=Path.as_posix):
        if path.is_file() and not any(part.startswith(".") for part in path.relative_to(given).parts):
            yield path
