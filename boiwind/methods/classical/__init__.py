"""Peaks over threshold and annual maxima: Caires (2009).

From the report to the code, starting at `pot` or `annual_maxima`. A bare name is a module of this folder.

    Chapter 4, 2.2.2    Split by sector, then decluster     record, series.peaks
    2.4, table 4.8      Time observed                       series.observed
    Section 4.2.1       The automatic threshold             stats.tails.threshold
    Eqs. 2.3, 2.4       GPD, exponential, return value      stats.tails.gpd, curves
    Section 4.1         Annual maxima                       series.maxima
    Eqs. 2.1, 2.2       GEV and Gumbel                      stats.tails.gev, stats.tails.gumbel
    Eq. 2.6             The Weibull shape k                 record
    Section 2.4         The adjusted bootstrap              bootstrap
    Section 5.2         Omni raised to the sectors          columns

Its tests of the tail type and of trends are in `methods.diagnosis`.

docs/classical.md has the main differences from the report. The smaller ones:

- A peak has no higher value within `decluster_hours`, whatever the threshold. No storm reaches across model runs.
- Tied peaks are spread, since rounding lowers the GPD shape. Annual maxima stay as recorded.
- The bootstrap redraws the number of peaks too, as a Poisson count.
- Where a threshold is exceeded less than twice a year, the observed peaks carry the curve on to that frequency.
- Year k of an archive is its k-th January, k-th February and so on, so runs of some months make whole years.
- Days without any direction count as not observed for the sectors.
- A replicate is left out if its likelihood has no maximum, or if its GEV starts above the joint with the 12-hour
  maxima.
"""
