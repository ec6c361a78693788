"""The regularised Newton step that several of the examples share, on a box or the whole space."""

from collections.abc import Callable

import numpy as np
from numpy.linalg import norm, solve
from numpy.typing import NDArray
from scipy.optimize import brentq

Array = NDArray[np.float64]


def newton_step(v: Array, g: Array, B: Array, m: float, project: Callable[[Array], Array]) -> Array:
    """The x = v + h that solves the variational inequality of g + Bh + m‖h‖h."""
    lower, upper = project(v - 1e9) - v, project(v + 1e9) - v

    def step(r: float) -> Array:
        return affine_step(B + m * r * np.eye(len(v)), g, lower, upper)

    # Find the largest r with ‖step(r)‖ = r. The matrix is best conditioned there.
    r = float(norm(B) / m + np.sqrt(norm(g) / m))
    least = 1e-14 * r  # Below this, m·r is lost in rounding beside a singular B.
    while r > least and norm(step(r)) <= r:
        r /= 4
    if r > least:
        r = brentq(lambda r: norm(step(r)) - r, r, 4 * r, xtol=1e-18)
    return project(v + step(r))


def affine_step(A: Array, g: Array, lower: Array, upper: Array) -> Array:
    """The solution for g + Ah between the bounds, by Murty's least-index pivoting."""
    side = np.zeros(len(g), int)  # −1 on the lower bound, 1 on the upper, 0 between
    for _ in range(50 * len(g)):
        h, free = np.where(side < 0, lower, upper) * abs(side), side == 0
        h[free] = solve(A[free][:, free], -(g + A @ h)[free])
        wanted = np.where(free, 1 * (h > upper) - (h < lower), side * (side * (g + A @ h) <= 0))
        if (wanted == side).all():
            break
        first = np.argmax(wanted != side)
        side[first] = wanted[first]
    return np.asarray(h)
