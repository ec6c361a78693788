"""A run's output, worked out from its steps, and the comparison with what a trace claims."""

from collections import deque
from dataclasses import replace
from fractions import Fraction
from functools import reduce

from flint import fmpq

from instances.arithmetic.numerals import decimal_text, fraction, rounded, short_text
from instances.arithmetic.reals import (
    NAN,
    ZERO,
    Point,
    Real,
    Vector,
    at_most,
    distance_squared,
    height_bits,
    is_finite,
    minimum,
    norm,
    precision,
    subtract,
)
from instances.problem import Problem
from lemmas.certify.perseus.replay import last_epoch, replay, restart_point
from lemmas.certify.report import Report
from lemmas.certify.solution import is_solution, natural_residual, residue
from lemmas.certify.trace import NearSolution, Trace, average

# A run can end on an irrational point, so a trace's `solution` is a rational beside it. The format
# defines "beside" as within this share of the way from the start.
BESIDE = fmpq(1, 10**9)


def shortest_steps(trace: Trace) -> tuple[list[Point], bool]:
    """The x_k that may have the least ‖x_k − v_k‖ since the last restart, and if that is sure."""
    for bits, exact in trace.precisions():
        with precision(bits):
            lengths: list[tuple[Real, Point]] = []
            for k in replay(trace, exact):
                if k.k == 1:
                    lengths, least = [], k.r_squared
                lengths.append((k.r_squared, k.step.x))
                least = minimum(least, k.r_squared)
            near = [(r, x) for r, x in lengths if not r > least]
            sure = len({x for _, x in near}) == 1 or all(r == near[0][0] for r, _ in near)
        if sure:
            break
    return [x for _, x in near], sure


def outputs(trace: Trace) -> tuple[list[Point], bool]:
    """The points that may be the output, preferred first, and whether each of them surely is."""
    steps = last_epoch(trace.steps)
    last = steps[-1].x if steps else trace.problem.start
    points, sure = [last], True
    weights = [step.weight for step in steps if step.weight is not None]
    if trace.output_kind == "average" and weights and min(weights) > 0:
        points = [average(steps)]
    elif trace.output_kind == "best" and steps:
        points, sure = shortest_steps(trace)
    # Step 1 ends a run on a solution, which is then the output of every kind.
    for bits, _ in trace.precisions()[:2]:
        with precision(bits):
            if is_solution(trace.problem, last):
                return [last, *points], True if points == [last] else sure
    return points, sure


def with_output(report: Report, trace: Trace, bits: int) -> Report:
    """The report with the output, its residue, and what is wrong or unsure in the trace's own."""
    points, sure = outputs(trace)
    x, findings = points[0], [_compare_output(trace, points, sure)]
    if near := trace.solution:
        bits = max(bits, 4 * height_bits((*near.x, near.residue)) + 256)
    with precision(bits):
        if near:
            findings.insert(0, _compare_solution(trace, near))
            # A true bound that is large solves nothing, and the run's own output stands.
            at_start = _miss(trace.problem, trace.problem.start)
            if findings[0][0] and _miss(trace.problem, near.x) <= BESIDE * at_start:
                x = near.x
        bound = residue_bound(trace.problem, x)
    wrong = [text for right, text in findings if right is False][:1]
    unsure = [text for right, text in findings if right is None][:1]
    return replace(
        report,
        x=tuple(map(fraction, x)),
        residue=bound,
        output_correct=False if wrong else None if unsure else True,
        mismatches=(*report.mismatches, *wrong),
        notes=(*report.notes, *unsure),
    )


def _miss(problem: Problem, x: Point) -> Real:
    """What a trace's `solution` bounds. On an unbounded set the residue is infinite near x*."""
    return residue(problem, x) if problem.X.bounded else natural_residual(problem, x)


def residue_bound(problem: Problem, x: Point) -> Fraction | None:
    if not problem.X.bounded:
        return Fraction(0) if is_solution(problem, x) else None
    bound = residue(problem, x) if problem.X.contains(x) else NAN
    return fraction(max(ZERO, rounded(bound, 6, "up"))) if is_finite(bound) else None


def _compare_solution(trace: Trace, near: NearSolution) -> tuple[bool | None, str]:
    problem = trace.problem
    if not problem.X.contains(near.x):
        return False, "the claimed solution is outside the set"
    value = _miss(problem, near.x)
    if not (outcome := at_most(value, near.residue)):
        found, claimed = decimal_text(value), short_text(near.residue)
        return outcome, f"the solution's residue is {found}, not {claimed}"
    ends = _ends(trace)
    beside = [
        at_most(distance_squared(near.x, end), BESIDE**2 * distance_squared(end, problem.start))
        for end in ends
    ]
    if True in beside:
        return True, ""
    distance = decimal_text(reduce(minimum, (norm(subtract(near.x, end)) for end in ends)), 3)
    text = f"the claimed solution is {distance} away from where the run ended"
    return None if None in beside else False, text


def _ends(trace: Trace) -> list[Vector]:
    """Where a run may be said to end: the next v, the last x, or the start of the next restart."""
    if not trace.steps:
        return [trace.problem.start]
    [last] = deque(replay(trace, exact=False), maxlen=1)
    ends = [last.next_v, last.x]
    if trace.restart and last.counts:
        ends.append(restart_point(trace, last_epoch(trace.steps[: last.number])))
    return ends


def _compare_output(trace: Trace, points: list[Point], sure: bool) -> tuple[bool | None, str]:
    if not trace.output or trace.output.x is None:
        return True, ""
    if trace.output.x in points:
        return sure or None, "the steps that could be the best are too close to rank"
    with precision(64):
        distance = decimal_text(norm(subtract(trace.output.x, points[0])), 3)
    return False, f"the claimed {trace.output.kind} output is {distance} away from the true one"
