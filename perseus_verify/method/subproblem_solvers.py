"""The built-in subproblem solvers. Each returns a rational point exactly in X."""

from collections.abc import Callable, Iterable, Iterator

import mpmath

from instances.arithmetic.reals import Point, Vector, midpoints
from perseus_verify.method import newton
from perseus_verify.method.arrays import Array, Float, length, to_array, to_balls, to_float
from perseus_verify.method.exact_subproblem import ExactSubproblem
from perseus_verify.method.plain_subproblem import SolverFailure
from perseus_verify.method.subproblem import Subproblem

_MIRROR_PROX_STEPS = 20_000


def _first_accepted(sub: ExactSubproblem, candidates: Iterable[Vector]) -> Point:
    for z in candidates:
        x = sub.rounded(z)
        if sub.accepts(x):
            break
    return x


def exact(sub: ExactSubproblem) -> Point:
    """The solution, to the working precision."""
    return newton.solution(sub)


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
    honest, view = exact(sub), Subproblem(sub)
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
    "exact": exact,
    "inexact": inexact,
    "mirror-prox": mirror_prox,
    "adversarial": adversarial,
}
