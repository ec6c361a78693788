"""Newton's method on the normal map N(z) = t·F(Π(z)) + z − Π(z), whose roots project to solutions.

It needs no bounded set. It is a heuristic, and whoever calls it certifies the point that it finds.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat, ctx, fmpq

from instances.arithmetic.floats import floats
from instances.arithmetic.numerals import rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    add,
    balls,
    dot,
    dyadic,
    is_finite,
    midpoint,
    midpoints,
    norm_squared,
    scale,
    subtract,
)
from instances.errors import InputError
from instances.problem import Problem
from instances.progress import phase
from instances.sets.base import SparseMatrix
from lemmas.certify.roots import jacobian, normal_slopes, step_length
from perseus_verify.subproblem.arrays import working_digits
from perseus_verify.subproblem.directions import float_projector, float_solver

_ITERATIONS = 40
_FLOAT64_FROM = 40  # unknowns; a float's direction gains about 12 digits, and costs far less
_FACTORED_FROM = 100  # unknowns; least squares would fill a sparse matrix
# A root of order k wants k times Newton's step, and a way out to infinity wants more.
_LONGER = (2, 3, 4, 5, 7, 16, 64)
_OUTWARD_STEPS = 10
_RIDGE = 1e-9

Solver = Callable[[Vector], Point]


class Polished(NamedTuple):
    x: Point
    runs_off: bool  # the last steps all led outward, and did not shrink


def normal_map(problem: Problem, t: fmpq, z: Point) -> list[Real]:
    x = problem.X.project(z)
    return add(scale(t, problem.F.value(balls(x))), subtract(z, x))


@phase("polishing the point")
def polish(problem: Problem, x: Point, digits: int) -> Polished:
    with working_digits(2 * digits + 20):
        if not all(map(is_finite, F_x := problem.F.value(balls(x)))):
            return Polished(x, False)
        t = step_length(problem, x)
        path = [x]
        with suppress(InputError):  # a wild step may leave the range of numbers
            for z in _iterates(problem, t, midpoints(subtract(x, scale(t, F_x))), digits):
                path.append(problem.X.nearby(tuple(rounded(z_i, digits) for z_i in z)))
    sizes = [max(map(abs, point)) for point in path[-_OUTWARD_STEPS - 1 :]]
    gains = midpoints(subtract(sizes[1:], sizes[:-1]))
    runs_off = len(path) > _ITERATIONS and min(gains) > 0 and 2 * gains[-1] > gains[0]
    return Polished(path[-1], runs_off)


def _iterates(problem: Problem, t: fmpq, z: Point, digits: int) -> Iterator[Point]:
    for _ in range(_ITERATIONS):
        x, P = balls(problem.X.project(z)), problem.X.projection_jacobian(z)
        solve = _factored(problem, x, t, P) if len(z) >= _FACTORED_FROM else None
        solve = solve or _least_squares(normal_slopes(jacobian(problem, x), t, P))
        if solve is None or not all(map(is_finite, value := normal_map(problem, t, z))):
            return
        step = solve(value)
        floor = max(map(abs, z)) / 10**digits  # for the coordinates that tend to 0
        if all(abs(s) * 10**digits <= abs(z_i) + floor for s, z_i in zip(step, z, strict=True)):
            yield z
            return
        following = _along(problem, t, z, step, solve)
        if following is None:
            return
        yield (z := following)


def _along(problem: Problem, t: fmpq, z: Point, step: Point, solve: Solver) -> Point | None:
    """The multiple of the step after which the next would be shortest, if that is shorter."""

    def trial(multiple: int | fmpq) -> tuple[fmpq, Point] | None:
        ahead = midpoints(balls(subtract(z, scale(fmpq(multiple), step))))
        if not all(map(is_finite, value := normal_map(problem, t, ahead))):
            return None
        left = solve(value)
        if multiple > 7 and dot(left, step) < 0:
            return None
        return midpoint(norm_squared(left)), ahead

    length = midpoint(norm_squared(step))
    best = trial(1)
    if not best or best[0] >= length:
        # From beside a flat point the step is too long by many powers of two.
        def improves(halvings: int) -> bool:
            found = trial(dyadic(1, -halvings))
            return bool(found and found[0] <= length)

        most = next((1 << k for k in range(ctx.prec.bit_length()) if improves(1 << k)), 0)
        halvings = bisect_left(range(most), True, most // 2, key=improves)
        best = trial(dyadic(1, -halvings))
        return best[1] if best and best[0] * 1000 < length * 999 else None
    for multiple in _LONGER if 100 * best[0] > length else ():
        if not (found := trial(multiple)) or found[0] > best[0]:
            break
        best = found
    return best[1]


def _largest(entries: Iterable[arb]) -> arb:
    largest = max(map(abs, entries))
    return largest if largest > 0 else arb(1)


def _factored(problem: Problem, x: Vector, t: fmpq, P: SparseMatrix) -> Solver | None:
    """I + (tJ − I)P in float64, with a ridge if that is nearly singular."""
    d = len(x)
    with np.errstate(all="ignore"):
        J = problem.F.taylor(x, 1).float_jacobian([ZERO] * d) * floats([t])[0]
    projector = float_projector(P, d)
    solvers = (float_solver(J, ridge - 1, 0.0, np.zeros(d), projector) for ridge in (0, _RIDGE))
    if not (in_floats := next(filter(None, solvers), None)):
        return None

    def solve(value: Vector) -> Point:
        size = max(map(abs, exact := midpoints(value))) or ONE
        step = in_floats(np.array(floats(scale(1 / size, exact))))
        return midpoints([size * arb(entry) for entry in step.tolist()])

    return solve


def _least_squares(slopes: arb_mat) -> Solver | None:
    """With these, solutions need not be isolated. Rows and columns are scaled first."""
    rows = slopes.mid().tolist()
    if not all(is_finite(entry) for row in rows for entry in row):
        return None
    heights = list(map(_largest, rows))
    rows = [[(entry / h).mid() for entry in row] for row, h in zip(rows, heights, strict=True)]
    widths = list(map(_largest, zip(*rows, strict=True)))
    M = arb_mat([[entry / w for entry, w in zip(row, widths, strict=True)] for row in rows]).mid()
    if len(rows) >= _FLOAT64_FROM:
        inverse = arb_mat(np.linalg.pinv(np.array(M.tolist(), dtype=float), 1e-13).tolist())
    else:
        gram = M.transpose() * M
        for i in range(len(rows)):
            gram[i, i] += arb(2) ** (-ctx.prec * 3 // 4)
        inverse = gram.solve(M.transpose(), algorithm="approx").mid()

    def solve(value: Vector) -> Point:
        scaled = arb_mat([[v / h] for v, h in zip(value, heights, strict=True)]).mid()
        return midpoints([u / w for u, w in zip((inverse * scaled).entries(), widths, strict=True)])

    return solve
