"""Settings of the methods `pot` and `annual_maxima`."""

from boiwind.config.base import Section


class ClassicalSettings(Section):
    pass
