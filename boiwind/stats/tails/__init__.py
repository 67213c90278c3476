"""Distributions of extremes, and their estimators."""
