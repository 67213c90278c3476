"""Extreme wind over a model grid: van den Brink & Caires (2015).

Each calendar year with `year_coverage` gives a cell's maxima, which are fitted by maximum likelihood. A return value is
exceeded by the annual maximum with probability 1/T (eq. 3.2). Calm counts in no sector, and a year without wind from a
sector is missing for that sector.

The sectors are smoothed (eq. 3.6), and their product is the *compound* (eq. 3.5), which the report advises as the
omnidirectional value. The intervals are adjusted percentiles of a bootstrap in which all cells and sectors draw the
same years.

`min_years` and `year_coverage` are boiwind's own. It also solves eq. 3.5 at every return period, so the compound is
never below a sector. The report's straight line through `line_periods` is in `compound_location` and `compound_scale`.

The outlier check (section 3.1.2) asks which fit accounts best for the highest values: the one with the lowest
Kolmogorov-Smirnov statistic. Its critical value is a guide only, since the fits saw the same data and a small grid has
few storms. The GEV lacks the cells with under 10 years or no fit. The exponential's threshold is a quantile of the
*daily sample*: one value a day, at 00, 06, 12 and 18 UTC in turn.
"""
