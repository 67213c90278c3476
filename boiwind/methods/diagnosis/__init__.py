"""The checks of `boiwind diagnose`, on one prepared series. `analyse.diagnose` runs them, but for `periods`.

From the papers to the code. A bare name is a module of this folder.

Caires (2009):
    Section 2.6             Tests of a type I tail      type_one, stats.checks.type_one
    4.3.1, eqs. 2.7-2.11    Trends                      trends, stats.checks.trends
    Table 4.10              Periods compared            periods

De Valk & van den Brink (2020):
    Eqs. 6, 12-16, app. B   The five tails              tails, stats.tails.tail_family
    Eqs. 17, 26-29, 31      Subsamples of an archive    subsamples, stats.checks.subsamples
    Eq. 19                  Wind and surge              surge, physics.surge

tests/stats compares these with KNMI's EVTools at sigma = 2, Coles's (2001) Fremantle fit with a trend, scipy's
Anderson-Darling statistic and GEV and GPD fits, and the proportion between the biases in the 2020 tables 1 and 3.

The moment test stands in for that of Gomes and van Montfort, whose formula the report omits. The p-values allow for
rounding (Anderson-Darling) and few values (likelihood ratio), which would otherwise reject far too often.
"""
