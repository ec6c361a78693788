"""`solve`: the adaptive variant, run until a point is certified to solve the problem as stated."""

from collections.abc import Callable

from flint import fmpq

from instances.arithmetic.exclusive import exclusive
from instances.arithmetic.numerals import integer, positive
from instances.arithmetic.reals import Point
from instances.errors import MAX_STEPS, field
from instances.problem import Problem
from instances.progress import phase
from instances.reading.problems import ProblemLike, load_problem, read_order
from perseus_verify.solution.descent import Budget
from perseus_verify.solution.result import Solution as Solution
from perseus_verify.solution.search import Search


@exclusive()
def solve(
    problem: ProblemLike,
    *,
    tolerance: object = "1e-30",
    order: int = 2,
    max_steps: int = 2_000,
    progress: Callable[[int, int], None] | None = None,
) -> Solution:
    """Find x with res(x) ≤ tolerance · min(1, the diameter times F's size near the start).

    On an unbounded set, x must have a natural residual within the tolerance, and a true solution
    must be certified near it.
    """
    problem = load_problem(problem)
    with field("tolerance"):
        goal = positive(tolerance)
    with field("max_steps"):
        max_steps = integer(max_steps, 1, MAX_STEPS)
    with field("order"):
        order = read_order(order)
    return Search(problem, order, goal, Budget(max_steps, progress)).run()


@phase("locating a solution")
def refine(problem: Problem, guess: Point, digits: int) -> Point | None:
    """A short attempt at a solution near a guess, with a relative residue of 10^-digits."""
    ended = Search(problem, 2, fmpq(1, 10**digits), Budget(40)).descend(guess)
    if not ended:
        return None
    descent = ended[1]
    return descent.finished.point.x if descent.finished else descent.x
