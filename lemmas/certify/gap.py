"""Two bounds on the gap of the average: the largest ⟨F(y), average − y⟩ over y in X.

On an unbounded set, y is kept within a radius of x_0. That ball holds the average.
"""

from flint import fmpq

from instances.arithmetic.numerals import rounded
from instances.arithmetic.reals import (
    HALF,
    ONE,
    ZERO,
    Real,
    Vector,
    add,
    distance_squared,
    dot,
    is_finite,
    maximum,
    midpoint,
    midpoints,
    minimum,
    norm,
    norm_squared,
    precision,
    scale,
    sqrt,
    subtract,
)
from instances.problem import Problem
from instances.sets import ConvexSet
from lemmas.certify.replay import Sums
from lemmas.certify.trace import Trace


def gap_radius(trace: Trace) -> fmpq | None:
    """Twice the farthest that the run gets from its start, rounded up. None on a bounded set."""
    if trace.problem.X.bounded:
        return None
    start = trace.problem.start
    farthest = max((distance_squared(step.x, start) for step in trace.steps), default=ZERO)
    with precision(64):
        return rounded(2 * sqrt(farthest), 2, "up") or ONE


def gap_from_above(X: ConvexSet, sums: Sums, radius: fmpq | None) -> Real:
    """For monotone F, the gap is at most the largest Σλ_k⟨F(x_k), x_k − y⟩/Λ."""
    if radius is None:
        return (sums.progress + X.residue(scale(-ONE, sums.s), sums.x0)) / sums.weights
    # Any multiplier t > 0 of the ball's constraint gives a bound. The proof takes t = 1.
    reach = sums.energy + HALF * radius**2
    if (t := midpoint(norm(sums.s)) / radius) > 0:
        way = subtract(X.project(add(sums.x0, scale(1 / t, sums.s))), sums.x0)
        reach = minimum(reach, dot(sums.s, way) + HALF * t * (radius**2 - norm_squared(way)))
    return (sums.progress + reach) / sums.weights


def gap_from_below(problem: Problem, sums: Sums, radius: fmpq | None, thorough: bool) -> Real:
    """Test points lie on the way to where the upper bound is attained, or the residue is."""
    x = sums.average

    def towards(direction: Vector, tries: int) -> Real:
        way = subtract(_far_point(problem.X, sums.x0, direction, radius), x)
        best: Real = ZERO
        for t in (HALF**k for k in range(tries)):
            value = -t * dot(problem.F.value(add(x, scale(t, way))), way)
            if best > 0 and not value > best:
                break
            best = maximum(best, value) if is_finite(value) else best
        return best

    below = towards(sums.s, 2 if thorough else 1)
    if thorough and all(map(is_finite, push := scale(-ONE, problem.F.value(x)))):
        below = maximum(below, towards(push, 100))
    return below


def _far_point(X: ConvexSet, x0: Vector, direction: Vector, radius: fmpq | None) -> Vector:
    guess = midpoints(direction)
    if radius is None:
        return X.extreme_point(guess)
    # Projecting on X brings no point farther from x_0, so this one stays in the ball.
    return X.project(add(x0, scale(radius / norm(guess), guess))) if any(guess) else x0
