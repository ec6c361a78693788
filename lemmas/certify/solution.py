"""A certified enclosure of a solution x*, from guesses that need not be right."""

from collections.abc import Iterable, Iterator

from flint import arb, arb_mat, ctx, fmpq

from instances.arithmetic.reals import (
    ZERO,
    Point,
    Real,
    Vector,
    at_most,
    balls,
    dyadic,
    is_finite,
    norm,
    sqrt,
    upper,
    widen,
)
from instances.problem import Problem
from instances.sets import Box


def residue(problem: Problem, x: Point) -> Real:
    """res(x), or NaN where F is undefined. x must be in X."""
    value = problem.F.value(x)
    return problem.X.residue(value, x) if all(map(is_finite, value)) else arb.nan()


def is_solution(problem: Problem, x: Point) -> bool:
    return problem.X.contains(x) and bool(at_most(residue(problem, x), ZERO))


def exact_solution(problem: Problem, guess: Point) -> Point | None:
    """The guess or a simple fraction near it, if that is proved to be a solution."""
    return next((x for x in _simplified(problem, guess) if is_solution(problem, x)), None)


def _simplified(problem: Problem, guess: Point) -> Iterator[Point]:
    yield guess
    sides = [high - low for low, high in zip(problem.X.lower, problem.X.upper, strict=True)]
    for digits in (6, 12, 25):
        reaches = [max(side, max(sides) / 10**6) / 10**digits for side in sides]
        yield tuple(_simplest(x - e, x + e) for x, e in zip(guess, reaches, strict=True))


def _simplest(low: fmpq, high: fmpq) -> fmpq:
    """The fraction with the least denominator in [low, high]."""
    if low == high:
        return low
    if low <= 0 <= high:
        return ZERO
    if low.ceil() <= high:
        return fmpq(low.ceil())
    whole = low.floor()
    return whole + 1 / _simplest(1 / (high - whole), 1 / (low - whole))


def enclose_solution(problem: Problem, guesses: Iterable[Point], mu: fmpq | None) -> Vector | None:
    """Balls that hold a solution. `mu` must be a proved modulus of strong monotonicity, if any."""
    for guess in guesses:
        x = problem.X.nearby(guess)
        if isinstance(problem.X, Box) and (found := _krawczyk(problem, x)):
            return found
        # μ‖x − x*‖² ≤ ⟨F(x), x − x*⟩ ≤ res(x).
        if mu and is_finite(bound := residue(problem, x)):
            return [widen(x_i, sqrt(upper(bound) / mu)) for x_i in x]
    return None


def _krawczyk(problem: Problem, x: Point) -> Vector | None:
    """A root of F in the coordinates off their bounds, with F pushing outward on the others."""
    X, F = problem.X, problem.F
    free = [i for i in range(X.dimension) if X.lower[i] < x[i] < X.upper[i]]

    def jacobian(y: Vector) -> arb_mat:
        whole = F.taylor(y, 1).jacobian([ZERO] * X.dimension)
        return arb_mat([[whole[i, j] for j in free] for i in free])

    value = F.value(balls(x))
    if not free or not all(map(is_finite, value)):
        return None
    try:
        inverse = jacobian(balls(x)).mid().inv().mid()
    except ZeroDivisionError:
        return None
    newton = inverse * arb_mat([[value[i]] for i in free])
    if not is_finite(length := norm(newton.entries())):
        return None
    radius = 4 * upper(length) + dyadic(1, 16 - ctx.prec) * upper(norm(x))
    box = [widen(x_i, radius) if i in free else x_i for i, x_i in enumerate(x)]
    if not all(X.lower[i] < box[i] < X.upper[i] for i in free):
        return None
    # If y − inverse·F(y) maps the box into itself and contracts, it has a fixed point there.
    contraction = -inverse * jacobian(box)
    for i in range(len(free)):
        contraction[i, i] += 1
    image = contraction * arb_mat([[widen(ZERO, radius)] for _ in free]) - newton
    inside = all(-radius < entry < radius for entry in image.entries())
    outward = all(
        is_finite(g)
        and (i in free or (x[i] == X.lower[i] and g >= 0) or (x[i] == X.upper[i] and g <= 0))
        for i, g in enumerate(F.value(box))
    )
    return box if inside and outward else None
