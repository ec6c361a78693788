"""A certified enclosure of a solution x*, from guesses that need not be right."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from flint import arb, fmpq

from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    at_most,
    is_finite,
    norm,
    sqrt,
    subtract,
    upper,
    widen,
)
from instances.bounds.monotonicity import modulus_on
from instances.problem import Problem
from instances.sets import Box, Polytope
from lemmas.certify.cuts import by_cuts, by_modulus
from lemmas.certify.faces import MAX_DENSE, on_face
from lemmas.certify.roots import LARGE, by_normal_map, jacobian_entries, step_length


def residue(problem: Problem, x: Point) -> Real:
    """res(x), or NaN where F is undefined. x must be in X, and X bounded."""
    value = problem.F.value(x)
    return problem.X.residue(value, x) if all(map(is_finite, value)) else arb.nan()


def natural_residual(problem: Problem, x: Point, t: fmpq = ONE) -> Real:
    """‖x − Π(x − t·F(x))‖ on any set, or NaN where F is undefined. It is 0 just at solutions."""
    value = problem.F.value(x)
    if not all(map(is_finite, value)):
        return arb.nan()
    return norm(subtract(x, problem.X.project(subtract(x, [t * g for g in value]))))


def is_solution(problem: Problem, x: Point) -> bool:
    X = problem.X
    if not (X.contains(x) and all(map(is_finite, value := problem.F.value(x)))):
        return False
    if not X.bounded and all(isinstance(g, fmpq) for g in value):
        return X.project(subtract(x, value)) == list(x)
    # By convexity, a solution on the part of X around it is a solution on all of X.
    return bool(at_most((X if X.bounded else X.near(x, ONE)).residue(value, x), ZERO))


def exact_solution(problem: Problem, guess: Point) -> Point | None:
    """The guess or a simple fraction near it, if that is proved to be a solution."""
    return next((x for x in _simplified(problem, guess) if is_solution(problem, x)), None)


def _simplified(problem: Problem, guess: Point) -> Iterator[Point]:
    yield guess
    X, size = problem.X, max(map(abs, guess))
    scales = [[size] * len(guess), [ONE] * len(guess)]
    if X.bounded:
        sides = [high - low for low, high in zip(X.lower, X.upper, strict=True)]
        least = max(sides) / 10**6
        scales[1] = [max(side, least) for side in sides]
    for units in reversed(scales):
        for digits in (6, 12, 25):
            reaches = [unit / 10**digits for unit in units]
            yield tuple(simplest(x - e, x + e) for x, e in zip(guess, reaches, strict=True))


def simplest(low: fmpq, high: fmpq) -> fmpq:
    """The fraction with the least denominator in [low, high]."""
    if low == high:
        return low
    if low <= 0 <= high:
        return ZERO
    if low.ceil() <= high:
        return fmpq(low.ceil())
    whole = low.floor()
    return whole + 1 / simplest(1 / (high - whole), 1 / (low - whole))


def enclose_solution(problem: Problem, guesses: Iterable[Point], mu: fmpq | None) -> Vector | None:
    """Balls that hold a solution. `mu` must be a proved modulus of monotonicity, 0 too, if any."""
    found = (box for guess in guesses for box in _enclosures(problem, problem.X.nearby(guess), mu))
    return next(filter(None, found), None)


def distance_to_solution(problem: Problem, x: Point) -> fmpq | None:
    """A bound on the distance from x, a point of X, to a solution. It proves that there is one."""
    if is_solution(problem, x):
        return ZERO
    ways = (_by_roots, _by_monotonicity)
    return next((found for way in ways if (found := way(problem, x)) is not None), None)


def _by_roots(problem: Problem, x: Point) -> fmpq | None:
    box = enclose_solution(problem, [x], None)
    return upper(norm(subtract(box, x))) if box else None


def _by_monotonicity(problem: Problem, x: Point) -> fmpq | None:
    # An enclosure is at least this wide, and beside a jump or a pole a proof is slow to fail.
    miss = natural_residual(problem, x, step_length(problem, x))
    if not is_finite(miss) or not _is_continuous(problem, [widen(t, 2 * upper(miss)) for t in x]):
        return None
    # F need be monotone only around x, since a solution well inside that part solves all of X.
    X, size, large = problem.X, max(map(abs, x)) or ONE, len(x) >= LARGE
    for reach in (size / 2**10, max(size, ONE)):
        part = replace(problem, X=X.near(x, reach))
        # On a large polytope the proof would solve a linear program for each term of F.
        around = Box(part.X.lower, part.X.upper) if large and isinstance(X, Polytope) else part.X
        mu = modulus_on(around, problem.F)
        box = by_modulus(part, x, mu) if mu else by_cuts(part, x) if mu == 0 else None
        if box and (distance := upper(norm(subtract(box, x)))) < reach:
            return distance if _is_continuous(problem, box) else None
        if mu is None:
            break
    return None


def _is_continuous(problem: Problem, box: Vector) -> bool:
    """A monotone F may jump over 0, as the gradient of |x| does, and then has no solution."""
    return all(map(is_finite, jacobian_entries(problem, box)))


def _enclosures(problem: Problem, x: Point, mu: fmpq | None) -> Iterator[Vector | None]:
    large = len(x) >= LARGE
    if mu and large:
        yield by_modulus(problem, x, mu)  # It needs no dense matrix.
    if large and isinstance(problem.X, Box):
        from lemmas.certify.sparse_roots import on_sparse_face

        yield on_sparse_face(problem, x)
        if len(x) > MAX_DENSE:
            return
    yield by_normal_map(problem, x)
    if is_finite(miss := natural_residual(problem, x, step_length(problem, x))):
        yield on_face(problem, x, upper(sqrt(upper(miss) * norm(x))))
    if mu and not large:
        yield by_modulus(problem, x, mu)
    elif mu == 0:
        yield by_cuts(problem, x)
