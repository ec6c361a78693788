"""Guesses at a rational solution near a point. Each is returned only if it is proved to be one."""

from collections.abc import Iterator

from flint import fmpq

from instances.arithmetic.numerals import rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Vector,
    add,
    dot,
    height_bits,
    midpoint,
    midpoints,
    scale,
    subtract,
)
from instances.problem import Problem
from instances.sets import Box
from instances.sets.base import unit_vector
from instances.sets.pivoting import column, independent, matrix, reduced_rows
from lemmas.certify.roots import step_length
from lemmas.certify.solution import exact_solution, is_solution, simplest
from lemmas.certify.sparse_roots import unknowns

_MAX_DIMENSION = 150
_LONGEST_BITS = 4_000
_SIMPLE_BITS, _CLOSENESS = 20, fmpq(1, 10**20)


def rational_solution(problem: Problem, x: Point) -> Point | None:
    if (found := exact_solution(problem, x)) or len(x) > _MAX_DIMENSION:
        return found
    found = _by_affine_step(problem, x) or _by_simple_forms(problem, x)
    return found if found and height_bits(found) <= _LONGEST_BITS else None


def partly_rational(problem: Problem, x: Point, digits: int) -> Point:
    """On a box, x with simple fractions wherever they solve their own part of the problem.

    Round data leave flat roots and ties in a large problem, which Newton's method only nears.
    """
    if not isinstance(problem.X, Box):
        return x
    reach = max(ONE, *map(abs, x)) / 10**digits
    near = (simplest(t - reach, t + reach) for t in x)
    simple = problem.X.nearby(tuple(s if s.q <= 1000 else t for s, t in zip(near, x, strict=True)))
    loose = set(unknowns(problem, simple))
    return tuple(t if i in loose else simple[i] for i, t in enumerate(x))


def _is_exact(vector: Vector) -> bool:
    return all(isinstance(entry, fmpq) for entry in vector)


def _by_affine_step(problem: Problem, x: Point) -> Point | None:
    """Where F and the projection are affine around a solution, one Newton step lands on it."""
    X, F, d = problem.X, problem.F, len(x)
    if not _is_exact(F_x := F.value(x)):
        return None
    t = step_length(problem, x)
    z = midpoints(subtract(x, scale(t, F_x)))
    y, P = X.project(z), X.projection_jacobian(z)
    if not (_is_exact([*y, *P.values()]) and _is_exact(F_y := F.value(y))):
        return None
    # Differences stay exact at a kink, where a derivative is a ball.
    h = (max(map(abs, x)) or ONE) / 10**20
    ahead = [add(y, scale(h, unit_vector(d, j))) for j in range(d)]
    J = [scale(t / h, subtract(F.value(point), F_y)) for point in ahead]
    behind = scale(t / h, subtract(F_y, F.value([y_i - h for y_i in y])))
    smooth = behind == [sum(row, ZERO) for row in zip(*J, strict=True)]
    if not all(map(_is_exact, J)) or (d > 10 and not smooth):
        return None
    identity = matrix([unit_vector(d, i) for i in range(d)], d)
    projector = matrix([midpoints([P.get((i, j), ZERO) for j in range(d)]) for i in range(d)], d)
    slopes = (matrix(list(map(midpoints, J)), d).transpose() - identity) * projector + identity
    levels = slopes * column(z) - column(midpoints(add(scale(t, F_y), subtract(z, y))))
    system = [(*row, level) for row, level in zip(slopes.tolist(), levels.entries(), strict=True)]
    return _on_system(problem, system, z)


def _by_simple_forms(problem: Problem, x: Point) -> Point | None:
    """Where solutions are not isolated, x + y may be a simple fraction though x and y are not."""
    reach, system = _CLOSENESS * (max(map(abs, x)) or ONE), []
    given = problem.X.rows()
    for a, b in (*given.equations, *given.inequalities) if given else ():
        if abs(midpoint(b - dot(a, x))) <= reach * max(map(abs, a)):
            system.append((*a, b))
    for a in _linear_forms(problem):
        value = midpoint(dot(a, x))
        if (simple := simplest(value - reach, value + reach)).q.bit_length() <= _SIMPLE_BITS:
            system.append((*a, simple))
    kept = independent([row[:-1] for row in system], len(x))
    return _on_system(problem, [system[k] for k in kept], x) if kept else None


def _linear_forms(problem: Problem) -> Iterator[Point]:
    """The variables, and the sums of variables that appear in F."""
    graph, components = problem.F.formulas()
    variables = [graph.variable(i) for i in range(problem.X.dimension)]
    for n in graph.reachable(components):
        parts = graph.terms(n)[1]
        if parts.keys() <= set(variables) and any(parts.values()):
            size = max(map(abs, parts.values()))
            yield tuple(parts.get(variable, ZERO) / size for variable in variables)


def _on_system(problem: Problem, system: list[Point], near: Point) -> Point | None:
    """A solution from rows (a, b) with ⟨a, z⟩ = b. What they leave free is rounded from `near`."""
    d = len(near)
    pivots = {row.index(ONE): row for row in reduced_rows(system, d + 1)}
    if d in pivots:
        return None
    free = [j for j in range(d) if j not in pivots]
    for digits in (3, 12, 25) if free else (1,):
        root = {j: rounded(near[j], digits) for j in free}
        for i, row in pivots.items():
            root[i] = row[d] - sum((row[j] * root[j] for j in free), ZERO)
        if is_solution(problem, found := problem.X.nearby(tuple(root[i] for i in range(d)))):
            return found
    return None
