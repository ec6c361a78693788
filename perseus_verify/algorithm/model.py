"""Step 3 in plain mpmath: the model F_v, and the solution of its inequality.

It knows F and the projection only as functions, and it evaluates F only between points of X.
"""

from collections import deque
from collections.abc import Callable, Sequence
from functools import cached_property
from math import factorial
from typing import Any

import mpmath
import numpy as np

from perseus_verify.algorithm.arguments import Array, Float, Function, norm, vector
from perseus_verify.algorithm.newton import NormalMap, Trial

Map = Callable[[Array], Array]

_GUARD_BITS = 20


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
        secant = 0
        if r := norm(h := x - self.v):
            # A given Jacobian spares a call of F at one more point.
            secant = norm(self._tensors[0] @ h if self._tensors else self.F(x) - self._F_v) / r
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
            sigma = self._slope(self.project(v - g / self._slope(v, g)), g)
            [z] = deque(_ByDifferences(self, sigma, self._bits).iterates(v, g), maxlen=1)
        return self.project(+z)


class _ByDifferences(NormalMap):
    """The projection is only a function, so the slopes of N come from differences."""

    def __init__(self, model: Model, sigma: Float, bits: int) -> None:
        epsilon = mpmath.ldexp(1, -bits - _GUARD_BITS)
        super().__init__(sigma, norm(model.v), epsilon, epsilon, 100 + 2 * bits)
        self._model = model

    def project(self, z: Array) -> Array:
        return self._model.project(z)

    def operator(self, x: Array) -> Array:
        return self._model(x)

    def length(self, z: Array) -> Float:
        return norm(z)

    def direction(self, now: Trial) -> Array | None:
        width = min(now.error, norm(now.z - self._model.v) or now.error) / 2**_GUARD_BITS
        columns = [(self.at(now.z + e).N - now.N) / width for e in np.eye(len(now.z)) * width]
        try:
            return vector(mpmath.lu_solve(np.transpose(columns).tolist(), list(now.N)))
        except (ZeroDivisionError, TypeError):  # mpmath's two ways to say "singular"
            return None
