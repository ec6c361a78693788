"""Krawczyk's test, and the normal map, whose roots project to solutions."""

from collections.abc import Callable

import numpy as np
from flint import arb_mat, ctx, fmpq

from instances.arithmetic.reals import (
    NAN,
    ONE,
    ZERO,
    Point,
    Vector,
    add,
    balls,
    dyadic,
    is_finite,
    log2,
    midpoints,
    norm,
    precision,
    scale,
    subtract,
    upper,
    widen,
)
from instances.problem import Problem
from instances.sets.base import SparseMatrix

LARGE = 60  # from this many unknowns on, float64 guesses the inverse


def krawczyk(center: Point, value: Vector, slopes: Callable[[Vector], arb_mat]) -> Vector | None:
    """A box around `center` with a root of G, given G(center) and G's slopes on any box."""
    inverse = _guess_inverse(slopes(balls(center)))
    if inverse is None:
        return None
    newton = inverse * arb_mat([[g] for g in value])
    if not is_finite(length := norm(newton.entries())):
        return None
    radius = 4 * upper(length) + dyadic(1, 16 - ctx.prec) * (upper(norm(center)) or ONE)
    box = [widen(c, radius) for c in center]
    on_box = slopes(box)
    # If y − inverse·G(y) maps the box strictly into itself, it has a fixed point there, and the
    # inverse is not singular.
    with precision(ctx.prec if len(box) < LARGE else 64):
        contraction = -inverse * on_box
    for i in range(len(box)):
        contraction[i, i] += 1
    image = contraction * arb_mat([[widen(ZERO, radius)] for _ in box]) - newton
    return box if all(-radius < entry < radius for entry in image.entries()) else None


def _guess_inverse(square: arb_mat) -> arb_mat | None:
    if not all(map(is_finite, square.entries())):
        return None
    try:
        if square.nrows() < LARGE:
            return square.mid().inv().mid()
        return arb_mat(np.linalg.inv(np.array(square.tolist(), dtype=float)).tolist())
    except (ZeroDivisionError, np.linalg.LinAlgError):
        return None


def jacobian(problem: Problem, x: Vector) -> arb_mat:
    return problem.F.taylor(x, 1).jacobian([ZERO] * len(x))


def jacobian_entries(problem: Problem, x: Vector) -> Vector:
    return list(problem.F.taylor(x, 1).jacobian_entries([ZERO] * len(x)).values())


def step_length(problem: Problem, x: Point) -> fmpq:
    """A t > 0 for which t·F changes about as fast as x does. Any t would be valid."""
    for sizes in (jacobian_entries(problem, balls(x)), problem.F.value(balls(x))):
        if exponents := [log2(size) for size in sizes if is_finite(size) and size != 0]:
            return dyadic(1, -max(-(1 << 16), min(max(exponents), 1 << 16)))
    return ONE


def normal_slopes(J: arb_mat, t: fmpq, P: SparseMatrix) -> arb_mat:
    """tJP + I − P, the slopes of the normal map t·F(Π(z)) + z − Π(z), if P holds those of Π."""
    d, moving = J.nrows(), {i for i, _ in P}
    # F need have no derivative along a coordinate that stays put.
    slopes = arb_mat([[e if j in moving else 0 for j, e in enumerate(r)] for r in (J * t).tolist()])
    if not all(i == j and entry == 1 for (i, j), entry in P.items()):
        projector = arb_mat(d, d)
        for (i, j), entry in P.items():
            projector[i, j] = entry
        slopes *= projector
    for i, j in P.keys() | {(i, i) for i in range(d)}:
        slopes[i, j] += int(i == j) - P.get((i, j), ZERO)
    return slopes


def by_normal_map(problem: Problem, x: Point) -> Vector | None:
    """If t·F(Π(z)) + z − Π(z) = 0, then Π(z) is a solution. Π is the projection on X."""
    X, F = problem.X, problem.F
    if not all(map(is_finite, F_x := F.value(balls(x)))):
        return None
    t = step_length(problem, x)
    z = midpoints(subtract(x, scale(t, F_x)))

    def slopes(box: Vector) -> arb_mat:
        P, image = X.projection_slopes(box), X.project(box)
        if P is None or not all(map(is_finite, F.value(image))):
            return arb_mat([[NAN] * len(z)] * len(z))
        return normal_slopes(jacobian(problem, image), t, P)

    y = X.project(z)
    box = krawczyk(z, add(scale(t, F.value(y)), subtract(z, y)), slopes)
    return box and X.project(box)
