"""Tests of fit, of trends and of homogeneity."""
