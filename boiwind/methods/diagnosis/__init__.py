"""The checks of `boiwind diagnose`, on one prepared series. `analyse.diagnose` runs them all."""
