"""The export to the load models."""

from typing import Literal

from boiwind.config.base import Section


class ErrorSettings(Section):
    error_distribution: Literal["lognormal", "normal"] = "lognormal"
    """Of a return value (TR-406, eq. 25 or 27)."""


class ExportSettings(ErrorSettings):
    hlcd: str | None = None
    """Hydra-Ring database to copy and fill."""
