"""The end of a run whose v is a solution. The only legal x is v itself, which may be irrational."""

from flint import fmpq

from instances.arithmetic.numerals import on_grid, rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    ball,
    distance_squared,
    height_bits,
    is_finite,
    lightened,
    log2,
    lower,
    norm,
    precision,
    subtract,
)
from instances.problem import Problem
from lemmas.certify.perseus.outputs import BESIDE
from lemmas.certify.solution import residue
from lemmas.certify.trace import NearSolution


def near_solution(problem: Problem, v: Vector, beside: Point, digits: int) -> NearSolution | None:
    """A point at v whose residue is below 10^-digits, both as it is and in the run's own units.

    Neither would do alone: a small F passes the first, and one stiff direction the second.
    `beside` is a point to try.
    """
    if not (travelled := norm(subtract(v, problem.start))) > 0:
        return None
    sizes = [residue(problem, problem.start), *_component_residues(problem, lower(travelled))]
    unit = min((lower(size) for size in sizes if is_finite(size) and size > 0), default=ZERO)
    enough = min(unit, ONE) * min(BESIDE, fmpq(1, 10**digits))
    places = digits + 10 + (max(0, log2(unit)) - log2(travelled)) * 3 // 10
    on_the_grid = on_grid(v, places)
    with precision(height_bits(on_the_grid) + 64):
        short = problem.X.nearby(on_the_grid)
    for x in (short, beside):
        bound = residue(problem, x)
        if bound < enough and distance_squared(x, v) < (BESIDE * travelled / 2) ** 2:
            return NearSolution(x, max(ZERO, rounded(bound, 3, "up")))
    return None


def _component_residues(problem: Problem, reach: fmpq) -> Vector:
    """What each component of F could add to the residue within `reach` of the start.

    The diameter is no unit: far bounds would make any point look solved.
    """
    X, start = problem.X, lightened(problem.start)
    widths = [min(high - low, reach) for low, high in zip(X.lower, X.upper, strict=True)]
    slopes = problem.F.taylor(start, 1).jacobian_entries([ZERO] * X.dimension)
    changes: list[list[Real]] = [[] for _ in widths]
    for (i, j), slope in slopes.items():
        changes[i].append(slope * widths[j])
    return [
        (abs(ball(g)) + norm(change)) * width
        for g, change, width in zip(problem.F.value(start), changes, widths, strict=True)
    ]
