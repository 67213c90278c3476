"""Extreme wind over a model grid."""

from boiwind.config.base import Section


class GridSettings(Section):
    pass
