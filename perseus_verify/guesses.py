"""A guess at x* for the checker, which certifies it before a verdict rests on it."""

from dataclasses import replace
from itertools import pairwise

from instances.arithmetic.reals import Point, distance_squared, log2, precision
from lemmas.certify.trace import Trace
from perseus_verify.solution.solving import refine


def locate(trace: Trace) -> Point | None:
    """A guess at x*. After a restart it must be far closer to x* than the new start is."""
    problem = trace.problem
    with precision(128):
        guess = problem.X.nearby(problem.known.solution or trace.steps[-1].x)
        if reach := trace.gap_radius:
            # Any bounded part will do for a guess, and a wide one is likely to hold a solution.
            problem = replace(problem, X=problem.X.near(problem.start, 2**20 * reach))
        digits = 30
        if trace.restart:
            gaps = [distance_squared(a.x, b.x) for a, b in pairwise(trace.steps)]
            shortest = min(filter(None, gaps), default=problem.X.diameter_squared()[1])
            shortness = max(0, log2(problem.X.diameter_squared()[1]) - log2(shortest))
            digits += shortness * (trace.order + 1) // 3
    return refine(problem, guess, min(digits, 20_000))
