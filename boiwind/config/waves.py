"""A wave site, and the regional analysis of all of them."""

from boiwind.config.base import Section


class WaveSite(Section):
    pass


class RegionalSettings(Section):
    pass
