"""A semismooth Newton method for the subproblem, inside a proximal-point safeguard.

It solves N(z) = F_v(x)/σ + z − x = 0 with x = Π(z), so the model is evaluated on X alone. If plain
Newton stalls, τ(x − c) is added to F_v, and c moves to each answer while τ falls. That is the
proximal-point method, which converges from anywhere on a monotone subproblem.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import mpmath
import numpy as np
from flint import arb, arb_mat
from numpy.typing import NDArray

from instances.reals import ZERO, ball, midpoints, norm
from instances.sets.base import SparseMatrix
from perseus_verify.arrays import Array, Float, bits_for, length, to_array, to_balls, to_float
from perseus_verify.subproblem import Subproblem

_PROXIMAL_ROUNDS = 150
_FLOAT64_CONDITION = 1e9


class SolverFailure(Exception):
    """A solver gave up on a subproblem."""


class _Iterate(NamedTuple):
    z: Array
    x: Array
    model: Array
    residual: Array
    error: Float


def slope_and_step(sub: Subproblem) -> tuple[Float, Array]:
    """A typical slope σ of F_v, and the forward step v − F(v)/σ."""
    center, p = sub._center, sub.order
    g, stiffness = to_array(center.F_v), to_float(sub._stiffness)
    slope = to_float(norm(center.taylor.jacobian([ZERO] * len(g)).entries())) / len(g) ** 0.5
    radius = mpmath.root(length(g) / stiffness, p) or mpmath.mpf(1)
    for _ in range(2):
        moved = length(sub.project(sub.v - g / (slope + stiffness * radius ** (p - 1))) - sub.v)
        radius = mpmath.root(radius ** (p - 1) * moved, p) or radius
    sigma = slope + stiffness * radius ** (p - 1)
    return sigma, sub.v - g / sigma


def iterates(sub: Subproblem) -> Iterator[Array]:
    """Points z whose projections approach a solution, until the working precision is reached."""
    sigma, z = slope_and_step(sub)
    plain = _Equation(sub, sigma)
    if (yield from plain.solve(z, patience=10)):
        return
    x = sub.v
    model, tau = to_array(sub._center.F_v), sigma
    for round_ in range(_PROXIMAL_ROUNDS):
        found = yield from _Equation(sub, sigma + tau, tau, x).solve(x - model / (sigma + tau), 4)
        if not found:
            tau *= 6
            continue
        x, model, tau = found.x, found.model, tau / 4
        if round_ % 2 and (yield from plain.solve(x - model / sigma, patience=2)):
            return
    raise SolverFailure("neither Newton's method nor the proximal-point method converged")


class _Equation:
    def __init__(
        self, sub: Subproblem, sigma: Float, tau: Float = 0, anchor: Array | None = None
    ) -> None:
        self.sub, self.sigma, self.tau, self.anchor = sub, sigma, tau, anchor
        self._epsilon = mpmath.ldexp(1, -bits_for(sub._center.digits) - 8)
        self._size = length(sub.v)
        # Float64 directions gain about 14 digits each, which pays only in larger dimensions.
        self._float64 = len(sub.v) > 8 and sub._center.digits <= 20 * len(sub.v)
        self._converted: tuple[arb_mat, NDArray[np.float64]] | None = None

    def at(self, z: Array) -> _Iterate:
        x = self.sub.project(z)
        model = self.sub.model(x)
        pull = model if self.anchor is None else model + (x - self.anchor) * self.tau
        residual = pull / self.sigma + z - x
        return _Iterate(z, x, model, residual, length(residual))

    def solve(self, z: Array, patience: int) -> Generator[Array, None, _Iterate | None]:
        """None once `patience` steps have each failed to shrink the error by a third."""
        now = self.at(z)
        previous_error = now.error
        for _ in range(100 + self.sub._center.digits):
            yield now.z
            size = self._size + length(now.z)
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
            now, previous_error = following, now.error
        return None

    def _is_close(self, now: _Iterate) -> bool:
        """A proximal subproblem needs only a small error relative to its move."""
        if self.anchor is None:
            return False
        return bool(8 * self.sigma * now.error <= self.tau * length(now.x - self.anchor))

    def _search(self, now: _Iterate, to_beat: Float) -> _Iterate | None:
        direction = self._direction(now)
        if direction is not None:
            for _ in range(8):
                trial = self.at(now.z - direction)
                if trial.error < to_beat * 0.999:
                    return trial
                direction = direction / 3
        return None

    def _direction(self, now: _Iterate) -> Array | None:
        """Solve (I + (J/σ − I)P)·d = N, where J and P are the Jacobians of F_v and of Π."""
        sub, h = self.sub, now.x - self.sub.v
        P = sub._center.problem.X.projection_jacobian(midpoints(to_balls(now.z)))
        taylor = sub._center.taylor.jacobian(to_balls(h))
        # The regularisation adds its factor times I + (p − 1)·uuᵀ, for the unit vector u along h.
        r = length(h)
        factor = to_float(sub._stiffness) * r ** (sub.order - 1) / self.sigma
        shift, bend = factor + self.tau / self.sigma - 1, factor * (sub.order - 1)
        u = h / r if r else h
        if self._float64:
            direction = self._in_float64(taylor, shift, bend, u, P, now)
            if direction is not None:
                return direction
        d = len(h)
        unit, projector, column = arb_mat(d, d), arb_mat(d, d), arb_mat(d, 1, to_balls(u))
        for i in range(d):
            unit[i, i] = 1
        for (i, j), entry in P.items():
            projector[i, j] = entry
        inner = (
            taylor / arb(self.sigma) + unit * arb(shift) + column * arb(bend) * column.transpose()
        )
        try:
            right = arb_mat(d, 1, to_balls(now.residual))
            solution = (unit + inner * projector).solve(right, algorithm="approx").entries()
        except ZeroDivisionError:
            return None
        return to_array(solution) if all(ball(s).is_finite() for s in solution) else None

    def _in_float64(
        self, taylor: arb_mat, shift: Float, bend: Float, u: Array, P: SparseMatrix, now: _Iterate
    ) -> Array | None:
        d = len(u)
        if self._converted is None or self._converted[0] is not taylor:
            entries = (taylor / arb(self.sigma)).entries()
            self._converted = taylor, np.array(list(map(float, entries))).reshape(d, d)
        unit, projector, along = np.eye(d), np.zeros((d, d)), u.astype(float)
        for (i, j), entry in P.items():
            projector[i, j] = float(entry)
        with np.errstate(all="ignore"):
            inner = self._converted[1] + float(shift) * unit + float(bend) * np.outer(along, along)
            try:
                inverse = np.linalg.inv(unit + inner @ projector)
            except np.linalg.LinAlgError:
                return None
        if not np.abs(inverse).max() < _FLOAT64_CONDITION:
            return None
        scaled = inverse @ (now.residual / now.error).astype(float)
        return np.array([now.error * entry for entry in scaled.tolist()], dtype=object)
