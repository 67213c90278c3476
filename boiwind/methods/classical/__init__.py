"""Peaks over threshold and annual maxima: Caires (2009)."""
