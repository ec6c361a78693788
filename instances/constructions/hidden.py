"""Chains whose directions are chosen while a method asks: one design for each setting.

A design fixes all that the method may know, with L = 1 and X a ball about x_0 = 0.
`lemmas.lower_bound.duels` trusts none of it, and certifies the finished problem.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from flint import fmpq

from instances.arithmetic.numerals import on_grid, rounded
from instances.arithmetic.reals import (
    HALF,
    ONE,
    ZERO,
    Point,
    Real,
    norm_squared,
    power,
    precision,
    sqrt,
)
from instances.constructions import witnesses
from instances.operators.chain import ChainOperator, Links
from instances.problem import Known, Problem
from instances.sets import Ball, ConvexSet

# Rational directions are only nearly orthonormal, and only nearly orthogonal to a method's points.
MARGIN = fmpq(1, 10**8)
STRETCH = 1 + fmpq(1, 10**9)


@dataclass(frozen=True)
class Design:
    """`target` has the ⟨u_i, ·⟩ of the point that a method cannot get near.

    `witness` gets F, X, the method's output and that point.
    """

    calls: int
    links: Links
    target: Point
    radius: fmpq
    witness: Callable[[ChainOperator, ConvexSet, Point, Point], Point]
    mu: fmpq | None = None

    @property
    def dimension(self) -> int:
        """Room for the directions, beside the points asked and the output."""
        return len(self.target) + self.calls + 1

    def target_in(self, F: ChainOperator) -> Point:
        return on_grid(F.directions.combination(self.target), witnesses.PLACES)

    def problem(self, setting: str, F: ChainOperator, solution: Point | None = None) -> Problem:
        p, origin = self.links.order, (ZERO,) * self.dimension
        below = {k: rounded(self.links.lipschitz(k, STRETCH), 6, "up") for k in range(1, p)}
        known = Known(
            solution,
            monotone=self.links.kind == "ramps",
            mu=self.mu,
            mu_order=p if self.mu else None,
            lipschitz=below | {p: ONE},
            by_construction=True,
        )
        variables = tuple(f"x{j}" for j in range(1, self.dimension + 1))
        name = f"{setting} duel, p = {p}, Q = {self.calls}"
        return Problem(variables, F, Ball(origin, self.radius), origin, name, known=known)


def _links(kind: str, p: int, slope: fmpq, inflow: fmpq, width: fmpq) -> Links:
    """With the largest weight that keeps L = 1."""
    unit = Links(kind, p, ONE, slope, inflow, width, MARGIN)
    return replace(unit, weight=rounded(1 / unit.lipschitz(p, STRETCH), 8, "down"))


def _lag(p: int, width: fmpq) -> fmpq:
    """Beyond its last knot, the ramp is t less this."""
    return (p - 1) * width / 2 + MARGIN


def _root(square: Real) -> fmpq:
    return rounded(sqrt(square), 7, "up")


@precision(128)
def monotone(p: int, calls: int) -> Design:
    """At the target y, F(y) = −(weight/2) u_n and ⟨u_n, y⟩ = 1, so the gap is at least weight/2."""
    width = rounded(fmpq(4, calls + 2 * p), 8, "up")
    lag = _lag(p, width)
    target = (*(1 + lag * (1 + fmpq(i, 2)) for i in reversed(range(calls))), ONE)
    # The root of F is y + u_n. At p = 1 the theorem's ball is too tight to hold it as well.
    room = fmpq(31, 10) if p > 1 else HALF
    links = _links("ramps", p, HALF, target[0] - lag / 2, width)
    return Design(calls, links, target, _root(norm_squared(target) + room), witnesses.for_the_gap)


@precision(128)
def minty(p: int, calls: int) -> Design:
    """The target x* is beyond every gate. While t_n ≤ 0, some entry of U F(x) is −weight."""
    links = _links("gates", p, ZERO, ONE, rounded(fmpq(1, p), 8, "down"))
    target = (2 + 3 * MARGIN,) * (calls + 1)
    # X holds each x* + reach·u_i. This reach makes reach/D^(p+1) about as large as it can be.
    reach = sqrt(norm_squared(target) / p)
    radius = _root(norm_squared(target) + 2 * target[0] * reach + reach**2)
    return Design(calls, links, target, radius, witnesses.for_the_residue)


@precision(128)
def uniformly_monotone(p: int, calls: int) -> Design:
    """The chain is so long that most of the target x* lies in directions that are never shown."""
    n = (p + 2) * calls + 1
    pull, width = rounded(fmpq(1, 8 * n), 8), rounded(fmpq(1, 2 * max(p - 1, 1) * n), 8)
    links, lag = _links("ramps", p, HALF + pull, ONE, width), _lag(p, width)
    inflow, target = ONE, []
    for _ in range(n - 1):
        target.append(rounded((inflow + lag / 2) / (1 + pull), 20))
        inflow = target[-1] - lag
    target.append(rounded(inflow / links.slope, 20))
    radius = _root(norm_squared(target) + HALF)
    mu = rounded(links.weight * pull / power(2 * radius, p - 1), 8, "down")
    return Design(calls, links, tuple(target), radius, witnesses.for_the_distance, mu)
