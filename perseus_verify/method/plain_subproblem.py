"""Step 3 in plain mpmath: the model F_v, and Newton's method for its inequality.

It knows F and the projection only as functions, and it evaluates F only between points of X.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from math import factorial
from typing import Any

import mpmath
import numpy as np
from numpy.typing import NDArray

from instances.errors import InputError, quoted

Array = NDArray[np.object_]
Float = Any  # an mpmath.mpf, for which there are no type stubs
Function = Callable[[Array], Any]
Map = Callable[[Array], Array]

_GUARD_BITS = 20
_PROXIMAL_ROUNDS = 200


class SolverFailure(ArithmeticError):
    """A solver gave up on a subproblem."""


def number(value: Any) -> Float:
    return mpmath.mpf(mpmath.mpmathify(value.item() if isinstance(value, np.generic) else value))


def vector(values: Any, size: int | None = None, name: str = "vector") -> Array:
    """An array of finite real mpmath numbers, from a sequence, a column or a single number."""
    flat = np.array(list(values) if hasattr(values, "__next__") else values, dtype=object).ravel()
    try:
        entries = [number(entry) for entry in flat]
    except (TypeError, ValueError, AttributeError, ZeroDivisionError):
        raise InputError(f"{name}: expected real numbers, got {quoted(flat.tolist())}") from None
    if not entries or len(entries) != (size or len(entries)):
        raise InputError(f"{name}: has {len(entries)} entries, and needs {size or 'at least 1'}")
    if not all(map(mpmath.isfinite, entries)):
        raise InputError(f"{name}: expected finite numbers, got {quoted(flat.tolist())}")
    return np.array(entries, dtype=object)


def norm(x: Array) -> Float:
    return mpmath.sqrt(mpmath.fdot(x, x))


def nearly_solves(F: Map, project: Map, x: Array) -> bool:
    """Whether a change in the last half of x's digits would explain its distance from a solution.

    Each coordinate is judged by itself, and L plays no part, so neither can hide a large error.
    """
    g, doubts = F(x), abs(x) * mpmath.sqrt(mpmath.eps)
    if not any(g):
        return True
    neighbours = [project(x + e * sign) for e in np.diag(doubts) for sign in (1, -1)]
    changes = np.sum([abs(F(y) - g) for y in neighbours], axis=0)
    t = (norm(x) or 1) / norm(g)
    if any(changes):
        t = min(t, norm(doubts) / norm(changes))
    return all(abs(x - project(x - g * t)) <= doubts + changes * t)


class Model:
    """F_v(x) = Σ_{k<p} ∇^k F(v)[h]^k/k! + ML/(p−1)! · ‖h‖^(p−1) h, where h = x − v."""

    def __init__(
        self, F: Map, project: Map, v: Array, p: int, ML: Float, derivatives: Sequence[Function]
    ) -> None:
        self.F, self.project, self.v, self.p = F, project, v, p
        self.stiffness = ML / factorial(p - 1)
        self._derivatives, self._bits = derivatives[: p - 1], mpmath.mp.prec

    def __call__(self, x: Array) -> Array:
        h = x - self.v
        terms = [self._F_v, *(term / factorial(k) for k, term in enumerate(self.along(h), 1))]
        total: Array = sum(terms) + h * (self.stiffness * norm(h) ** (self.p - 1))
        return total

    def along(self, h: Array) -> list[Array]:
        """∇^k F(v)[h]^k for k = 1, ..., p − 1."""
        terms = []
        for k, tensor in enumerate(self._tensors, 1):
            for _ in range(k):
                tensor = tensor @ h
            terms.append(tensor)
        return terms + self._differences(h)[len(terms) :] if len(terms) < self.p - 1 else terms

    def _differences(self, h: Array) -> list[Array]:
        """Forward differences with a step below the precision, and the digits to make up for it."""
        with self._many_digits():
            t = mpmath.ldexp(1, -2 * self._bits - _GUARD_BITS)
            row = [self._F_v, *(self.F(self.v + h * (j * t)) for j in range(1, self.p))]
            terms = []
            while row := [(row[j + 1] - row[j]) / t for j in range(len(row) - 1)]:
                terms.append(row[0])
            return terms

    def _many_digits(self) -> Any:
        return mpmath.workprec(self.p * (2 * self._bits + _GUARD_BITS))

    @cached_property
    def _F_v(self) -> Array:
        with self._many_digits():
            return self.F(self.v)

    @cached_property
    def _tensors(self) -> list[Array]:
        d = len(self.v)
        return [
            vector(given(self.v.copy()), d ** (k + 1), f"derivative {k}").reshape((d,) * (k + 1))
            for k, given in enumerate(self._derivatives, 1)
        ]

    def _slope(self, x: Array, g: Array) -> Float:
        """A σ for which g/σ is about as long as a step: F's secant, plus the regularisation's."""
        r = norm(x - self.v)
        secant = norm(self.F(x) - self._F_v) / r if r else 0
        return secant + mpmath.root(self.stiffness * norm(g) ** (self.p - 1), self.p)

    def is_at_rest(self, x: Array) -> bool:
        """Whether a step from x would be lost in rounding, as it is at a solution."""
        if not any(g := self.F(x)):
            return True
        push = g / self._slope(x, g)
        return bool(norm(x - self.project(x - push)) <= 4 * mpmath.eps * (norm(x) + norm(push)))

    def solution(self) -> Array:
        """An x in X with ⟨F_v(x), y − x⟩ ≥ 0 for all y in X."""
        v, g = self.v, self._F_v
        if self.p == 1 or not any(g):
            return self.project(v - g / self.stiffness)
        with mpmath.workprec(2 * self._bits):
            z = self._normal_point(self._slope(self.project(v - g / self._slope(v, g)), g))
        return self.project(+z)

    def _normal_point(self, sigma: Float) -> Array:
        """Newton's method, and where it stalls, proximal steps that bring it a better start."""
        x, tau = self.v, sigma
        for _ in range(_PROXIMAL_ROUNDS):
            if (z := self._newton(x, sigma, 0)) is not None:
                return z
            while (z := self._newton(x, sigma + tau, tau)) is None:
                if (tau := 8 * tau) > sigma / mpmath.eps:
                    raise SolverFailure("the subproblem's model is not continuous")
            x, tau = self.project(z), tau / 4
        raise SolverFailure("the subproblem was not solved; is F monotone, and L large enough?")

    def _newton(self, start: Array, sigma: Float, tau: Float) -> Array | None:
        """A root of (F_v(x) + τ(x − start))/σ + z − x, where x is the projection of z."""

        def residual(z: Array) -> Array:
            x = self.project(z)
            error: Array = (self(x) + (x - start) * tau) / sigma + z - x
            return error

        z: Array = start - self(start) / sigma
        error, slow = residual(z), 0
        while norm(error) > mpmath.ldexp(norm(z) + norm(self.v), -self._bits - _GUARD_BITS):
            width = min(norm(error), norm(z - self.v) or norm(error)) / 2**_GUARD_BITS
            columns = [(residual(z + e) - error) / width for e in np.eye(len(z)) * width]
            try:
                move = vector(mpmath.lu_solve(np.transpose(columns).tolist(), list(error)))
            except (ZeroDivisionError, TypeError):  # mpmath's two ways to say "singular"
                return None
            for _ in range(8):
                if norm(trial := residual(z - move)) < norm(error):
                    break
                move = move / 3
            slow += norm(trial) > norm(error) / 2
            if slow > 8 or not norm(trial) < norm(error):
                return None
            z, error = z - move, trial
        return z
