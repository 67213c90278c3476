"""The Hydra-NL export."""

from typing import Literal

from boiwind.config.base import Section


class ExportSettings(Section):
    error_distribution: Literal["lognormal", "normal"] = "lognormal"  # TR-406, eq. 25 or eq. 27
