"""Whole fields of a NetCDF grid, in slabs."""
