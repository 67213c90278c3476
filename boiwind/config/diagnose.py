"""The tests and tail comparisons of `boiwind diagnose`."""

from boiwind.config.base import Section


class DiagnoseSettings(Section):
    pass
