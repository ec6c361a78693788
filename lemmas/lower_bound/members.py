"""Steps of any method in the class of Assumption 3.10, recomputed from its free choices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import factorial
from typing import Literal

from flint import arb_mat, fmpq

from instances.arithmetic.reals import (
    ZERO,
    Point,
    Real,
    Vector,
    add,
    nonnegative_power,
    norm_squared,
    scale,
    subtract,
)
from instances.operators.base import Operator, TaylorModel
from instances.problem import Problem
from lemmas.certify.trace import Trace
from lemmas.lower_bound.chain import Query


@dataclass(frozen=True)
class Choice:
    """What a method is free to choose in the step from x_k.

    span     s = Σ span_i·F(x_i) over i = 0, …, k, and x̄ is the projection of x_0 + s
    a        Φ(h) = Σ a_j ∇^jF(x̄)[h]^j + gamma·‖h‖^(p−1) h, where p is the length of a
    center   h = x − x_k for "iterate", as printed, and h = x − x̄ for "anchor", as in Algorithm 1
    """

    span: Point
    a: Point
    gamma: fmpq
    center: Literal["iterate", "anchor"]


class WeightedModel(TaylorModel):
    """Σ a_j ∇^jF(x̄)[h]^j, as a combination of F's Taylor polynomials."""

    def __init__(self, F: Operator, anchor: Vector, a: Point) -> None:
        weights = [a_j * factorial(j) for j, a_j in enumerate(a)] + [ZERO]
        self._parts = [(weights[j] - weights[j + 1], F.taylor(anchor, j)) for j in range(len(a))]

    def value(self, h: Vector) -> list[Real]:
        total: list[Real] = [ZERO] * len(h)
        for weight, polynomial in self._parts:
            total = add(total, scale(weight, polynomial.value(h)))
        return total

    def jacobian(self, h: Vector) -> arb_mat:
        terms = (polynomial.jacobian(h) * weight for weight, polynomial in self._parts[1:])
        return sum(terms, arb_mat(len(h), len(h)))


def pose(problem: Problem, past: Sequence[Point], choice: Choice) -> tuple[Vector, Vector]:
    """x̄ and the centre, after the iterates x_0, …, x_k in `past`."""
    target: Vector = past[0]
    for weight, x in zip(choice.span, past, strict=True):
        target = add(target, scale(weight, problem.F.value(x)))
    anchor = problem.X.project(target)
    return anchor, anchor if choice.center == "anchor" else past[-1]


def member_queries(problem: Problem, steps: Sequence[tuple[Choice, Point]]) -> Iterator[Query]:
    """Each step is a choice and the x that it led to. A residue of 0 puts it in the class."""
    past = [problem.start]
    for choice, x in steps:
        anchor, center = pose(problem, past, choice)
        h = subtract(x, center)
        taylor = WeightedModel(problem.F, anchor, choice.a).value(h)
        factor = choice.gamma * nonnegative_power(norm_squared(h), fmpq(len(choice.a) - 1, 2))
        residue = problem.X.residue(add(taylor, scale(factor, h)), x)
        yield Query(anchor, taylor, x, problem.F.value(x), residue)
        past.append(x)


def as_member(trace: Trace) -> list[tuple[Choice, Point]]:
    """Algorithm 1's steps as choices: a_j = 1/j!, γ = ML/(p−1)!, s = −Σλ_i F(x_i), centre x̄."""
    p = trace.order
    a = tuple(fmpq(1, factorial(j)) for j in range(p))
    gamma = trace.variant.regularization * trace.lipschitz / factorial(p - 1)
    span = (ZERO, *(-(step.weight or ZERO) for step in trace.steps))
    return [(Choice(span[:k], a, gamma, "anchor"), step.x) for k, step in enumerate(trace.steps, 1)]
