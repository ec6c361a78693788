"""Krawczyk's test, on two systems of equations whose roots solve the variational inequality."""

from collections.abc import Callable, Sequence

import numpy as np
from flint import arb_mat, ctx, fmpq

from instances.arithmetic.reals import (
    NAN,
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    add,
    ball,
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
from instances.operators.evaluation import evaluate
from instances.problem import Problem
from instances.sets.base import SparseMatrix
from instances.sets.box import strictly_within
from instances.sets.pivoting import reduced_rows

_LARGE = 60  # from this many unknowns on, float64 guesses the inverse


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
    with precision(ctx.prec if len(box) < _LARGE else 64):
        contraction = -inverse * on_box
    for i in range(len(box)):
        contraction[i, i] += 1
    image = contraction * arb_mat([[widen(ZERO, radius)] for _ in box]) - newton
    return box if all(-radius < entry < radius for entry in image.entries()) else None


def _guess_inverse(square: arb_mat) -> arb_mat | None:
    if not all(map(is_finite, square.entries())):
        return None
    try:
        if square.nrows() < _LARGE:
            return square.mid().inv().mid()
        return arb_mat(np.linalg.inv(np.array(square.tolist(), dtype=float)).tolist())
    except (ZeroDivisionError, np.linalg.LinAlgError):
        return None


def jacobian(problem: Problem, x: Vector) -> arb_mat:
    return problem.F.taylor(x, 1).jacobian([ZERO] * len(x))


def step_length(problem: Problem, x: Point) -> fmpq:
    """A t > 0 for which t·F changes about as fast as x does. Any t would be valid."""
    entries = jacobian(problem, balls(x)).entries()
    for sizes in (entries, problem.F.value(balls(x))):
        if exponents := [log2(size) for size in sizes if is_finite(size) and size != 0]:
            return dyadic(1, -max(-(1 << 16), min(max(exponents), 1 << 16)))
    return ONE


def normal_slopes(J: arb_mat, t: fmpq, P: SparseMatrix) -> arb_mat:
    """I + (tJ − I)P, the slopes of the normal map t·F(Π(z)) + z − Π(z), if P holds those of Π."""
    d = J.nrows()
    inner, outer, moving = J * t, arb_mat(d, d), {i for i, _ in P}
    for j in range(d):
        inner[j, j] -= 1
        if j not in moving:  # F need have no derivative along a coordinate that stays put
            for i in range(d):
                inner[i, j] = 0
    for (i, j), entry in P.items():
        outer[i, j] = entry
    slopes = inner * outer
    for i in range(d):
        slopes[i, i] += 1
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


def on_face_of_box(problem: Problem, guess: Point, hair: fmpq) -> Vector | None:
    """On a box: F is 0 in the coordinates off their bounds, and pushes outward in the others.

    A coordinate within `hair` of a bound is put on it. Equations that are exact linear combinations
    of others are left out, so the solution need be neither isolated nor strictly complementary.
    """
    F, sides = problem.F, problem.X.sides
    x = tuple(
        next((end for end in side if end is not None and abs(x_i - end) <= hair), x_i)
        for x_i, side in zip(guess, sides, strict=True)
    )
    free = [i for i, side in enumerate(sides) if strictly_within(side, x[i])]
    value, J = F.value(x), jacobian(problem, x)
    if not free or not all(map(is_finite, value)):
        return None

    def placed(columns: Sequence[int], entries: Vector) -> list[Real]:
        moved = dict(zip(columns, entries, strict=True))
        return [moved.get(i, x_i) for i, x_i in enumerate(x)]

    rates = [norm([J[i, j] for j in free]) for i in range(len(x))]
    weak = [i for i, g in enumerate(value) if i not in free and not abs(g) > hair * rates[i]]
    equations = free + weak
    rows = _independent(problem, equations, placed(free, [widen(x[i], hair) for i in free]))
    columns = _pivot_columns([[J[i, j] for j in free] for i in rows], free)
    if not columns:
        return None

    def slopes(entries: Vector) -> arb_mat:
        whole = jacobian(problem, placed(columns, entries))
        return arb_mat([[whole[i, j] for j in columns] for i in rows])

    found = krawczyk(tuple(x[j] for j in columns), [value[i] for i in rows], slopes)
    if not found:
        return None
    box = placed(columns, found)
    others = [i for i in equations if i not in rows]
    implied = set(_independent(problem, rows + others, box)) <= set(rows)
    inside = all(strictly_within(sides[i], box[i]) for i in free)
    outward = all(
        is_finite(g)
        and (
            i in equations or (x[i] == low and (g >= 0 or low == high)) or (x[i] == high and g <= 0)
        )
        for i, (g, (low, high)) in enumerate(zip(F.value(box), sides, strict=True))
    )
    return box if implied and inside and outward else None


def _independent(problem: Problem, rows: list[int], box: Vector) -> list[int]:
    """Those components that on the box are not rational combinations of the ones before them."""
    graph, components = problem.F.formulas()
    values: dict[int, Real] = {}
    evaluate(graph, graph.reachable([components[i] for i in rows]), box, values)
    weights = {graph.one: [ZERO] * len(rows)}
    for k, i in enumerate(rows):
        weights[graph.one][k], parts = graph.terms(components[i])
        for n, weight in parts.items():
            if isinstance(constant := values[n], fmpq):
                weights[graph.one][k] += weight * constant
            else:
                weights.setdefault(n, [ZERO] * len(rows))[k] = weight
    echelon = reduced_rows([tuple(row) for row in weights.values()], len(rows))
    return [rows[row.index(ONE)] for row in echelon]


def _pivot_columns(rows: list[list[Real]], names: list[int]) -> list[int]:
    """A guess at the columns that make the rows a regular square matrix, or none."""
    if len(rows) >= len(names):
        return names if len(rows) == len(names) else []
    chosen = []
    while rows:
        row, *rows = rows
        j = max(range(len(row)), key=lambda j: abs(ball(row[j]).mid()))
        if not abs(row[j]) > 0:
            return []
        chosen.append(names[j])
        rows = [subtract(other, scale(other[j] / row[j], row)) for other in rows]
    return chosen
