"""The end of a run whose v is a solution. The only legal x is v itself, which may be irrational."""

from flint import fmpq

from instances.arithmetic.numerals import on_grid, rounded
from instances.arithmetic.reals import (
    ZERO,
    Point,
    Vector,
    ball,
    distance_squared,
    is_finite,
    lightened,
    log2,
    lower,
    norm,
    subtract,
)
from instances.problem import Problem
from lemmas.certify.outputs import BESIDE
from lemmas.certify.solution import residue
from lemmas.certify.trace import NearSolution


def near_solution(problem: Problem, v: Vector, beside: Point, digits: int) -> NearSolution | None:
    """A point at v whose residue is 10^-digits in the run's own units. `beside` is one to try."""
    if not (travelled := norm(subtract(v, problem.start))) > 0:
        return None
    sizes = [residue(problem, problem.start), *_component_residues(problem, lower(travelled))]
    units = [lower(size) for size in sizes if is_finite(size) and size > 0]
    enough = min(units, default=ZERO) * min(BESIDE, fmpq(1, 10**digits))
    short = problem.X.nearby(on_grid(v, digits + 10 - log2(travelled) * 3 // 10))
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
    rows = problem.F.taylor(start, 1).jacobian([ZERO] * X.dimension).tolist()
    return [
        (abs(ball(g)) + norm([slope * w for slope, w in zip(row, widths, strict=True)])) * width
        for g, row, width in zip(problem.F.value(start), rows, widths, strict=True)
    ]
