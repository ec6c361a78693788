"""Whether F's author may have meant −F."""

import random
from collections.abc import Iterator

from flint import fmpq

from instances.arithmetic.reals import ONE, Point, balls, dot, precision, subtract
from instances.bounds.monotonicity import modulus_on
from instances.operators.formula import FormulaOperator
from instances.problem import Problem
from perseus_verify.solution.windows import size_of

_FIXES = {
    "objective": "An objective is minimised, so to maximise it, negate it",
    "saddle": "If so, swap minimize and maximize",
}
_FIX = (
    "Here a variable falls where its component is positive, as it does for supply minus demand "
    "or cost minus revenue. If yours is the other way round, negate every component"
)


@precision(128)
def sign_notes(problem: Problem, x: Point) -> list[str]:
    """A note if −F is proved monotone, and x and another point prove that F is not."""
    F, F_x = problem.F, problem.F.value(balls(x))
    rises = (dot(subtract(F.value(balls(y)), F_x), subtract(y, x)) for y in _others(problem, x))
    if not next((rise < 0 for rise in rises if rise < 0 or rise > 0), False):
        return []
    graph, components = F.formulas()
    opposite = FormulaOperator(graph, [graph.scaled(-ONE, n) for n in components], {})
    opposite.potentials = [(-weight, n) for weight, n in F.potentials]
    if modulus_on(problem.X, opposite) is None:
        return []
    fix = next((_FIXES[key] for key in F.describe() if key in _FIXES), _FIX)
    return [f"−F is monotone and F is not, so F may have the opposite sign. {fix}"]


def _others(problem: Problem, x: Point) -> Iterator[Point]:
    yield problem.start
    draw, unit = random.Random(0).randint, size_of(x)
    for _ in range(4):
        yield problem.X.nearby(tuple(x_i + unit * fmpq(draw(-999, 999), 1000) for x_i in x))
