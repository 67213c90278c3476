"""From a YAML file to validated settings."""

from pathlib import Path

import yaml
from pydantic import ValidationError

from boiwind.config.root import Config, Settings
from boiwind.errors import ConfigError


def load_config(path: Path) -> Config:
    raw = yaml.safe_load(path.read_text())
    defaults = raw.pop("defaults", {})
    for station in raw.get("stations", {}).values():
        for section in ("wind", "level"):
            if section in station:
                station[section] = {**defaults.get(section, {}), **(station[section] or {})}
    try:
        return Config(path.absolute(), Settings.model_validate(raw))
    except ValidationError as error:
        raise ConfigError(f"{path}: {error}") from None
