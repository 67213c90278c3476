"""Exceedance curves: what every method makes and every output reads."""
