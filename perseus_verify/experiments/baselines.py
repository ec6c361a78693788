"""Classical methods for `compare`. Each yields its points in X with their averaging weights."""

from collections.abc import Iterator

import mpmath
from flint import fmpq

from instances.arithmetic.reals import ONE, Vector
from instances.operators.base import TaylorModel
from instances.problem import Problem
from lemmas.certify.trace import Step
from lemmas.certify.variant import Variant
from perseus_verify.algorithm.arguments import Array, Float
from perseus_verify.algorithm.arguments import norm as length
from perseus_verify.algorithm.newton import SolverFailure
from perseus_verify.subproblem.arrays import to_array, to_balls, to_float
from perseus_verify.subproblem.exact import Center, ExactSubproblem
from perseus_verify.subproblem.newton import solution as exact
from perseus_verify.subproblem.solvers import Subproblem


def _project(problem: Problem, y: Array) -> Array:
    return to_array(problem.X.project(to_balls(y)))


def regularised(
    problem: Problem, order: int, v: Vector, M: fmpq, L: fmpq, model: TaylorModel | None = None
) -> ExactSubproblem:
    """Perseus's subproblem at v with regularisation M."""
    center = Center(problem, order, v, mpmath.mp.dps - 10, False, model)
    if name := problem.undefined_component(center.F_v):
        raise SolverFailure(f"{name} or a derivative of it has no value")
    return ExactSubproblem(center, Variant(order, M, ONE, (ONE, ONE)), L)


def _model_step(problem: Problem, order: int, v: Array, M: fmpq, L: fmpq) -> tuple[Step, Array]:
    """The solution x of that subproblem, and F(x)."""
    sub = regularised(problem, order, problem.X.project(to_balls(v)), M, L)
    x = exact(sub)
    return Step(x, ONE), Subproblem(sub).operator(to_array(x))


def extragradient(problem: Problem, L: fmpq) -> Iterator[Step]:
    """Korpelevich's method with the step 0.7/L."""
    v, M = to_array(problem.start), fmpq(10, 7)
    while True:
        step, F_x = _model_step(problem, 1, v, M, L)
        yield step
        v = _project(problem, v - F_x / to_float(M * L))


def dual_extrapolation(problem: Problem, L: fmpq) -> Iterator[Step]:
    """Nesterov's first-order method, with β = L and λ = 1 (Section 2.2)."""
    x0 = to_array(problem.start)
    s = x0 * 0
    while True:
        step, F_x = _model_step(problem, 1, x0 + s / to_float(L), ONE, L)
        yield step
        s = s - F_x


def cubic_dual_extrapolation(problem: Problem, L: fmpq) -> Iterator[Step]:
    """Nesterov's second-order method, with β = 6L, M = 5L and λ = 1 (Section 2.2)."""
    x0 = to_array(problem.start)
    s = x0 * 0
    while True:
        v = cubic_prox(problem, x0, s, to_float(6 * L))
        step, F_x = _model_step(problem, 2, v, fmpq(5, 2), L)
        yield step
        s = s - F_x


def cubic_prox(problem: Problem, x0: Array, s: Array, beta: Float) -> Array:
    """The maximiser of ⟨s, v − x0⟩ − β‖v − x0‖³/3: v = Π(x0 + s/(βρ)) with ρ = ‖v − x0‖."""
    v, radius = x0, mpmath.sqrt(length(s) / beta)
    # The distance falls at most like 1/ρ, so each geometric mean halves the error in log ρ.
    for _ in range(mpmath.mp.prec):
        if not radius:
            break
        v = _project(problem, x0 + s / (beta * radius))
        radius, previous = mpmath.sqrt(radius * length(v - x0)), radius
        if abs(radius - previous) <= radius * 1e-20:
            break
    return v
