"""Newton steps for where Perseus stalls. They are a heuristic; only their residues are certified.

Perseus regularises all directions alike, so one badly scaled coordinate shortens every step.
"""

from collections.abc import Iterator

from flint import fmpq

from instances.arithmetic.reals import ONE, Point, add, is_finite, midpoints, scale, subtract, upper
from instances.problem import Problem
from lemmas.certify.solution import residue
from lemmas.certify.variant import paper
from perseus_verify.algorithm.newton import SolverFailure
from perseus_verify.subproblem import newton
from perseus_verify.subproblem.arrays import working_digits
from perseus_verify.subproblem.exact import Center, ExactSubproblem


def newton_points(problem: Problem, x: Point, digits: int) -> Iterator[Point]:
    """Second-order steps with so small an L that the regularisation vanishes with the residue."""
    center = _smooth_center(problem, x, digits)
    while center:
        with working_digits(digits):
            L = upper(residue(problem, x) / problem.X.diameter() ** 3)
            target = _solution(center, L) if L > 0 else None
        if target is None:
            return
        yield target
        # Stop short of a point where F is singular.
        for share in (ONE, fmpq(99, 100), fmpq(1, 2), fmpq(1, 100)):
            ahead = midpoints(add(x, scale(share, subtract(target, x))))
            if center := _smooth_center(problem, ahead, digits):
                x = ahead
                break


def _smooth_center(problem: Problem, x: Point, digits: int) -> Center | None:
    with working_digits(digits):
        center = Center(problem, 2, x, digits, exact=False)
        return center if all(map(is_finite, center.F_v)) else None


def _solution(center: Center, L: fmpq) -> Point | None:
    for boost in (1, 10**3, 10**9):
        try:
            return newton.solution(ExactSubproblem(center, paper(2), boost * L))
        except SolverFailure:
            continue
    return None
