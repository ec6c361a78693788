"""A semismooth Newton method for the subproblem, inside a proximal-point safeguard.

It solves N(z) = F_v(x)/σ + z − x = 0 with x = Π(z), so the model is evaluated on X alone. If plain
Newton stalls, τ(x − c) is added to F_v, and c moves to each answer while τ falls. That is the
proximal-point method, which converges from anywhere on a monotone subproblem.

Scalars are mpmath floats. Vectors are flint columns, used as plain floats because they are fast.
"""

from collections import deque
from collections.abc import Generator, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

import mpmath
import numpy as np
from flint import arb, arb_mat

from instances.arithmetic.reals import ZERO, Point, Vector, log2, midpoints, scale, subtract
from instances.progress import phase
from perseus_verify.method.arrays import Float, bits_for, column, column_length, to_float
from perseus_verify.method.directions import (
    Solver,
    float_projector,
    float_solver,
    precise_direction,
    to_floats,
)
from perseus_verify.method.exact_subproblem import ExactSubproblem
from perseus_verify.method.plain_subproblem import SolverFailure
from perseus_verify.method.warm_start import warm_start

_PROXIMAL_ROUNDS = 150


class _Iterate(NamedTuple):
    z: arb_mat
    x: arb_mat
    model: arb_mat
    residual: arb_mat
    error: Float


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
    if (entries := center.taylor.sparse_jacobian(zero)) is not None:
        return column_length(column([ZERO, *entries.values()]))
    return column_length(column(center.taylor.jacobian(zero).entries()))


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
    x, model = column(sub.center.v), column(sub.center.F_v)
    sigma = tau = typical_slope(sub)
    plain = _Equation(sub, sigma)
    z = warm_start(sub, sigma) if warm else None
    if z is not None and (yield from plain.solve(z, patience=4)):
        return
    if (yield from plain.solve(plain.forward(x, model), patience=10)):
        return
    for round_ in range(_PROXIMAL_ROUNDS):
        proximal = _Equation(sub, sigma + tau, tau, x)
        found = yield from proximal.solve(proximal.forward(x, model), patience=4)
        if not found:
            tau *= 6
            continue
        x, model, tau = found.x, found.model, tau / 4
        if round_ % 2 and (yield from plain.solve(plain.forward(x, model), patience=2)):
            return
    raise SolverFailure("neither Newton's method nor the proximal-point method converged")


class _Equation:
    def __init__(
        self, sub: ExactSubproblem, sigma: Float, tau: Float = 0, anchor: arb_mat | None = None
    ) -> None:
        self.sub, self.sigma, self.tau, self.anchor = sub, sigma, tau, anchor
        self._v, self._step = column(sub.center.v), arb(1 / sigma)
        self._stiffness = to_float(sub.stiffness)
        self._epsilon = mpmath.ldexp(1, -bits_for(sub.center.digits) - 8)
        self._size = column_length(self._v)
        self._solver: Solver | None = None

    def _factor(self, r: Float) -> Float:
        """What the regularisation multiplies h by."""
        return self._stiffness * r ** (self.sub.order - 1)

    def at(self, z: arb_mat) -> _Iterate:
        x = _project(self.sub, z := z.mid())
        h = (x - self._v).mid()
        taylor = column(self.sub.center.taylor.value(h.entries()))
        model = taylor + h * arb(self._factor(column_length(h)))
        pull = model if self.anchor is None else model + (x - self.anchor) * arb(self.tau)
        residual = (pull * self._step + z - x).mid()
        return _Iterate(z, x, model, residual, column_length(residual))

    def forward(self, x: arb_mat, model: arb_mat) -> arb_mat:
        return x - model * self._step

    def solve(self, z: arb_mat, patience: int) -> Generator[Vector, None, _Iterate | None]:
        """None once `patience` steps have each gained little."""
        now, self._solver = self.at(z), None
        previous_error = now.error
        for _ in range(100 + self.sub.center.digits):
            yield now.z.entries()
            size = self._size + column_length(now.z)
            if now.error <= self._epsilon * size or self._is_close(now):
                return now
            following = self._search(now, max(now.error, previous_error))
            if following is None or not following.error < now.error / 1.5:
                # Cancellation inside F can leave a floor of noise. The certificate decides then.
                if now.error**4 <= self._epsilon**3 * size**4:
                    return now
                patience -= 1
            if following is None or patience == 0:
                break
            # A factorisation that gains nearly a float's digits is as good as a new one.
            if not following.error < now.error * 1e-10:
                self._solver = None
            now, previous_error = following, now.error
        return None

    def _is_close(self, now: _Iterate) -> bool:
        """A proximal subproblem needs only a small error relative to its move."""
        if self.anchor is None:
            return False
        return bool(8 * self.sigma * now.error <= self.tau * column_length(now.x - self.anchor))

    def _search(self, now: _Iterate, to_beat: Float) -> _Iterate | None:
        if self._solver:
            trial = self.at(now.z - _applied(self._solver, now))
            if trial.error < now.error * 1e-3:
                return trial
        direction = self._direction(now)
        if direction is not None:
            for _ in range(8):
                trial = self.at(now.z - direction)
                if trial.error < to_beat * 0.999:
                    return trial
                direction = direction / 3
        return None

    def _direction(self, now: _Iterate) -> arb_mat | None:
        """Solve (I + (J/σ − I)P)·d = N, where J and P are the Jacobians of F_v and of Π."""
        center, h = self.sub.center, (now.x - self._v).mid()
        P = center.problem.X.projection_jacobian(midpoints(now.z.entries()))
        # The regularisation adds its factor times I + (p − 1)·uuᵀ, for the unit vector u along h.
        r = column_length(h)
        factor = self._factor(r) / self.sigma
        shift, bend = factor + self.tau / self.sigma - 1, factor * (self.sub.order - 1)
        u, d = h / arb(r) if r else h, h.nrows()
        if center.suits_floats:
            with np.errstate(all="ignore"):
                J = center.float_jacobian(h.entries()) * float(1 / self.sigma)
            self._solver = float_solver(
                J, float(shift), float(bend), to_floats(u), float_projector(P, d)
            )
            if self._solver:
                return _applied(self._solver, now)
        taylor = center.taylor.jacobian(h.entries()) * self._step
        with _shown(self.sub, "factoring at full precision"):
            return precise_direction(taylor, shift, bend, u, P, now.residual)


def _applied(solver: Solver, now: _Iterate) -> arb_mat:
    error = arb(now.error)
    return column(solver(to_floats(now.residual / error)).tolist()) * error
