"""The subproblem as a solver sees it, and the built-in solvers. Each returns a point of X."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import Any

import mpmath
from flint import fmpq

from instances.arithmetic.numerals import fraction
from instances.arithmetic.reals import Point, Vector, midpoints, norm, subtract
from instances.reading.tables import vector
from perseus_verify.algorithm.arguments import Array, Float
from perseus_verify.algorithm.arguments import norm as length
from perseus_verify.algorithm.newton import SolverFailure
from perseus_verify.subproblem import newton
from perseus_verify.subproblem.arrays import to_array, to_balls, to_float
from perseus_verify.subproblem.exact import ExactSubproblem

_MIRROR_PROX_STEPS = 20_000


class Subproblem:
    """Find x in X with ⟨F_v(x), y − x⟩ ≥ 0 for all y in X, or nearly so.

    Vectors are NumPy arrays of mpmath numbers, and mpmath is at the run's precision.

    v           the centre v_k
    order       p
    lipschitz   L
    """

    def __init__(self, exact: ExactSubproblem) -> None:
        self._exact = exact
        self.order: int = exact.order
        self.lipschitz: Float = to_float(exact.L)
        self.v: Array = to_array(exact.center.v)

    def operator(self, x: Iterable[Any]) -> Array:
        """F at a point of X."""
        return to_array(self._exact.center.problem.F.value(self._exact.X.project(to_balls(x))))

    def model(self, x: Iterable[Any]) -> Array:
        """F_v(x): the Taylor model of order p − 1 at v, plus the regularisation."""
        return to_array(self._exact.model(to_balls(x)))

    def project(self, y: Iterable[Any]) -> Array:
        """The point of X nearest to y."""
        return to_array(self._exact.X.project(to_balls(y)))

    def solution(self) -> Array:
        """The x that the solver "exact" would return, for a rule that changes only the rest."""
        return to_array(newton.solution(self._exact))

    def distance(self, x: Iterable[Any]) -> Float:
        """‖x − v‖."""
        return length(to_array(to_balls(x)) - self.v)

    def accepts(self, x: Iterable[Any]) -> bool:
        """Whether x is certified to be in X and to meet the subproblem condition."""
        return self._exact.accepts(read_point(self._exact, x))

    def window(self, x: Iterable[Any]) -> tuple[Fraction, Fraction]:
        """The least and the greatest λ for x, rounded inwards. x must differ from v."""
        low, high = self._exact.window(read_point(self._exact, x))
        return fraction(low), fraction(high)


def read_point(sub: ExactSubproblem, x: Iterable[Any]) -> Point:
    """A user's point as rationals. Only an error of rounding size is put back into X."""
    if isinstance(x, tuple) and len(x) == sub.X.dimension and all(isinstance(t, fmpq) for t in x):
        return x
    point = vector(list(x) if isinstance(x, mpmath.matrix) else x, sub.X.dimension)
    if sub.X.contains(point):
        return point
    nearest = sub.X.nearby(point)
    noise = (norm(point) + norm(sub.center.v)) / 10**sub.center.digits
    return nearest if norm(subtract(point, nearest)) <= noise else point


def _first_accepted(sub: ExactSubproblem, candidates: Iterable[Vector]) -> Point:
    for z in candidates:
        x = sub.rounded(z)
        if sub.accepts(x):
            break
    return x


def inexact(sub: ExactSubproblem) -> Point:
    """The first of Newton's iterates that meets the subproblem condition."""
    return _first_accepted(sub, newton.iterates(sub))


def mirror_prox(sub: ExactSubproblem) -> Point:
    """The first iterate of Euclidean mirror-prox that meets the condition. It needs no Jacobian."""
    return _first_accepted(sub, map(to_balls, _mirror_prox_iterates(sub)))


def _mirror_prox_iterates(sub: ExactSubproblem) -> Iterator[Array]:
    view = Subproblem(sub)
    step, x = 1 / newton.typical_slope(sub), view.v
    noise = mpmath.mpf(10) ** -sub.center.digits
    for _ in range(_MIRROR_PROX_STEPS):
        g = view.model(x)
        ahead = view.project(x - g * step)
        g_ahead, move = view.model(ahead), length(ahead - x)
        if step * length(g_ahead - g) > 0.7 * move > noise * length(x):
            step /= 2
            continue
        yield x - g * step
        if move <= noise * length(x):
            return
        x, step = view.project(x - g_ahead * step), step * 1.2
    raise SolverFailure(f"mirror-prox did not converge in {_MIRROR_PROX_STEPS:,} steps")


def adversarial(sub: ExactSubproblem) -> Point:
    """A legal point that spends the allowed inexactness on the least gain in Lemma 4.1."""
    honest, view = newton.solution(sub), Subproblem(sub)
    start = to_array(honest)
    h = start - view.v
    if not (_is_usable(sub, honest) and sub.variant.inexactness):
        return honest
    directions = [h, -h]
    for pull in (view.operator(start), view.operator(start) - view.operator(view.v)):
        directions += [pull * (sign * length(h) / length(pull)) for sign in (1, -1) if any(pull)]
    candidates = [honest, *(_farthest_legal(sub, honest, way) for way in directions)]
    worst = min(candidates, key=lambda x: _gain(sub, to_array(x)))
    # A point on the solution would end the run, so stop just short if that is legal.
    short = sub.rounded(to_balls(to_array(worst) - h * mpmath.mpf("1e-4")))
    return short if _is_usable(sub, short) else worst


def _is_usable(sub: ExactSubproblem, x: Point) -> bool:
    view = Subproblem(sub)
    return sub.accepts(x) and bool(view.distance(x)) and mpmath.isfinite(length(view.operator(x)))


def _farthest_legal(sub: ExactSubproblem, honest: Point, way: Array) -> Point:
    best, reached, stride = honest, mpmath.mpf(0), mpmath.mpf(1) / 2
    for _ in range(9):
        x = sub.rounded(to_balls(to_array(honest) + way * (reached + stride)))
        if _is_usable(sub, x):
            best, reached = x, reached + stride
        stride /= 2
    return midpoints(best)


def _gain(sub: ExactSubproblem, x: Array) -> Float:
    """Roughly what the step adds to the lemma's right side, in units of r², at the shortest λ."""
    view = Subproblem(sub)
    r = length(x - view.v)
    a = to_float(sub.variant.window[0]) * mpmath.factorial(sub.order)
    push = view.operator(x) * (a / (view.lipschitz * r ** (sub.order - 1)))
    following = view.project(view.v - push)
    return (length(following - view.v) ** 2 / 2 - mpmath.fdot(push, x - following)) / r**2


SOLVERS: dict[str, Callable[[ExactSubproblem], Point]] = {
    "exact": newton.solution,
    "inexact": inexact,
    "mirror-prox": mirror_prox,
    "adversarial": adversarial,
}
