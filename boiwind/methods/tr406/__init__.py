"""The Generalized Weibull method: de Valk & van den Brink (2023), KNMI TR-406.

From the report to the code, starting at `recipe`. A bare name is a module of this folder.

    Section 2, app. I   High waters, their trend and wind   series.high_waters, series.trend, series.collocate
    Eqs. 7, 9, app. G   The GW tail and its estimator       stats.tails.gw
    Eqs. 8, 10, 3.1.1   Frequency per year, extremal index  clustering, stats.extremal_index, series.observed
    Eqs. 11-21          Sectors, and their correction       sectors, stats.tails.sector_tails
    Table 9             Which data gives which parameter    routes
    App. F              The steps in their order            recipe
    Section 3.1.2       Bias factor; measured wind          methods.analysis, wind_comparison
    Tables 1, 2         Stations without measurements       references
    Section 3.2         Bootstrap and model uncertainty     bootstrap, stats.resampling.resample
    3.3, app. E         s-value and correlation             dependence, stats.dependence
    Figs. 9, 24         Measured dependence                 measured_dependence
    Eqs. 1-3            Potential wind                      physics.drag
    Eq. 4, 5.2          30 degree sectors, the wind rose    stats.directions
    Eq. 5               Weibull curve of the tables         stats.tails.weibull_curve
    Section 5.1         Sea level rise                      methods.analysis
    Section 5.4         12-hour probabilities               outputs.load_curves
    Eqs. 23-27          Uncertainty integrated out          stats.resampling.integration

Where the report is silent, boiwind follows KNMI's practice, as known from its public R package EVTools and HKV's public
review of its scripts:

- A mean excess of 0 is replaced by the smallest positive one. A sector's tail has at least `min_values` values.
- The air density is 1.27 kg/m³. The trend is a tricube local linear regression over the nearest `trend_years`.
- Equation 5 is fitted by least squares in log frequency, on a grid that is even in log omnidirectional frequency and
  ends at 1e-8. The tables' return values come from that fit.
- The 12-hour probability is 1 - exp(-frequency / (365.25 P)), P being the sector's probability. P is counted for both
  sector widths, as table 7 is up to 0.004 away from equation 4 applied to table 8.
- Dependence is estimated from ranks within each sector. The correlation is 2m - 1, m being the mean excess of the
  smaller of the two exponential variables.

Equation 18 is misprinted: its bracket is an exponent of p, as in equation 9.
"""
