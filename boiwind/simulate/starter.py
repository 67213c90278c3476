"""`boiwind init`: a commented config, and simulated data on which it runs."""

import re
from importlib.resources import files
from pathlib import Path

from boiwind.config.load import load_config
from boiwind.errors import ConfigError, DataError
from boiwind.simulate.write import simulate


def write_starter(path: Path) -> list[Path]:
    """Write the config `path` and the folder `<its stem>-data` beside it, and return the files, the config first."""
    folder = path.parent / (re.sub(r"[^\w.-]", "_", path.stem) + "-data")  # nothing that YAML or a glob would read
    for taken in (path, folder):
        if taken.exists() or taken.is_symlink():
            raise ConfigError(f"{taken} exists already and is left alone. Give the config another name.")
    template = files("boiwind.simulate").joinpath("starter.yaml").read_text(encoding="utf-8")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(template.replace("DATA_FOLDER", folder.name))
    except OSError as error:
        raise DataError(f"cannot write {path}: {error.strerror or error}") from None
    return [path, *simulate(load_config(path), progress=lambda message: None)]
