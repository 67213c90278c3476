"""Stress, drag and wind conversions on plain arrays."""
