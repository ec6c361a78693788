"""The subproblem by Newton's method on the normal map, at the run's precision.

Scalars are mpmath floats. Vectors are flint columns, used as plain floats because they are fast.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext

import mpmath
import numpy as np
from flint import arb, arb_mat

from instances.arithmetic.reals import ZERO, Point, Vector, ball, log2, midpoints, scale, subtract
from instances.progress import phase
from instances.sets import Box
from instances.sets.base import Bound
from perseus_verify.algorithm.arguments import Float
from perseus_verify.algorithm.newton import NormalMap, Trial
from perseus_verify.subproblem.arrays import bits_for, column, column_length, to_float
from perseus_verify.subproblem.directions import (
    Floats,
    Solver,
    float_projector,
    float_solver,
    precise_direction,
    to_floats,
)
from perseus_verify.subproblem.exact import ExactSubproblem


def solution(sub: ExactSubproblem) -> Point:
    """The solution, to the working precision."""
    if sub.order == 1:
        return sub.rounded(subtract(sub.center.v, scale(1 / sub.stiffness, sub.center.F_v)))
    with _shown(sub, "solving a subproblem"):
        [z] = deque(iterates(sub, warm=True), maxlen=1)
        return sub.rounded(z)


def _shown(sub: ExactSubproblem, work: str) -> AbstractContextManager[object]:
    """A small subproblem is over so soon that its name would only flicker."""
    return phase(work) if sub.X.dimension > 20 else nullcontext()


def iterates(sub: ExactSubproblem, warm: bool = False) -> Iterator[Vector]:
    """Points z whose projections approach a solution, until the working precision is reached."""
    equation = _InColumns(sub, typical_slope(sub))

    def columns() -> Iterator[arb_mat]:
        z = warm_start(sub, equation.sigma) if warm else None
        if z is None or not (yield from equation.newton(z, patience=4)):
            yield from equation.iterates(column(sub.center.v), column(sub.center.F_v))

    return (z.mid().entries() for z in columns())


def _project(sub: ExactSubproblem, z: arb_mat) -> arb_mat:
    return column(sub.center.problem.X.project(z.mid().entries()))


def typical_slope(sub: ExactSubproblem) -> Float:
    """The σ for which v − F(v)/σ is a fair first guess."""
    center, p = sub.center, sub.order
    v, g, stiffness = column(center.v), column(center.F_v), to_float(sub.stiffness)
    slope = _frobenius(sub) / len(center.v) ** 0.5
    radius = mpmath.root(column_length(g) / stiffness, p) or mpmath.mpf(1)
    for _ in range(2):
        moved = column_length(_project(sub, v - g / arb(slope + stiffness * radius ** (p - 1))) - v)
        radius = mpmath.root(radius ** (p - 1) * moved, p) or radius
    return slope + stiffness * radius ** (p - 1)


def _frobenius(sub: ExactSubproblem) -> Float:
    """The norm of the Taylor model's Jacobian at v."""
    center, zero = sub.center, [ZERO] * len(sub.center.v)
    if center.suits_floats:
        J = center.float_jacobian(zero)
        with np.errstate(all="ignore"):
            size = float((J * J).sum()) ** 0.5
        # A norm that underflows is of no account unless the regularisation is as small.
        if size < 1e150 and (size > 1e-150 or log2(sub.stiffness) > -100):
            return mpmath.mpf(size)
    return column_length(column([ZERO, *center.taylor.jacobian_entries(zero).values()]))


class _InColumns(NormalMap):
    def __init__(self, sub: ExactSubproblem, sigma: Float) -> None:
        self._sub, self._v, self._stiffness = sub, column(sub.center.v), to_float(sub.stiffness)
        self._solver: Solver | None = None
        bits = bits_for(sub.center.digits) + 8
        # Cancellation inside F can leave a floor of noise. The certificate decides then.
        epsilon, noise = mpmath.ldexp(1, -bits), mpmath.ldexp(1, -bits * 3 // 4)
        super().__init__(sigma, column_length(self._v), epsilon, noise, 100 + sub.center.digits)

    def scalar(self, value: Float) -> arb:
        return arb(value)

    def length(self, z: arb_mat) -> Float:
        return column_length(z)

    def project(self, z: arb_mat) -> arb_mat:
        return _project(self._sub, z)

    def operator(self, x: arb_mat) -> arb_mat:
        h = (x - self._v).mid()
        taylor = column(self._sub.center.taylor.value(h.entries()))
        return taylor + h * arb(self._factor(column_length(h)))

    def _factor(self, r: Float) -> Float:
        """What the regularisation multiplies h by."""
        return self._stiffness * r ** (self._sub.order - 1)

    def search(self, now: Trial, to_beat: Float) -> Trial | None:
        # A factorisation that has just gained nearly a float's digits is as good as a new one.
        if self._solver and now.error < to_beat * 1e-10:
            trial = self.at(now.z - _applied(self._solver, now))
            if trial.error < now.error * 1e-3:
                return trial
        return super().search(now, to_beat)

    def direction(self, now: Trial) -> arb_mat | None:
        """Solve (I + (J/σ − I)P)·d = N, where J and P are the Jacobians of F_v and of Π."""
        center, h, sigma = self._sub.center, (now.x - self._v).mid(), self.sigma + self.tau
        P = center.problem.X.projection_jacobian(midpoints(now.z.entries()))
        # The regularisation adds its factor times I + (p − 1)·uuᵀ, for the unit vector u along h.
        r = column_length(h)
        factor = self._factor(r) / sigma
        shift, bend = factor + self.tau / sigma - 1, factor * (self._sub.order - 1)
        u, d = h / arb(r) if r else h, h.nrows()
        if center.suits_floats:
            if 1e-200 < sigma < 1e200:
                with np.errstate(all="ignore"):
                    J = center.float_jacobian(h.entries()) * float(1 / sigma)
            else:  # Only J/σ is within the range of floats.
                J = to_floats(center.taylor.jacobian(h.entries()) * self.step).reshape(d, d)
            self._solver = float_solver(
                J, float(shift), float(bend), to_floats(u), float_projector(P, d)
            )
            if self._solver:
                return _applied(self._solver, now)
        taylor = center.taylor.jacobian(h.entries()) * self.step
        with _shown(self._sub, "factoring at full precision"):
            direction = precise_direction(taylor, shift, bend, u, P, now.N.mid())
        return None if direction is None else direction.mid()


def _applied(solver: Solver, now: Trial) -> arb_mat:
    error = arb(now.error)
    return column(solver(to_floats(now.N.mid() / error)).tolist()) * error


def warm_start(sub: ExactSubproblem, sigma: Float) -> arb_mat | None:
    """A z near the root for p = 2 on a box, from float64, or None where floats are of no help.

    Finding the active bounds takes most of the iterations, and needs no more digits than that.
    """
    if not (sub.order == 2 and isinstance(sub.X, Box) and sub.center.suits_floats):
        return None
    v, push = sub.center.v, column(sub.center.F_v) / arb(sigma)
    # Lengths are measured from v in units of the push, so no scale overflows or drowns a step.
    if not (unit := column_length(push)):
        return None

    def offsets(ends: Sequence[Bound], missing: float) -> Floats:
        pairs, factor = zip(ends, v, strict=True), arb(1 / unit)
        return np.array([missing if e is None else float(ball(e - c) * factor) for e, c in pairs])

    lows, highs = zip(*sub.X.sides, strict=True)
    with np.errstate(all="ignore"):
        g = to_floats(push / arb(unit))
        J = sub.center.float_jacobian([ZERO] * len(v)) * float(1 / sigma)
        stiffness = float(to_float(sub.stiffness) * unit / sigma)
        equation = _InFloats(g, J, stiffness, offsets(lows, -np.inf), offsets(highs, np.inf))
        [z] = deque(equation.newton(-g, patience=30), maxlen=1)
        found = equation.at(z).error < equation.noise
    return column(v) + column(z.tolist()) * arb(unit) if found else None


class _InFloats(NormalMap):
    """Of g + Jh + stiffness·‖h‖h, for h between `low` and `high`."""

    def __init__(self, g: Floats, J: Floats, stiffness: float, low: Floats, high: Floats) -> None:
        super().__init__(1.0, 0.0, 1e-15, 1e-6, 30)
        self._g, self._J, self._stiffness, self._low, self._high = g, J, stiffness, low, high

    def length(self, z: Floats) -> float:
        return float(np.sqrt(z @ z))

    def project(self, z: Floats) -> Floats:
        return np.minimum(np.maximum(z, self._low), self._high)

    def operator(self, x: Floats) -> Floats:
        return self._g + self._J @ x + self._stiffness * self.length(x) * x

    def direction(self, now: Trial) -> Floats | None:
        r, free = self.length(now.x), ((self._low < now.z) & (now.z < self._high)).astype(float)
        factor = self._stiffness * r
        solver = float_solver(self._J, factor - 1, factor, now.x / r if r else now.x, free)
        return solver(now.N) if solver else None
