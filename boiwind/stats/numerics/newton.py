"""Many small minimisations at once, by Newton's method with step halving."""

from collections.abc import Callable

import numpy as np

from boiwind.arrays import FloatArray, IntArray

# (points, the problems they belong to) -> value, gradient, Hessian. The value is NaN outside the domain.
Objective = Callable[[FloatArray, IntArray], tuple[FloatArray, FloatArray, FloatArray]]

_MAX_EVALUATIONS = 120
_CONVERGED = 1e-5  # the last step is taken as well, which leaves an error of about its square
_STUCK = 1e-9


def minimise(objective: Objective, start: FloatArray, max_step: float = 0.5) -> FloatArray:
    """The local minimum downhill of each row of `start`; NaN where the way down ends at the edge of the domain.

    The parameters must be scaled to about 1.
    """
    result = np.full(start.shape, np.nan)
    point, step, lowest = start.copy(), np.zeros_like(start), np.full(len(start), np.inf)
    active = np.flatnonzero(np.isfinite(start).all(axis=1))
    for _ in range(_MAX_EVALUATIONS):
        if not len(active):
            break
        with np.errstate(all="ignore"):
            value, gradient, hessian = objective(point[active] + step[active], active)
        better = (value <= lowest[active] + 1e-13) & np.isfinite(hessian).all(axis=(1, 2))
        moved, refused = active[better], active[~better]
        point[moved] += step[moved]
        lowest[moved] = value[better]
        step[refused] /= 2

        # Where the surface is not convex, the absolute curvature still gives a way down.
        curvature, axes = np.linalg.eigh(hessian[better])
        along = np.einsum("nij,ni->nj", axes, gradient[better]) / np.maximum(np.abs(curvature), 1e-10)
        newton = -np.einsum("nij,nj->ni", axes, along)
        length = np.abs(newton).max(axis=1)
        step[moved] = newton * (max_step / np.maximum(length, max_step))[:, None]
        found = (length < _CONVERGED) & (curvature[:, 0] > 0)
        result[moved[found]] = point[moved[found]] + newton[found]
        active = np.sort(np.append(moved[~found], refused[np.abs(step[refused]).max(axis=1) > _STUCK]))
    return result


def off_zero(shape: FloatArray) -> FloatArray:
    """A shape at least 1e-6 from 0, where the derivatives of ln(1 + shape z) / shape would lose all their digits."""
    return np.where(np.abs(shape) < 1e-6, 1e-6, shape)
