"""The export to the load models."""

from typing import Literal

from boiwind.config.base import Section


class ErrorSettings(Section):
    error_distribution: Literal["lognormal", "normal"] = "lognormal"  # TR-406, eq. 25 or eq. 27


class ExportSettings(ErrorSettings):
    hlcd: str | None = None
