"""Wave statistics by regional frequency analysis: Delft Hydraulics (2004), called "the wave paper" here.

From the paper to the code, starting at `analyse`. A bare name is a module of this folder.

    Section 2.2         Storm peaks                         storms
    Eqs. 1, 2           The conditional Weibull             stats.tails.conditional_weibull, stats.tails.positions
    2.3, eqs. 3-5       Period against height               checks, physics.waves
    Sections 3.2, 3.3   The simplified and ordinary method  analyse, stats.tails.pooling
    3.4, eq. 6          The modified method                 analyse, stats.tails.pooling
    Section 4           The residual                        stats.tails.pooling

The measures of homogeneity are those of Hosking & Wallis (1997): `checks`, `stats.checks.homogeneity`. The bootstrap
is in `samples`. Two cases that the paper does not cover:

- Where the likelihood has no maximum at a shape between 0.05 and 50, that site has no `at_site` result and that
  quantity no `ordinary` one. The bound enters the pooled shapes.
- Where some sites lack a wave parameter, `modified` corrects its mean shape for where the others lie.
"""
