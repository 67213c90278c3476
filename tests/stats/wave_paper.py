"""The printed numbers of the wave paper (docs/regional.md). Rows are `SITES`; columns follow `QUANTITIES`.

The paper's records were not available, so the tests start from its printed parameters. They
give its e1, e2, e3 and residuals, its 36 at-site and 9 ordinary quantiles, and 33 of the 36 simplified ones. For the
other three, table 3.2 prints 8.35 m (EUR), 8.37 m (LEG) and 15.9 s (YM6), where table 7.4 gives 8.39, 8.43 and 16.0.
Hosking & Wallis's 19 Cascades discordancies agree to two decimals.
"""

import numpy as np

SITES = ("SON", "ELD", "K13", "YM6", "MPN", "EUR", "LEG", "SWB", "SCW")
QUANTITIES = ("hm0", "tm10", "tm02", "tp")


def _table(text):
    return np.array([line.split() for line in text.strip().splitlines()], dtype=float)


# Tables 2.1, 7.1, 7.2 and 7.3: shape, scale, threshold, rate and the 10,000-year value of each quantity.
AT_SITE = _table("""
    1.90 2.79 3.25 9.46 10.67  3.09 6.75 7.86 9.67 15.5  2.80 4.87 6.81 6.63 12.4  2.24 6.16 9.31 8.96 20.0
    2.78 3.82 3.97 7.75 9.45  2.79 5.54 7.74 9.79 14.3  3.90 5.55 6.81 6.71 10.8  2.27 5.25 8.83 9.96 17.2
    2.05 2.85 4.31 7.08 10.14  1.86 3.55 7.80 9.96 15.7  3.12 4.72 6.52 9.96 11.1  1.79 3.81 8.78 9.92 17.9
    2.55 3.31 3.63 9.33 8.97  2.58 5.28 7.59 9.96 14.7  3.75 5.26 6.72 6.13 10.5  2.95 6.66 8.57 9.42 16.1
    1.99 2.41 3.29 7.21 8.76  2.65 5.00 7.51 7.33 13.6  4.73 5.52 5.99 9.96 9.5  3.11 6.71 8.08 9.96 15.4
    2.15 2.60 3.50 9.42 8.67  3.42 5.23 7.09 9.96 11.4  5.36 5.31 6.13 8.33 8.6  2.51 4.43 7.89 9.92 13.3
    2.13 2.63 3.25 9.96 8.79  5.22 6.47 7.47 5.58 10.6  7.28 5.76 6.00 8.46 8.2  4.16 6.66 7.92 9.46 12.5
    2.58 2.70 3.03 9.96 7.26  4.92 6.18 7.04 9.04 10.5  4.72 4.93 6.07 7.25 8.6  4.37 6.59 7.80 8.83 12.0
    3.33 2.63 2.40 9.50 5.57  3.64 5.36 6.56 9.25 11.0  5.36 5.16 5.47 8.67 8.3  3.83 6.32 7.34 9.96 12.4
""")
# Table 3.1.
SHAPES = _table("""
    1.90 3.09 2.80 2.24
    2.78 2.79 3.90 2.27
    2.05 1.86 3.12 1.79
    2.55 2.58 3.75 2.95
    1.99 2.65 4.73 3.11
    2.15 3.42 5.36 2.51
    2.13 5.22 7.28 4.16
    2.58 4.92 4.72 4.37
    3.33 3.64 5.36 3.83
""")
# Table 7.4: threshold and scale of each quantity.
SIMPLIFIED = _table("""
    3.42 3.36 8.12 7.09 6.54 6.36 9.41 7.87
    3.89 3.45 7.95 6.32 6.60 5.97 9.05 6.80
    4.17 3.27 7.99 6.38 6.66 5.88 8.99 6.72
    3.77 3.14 7.77 6.40 6.50 5.79 8.74 6.78
    3.14 2.81 7.38 5.95 6.16 5.44 8.39 6.59
    3.60 2.85 7.23 5.15 6.13 4.94 8.04 5.28
    3.37 2.89 7.17 5.13 6.00 4.88 8.04 5.43
    3.17 2.54 7.12 4.99 6.01 4.85 7.87 5.23
    2.52 2.15 6.65 5.09 5.49 4.85 7.51 5.46
""")
SIMPLIFIED_SHAPES, SIMPLIFIED_RATE = (2.38, 3.35, 4.56, 3.03), 8.33
# Table 3.2.
SIMPLIFIED_LEVELS = _table("""
    9.64 15.2 11.0 18.3
    10.01 13.8 10.4 16.1
    9.66 13.9 10.3 16.0
    9.20 13.8 10.2 15.9
    8.16 12.9 9.6 15.5
    8.35 11.4 8.8 12.9
    8.37 11.4 8.7 13.2
    7.50 11.1 8.7 12.7
    6.28 11.1 8.5 13.0
""")
# Table 3.3: the mean peak and the 10,000-year wave height. Table 3.4: depth and fetch.
INDEX, ORDINARY_LEVELS, DEPTH, FETCH = _table("""
    4.41 9.77  19 230
    4.84 10.72  26 250
    4.96 10.99  30 250
    4.58 10.15  21 305
    3.91 8.66  18 335
    4.29 9.51  32 360
    4.13 9.15  21 360
    3.78 8.38  20 380
    3.09 6.85  15 410
""").T
