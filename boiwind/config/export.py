"""The Hydra-NL export."""

from boiwind.config.base import Section


class ExportSettings(Section):
    pass
