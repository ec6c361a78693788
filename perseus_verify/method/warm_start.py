"""A float64 solution of a second-order subproblem on a box, for Newton's method to start from.

Finding the active bounds takes most of the iterations, and needs no more digits than a float has.
"""

from collections.abc import Sequence

import numpy as np
from flint import arb, arb_mat

from instances.arithmetic.reals import ZERO, Vector, ball
from instances.sets import Box
from instances.sets.base import Bound
from perseus_verify.method.arrays import Float, column, column_length, to_float
from perseus_verify.method.directions import Floats, float_solver, to_floats
from perseus_verify.method.exact_subproblem import ExactSubproblem

_ITERATIONS = 30


def warm_start(sub: ExactSubproblem, sigma: Float) -> arb_mat | None:
    """A z near the root of `newton`'s equation, or None where floats are of no help."""
    if not (sub.order == 2 and isinstance(sub.X, Box) and sub.center.suits_floats):
        return None
    v, push = sub.center.v, column(sub.center.F_v) / arb(sigma)
    # Lengths are measured from v in units of the push, so no scale overflows or drowns a step.
    if not (unit := column_length(push)):
        return None
    lows, highs = zip(*sub.X.sides, strict=True)
    with np.errstate(all="ignore"):
        z = _root(
            to_floats(push / arb(unit)),
            sub.center.float_jacobian([ZERO] * len(v)) * float(1 / sigma),
            float(to_float(sub.stiffness) * unit / sigma),
            _offsets(lows, v, arb(1 / unit), -np.inf),
            _offsets(highs, v, arb(1 / unit), np.inf),
        )
    return None if z is None else column(v) + column(z.tolist()) * arb(unit)


def _offsets(ends: Sequence[Bound], v: Vector, factor: arb, missing: float) -> Floats:
    pairs = zip(ends, v, strict=True)
    return np.array([missing if e is None else float(ball(e - v_i) * factor) for e, v_i in pairs])


def _root(g: Floats, J: Floats, stiffness: float, low: Floats, high: Floats) -> Floats | None:
    """Of g + Jh + stiffness·‖h‖h + z − h, where h is z clipped to its bounds."""

    def at(z: Floats) -> tuple[Floats, Floats, float]:
        h = np.minimum(np.maximum(z, low), high)
        residual = g + J @ h + (stiffness * np.sqrt(h @ h) - 1) * h + z
        return h, residual, float(np.sqrt(residual @ residual))

    z = -g
    h, residual, error = at(z)
    for _ in range(_ITERATIONS):
        if not error > 1e-15:
            break
        r = float(np.sqrt(h @ h))
        free = ((low < z) & (z < high)).astype(float)
        solver = float_solver(J, stiffness * r - 1, stiffness * r, h / r if r else h, free)
        if solver is None:
            break
        move = solver(residual)
        for _ in range(8 if error > 1e-12 else 1):
            if (trial := at(z - move))[2] < error:
                break
            move = move / 3
        else:
            break
        z, (h, residual, error) = z - move, trial
    return z if error < 1e-6 else None
