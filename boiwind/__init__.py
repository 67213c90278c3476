"""Extreme wind and sea level statistics for the assessment of Dutch sea dikes."""

__version__ = "0.2.1"
