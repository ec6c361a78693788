"""Two bounds on the gap of x: the largest ⟨F(y), x − y⟩ over y in X.

With a radius, y is kept within it of x_0. That ball must hold x.
"""

from flint import fmpq

from instances.arithmetic.reals import (
    HALF,
    ONE,
    ZERO,
    Real,
    Vector,
    add,
    dot,
    is_finite,
    maximum,
    midpoint,
    midpoints,
    minimum,
    norm,
    scale,
    subtract,
)
from instances.operators.base import Operator
from lemmas.terms.worst import Domain, Quadratic


def gap_from_above(domain: Domain, regret: Quadratic, total: Real, radius: fmpq | None) -> Real:
    """For monotone F, the gap of a mean of points of X is at most their regret over Σλ."""
    if radius is None:
        return domain.greatest(regret)[1] / total

    def relaxed(t: fmpq) -> Real:
        """Any multiplier t > 0 of the ball's constraint gives a bound. The proof takes t = 1."""
        within = Quadratic(domain.inside, HALF * t * radius**2, None, -HALF * t)
        return domain.greatest(within.plus(regret))[1]

    best = midpoint(norm(regret.g or ())) / radius
    return (minimum(relaxed(ONE), relaxed(best)) if best > 0 else relaxed(ONE)) / total


def gap_from_below(
    F: Operator, domain: Domain, x: Vector, guide: Vector, radius: fmpq | None, thorough: bool
) -> Real:
    """x must be in X. Test points lie on the way along `guide`, and along −F(x)."""

    def towards(direction: Vector, tries: int) -> Real:
        way = subtract(_far_point(domain, midpoints(direction), radius), x)
        best: Real = ZERO
        for t in (HALF**k for k in range(tries)):
            value = -t * dot(F.value(add(x, scale(t, way) if t < 1 else way)), way)
            if best > 0 and not value > best:
                break
            best = maximum(best, value) if is_finite(value) else best
        return best

    below = towards(guide, 2 if thorough else 1)
    if thorough and all(map(is_finite, push := scale(-ONE, F.value(x)))):
        below = maximum(below, towards(push, 100))
    return below


def _far_point(domain: Domain, direction: tuple[fmpq, ...], radius: fmpq | None) -> Vector:
    X, x0 = domain.X, domain.inside
    if radius is None:
        return X.extreme_point(direction)
    # Projecting on X brings no point farther from x_0, so this one stays in the ball.
    way = scale(radius / norm(direction), direction) if any(direction) else None
    return X.project(add(x0, way)) if way else x0
