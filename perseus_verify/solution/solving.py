"""`solve`: the adaptive variant, run until a point is certified to solve the problem as stated."""

from collections.abc import Callable
from dataclasses import replace

from flint import fmpq

from instances.arithmetic.exclusive import exclusive
from instances.arithmetic.numerals import integer, positive, rational
from instances.arithmetic.reals import Point
from instances.errors import MAX_STEPS, InputError, field
from instances.operators.matrix import MatrixOperator
from instances.problem import Problem
from instances.progress import phase
from instances.reading.problems import ProblemLike, load_problem, read_order
from perseus_verify.solution.descent import Budget
from perseus_verify.solution.metering import Metered, OutOfWork
from perseus_verify.solution.result import Solution as Solution
from perseus_verify.solution.search import Search

_REFINING_CALLS = 5_000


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
    given, problem = problem, load_problem(problem, project=True)
    with field("tolerance"):
        goal = positive(tolerance)
    with field("max_steps"):
        max_steps = integer(max_steps, 1, MAX_STEPS)
    with field("order"):
        order = read_order(order)
    if problem.compare and problem is given:
        try:
            problem.compare(problem.start)
        except InputError:  # as a closure over a loop's variable does
            note = "the function has changed since it was loaded, and is solved as it was then"
            problem = replace(problem, compare=None, notes=(*problem.notes, note))
    found = Search(problem, order, goal, Budget(max_steps, progress)).run()
    if problem.compare:
        with field("at the point found"):
            problem.compare(tuple(map(rational, found.x)))
    return found


@phase("locating a solution")
def refine(problem: Problem, guess: Point, digits: int) -> Point | None:
    """A short attempt at a solution near a guess, with a relative residue of 10^-digits."""
    if not isinstance(problem.F, MatrixOperator) or problem.F.ridges:
        problem = replace(problem, F=Metered(problem.F, _REFINING_CALLS, 16 * digits))
    try:
        ended = Search(problem, 2, fmpq(1, 10**digits), Budget(40)).descend(guess)
    except OutOfWork:
        return guess
    if not ended:
        return None
    descent = ended[1]
    return descent.finished.point.x if descent.finished else descent.x
