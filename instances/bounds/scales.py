"""Sizes in a problem's own units. They set tolerances and first guesses, and decide no verdict."""

from flint import fmpq

from instances.arithmetic.numerals import rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Real,
    ball,
    is_finite,
    lower,
    norm,
    power,
    precision,
    upper,
)
from instances.problem import Problem


def _extent(problem: Problem) -> Real:
    """The diameter, or on an unbounded set the size of the start."""
    return problem.X.diameter() if problem.X.bounded else 1 + norm(problem.start)


def _slopes_at_start(problem: Problem) -> list[list[Real]]:
    """The rows of the Jacobian, perhaps without their zeros."""
    h = [ZERO] * len(problem.start)
    rows: list[list[Real]] = [[] for _ in h]
    for (i, _), entry in problem.F.taylor(problem.start, 1).jacobian_entries(h).items():
        rows[i].append(ball(entry))
    return rows


@precision(128)
def natural_lipschitz(problem: Problem, order: int) -> fmpq:
    """A positive L in the problem's own units, for when any L is valid or none is known yet."""
    D, F, start = _extent(problem), problem.F, problem.start
    if not D > 0:
        return ONE
    slopes = [entry for row in _slopes_at_start(problem) for entry in row]
    rates = [norm(F.value(start)) / D, norm(slopes)]
    rate = max((upper(rate) for rate in rates if is_finite(rate)), default=ZERO)
    return rounded(rate / power(D, order - 1), 3) or ONE


@precision(128)
def natural_residue(problem: Problem) -> fmpq:
    """D times the size of F's weakest component near the start: a residue in F's own units."""
    F, x, D, rows = problem.F, problem.start, _extent(problem), _slopes_at_start(problem)
    sizes = [(norm([g]) + D * norm(row)) * D for g, row in zip(F.value(x), rows, strict=True)]
    return min((lower(size) for size in sizes if is_finite(size) and size > 0), default=ONE)
