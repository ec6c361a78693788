"""`check`: the checker, helped by a guess at x* that it certifies for itself."""

from dataclasses import replace
from itertools import pairwise

from instances.arithmetic.exclusive import exclusive
from instances.arithmetic.numerals import positive
from instances.arithmetic.reals import Point, distance_squared, log2, precision
from instances.errors import field
from lemmas.certify.gap import gap_radius
from lemmas.certify.methods import certify, load_trace, method_of
from lemmas.certify.report import Report
from lemmas.certify.trace import Trace, TraceLike
from perseus_verify.driver.interface import Run
from perseus_verify.methods import method_named


def check(trace: Run | TraceLike, *, snap: object = None) -> Report:
    """Certify each step of a run or a trace, and each claim at every prefix.

    With `snap`, each x and λ is first moved to a legal value within that tolerance.
    """
    return examine(trace, snap)[1]


@exclusive()
def examine(
    source: Run | TraceLike,
    snap: object = None,
    curves: bool = False,
) -> tuple[Trace, Report]:
    """The trace that was checked, which differs from the given one after a snap, and its report."""
    trace = source.attempted() if isinstance(source, Run) else load_trace(source)
    moves = None
    if snap is not None:
        with field("snap"):
            tolerance = positive(snap)
        trace, moves = method_named(method_of(trace).name).snapped(trace, tolerance)
    return trace, replace(certify(trace, locate, curves), snap=moves)


def locate(trace: Trace) -> Point | None:
    """A guess at x*. After a restart it must be far closer to x* than the new start is."""
    # The solver is not trusted, and most checks never need it.
    from perseus_verify.solution.solving import refine

    problem = trace.problem
    with precision(128):
        guess = problem.X.nearby(problem.known.solution or trace.steps[-1].x)
        if reach := gap_radius(trace):
            # Any bounded part will do for a guess, and a wide one is likely to hold a solution.
            problem = replace(problem, X=problem.X.near(problem.start, 2**20 * reach))
        digits = 30
        if trace.restart:
            gaps = [distance_squared(a.x, b.x) for a, b in pairwise(trace.steps)]
            shortest = min(filter(None, gaps), default=problem.X.diameter_squared()[1])
            shortness = max(0, log2(problem.X.diameter_squared()[1]) - log2(shortest))
            digits += shortness * (trace.order + 1) // 3
    return refine(problem, guess, min(digits, 20_000))
