"""A semismooth Newton method for the subproblem, inside a proximal-point safeguard.

It solves N(z) = F_v(x)/σ + z − x = 0 with x = Π(z), so the model is evaluated on X alone. If plain
Newton stalls, τ(x − c) is added to F_v, and c moves to each answer while τ falls. That is the
proximal-point method, which converges from anywhere on a monotone subproblem.

Scalars are mpmath floats. Vectors are flint columns, used as plain floats because they are fast.
"""

from collections import deque
from collections.abc import Generator, Iterator
from typing import Any, NamedTuple

import mpmath
import numpy as np
from flint import arb, arb_mat
from numpy.typing import NDArray

from instances.arithmetic.reals import ZERO, Point, Vector, is_finite, midpoints, scale, subtract
from instances.sets.base import SparseMatrix
from perseus_verify.method.arrays import Float, bits_for, to_float
from perseus_verify.method.exact_subproblem import ExactSubproblem
from perseus_verify.method.plain_subproblem import SolverFailure as SolverFailure

_PROXIMAL_ROUNDS = 150
_FLOAT64_CONDITION = 1e9


class _Iterate(NamedTuple):
    z: arb_mat
    x: arb_mat
    model: arb_mat
    residual: arb_mat
    error: Float


def _column(x: Vector) -> arb_mat:
    return arb_mat(len(x), 1, list(x)).mid()


def _length(x: arb_mat) -> Float:
    return mpmath.sqrt(to_float((x.transpose() * x)[0, 0]))


def _floats(x: arb_mat) -> NDArray[np.float64]:
    return np.array(list(map(float, x.entries())))


def _project(sub: ExactSubproblem, z: arb_mat) -> arb_mat:
    return _column(sub.center.problem.X.project(z.mid().entries()))


def typical_slope(sub: ExactSubproblem) -> Float:
    """The σ for which v − F(v)/σ is a fair first guess."""
    center, p = sub.center, sub.order
    v, g, stiffness = _column(center.v), _column(center.F_v), to_float(sub.stiffness)
    jacobian = center.taylor.jacobian([ZERO] * len(center.v))
    slope = _length(_column(jacobian.entries())) / len(center.v) ** 0.5
    radius = mpmath.root(_length(g) / stiffness, p) or mpmath.mpf(1)
    for _ in range(2):
        moved = _length(_project(sub, v - g / arb(slope + stiffness * radius ** (p - 1))) - v)
        radius = mpmath.root(radius ** (p - 1) * moved, p) or radius
    return slope + stiffness * radius ** (p - 1)


def solution(sub: ExactSubproblem) -> Point:
    """The solution, to the working precision."""
    if sub.order == 1:
        return sub.rounded(subtract(sub.center.v, scale(1 / sub.stiffness, sub.center.F_v)))
    [z] = deque(iterates(sub), maxlen=1)
    return sub.rounded(z)


def iterates(sub: Any) -> Iterator[Vector]:
    """Points z whose projections approach a solution, until the working precision is reached."""
    sub = getattr(sub, "_exact", sub)
    x, model = _column(sub.center.v), _column(sub.center.F_v)
    sigma = tau = typical_slope(sub)
    plain = _Equation(sub, sigma)
    if (yield from plain.solve(x, model, patience=10)):
        return
    for round_ in range(_PROXIMAL_ROUNDS):
        found = yield from _Equation(sub, sigma + tau, tau, x).solve(x, model, patience=4)
        if not found:
            tau *= 6
            continue
        x, model, tau = found.x, found.model, tau / 4
        if round_ % 2 and (yield from plain.solve(x, model, patience=2)):
            return
    raise SolverFailure("neither Newton's method nor the proximal-point method converged")


class _Equation:
    def __init__(
        self, sub: ExactSubproblem, sigma: Float, tau: Float = 0, anchor: arb_mat | None = None
    ) -> None:
        self.sub, self.sigma, self.tau, self.anchor = sub, sigma, tau, anchor
        self._v, self._step = _column(sub.center.v), arb(1 / sigma)
        self._stiffness = to_float(sub.stiffness)
        self._epsilon = mpmath.ldexp(1, -bits_for(sub.center.digits) - 8)
        self._size = _length(self._v)
        # Float64 directions gain about 14 digits each, which pays only in larger dimensions.
        self._float64 = sub.X.dimension > 8 and sub.center.digits <= 20 * sub.X.dimension
        self._converted: tuple[arb_mat, NDArray[np.float64]] | None = None

    def _factor(self, r: Float) -> Float:
        """What the regularisation multiplies h by."""
        return self._stiffness * r ** (self.sub.order - 1)

    def at(self, z: arb_mat) -> _Iterate:
        x = _project(self.sub, z := z.mid())
        h = (x - self._v).mid()
        taylor = _column(self.sub.center.taylor.value(h.entries()))
        model = taylor + h * arb(self._factor(_length(h)))
        pull = model if self.anchor is None else model + (x - self.anchor) * arb(self.tau)
        residual = (pull * self._step + z - x).mid()
        return _Iterate(z, x, model, residual, _length(residual))

    def solve(
        self, x: arb_mat, model: arb_mat, patience: int
    ) -> Generator[Vector, None, _Iterate | None]:
        """Start from a forward step at x. None once `patience` steps have each gained little."""
        now = self.at(x - model * self._step)
        previous_error = now.error
        for _ in range(100 + self.sub.center.digits):
            yield now.z.entries()
            size = self._size + _length(now.z)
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
        return bool(8 * self.sigma * now.error <= self.tau * _length(now.x - self.anchor))

    def _search(self, now: _Iterate, to_beat: Float) -> _Iterate | None:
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
        taylor = center.taylor.jacobian(h.entries())
        # The regularisation adds its factor times I + (p − 1)·uuᵀ, for the unit vector u along h.
        r = _length(h)
        factor = self._factor(r) / self.sigma
        shift, bend = factor + self.tau / self.sigma - 1, factor * (self.sub.order - 1)
        u = h / arb(r) if r else h
        if self._float64:
            direction = self._in_float64(taylor, float(shift), float(bend), u, P, now)
            if direction is not None:
                return direction
        d = h.nrows()
        unit, projector = arb_mat(d, d), arb_mat(d, d)
        for i in range(d):
            unit[i, i] = 1
        for (i, j), entry in P.items():
            projector[i, j] = entry
        inner = taylor * self._step + unit * arb(shift) + u * arb(bend) * u.transpose()
        try:
            solution = (unit + inner * projector).solve(now.residual, algorithm="approx")
        except ZeroDivisionError:
            return None
        return solution if all(map(is_finite, solution.entries())) else None

    def _in_float64(
        self, taylor: arb_mat, shift: float, bend: float, u: arb_mat, P: SparseMatrix, now: _Iterate
    ) -> arb_mat | None:
        d = u.nrows()
        if self._converted is None or self._converted[0] is not taylor:
            self._converted = taylor, _floats(taylor * self._step).reshape(d, d)
        unit, projector, along = np.eye(d), np.zeros((d, d)), _floats(u)
        for (i, j), entry in P.items():
            projector[i, j] = float(entry)
        with np.errstate(all="ignore"):
            inner = self._converted[1] + shift * unit + bend * np.outer(along, along)
            try:
                inverse = np.linalg.inv(unit + inner @ projector)
            except np.linalg.LinAlgError:
                return None
        if not np.abs(inverse).max() < _FLOAT64_CONDITION:
            return None
        error = arb(now.error)
        return arb_mat(d, 1, (inverse @ _floats(now.residual / error)).tolist()) * error
