"""Five second-order methods of Perseus's family, written after their papers, for `compare`.

Each takes x from the inequality of F(v) + B(x − v) + M L r (x − v), where r = ‖x − v‖. They differ
in B, in M, in λ, and in how v moves. The steps are in mpmath, and have no certificate.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count

import mpmath
from flint import arb_mat, fmpq

from instances.arithmetic.numerals import rational
from instances.arithmetic.reals import ZERO, Real, Vector, midpoint, norm
from instances.operators.base import TaylorModel
from instances.problem import Problem
from instances.sets.base import SparseMatrix
from lemmas.certify.trace import Step
from perseus_verify.algorithm.arguments import Float
from perseus_verify.algorithm.arguments import norm as length
from perseus_verify.algorithm.newton import SolverFailure
from perseus_verify.experiments.baselines import regularised
from perseus_verify.subproblem import newton
from perseus_verify.subproblem.arrays import to_array, to_balls, to_float
from perseus_verify.subproblem.solvers import Subproblem

_PERIOD = 10  # m, the steps for which the lazy method keeps a Jacobian
_DAMPING = 10  # the multiple of e·I that makes up for an error of e in the Jacobian


@dataclass(frozen=True)
class Relative:
    """`weight` gives λ from L r and e. Without one, the step is along the reduced gradient."""

    regularization: fmpq  # M
    weight: Callable[[Float, Float], Float] | None
    update: str = "extragradient"
    period: int = 1
    jacobian_error: fmpq = ZERO  # e, in units of L times the problem's extent

    def __call__(self, problem: Problem, L: fmpq) -> Iterator[Step]:
        X, origin = problem.X, to_array(problem.start)
        extent = X.diameter() if X.bounded else 1 + norm(problem.start)
        e = self.jacobian_error * L * midpoint(extent)
        for k in count():
            v = X.project(to_balls(origin))
            if k % self.period == 0:
                tangent = problem.F.taylor(v, 1)
            model = _AffineModel(problem.F.value(v), tangent, e)
            sub = regularised(problem, 2, v, self.regularization, L, model)
            point, view = newton.solution(sub), Subproblem(sub)
            x = to_array(point)
            push, h = view.operator(x), x - view.v
            if self.weight:
                weight = any(h) and self.weight(view.lipschitz * length(h), to_float(e))
            else:
                push = push - view.model(x)
                weight = any(push) and -mpmath.fdot(push, h) / mpmath.fdot(push, push)
            if weight < 0:
                raise SolverFailure(f"step {k + 1} has a negative λ, so L is too small")
            if not weight:  # x = v or F(x) = F_v(x), so x is a solution to this precision
                yield Step(point, None)
                return
            yield Step(point, rational(weight))
            origin = (origin if self.update == "dual" else view.v) - push * weight


class _AffineModel(TaylorModel):
    """F(v) + Bh, where B is the tangent's Jacobian, plus an error of norm e, plus 10e·I.

    The error is e times the matrix that shifts the coordinates by one place.
    """

    def __init__(self, F_v: Vector, tangent: TaylorModel, e: fmpq) -> None:
        self._tangent, self._e = tangent, e
        at_zero = tangent.value([ZERO] * len(F_v))
        self._offset = [new - old for new, old in zip(F_v, at_zero, strict=True)]

    def value(self, h: Vector) -> list[Real]:
        terms = enumerate(zip(self._offset, self._tangent.value(h), strict=True))
        return [a + b + self._e * (_DAMPING * h[i] + h[i - 1]) for i, (a, b) in terms]

    def jacobian(self, h: Vector) -> arb_mat:
        B = arb_mat(self._tangent.jacobian(h))
        for place, entry in self._additions(len(h)):
            B[place] += entry
        return B

    def sparse_jacobian(self, h: Vector) -> SparseMatrix | None:
        if (entries := self._tangent.sparse_jacobian(h)) is None:
            return None
        B = dict(entries)
        for place, entry in self._additions(len(h)):
            B[place] = B.get(place, ZERO) + entry
        return B

    def _additions(self, d: int) -> Iterator[tuple[tuple[int, int], fmpq]]:
        for i in range(d):
            yield (i, i), _DAMPING * self._e
            yield (i, (i - 1) % d), self._e


RELATIVES = {
    "Lin and Jordan": Relative(fmpq(5), lambda Lr, e: 1 / (11 * Lr), "dual"),
    # Lin, Mertikopoulos and Jordan, arXiv:2210.12860
    "Newton-MinMax": Relative(fmpq(10), lambda Lr, e: 1 / (10 * Lr)),
    # Chen, Liu and Zhang
    "lazy Newton": Relative(
        fmpq(16 * _PERIOD, 3), lambda Lr, e: 3 / (16 * _PERIOD * Lr), period=_PERIOD
    ),
    # Agafonov and others
    "inexact Jacobian": Relative(
        fmpq(5), lambda Lr, e: 1 / (27 * (Lr / 2 + e)), "dual", jacobian_error=fmpq(1, 100)
    ),
    # Nesterov, arXiv:2311.15154
    "reduced gradient": Relative(fmpq(1), None),
}
