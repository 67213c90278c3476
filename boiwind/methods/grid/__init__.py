"""Extreme wind over a model grid: van den Brink & Caires (2015)."""
