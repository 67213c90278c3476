"""What `boiwind simulate` makes."""

from boiwind.config.base import Section


class SimulateSettings(Section):
    pass
