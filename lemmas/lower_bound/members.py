"""Steps of a method of Assumption 3.10, or with some of the wider class's freedom, recomputed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import factorial
from typing import Literal, NamedTuple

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


class Pull(NamedTuple):
    """The term weight·(x − u) of the wider class, with u = Σ mix_i·x_i + Σ span_i·F(x_i)."""

    weight: fmpq
    mix: Point
    span: Point


@dataclass(frozen=True)
class Choice:
    """What a method is free to choose in the step from x_k.

    span     s = Σ span_i·F(x_i) over i = 0, …, k, and x̄ is the projection of x_0 + s
    a        Φ(h) = Σ a_j ∇^jF(x̄)[h]^j + gamma·‖h‖^(p−1) h, where p is the length of a
    center   h = x − x_k for "iterate", as printed, and h = x − x̄ for "anchor", as in Algorithm 1
    mix      adds Σ mix_i·x_i to s, in the wider class
    pull     is added to Φ, in the wider class
    """

    span: Point
    a: Point
    gamma: fmpq
    center: Literal["iterate", "anchor"]
    mix: Point = ()
    pull: Pull | None = None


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


class Posed(NamedTuple):
    """A choice as a subproblem. `target` is the pull's u, and `weight` is 0 if there is no pull."""

    anchor: Vector
    center: Vector
    weight: fmpq
    target: Vector


def _combination(problem: Problem, past: Sequence[Point], mix: Point, span: Point) -> Vector:
    total: Vector = [ZERO] * len(past[0])
    for weight, x in zip(span, past, strict=True):
        total = add(total, scale(weight, problem.F.value(x)))
    for weight, x in zip(mix, past, strict=bool(mix)):
        total = add(total, scale(weight, x))
    return total


def pose(problem: Problem, past: Sequence[Point], choice: Choice) -> Posed:
    """The next subproblem, after the iterates x_0, …, x_k in `past`."""
    anchor = problem.X.project(add(past[0], _combination(problem, past, choice.mix, choice.span)))
    center = anchor if choice.center == "anchor" else past[-1]
    if choice.pull is None:
        return Posed(anchor, center, ZERO, center)
    weight, mix, span = choice.pull
    return Posed(anchor, center, weight, _combination(problem, past, mix, span))


def member_queries(problem: Problem, steps: Sequence[tuple[Choice, Point]]) -> Iterator[Query]:
    """Each step is a choice and the x that it led to. A residue of 0 puts it in the class."""
    past = [problem.start]
    for choice, x in steps:
        anchor, center, weight, target = pose(problem, past, choice)
        h = subtract(x, center)
        taylor = WeightedModel(problem.F, anchor, choice.a).value(h)
        factor = choice.gamma * nonnegative_power(norm_squared(h), fmpq(len(choice.a) - 1, 2))
        model = add(add(taylor, scale(factor, h)), scale(weight, subtract(x, target)))
        residue = problem.X.residue(model, x)
        yield Query(
            anchor, taylor, x, problem.F.value(x), residue, factor + weight, (center, target)
        )
        past.append(x)


def as_member(trace: Trace) -> list[tuple[Choice, Point]]:
    """Algorithm 1's steps as choices: a_j = 1/j!, γ = ML/(p−1)!, s = −Σλ_i F(x_i), centre x̄."""
    p = trace.order
    a = tuple(fmpq(1, factorial(j)) for j in range(p))
    gamma = trace.variant.regularization * trace.lipschitz / factorial(p - 1)
    span = (ZERO, *(-(step.weight or ZERO) for step in trace.steps))
    return [(Choice(span[:k], a, gamma, "anchor"), step.x) for k, step in enumerate(trace.steps, 1)]
