"""Running sums of a smooth function over the integers 1..n, from a fixed number of its values.

The first `EXACT` terms are added as they are. The rest is the Euler-Maclaurin formula, with the integral and the
derivative taken from Chebyshev points in ln j. For the functions of the GW estimator that is exact to about 1e-10,
at a cost that does not grow with n.
"""

import numpy as np
from numpy.polynomial import chebyshev

from boiwind.arrays import FloatArray, IntArray

EXACT = 96
_NODES = 32
_POINTS = -np.cos(np.pi * np.arange(_NODES) / (_NODES - 1))
_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_POINTS, _NODES - 1))
_INTEGRAL = chebyshev.chebval(_POINTS, chebyshev.chebint(_COEFFICIENTS, lbnd=-1))
_DERIVATIVE = chebyshev.chebval(_POINTS, chebyshev.chebder(_COEFFICIENTS))


class SmoothSums:
    """Sums up to each of several `lasts`, one a row. `index` has the j at which to evaluate; it ends at `last`."""

    def __init__(self, lasts: IntArray) -> None:
        last = np.asarray(lasts, dtype=float)[:, None]
        join = np.minimum(last, EXACT)
        self._counted = np.arange(1, EXACT + 1) <= join
        half_width = np.log(last / join) / 2
        nodes = join * np.exp(half_width * (_POINTS + 1))
        self._jacobian = half_width * nodes
        self._slope = np.divide(1, self._jacobian, out=np.zeros_like(nodes), where=half_width > 0)
        self.index: FloatArray = np.hstack([np.minimum(np.arange(1, EXACT + 1), join), nodes])

    def running(self, terms: FloatArray) -> FloatArray:
        """The sum of `terms`, given at `index`, from 1 up to each `index`."""
        head = (terms[:, :EXACT] * self._counted).cumsum(axis=1)
        smooth = terms[:, EXACT:]
        ends = smooth / 2 + (smooth @ _DERIVATIVE) * self._slope / 12
        rest = head[:, -1:] + (smooth * self._jacobian) @ _INTEGRAL + ends - ends[:, :1]
        return np.concatenate([head, rest], axis=1)
